"""Edits that people make to our files, and to those that earlier releases wrote."""

import io
import re

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import Location, SeqFeature
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.helpers import (
    CORPUS,
    DATA,
    EXAMPLES,
    feature_facts,
    needs_shared,
    no_warnings,
    of_type,
    parsed,
    record_of,
    spans,
    the,
    warns,
    written,
)

RELEASED = DATA / "released"
TILE = EXAMPLES / "tile1.game.xml"


def converted(path, format):
    output = io.StringIO()
    bioxmlio.convert(path, output, to_format=format)
    return output.getvalue()


def edited(text, pattern, replacement, count=1):
    result, changes = re.subn(pattern, replacement, text, count=count, flags=re.MULTILINE)
    assert changes
    return result


def as_released(text):
    """Take out what format version 3 added."""
    return re.sub(";bioxmlio:checksums=[^;\n]*", "", text).replace('"version":3', '"version":2')


@pytest.fixture(params=["now", "released"])
def entry(request):
    text = converted(CORPUS / "genbank/AE003644.gb", "gff3")
    return text if request.param == "now" else as_released(text)


@needs_shared
def test_a_region_becomes_a_contig(entry):
    assert record_of(entry).features[0].type == "source"
    assert record_of(edited(entry, "\tregion\t", "\tcontig\t")).features[0].type == "contig"


@needs_shared
def test_a_misc_feature_becomes_a_repeat_region():
    text = converted(CORPUS / "game/apollo_example.xml", "genbank")
    before = [one.type for one in record_of(text).features]
    text = edited(text, r"^     misc_feature (?=.*\n +/SO_type)", "     repeat_region")
    after = [one.type for one in record_of(text).features]
    assert [new for old, new in zip(before, after, strict=True) if old != new] == ["repeat_region"]


@needs_shared
def test_a_note_on_an_exon_that_we_added(entry):
    record = record_of(edited(entry, r"(\texon\t.*scaffold.*)$", r"\1;Note=checked"))
    exons = of_type(record, "exon")
    assert [one.qualifiers.get("note") for one in exons] == [["checked"], None]
    (transcript,) = bioxmlio.FeatureGraph(record).parents(exons[0])
    assert [part for one in exons for part in spans(one)] == spans(transcript)


@needs_shared
def test_the_sequence_is_renamed_everywhere_but_in_our_comment(entry):
    (record,) = parsed(edited(entry, r"^(|>|##sequence-region )AE003644\.3\b", r"\1chr2L", count=0))
    assert (record.id, record.name) == ("chr2L", "chr2L")
    assert feature_facts(record) == feature_facts(record_of(entry))
    assert record.annotations["references"] == record_of(entry).annotations["references"]


@needs_shared
def test_a_cds_starts_three_bases_later(entry):
    text = edited(entry, r"(?<=\tCDS\t)[0-9]+", lambda start: str(int(start[0]) + 3))
    old = of_type(SeqIO.read(CORPUS / "genbank/AE003644.gb", "genbank"), "CDS")[0]
    with warns("does not translate"):
        new = of_type(record_of(text), "CDS")[0]
    assert new.location.start == old.location.start + 3
    assert new.qualifiers["stored_translation"] == old.qualifiers["translation"]
    assert new.qualifiers["translation"] == [old.qualifiers["translation"][0][1:]]


def test_a_cds_that_was_contradicted_before_comes_back_as_it_was():
    record = bioxmlio.read(TILE)
    of_type(record, "CDS")[0].qualifiers["translation"] = ["MK"]
    assert feature_facts(record_of(written(record, "gff3"))) == feature_facts(record)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("ending", "old", "new"),
    [("gff3", "\tregion\t", "\tcontig\t"), ("gff3", "\tCDS\t", "\tcontig\t")],
)
def test_a_type_is_edited_in_a_released_file(version, ending, old, new):
    text = (RELEASED / f"version{version}.{ending}").read_text()
    assert of_type(record_of(edited(text, old, new)), "contig")


def test_a_value_is_edited_in_a_file_without_checksums():
    record = bioxmlio.read(TILE)
    record.features[0].qualifiers["note"] = ["first", ""]
    text = as_released(written(record, "gff3"))
    assert record_of(text).features[0].qualifiers["note"] == ["first", ""]
    assert record_of(edited(text, "Note=first", "Note=new")).features[0].qualifiers["note"] == [
        "new"
    ]


@pytest.mark.parametrize("format", ["game", "chaos", "xff"])
def test_a_sequence_is_renamed_in_xml(format):
    records = [bioxmlio.read(RELEASED / name) for name in ("source.gb", "genes.gb")]
    old = re.escape(records[1].id)
    text = edited(written(records, format), rf'(="|>){old}(["<])', r"\1new\2", count=0)
    back = parsed(text, format)
    assert [one.id for one in back] == [records[0].id, "new"]
    assert back[1].annotations.items() >= records[1].annotations.items()
    assert feature_facts(back[1]) == feature_facts(records[1])


def test_a_sequence_is_made_circular():
    text = written(bioxmlio.read(RELEASED / "genes.gb"), "gff3").replace("circular", "linear")
    name, length = re.search(r"##sequence-region (\S+) 1 (\d+)", text).groups()
    row = f"{name}\t.\tregion\t1\t{length}\t.\t.\t.\tID=all;Is_circular=true\n"
    assert record_of(text.replace("##FASTA", row + "##FASTA")).annotations["topology"] == "circular"


def test_a_tile_is_moved_though_we_stored_its_steps():
    record = bioxmlio.read(TILE)
    record.annotations["placements"].append(
        {"sequence": "X", "start": 500, "end": 90_500, "strand": 1}
    )
    text = written(record, "game")
    assert record_of(text).annotations["placements"] == record.annotations["placements"]
    moved = record_of(text.replace(">10501<", ">20501<").replace(">13500<", ">23500<"))
    assert [step["start"] for step in moved.annotations["placements"]] == [20500]


@pytest.mark.parametrize("format", ["gff3", "game", "chaos"])
def test_an_unedited_file_gives_no_warning_and_no_added_element(format):
    record = bioxmlio.read(DATA / "cases/genbank/join.gb")
    text = written(record, format)
    with no_warnings():
        assert spans(the(record_of(text), "CDS")) == spans(the(record, "CDS"))
    assert len(record_of(text).features) == len(record.features)


def test_the_last_exon_row_that_we_added_is_deleted():
    record = bioxmlio.read(TILE)
    record.features = [one for one in record.features if one.type != "exon"]
    text = edited(written(record, "gff3"), r"^.*ID=wick-RA:exon2;.*\n", "")
    with warns("does not end where its exons do.*wick-RA"):
        transcript = bioxmlio.FeatureGraph(record_of(text))["wick-RA"]
    assert spans(transcript) == [(2100, 2300, 1)]
    assert transcript.qualifiers["stated_span"] == ["[2100:2850](+)"]


def test_a_polypeptide_is_stretched_beyond_its_exons():
    cds = SeqFeature(Location.fromstring("<4..>12"), type="CDS")
    record = SeqRecord(Seq("ACG" * 9), id="s", features=[cds])
    text = written(record, "chaos")
    with no_warnings():
        record_of(text)
    before, _, after = text.rpartition("<nend>12</nend>")
    with warns("polypeptide ends outside the exons"):
        assert spans(the(record_of(f"{before}<nend>13</nend>{after}"), "CDS")) == [(3, 12, 1)]


def test_an_mrna_that_we_added_is_linked_to_another_transcript():
    places = {"gene": "1..27", "misc_RNA": "1..27", "CDS": "4..12"}
    features = [SeqFeature(Location.fromstring(at), type=kind) for kind, at in places.items()]
    text = written(SeqRecord(Seq(None, 27), id="s", features=features), "chaos")
    text = edited(text, r"(CDS:mRNA</subject_id><object_id>)gene", r"\1misc_RNA")
    record = record_of(text)
    assert bioxmlio.FeatureGraph(record).parents(the(record, "mRNA")) == [the(record, "misc_RNA")]
