"""Clipping, lifting and supplied residues."""

import io

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import BeforePosition, SimpleLocation

import bioxmlio
from tests.documents import chaos, chaos_gene, feature, game, game_gene, game_map, game_span, place
from tests.helpers import (
    EXAMPLES,
    assert_same,
    facts,
    of_type,
    parsed,
    record_of,
    spans,
    the,
    warns,
    written,
)

# ATG AAA CCC GGG TAA starts four bases before the sequence.
OVERHANG = game(
    game_map(101, 112)
    + game_gene(
        game_span(-20, -15), game_span(-5, 12), game_span(-3, -1, "start_codon"), protein="MKPG"
    ),
    "AACCCGGGTAAC",
)


def test_clipping_keeps_the_frame_and_counts_once():
    with warns(r"4 clipped and 1 set aside") as caught:
        record = record_of(OVERHANG)
    assert len(caught) == 1
    cds = the(record, "CDS")
    assert isinstance(cds.location.start, BeforePosition)
    assert (spans(cds), cds.qualifiers["codon_start"]) == ([(0, 11, 1)], ["3"])
    assert (
        cds.translate(record.seq, cds=False, to_stop=True)
        == cds.qualifiers["translation"][0]
        == "PG"
    )
    assert [one["type"] for one in record.annotations["unplaced_features"]] == ["exon"]


@pytest.mark.parametrize("format", ["game", "chaos", "xff"])
def test_full_spans_are_written(format):
    lifted = record_of(written(record_of(OVERHANG), format), coordinates="parent")
    assert (lifted.id, spans(the(lifted, "CDS"))) == ("X", [(96, 111, 1)])
    assert the(lifted, "CDS").qualifiers["translation"] == ["MKPG"]
    assert len(of_type(lifted, "exon")) == 2


def test_an_edit_to_a_clipped_feature_wins():
    record = record_of(OVERHANG)
    the(record, "gene").location = SimpleLocation(2, 9, 1)
    assert spans(the(record_of(written(record, "chaos")), "gene")) == [(2, 9, 1)]


def test_what_flat_formats_cannot_place_is_reported():
    report = bioxmlio.convert(io.StringIO(OVERHANG), io.StringIO(), to_format="gff3")
    assert "off the sequence" in str(report)
    assert [(one.count, one.cut) for one in report.losses if one.cut] == [(5, 4)]


def test_two_reversed_placements_make_a_forward_one():
    text = chaos(
        feature("chr", "chromosome", "<seqlen>5000</seqlen>"),
        feature("scaffold", "supercontig", place(2000, 1000, "chr")),
        feature("s", "contig", place(110, 100, "scaffold"), residues="AACCGGTTAC"),
        feature("g", "gene", place(2, 8)),
        feature("e", "exon", place(1, 3, "g")),
    )
    local = record_of(text)
    assert spans(the(local, "exon")) == [(3, 5, 1)]
    assert_same([local], parsed(written(local, "chaos")))
    lifted = record_of(text, coordinates="parent")
    assert (lifted.id, len(lifted), spans(the(lifted, "gene"))) == ("chr", 5000, [(1892, 1898, 1)])
    assert the(lifted, "gene").extract(lifted.seq) == "CCGGTT"
    for format in ("game", "chaos"):
        assert facts(record_of(written(lifted, format)))["seq"] == facts(lifted)["seq"]


def test_a_reversed_interbase_map():
    text = game(
        game_map(110, 100) + game_gene(game_span(0, 4)), "AACCGGTTAC", root='version="1.001"'
    )
    record = record_of(text, coordinates="parent")
    assert spans(the(record, "exon")) == [(106, 110, -1)]
    assert the(record, "exon").extract(record.seq) == "AACC"


def test_fasta_supplies_residues_before_translation():
    text = game(
        game_map(109, 101) + game_gene(game_span(1, 9), game_span(1, 3, "start_codon")), length=9
    )
    chromosome = "C" * 100 + str(Seq("ATGTAACCC").reverse_complement())
    for fasta in (">other\nA\n>s\nATGTAACCC\n", f">X\n{chromosome}\n"):
        assert spans(the(record_of(text, fasta=io.StringIO(fasta)), "CDS")) == [(0, 6, 1)]
    with warns("no sequence for"):
        assert not record_of(text, fasta=io.StringIO(">a\nAC\n")).seq.defined


def test_sequences_all_and_no_analyses():
    path = EXAMPLES / "tile1.game.xml"
    ids = [record.id for record in bioxmlio.parse(path, sequences="all")]
    assert ids == ["tile1", "lantern-PA", "lantern-PB", "wick-PA", "EST0001"]
    kinds = {one.type for one in bioxmlio.read(path, analyses=False).features}
    assert kinds == {"gene", "mRNA", "exon", "CDS"}


def test_a_domain_on_a_protein_is_not_put_on_the_genome():
    text = chaos_gene("ATGAAATAA", [(0, 9)], (0, 9), "MK")
    text = text.replace(
        "</chaos>", feature("d", "polypeptide_domain", place(0, 2, "p")) + "</chaos>"
    )
    genome, protein = parsed(text, sequences="all")
    assert not of_type(genome, "polypeptide_domain")
    assert the(protein, "polypeptide_domain").extract(protein.seq) == "MK"
    assert_same([genome], parsed(written(genome, "chaos")))


def test_a_chromosome_is_known_by_its_name_when_its_id_is_a_row_number():
    text = chaos(
        feature("4711", "chromosome_arm", "<name>3L</name>"),
        feature("s", "contig", place(2, 6, "4711")),
        feature("g", "gene", place(0, 3)),
    )
    record = record_of(text, coordinates="parent", fasta=io.StringIO(">3L\nAACGTTAA\n"))
    assert (record.id, the(record, "gene").extract(record.seq)) == ("3L", "CGT")


def test_a_span_without_numbers_is_kept_without_a_place():
    for text in (
        game(game_gene(game_span("", "")), length=9),
        chaos(feature("g", "gene", place("", ""))),
    ):
        with pytest.warns(bioxmlio.BioXMLWarning):
            record = record_of(text)
        assert not record.features
        assert record.annotations["unplaced_features"][0]["type"] == "gene"
