"""What a conversion says of itself."""

import csv
import io
import json
from collections import Counter
from dataclasses import astuple

import pytest
from Bio.Seq import Seq

import bioxmlio
from bioxmlio import CodingChecks
from tests.documents import game, game_gene, game_span
from tests.helpers import CORPUS, EXAMPLES, needs_shared, run, written

TILE = EXAMPLES / "tile1.game.xml"
GENE = (game_span(1, 3, "start_codon", 'produces_seq="p"'), game_span(1, 9))


def report_of(text, format="genbank", **options):
    return bioxmlio.convert(io.StringIO(text), io.StringIO(), to_format=format, **options)


@pytest.mark.parametrize(
    ("protein", "residues", "wanted"),
    [
        ("MK", "ATGAAATAA", (1, 0, 0)),
        ("MP", "ATGAAATAA", (0, 1, 0)),
        (None, "ATGAAATAA", (0, 0, 1)),
        ("MK", "", (0, 0, 1)),
    ],
)
def test_only_a_stored_protein_confirms(protein, residues, wanted):
    assert report_of(game(game_gene(*GENE, protein=protein), residues, 9)).coding == CodingChecks(
        *wanted
    )


@pytest.mark.parametrize("format", ["game", "chaos", "gff3", "genbank", "embl", "xff", "db"])
def test_every_format_is_checked(format, tmp_path):
    record = bioxmlio.read(TILE)
    bioxmlio.write(record, tmp_path / "a", format)
    sound = record.seq
    record.seq = (
        record.seq[:2163] + ("TGG" if record.seq[2163:2166] != "TGG" else "CCC") + record.seq[2166:]
    )
    bioxmlio.write(record, tmp_path / "b.fa")
    record.seq = Seq(None, len(sound))
    bioxmlio.write(record, tmp_path / "bare", format)
    for name, fasta, wanted in (
        ("a", None, (0, 0, 3) if format == "xff" else (3, 0, 0)),
        ("bare", tmp_path / "b.fa", (2, 1, 0)),
    ):
        report = bioxmlio.convert(tmp_path / name, io.StringIO(), to_format="gff3", fasta=fasta)
        assert report.coding == CodingChecks(*wanted)
        assert [(one.count, one.seriousness) for one in report.repairs] == [(1, 3)] * wanted[1]


@needs_shared
def test_each_proven_cds_that_has_a_stored_protein_is_confirmed():
    with open(CORPUS / "expected-cds.tsv") as handle:
        proven = Counter(row["file"] for row in csv.DictReader(handle, delimiter="\t"))
    for name, count in proven.items():
        others = bioxmlio.read(CORPUS / name).annotations.get("sequences", {}).values()
        stored = sum(
            one["product"] and one["molecule_type"] == "protein" and bool(one["residues"])
            for one in others
        )
        # These stand under the ids that their genes had before they were renamed.
        stored += 6 * (name == "game/apollo_example.xml")
        coding = bioxmlio.info(CORPUS / name)["coding"]
        assert min(count, stored) <= coding["confirmed"] <= stored, name
        assert coding["contradicted"] == 0


@pytest.mark.parametrize(
    "arguments", [["convert", TILE, "-", "--to", "gb"], ["info", TILE], ["validate", TILE]]
)
def test_each_command_says_it(arguments):
    result = run(*arguments)
    assert (result.stdout + result.stderr).count("3 confirmed by the stored protein") == 1


def test_one_cause_gives_one_line_in_the_readers_own_words():
    text = written(bioxmlio.crop(bioxmlio.read(TILE), 500, 1900), "game")
    (line,) = [one for one in str(report_of(text)).splitlines() if "at its end" in one]
    assert 'coordinates="parent"' in line
    errors = run("convert", "-", "-", "--to", "gb", input=text).stderr
    assert (
        "--coordinates parent" in errors,
        '="' in errors.replace("<", "\n<").split("\n<")[0],
    ) == (True, False)


def test_what_was_written_or_is_empty_is_no_loss():
    subject = '<seq id="other"><residues>ACGT</residues></seq>'
    text = game(f"{subject}<mine><empty/></mine>", "ACGT", seq_extra="<db_xref>DB:1</db_xref>")
    assert ["other sequences" in one.kind for one in report_of(text).losses] == [True]
    for standard in (False, True):
        assert not [
            one
            for one in report_of(text, sequences="all", standard=standard).losses
            if "sequences" in one.kind
        ]
    assert "only GAME can hold" in str(report_of(text.replace("<empty/>", "text")))


@pytest.fixture
def archive(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/good.xml").write_text(TILE.read_text())
    (tmp_path / "in/wrong.xml").write_text(game(game_gene(*GENE, protein="MP"), "ATGAAATAA"))
    (tmp_path / "in/broken.xml").write_text("<game>")
    return tmp_path


def test_a_batch_ends_with_totals_and_writes_a_report(archive):
    result = run(
        "convert", "in", "--out-dir", "out", "--to", "gb", "--report", "r.json", cwd=archive
    )
    ending = result.stderr.partition("In all, ")[2].splitlines()
    assert ending[1] == "4 CDS: 3 confirmed by the stored protein, 1 contradicted"
    assert "does not translate" in ending[2]
    assert [line.split(":")[0].strip() for line in ending[-3:-1]] == [
        "1 file needs a look",
        "in/wrong.xml",
    ]
    broken, good, wrong = json.loads((archive / "r.json").read_text())
    keys = "source target records features trees repairs losses coding error".split()
    assert list(broken) == list(good) and list(good)[: len(keys)] == keys
    assert ("line 1" in broken["error"], good["error"], good["features"]) == (True, None, 16)
    assert wrong["coding"] == {"confirmed": 0, "contradicted": 1, "unchecked": 0}
    assert wrong["repairs"][0]["features"] == ["t-RA"]


def test_the_report_of_one_output(archive):
    def report(*names):
        status = run("convert", *names, "--report", "r.json", cwd=archive).returncode
        entries = json.loads((archive / "r.json").read_text())
        return status, [
            (one["coding"]["confirmed"], len(one["repairs"]), bool(one["error"])) for one in entries
        ]

    assert report("in/good.xml", "a.gb") == (0, [(3, 0, False)])
    assert report("in/broken.xml", "a.gb") == (1, [(0, 0, True)])
    assert report("in/good.xml", "in/wrong.xml", "a.db") == (0, [(3, 0, False), (0, 1, False)])
    assert (
        run("convert", "in/good.xml", "a.gb", "--report", "in/good.xml", cwd=archive).returncode
        == 2
    )


@needs_shared
def test_the_summary_of_real_files_fits_a_screen(tmp_path):
    errors = run("convert", CORPUS / "game", "--out-dir", tmp_path, "--to", "gb").stderr
    assert 5 < len(errors[errors.index("In all, ") :].splitlines()) <= 24


def test_minor_losses_share_the_last_line():
    *first, last = run("convert", TILE, "-", "--to", "gtf").stderr.splitlines()
    assert [line.split()[0] for line in first] == ["wrote", "3", "left"]
    assert last.startswith("minor: left out ") and last.endswith("--report FILE.html lists them)")
    assert "the residues of 1 sequence" in last and "4 stored cDNAs and hits" in last


@pytest.mark.parametrize(
    ("protein", "residues", "words"),
    [
        (None, "ATGAAATAA", "1 has no stored protein"),
        ("MK", "", "1 lacks the residues for a check"),
    ],
)
def test_an_unchecked_cds_has_its_reason(protein, residues, words):
    coding = report_of(game(game_gene(*GENE, protein=protein), residues, 9)).coding
    assert str(coding).endswith(f"0 contradicted, {words}")
    assert str(coding + coding).startswith("2 CDS") and astuple(coding) == (0, 0, 1)


def test_renamed_sequences_are_counted():
    rows = "".join(f"a|{name}\t.\tgene\t1\t9\t.\t+\t.\tID={name}\n" for name in "bc")
    (loss,) = [one for one in report_of(f"##gff-version 3\n{rows}", "gtf").losses if one.count == 2]
    assert loss.kind == "the sequence names that were not safe or not unique"
    assert str(loss) == "renamed 2 sequences, such as a|b to a_b"
