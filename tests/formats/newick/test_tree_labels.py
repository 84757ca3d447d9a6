"""Labels and annotations of trees, and trees for other programs."""

import io
import re

import pytest
from lxml import etree

import bioxmlio
from tests.helpers import DATA, no_warnings, run, warns
from tests.trees import converted, document, shape, text_of, through, trees_of

CASES = DATA / "cases/trees"
NUMBERS = CASES / "taxon_numbers.nwk"


def standard(text, format="newick"):
    output = io.StringIO()
    report = bioxmlio.convert(io.StringIO(text), output, to_format=format, standard=True)
    return output.getvalue().strip(), str(report)


def test_inner_labels_decides_what_a_number_is():
    with no_warnings():
        (tree,) = bioxmlio.parse_trees(NUMBERS, inner_labels="names")
        assert [one.name for one in tree.get_nonterminals()] == ["314146", "207598"]
        assert not tree.root.confidences
        (tree,) = bioxmlio.parse_trees(io.StringIO("((A,B)'90',C)2000;"), inner_labels="supports")
        assert [one.confidence.value for one in tree.get_nonterminals()] == [2000, 90]
        trees_of("((A,B)1000,(C,D)0.5);")
    with warns('inner_labels="names"'):
        list(bioxmlio.parse_trees(NUMBERS))
    assert "--inner-labels names" in run("convert", NUMBERS, "-", "--to", "nexus").stderr


@pytest.mark.parametrize(
    "text",
    [
        "((A,B).10,(C,D)1.00,(E,F)1e2,(G,H)095/.50);",
        "(A:[&r=2]1,B[&h=1]:[&r=3]2[note],C:1[&r=4],D:[early]1);",
        "((A,B)98.0:1[98.0],C);",
    ],
)
def test_labels_and_comments_are_written_as_they_stood(text):
    assert through(text, "newick").strip() == text
    assert text in through(text, "nexus")


def test_a_changed_support_is_spelt_anew():
    (tree,) = trees_of("((A,B).10,C);")
    tree.root[0].confidence = 0.25
    output = io.StringIO()
    bioxmlio.write(tree, output, "newick")
    assert output.getvalue() == "((A,B)0.25,C);\n"


def with_confidence(kind):
    tips = "<clade><name>A</name></clade><clade><name>B</name></clade>"
    return document(f'<clade><confidence type="{kind}">0.5</confidence>{tips}</clade>')


def test_no_bootstrap_is_made_up_for_nhx():
    assert through("((A,B)100/41.5/33.2,C);", "nhx").strip() == "((A,B)100/41.5/33.2,C);"
    assert "B=0.5" in through(with_confidence("bootstrap"), "nhx")
    assert "B=" not in through(with_confidence("posterior"), "nhx")
    for format in ("nhx", "newick"):
        source = io.StringIO(with_confidence("duplication_confidence_score"))
        text, report = converted(source, format)
        assert (text, "duplication_confidence_score 0.5" in report) == ("(A,B);\n", True)


def nexml(*trees):
    body = ""
    for number, labels in enumerate(trees):
        nodes = "".join(
            f'<node id="n{number}{otu}" otu="{otu}" label="{label}"/>'
            f'<edge id="e{number}{otu}" source="r{number}" target="n{number}{otu}"/>'
            for otu, label in zip("ab", labels, strict=True)
        )
        body += f'<tree id="t{number}"><node id="r{number}"/>{nodes}</tree>'
    otus = '<otus id="o"><otu id="a" label="Homo sapiens"/><otu id="b"/></otus>'
    return f'<nexml xmlns="http://www.nexml.org/2009">{otus}<trees>{body}</trees></nexml>'


def test_a_nexml_tip_is_named_by_its_otu_and_keeps_its_nodes_label():
    text = nexml(["human", "Pan"], ["H_sapiens", "chimp"])
    for version in (text, through(text, "nexml"), through(text, "phyloxml", "nexml")):
        trees = trees_of(version)
        assert [shape(tree.root) for tree in trees] == ["(Homo sapiens,Pan)"] * 2
        kept = [one.value for tree in trees for tip in tree.root for one in tip.properties]
        assert kept == ["human", "H_sapiens", "chimp"]


def test_two_trees_in_one_file_repeat_no_id_source():
    tips = '<clade id_source="a"><name>A</name></clade><clade id_source="a_2"/>'
    relation = '<clade_relation id_ref_0="a" id_ref_1="a_2" type="network"/>'
    text = text_of(trees_of(document(f"<clade>{tips}</clade>{relation}")) * 2)
    root = etree.fromstring(text.encode())
    assert len(set(root.xpath("//@id_source"))) == 4
    for tree in root:
        assert tree.xpath(".//@id_source") == tree.xpath("*/@id_ref_0 | */@id_ref_1")


@pytest.mark.parametrize(
    ("text", "wanted", "reported"),
    [
        ("[&R] ((A[&a=1]:1,B:2[c])[&posterior=0.9]:1,C);", "((A:1,B:2)0.9:1,C);", "property"),
        ("((A,B)95.2/100,(C,D):1[98]);", "((A,B)100,(C,D)98:1);", "further confidence"),
        ("((A,B)x[&&NHX:B=90:S=ape],C);", "((A,B)x,C);", "confidence of a named clade"),
        ("((((A:1,B:1):2)90:3,C:1):0);", "((A:1,B:1)90:5,C:1):0;", "only one child"),
        ("(A,a,,A_2);", "(A,a_3,tip_2,A_2);", "renamed 2 tips"),
        ("(A:inf,B:1);", "(A,B:1);", "infinite"),
        ("('it''s',B);", "('it''s',B);", "ape cannot read"),
    ],
)
def test_standard_newick_has_names_lengths_and_one_support(text, wanted, reported):
    output, report = standard(text)
    assert (output, reported in report) == (wanted, True)


def test_standard_nexus_translates_tips_that_are_named_by_numbers():
    dendropy = pytest.importorskip("dendropy")
    text, _ = standard("[&R] ((3[&a=1]:1,1:1)0.9:1,2:1);((2,1),3);", "nexus")
    assert "[" not in text and re.search("(?is)begin taxa.*translate", text)
    assert [shape(tree.root) for tree in trees_of(text)] == ["((3,1),2)", "((2,1),3)"]
    theirs = dendropy.TreeList.get(data=text, schema="nexus")
    names = [[tip.taxon.label for tip in tree.leaf_node_iter()] for tree in theirs]
    assert names == [[*"312"], [*"213"]]


def differences(one, other, **options):
    result = bioxmlio.compare(io.StringIO(one), io.StringIO(other), **options)
    return [f"{one.feature}: {one.message}" for one in result.differences]


@pytest.mark.parametrize(
    ("old", "new", "wanted"),
    [
        (")x", ")y", "the node above A, B: name is 'y', not 'x'"),
        ("h=1", "h=2", "tip A: property h is '2', not '1'"),
        ("[&r=5]", "", "the branch to B: property r '5' is only in the first"),
        ("S=ape", "S=rat", "tip C: taxon scientific_name is 'rat', not 'ape'"),
        ("AC=P1", "AC=P2", "tip C: sequence accession is 'P2', not 'P1'"),
        ("D=Y", "D=N", "the node above A, B: events duplications '1' is only in the first"),
        ("lnP=3", "lnP=4", "None: property lnP is '4', not '3'"),
    ],
)
def test_compare_looks_at_annotations_only_if_asked(old, new, wanted):
    text = "[&lnP=3] ((A[&h=1],B:1[&r=5])x[&&NHX:D=Y],C[&&NHX:S=ape:AC=P1],D);"
    assert differences(text, through(text, "phyloxml"), qualifiers=True) == []
    assert differences(text, text.replace(old, new), qualifiers=True)[0] == wanted
    result = bioxmlio.compare(io.StringIO(text), io.StringIO(text.replace(old, new)))
    assert result.equal and "not compared: inner names, properties" in str(result)


def test_the_plot_shows_inner_names_and_whole_numbers():
    (tree,) = trees_of("((A:1,B:1)1000:1,(C:1,D:1)Primates:1)Mammalia;")
    texts = {text.get_text() for text in bioxmlio.plot(tree).axes[0].texts}
    assert {"1000", "Primates", "Mammalia"} <= texts
