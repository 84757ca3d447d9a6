"""``isoforms`` and ``name_by``."""

import io

import pytest

import bioxmlio
from tests.helpers import (
    EXAMPLES,
    genbank_record,
    gff3_record,
    no_warnings,
    of_type,
    parsed,
    run,
    warns,
    written,
)

TILE = EXAMPLES / "tile1.game.xml"


def isoform(name, end, cds_end=None):
    rows = [f"s . mRNA 1 {end} . + . ID={name};Parent=g"]
    return rows + ([f"s . CDS 1 {cds_end} . + 0 ID={name}.p;Parent={name}"] if cds_end else [])


@pytest.mark.parametrize(
    ("isoforms", "kept"),
    [
        ([("a", 90, 30), ("b", 60, 60)], ["g", "b", "b.p"]),
        ([("a", 90), ("b", 30, 30)], ["g", "b", "b.p"]),
        ([("a", 60, 30), ("b", 90, 30)], ["g", "b", "b.p"]),
        ([("a", 60), ("b", 90), ("c", 90)], ["g", "b"]),
    ],
)
def test_the_longest_cds_then_the_longest_transcript_then_the_first(isoforms, kept):
    rows = [row for one in isoforms for row in isoform(*one)]
    record = gff3_record("s . gene 1 90 . + . ID=g", *rows, isoforms="longest")
    assert [one.id for one in record.features if one.type != "exon"] == kept


def test_a_shared_exon_stays_and_what_only_the_other_isoform_had_goes():
    record = gff3_record(
        "s . gene 1 90 . + . ID=g",
        "s . ncRNA 1 90 . + . ID=short;Parent=g",
        "s . ncRNA 1 90 . + . ID=long;Parent=g",
        "s . exon 1 10 . + . ID=both;Parent=short,long",
        "s . exon 81 90 . + . ID=own;Parent=short",
        "s . exon 61 90 . + . ID=kept;Parent=long",
        "s . polyA_site 90 90 . + . ID=site;Parent=short",
        isoforms="longest",
    )
    assert [(one.id, one.qualifiers.get("Parent")) for one in record.features] == [
        ("g", None),
        ("long", ["g"]),
        ("both", ["long"]),
        ("kept", ["long"]),
    ]


def test_flat_features_and_a_transcript_with_two_cds():
    record = genbank_record(
        'gene 1..300 /gene="a"',
        'mRNA 1..300 /gene="a"',
        'CDS 1..30 /gene="a"',
        'CDS 101..190 /gene="a"',
        'CDS 401..430 /gene="b"',
    )
    (chosen,) = parsed(written(record, "genbank"), isoforms="longest")
    assert [len(cds) for cds in of_type(chosen, "CDS")] == [90, 30]
    assert len(of_type(chosen, "mRNA")) == 1


@pytest.mark.parametrize("ending", "game.xml chaos.xml xff gff3 gtf bed gb embl db faa fa".split())
def test_no_output_has_the_other_isoform(ending, tmp_path):
    target = tmp_path / f"out.{ending}"
    sequences = "all" if ending == "fa" else None
    bioxmlio.convert(TILE, target, isoforms="longest", sequences=sequences)
    data = target.read_bytes()
    assert b"lantern-RA" in data or b"lantern-PA" in data
    assert b"lantern-RB" not in data and b"lantern-PB" not in data


BAKTA = (
    "s . CDS 1 9 . + 0 ID=T_05;Name=hypothetical protein;locus_tag=L5;translation=MK",
    "s . CDS 11 19 . + 0 ID=T_10;Name=Transposase;product=Transposase;translation=MK",
    "s . CDS 21 29 . + 0 ID=T_15;Name=dnaA;product=initiator;locus_tag=L15;translation=MK",
)


def ids(record, **options):
    return [one.id for one in bioxmlio.extract(record, "protein", **options)]


def test_a_description_is_no_id():
    assert ids(gff3_record(*BAKTA)) == ["T_05", "T_10", "dnaA"]


def test_name_by_takes_a_qualifier_and_says_where_there_is_none():
    record = gff3_record(*BAKTA)
    with no_warnings():
        assert ids(record, name_by="ID") == ["T_05", "T_10", "T_15"]
    with warns("has no locus_tag.*T_10"):
        assert ids(record, name_by="locus_tag") == ["L5", "T_10", "L15"]


def test_name_by_looks_at_the_gene_and_keeps_ids_apart():
    assert ids(bioxmlio.read(TILE), name_by="Alias")[:2] == ["ltn", "ltn.2"]


def test_name_by_needs_something_to_name():
    with pytest.raises(ValueError, match="needs extract"):
        bioxmlio.convert(TILE, io.StringIO(), to_format="fasta", name_by="ID")


def test_the_flags_and_the_summary(tmp_path):
    flags = ("--isoforms", "longest", "--name-by", "gene")
    result = run("convert", TILE, tmp_path / "p.faa", *flags)
    assert result.stderr.startswith("wrote 2 proteins to ")
    assert [one.id for one in bioxmlio.parse(tmp_path / "p.faa")] == ["lantern", "wick"]
    result = run("convert", TILE, "--out-dir", tmp_path, "--extract", "transcript", *flags)
    assert result.stderr.count(" 2 transcripts") == 2
