"""The root elements by which each XML format is known, before its reader is loaded."""

GAME = ("game", "feature")
CHAOS = ("chaos",)
CHADO = ("chado", "chadoxml")
XFF = ("featureSet", "DASFEATURES")
NEXML = ("nexml",)
ETE = "Phyloxml"
RECPHYLOXML = ("recPhylo", "spTree", "recGeneTree")
PHYLOXML = ("phyloxml", ETE, "phylogeny", *RECPHYLOXML)
