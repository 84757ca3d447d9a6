"""GFF3 to GFF3 leaves each row as it was."""

import io

import pytest

import bioxmlio
from tests.documents import gff3
from tests.helpers import (
    CORPUS,
    DATA,
    assert_same,
    corpus,
    each,
    gt_complaint,
    needs_gt,
    needs_shared,
    parsed,
    record_of,
    the,
    written,
)
from tests.peers import rows_of

CASES = DATA / "cases/genes"


def plain_rows(text):
    """Leave out what only we add."""
    return [
        [*row[:8], {key: value for key, value in row[8].items() if not key.startswith("bioxmlio:")}]
        for row in rows_of(text)
    ]


@pytest.mark.parametrize("name", ["values_of_each_row.gff3", "circular_region_row.gff3"])
def test_the_rows_of_a_case_come_back(name):
    text = (CASES / name).read_text()
    output = written(parsed(text), "gff3")
    assert [row for row in plain_rows(output) if row[2] != "exon"] == rows_of(text)
    assert_same(parsed(text), parsed(output))


@pytest.mark.parametrize(
    "rows",
    [
        [
            "s a cDNA_match 1 9 5 + . ID=m;x=1",
            "s a cDNA_match 21 29 . + . ID=m;x=1",
            "s a cDNA_match 41 49 7 + . ID=m;x=2,3;y=4",
        ],
        [
            "s a gene 1 99 . - . ID=g",
            "s a CDS 61 69 . - 0 ID=c;Parent=g;Name=one",
            "s b CDS 21 30 . - 0 ID=d;Parent=g;Name=two",
        ],
        ["s a gene 61 69 . + . ID=g;part=1/2", "s a gene 1 9 . + . ID=g;part=2/2"],
    ],
)
def test_own_values(rows):
    output = written(parsed(gff3(*rows)), "gff3")
    assert plain_rows(output) == rows_of(gff3(*rows))
    assert_same(parsed(gff3(*rows)), parsed(output))


def test_an_edit_wins_over_the_values_of_the_rows():
    record = bioxmlio.read(CASES / "values_of_each_row.gff3")
    the(record, "CDS").qualifiers["exon_number"] = ["7"]
    rows = [row for row in rows_of(written(record, "gff3")) if row[2] == "CDS"]
    assert [(row[1], row[8]["ID"], row[8]["exon_number"]) for row in rows] == [
        ("x", "c1", "7"),
        ("y", "c2", "7"),
    ]


@needs_gt
def test_rows_of_two_sources_do_not_share_an_id(tmp_path):
    rows = [
        "s a mRNA 1 99 . + . ID=t",
        "s a CDS 1 9 . + 0 Parent=t",
        "s b CDS 21 29 . + 0 Parent=t",
    ]
    bioxmlio.write(record_of(gff3(*rows)), tmp_path / "a.gff3")
    assert not gt_complaint(tmp_path / "a.gff3")
    assert the(bioxmlio.read(tmp_path / "a.gff3"), "CDS").qualifiers["source"] == ["a", "b"]


@needs_shared
@each([*corpus("gff3"), *(CORPUS / "other-tools").glob("*.g[ft]f*")])
def test_real_files_come_back(path):
    records = list(bioxmlio.parse(path))
    assert_same(records, parsed(written(records, "gff3")))


def test_the_source_of_a_circle_is_its_region_row():
    text = "LOCUS       p 30 bp DNA circular\nFEATURES             Location/Qualifiers\n"
    text += (
        "     gene            join(25..30,1..3)\n     source          1..30\nORIGIN\n        1 "
        + "a" * 30
        + "\n//\n"
    )
    output = written(parsed(text), "gff3")
    assert [(*row[2:5], row[8].get("Is_circular")) for row in rows_of(output)] == [
        ("region", "1", "30", "true"),
        ("gene", "25", "33", None),
    ]
    assert [one.type for one in record_of(output).features] == ["gene", "source"]


@pytest.mark.parametrize("standard", [False, True])
def test_a_part_in_another_entry_counts_for_the_phase(standard):
    source, output = CASES / "part_in_another_entry.gb", io.StringIO()
    report = bioxmlio.convert(source, output, to_format="gff3", standard=standard)
    assert [(row[3], row[4], row[7]) for row in rows_of(output.getvalue()) if row[2] == "CDS"] == [
        ("3", "13", "2")
    ]
    assert "X00001.1:1..4" in str(report)
    if not standard:
        back = the(record_of(output.getvalue()), "CDS")
        assert back.location == the(bioxmlio.read(source), "CDS").location
        assert "codon_start" not in back.qualifiers
