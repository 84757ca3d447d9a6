"""DendroPy, Bio.Phylo and R's ape read the same splits from our standard Newick and Nexus."""

import os

import pytest
from Bio import Phylo

import bioxmlio
from tests.helpers import THOROUGHNESS, corpus, each, needs, needs_shared
from tests.peers import output_of

pytestmark = [needs_shared, needs("Rscript")]
# For each tree, a line of tips and then a line for each edge.
APE = """
path <- commandArgs(TRUE)[1]
trees <- if (grepl("nexus$", path)) ape::read.nexus(path, force.multi = TRUE) else
    ape::read.tree(path, keep.multi = TRUE)
for (number in seq_along(trees)) {
    tree <- trees[[number]]
    cat("tips", tree$tip.label, sep = "\\t"); cat("\\n")
    cat(paste("edge", tree$edge[, 1], tree$edge[, 2], sep = "\\t"), sep = "\\n")
}
"""


def splits(root, children_of, name_of):
    """Give the tips, and each set of two or more below a clade."""
    nodes = [root]
    for node in nodes:
        nodes += children_of(node)
    below = {}
    for node in reversed(nodes):
        parts = [below[id(child)] for child in children_of(node)]
        below[id(node)] = frozenset().union(*parts) or frozenset([name_of(node)])
    return set(below.values())


def unquoted(name):
    """ape and Bio.Phylo leave the quotes on some names."""
    return name[1:-1] if name[:1] == name[-1:] == "'" else name


def by_dendropy(path, format):
    dendropy = pytest.importorskip("dendropy")
    trees = dendropy.TreeList.get(path=path, schema=format, preserve_underscores=True)
    children_of = dendropy.Node.child_nodes
    return [splits(tree.seed_node, children_of, lambda tip: tip.taxon.label) for tree in trees]


def of_clades(trees, name_of):
    return [splits(tree.root, lambda clade: clade.clades, name_of) for tree in trees]


def by_biopython(path, format):
    return of_clades(Phylo.parse(path, format), lambda tip: unquoted(tip.name))


def by_ape(path, _):
    (script := path.with_suffix(".R")).write_text(APE)
    trees = []
    for line in output_of("Rscript", script, path, env=os.environ | {"LC_ALL": "C.UTF-8"}):
        kind, *words = line.split("\t")
        if kind == "tips":
            trees.append(
                ({str(n): [unquoted(name)] for n, name in enumerate(words, 1)}, len(words))
            )
        else:
            nodes = trees[-1][0]
            nodes.setdefault(words[0], [None]).append(nodes.setdefault(words[1], [None]))
    return [splits(nodes[str(tips + 1)], lambda n: n[1:], lambda n: n[0]) for nodes, tips in trees]


def shapes(trees):
    return [sorted(map(len, tree)) for tree in trees]


@each(corpus("trees", "phyloxml"))
@pytest.mark.parametrize("format", ["newick", "nexus"])
def test_three_programs_read_the_same_splits(path, format, tmp_path):
    trees = [tree for tree in bioxmlio.parse_trees(path) if tree.root is not None]
    trees = [tree for tree in trees if tree.count_terminals() > 1]
    if assert_are_read_alike(trees, format, tmp_path) and len(trees) > 1:
        for tree in trees if THOROUGHNESS > 1 else trees[:2]:
            assert_are_read_alike([tree], format, tmp_path)


def assert_are_read_alike(trees, format, folder):
    """Give the programs that the report says cannot read the file."""
    target = folder / f"out.{format}"
    report = bioxmlio.write(trees, target, format, standard=True)
    assert "[&" not in target.read_text(encoding="utf-8")
    wanted = of_clades(bioxmlio.parse_trees(target), lambda tip: tip.name)
    assert shapes(wanted) == shapes(of_clades(trees, id))
    if not any("made unique" in notice.kind for notice in report.repairs):
        assert not [
            one for one in bioxmlio.compare(trees, target).differences if "only" in str(one)
        ]
    assert by_dendropy(target, format) == wanted
    readers = {"Bio.Phylo": by_biopython, "ape": by_ape}
    excused = [program for program in readers if f"{program} cannot read" in str(report)]
    for program in readers.keys() - excused:
        assert readers[program](target, format) == wanted
    return excused
