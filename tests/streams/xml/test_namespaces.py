"""Declarations that XML Namespaces forbids never reach the output."""

import io
from xml.etree import ElementTree

import pytest

import bioxmlio


@pytest.mark.parametrize("place", ["root", "clade", "foreign"])
@pytest.mark.parametrize(
    "declaration",
    [
        'xmlns:xmlns="urn:a"',
        'xmlns:xml="urn:a"',
        'xmlns:p=""',
        'xmlns:p="http://www.w3.org/2000/xmlns/"',
    ],
)
def test_forbidden_declarations_are_dropped(place, declaration):
    text = (
        '<phyloxml xmlns="http://www.phyloxml.org" {root}><phylogeny rooted="true"><clade {clade}>'
        '<name>tip</name><q:x xmlns:q="urn:q" {foreign}>kept</q:x></clade></phylogeny></phyloxml>'
    ).format(**{"root": "", "clade": "", "foreign": "", place: declaration})
    output = io.BytesIO()
    bioxmlio.convert(io.StringIO(text), output, to_format="phyloxml")
    assert ElementTree.fromstring(output.getvalue()).findtext(".//{urn:q}x") == "kept"


def test_a_malformed_declaration_in_annotation_xml_gives_well_formed_output():
    text = (
        '<featureSet xmlns="http://www.bioxml.org/2000/xff" xmlns:1="urn:a"><feature id="f">'
        '<type>gene</type><location><span start="1" stop="9"/></location></feature></featureSet>'
    )
    output = io.BytesIO()
    bioxmlio.convert(io.StringIO(text), output, to_format="xff")
    assert ElementTree.fromstring(output.getvalue()).findtext(".//{*}type") == "gene"
