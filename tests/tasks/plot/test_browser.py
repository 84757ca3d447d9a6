"""The genome browser in one page."""

import io
import random
import subprocess
import sys

import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import bioxmlio
from bioxmlio.tasks.plot.browser import selection
from tests.browser import IGV_JS, NEVER, WHITE, shows
from tests.helpers import (
    CORPUS,
    ENVIRONMENT,
    EXAMPLES,
    gff3_record,
    needs_shared,
    of_type,
    run,
    warns,
)

TILE = EXAMPLES / "tile1.game.xml"
TILES = [TILE, EXAMPLES / "tile2.chaos.xml"]
MARKUP = '</script><img src=x onerror="window.ran=1"><!--&amp;'


def test_it_opens_on_the_first_gene_and_finds_others_by_name_or_synonym(show):
    page = show(TILES)
    assert page.track_names() == ["Genes", "sim4 example_ESTs"]
    assert shows(page.place(), "tile1", 300, 1800)
    assert shows(page.search("ember"), "tile2", 200, 1100)
    assert shows(page.search("LTN"), "tile1", 300, 1800)
    assert shows(page.search("wick-PA"), "tile1", 2100, 2850)
    assert page.residues("tile1", 0, 3000) == str(bioxmlio.read(TILE).seq)


def test_exons_cds_and_spliced_evidence_are_drawn_where_they_lie(show):
    page = show(TILE, region="2R:10001-13000")
    assert page.place() == ["tile1", 0, 3000]
    # The upper edge of the first row has only what is thick. lantern-RA ends its CDS at 461.
    thick = [page.colour(0, base, 25) != WHITE for base in (440, 480, 900, 1160, 1720, 1760)]
    assert thick == [False, True, False, True, True, False]
    assert page.colour(0, 440, 28) != WHITE
    aligned = [page.colour(1, base, 24) != WHITE for base in (1080, 1160, 1350, 1600, 1820)]
    assert aligned == [False, True, False, True, False]
    assert "Isoform B skips the middle exon." in page.click(0, 600)


def test_a_contradicted_cds_stands_out(show):
    record = bioxmlio.read(TILE)
    of_type(record, "CDS")[-1].qualifiers["translation"] = ["MKKK"]
    page = show(record, region="1-3000")
    (red, _, blue), (usual_red, _, usual_blue) = (page.colour(0, at, 25) for at in (2200, 600))
    assert red > 2 * blue and usual_red < usual_blue
    popup, wanted = page.click(0, 2200), record.seq[2163:2166].translate()
    assert "contradicted" in popup
    assert f"residue 2 ({wanted}, where the stored protein has K)" in popup
    assert page.choices("#genes") == ["wick (!)", "lantern"]


def test_the_contents_lead_to_each_sequence_and_gene(show):
    with warns("README"):
        page = show([EXAMPLES.parent / "archive", TILES[1]])
    first = page.page.locator("#sequences button").first.inner_text()
    assert all(words in first for words in ("Exemplum fictum", "contig7.fasta", "tile1-ests.gbf"))
    assert page.track_names() == ["Genes", "sim4", "GenScan"]
    page.page.click("#genes button:has-text('ember')")
    page.page.wait_for_function("igvBrowser.findTracks('type', 'annotation').length == 1")
    assert shows(page.place(), "tile2", 200, 1100) and page.track_names() == ["Genes"]


def test_search_is_that_of_a_genome_and_offers_what_is_close(show):
    names = ["Name=Dl", "Name=dl", "Name=white", "Name=wl2;Alias=white rabbit"]
    names += ["gene_symbol=Eb1;Dbxref=FlyBase:FBgn7", "Name=twin", "Name=twin"]
    rows = [f"s . gene {n}001 {n}400 . + . ID=g{n};{name}" for n, name in enumerate(names, 1)]
    record = gff3_record(*rows)
    page, genome = show(record), bioxmlio.Genome(record)
    for name in ("dl", "Dl", "white rabbit", "eb1", "WHITE", "FBgn7"):
        assert shows(page.search(name), "s", genome[name].location.start, genome[name].location.end)
    before = page.place()
    for text, wanted in (("whi", ["white", "wl2 (white rabbit)"]), ("twin", ["twin"] * 2)):
        assert (page.search(text), page.choices()) == (before, wanted)
    assert (page.search("white elephant"), page.choices()) == (before, [])
    assert "No gene or sequence" in page.page.inner_text("#found")


def test_places_on_the_sequence_and_on_its_chromosome_survive_a_reload(show):
    page = show([TILE, bioxmlio.flip(bioxmlio.read(TILES[1]))])
    assert page.search("500-900") == ["tile1", 499, 900]
    assert page.search("12,101..12,850") == ["tile1", 2100, 2850]
    assert page.search("2R:13201-14000") == ["tile2", 200, 1000]
    page.reload()
    assert (page.place(), page.track_names()) == (["tile2", 200, 1000], ["Genes"])


def test_a_click_between_the_parts_of_a_hit_describes_it(show):
    record = gff3_record(
        "s blast match 101 900 . + . ID=m",
        "s blast match_part 101 200 57 + . Parent=m;Target=P1 1 100",
        "s blast match_part 801 900 33 + . Parent=m;Target=P1 101 200",
        "s . gene 101 900 . + . ID=bare",
    )
    record.annotations["sequences"] = {"P1": {"qualifiers": {"description": ["a kinase"]}}}
    page = show(record, region="1-900")
    assert [page.colour(0, 500, depth) != WHITE for depth in (25, 28)] == [False, True]
    popup = " ".join(page.click(1, 500, 27).split())
    assert all(words in popup for words in ("subject P1", "description a kinase", "score 57, 33"))


def test_a_popup_stays_on_a_narrow_screen(show):
    record = bioxmlio.read(TILE)
    of_type(record, "CDS")[-1].qualifiers["note"] = ["long" * 200] * 9
    page = show(record, region="2001-2900", width=390)
    page.click(0, 2800)
    box = page.page.locator(".igv-ui-popover:visible").bounding_box()
    assert 0 <= box["x"] < box["x"] + box["width"] <= 390
    assert 0 <= box["y"] < box["y"] + box["height"] <= 900
    assert page.page.evaluate("document.documentElement.scrollWidth") <= 390


def test_it_says_what_to_do_while_igv_js_does_not_come(show):
    page = show(TILE, served=NEVER)
    assert "--igv-js" in page.page.inner_text("#status")
    assert page.choices("#genes") == ["lantern", "wick"]


def test_names_and_notes_stay_text(show):
    record = bioxmlio.read(TILE)
    record.id = MARKUP
    for feature in record.features:
        for key in ("Name", "note", "program", MARKUP):
            feature.qualifiers[key] = [MARKUP]
    page = show(record, region="1-3000")
    assert page.track_names()[1].startswith(MARKUP)
    assert page.click(0, 600).count(MARKUP) >= 12
    assert page.page.locator("img").count() == 0
    assert page.page.evaluate("window.ran") is None


def test_sequences_without_residues_or_with_some(show):
    bare = gff3_record("all . gene 5000001 5000900 . + . ID=far;Name=heat shock")
    (arm,) = bioxmlio.parse(TILE, coordinates="parent")
    page = show([arm, bare])
    assert shows(page.search("heat shock"), "all_", 5_000_000, 5_000_900)
    assert page.colour(0, 5_000_400, 28) != WHITE
    assert page.residues("all_", 5_000_000, 5_000_004) == "NNNN"
    assert page.residues("2R", 9_998, 10_004) == "NN" + str(bioxmlio.read(TILE).seq[:4])


def test_a_whole_arm_opens(show):
    letters = bytes(b"ACGT"[byte % 4] for byte in range(256))
    residues = random.Random(1).randbytes(26_000_000).translate(letters).decode()
    page = show(SeqRecord(Seq(residues), "arm"), region="25999001-26000000")
    assert page.residues("arm", 25_999_990, 26_000_000) == residues[-10:]


def test_a_local_copy_needs_no_request(show):
    page = show(TILE, igv_js=IGV_JS, served=None)
    assert (page.requests, page.track_names()[0]) == ([], "Genes")


def test_it_says_so_if_igv_js_is_missing_or_changed(show, tmp_path):
    (tmp_path / "changed.js").write_bytes(IGV_JS.read_bytes() + b"\n")
    for served in (None, tmp_path / "changed.js"):
        text = show(TILE, served=served).page.inner_text("#status")
        assert "igv.js could not be loaded" in text and "--igv-js" in text


def test_too_much_is_refused_unless_a_region_fits(tmp_path, monkeypatch):
    monkeypatch.setattr(selection, "MOST_RESIDUES", 2000)
    for region in (None, "tile1"):
        with pytest.raises(bioxmlio.FormatError, match=r"2,000 residues.*region="):
            bioxmlio.plot(TILES, tmp_path / "page.html", region)
    assert list(tmp_path.iterdir()) == []


def test_a_region_of_too_much_keeps_its_genes_whole(show, monkeypatch):
    monkeypatch.setattr(selection, "MOST_RESIDUES", 2000)
    page = show(TILES, region="tile1:2201-2250")
    assert page.place() == ["tile1", 2200, 2250]
    assert page.residues("tile1", 2098, 2850) == "NN" + str(bioxmlio.read(TILE).seq[2100:2850])
    assert "confirmed" in page.click(0, 2220)


@needs_shared
def test_the_page_of_real_chaos_files_finds_a_gene(show):
    (gene,) = of_type(bioxmlio.read(CORPUS / "chaos/bdgp_Rab1.chaos.xml"), "gene")
    place = show(CORPUS / "chaos").search("Rab1")
    assert shows(place, "contig-Rab1-500-500", gene.location.start, gene.location.end)


@needs_shared
def test_the_page_of_a_real_game_file_draws_spliced_evidence(show):
    path = CORPUS / "game/flybase_AE003790.game.xml"
    record = bioxmlio.read(path)
    graph = bioxmlio.FeatureGraph(record)
    matches = sorted(of_type(record, "match"), key=lambda one: one.location.start)
    parts = sorted((one.location.start, one.location.end) for one in graph.children(matches[0]))
    page = show(path, region=f"{parts[0][0] - 50}-{parts[1][1] + 50}")
    bases = (sum(parts[0]) / 2, (parts[0][1] + parts[1][0]) / 2, sum(parts[1]) / 2)
    assert [page.colour(-1, base, 24) != WHITE for base in bases] == [True, False, True]


def test_the_command_takes_a_folder_and_needs_no_matplotlib(tmp_path):
    for path in TILES:
        (tmp_path / path.name).write_bytes(path.read_bytes())
    code = "import sys; sys.modules['matplotlib'] = None; import bioxmlio.cli as c; c.main()"
    command = [sys.executable, "-c", code, "plot", tmp_path, tmp_path / "page.html"]
    result = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    assert "4 CDS: 4 confirmed" in result.stderr
    assert "lantern" not in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([EXAMPLES / "family.nwk", "page.html"], "trees"),
        ([TILE, TILE, "picture.png"], "only a page"),
        ([TILE, "picture.png", "--igv-js", TILE], "ends in .html"),
        ([TILE, "page.html", "--igv-js", TILE], "this is not igv.js"),
        ([TILE, "page.html", "--region", "4:1-9"], "not on a sequence"),
    ],
)
def test_refusals(arguments, words, tmp_path):
    result = run("plot", *arguments, cwd=tmp_path)
    assert (result.returncode > 0, words in result.stderr) == (True, True)
    assert list(tmp_path.iterdir()) == []


def test_a_handle_can_be_the_source(tmp_path):
    assert bioxmlio.plot(io.BytesIO(TILE.read_bytes()), tmp_path / "page.html") is None
    assert "<title>tile1</title>" in (tmp_path / "page.html").read_text()
