"""``keep_tips``. DendroPy gives the expected trees."""

import io
import random
from itertools import combinations

import dendropy
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bioxmlio
from tests.helpers import CORPUS, DATA, DEEP, needs_shared, no_warnings
from tests.trees import document, shape, text_of, trees_of


def random_newick(seed):
    choose = random.Random(seed)
    nodes = [f"t{number}:{choose.randint(0, 9)}" for number in range(choose.randint(3, 12))]
    while len(nodes) > 3:
        choose.shuffle(nodes)
        size = choose.randint(2, 3)
        support = choose.choice(["", choose.randint(1, 100)])
        nodes = [f"({','.join(nodes[:size])}){support}:{choose.randint(1, 9)}", *nodes[size:]]
    return f"({','.join(nodes)});"


def assert_dendropy_agrees(text, choose):
    (tree,) = trees_of(text)
    theirs = dendropy.Tree.get(
        data=text, schema="newick", preserve_underscores=True, rooting="force-rooted"
    )
    names = [tip.taxon.label for tip in theirs.leaf_node_iter()]
    names = choose.sample(names, choose.randint(2, min(len(names), 20)))
    theirs.retain_taxa_with_labels(names)
    ours = tree.keep_tips(names)
    expected = {
        frozenset(tip.taxon.label for tip in node.leaf_iter()): (
            pytest.approx(node.edge.length),
            [float(node.label)] if node.label else [],
        )
        for node in theirs.preorder_node_iter()
        if node is not theirs.seed_node
    }
    found = {
        frozenset(tip.name for tip in clade.get_terminals()): (
            clade.branch_length,
            list(map(float, clade.confidences)),
        )
        for clade in list(ours.find_clades())[1:]
    }
    assert found == expected
    assert all(len(clade) > 1 for clade in ours.get_nonterminals())
    for pair in combinations(names[:6], 2):
        assert ours.distance(*pair) == pytest.approx(tree.distance(*pair))
    assert text_of(tree) == text_of(trees_of(text))


@given(st.integers(0, 10**6))
def test_splits_lengths_and_supports_are_those_of_dendropy(seed):
    assert_dendropy_agrees(random_newick(seed), random.Random(seed))


@needs_shared
@pytest.mark.parametrize("seed", range(10))
def test_so_are_those_of_a_real_tree(seed):
    text = (CORPUS / "trees/treeio_raxml_bipartitions.nwk").read_text()
    assert_dendropy_agrees(text, random.Random(seed))


@pytest.mark.parametrize(
    ("names", "wanted"),
    [
        (["A", "C", "D"], "((A:3,C:3)80:4,D:11);"),
        # The branch above the new root led to D and E.
        (["A", "B"], "(A:1,B:1);"),
        (iter(["B", "A", "B", "E"]), "((A:1,B:1)90:6,E:12);"),
        ("A", "A;"),
    ],
)
def test_no_support_comes_to_another_split(names, wanted):
    (tree,) = trees_of("(((A:1,B:1)90:2,C:3)80:4,(D:5,E:6)70:6);")
    output = io.StringIO()
    bioxmlio.write(tree.keep_tips(names), output, "newick")
    assert output.getvalue().strip() == wanted


def test_a_name_that_is_absent_is_an_error():
    (tree,) = trees_of("((A,B)inner,C);")
    with pytest.raises(bioxmlio.UsageError, match="the tree has no tip 'Q', 'inner'"):
        tree.keep_tips(["A", "Q", "inner"])
    with pytest.raises(ValueError, match="no tip is given"):
        tree.keep_tips([])
    with pytest.raises(ValueError, match="has no tip 'A'"):
        tree.keep_tips(trees_of("(A,B);")[0].get_terminals())


def test_a_tip_is_given_by_itself_its_name_or_its_taxon():
    taxon = "<taxonomy><code>CANLU</code><scientific_name>Canis lupus</scientific_name></taxonomy>"
    taxon = f"<clade>{taxon}<sequence><name>actin</name></sequence></clade>"
    tips = "".join(f"<clade><name>{name}</name></clade>" for name in ("A", "A", "B", "C"))
    (tree,) = trees_of(document(f"<clade>{taxon}{tips}</clade>"))
    kept = tree.keep_tips(["Canis_lupus", "A", tree.root[4]])
    assert [tip.name for tip in kept.get_terminals()] == [None, "A", "A", "C"]
    assert [tree.keep_tips(name).root.taxonomy.code for name in ("CANLU", "actin")] == ["CANLU"] * 2


def test_a_tip_keeps_the_colour_of_a_node_that_is_removed():
    tree = bioxmlio.read_tree(DATA / "cases/documents/colour.phyloxml").keep_tips(["A", "C", "D"])
    for name, expected in {"A": ["#ff0000"], "C": [], "D": []}.items():
        path = [tree.root, *tree.get_path(name)]
        assert [clade.color.to_hex() for clade in path if clade.color] == expected


def test_a_node_that_loses_no_tip_stays():
    (tree,) = trees_of("(((A,B)genus)family,((C,D)x,E)y);")
    kept = tree.keep_tips(["A", "B", "C", "E"])
    assert shape(kept.root) == "(((A,B)),(C,E))"
    assert [clade.name for clade in kept.get_nonterminals()] == [None, "family", "genus", "y"]


def test_only_relations_between_what_is_kept_stay():
    def tip(name, more=""):
        sequence = f'<sequence id_source="s{name}"{more}><symbol>{name}</symbol></sequence>'
        return f'<clade id_source="{name}"><name>{name}</name>{sequence}</clade>'

    def relation(kind, ends):
        first, second = ends.split()
        return f'<{kind}_relation id_ref_0="{first}" id_ref_1="{second}" type="orthology"/>'

    text = f'<clade><clade id_source="AB"><taxonomy id_source="taxon"/>{tip("A")}{tip("B")}</clade>'
    text += tip("C", ' id_ref="taxon"') + "</clade>"
    text += "".join(relation("clade", ends) for ends in ("A B", "A C", "AB C"))
    text += "".join(relation("sequence", ends) for ends in ("sB sC", "sC sA"))
    for name in "AB":
        facts = f'ref="a:x" datatype="xsd:string" applies_to="node" id_ref="{name}"'
        text += f"<property {facts}>of {name}</property>"
    (tree,) = trees_of(document(text))
    kept = tree.keep_tips(["A", "C"])
    relations = [*kept.clade_relations, *kept.sequence_relations]
    assert [(each.id_ref_0, each.id_ref_1) for each in relations] == [("A", "C"), ("sC", "sA")]
    assert [stated.value for stated in kept.properties] == ["of A"]
    assert (len(tree.clade_relations), type(kept)) == (3, bioxmlio.Phylogeny)
    with no_warnings():
        assert bioxmlio.validate(io.StringIO(text_of(kept))) == []


def test_a_deep_tree_is_pruned():
    text = "(" * DEEP + "t:1" + "".join(f",t{number}:1):1" for number in range(DEEP)) + ";"
    kept = trees_of(text)[0].keep_tips(["t", f"t{DEEP - 1}"])
    assert [tip.branch_length for tip in kept.root] == [DEEP, 1]
