"""Rerooting. What is expected comes from an unrooted graph that the test builds itself."""

import copy
import io
from dataclasses import dataclass, field
from itertools import combinations

import pytest
from Bio import Phylo
from Bio.Align import MultipleSeqAlignment
from Bio.Phylo.TreeConstruction import ParsimonyScorer
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from hypothesis import given
from hypothesis import strategies as st

import bioxmlio
from tests.helpers import DATA, DEEP, no_warnings, run, warns
from tests.trees import document, shape, trees_of

TREE = DATA / "cases/trees/supports_to_reroot.nwk"


@dataclass
class Node:
    number: int
    length: int
    children: list = field(default_factory=list)

    def tips(self):
        own = [] if self.children else [f"t{self.number}"]
        return frozenset(own).union(*(child.tips() for child in self.children))

    def nodes(self):
        return [self, *(node for child in self.children for node in child.nodes())]

    def xml(self, *, is_root=False, is_annotated=True, has_branch_facts=True):
        """The support, width and branch property of a branch are all the number of its node."""
        n, text = self.number, ""
        if is_annotated:
            text += f"<name>{'n' if self.children else 't'}{n}</name>"
        if not is_root:
            text += f"<branch_length>{self.length}</branch_length>"
        if has_branch_facts and not is_root:
            text += f'<confidence type="bootstrap">{n}</confidence><width>{n}</width>'
            text += f"<color><red>{n}</red><green>0</green><blue>0</blue></color>"
            text += self.property("parent_branch")
        if is_annotated:
            text += f"<taxonomy><id>{n}</id></taxonomy><events><losses>{n}</losses></events>"
            text += self.property("node")
        # The two branches at a root with two children are one branch.
        twin = self.children[1] if is_root and len(self.children) == 2 else None
        below = [child.xml(has_branch_facts=child is not twin) for child in self.children]
        return f"<clade>{text}{''.join(below)}</clade>"

    def property(self, place):
        facts = f'ref="a:{place}" datatype="xsd:integer" applies_to="{place}"'
        return f"<property {facts}>{self.number}</property>"


@st.composite
def trees(draw):
    count = draw(st.integers(3, 9))
    nodes = [Node(number, draw(st.integers(0, 9))) for number in range(count)]
    while len(nodes) > 1:
        nodes = draw(st.permutations(nodes))
        size = draw(st.integers(2, min(4, len(nodes))))
        nodes = [Node(count, draw(st.integers(1, 9)), nodes[:size]), *nodes[size:]]
        count += 1
    return nodes[0]


def split(below, every):
    return frozenset((below, every - below))


def tips_below(clade):
    return frozenset(tip.name for tip in clade.get_terminals())


def assert_nothing_is_misplaced(tree, model):
    every, nodes = model.tips(), model.nodes()
    assert tips_below(tree.root) == every
    twin = model.children[1] if len(model.children) == 2 else None
    wanted = {split(one.tips(), every): {one.number} for one in nodes[1:] if one is not twin}
    for values_of in (
        lambda clade: map(float, clade.confidences),
        lambda clade: [int(one.value) for one in clade.properties if one.ref != "a:node"],
    ):
        found = {}
        for clade in tree.find_clades():
            for value in values_of(clade):
                found.setdefault(split(tips_below(clade), every), set()).add(value)
        assert found == wanted
    for name in every:
        # A branch without a colour or a width has those of the one above it.
        path = [tree.root, *tree.get_path(name)]
        widths = [one.width for one in path if one.width is not None]
        reds = [one.color.red for one in path if one.color]
        number = int(name[1:])
        assert widths[-1:] == reds[-1:] == ([] if twin and number == twin.number else [number])
    for one, other in combinations(sorted(every), 2):
        apart = [node for node in nodes[1:] if (one in node.tips()) != (other in node.tips())]
        assert tree.distance(one, other) == sum(node.length for node in apart)
    named = {int(clade.name[1:]): clade for clade in tree.find_clades() if clade.name}
    for node in nodes[1:]:
        clade = named[node.number]
        (own,) = [one.value for one in clade.properties if one.ref == "a:node"]
        assert own == clade.taxonomy.id.value == str(clade.events.losses) == str(node.number)
        sides = {tips_below(child) for child in clade.clades} | {every - tips_below(clade)}
        if node.children:
            around = {child.tips() for child in node.children} | {every - node.tips()}
            assert sides - {frozenset()} == around


@given(model=trees(), root_is_annotated=st.booleans())
def test_no_root_misplaces_anything(model, root_is_annotated):
    text = document(model.xml(is_root=True, is_annotated=root_is_annotated))
    (original,) = trees_of(text)
    for node in model.nodes()[1:]:
        name = f"{'n' if node.children else 't'}{node.number}"
        for length in (None, node.length / 2):
            tree = copy.deepcopy(original)
            tree.root_with_outgroup(name, outgroup_branch_length=length)
            assert_nothing_is_misplaced(tree, model)
            if node.children and length is None:
                assert tree.root.name == name
            else:
                assert (tree.root[1].name, tree.root[1].branch_length) == (name, length or 0)
            assert bool(tree.find_any(name=f"n{model.number}")) == root_is_annotated
            assert root_is_annotated or all(len(one) > 1 for one in tree.get_nonterminals())
    tree = copy.deepcopy(original)
    tree.root_at_midpoint()
    assert_nothing_is_misplaced(tree, model)
    longest = max(tree.distance(*pair) for pair in combinations(model.tips(), 2))
    depths = [max(map(tree.distance, side.get_terminals())) for side in tree.root]
    assert depths == [longest / 2] * 2
    assert bioxmlio.compare(original, trees_of(text), qualifiers=True).equal


def supports(tree):
    every = tips_below(tree.root)
    return {
        ("".join(sorted(min(split(tips_below(clade), every), key=sorted))), float(support))
        for clade in tree.find_clades()
        for support in clade.confidences
    }


@pytest.mark.parametrize("root", [*"ABCDEF", "A,B", "D,E", "D,E,F", "C,D,E,F", "midpoint"])
def test_the_command_keeps_each_support_with_its_split(root):
    result = run("convert", TREE, "-", "--to", "newick", "--root", root)
    assert "warning" not in result.stderr
    (tree,) = trees_of(result.stdout)
    assert supports(tree) == {("AB", 90), ("ABC", 80), ("ABCF", 70)}
    outgroup = set("ABC" if root == "midpoint" else root.split(","))
    assert outgroup in [tips_below(side) for side in tree.root]


def test_an_unknown_tip_is_refused_by_name(tmp_path):
    result = run("convert", TREE, tmp_path / "out.nwk", "--root", "A,Q")
    assert (result.returncode, "'Q' is not in the tree" in result.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("root", "words"), [("A,C", "is no clade"), ("A,F", "was not moved")])
def test_an_outgroup_that_is_no_clade_gives_a_warning(root, words):
    report = bioxmlio.convert(TREE, io.StringIO(), to_format="newick", root=root)
    assert [words in notice.kind for notice in report.repairs] == [True]


@pytest.mark.parametrize(
    "targets", [["A"], ["A", "B"], [["D", "E"]], [{"name": "C"}], [[lambda one: one.name == "F"]]]
)
def test_the_arguments_and_the_shape_are_those_of_bio_phylo(targets):
    (ours,), theirs = bioxmlio.parse_trees(TREE), Phylo.read(TREE, "newick")
    for tree in (ours, theirs):
        assert tree.root_with_outgroup(*targets) is None
    assert (shape(ours.root), ours.rooted) == (shape(theirs.root), True)


def test_what_cannot_be_done_is_a_value_error_and_changes_nothing():
    (tree,) = trees_of("((A:1,B:1):1,C:1,D:1);")
    with pytest.raises(ValueError, match="between 0 and"):
        tree.root_with_outgroup("A", outgroup_branch_length=2)
    assert shape(tree.root) == "((A,B),C,D)"
    with pytest.raises(ValueError, match="no midpoint"):
        trees_of("((A,B),C);")[0].root_at_midpoint()


def test_a_tree_that_is_not_rerootable_gives_a_warning():
    (tree,) = bioxmlio.parse_trees(TREE)
    with no_warnings():
        tree.root_at_midpoint()
    tree.rerootable = False
    with warns("rerootable"):
        tree.root_with_outgroup("A")


def newick_after(text, root):
    output = io.StringIO()
    bioxmlio.convert(io.StringIO(text), output, to_format="newick", root=root)
    return output.getvalue().strip()


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("((A:1,B:1):1[90],C:1,D:1);", "(((C:1,D:1)90:1[90],B:1):1,A:0);"),
        (
            "((A:1,B:1)[&posterior=0.9,h=2,!color=#ff0000]:1,C:1,D:1);",
            "(((C:1,D:1)0.9:1,B[&!color=#ff0000]:1)[&h=2]:1,A[&!color=#ff0000]:0);",
        ),
        ("((A:1,B:1)90:1,(C:1,D:1)70:1);", "(((C:1,D:1)70/90:2,B:1):1,A:0);"),
        ("((A:1,B:1)90:1,(C:1,D:1)70:1)old;", "((((C:1,D:1)70:1)old:1,B:1):1,A:0);"),
        # One branch cannot have two rates.
        ("((A,B):1[&rate=1],(C,D):1[&rate=2]);", "((((C,D):1[&rate=2]):1[&rate=1],B),A);"),
        # A node above the first fork does not become a tip.
        ("(((A,B),C,D)x)y;", "((((C,D)x,B),A))y;"),
    ],
)
def test_comments_and_unusual_roots(text, wanted):
    assert newick_after(text, "A") == wanted


@pytest.mark.parametrize(
    "facts", ["{}:1", ":1[{}]", "[&posterior={}]:1", ":1[&&NHX:B={}]", "{0}[&!color=#{0}0000]:1"]
)
@pytest.mark.parametrize("outgroup", ["A", "D"])
def test_the_two_supports_at_the_old_root_come_to_one_branch(facts, outgroup):
    (tree,) = trees_of(f"((A:1,B:1){facts.format(90)},(C:1,D:1){facts.format(70)});")
    tree.root_with_outgroup(outgroup)
    (clade,) = [clade for clade in tree.find_clades() if clade.confidences]
    assert (sorted(map(float, clade.confidences)), clade.branch_length) == ([70, 90], 2)
    assert supports(tree) == {("AB", 70), ("AB", 90)}
    rows = [SeqRecord(Seq(bases), name) for name, bases in zip("ABCD", "GGTT", strict=True)]
    assert ParsimonyScorer().get_score(tree, MultipleSeqAlignment(rows)) == 1


def test_no_support_is_repeated_by_a_second_rerooting():
    (tree,) = trees_of("((A:1,B:1)70:1,(C:1,D:1)90:1);")
    tree.root_with_outgroup("A", "B", outgroup_branch_length=0.5)
    tree.root_with_outgroup("C")
    found = [float(support) for clade in tree.find_clades() for support in clade.confidences]
    assert sorted(found) == [70, 90]


def test_nexml_reports_the_second_of_two_supports_in_brackets():
    source = io.StringIO("((A:1,B:1):1[70],(C:1,D:1):1[90]);")
    report = bioxmlio.convert(source, io.StringIO(), to_format="nexml", root="A")
    assert "bootstrap 70.0" in [loss.example for loss in report.losses]


def test_a_duplication_score_stays_with_its_node():
    (tree,) = trees_of("((A,B)90,C,D);")
    node = tree.root[0]
    node.confidences[0].type = "duplication_confidence_score"
    tree.root_with_outgroup("A")
    assert [clade for clade in tree.find_clades() if clade.confidences] == [node]


def test_a_deep_tree_is_copied_rerooted_and_tabulated():
    depth = DEEP
    (tree,) = trees_of("(" * depth + "t:1" + "".join(f",t{n}:1)90:1" for n in range(depth)) + ";")
    twin = copy.deepcopy(tree)
    twin.root_with_outgroup("t0")
    twin.root_at_midpoint()
    assert tree.root[1].name == f"t{depth - 1}"
    table = io.StringIO()
    bioxmlio.write(twin, table, "tsv")
    assert len(bioxmlio.annotate(twin, io.StringIO(table.getvalue())).attached) == depth + 1
    assert bioxmlio.compare(tree, twin, qualifiers=True).equal
