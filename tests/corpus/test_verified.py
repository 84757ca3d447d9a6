"""No real file raises a false alarm, and a plain script counts what we do."""

import json
import re

import pytest

import bioxmlio
from tests.helpers import CORPUS, corpus, each, needs_shared, run
from tests.plain_counts import counts_in
from tests.planted import OUTPUTS, TREE_OUTPUTS

pytestmark = needs_shared
ANNOTATIONS = corpus("game", "chaos", "chado", "xff", "genbank", "gff3", "other-tools")
ANNOTATIONS += [
    *(path for path in corpus("archive") if path.suffix != ".error"),
    CORPUS / "archive",
]
ALL_OUTPUTS = [*OUTPUTS, ("embl", True), ("fa", True), ("faa", True)]


def assert_never_failed(path, outputs, folder):
    verified = 0
    for ending, standard in outputs:
        options = {"standard": standard, "recover": "malformed" in path.name, "force": True}
        try:
            report = bioxmlio.convert(path, folder / f"a.{ending}", verify=True, **options)
        except bioxmlio.FormatError as error:
            assert ending in ("fa", "faa") and "nothing to write" in error.cause
            continue
        assert report.comparison.differences == [], (ending, standard)
        is_whole = not any(one["cut"] or one["left_out"] for one in report.counts.values())
        assert report.verdict == ("complete" if is_whole else "partial")
        for count in report.counts.values():
            assert count["read"] == count["written"] + count["left_out"] >= count["cut"]
        verified += 1
    assert verified >= len(outputs) - 4


@each(ANNOTATIONS)
def test_no_annotation_fails(path, tmp_path):
    assert_never_failed(path, ALL_OUTPUTS, tmp_path)


@each([*corpus("phyloxml", "trees"), CORPUS / "trees", CORPUS / "phyloxml"])
def test_no_tree_fails(path, tmp_path):
    assert_never_failed(path, TREE_OUTPUTS, tmp_path)


def what_was_read(counts):
    return {thing: count["read"] for thing, count in counts.items() if count["read"]}


@pytest.mark.parametrize(
    "name",
    [
        "genbank/NC_000932.gb",
        "genbank/NC_005816.gb",
        "other-tools/augustus_au9.gff3",
        "game/flybase_NPFR1.game.xml",
        "game/apollo_dpse_EG3415.xml",
        "chaos/flybase_NPFR1.chaos.xml",
        "phyloxml/biopython_phyloxml_examples.xml",
    ],
)
def test_a_plain_script_has_the_same_counts(name, tmp_path):
    target = tmp_path / ("a.phyloxml" if name.startswith("phyloxml") else "a.gff3")
    counts = bioxmlio.convert(CORPUS / name, target, verify=True).counts
    assert what_was_read(counts) == counts_in(CORPUS / name)
    if target.suffix == ".gff3":
        assert counts["genes"]["written"] == len(bioxmlio.Genome(target))


def test_a_plain_script_has_the_same_counts_for_each_file_of_an_archive(tmp_path):
    words = ["convert", CORPUS / "archive", "a.gtf", "--verify", "--report", "a.json"]
    assert run(*words, "--report", "a.html", cwd=tmp_path).returncode == 0
    accounts = json.loads((tmp_path / "a.json").read_text())
    assert len(accounts) == 8
    for account in accounts:
        wanted = counts_in(account["source"])
        # No other file has the human sequence that these results lie on.
        wanted |= {"sequences": 1} if "CHKT1toHUMT1" in account["source"] else {}
        assert what_was_read(account["counts"]) == wanted, account["source"]
        lost = sum(one["count"] for one in account["losses"] if "GTF has no rows" in one["kind"])
        assert lost == account["counts"]["features"]["left_out"] == wanted.get("features", 0)
        assert account["needs_a_look"] or not lost
    page = (tmp_path / "a.html").read_text()
    assert re.search(r"<ol><li>No genes were chosen.* In 3 files.*--genes-from", page)


def test_the_peptides_of_renamed_genes_are_checked(tmp_path):
    report = bioxmlio.convert(CORPUS / "game/apollo_example.xml", tmp_path / "a.faa")
    assert (report.coding.confirmed, report.coding.unchecked) == (19, 0)
    assert ">AAF52039 [gene=RpII18]" in (tmp_path / "a.faa").read_text()


def test_one_gene_of_many_is_no_complete_output(tmp_path):
    source = CORPUS / "genbank/NC_000932.gb"
    report = bioxmlio.convert(source, tmp_path / "a.gff3", genes="psbA", verify=True)
    total = counts_in(source)["genes"]
    assert report.counts["genes"] == {"read": total, "written": 1, "cut": 0, "left_out": total - 1}


def test_the_results_that_are_not_read_are_counted(tmp_path):
    source = CORPUS / "game/apollo_example.xml"
    every, some = (
        bioxmlio.convert(source, tmp_path / "a.gb", analyses=analyses, verify=True).counts
        for analyses in (True, False)
    )
    assert some["features"]["read"] == every["features"]["read"]
    assert some["features"]["left_out"] == source.read_text("latin-1").count("<result_set")


def test_a_stop_codon_at_the_wrong_end_does_not_become_the_start(tmp_path):
    def rows(path):
        lines = [line.split("\t") for line in path.read_text().splitlines() if "Fk_gene_1" in line]
        return {
            tuple(line[2:5]) for line in lines if line[2] in ("CDS", "start_codon", "stop_codon")
        }

    source = CORPUS / "other-tools/FBgn0031208.gtf"
    bioxmlio.convert(source, tmp_path / "a.gtf")
    assert rows(tmp_path / "a.gtf") == {row for row in rows(source) if row[0] != "start_codon"}
