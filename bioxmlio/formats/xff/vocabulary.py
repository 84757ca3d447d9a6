"""XFF's names."""

NAMESPACE = "http://www.bioxml.org/2000/xff"
PROPERTY_NAMESPACE = "http://www.biojava.org/2001/xff-biojava"
FEATURES = ("feature", "strandedFeature", "componentFeature")
STRANDS = {"+": 1, "-": -1, "": None, ".": None, "0": None, "1": 1, "+1": 1, "-1": -1}
STRANDS |= {"plus": 1, "positive": 1, "minus": -1, "negative": -1, "unknown": None, "?": None}
