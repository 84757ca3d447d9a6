"""Generated records come back from every writer and reader."""

import io
import re
from itertools import groupby

import pytest
from Bio import SeqIO
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import bioxmlio
from tests.helpers import (
    assert_same,
    count_but_sources,
    facts,
    gt_complaint,
    needs_gt,
    of_type,
    parsed,
    type_complaint,
    written,
)
from tests.peers import insdc_faults, rows_of
from tests.strategies import records

SOME_RECORDS = st.lists(records(), min_size=1, max_size=2)


@pytest.mark.parametrize("format", ["game", "chaos", "xff"])
@given(some=SOME_RECORDS)
def test_xml(format, some):
    text = written(some, format)
    etree.fromstring(text.encode())
    assert text == written(some, format)
    back = parsed(text, format)
    assert len(back) == len(some)
    for ours, theirs in zip(map(facts, some), map(facts, back), strict=True):
        for key in ("names", "features", "feature ids", *(["seq"] * (format != "xff"))):
            assert theirs[key] == ours[key]
        assert theirs["annotations"].items() >= ours["annotations"].items()


@given(some=SOME_RECORDS)
def test_database(some):
    assert_same(some, list(bioxmlio.from_db(bioxmlio.to_db(some, ":memory:"))))


@given(some=SOME_RECORDS)
def test_gff3_adds_only_ids_and_parents(some):
    back = parsed(written(some, "gff3"), "gff3")
    for ours, theirs in zip(some, back, strict=True):
        for one, other in zip(ours.features, theirs.features, strict=True):
            for key in {"ID", "Parent"} - one.qualifiers.keys():
                other.qualifiers.pop(key, None)
        for key in ("names", "seq", "features", "annotations"):
            assert facts(theirs)[key] == facts(ours)[key]


# GenomeTools 1.6 crashes or hangs on some valid files with unrelated parents of one feature.
@needs_gt
@given(some=st.lists(records(most_parents=1), min_size=1, max_size=2))
def test_gff3_is_valid(some, tmp_path):
    bioxmlio.write(some, tmp_path / "a.gff3")
    assert not gt_complaint(tmp_path / "a.gff3")


@pytest.mark.parametrize("format", ["genbank", "embl"])
@given(some=SOME_RECORDS)
def test_flat_files_are_readable(format, some):
    back = list(SeqIO.parse(io.StringIO(written(some, format)), format))
    assert list(map(count_but_sources, back)) == list(map(count_but_sources, some))
    assert [insdc_faults(one, only_mandatory=True) for one in back] == [[]] * len(some)
    assert all(feature.location is not None for one in back for feature in one.features)


@pytest.mark.parametrize("format", ["genbank", "embl"])
@given(some=SOME_RECORDS)
def test_standard_flat_files_keep_to_insdc(format, some):
    back = list(SeqIO.parse(io.StringIO(written(some, format, standard=True)), format))
    assert [insdc_faults(one) for one in back] == [[]] * len(some)
    report = bioxmlio.write(some, io.StringIO(), format, standard=True)
    twins = sum(loss.count for loss in report.losses if "given twice" in loss.kind)
    given, kept = (sum(len(of_type(one, "CDS")) for one in each) for each in (some, back))
    assert given - twins <= kept <= given
    text = written(some, "gff3", standard=True)
    assert [one.id for one in back] == re.findall(r"##sequence-region (\S+)", text)


@needs_gt
@given(some=st.lists(records(most_parents=1), min_size=1, max_size=2))
def test_standard_gff3_is_valid_and_sorted(some, tmp_path):
    bioxmlio.write(some, tmp_path / "a.gff3", standard=True)
    assert not type_complaint(tmp_path / "a.gff3")
    rows = rows_of((tmp_path / "a.gff3").read_text(encoding="utf-8"))
    for _, own in groupby(rows, key=lambda row: row[0]):
        starts = [int(row[3]) for row in own]
        assert starts == sorted(starts)


@given(some=SOME_RECORDS)
def test_gtf_and_bed_keep_to_their_columns(some):
    for line in written(some, "gtf").split("\n")[1:-1]:
        *columns, attributes = line.split("\t")
        assert len(columns) == 8
        assert 1 <= int(columns[3]) <= int(columns[4])
        assert re.fullmatch(r'gene_id "[^\s";]+";( \w+ "[^";]+";)+', attributes)
    for line in written(some, "bed").split("\n")[:-1]:
        _, start, end, _, _, _, thick_start, thick_end, _, count, sizes, offsets = line.split()
        assert 0 <= int(start) <= int(thick_start) <= int(thick_end) <= int(end)
        sizes, offsets = ([*map(int, one.split(",")[:-1])] for one in (sizes, offsets))
        assert (len(sizes), len(offsets), offsets[0]) == (int(count), int(count), 0)
        assert int(start) + offsets[-1] + sizes[-1] == int(end)


@given(some=SOME_RECORDS)
def test_one_isoform_is_left_of_each_gene(some):
    for record in parsed(written(some, "gff3"), "gff3", isoforms="longest"):
        text = written(record, "gtf")
        genes = re.findall(r'\ttranscript\t.*\tgene_id "(\S+)"', text)
        assert len(genes) == len(set(genes))
