"""How the genome browser names and finds sequences, genes and hits."""

import pytest
from Bio.Seq import Seq

import bioxmlio
from bioxmlio.tasks.plot.browser import selection
from tests.browser import WHITE, shows
from tests.helpers import CORPUS, EXAMPLES, genbank_record, gff3_record, needs_shared

REFSEQ = [
    "NC_1.5 RefSeq region 1 9000 . + . ID=r;Name=VI;chromosome=VI;gbkey=Src;genome=chromosome",
    "NC_1.5 RefSeq gene 1001 1900 . - . ID=gene-YFL039C;Name=ACT1;locus_tag=YFL039C",
    "NC_1.5 RefSeq mRNA 1001 1900 . - . ID=rna-YFL039C;Parent=gene-YFL039C;product=actin",
    "NC_1.5 RefSeq gene 2101 2900 . + . ID=gene-TUB2;Name=TUB2",
    "NC_1.5 RefSeq mRNA 2101 2900 . + . ID=rna-NM_1.1;Parent=gene-TUB2;Name=NM_1.1",
    "NC_1.5 RefSeq mRNA 2201 2900 . + . ID=rna-NM_2.1;Parent=gene-TUB2;Name=NM_2.1",
]
MITOCHONDRION = "NC_2.1 RefSeq region 1 800 . + . ID=m;Name=MT;gbkey=Src;genome=mitochondrion"
SCAFFOLD = "NW_3.1 RefSeq region 1 700 . + . ID=w;Name=VI;chromosome=VI;gbkey=Src;genome=genomic"


def is_yellow(colour):
    red, green, blue = colour
    return min(red, green) > blue + 60


def test_sequences_that_igv_js_takes_for_aliases_stay_apart(show):
    names = ["2L", "chr2L", "Chr1", "chr1", "1", "MT", "chrM"]
    records = []
    for number, name in enumerate(names):
        rows = [f"{name} . gene {number + 1}01 {number + 1}90 . + . ID=g{number};note=on {name}."]
        records.append(gff3_record(*rows))
        records[-1].seq = Seq("A" * number + "C" * 1000)
    page = show(records, region="Chr1:1-900")
    assert page.place() == ["Chr1", 0, 900]
    for number, name in enumerate(names):
        start = 100 * (number + 1)
        assert shows(page.choose(f"#genes button:has-text('g{number}')"), name, start, start + 90)
        page.page.wait_for_function(f"location.hash.startsWith('#{name}:')")
        assert page.search(f"{name}:1-900") == [name, 0, 900]
        assert f"on {name}." in page.click(0, start + 40)
        assert page.residues(name, 0, 8) == ("A" * number).ljust(8, "C")
    page.page.select_option(".igv-chromosome-select-widget-container select", "Chr1")
    page.page.wait_for_function("location.hash == '#Chr1:1-1002'")
    page.reload()
    assert page.place()[0] == "Chr1" and "on Chr1." in page.click(0, 340)


@pytest.fixture
def annotated():
    record = gff3_record(
        "s . gene 1001 1900 . + . ID=g1;Name=lamp;note=interacting with shade",
        "s . gene 3001 3900 . + . ID=g2;Name=wax;note=synonyms: Adh%2C Adhr",
        "s . mRNA 3101 3800 . + . ID=t2;Parent=g2;product=beta actin;Ontology_term=GO:0005524",
        "s . repeat_region 5001 5200 . + . ID=r;Name=copia{}7",
        "s tblastx match 7001 7400 . + . ID=m;Target=sp|P1|CFTR_HUMAN 1 100;description=weak",
    )
    subject = {"qualifiers": {"description": ["chloride channel, binds actin"]}}
    record.annotations["sequences"] = {"sp|P1|CFTR_HUMAN": subject}
    record.description = "a clone of moth"
    return record


def test_search_finds_parts_of_all_names_and_details(show, annotated):
    page = show(annotated)
    hit = "sp|P1|CFTR_HUMAN"
    for text, wanted in (
        ("cftr", [hit]),
        ("P1|CF", [hit]),
        ("chloride  channel", [hit]),
        ("Adh", ["wax"]),
        ("GO:0005524", ["wax"]),
        ("copia{", ["copia{}7"]),
        ("blastx", ["tblastx"]),
        ("moth", ["s"]),
        ("actin", ["wax", hit, "lamp"]),
    ):
        page.search(text)
        assert (text, page.choices()) == (text, wanted)
    assert page.details()[0] == ["s:3001-3900", "product: beta actin"]
    assert page.details()[1][:2] == ["s:7001-7400", "tblastx"]
    assert shows(page.choose("#found button:has-text('CFTR')"), "s", 7000, 7400)
    assert is_yellow(page.colour(2, 7200, 32))
    for text, is_place in (("GO:0000001", False), ("s:99999", True), ("4:1-9", True)):
        page.search(text)
        assert ("is on no sequence" in page.page.inner_text("#found")) == is_place


def test_many_matches_are_listed_in_steps_and_a_late_gene_is_marked(show):
    rows = [f"s . gene {n}01 {n}50 . + . ID=g{n};note=a kinase" for n in range(1, 1501)]
    page = show(gff3_record(*rows))
    page.search("kinase")
    assert page.choices() == [f"g{n}" for n in range(1, 13)] + ["1,488 more..."]
    page.search("g1400")
    assert page.page.inner_text("#genes [aria-current]").split() == ["g1400", "s:140001-140050"]


def test_ncbi_genes_have_their_symbol_and_the_found_one_is_marked(show):
    page = show(gff3_record(*REFSEQ))
    assert page.labels() == ["ACT1", "TUB2 (NM_1.1)", "TUB2 (NM_2.1)"]
    for name, marks in (("ACT1", [True, False]), ("TUB2 (NM_1.1)", [False, True])):
        page.search(name)
        assert [is_yellow(page.colour(0, base, 23)) for base in (1850, 2150)] == marks
        assert page.page.inner_text("#genes [aria-current]").startswith(name[:4])
    page.search("1-3000")
    assert page.colour(0, 2150, 23) == WHITE
    assert page.page.locator("#genes [aria-current]").count() == 0


def test_ncbi_chromosomes_are_shown_and_found_by_name(show):
    page = show([gff3_record(SCAFFOLD), gff3_record(*REFSEQ), gff3_record(MITOCHONDRION)])
    titles = [lines[0] for lines in page.details("#sequences")]
    assert titles == ["part of chromosome VI", "chromosome VI", "mitochondrion"]
    assert "NC_1.5 (chromosome VI)" in page.page.locator("select option").all_text_contents()
    assert page.search("mitochondrion") == ["NC_2.1", 0, 800]
    assert page.search("VI") == ["NC_1.5", 0, 9000]
    assert page.search("MT:101-500") == ["NC_2.1", 100, 500]
    assert page.search("chrVI:101-500") == ["NC_1.5", 100, 500]
    assert page.page.inner_text("#found") == ""


def test_a_region_of_too_much_keeps_the_name_of_its_chromosome(show, monkeypatch):
    monkeypatch.setattr(selection, "MOST_FEATURES", 5)
    page = show(gff3_record(*REFSEQ), region="1001-1100")
    assert page.choices("#genes") == ["ACT1"]
    assert page.search("VI:101-500") == ["NC_1.5", 100, 500]


def test_genbank_has_symbols_and_its_chromosome(show):
    record = genbank_record(
        'source 1..900 /chromosome="2L"',
        'gene 101..700 /gene="noc" /locus_tag="CG1"',
        'mRNA 101..700 /gene="noc" /locus_tag="CG1" /product="CG1-RA"',
        'mRNA 201..700 /gene="noc" /locus_tag="CG1" /product="CG1-RB"',
    )
    page = show(record)
    assert page.labels() == ["noc (CG1-RA)", "noc (CG1-RB)"]
    assert page.search("2L:101-500") == ["s", 100, 500]
    assert "may be only a part of chromosome 2L" in page.page.inner_text("#found")


@needs_shared
@pytest.mark.filterwarnings("ignore")
def test_real_files_are_searched_by_note_and_description(show):
    page = show(CORPUS / "genbank/AE003644.gb")
    page.search("Adh")
    assert (page.choices()[0], page.details()[0][0]) == ("CG32954", "AE003644.3:144804-148151")
    page = show(CORPUS / "archive")
    page.search("CFTR")
    assert {"CHKT1_0", "ZFST1_0", "At:chicken_CFTR_anno"} <= set(page.choices())
    page.search("CAPZA2")
    assert [lines[0].partition(":")[0] for lines in page.details()] == [
        "CHKT1_0",
        "HUMT1_0",
        "ZFST1_0",
    ]


def test_the_picture_has_symbols_too():
    texts = bioxmlio.plot(gff3_record(*REFSEQ)).axes[0].texts
    assert {"ACT1", "TUB2 (NM_1.1)", "TUB2 (NM_2.1)"} <= {text.get_text() for text in texts}


def test_what_the_page_adds_to_a_name_is_passed_over(show):
    page = show(gff3_record(*REFSEQ), region="5000-6000")
    assert shows(page.search("ACT1 (!)"), "NC_1.5", 1000, 1900)
    assert page.search("NC_1.5 (chromosome VI)") == ["NC_1.5", 0, 9000]


def test_the_name_of_an_isoform_marks_only_that(show):
    page = show(gff3_record(*REFSEQ))
    page.search("NM_2.1")
    assert [is_yellow(page.colour(0, 2300, depth)) for depth in (45, 75)] == [False, True]


def test_a_site_is_drawn_and_listed_between_two_bases(show):
    page = show(genbank_record("variation 20^21 /note=nick", "variation 30 /note=nick"))
    page.search("nick")
    assert [lines[0] for lines in page.details()] == ["s: after base 20", "s:30-30"]
    page.search("11-40")
    drawn = [page.colour(0, base, 30) != WHITE for base in (19.5, 20, 20.5, 29.5)]
    assert drawn == [False, True, False, True]


def test_a_stretch_on_two_tiles_offers_both(show):
    page = show([EXAMPLES / "tile1.game.xml", EXAMPLES / "tile2.chaos.xml"])
    assert ["on 2R:10001-13000" in lines for lines in page.details("#sequences")] == [True, False]
    page.search("2R:12001-14000")
    # The second tile runs backwards from 14,200.
    assert page.details() == [["tile1:2001-3000"], ["tile2:201-1200"]]


def test_a_sequence_may_have_the_name_of_a_part_of_javascript(show):
    page = show(
        [gff3_record(f"{name} . gene 11 90 . + . ID={name}1") for name in ("constructor", "s")]
    )
    for name in ("constructor1", "s1"):
        page.search(name)
        assert name in page.click(0, 50)
