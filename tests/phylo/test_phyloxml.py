import copy
import io
import pickle
import sys

import pytest
from Bio import Phylo, SeqIO
from Bio.Phylo import BaseTree, PhyloXML, PhyloXMLIO, _io

import bioxmlio
from tests.helpers import DATA, EXAMPLES, each, no_warnings, spans, the, warns, written
from tests.xml_values import placed_values, root_of

CASES = DATA / "cases/phyloxml"
NAME = "phyloxml-lossless"


def case(name):
    return Phylo.read(CASES / f"{name}.xml", NAME)


def text_of(trees, **options):
    handle = io.StringIO()
    Phylo.write(trees, handle, NAME, **options)
    return handle.getvalue()


def document(clade, beside=""):
    return (
        '<phyloxml xmlns="http://www.phyloxml.org" xmlns:k="urn:example:k">'
        f'{beside}<phylogeny rooted="true">{clade}</phylogeny>{beside}</phyloxml>'
    )


def converted(source, format):
    output = io.StringIO()
    report = bioxmlio.convert(source, output, to_format=format)
    return output.getvalue(), str(report)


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


def test_a_ladder_of_ten_thousand_levels(monkeypatch):
    monkeypatch.delattr(sys, "setrecursionlimit")
    depth = 10_000
    text = document("<clade><clade><name>t</name></clade>" * depth + "</clade>" * depth)
    output = text_of(Phylo.read(io.StringIO(text), NAME))
    newick = converted(io.StringIO(output), "newick")[0]
    assert newick == "(t," * (depth - 1) + "(t" + ")" * depth + ";\n"
    for format in ("phyloxml", "nexus", "nexml"):
        assert (
            converted(io.StringIO(converted(io.StringIO(newick), format)[0]), "newick")[0] == newick
        )


def test_newick_keeps_name_and_support_apart():
    text, report = converted(CASES / "name_support.xml", "newick")
    assert (text, "N7 80" in report) == ("(x,y)N7;\n", True)
    assert converted(CASES / "name_support.xml", "nhx")[0] == "(x,y)N7[&&NHX:B=80];\n"
    text, report = converted(CASES / "two_conf.xml", "newick")
    assert (text, "p 0.9" in report) == ("(x,y)80;\n", True)
    assert converted(CASES / "taxonomy_only.xml", "newick")[0] == "('Aus bus',CUSDU);\n"


def test_nhx_tags():
    text = converted(CASES / "nhx.nwk", "phyloxml")[0]
    for xml in (text, text_of(Phylo.read(CASES / "nhx.nwk", "newick"))):
        root = Phylo.read(io.StringIO(xml), "phyloxml").root
        assert (root.events.duplications, root[0].taxonomy.scientific_name) == (1, "aus")
    assert converted(io.StringIO(text), "nhx")[0] == (CASES / "nhx.nwk").read_text().strip() + "\n"


@pytest.mark.parametrize("format", ["newick", "nexus", "nexml"])
def test_bio_phylo_reads_what_we_write_and_we_what_it_writes(format):
    def tips(text):
        return {
            tip.name: tip.branch_length
            for tip in Phylo.read(io.StringIO(text), format).get_terminals()
        }

    expected = {"glow1": 0.1, "glow2": 0.15, "outgroup": 0.5}
    assert tips(converted(EXAMPLES / "family.phyloxml", format)[0]) == expected
    theirs = io.StringIO()
    Phylo.write(
        Phylo.read(io.StringIO("((glow1:0.1,glow2:0.15):1,outgroup:0.5);"), "newick"),
        theirs,
        format,
    )
    assert tips(converted(io.StringIO(theirs.getvalue()), format)[0]) == expected


def test_awkward_labels_and_a_translate_table():
    newick = "('it''s (a):b':1e-09,'7')'100';\n"
    for format in ("phyloxml", "nexus", "nexml"):
        back = converted(io.StringIO(converted(io.StringIO(newick), format)[0]), "newick")[0]
        assert back == newick.replace("'7'", "7")
    nexus = "#NEXUS\nbegin trees; translate 1 a, 2 'b c';\ntree t = [&R] (1:1,2[&rate=2]:2);\nend;"
    assert converted(io.StringIO(nexus), "newick")[0] == "(a:1,'b c':2[&rate=2]);\n"


@pytest.mark.parametrize("text", ["((a,b);", "(a,b));", "(a:x,b);", "(a,b", "(a,'b);", "(a:1:2);"])
def test_bad_newick(text):
    with pytest.raises(bioxmlio.FormatError, match="line 1"):
        converted(io.StringIO(text), "phyloxml")


def test_sequences_as_records():
    record = SeqIO.read(CASES / "domain.xml", "phyloxml")
    assert (record.id, record.seq, spans(the(record, "polypeptide_domain"))) == (
        "P1",
        "MKLVAG",
        [(1, 4, None)],
    )
    for name, residues in (("nomolseq", ""), ("noaccession", "MK")):
        other = SeqIO.read(CASES / f"{name}.xml", "phyloxml")
        assert other.id in ("n", "sequence")
        assert SeqIO.read(io.StringIO(written(other, "genbank")), "genbank").seq == residues
    assert not SeqIO.read(CASES / "nolength.xml", "phyloxml").seq.defined
    first, _ = SeqIO.parse(EXAMPLES / "family.phyloxml", "phyloxml")
    assert (first.annotations["organism"], first.dbxrefs) == (
        "Exemplum fictum",
        ["ExampleDB:P0001"],
    )


def test_records_return_to_a_tree_through_genbank():
    record = SeqIO.read(
        io.StringIO(written(SeqIO.read(CASES / "domain.xml", "phyloxml"), "genbank")), "genbank"
    )
    stray = bioxmlio.read(DATA / "cases/genbank/join.gb")
    plain = BaseTree.Tree(
        BaseTree.Clade(clades=[BaseTree.Clade(name="P1"), BaseTree.Clade(name="P2")])
    )
    with warns("matches no clade"):
        result = bioxmlio.attach_records(plain, [record, stray])
    assert (result.attached, result.unmatched_records, result.unmatched_tips) == (
        ["P1"],
        ["c1"],
        ["P2"],
    )
    assert '<domain from="2" to="4" id="d1">D</domain>' in text_of(result.tree)
    tree = case("domain")
    bioxmlio.attach_records(tree, [record])
    assert len(tree.root.sequences) == 1
