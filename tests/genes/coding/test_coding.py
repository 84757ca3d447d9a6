"""Coding sequences. The bases are laid out by hand, so each expected span can be counted."""

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import AfterPosition, BeforePosition

from tests.documents import (
    chaos,
    chaos_gene,
    chaos_property,
    feature,
    game,
    game_gene,
    game_map,
    game_property,
    game_span,
    link,
    place,
)
from tests.helpers import (
    assert_same,
    no_warnings,
    of_type,
    parsed,
    record_of,
    spans,
    the,
    warns,
    written,
)

# Exons 1..10 and 17..30. ATG AAA CC|C GGG TAA starts at 3.
PLUS = "CCATGAAACC" + "GTTTAG" + "CGGGTAACCCCCCC"
MINUS = str(Seq(PLUS).reverse_complement())
EXONS = (game_span(1, 10), game_span(17, 30))
START = game_span(3, 5, "start_codon")


def cds_of(text, **options):
    record = record_of(text, **options)
    assert_same([record], parsed(written(record, "game" if "<game" in text else "chaos")))
    return record, the(record, "CDS")


def single_exon(residues, *parts, extra="", seq_extra="", protein=None):
    gene = game_gene(
        game_span(1, len(residues)), game_span(1, 3, "start_codon"), *parts, protein=protein
    )
    return game(extra + gene, residues, seq_extra=seq_extra)


def test_plus_strand():
    with no_warnings():
        record, cds = cds_of(game(game_gene(*EXONS, START, protein="MKPG"), PLUS))
    assert spans(cds) == [(2, 10, 1), (16, 23, 1)]
    assert cds.extract(record.seq) == "ATGAAACCCGGGTAA"
    assert cds.qualifiers["translation"] == ["MKPG"]
    assert the(record, "mRNA").extract(record.seq) == PLUS[:10] + PLUS[16:]


def test_minus_strand_with_exons_in_any_order():
    parts = game_span(14, 1), game_span(30, 21), game_span(28, 26, "translate offset")
    record, cds = cds_of(game(game_gene(*parts), MINUS))
    assert spans(cds) == [(20, 28, -1), (7, 14, -1)]
    assert cds.extract(record.seq) == "ATGAAACCCGGGTAA"


def test_a_polypeptide_span_leaves_the_stop_out():
    _, cds = cds_of(game(game_gene(*EXONS, game_span(3, 20, "polypeptide")), length=30))
    assert spans(cds) == [(2, 10, 1), (16, 23, 1)]


def test_without_residues_the_peptide_gives_the_end():
    _, cds = cds_of(game(game_gene(*EXONS, START, protein="MKPG"), length=30))
    assert (spans(cds), cds.qualifiers["translation"]) == ([(2, 10, 1), (16, 23, 1)], ["MKPG"])


def test_with_neither_the_end_is_open():
    _, cds = cds_of(game(game_gene(*EXONS, START), length=30))
    assert isinstance(cds.location.end, AfterPosition)
    assert cds.location.end == 30
    assert "translation" not in cds.qualifiers


def test_a_start_outside_the_exons_is_not_guessed():
    with warns("outside the exons.*t-RA"):
        record = record_of(game(game_gene(*EXONS, game_span(12, 14, "start_codon")), PLUS))
    assert not of_type(record, "CDS")
    assert spans(the(record, "start_codon")) == [(11, 14, 1)]


def test_a_start_codon_counted_backwards_needs_the_protein_as_proof():
    backwards = game_span(3, 1, "start_codon")
    with warns("runs against its exons"):
        _, cds = cds_of(game(game_gene(*EXONS, backwards, protein="MKPG"), PLUS))
    assert spans(cds) == [(2, 10, 1), (16, 23, 1)]
    assert not of_type(record_of(game(game_gene(*EXONS, backwards), PLUS)), "CDS")


def test_a_different_stored_protein_is_named_and_kept():
    with warns("does not translate.*t-RA.*residue 3"):
        _, cds = cds_of(game(game_gene(*EXONS, START, protein="MKAG"), PLUS))
    assert cds.qualifiers["translation"] == ["MKPG"]
    assert cds.qualifiers["stored_translation"] == ["MKAG"]


def test_a_one_base_exon_takes_its_siblings_strand():
    record = record_of(game(game_gene(game_span(30, 21), game_span(9, 9, kind="")), MINUS))
    assert spans(the(record, "transcript")) == [(20, 30, -1), (8, 9, -1)]


def test_trans_splicing_keeps_the_order_of_the_file():
    parts = game_span(13, 18), game_span(6, 1), game_span(13, 15, "start_codon")
    record, cds = cds_of(game(game_gene(*parts), "TTAGGG" + "CCCCCC" + "ATGAAA"))
    assert spans(cds) == [(12, 18, 1), (0, 6, -1)]
    assert cds.extract(record.seq) == "ATGAAACCCTAA"
    assert "trans_splicing" in cds.qualifiers


@pytest.mark.parametrize(
    ("key", "value", "protein", "name"),
    [
        ("readthrough_stop_codon", "true", "MXK", "OTHER"),
        ("readthrough_stop_codon", "W", "MWK", "Trp"),
        ("stop_codon_redefinition_as_selenocysteine", "true", "MUK", "Sec"),
    ],
)
def test_only_the_first_stop_is_read_through(key, value, protein, name):
    _, cds = cds_of(single_exon("ATGTGAAAATGACCCTAA", game_property(key, value)))
    assert (spans(cds), cds.qualifiers["translation"]) == ([(0, 12, 1)], [protein])
    assert cds.qualifiers["transl_except"] == [f"(pos:4..6,aa:{name})"]


def test_a_recoded_codon_moves_with_its_feature():
    stop = game_property("readthrough_stop_codon", "W")
    text = single_exon("ATGTGAAAATGACCCTAA", stop, extra=game_map(118, 101))
    cds = the(record_of(text, coordinates="parent"), "CDS")
    assert cds.qualifiers["transl_except"] == ["(pos:complement(113..115),aa:Trp)"]


@pytest.mark.parametrize(
    ("key", "residues", "parts"),
    [
        ("plus_1_translational_frame_shift", "ATGAAACGGGTAACC", [(0, 6, 1), (7, 13, 1)]),
        ("plus1_translational_frameshift", "ATGAAACGGGTAACC", [(0, 6, 1), (7, 13, 1)]),
        ("minus_1_translational_frame_shift", "ATGAAGGGTAACCCC", [(0, 6, 1), (5, 11, 1)]),
    ],
)
@pytest.mark.parametrize(("placed", "position"), [((101, 115), 107), ((115, 101), 109)])
def test_frameshifts_are_at_chromosome_positions(key, residues, parts, placed, position):
    record, cds = cds_of(
        single_exon(residues, game_property(key, position), extra=game_map(*placed))
    )
    assert spans(cds) == parts
    assert cds.extract(record.seq).translate(cds=True) == cds.qualifiers["translation"][0] == "MKG"


def test_a_frameshift_on_the_minus_strand():
    residues = str(Seq("ATGAAGGGTAACCCC").reverse_complement())
    shift = game_property("minus_1_translational_frame_shift", 9)
    _, cds = cds_of(
        game(game_gene(game_span(15, 1), game_span(15, 13, "start_codon"), shift), residues)
    )
    assert spans(cds) == [(9, 15, -1), (4, 10, -1)]


@pytest.mark.parametrize(
    ("kind", "residues", "parts"),
    [
        ("deletion", "ATGAAACGGGTAACC", [(0, 6, 1), (7, 13, 1)]),
        ("insertion", "ATGAAAGGTAACCCC", [(0, 11, 1)]),
        ("substitution", "ATGAAATGATAACCC", [(0, 12, 1)]),
    ],
)
def test_sequencing_errors(kind, residues, parts):
    error = f"<type>{kind}</type><position>107</position><base>G</base>"
    error = f"<potential_sequencing_error>{error}</potential_sequencing_error>"
    with no_warnings():
        _, cds = cds_of(
            single_exon(residues, extra=game_map(101, 115), seq_extra=error, protein="MKG")
        )
    assert (spans(cds), cds.qualifiers["translation"]) == (parts, ["MKG"])
    assert "exception" in cds.qualifiers


def test_missing_and_odd_ends():
    _, cds = cds_of(single_exon("CTGAAATAA", game_property("missing_start_codon", "true")))
    assert isinstance(cds.location.start, BeforePosition)
    assert cds.qualifiers["translation"] == ["LK"]
    _, cds = cds_of(single_exon("CTGAAATAA", game_property("non_canonical_start_codon", "CTG")))
    assert cds.qualifiers["translation"] == ["MK"]
    with no_warnings():
        _, cds = cds_of(single_exon("ATGAAACC", game_property("missing_stop_codon", "true")))
    assert isinstance(cds.location.end, AfterPosition)


def test_a_missing_start_is_found_by_the_stored_protein():
    missing = game_property("missing_start_codon", "true")
    _, cds = cds_of(game(game_gene(game_span(1, 11), missing, protein="LF"), "CCCTGTTTTAA"))
    assert spans(cds) == [(2, 11, 1)]


@pytest.mark.parametrize("end", [20, 23])
@pytest.mark.parametrize(("residues", "protein"), [(PLUS, "MKPG"), (PLUS, None), (None, "MKPG")])
def test_chaos_spans_with_and_without_the_stop(end, residues, protein):
    with no_warnings():
        _, cds = cds_of(chaos_gene(residues, [(0, 10), (16, 30)], (2, end), protein, 30))
    assert spans(cds) == [(2, 10, 1), (16, 23, 1)]


def test_an_added_stop_codon_crosses_an_intron():
    _, cds = cds_of(chaos_gene("ATGAAAT" + "GTTTAG" + "AACC", [(0, 7), (13, 17)], (0, 6), "MK"))
    assert spans(cds) == [(0, 7, 1), (13, 15, 1)]


def test_a_span_that_stops_short_runs_on_to_the_stop_codon():
    with warns("runs on"):
        _, cds = cds_of(chaos_gene(PLUS, [(0, 10), (16, 30)], (2, 8)))
    assert spans(cds) == [(2, 10, 1), (16, 23, 1)]


def test_the_stored_protein_chooses_among_many_overlapping_exons():
    """Each of 30 exons has a long and a short form, which makes a billion chains."""
    residues = "ATG" + "CC" + "AAAGGGCC" * 30 + "TAA"
    exons = [(0, 3), (245, 248)]
    exons += [(5 + 8 * n, 5 + 8 * n + size) for n in range(30) for size in (3, 6)]
    protein = "M" + "KKG" * 15
    record, cds = cds_of(chaos_gene(residues, exons, (0, 248), protein))
    assert cds.extract(record.seq).translate(cds=True) == protein
    with warns("does not translate"):
        record_of(chaos_gene(residues, exons, (0, 248), protein[:-1] + "W"))


@pytest.mark.parametrize(
    ("kind", "residues", "position", "parts"),
    [
        ("deletion", "ATGAAACGGGTAACC", 9, [(9, 15, -1), (2, 8, -1)]),
        ("insertion", "ATGAAAGGTAACCCC", 9, [(4, 15, -1)]),
        ("substitution", "ATGAAATGATAACCC", 9, [(3, 15, -1)]),
    ],
)
def test_sequencing_errors_apply_to_the_transcript_on_the_minus_strand(
    kind, residues, position, parts
):
    error = f"<type>{kind}</type><position>{position}</position><base>G</base>"
    error = f"<potential_sequencing_error>{error}</potential_sequencing_error>"
    gene = game_gene(game_span(15, 1), game_span(15, 13, "start_codon"))
    _, cds = cds_of(game(gene, str(Seq(residues).reverse_complement()), seq_extra=error))
    assert (spans(cds), cds.qualifiers["translation"]) == (parts, ["MKG"])


def test_an_inserted_base_goes_before_its_position_along_the_transcript():
    error = "<type>insertion</type><position>8</position><base>T</base>"
    error = f"<potential_sequencing_error>{error}</potential_sequencing_error>"
    # ATG CA TAA becomes ATG TCA TAA, and not ATG CTA TAA.
    gene = game_gene(game_span(11, 1), game_span(11, 9, "start_codon"))
    _, cds = cds_of(game(gene, str(Seq("ATGCATAACCC").reverse_complement()), seq_extra=error))
    assert cds.qualifiers["translation"] == ["MS"]


def test_a_stop_codon_span_that_takes_no_heed_of_an_intron():
    exons = game_span(1, 7), game_span(14, 20)
    parts = game_span(1, 3, "start_codon"), game_span(7, 9, "stop_codon")
    with no_warnings():
        _, cds = cds_of(game(game_gene(*exons, *parts), length=20))
    assert spans(cds) == [(0, 7, 1), (13, 15, 1)]


def test_cds_spans_in_game_are_one_cds():
    pieces = game_span(3, 10, "CDS"), game_span(17, 23, "CDS")
    _, cds = cds_of(game(game_gene(*EXONS, *pieces), PLUS))
    assert (spans(cds), cds.qualifiers["translation"]) == ([(2, 10, 1), (16, 23, 1)], ["MKPG"])


@pytest.mark.parametrize("end", [20, 23])
def test_a_polypeptide_finds_its_exons_without_any_hierarchy(end):
    parts = [feature(f"e{n}", "exon", place(*ends)) for n, ends in enumerate([(0, 10), (16, 30)])]
    peptide = feature("p", "polypeptide", place(2, end), residues="MKPG")
    with no_warnings():
        _, cds = cds_of(chaos(feature("s", "contig", residues=PLUS), *parts, peptide))
    assert spans(cds) == [(2, 10, 1), (16, 23, 1)]


def test_a_polypeptide_that_derives_from_a_gene():
    text = chaos_gene(PLUS, [(0, 10), (16, 30)], (2, 20))
    _, cds = cds_of(text.replace(link("p", "t", "derives_from"), link("p", "g", "derives_from")))
    assert spans(cds) == [(2, 10, 1), (16, 23, 1)]
    gene = feature("g", "gene", place(0, 9), chaos_property("locus_tag", "L1"))
    parts = feature("p", "polypeptide", place(0, 6)), link("p", "g", "derives_from")
    _, cds = cds_of(chaos(feature("s", "contig", residues="ATGAAATAA"), gene, *parts))
    assert (spans(cds), cds.qualifiers["Parent"]) == ([(0, 9, 1)], ["g"])
    assert cds.qualifiers["locus_tag"] == ["L1"]


def test_a_peptide_inside_a_cds_is_no_second_cds():
    text = chaos_gene(PLUS, [(0, 10), (16, 30)], (2, 20))
    record, _ = cds_of(text.replace("</chaos>", feature("m", "peptide", place(5, 8)) + "</chaos>"))
    assert spans(the(record, "polypeptide")) == [(5, 8, 1)]


@pytest.mark.parametrize("ends", [(0, 30), (24, 6)])
@pytest.mark.parametrize(("protein", "order"), [("MKF", -1), (None, 1)])
def test_ranks_count_when_the_stored_protein_proves_them(ends, protein, order):
    parts = [feature("s", "contig", residues="TTTTAA" + "C" * 18 + "ATGAAA"), feature("t", "mRNA")]
    for rank, start in ((2, 0), (1, 24)):
        parts += [feature(f"e{rank}", "exon", place(start, start + 6))]
        parts += [link(f"e{rank}", "t", more=f"<rank>{rank}</rank>")]
    peptide = feature("p", "polypeptide", place(*ends), residues=protein)
    record = record_of(chaos(*parts, peptide, link("p", "t", "derives_from")))
    assert spans(the(record, "mRNA")) == [(0, 6, 1), (24, 30, 1)][::order]
    if protein:
        assert the(record, "CDS").extract(record.seq) == "ATGAAATTTTAA"


def test_partial_ends_in_chaos_are_those_of_the_chromosome():
    more = "<phase>2</phase><is_fmin_partial>false</is_fmin_partial>"
    more += "<is_fmax_partial>true</is_fmax_partial>"
    text = chaos_gene(str(Seq("CCCTGAAATAA").reverse_complement()), [(11, 0)], (11, 0, "s", more))
    with no_warnings():
        record, cds = cds_of(text)
    assert (str(cds.location), cds.qualifiers["translation"]) == ("[0:>11](-)", ["LK"])
    assert "<is_fmax_partial>1</is_fmax_partial><phase>2</phase>" in written(record, "chaos")


@pytest.mark.parametrize("residues", ["ATGAAATAACC", ""])
def test_a_game_polypeptide_without_a_transcript(residues):
    text = f'<annotation id="g"><type>gene</type>{game_span(1, 6, "polypeptide")}</annotation>'
    with no_warnings():
        record, cds = cds_of(game(text, residues, length=11))
    assert spans(cds) == spans(the(record, "gene")) == [(0, 9, 1)]


def test_an_aligned_protein_is_no_cds():
    hit = feature("h", "protein", place(2, 8), place(0, 2, "other", "<rank>1</rank>"))
    assert the(record_of(chaos(feature("s", "contig", residues=PLUS), hit)), "polypeptide")


def test_a_cds_with_a_part_on_another_sequence_keeps_its_parts():
    places = place(0, 3, more="<phase>0</phase>"), place(6, 9), place(0, 3, "far")
    text = chaos(feature("s", "contig", residues="ATGAAACCCGGGTAA"), feature("c", "CDS", *places))
    parts = the(record_of(text), "CDS").location.parts
    assert [(one.ref, one.start, one.end) for one in parts] == [
        (None, 0, 3),
        (None, 6, 9),
        ("far", 0, 3),
    ]
