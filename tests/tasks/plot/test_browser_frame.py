"""What the genome browser has around its tracks: the summary, the search and the ruler."""

import pytest
from Bio.Seq import Seq

from tests import documents
from tests.browser import WHITE, shows
from tests.helpers import EXAMPLES, folder_of, gff3_record


@pytest.mark.filterwarnings("ignore")
def test_the_top_counts_contradicted_cds_and_leads_to_them(show):
    record = gff3_record(
        "s . CDS 1 9 . + 0 ID=right;translation=MK",
        "s . gene 901 960 . + . ID=shared",
        "s . mRNA 901 960 . + . ID=a;Parent=shared",
        "s . mRNA 901 930 . + . ID=b;Parent=shared",
        "s . CDS 901 909 . + 0 ID=wrong;Parent=a,b;translation=MW",
        "s . CDS 1801 1809 . + 0 ID=also;gene=second;translation=MF",
    )
    record.seq = Seq("ATGAAATAA" * 300)
    page = show(record)
    wanted = "3 CDS: 1 confirmed by the stored protein, 2 contradicted."
    assert page.page.inner_text("#summary", timeout=1000) == wanted
    assert shows(page.choose("#summary a"), "s", 900, 960)
    page.page.wait_for_selector("#found button")
    assert page.choices() == ["shared (!)", "second (!)"]


def test_a_page_without_genes_names_the_option_that_makes_some(show):
    record = gff3_record(
        "s blastn match 101 200 . + . ID=plain",
        "s . match 101 900 . + . ID=m;program=Curated genes;database=v2",
        "s . match_part 101 200 . + . Parent=m",
        "s . match_part 801 900 . + . Parent=m",
    )
    summary = show(record).page.inner_text("#summary", timeout=1000)
    assert "--genes-from 'Curated genes'. The other analyses are blastn." in summary
    page = show(record, genes_from="Curated genes")
    assert page.choices("#genes") == ["m"] and "--genes-from" not in page.page.inner_text("body")


def is_in_sight(page, selector):
    """Tell whether its middle is on the screen, with nothing above it."""
    return page.page.locator(selector).first.evaluate("""(shown) => {
        const { x, y, width, height } = shown.getBoundingClientRect();
        return shown.contains(shown.getRootNode().elementFromPoint(x + width / 2, y + height / 2));
    }""")


@pytest.mark.parametrize("width", [1340, 390])
def test_the_ruler_and_the_search_stay_in_view(show, width):
    rows = [f"s program{n} match 101 900 . + . ID=m{n};Name=hit{n}" for n in range(66)]
    page = show(gff3_record("s . gene 101 900 . + . ID=wick", *rows), width=width)
    head = ["input.igv-search-input", ".igv-viewport[data-track-type=ruler]"]
    first, last = (f".igv-track-label:text-is('{name}')" for name in ("Genes", "program65"))

    def hidden(*selectors):
        return [selector for selector in (*head, *selectors) if not is_in_sight(page, selector)]

    page.page.evaluate("scrollTo(0, 99999)")
    assert hidden(last) == []
    page.search("wick")
    assert hidden(first) == []
    page.search("hit65")
    assert hidden(last) == []
    page.search("hit")
    assert hidden("#found button") == []
    page.page.evaluate("scrollTo(0, 99999)")
    page.choose("#genes button")
    page.page.wait_for_function("scrollY < 500")
    assert hidden(first) == []


def test_a_cds_outside_its_exon_is_drawn_and_a_thin_gene_shows_its_strand(show):
    rows = ["s . mRNA 101 400 . + . ID=t", "s . tRNA 601 700 . - . ID=r"]
    rows += [f"s . exon {place} . + . Parent=t" for place in ("101 190", "331 400")]
    rows += [f"s . CDS {place} . + 0 ID=c;Parent=t" for place in ("101 190", "251 400")]
    page = show(gff3_record("s . region 1 1000 . + . ID=s", *rows), region="1-1000")
    assert [page.colour(0, base, 26) != WHITE for base in (220, 270)] == [False, True]
    beside = [
        any(page.colour(0, end + step, 28) != WHITE for step in range(-2, 3)) for end in (596, 705)
    ]
    assert beside == [True, False]


def test_the_panel_says_what_is_guessed_and_tells_namesakes_apart(show, tmp_path):
    texts = {
        f"{name}/genes.gff3": documents.gff3(f"{name} . mRNA 11 90 . + . ID=t{name}")
        for name in "AB"
    }
    page = show(folder_of(tmp_path / "input", texts))
    guess = "at least 90 long, without residues"
    assert page.details("#sequences") == [[guess, "A/genes.gff3"], [guess, "B/genes.gff3"]]
    assert page.choices("#genes") == ["tA", "tB"]


def test_a_page_that_is_cut_says_so(show, monkeypatch):
    monkeypatch.setattr("bioxmlio.tasks.plot.browser.selection.MOST_RESIDUES", 1000)
    page = show(EXAMPLES / "tile1.game.xml", region="2201-2300")
    assert "only the genes that reach into tile1:2201-2300" in page.page.inner_text("#summary")
