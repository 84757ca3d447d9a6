"""Tree objects, what phyloXML lets them hold, and the bridge to records."""
