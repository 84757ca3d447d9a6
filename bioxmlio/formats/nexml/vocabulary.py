"""The names that NeXML's reader and writer share."""

from __future__ import annotations

NAMESPACE = "http://www.nexml.org/2009"
SUPPORT_KEYS = ("cdao:has_Support_Value", "obo:CDAO_0000214")
# Marks a tip whose taxon is an OTU with another label than its node.
OTU_REF = "nexml:otu"
# The label of the node of a tip that is named by its OTU.
NODE_LABEL_REF = "nexml:label"
RESOURCE = "xsd:anyURI"
# A phyloXML property has a prefix, but no namespace.
PREFIXES = {
    "cdao": "http://purl.obolibrary.org/obo/cdao.owl#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "dwc": "http://rs.tdwg.org/dwc/terms/",
    "obo": "http://purl.obolibrary.org/obo/",
    "prism": "http://prismstandard.org/namespaces/1.2/basic/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "tb": "http://purl.org/phylo/treebase/2.0/terms#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
