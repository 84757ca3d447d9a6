import copy
import io
import pickle
import sys

import pytest
from Bio import Phylo
from Bio.Phylo import PhyloXML, PhyloXMLIO, _io

import bioxmlio
from tests.helpers import DEEP, EXAMPLES, each, no_warnings, warns
from tests.trees import CASES, NAME, case, converted, document, text_of
from tests.xml_values import placed_values, root_of


@each([path for path in sorted(CASES.glob("*.xml")) if path.stem != "no_namespace"])
def test_every_value_comes_back(path):
    with no_warnings():
        tree = copy.deepcopy(pickle.loads(pickle.dumps(Phylo.read(path, NAME))))
    assert placed_values(root_of(text_of(tree))) == placed_values(root_of(path.read_bytes()))


def test_values_that_bio_phylo_lacks_or_confuses():
    assert case("authority").root.taxonomy.authority == "Nobody, 1900"
    assert case("collapse").root.collapsed is True
    assert case("gene_name").root.sequences[0].gene_name == "abc1"
    root = case("attrs120").root
    assert (root.confidence.stddev, root.color.alpha, root.sequences[0].accession.comment) == (
        0.1,
        4,
        "c",
    )
    sequence = case("xrefs").root.sequences[0]
    assert [one.value for one in (sequence.accession, *sequence.cross_references)] == [
        "MAIN",
        "X1",
        "X2",
    ]
    root = case("events_conf").root
    assert (root.events.confidence, root.confidences) == (0.5, [])
    root = case("foreign_name").root
    assert (root.name, root.other[0].namespace, root.other[0].value) == (
        "real",
        "urn:example:k",
        "other",
    )
    assert case("empty_common").root.taxonomy.common_names == [""]
    assert case("no_namespace").rooted


def test_the_declared_encoding_with_any_handle():
    path = CASES / "latin1.xml"
    with open(path, "rb") as binary, open(path, encoding="utf-8") as text:
        assert [Phylo.read(one, NAME).root.name for one in (path, binary, text)] == ["Grün"] * 3


def test_two_different_lengths():
    text = document('<clade branch_length="1"><branch_length>2</branch_length></clade>')
    with warns("two different lengths"):
        tree = Phylo.read(io.StringIO(text), NAME)
    assert tree.root.branch_length == 2
    tree.root.branch_length = 3
    assert text_of(tree).count("3.0") == 2


def test_foreign_markup_stays_in_place():
    clade = (
        '<clade k:a="1"><k:first k:b="2">x<name>y</name>z</k:first><name xml:lang="la">n</name>'
        '<confidence type="t" k:c="3">1</confidence><events><k:inside/></events><clade/>'
        '<last xmlns="urn:example:last"><clade/></last></clade>'
    )
    text = document(clade, "<k:beside/>")
    output = root_of(text_of(Phylo.parse(io.StringIO(text), NAME)))
    assert placed_values(output) == placed_values(root_of(text))
    assert [one.tag for one in output.iter()] == [one.tag for one in root_of(text).iter()]


def test_bio_phylos_methods_work_and_edits_show():
    tree = Phylo.read(EXAMPLES / "family.phyloxml", NAME)
    assert isinstance(tree, PhyloXML.Phylogeny)
    assert [clade.name for clade in tree.find_clades(name="glow.*")] == ["glow1", "glow2"]
    picture = io.StringIO()
    Phylo.draw_ascii(tree, picture)
    assert "outgroup" in picture.getvalue()
    flattened = copy.deepcopy(tree)
    flattened.root.collapse(flattened.root[0])
    assert len(flattened.root) == 3
    tree.prune("glow2")
    tree.find_any(name="outgroup").color = "red"
    back = Phylo.read(io.StringIO(text_of(tree)), "phyloxml")
    assert [(tip.name, tip.branch_length) for tip in back.get_terminals()] == [
        ("glow1", 0.4),
        ("outgroup", 0.5),
    ]
    assert back.find_any(name="outgroup").color.to_hex() == "#ff0000"


def test_the_oldest_version_that_holds_the_data():
    tree = Phylo.read(io.StringIO("((a:1,b:2)90:1,c);"), "newick")
    assert "/1.00/" in text_of(tree)
    assert Phylo.read(io.StringIO(text_of(tree)), "phyloxml").root[0].confidence == 90
    tree = tree.as_phyloxml()
    tree.root.taxonomies.append(PhyloXML.Taxonomy(authority="someone"))
    assert "/1.10/" in text_of(tree)
    again = Phylo.read(io.StringIO(text_of(tree)), NAME)
    again.root.collapsed = True
    assert "/1.20/" in text_of(again)
    with warns("1.00 does not allow"):
        assert "authority" not in text_of(again, version="1.00")


def test_trees_stream_one_at_a_time():
    text = document("<clade/>").replace("</phyloxml>", '<phylogeny rooted="true"><clade>')
    trees = Phylo.parse(io.StringIO(text), NAME)
    assert next(trees).rooted
    with pytest.raises(bioxmlio.FormatError, match="cut-off"):
        next(trees)


def test_only_the_documented_call_replaces_the_built_in(monkeypatch):
    assert _io.supported_formats["phyloxml"] is PhyloXMLIO
    monkeypatch.setitem(_io.supported_formats, "phyloxml", PhyloXMLIO)
    bioxmlio.use_lossless_phyloxml()
    assert Phylo.read(CASES / "collapse.xml", "phyloxml").root.collapsed


def test_a_deep_ladder(monkeypatch):
    monkeypatch.delattr(sys, "setrecursionlimit")
    depth = DEEP
    text = document("<clade><clade><name>t</name></clade>" * depth + "</clade>" * depth)
    output = text_of(Phylo.read(io.StringIO(text), NAME))
    newick = converted(io.StringIO(output), "newick")[0]
    assert newick == "(t," * (depth - 1) + "(t" + ")" * depth + ";\n"
    for format in ("phyloxml", "nexus", "nexml"):
        assert (
            converted(io.StringIO(converted(io.StringIO(newick), format)[0]), "newick")[0] == newick
        )
