"""Trees as other programs write them. expected.tsv gives each one's tips and shape."""

import csv
import io
import math
import random

import pytest
from Bio import Phylo
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import bioxmlio
from bioxmlio.streams import source
from tests.helpers import DATA, DEEP, each, no_warnings, warns, written
from tests.trees import by_dendropy, converted, shape, through, trees_of

CASES = DATA / "cases/trees"
ROWS = list(csv.reader(io.StringIO((CASES / "expected.tsv").read_text()), delimiter="\t"))[1:]
FORMATS = ["phyloxml", "newick", "nhx", "nexus", "nexml"]


def case(name):
    return list(bioxmlio.parse_trees(CASES / name))


def said(holder):
    """Give the properties, but for the comments that they were read from."""
    return {
        one.ref: (one.value, one.datatype, one.applies_to)
        for one in holder.properties
        if one.ref != "newick:comment"
    }


def supports(clade):
    return [(one.type, float(one)) for one in clade.confidences]


@pytest.mark.parametrize(("name", "wanted"), ROWS)
def test_expected(name, wanted):
    assert " | ".join(shape(tree.root) for tree in case(name)) == wanted
    for format in FORMATS:
        assert (
            " | ".join(shape(tree.root) for tree in trees_of(through(CASES / name, format)))
            == wanted
        )


@each([path for path in sorted(CASES.iterdir()) if path.suffix in (".nex", ".nwk", ".nhx")])
@pytest.mark.parametrize("size", [1, 2, 7])
def test_it_does_not_matter_where_a_chunk_ends(path, size, monkeypatch):
    wanted = through(path, "phyloxml")
    data = path.read_bytes()
    pieces = [data[at : at + size] for at in range(0, len(data), size)]
    monkeypatch.setattr(source.Input, "chunks", lambda _: iter(pieces))
    assert converted(path, "phyloxml")[0] == wanted


def test_lengths_that_are_wrapped_or_no_numbers():
    assert case("wrapped_number.nhx")[0].root[0][0].branch_length == 0.1234
    for format in FORMATS:
        (tree,) = trees_of(through(CASES / "not_a_number.nwk", format))
        assert (math.isnan(tree.root[1].branch_length), tree.root[1][1].branch_length) == (
            True,
            math.inf,
        )


def test_ete():
    with warns("ETE"):
        (tree,) = case("ete_export.xml")
    assert (tree.root.branch_length, tree.root[0].branch_length) == (0.1, 0.2)
    assert "_attr" not in written(tree, "phyloxml")


def test_beast():
    (tree,) = trees_of(through(CASES / "beast.nex", "phyloxml"))
    inner = tree.root[0]
    assert (supports(inner), tree.confidences, tree.rooted) == ([("posterior", 0.9)], [], True)
    assert said(tree) == {
        "newick:lnP": ("-12.5", "xsd:double", "phylogeny"),
        "newick:posterior": ("-13", "xsd:integer", "phylogeny"),
    }
    assert said(inner) == {
        "newick:height_95_x25__HPD": ("{1,2}", "xsd:string", "node"),
        "newick:length_mean": ("3", "xsd:integer", "parent_branch"),
    }
    assert [said(tip)["newick:rate"][2] for tip in inner] == ["node", "parent_branch"]
    assert [one.value for one in inner[0].properties if one.ref == "newick:comment"] == [
        "&rate=0.5"
    ]
    line = (CASES / "beast.nex").read_text().splitlines()[2].removeprefix("tree")
    assert line.replace("[&rate=2]2", "2[&rate=2]") in through(
        CASES / "beast.nex", "phyloxml", "nexus"
    )
    (back,) = trees_of(through(CASES / "beast.nex", "nexml"))
    assert (said(back), said(back.root[0]), supports(back.root[0])) == (
        said(tree),
        said(inner),
        supports(inner),
    )


@pytest.mark.parametrize("way", [(), ("phyloxml",)])
def test_an_edit_shows(way):
    (tree,) = trees_of(through(CASES / "beast.nex", "nexus", *way))
    inner = tree.root[0]
    inner.confidences[0] = Phylo.PhyloXML.Confidence(0.75, "posterior")
    inner.properties = [one for one in inner.properties if "HPD" not in one.ref]
    inner[0].properties[1].value = "7"
    inner[1].properties.append(Phylo.PhyloXML.Property("a b", "my:host", "clade", "xsd:string"))
    assert '((A[&rate=7]:1,B[&my:host="a b"]:' in written(tree, "nexus")
    assert ")[&posterior=0.75]:1[" in written(tree, "nexus")


def test_a_comment_that_is_edited_or_was_stored_alone_is_written():
    (tree,) = trees_of("(A[&rate=1,x=2],B);")
    tree.root[0].properties[0].value = "&rate=5"
    tree.root[1].properties.append(
        Phylo.PhyloXML.Property("&old=1", "newick:comment", "clade", "xsd:string")
    )
    assert written(tree, "newick") == "(A[&rate=5],B[&old=1]);\n"


@pytest.mark.parametrize("way", ["phyloxml", "nexml", "newick"])
def test_weights(way):
    trees = by_dendropy(through(CASES / "weights.nex", way, "nexus"), "nexus")
    assert [(tree.weight, tree.is_rooted) for tree in trees] == [(0.25, False), (0.75, True)]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ((CASES / "two_supports.nwk").read_text(), [("unknown", 95.2), ("unknown", 100)]),
        ((CASES / "bracket_support.nwk").read_text(), [("bootstrap", 98)]),
        ("((A,B)[&prob=0.5,prob_stddev=0],C);", [("probability", 0.5)]),
        ("((A,B)'[q1=0.9;pp1=0.8;pp2=0.1]':1,C);", [("pp1", 0.8)]),
    ],
)
@pytest.mark.parametrize("way", ["newick", "nexus", "phyloxml"])
def test_supports(text, wanted, way):
    for one in (text, through(text, way)):
        assert (supports(trees_of(one)[0].root[0]), trees_of(one)[0].root[0].name) == (wanted, None)


def test_others_read_the_support_of_our_nexml():
    text = through(CASES / "one_support.nwk", "nexml")
    assert [
        one.confidence
        for one in Phylo.read(io.StringIO(text), "nexml").find_clades()
        if one.confidence
    ] == [90]
    assert [one.value for node in by_dendropy(text, "nexml")[0] for one in node.annotations] == [90]


@pytest.mark.parametrize("format", ["newick", "nexus", "nexml"])
def test_names(format):
    (tree,) = by_dendropy(through(CASES / "punctuation.nwk", format), format)
    assert [tip.taxon.label for tip in tree.leaf_node_iter()] == ["cat{FG}", "x=y", "a_b"]
    assert "tip name is repeated" in converted(CASES / "repeated_tip.nwk", format)[1]


@pytest.mark.parametrize("way", ["phyloxml", "nexml", "nexus"])
def test_metadata_becomes_properties(way):
    (tree,) = trees_of(through(CASES / "otu_metadata.nexml", way))
    assert {key: value[0] for key, value in said(tree).items()} == {
        "dc:title": "Study",
        "tb:type.tree": "Consensus",
    }
    assert said(tree.root[0]) == {"tb:identifier.taxon": ("9606", "xsd:string", "other")}
    text = through(CASES / "taxon_comments.nex", way, "nexus")
    assert 'TaxLabels A[&!color=#ff0000] B[&host="bat"] C;' in text


def test_an_otu_is_the_taxon_of_its_nodes():
    (tree,) = trees_of(through(CASES / "node_and_otu_labels.nexml", "phyloxml", "nexml"))
    assert [[one.scientific_name for one in tip.taxonomies] for tip in tree.root] == [
        [],
        ["Homo sapiens"],
        ["Homo sapiens"],
    ]


@pytest.mark.parametrize("format", FORMATS[1:])
def test_a_format_that_holds_one_support_gets_the_bootstrap(format):
    text, report = converted(CASES / "two_confidences.xml", format)
    assert ([float(one) for one in trees_of(text)[0].root.confidences], "0.25" in report) == (
        [88],
        True,
    )


def test_a_relation_that_dangles():
    (tree,) = case("relation.xml")
    with no_warnings():
        Phylo.write(tree, io.StringIO(), "phyloxml-lossless")
    tree.prune("A")
    with warns("relation.*not in the tree: a"):
        Phylo.write(tree, io.StringIO(), "phyloxml-lossless")


def nexus(*commands):
    return "#NEXUS\n" + "\n".join(commands)


@pytest.mark.parametrize(
    ("text", "wanted", "warning"),
    [
        (nexus("begin trees; [old [1]: tree a = (X,Y);] tree b = (A,B); end;"), "(A,B)", ""),
        (
            nexus(
                "begin taxa; taxlabels A B C; end;",
                "begin trees; translate 2 Z; tree t = (1,2,C); end;",
            ),
            "(A,Z,C)",
            "",
        ),
        (
            nexus(
                "begin data; dimensions nchar=5; matrix\nAnt AC\n(AG)GT\n'B e' {AC}CC GT;end;",
                "begin trees; tree t = (1,2); end;",
            ),
            "(Ant,B e)",
            "block",
        ),
        (
            nexus(
                "begin data; dimensions nchar=4; format interleave;",
                "matrix\nA AC\nB AC\n\nA GT\nB GT;end;",
                "begin trees; tree t = (2,1); end;",
            ),
            "(B,A)",
            "block",
        ),
        (
            nexus("begin sets; charset 5'utr = 1-3; end; begin trees; tree t = (a=b,c's); end;"),
            "(a=b,c's)",
            "block",
        ),
        (nexus("begin trees; tree a = (A,B);", "tree b = (A,"), "(A,B)", "cut off"),
        (
            nexus("begin trees; tree a = (A,B);", "#NEXUS begin trees; tree b = (C,D); end;"),
            "(A,B) (C,D)",
            "no End",
        ),
        (
            nexus("begin trees; tree a = (A,B); network n = (C,D); end;"),
            "(A,B)",
            "seems to hold a tree",
        ),
        (
            nexus("begin trees\ntree a = (A,B); tree b = (C,D); end;"),
            "(C,D)",
            "seems to hold a tree",
        ),
        (nexus("begin paup; tree a = (A,B); end;"), "(A,B)", "outside a trees block"),
        (
            nexus(
                "begin taxa; taxlabels A B; end; begin taxa; taxlabels C D; end;",
                "begin trees; tree t = (1,2); end;",
            ),
            "(C,D)",
            "no LINK",
        ),
        ("(A[x [y] z],B);;\n", "(A,B)", ""),
    ],
)
def test_awkward_files(text, wanted, warning):
    with warns(warning) if warning else no_warnings():
        assert " ".join(shape(tree.root) for tree in trees_of(text)) == wanted


@pytest.mark.parametrize(
    ("text", "format"),
    [
        (nexus("begin trees; [tree a = (A,B);] end;"), None),
        (nexus("begin trees; tree a = (A,"), None),
        ("[only a comment]", "newick"),
        ('<nexml xmlns="http://www.nexml.org/2009"/>', None),
        ("<phyloxml/>", None),
    ],
)
def test_no_tree_is_an_error(text, format):
    with pytest.raises(bioxmlio.FormatError, match=r"no tree|cut off"):
        trees_of(text, format)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("seed", range(40))
def test_awkward_labels_and_comments(format, seed):
    chance = random.Random(seed)
    signs = [*"ab1_'\"(),:;=[]{}/\\*<&#é中-", "a b", "95/100", "tree", "end", "''"]

    def word(without=""):
        return "".join(
            chance.choices([one for one in signs if one not in without], k=chance.randint(1, 4))
        )

    def label(number):
        return "'" + f"{word()}{number}".replace("'", "''") + "'"

    def comments():
        key, value = "k" + word("=,[]"), word('"[]')
        return chance.choice(
            ["", f"[x{word('[]')} [{word('[]')}]]", f'[&{key}="{value}",n={{1,{{2}}}},f=1e-3]']
        )

    def clade(depth):
        below = f"({clade(depth - 1)},{clade(depth - 1)})" if depth else ""
        return f"{below}{label(chance.random())}{comments()}:{chance.random()}{comments()}"

    def facts(tree):
        plain = [
            [one.value for one in node.properties if one.value.startswith("x")]
            for node in tree.find_clades()
        ]
        return plain, [(node.name, node.branch_length, said(node)) for node in tree.find_clades()]

    (tree,) = trees_of(clade(2) + ";")
    text, report = converted(io.StringIO(written(tree, "newick")), format)
    assert report == "wrote 1 tree"
    assert facts(trees_of(text)[0]) == facts(tree)


@pytest.mark.parametrize("format", FORMATS)
def test_a_deep_ladder(format):
    text = "(" * DEEP + "a" + "".join(f",t{n})[&r=1]:1" for n in range(DEEP)) + ";\n"
    assert through(text, format, "newick") == text


@pytest.mark.parametrize("format", ["newick", "nexus"])
def test_trees_are_read_one_at_a_time(format):
    handle = io.BytesIO(
        b"((A,B),C);\n" * 40_000
        if format == "newick"
        else nexus("begin trees;", *["tree t = ((A,B),C);"] * 40_000).encode()
    )
    next(trees := bioxmlio.parse_trees(handle))
    assert handle.tell() < len(handle.getvalue()) * 0.7
    trees.close()


@pytest.mark.parametrize("rows", [["AC-T", "ACGT"], ["ACTT", "ACGT"]])
def test_an_alignment_comes_back_from_its_tree(rows):
    records = [SeqRecord(Seq(row), name) for row, name in zip(rows, "AB", strict=True)]
    given = records if "-" in rows[0] else MultipleSeqAlignment(records)
    tree = bioxmlio.attach_records(trees_of("(A,B);")[0], given).tree
    assert [(row.id, str(row.seq)) for row in tree.to_alignment()] == list(
        zip("AB", rows, strict=True)
    )
    plain = bioxmlio.attach_records(trees_of("(A,B);")[0], [records[1]]).tree
    assert not plain.root[1].sequences[0].mol_seq.is_aligned
