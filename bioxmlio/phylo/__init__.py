"""Trees: phyloXML, the other tree formats, and the bridge to SeqRecord."""
