"""Coding sequences whose rows a file gives. The bases are laid out so that spans can be counted."""

import io

import pytest
from Bio.Seq import Seq

from tests.documents import gff3
from tests.helpers import (
    as_genbank,
    feature_facts,
    gff3_record,
    no_warnings,
    of_type,
    record_of,
    spans,
    the,
    warns,
    written,
)

# ATG AAA CCC TAA at 3..14, and ATG GGG TGA at 18..26.
TWO = "CC" + "ATGAAACCCTAA" + "CCC" + "ATGGGGTGA" + "CCCC"


def read(*rows, residues=""):
    record = record_of(gff3(*rows) + (f"##FASTA\n>s\n{residues}\n" if residues else ""))
    assert feature_facts(record_of(written(record, "gff3"))) == feature_facts(record)
    return record


def test_the_residues_add_a_stop_codon_and_its_holders_make_room():
    rows = ["s . gene 3 11 . + . ID=g", "s . mRNA 3 11 . + . ID=t;Parent=g"]
    rows += ["s . exon 3 11 . + . Parent=t", "s . CDS 3 11 . + 0 Parent=t"]
    with warns("left out its stop codon"), warns("lengthened 3 features"):
        record = read(*rows, residues=TWO)
    assert [spans(one) for one in record.features] == [[(2, 14, 1)]] * 4


@pytest.mark.parametrize("more", ["end_range=11,.", "pseudo=true"])
def test_an_open_or_dead_cds_gains_no_stop_codon(more):
    with no_warnings():
        assert spans(the(read(f"s . CDS 3 11 . + 0 ID=c;{more}", residues=TWO), "CDS")) == [
            (2, 11, 1)
        ]


def test_a_stop_codon_that_is_an_exon_of_its_own():
    rows = ["s . mRNA 1 30 . - . ID=t", "s . CDS 22 30 . - 0 Parent=t"]
    record = read(*rows, "s . stop_codon 1 3 . - 0 Parent=t")
    assert spans(the(record, "CDS")) == spans(the(record, "mRNA")) == [(21, 30, -1), (0, 3, -1)]


def test_a_stop_codon_further_along_the_exon_is_not_joined_on():
    rows = [
        "s . mRNA 1 30 . + . ID=t",
        "s . exon 1 30 . + . Parent=t",
        "s . CDS 1 9 . + 0 Parent=t",
    ]
    assert spans(the(read(*rows, "s . stop_codon 19 21 . + 0 Parent=t"), "CDS")) == [(0, 9, 1)]


def test_a_stored_protein_is_checked():
    with warns("does not translate.*residue 3"):
        cds = the(read("s . CDS 3 14 . + 0 ID=c;translation=MKW", residues=TWO), "CDS")
    assert (cds.qualifiers["translation"], cds.qualifiers["stored_translation"]) == (
        ["MKP"],
        ["MKW"],
    )
    with no_warnings():
        row = "s . CDS 3 14 . + 0 ID=c;translation=MKW;exception=RNA editing"
        assert the(read(row, residues=TWO), "CDS").qualifiers["translation"] == ["MKW"]


def test_a_protein_is_checked_in_our_own_file_too():
    text = written(read("s . CDS 3 14 . + 0 ID=c", residues=TWO), "gff3")
    with warns("does not translate"):
        record_of(text.replace("ATGAAACCC", "ATGAAATGG"))


def test_a_stop_inside_is_named():
    with warns("stop codon inside it.*residue 4"):
        read("s . CDS 3 26 . + 0 ID=c", residues=TWO)


@pytest.mark.parametrize(
    ("code", "number"),
    [("The Vertebrate Mitochondrial Code", "2"), ("Bacterial, Archaeal and Plant Plastid", "11")],
)
def test_a_code_by_its_name(code, number):
    cds = the(read(f"s . CDS 3 14 . + 0 transl_table={code}", residues=TWO), "CDS")
    assert cds.qualifiers["transl_table"] == [number]


@pytest.mark.parametrize("code", ["7", "Martian"])
def test_an_unknown_code_warns(code):
    with warns(f"genetic code is unknown.*{code}"):
        cds = the(read(f"s . CDS 3 14 . + 0 transl_table={code}", residues=TWO), "CDS")
    assert cds.qualifiers["translation"] == ["MKP"]


def test_the_nearest_code_counts():
    rows = ["s . region 1 30 . + . ID=s;transl_table=2", "s . mRNA 3 14 . + . ID=t;transl_table=4"]
    rows += [
        "s . CDS 3 14 . + 0 Parent=t",
        "s . CDS 18 26 . + 0 ID=c",
        "s . CDS 3 14 . + 0 ID=d;transl_table=11",
    ]
    assert [one.qualifiers["transl_table"] for one in of_type(read(*rows), "CDS")] == [
        ["4"],
        ["2"],
        ["11"],
    ]


def test_a_stop_codon_that_the_poly_a_tail_completes():
    with no_warnings():
        cds = the(read("s . CDS 3 12 . + 0 transl_except=(pos:12,aa:TERM)", residues=TWO), "CDS")
    assert (spans(cds), cds.qualifiers["translation"]) == ([(2, 12, 1)], ["MKP"])


def test_a_transl_except_off_the_frame_warns():
    with warns("transl_except was ignored.*7..9"):
        read("s . CDS 3 14 . + 0 transl_except=(pos:7..9,aa:Sec)", residues=TWO)


@pytest.mark.parametrize(("phase", "written_start"), [(3, 3), (2, 1), (0, 3)])
def test_the_residues_choose_between_phase_and_codon_start(phase, written_start):
    with warns("phase and codon_start.*the residues chose codon_start 3"):
        cds = the(
            read(f"s . CDS 1 14 . + {phase} codon_start={written_start}", residues=TWO), "CDS"
        )
    assert (cds.qualifiers["codon_start"], cds.qualifiers["translation"]) == (["3"], ["MKP"])


def test_the_files_order_needs_proof():
    rows = ["s . CDS 18 23 . + 0 ID=c", "s . CDS 6 14 . + 0 ID=c"]
    assert spans(the(read(*rows, residues=TWO), "CDS")) == [(5, 14, 1), (17, 26, 1)]
    proven = [f"{row};translation=MGKP" for row in rows]
    assert spans(the(read(*proven, residues=TWO), "CDS")) == [(17, 23, 1), (5, 14, 1)]


def test_a_trans_spliced_mrna_follows_its_cds():
    rows = ["s . mRNA 6 23 . ? . ID=t;exception=trans-splicing"]
    for start, end in ((18, 23), (6, 14)):
        rows += [
            f"s . exon {start} {end} . + . Parent=t",
            f"s . CDS {start} {end} . + 0 ID=c;Parent=t",
        ]
    record = read(*rows, residues=TWO)
    assert spans(the(record, "CDS")) == spans(the(record, "mRNA")) == [(17, 23, 1), (5, 14, 1)]


@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize("rows", [["25 36"], ["1 6", "25 30"], ["25 30", "1 6"]])
def test_across_the_origin(rows, strand):
    residues = "CCCTAA" + "C" * 18 + "ATGAAA"
    residues = residues if strand > 0 else str(Seq(residues).reverse_complement())
    rows = [f"s . CDS {ends} . {'-+'[strand > 0]} 0 ID=c" for ends in rows]
    cds = the(read("s . region 1 30 . + . Is_circular=true", *rows, residues=residues), "CDS")
    assert spans(cds) == [(24, 30, strand), (0, 6, strand)][::strand]
    assert cds.qualifiers["translation"] == ["MKP"]


def test_an_intron_on_a_circle_is_still_an_intron():
    rows = ["s . CDS 100 105 . - 0 ID=c", "s . CDS 200 205 . - 0 ID=c"]
    record = read("s . region 1 900 . + . Is_circular=true", *rows)
    assert spans(the(record, "CDS")) == [(199, 205, -1), (99, 105, -1)]


@pytest.mark.parametrize(
    ("parent", "residues", "count"),
    [("mRNA", "", 1), ("gene", "", 1), ("gene", TWO, 2), ("mRNA", TWO, 2), ("operon", "", 2)],
)
def test_rows_of_one_parent_are_one_cds_unless_each_is_whole(parent, residues, count):
    rows = ["s . CDS 3 14 . + 0 ID=a;Parent=p", "s . CDS 18 26 . + 0 ID=b;Parent=p"]
    assert (
        len(of_type(read(f"s . {parent} 1 30 . + . ID=p", *rows, residues=residues), "CDS"))
        == count
    )


def test_rows_of_a_missing_parent_are_one_cds():
    with warns("a parent that is not in the file"):
        cds = the(read("s . CDS 1 10 . + 0 Parent=gone", "s . CDS 21 31 . + 2 Parent=gone"), "CDS")
    assert (spans(cds), cds.qualifiers["Parent"]) == ([(0, 10, 1), (20, 31, 1)], ["gone"])


def test_a_repeated_row_without_an_id():
    rows = ["s . CDS 1 9 . + 0 Parent=t", "s . CDS 21 29 . + 0 Parent=t"]
    with warns("given twice"):
        record = read("s . mRNA 1 29 . + . ID=t", *rows, rows[0])
    assert spans(the(record, "CDS")) == [(0, 9, 1), (20, 29, 1)]


def test_a_slip_is_no_intron():
    rows = [
        "s . mRNA 1 30 . + . ID=t",
        "s . CDS 4 14 . + 0 Parent=t",
        "s . CDS 14 23 . + 1 Parent=t",
    ]
    assert spans(the(read(*rows), "mRNA")) == [(0, 30, 1)]


def test_what_a_cds_takes_from_its_transcript_and_gene():
    rows = [
        "s . gene 3 14 . + . ID=g;Name=abc;locus_tag=L1",
        "s . transcript 3 14 . + . ID=t;Parent=g;protein_id=P1",
    ]
    record = read(*rows, "s . CDS 3 14 . + 0 Parent=t")
    found = the(record, "CDS").qualifiers
    assert [found[key] for key in ("gene", "locus_tag", "protein_id")] == [["abc"], ["L1"], ["P1"]]
    assert [one.type for one in record.features] == ["gene", "mRNA", "CDS"]


def test_only_residues_make_a_cds_of_a_polypeptide_row():
    row = "s . polypeptide 3 11 . + . ID=p"
    assert spans(the(read(row, residues=TWO), "CDS")) == [(2, 14, 1)]
    assert [one.type for one in read(row).features] == ["polypeptide"]


def test_genbank_has_a_translation_wherever_there_are_residues():
    text = written(read("s . mRNA 3 14 . + . ID=t", "s . CDS 3 14 . + 0 Parent=t"), "xff")
    record = record_of(text, fasta=io.StringIO(f">s\n{TWO}\n"))
    assert the(as_genbank(record), "CDS").qualifiers["translation"] == ["MKP"]
    assert "translation" not in the(record, "CDS").qualifiers


def test_a_polypeptide_row_is_cut_by_the_exons_of_its_mrna():
    rows = [
        "s . mRNA 1 30 . + . ID=t",
        "s . exon 1 8 . + . Parent=t",
        "s . exon 21 30 . + . Parent=t",
    ]
    cds = the(read(*rows, "s . polypeptide 3 26 . + . ID=p;Derives_from=t", residues=TWO), "CDS")
    assert (spans(cds), cds.qualifiers["Parent"]) == ([(2, 8, 1), (20, 26, 1)], ["t"])


def test_bioperls_note_of_a_length_is_no_protein():
    with no_warnings():
        found = the(read("s . CDS 3 14 . + 0 translation=length.3", residues=TWO), "CDS").qualifiers
    assert (found["translation"], found["source_translation"]) == (["MKP"], ["length.3"])


def test_a_stop_codon_is_found_along_exons_that_have_no_transcript():
    rows = [
        "s . gene 1 30 . + . ID=g",
        "s . exon 1 12 . + . Parent=g",
        "s . exon 25 30 . + . Parent=g",
    ]
    cds = the(
        read(*rows, "s . CDS 3 11 . + 0 Parent=g", residues=TWO.replace("CCCTAA", "CCCTGT")), "CDS"
    )
    assert spans(cds) == [(2, 12, 1), (24, 26, 1)]


def test_under_a_chromosome_a_stop_codon_goes_with_the_cds_that_it_touches():
    rows = ["s . CDS 3 11 . + 0 ID=a;Parent=s", "s . CDS 18 23 . + 0 ID=b;Parent=s"]
    record = read("s . chromosome 1 30 . + . ID=s", *rows, "s . stop_codon 24 26 . + 0 Parent=s")
    assert [spans(one) for one in of_type(record, "CDS")] == [[(2, 11, 1)], [(17, 26, 1)]]


@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize("before", [0, 1])
def test_an_added_stop_codon_crosses_the_origin(strand, before):
    """``before`` of its bases lie before the origin."""
    residues = Seq("TAA"[before:] + "C" * 18 + "ATGAAACCC" + "TAA"[:before])
    residues = residues if strand > 0 else residues.reverse_complement()
    ends = f"{22 - before} {30 - before} . +" if strand > 0 else f"{1 + before} {9 + before} . -"
    rows = "s . region 1 30 . + . Is_circular=true", f"s . CDS {ends} 0 ID=c"
    record = read(*rows, residues=str(residues))
    assert the(record, "CDS").extract(record.seq) == "ATGAAACCCTAA"


def test_without_residues_a_trans_spliced_cds_begins_at_phase_zero():
    """Sorted rows of the minus strand come 3' first, and their phases chain in both orders."""
    rows = [f"s . CDS {place} ID=c;trans_splicing=true" for place in ("1 10 . - 1", "21 28 . - 0")]
    cds = the(gff3_record(*rows), "CDS")
    assert (spans(cds), "codon_start" in cds.qualifiers) == ([(20, 28, -1), (0, 10, -1)], False)
