"""Small inputs that are easy to get wrong. expected.tsv gives each one's result in GenBank."""

import csv
import io
import re

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import DATA, each, feature_facts, parsed, written

CASES = DATA / "cases/genes"
ROWS = list(csv.DictReader(io.StringIO((CASES / "expected.tsv").read_text()), delimiter="\t"))


def genbank_of(name, **options):
    output = io.StringIO()
    bioxmlio.convert(CASES / name, output, to_format="genbank", **options)
    return output.getvalue()


@pytest.mark.parametrize(("name", "key"), dict.fromkeys((row["file"], row["key"]) for row in ROWS))
def test_expected(name, key):
    text = genbank_of(name)
    rows = [row for row in ROWS if (row["file"], row["key"]) == (name, key)]
    assert re.findall(rf"^     {key} +(\S+)$", text, re.MULTILINE) == [
        one["location"] for one in rows
    ]
    features = [one for one in SeqIO.read(io.StringIO(text), "genbank").features if one.type == key]
    for row, feature in zip(rows, features, strict=True):
        for pair in row["qualifiers"].split():
            qualifier, value = pair.split("=")
            assert feature.qualifiers[qualifier] == [value]


def test_a_placeholder_accession_gives_way_to_the_locus_name():
    text = genbank_of("placeholder_accession.gb")
    assert [one.id for one in SeqIO.parse(io.StringIO(text), "genbank")] == ["ctg1", "ctg2"]


def positions_in(record):
    keys = ("transl_except", "rpt_unit_range", "tag_peptide", "anticodon")
    return [one.qualifiers[key] for one in record.features for key in keys if key in one.qualifiers]


def test_positions_in_qualifiers_move_with_their_features():
    record = bioxmlio.read(CASES / "positions_in_qualifiers.chaos.xml", coordinates="parent")
    assert positions_in(record) == [
        ["(pos:1010,aa:TERM)"],
        ["(pos:1004..1006,aa:Sec)"],
        ["(pos:complement(1003),aa:TERM)"],
        ["1001..1005"],
        ["1004..1012"],
        ["(pos:1004..1006,aa:Phe,seq:aaa)"],
    ]


def test_positions_in_qualifiers_on_a_reversed_contig():
    text = (CASES / "positions_in_qualifiers.chaos.xml").read_text()
    text = text.replace(
        "<nbeg>1000</nbeg><nend>1030</nend><strand>1",
        "<nbeg>1030</nbeg><nend>1000</nend><strand>-1",
    )
    (record,) = parsed(text, coordinates="parent")
    # Base n is now 1031 - n.
    assert positions_in(record) == [
        ["(pos:complement(1021),aa:TERM)"],
        ["(pos:complement(1025..1027),aa:Sec)"],
        ["(pos:1028,aa:TERM)"],
        ["1026..1030"],
        ["complement(1019..1027)"],
        ["(pos:complement(1025..1027),aa:Phe,seq:aaa)"],
    ]


@each([path for path in sorted(CASES.iterdir()) if path.suffix not in (".tsv", ".gb")])
@pytest.mark.parametrize("format", ["game", "chaos", "xff", "gff3"])
def test_each_comes_back(path, format):
    record = bioxmlio.read(path)
    (back,) = parsed(written(record, format))
    assert feature_facts(back) == feature_facts(record)
