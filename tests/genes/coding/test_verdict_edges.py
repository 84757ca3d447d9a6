"""Edges of the rules that decide a verdict or a protein."""

import io

import pytest
from Bio.Seq import Seq

import bioxmlio
from tests import documents as xml
from tests.helpers import genbank_record, gff3_record, of_type, record_of, the, written


def coding_of(record):
    report = bioxmlio.convert(io.StringIO(written(record, "genbank")), io.StringIO(), None, "gff3")
    return report.coding


def with_residues(residues, *rows):
    return record_of(xml.gff3(*rows) + f"##FASTA\n>s\n{residues}\n")


def test_a_cds_that_keeps_another_stored_protein_is_contradicted():
    record = with_residues("ATGAAATAA", "s . CDS 1 9 . + 0 ID=c")
    the(record, "CDS").qualifiers["stored_translation"] = ["MP"]
    assert coding_of(record) == bioxmlio.CodingChecks(contradicted=1)


def test_a_cds_off_its_sequence_counts_as_unchecked():
    sequence = xml.feature("s", "contig", residues="ATGAAATAA")
    text = xml.chaos(sequence, xml.feature("c", "CDS", xml.place(100, 109)))
    report = bioxmlio.convert(io.StringIO(text), io.StringIO(), None, "gff3")
    assert report.coding == bioxmlio.CodingChecks(unchecked=1)


def test_a_cds_with_a_part_in_another_entry_gets_no_protein_from_the_rest():
    record = genbank_record("CDS join(1..6,AB1.1:1..6)")
    record.seq = Seq("ATGAAA" + "C" * 894)
    assert bioxmlio.extract(record, "protein") == []


def test_a_cds_shorter_than_a_codon_gets_no_translation():
    record = genbank_record("CDS 1..2")
    record.seq = Seq("AT" + "C" * 898)
    assert "/translation" not in written(record, "genbank")


@pytest.mark.parametrize(("frame", "end"), [(1, 8), (2, 9), (3, 10)])
def test_two_last_bases_may_give_a_residue_or_not_in_any_frame(frame, end):
    one, other = (
        genbank_record(f'CDS <1..>{end} /codon_start={frame} /translation="{protein}"')
        for protein in ("KP", "KPG")
    )
    assert bioxmlio.compare(one, other).equal
    for record in (one, other):
        the(record, "CDS").qualifiers["codon_start"] = [str(frame % 3 + 1)]
    assert not bioxmlio.compare(one, other).equal


@pytest.mark.parametrize("kind", ["CDS", "exon", "polypeptide"])
def test_a_part_of_a_transcript_is_no_transcript_even_with_an_exon_under_it(kind):
    record = gff3_record(
        "s . mine 1 9 . + . ID=p",
        "s . exon 1 9 . + . Parent=p",
        fasta=io.StringIO(">s\nATGAAATAA\n"),
    )
    assert len(bioxmlio.extract(record, "transcript")) == 1
    of_type(record, "mine")[0].type = kind
    assert bioxmlio.extract(record, "transcript") == []


def test_two_classes_of_one_key_are_different_types():
    one, other = (
        genbank_record(f'regulatory 1..9 /regulatory_class="{name}"')
        for name in ("promoter", "enhancer")
    )
    assert [str(found) for found in bioxmlio.compare(one, other).differences] == [
        "s: promoter: is enhancer, not promoter"
    ]
