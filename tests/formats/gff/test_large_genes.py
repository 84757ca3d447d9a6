"""Genes of very many rows or levels. Beyond 1,000, outputs grow no faster than they do."""

import subprocess
from functools import partial

import pytest

import bioxmlio
from tests.benchmarks import genomes
from tests.benchmarks.gene_shapes import SHAPES, deep_chain, many_exons, many_isoforms
from tests.benchmarks.genes import proteins
from tests.helpers import assert_same, gt_complaint, needs, of_type, record_of, the, written
from tests.peers import rows_of

LONG_CDS = [many_exons, partial(many_exons, name_of_row="c{}".format)]


@pytest.mark.parametrize("format", ["genbank", "game", "chaos", "xff", "gtf", "bed"])
@pytest.mark.parametrize("make", [make for _, make, _ in SHAPES])
def test_ten_times_the_gene_is_ten_times_the_output(make, format):
    small, large = (len(written(record_of(make(size)), format)) for size in (40, 400))
    assert large < 12 * small


@pytest.mark.parametrize("make", [make for _, make, _ in SHAPES])
def test_twice_the_gene_is_twice_the_rows(make):
    small, large = (len(written(record_of(make(size)), "gff3")) for size in (1001, 2002))
    assert large < 2.2 * small


@pytest.mark.parametrize(("rows", "times"), [(31, 31), (1000, 1000), (1001, 1)])
@pytest.mark.parametrize("make", LONG_CDS)
def test_a_protein_is_on_each_of_up_to_a_thousand_rows(make, rows, times):
    record = record_of(make(rows))
    text = written(record, "gff3")
    assert text.count(the(record, "CDS").qualifiers["translation"][0]) == times
    assert_same([record_of(text)], [record])
    assert_same(list(bioxmlio.from_db(bioxmlio.to_db(record, ":memory:"))), [record])


def test_long_corrections_stand_once_even_if_the_first_part_is_not_the_leftmost():
    record = record_of(many_exons(1001))
    cds = the(record, "CDS")
    cds.location.parts.reverse()
    del cds.qualifiers["translation"]
    text = written(record, "gff3")
    assert text.count("bioxmlio:location") == 1
    assert the(record_of(text), "CDS").location == cds.location


@needs("gt")
@pytest.mark.parametrize("make", LONG_CDS)
def test_genometools_takes_such_a_cds(make, tmp_path):
    record = record_of(make(1001))
    the(record, "CDS").qualifiers |= {"Name": ["n" * 300], "note": ["long " * 60 + "note"]}
    bioxmlio.write(record, tmp_path / "a.gff3")
    assert not gt_complaint(tmp_path / "a.gff3")


def test_each_row_of_a_long_gene_has_its_cross_references_in_a_database():
    record = record_of(many_exons(31))
    references = the(record, "CDS").qualifiers["db_xref"] = [f"DB:{n:020}" for n in range(10)]
    rows = bioxmlio.to_db(record, ":memory:").features_of_type("CDS")
    assert [row["Dbxref"] for row in rows] == [references] * 31


@pytest.mark.parametrize(("rows", "row"), [(31, 0), (31, 15), (1001, 15)])
def test_a_long_value_of_one_row_stays_on_it(rows, row):
    lines = many_exons(rows).splitlines()
    index = [n for n, line in enumerate(lines) if "\tCDS\t" in line][row]
    lines[index] += ";Note=" + "x" * 300
    text = written(record_of(written(record_of("\n".join(lines)), "gff3")), "gff3")
    assert [int(one[3]) for one in rows_of(text) if "Note" in one[8]] == [50 * row + 1]


def test_a_long_locus_tag_does_not_split_its_cds():
    record = record_of(many_exons(1001))
    the(record, "CDS").qualifiers["locus_tag"] = ["x" * 300]
    assert len(the(record_of(written(record, "gff3")), "CDS").location.parts) == 1001


def test_a_database_links_a_thousand_levels_and_the_top():
    database = bioxmlio.to_db(record_of(deep_chain(1003)), ":memory:")
    assert len(list(database.children("r0", featuretype="region"))) == 1003
    above = {row.id for row in database.parents("r1003")}
    assert above == {"r0", *(f"r{n}" for n in range(3, 1003))}
    assert [row.id for row in database.parents("r1003", level=1000)] == ["r3"]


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
