"""DendroPy reads what we make of real trees."""

import re

import pytest
from Bio import Phylo
from lxml import etree

from tests.helpers import CORPUS, SHARED, corpus, each, needs_shared
from tests.trees import by_dendropy, converted, through

pytestmark = needs_shared
SCHEMAS = {".nex": "nexus", ".nexml": "nexml", ".nwk": "newick", ".nhx": "newick"}


def branches(tree):
    """Give the tips below each node of DendroPy's, and its length. NeXML has no missing one."""
    return sorted(
        (
            sorted(tip.taxon.label if tip.taxon else "" for tip in node.leaf_iter()),
            node.edge.length or 0,
        )
        for node in tree
    )


def branches_by_biopython(tree):
    def name(tip):
        taxa = [(one.scientific_name, one.code, *one.common_names) for one in tip.taxonomies]
        sequences = [
            (one.name, one.symbol, one.accession and one.accession.value) for one in tip.sequences
        ]
        return next(
            filter(None, [tip.name, *(word for some in taxa + sequences for word in some)]), ""
        )

    return sorted(
        (sorted(map(name, one.get_terminals())), one.branch_length or 0)
        for one in tree.find_clades()
    )


@each(corpus("trees", "phyloxml"))
@pytest.mark.parametrize("format", ["newick", "nexus", "nexml"])
def test_splits_and_lengths(path, format):
    text, report = converted(path, format)
    if path.suffix == ".xml":
        trees = [tree for tree in Phylo.parse(path, "phyloxml-lossless") if tree.root is not None]
        wanted = list(map(branches_by_biopython, trees))
    elif path.suffix == ".nhx":
        wanted = [branches_by_biopython(Phylo.read(path, "newick").as_phyloxml())]
    else:
        wanted = list(map(branches, by_dendropy(path.read_text(), SCHEMAS[path.suffix])))
    names = [
        [
            name.casefold()
            for name in max((tips for tips, _ in tree), key=len)
            if name or format != "nexml"
        ]
        for tree in wanted
    ]
    has_repeats = any(len(set(some)) < len(some) for some in names)
    assert ("tip name is repeated" in report) == has_repeats
    if not has_repeats:
        found = list(map(branches, by_dendropy(text, format)))
        assert found == [tree for tree in wanted if format == "nexml" or tree != [([""], 0)]]


def annotations(trees):
    def of(thing):
        return sorted((one.name, str(one.value)) for one in thing.annotations)

    return [
        (
            tree.label,
            tree.weight,
            tree.is_rooted,
            of(tree),
            [(node.label, of(node), of(node.edge)) for node in tree],
        )
        for tree in trees
    ]


@each(
    [
        CORPUS / "trees" / name
        for name in ("treeio_beast_mcc.nex", "treeio_mrbayes.nex", "dendropy_weighted.nex")
    ]
)
def test_annotations_and_weights_survive_phyloxml(path):
    wanted = annotations(by_dendropy(path.read_text(), "nexus"))
    assert annotations(by_dendropy(through(path, "phyloxml", "nexus"), "nexus")) == wanted


def test_treebases_metadata_survives_phyloxml():
    def metadata(text):
        trees = by_dendropy(text, "nexml")
        things = [*trees, *(tip.taxon for tree in trees for tip in tree.leaf_node_iter())]
        return [
            sorted((one.namespace, one.name, str(one.value)) for one in thing.annotations)
            for thing in things
        ]

    path = CORPUS / "trees/dendropy_treebase_s373.nexml"
    assert metadata(through(path, "phyloxml", "nexml")) == metadata(path.read_text())


@each([*corpus("trees"), *(path for path in sorted(SHARED.glob("cases/trees/*.n*")))])
def test_the_phyloxml_is_valid(path):
    text = through(path, "phyloxml")
    for version in (re.search(r"/(1\.[012]0)/phyloxml.xsd", text)[1], "1.20"):
        schema = etree.XMLSchema(file=str(SHARED / f"specs/phyloxml-{version}.xsd"))
        schema.assertValid(etree.fromstring(text.encode()))
