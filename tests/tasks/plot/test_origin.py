"""What crosses the origin of a circle, in the genome browser and in a picture."""

import pytest

import bioxmlio
from tests.browser import WHITE
from tests.helpers import genbank_record, gff3_record


def circle(strand):
    """The transcript has an intron on the origin, and the hit one on each side of it."""
    return gff3_record(
        "c . region 1 10000 . + . ID=c;Is_circular=true",
        f"c . gene 9001 10800 . {strand} . ID=g;Name=ring",
        f"c . mRNA 9001 10800 . {strand} . ID=t;Parent=g",
        f"c . exon 9001 9500 . {strand} . Parent=t",
        f"c . exon 10401 10800 . {strand} . Parent=t",
        f"c . repeat_region 9501 10300 . {strand} . ID=r;Name=loop",
        f"c blast match 8001 11500 . {strand} . ID=m;Name=hit",
        f"c blast match_part 8001 8500 . {strand} . Parent=m",
        f"c blast match_part 9801 10200 . {strand} . Parent=m",
        f"c blast match_part 11001 11500 . {strand} . Parent=m",
    )


def lines_of(figure):
    """Give the ends of each line that joins the parts of a feature."""
    segments = figure.axes[0].collections[0].get_segments()
    return sorted((start[0], end[0]) for start, end in segments)


@pytest.mark.parametrize("strand", "+-")
def test_the_page_draws_no_false_intron_and_gives_the_true_place(show, strand):
    page = show(circle(strand), region="1-10000")

    def is_drawn(track, base):
        return any(page.colour(track, base, depth) != WHITE for depth in (27, 31))

    assert [is_drawn(track, 5000) for track in range(3)] == [False] * 3
    assert [is_drawn(0, base) for base in (200, 600, 9200, 9800)] == [True] * 4
    assert [is_drawn(2, base) for base in (600, 1700, 7800, 9000)] == [True, False, False, True]
    place = "c:9001-10000 and 1-800, across the origin"
    assert place in page.click(0, 600)
    assert page.details("#genes") == [[place]]
    page.search("loo")
    assert page.details()[0][0] == "c:9501-10000 and 1-300, across the origin"
    page.search("ring")
    page.reload()
    views = page.page.evaluate("igvBrowser.referenceFrameList.map((f) => [f.start, f.end])")
    (start, end), (start_after, end_after) = ([round(base) for base in view] for view in views)
    assert (end, start_after) == (10000, 0) and 8000 < start < 9000 and 800 < end_after < 2000


def test_both_ends_of_a_feature_are_in_one_row(show):
    record = gff3_record(
        "c . region 1 1000 . + . ID=c;Is_circular=true",
        "c . gene 701 950 . + . ID=before",
        "c . gene 901 1100 . + . ID=ring",
    )
    page = show(record, region="1-1000")
    assert [page.colour(0, base, 30) != WHITE for base in (50, 800, 980)] == [True, False, True]
    assert "before" in page.click(0, 800, 60)


@pytest.mark.parametrize("strand", "+-")
def test_a_picture_has_no_false_intron(strand):
    wanted = [(0, 300), (0, 800), (0, 1500), (8000, 10000), (9000, 10000), (9500, 10000)]
    assert lines_of(bioxmlio.plot(circle(strand))) == wanted


@pytest.mark.parametrize(
    ("feature", "topology", "wanted"),
    [
        ("CDS join(802..900,1..99)", "linear", [(0, 99), (801, 900)]),
        ("misc_feature join(701..800,51..100)", "circular", [(0, 100), (700, 900)]),
        (
            "tRNA join(701..800,51..100,201..300) /trans_splicing",
            "circular",
            [(50, 300), (700, 800)],
        ),
    ],
)
def test_parts_out_of_order(feature, topology, wanted):
    record = genbank_record(feature, "tRNA join(11..50,801..850)")
    record.annotations["topology"] = topology
    assert lines_of(bioxmlio.plot(record)) == sorted([*wanted, (10, 850)])


@pytest.mark.parametrize("strand", "+-")
def test_a_picture_of_a_gene_goes_on_across_the_origin(strand):
    figure = bioxmlio.plot(bioxmlio.Genome(circle(strand))["ring"])
    axes = figure.axes[0]
    assert lines_of(figure) == [(9000, 10800)]
    assert 8800 < axes.get_xlim()[0] < 9000 and 10800 < axes.get_xlim()[1] < 11000
    assert [axes.xaxis.get_major_formatter()(x, 0) for x in (9500, 10500)] == ["9,500", "500"]


def test_a_coding_exon_across_the_origin_is_no_other_feature():
    rows = ["c . region 1 3000 . + . ID=c;Is_circular=true", "c . mRNA 2601 3300 . + . ID=t"]
    for place, phase in (("2601 2700", 0), ("2901 3300", 2)):
        rows += [f"c . exon {place} . + . Parent=t", f"c . CDS {place} . + {phase} ID=x;Parent=t"]
    assert lines_of(bioxmlio.plot(gff3_record(*rows))) == [(0, 300), (2600, 3000)]


@pytest.mark.parametrize("text", ["9901-100", "c:9901-10100"])
def test_a_stretch_across_the_origin_shows_both_ends(show, text):
    page = show(circle("+"), region="4000-5000")
    page.search(text)
    views = page.page.evaluate("igvBrowser.referenceFrameList.map((f) => [f.start, f.end])")
    assert [[round(base) for base in view] for view in views] == [[9850, 10000], [0, 150]]
