import io
from itertools import combinations

import pytest
from lxml import etree
from matplotlib.backends.backend_agg import FigureCanvasAgg

import bioxmlio
from tests.helpers import CORPUS, EXAMPLES, needs_shared, of_type

TILE = EXAMPLES / "tile1.game.xml"


def labels(figure):
    return [text for axes in figure.axes for text in axes.texts]


def assert_no_labels_overlap(figure):
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [(text.get_text(), text.get_window_extent(renderer)) for text in labels(figure)]
    assert boxes
    assert not [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]


def test_isoforms_are_apart_and_evidence_is_below():
    figure = bioxmlio.plot(TILE)
    depth = {text.get_text(): text.get_position()[1] for text in labels(figure)}
    assert depth["lantern-RA"] < depth["lantern-RB"] < depth["sim4 example_ESTs"]
    assert_no_labels_overlap(figure)


@pytest.mark.parametrize(
    "region", ["tile1:2001-2900", "2001-2900", "2R:12001-12900", ("tile1", 2001, 2900)]
)
def test_a_region(region):
    figure = bioxmlio.plot(TILE, region=region)
    assert figure.axes[0].get_xlim() == (2000, 2900)
    assert [text.get_text() for text in labels(figure) if "-R" in text.get_text()] == ["wick-RA"]


def test_names_stay_text(tmp_path):
    record = bioxmlio.read(TILE)
    record.id = of_type(record, "mRNA")[0].qualifiers["Name"][0] = r"$\no$ --><script>&"
    bioxmlio.plot(record, tmp_path / "a.svg")
    assert not etree.parse(str(tmp_path / "a.svg")).findall(".//{*}script")


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "game/flybase_AE003790.game.xml",
        "game/apollo_example.xml",
        "chaos/bdgp_Rab1.chaos.xml",
        "phyloxml/biopython_apaf.xml",
    ],
)
def test_real_files_have_no_labels_on_top_of_each_other(name):
    assert_no_labels_overlap(bioxmlio.plot(CORPUS / name))


def test_a_tree_shows_supports_colours_widths_and_duplications():
    (tree,) = bioxmlio.parse_trees(
        io.StringIO("((A:1,B:1)[&posterior=0.987]:1[&&NHX:D=Y],C[&!color=#00ff00]:2);")
    )
    tree.root[0].color, tree.root[0].width = (255, 0, 0), 4
    axes = bioxmlio.plot(tree).axes[0]
    branches, _, duplications = axes.collections
    styles = sorted(zip(map(tuple, branches.get_colors()), branches.get_linewidths(), strict=True))
    assert styles == [((0, 1, 0, 1), 0.8), *[((1, 0, 0, 1), 3.2)] * 3]
    assert duplications.get_offsets().tolist() == [[1, 0.5]]
    assert "0.99" in [text.get_text() for text in axes.texts]
