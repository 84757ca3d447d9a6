"""What is left undone for a plain gene would have changed nothing."""

import io
import sqlite3
from contextlib import closing
from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bioxmlio
from bioxmlio.formats.gff.tabulation import Table
from bioxmlio.genes.problems import problems_of_structure
from bioxmlio.genes.record_genes import RecordGenes
from bioxmlio.genes.transcript import members_of
from bioxmlio.records.clipping import whole_features
from tests.benchmarks import generate, genomes
from tests.genes.nearly_plain import CHANGES, ROWS, gene
from tests.helpers import feature_facts, gene_facts, parsed, written
from tests.strategies import records

CHANGED = st.builds(
    gene,
    st.sampled_from([1, -1]),
    st.lists(st.tuples(st.sampled_from(ROWS), st.sampled_from(CHANGES)), max_size=3),
    exons=st.integers(1, 3),
    topology=st.sampled_from(["linear", "linear", "circular"]),
)


def both_ways(task, name, answer):
    """Do a task as it is, and with a test for plainness that always says no."""
    usual = task()
    with patch(f"bioxmlio.{name}", lambda *_, **__: answer):
        return usual, task()


def gff3_is_the_same_if_the_reader_is_asked_about_every_feature(record):
    name = "formats.gff.tabulation.Table._lies_plainly"
    usual, asked = both_ways(lambda: written(record, "gff3"), name, False)
    assert usual == asked


@given(record=CHANGED | records())
def test_a_database_is_the_same_if_the_reader_is_asked_about_every_feature(record, tmp_path):
    def rows():
        bioxmlio.write(record, tmp_path / "a.db", force=True)
        with closing(sqlite3.connect(tmp_path / "a.db")) as database:
            return database.execute("SELECT * FROM features").fetchall()

    usual, asked = both_ways(rows, "formats.gff.tabulation.Table._lies_plainly", False)
    assert usual == asked


def a_closer_look_finds_no_other_problem(record):
    def findings():
        return list(problems_of_structure(RecordGenes(record, whole_features(record))))

    usual, closer = both_ways(findings, "genes.problems._exons_if_plain", [])
    assert usual == closer


def a_transcript_is_the_same_if_it_is_worked_out(record):
    def genes():
        genome = bioxmlio.Genome(record)
        members = [[one.qualifiers for one in members_of(each)] for each in genome.transcripts]
        return repr(list(map(gene_facts, genome))), members

    usual, worked_out = both_ways(genes, "genes.record_genes.RecordGenes._as_it_stands", None)
    assert usual == worked_out


def a_row_is_spliced_alike_if_it_is_held_against_its_exons(record):
    lines = written(record, "gff3").splitlines()
    text = "\n".join(line.partition(";bioxmlio:")[0] for line in lines if line[:2] != "#!")

    def read():
        report = bioxmlio.convert(io.StringIO(text), io.StringIO(), "gff3", "gff3")
        return list(map(feature_facts, parsed(text, "gff3"))), report.repairs

    usual, held = both_ways(read, "genes.complete.transcripts._is_around", False)
    assert usual == held


PROPERTIES = [
    gff3_is_the_same_if_the_reader_is_asked_about_every_feature,
    a_closer_look_finds_no_other_problem,
    a_transcript_is_the_same_if_it_is_worked_out,
    a_row_is_spliced_alike_if_it_is_held_against_its_exons,
]


@pytest.mark.parametrize("holds", PROPERTIES)
@pytest.mark.parametrize("strand", [1, -1])
def test_after_each_single_change(holds, strand):
    for change in product(ROWS, CHANGES):
        holds(gene(strand, [change]))


@pytest.mark.parametrize("holds", PROPERTIES)
@given(record=CHANGED)
@settings(max_examples=2 * settings().max_examples)
def test_after_several_changes(holds, record):
    holds(record)


@pytest.mark.parametrize("holds", PROPERTIES[:2])
@given(record=records())
def test_of_any_record(holds, record):
    holds(record)


def test_the_reader_is_not_asked_about_plain_genes(tmp_path):
    game = io.StringIO("".join(generate.game(generate.regions(1, 20_000, 8, 0))))
    gtf, fasta = genomes.large_gtf(tmp_path, 0.002, sequences=1)
    gff3, _ = genomes.yeast_like(tmp_path, 0.003)
    plain = [bioxmlio.read(game), bioxmlio.read(gtf, fasta=fasta), *bioxmlio.parse(gff3)]
    with patch.object(Table, "_add_corrections") as asked:
        assert written(plain, "gff3").count("\tmRNA\t") == 8 + 6 + 16
    assert asked.call_count == 0
