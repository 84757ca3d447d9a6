"""``--verify``, and the reports that name every gene."""

import hashlib
import json
import re

import pytest
from lxml import html

import bioxmlio
from bioxmlio.cli import main
from bioxmlio.tasks import write
from tests.documents import celera_axis, game, game_gene, game_map, game_span, gff3
from tests.helpers import CORPUS, DATA, EXAMPLES, folder_of, needs_shared, run, warns

ARCHIVE = EXAMPLES.parent / "archive"
MARKUP = "&lt;img src=x&gt;"


@pytest.fixture
def prove(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def prove(source, *more):
        reports = ["--report", "proof.html", "--report", "proof.json"]
        status = main(["convert", str(source), *more, *reports])
        facts = json.loads((tmp_path / "proof.json").read_text())
        page = html.parse(str(tmp_path / "proof.html")).getroot()
        return status, page, {one["source"].rpartition("/")[2]: one for one in facts}

    return prove


@pytest.fixture
def tamper(monkeypatch):
    """Change the output between writing it and reading it back."""

    def tamper(pattern, new):
        def write_and_change(items, format, output):
            report = write_items(items, format, output)
            with open(output.target) as handle:
                text, count = re.subn(pattern, new, handle.read(), count=1)
            assert count == 1
            with open(output.target, "w") as handle:
                handle.write(text)
            return report

        write_items = write.write_items
        monkeypatch.setattr(write, "write_items", write_and_change)

    return tamper


@pytest.mark.parametrize(
    "name", "a.gff3 a.gb a.embl a.gtf a.bed a.game a.chaos a.xff a.db a.fa a.faa a.gff3.gz".split()
)
def test_each_format_is_verified(name, tmp_path):
    sources = [ARCHIVE, EXAMPLES / "tile2.chaos.xml", EXAMPLES / "promoter.xff"]
    comparison = bioxmlio.convert(sources, tmp_path / name, verify=True).comparison
    assert comparison.differences == [] and comparison.compared["sequences"] >= 2


@pytest.mark.parametrize(
    ("name", "pattern", "new", "words"),
    [
        ("a.gff3", "exon\t2501", "exon\t2502", "exon 2 starts at 2502"),
        ("a.gff3", "(>tile1.*\n).", r"\1N", "position 1 is N"),
        ("a.gff3", "\t2501\t", "\tx\t", "cannot be read"),
        ("a.gff3", "##FASTA", "more\t.\tgene\t1\t9\t.\t+\t.\tID=x\n##FASTA", "only in the second"),
        ("a.gtf", "(tile1.*\n)+", "", "only in the first"),
        ("a.gb", "2101\\.\\.2300,", "2101..2301,", "2301"),
        ("a.bed", "\t2160\t", "\t2163\t", "2164"),
        ("a.faa", "\nM", "\nW", "1 residue differs"),
        ("a.fa", ".\n$", "\n", "2,999 residues"),
    ],
)
def test_a_tampered_output_fails(prove, tamper, capsys, name, pattern, new, words):
    tamper(pattern, new)
    status, page, facts = prove(ARCHIVE, name, "--verify", "--quiet")
    assert status == 1 and words in capsys.readouterr().err
    assert page.findtext(".//h1").startswith("Failed") and words in page.text_content()
    assert any(words in text for one in facts.values() for text in one["differences"])


def test_a_gene_that_is_missing_from_the_output_is_not_counted(prove, tamper):
    tamper(r"(.*wick.*\n)+", "")
    genes = prove(ARCHIVE, "a.gff3", "--verify")[2]["tile1-genes.gbf"]
    assert (genes["genes_in"], genes["genes_out"], genes["needs_a_look"]) == (2, 1, True)


def test_trees_are_verified_and_python_is_warned(tamper, tmp_path):
    assert bioxmlio.convert(EXAMPLES / "family.nwk", tmp_path / "a.nex", verify=True).comparison
    tamper("wick-PA", "other")
    with warns("differs from its input"):
        report = bioxmlio.convert(EXAMPLES / "family.nwk", tmp_path / "a.nwk", verify=True)
    assert not report.comparison.equal


def test_a_batch_is_verified(prove, tamper):
    batch = [EXAMPLES / "tile1.game.xml", "--out-dir", "out", "--to", "gff3", "--verify"]
    status, _, facts = prove(*batch)
    assert (status, facts["tile1.game.xml"]["genes_out"]) == (0, 2)
    tamper("exon\t2501", "exon\t2502")
    assert prove(*batch)[0] == 1


@pytest.mark.parametrize("arguments", [["a.tsv"], ["-", "--to", "gff3"]])
def test_what_cannot_be_read_back_is_refused_at_once(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["convert", str(ARCHIVE), *arguments, "--verify"]) == 2
    assert list(tmp_path.iterdir()) == []


def test_the_page_begins_with_the_verdict_and_needs_nothing_else(prove):
    status, page, facts = prove(ARCHIVE, "a.gff3", "--verify")
    text = " ".join(page.body.text_content().split())
    assert status == 0 and text.startswith("Verified: the output is complete")
    assert text.index("Genes") < text.index("tile1.gba") and "README.txt" in text
    assert page.xpath("//script | //*[@src] | //*[starts-with(@href, 'http')]") == []
    for name, one in facts.items():
        assert one["sha256"] == hashlib.sha256((ARCHIVE / name).read_bytes()).hexdigest()
        assert one["sha256"] in text
    assert [one["genes_in"] for one in facts.values()] == [0, 0, 2, 0, 0]
    assert prove(ARCHIVE, "a.gff3")[1].findtext(".//h1") == "Converted, but not verified"


def test_a_failure_gets_a_page_too(prove, tmp_path):
    status, page, _ = prove(folder_of(tmp_path / "in", {"a.xml": "<game>"}), "a.gb", "--verify")
    assert status == 1 and page.findtext(".//h1") == "Failed: nothing was converted"


def isoform(name, start, end):
    return f"<feature_set id='{name}'><type>mRNA</type>{game_span(start, end)}</feature_set>"


def test_every_gene_is_named_with_its_own_file(prove, tmp_path):
    lost = [f"w-R{number}" for number in range(30)]
    isoforms = [isoform("w-RX", 30, 50), *(isoform(name, 45, 60) for name in lost)]
    wrong = game_gene(
        game_span(3, 5, "start_codon", 'produces_seq="p"'), game_span(1, 30), protein="MWP"
    )
    files = {
        "a.xml": game(game_map(101, 140), "CCATGAAACCCTAAGGGTTTGGGCCCAAACCCGGGTTTAA"),
        "b.xml": game(f"<annotation id='w'><type>gene</type>{''.join(isoforms)}</annotation>"),
        "c.xml": game(wrong.replace("t-RA", MARKUP)),
        "d.gba": celera_axis("other", 9, "none.fa"),
    }
    status, page, facts = prove(folder_of(tmp_path / "in", files), "a.gb", "--verify")
    fates = {
        name: [(gene["name"], gene["fate"]) for gene in one["affected_genes"]]
        for name, one in facts.items()
    }
    assert fates == {
        "a.xml": [],
        "b.xml": [*((name, "left out") for name in lost), ("w", "cut"), ("w-RX", "cut")],
        "c.xml": [("<img src=x>", "contradicted")],
        "d.gba": [],
    }
    assert [one["needs_a_look"] for one in facts.values()] == [False, True, True, True]
    assert {*lost, "<img src=x>"} <= set(page.xpath("//td/text()")) and not page.xpath("//img")
    assert status == 0 and "Left out 30 transcripts, and cut 1 gene" in page.text_content()


def test_what_lies_off_a_tile_is_said_plainly(tmp_path):
    isoforms = isoform("w-RA", 1, 9) + isoform("w-RD", 45, 60) + isoform("w-RE", 50, 60)
    text = game(
        f"<annotation id='w'><type>gene</type>{isoforms}</annotation>{game_map(1, 40)}", "", 40
    )
    report = bioxmlio.convert(folder_of(tmp_path, {"a.xml": text}) / "a.xml", tmp_path / "a.gb")
    assert str(report).splitlines()[1] == (
        "left out 2 transcripts (w-RD, w-RE) and 2 other features that lie off the sequence, and "
        'cut 1 gene (w) at its end; coordinates="parent" keeps them'
    )


@needs_shared
@pytest.mark.parametrize("folder", ["archive", "chaos", "chado"])
def test_real_folders(prove, tamper, folder):
    status, page, _ = prove(CORPUS / folder, "out.gff3", "--verify")
    assert status == 0 and page.findtext(".//h1").startswith("Verified")
    tamper(r"(\t(?:exon|match_part)\t[0-9]+\t)[0-9]+", lambda found: f"{found[0]}0")
    assert prove(CORPUS / folder, "out.gff3", "--verify")[0] == 1


def test_the_codon_rows_of_one_input_open_no_cds_of_another(tmp_path):
    rows = ["a . CDS 1 9 . + 0 ID=c;Parent=t", "a . mRNA 1 9 . + . ID=t"]
    rows += ["a . start_codon 1 3 . + 0 Parent=t", "a . stop_codon 7 9 . + 0 Parent=t"]
    folder = folder_of(tmp_path / "in", {"a": gff3(*rows), "b": gff3("b . CDS 1 9 . + 0 ID=d")})
    report = bioxmlio.convert(folder, tmp_path / "a.gff3", standard=True, verify=True)
    assert report.comparison.differences == []


@pytest.mark.parametrize(("names", "protein"), [("ab", None), ("ba", None), ("ab", "MP")])
def test_a_peptide_of_one_input_is_not_given_to_another(tmp_path, names, protein):
    parts = game_span(1, 3, "start_codon", 'produces_seq="p"'), game_span(1, 9)
    texts = (
        game(game_gene(*parts, protein="MK"), "ATGAAATAA"),
        game(game_gene(*parts, protein=protein), "ATGCCCTAA"),
    )
    folder = folder_of(tmp_path / "in", dict(zip(names, texts, strict=True)))
    assert bioxmlio.convert(folder, tmp_path / "a.game", verify=True).comparison.differences == []


def colour(page):
    return page.find_class("verdict")[0].get("class").split()[1]


def test_only_a_complete_output_with_nothing_to_look_at_is_green(prove):
    assert colour(prove(ARCHIVE, "a.gff3", "--verify")[1]) == "good"
    assert colour(prove(ARCHIVE, "a.gff3")[1]) == "doubtful"
    assert colour(prove(ARCHIVE, "a.gff3", "--verify", "--gene", "wick")[1]) == "doubtful"
    edited = DATA / "cases/accounts/exon_edited.gff3"
    _, page, facts = prove(edited, "a.gff3", "--verify")
    assert (colour(page), facts[edited.name]["verdict"]) == ("doubtful", "complete")


def test_the_page_says_how_it_was_made(prove, tmp_path):
    folder = DATA / "cases/accounts/off_end"
    _, page, _ = prove(folder / "genes.gff3", "a b.gb", "--fasta", str(folder / "short.fa"))
    text = page.text_content()
    for path in (folder / "genes.gff3", folder / "short.fa", tmp_path / "a b.gb"):
        assert hashlib.sha256(path.read_bytes()).hexdigest() in text
    assert "'a b.gb' --fasta" in text and f"bioxmlio {bioxmlio.__version__}" in text
    assert re.search(r"Date20\d\d-\d\d-\d\d", text)


def test_a_cause_stands_once_with_its_files_and_its_advice(prove, tmp_path):
    rows = gff3("s . gene 1 9 . + . ID=g", "s . repeat_region 1 9 . + . ID=r")
    folder = folder_of(tmp_path / "in", {"a/x.gff3": rows, "b/x.gff3": rows})
    _, page, _ = prove(folder, "--out-dir", "out", "--to", "gtf", "--verify")
    (cause,) = [one.text_content() for one in page.find_class("first")[0].iter("li")]
    assert cause.endswith(
        "2 other features: GTF holds only genes. In 2 files. GFF3 and GenBank keep them."
    )
    (table,) = page.find_class("files")
    assert table.xpath(".//a/text()") == ["a/x.gff3", "b/x.gff3"]
    assert table.xpath(".//th/text()") == ["File", "State", "Sequences", "Genes", "Other features"]
    for output in (tmp_path / "out").glob("*/x.gtf"):
        assert hashlib.sha256(output.read_bytes()).hexdigest() in page.text_content()


@pytest.mark.parametrize("words", [["a.gb"], ["--out-dir", "out", "--to", "gb"]])
def test_only_the_damaged_file_has_failed_and_it_comes_first(prove, tmp_path, words):
    files = {"a.xml": game("", "ACGT"), "z.xml": "<game><seq>"}
    status, page, facts = prove(folder_of(tmp_path / "in", files), *words, "--verify")
    assert status == 1 and [name for name, one in facts.items() if one["error"]] == ["z.xml"]
    rows = [row.text_content() for row in page.find_class("files")[0].iter("tr")][1:]
    assert rows[0].startswith("z.xmlfailed: line 1") and "failed" not in rows[1]


def test_no_list_is_folded(prove, tmp_path):
    isoforms = "".join(isoform(f"w-R{number}", 45, 60) for number in range(40))
    text = game(f"<annotation id='w'><type>gene</type>{isoforms}</annotation>", "ACGT")
    _, page, _ = prove(folder_of(tmp_path / "in", {"a.xml": text}), "a.gb")
    assert "w-R39" in page.text_content() and not page.xpath("//details")


def test_a_report_that_looks_like_a_pdf_gives_a_warning(tmp_path):
    for name, is_warned in (("proof.pdf", True), ("proof.json", False), ("proof.html", False)):
        said = run("convert", ARCHIVE, "a.gb", "--report", name, cwd=tmp_path).stderr
        assert ("holds JSON" in said) == is_warned


def test_damage_that_our_reader_would_mend_fails_too(prove, tamper):
    tamper(";codon_start=1", "")
    status, page, _ = prove(ARCHIVE, "a.gff3", "--verify")
    assert status == 1 and "changed since it was written" in page.text_content()


def test_a_file_that_an_option_stops_has_not_failed(prove, capsys):
    sources = [str(EXAMPLES / name) for name in ("tile1.game.xml", "tile2.chaos.xml")]
    status, _, facts = prove(*sources, "--out-dir", "out", "--to", "gb", "--gene", "wick")
    assert (status, facts["tile2.chaos.xml"]["state"]) == (1, "not converted")
    assert "tile2.chaos.xml: the input has no gene" in capsys.readouterr().err


def test_a_report_does_not_replace_annotations(tmp_path):
    (tmp_path / "old.gff3").write_text(text := gff3("s . gene 1 9 . + . ID=g"))
    assert run("convert", ARCHIVE, "a.gb", "--report", "old.gff3", cwd=tmp_path).returncode == 2
    assert (tmp_path / "old.gff3").read_text() == text
