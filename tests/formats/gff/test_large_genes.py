"""Genes of very many rows or levels give outputs that grow no faster than they do."""

import subprocess
from functools import partial

import pytest

import bioxmlio
from tests.benchmarks import genomes
from tests.benchmarks.gene_shapes import SHAPES, deep_chain, many_exons, many_isoforms
from tests.benchmarks.speed import proteins
from tests.helpers import assert_same, gt_complaint, needs, of_type, record_of, the, written

LONG_CDS = [many_exons, partial(many_exons, name_of_row="c{}".format)]


@pytest.mark.parametrize("format", ["gff3", "genbank", "game", "chaos", "xff", "gtf", "bed"])
@pytest.mark.parametrize("make", [make for _, make, _ in SHAPES])
def test_ten_times_the_gene_is_ten_times_the_output(make, format):
    small, large = (len(written(record_of(make(size)), format)) for size in (40, 400))
    assert large < 12 * small


@pytest.mark.parametrize("make", [make for _, make, _ in SHAPES])
def test_and_ten_times_the_database(make):
    def size(count):
        run = bioxmlio.to_db(record_of(make(count)), ":memory:").execute
        (text,) = run("SELECT sum(length(attributes)) FROM features").fetchone()
        return text, run("SELECT count(*) FROM relations").fetchone()[0]

    for small, large in zip(size(100), size(1000), strict=True):
        assert large < 12 * small


@pytest.mark.parametrize(("rows", "times"), [(30, 30), (31, 1)])
@pytest.mark.parametrize("make", LONG_CDS)
def test_a_cds_of_many_rows_states_its_protein_once(make, rows, times):
    record = record_of(make(rows))
    text = written(record, "gff3")
    assert text.count(the(record, "CDS").qualifiers["translation"][0]) == times
    assert_same([record_of(text)], [record])
    assert_same(list(bioxmlio.from_db(bioxmlio.to_db(record, ":memory:"))), [record])


def test_long_corrections_stand_once_even_if_the_first_part_is_not_the_leftmost():
    record = record_of(many_exons(40))
    cds = the(record, "CDS")
    cds.location.parts.reverse()
    del cds.qualifiers["translation"]
    text = written(record, "gff3")
    assert text.count("bioxmlio:location") == 1
    assert the(record_of(text), "CDS").location == cds.location


@needs("gt")
@pytest.mark.parametrize("make", LONG_CDS)
def test_genometools_takes_such_a_cds(make, tmp_path):
    record = record_of(make(40))
    the(record, "CDS").qualifiers |= {"Name": ["n" * 300], "note": ["long " * 60 + "note"]}
    bioxmlio.write(record, tmp_path / "a.gff3")
    assert not gt_complaint(tmp_path / "a.gff3")


def test_all_of_a_deep_chain_lies_below_its_gene_in_a_database():
    database = bioxmlio.to_db(record_of(deep_chain(60)), ":memory:")
    assert len(list(database.children("r0", featuretype="region"))) == 60
    assert [row.id for row in database.parents("r60", level=25)] == ["r35"]


def test_each_cds_of_many_flat_isoforms_finds_its_own_mrna():
    flat = record_of(written(record_of(many_isoforms(30)), "genbank", standard=True))
    graph = bioxmlio.FeatureGraph(flat)
    assert len(of_type(flat, "CDS")) == 30
    for cds in of_type(flat, "CDS"):
        assert [mrna.location for mrna in graph.parents(cds)] == [cds.location]


@needs("gffread")
@pytest.mark.parametrize("make", [genomes.yeast_like, genomes.large_gtf])
def test_the_genomes_of_the_benchmark_give_the_proteins_of_gffread(make, tmp_path):
    annotation, fasta = make(tmp_path, 0.01)
    ours, theirs = tmp_path / "ours.faa", tmp_path / "theirs.faa"
    report = bioxmlio.convert(annotation, ours, fasta=fasta)
    subprocess.run(["gffread", "-y", theirs, "-g", fasta, annotation], check=True)
    assert report.records > 40
    assert proteins(ours) == proteins(theirs)
