"""Real phyloXML files, and the three schemas."""

import io
from functools import cache

import pytest
from Bio import Phylo, SeqIO
from Bio.Phylo import PhyloXML
from lxml import etree

import bioxmlio
from tests.helpers import DATA, SHARED, corpus, each, needs_shared, no_warnings, written
from tests.xml_values import placed_values, root_of

pytestmark = needs_shared
VERSIONS = ("1.00", "1.10", "1.20")
XS = "{http://www.w3.org/2001/XMLSchema}"
FILES = corpus("phyloxml")


@cache
def schema(version):
    return etree.XMLSchema(file=str(SHARED / f"specs/phyloxml-{version}.xsd"))


def valid_in(data):
    return {version for version in VERSIONS if schema(version).validate(etree.fromstring(data))}


def round_trip(data, **options):
    handle = io.StringIO()
    trees = Phylo.parse(io.BytesIO(data), "phyloxml-lossless")
    Phylo.write(trees, handle, "phyloxml-lossless", **options)
    return handle.getvalue().encode()


@each(
    FILES
    + [path for path in sorted((DATA / "cases/phyloxml").glob("*.xml")) if "no_n" not in path.name]
)
def test_each_value_stays_in_place_and_valid(path):
    output = round_trip(path.read_bytes())
    assert placed_values(root_of(output)) == placed_values(root_of(path.read_bytes()))
    assert valid_in(output) >= valid_in(path.read_bytes())


def compare(theirs, ours, where):
    if isinstance(theirs, list):
        assert len(theirs) == len(ours), where
        for one, other in zip(theirs, ours, strict=True):
            compare(one, other, where)
    elif isinstance(theirs, PhyloXML.PhyloElement):
        assert isinstance(ours, type(theirs)), where
        assert not isinstance(theirs, float) or float(theirs) == float(ours), where
        for name, value in vars(theirs).items():
            compare(value, getattr(ours, name), f"{where}.{name}")
    else:
        assert theirs == ours, where


def test_our_objects_equal_bio_phylos_where_it_is_right():
    compared = 0
    for path in FILES:
        source = root_of(path.read_bytes())
        # Bio.Phylo fails on, or drops, these.
        faults = ("authority", "cross_references", "gene_name", "something", "events/{*}confidence")
        if any(source.findall(f".//{{*}}{name}") for name in faults):
            continue
        theirs = list(Phylo.parse(path, "phyloxml"))
        compare(theirs, list(Phylo.parse(path, "phyloxml-lossless")), path.name)
        compared += 1
    assert compared >= 9


SAMPLES = {
    "xs:token": "some text",
    "xs:double": "1.5E-7",
    "xs:decimal": "0.00000012",
    "xs:boolean": "true",
    "xs:dateTime": "2001-02-03T04:05:06",
    "xs:nonNegativeInteger": "3",
    "xs:unsignedByte": "200",
    "xs:anyURI": "urn:example:a",
    "TaxonomyCode": "ABCDE",
    "SequenceSymbol": "abc1",
    "MolSeq": "MKL",
    "Doi": "10.1/x",
    "ref": "db:term",
    "id_ref": "id1",
}


def document_using_all_of(version):
    """Build a document from a schema, with every element and attribute that it declares."""
    xsd = etree.parse(str(SHARED / f"specs/phyloxml-{version}.xsd")).getroot()
    types = {one.get("name"): one for one in xsd if str(one.tag).endswith("Type")}
    ids = iter(range(1, 1000))
    used = set()

    def sample(kind):
        kind = kind.removeprefix("phy:")
        if kind == "id_source":
            return f"id{next(ids)}"
        return SAMPLES.get(kind) or types[kind].findall(f".//{XS}enumeration")[-1].get("value")

    def build(name, kind, depth):
        element = etree.Element(f"{{http://www.phyloxml.org}}{name}")
        definition = types.get(kind.removeprefix("phy:"))
        if definition is None or definition.tag == f"{XS}simpleType":
            element.text = sample(kind)
            return element
        for extension in definition.iter(f"{XS}extension"):
            element.text = sample(extension.get("base"))
        if definition.get("mixed"):
            element.text = "7"
        for part in definition.iter(f"{XS}attribute", f"{XS}element", f"{XS}any"):
            used.add(part)
            if part.tag == f"{XS}attribute":
                element.set(part.get("name"), sample(part.get("type")))
            elif part.tag == f"{XS}any":
                etree.SubElement(element, "{urn:example:k}extra", level=str(depth)).text = "foreign"
            elif part.get("name") != "clade" or depth < 3:
                count = max(
                    int(part.get("minOccurs", 1)), 1 + (part.get("maxOccurs") == "unbounded")
                )
                element.extend(
                    build(part.get("name"), part.get("type"), depth + 1) for _ in range(count)
                )
        return element

    root = build("phyloxml", "Phyloxml", 0)
    declared = {
        part for kind in types.values() for part in kind.iter(f"{XS}attribute", f"{XS}element")
    }
    assert declared <= used
    return etree.tostring(root)


@pytest.mark.parametrize("version", VERSIONS)
def test_every_element_and_attribute_of_a_schema(version):
    data = document_using_all_of(version)
    assert version in valid_in(data)
    with no_warnings():
        output = round_trip(data)
    assert placed_values(root_of(output)) == placed_values(root_of(data))
    assert version in valid_in(output)


@pytest.mark.parametrize("source", VERSIONS)
@pytest.mark.parametrize("asked", VERSIONS)
def test_the_version_asked_for_is_valid(source, asked):
    output = round_trip(document_using_all_of(source), version=asked)
    schema(asked).assertValid(etree.fromstring(output))
    assert f"/{asked}/phyloxml.xsd".encode() in output


@each(FILES)
@pytest.mark.parametrize("format", ["newick", "nhx", "nexus", "nexml"])
def test_other_tree_formats_keep_shape_and_lengths(path, format):
    def shapes(trees):
        clades = [clade for tree in trees if tree.root for clade in tree.find_clades()]
        return [(len(clade.clades), clade.branch_length) for clade in clades]

    trees = [tree for tree in Phylo.parse(path, "phyloxml-lossless") if tree.root is not None]
    back = io.StringIO()
    bioxmlio.convert(io.StringIO(written(trees, format)), back, format, "phyloxml")
    assert shapes(Phylo.parse(io.StringIO(back.getvalue()), "phyloxml-lossless")) == shapes(trees)


@each(FILES)
def test_each_sequence_is_a_record_that_genbank_holds(path):
    records = list(SeqIO.parse(path, "phyloxml"))
    assert len(records) == len(root_of(path.read_bytes()).findall(".//{*}clade/{*}sequence"))
    text = written(records, "genbank")
    with no_warnings():
        assert len(list(SeqIO.parse(io.StringIO(text), "genbank")) if text else []) == len(records)
