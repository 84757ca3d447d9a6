"""The trees of NeXML."""
