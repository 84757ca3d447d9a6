"""Stored matches as Biopython's alignments."""

import io

import pytest
from Bio.Align import Alignment
from Bio.Seq import Seq, reverse_complement

import bioxmlio
from tests.documents import gff3
from tests.helpers import CORPUS, each, needs_shared, record_of, warns, written

# The EST lacks two bases, has one more, and differs in one.
OWN, EST = "ACGGTTCAAGT-CATG", "ACG--TCAAGTCCTTG"
BASES = OWN.replace("-", "")


def aligned(strand, own, subject, target="e 3 16 +", bases=BASES, residues=True):
    row = f"s\t.\tmatch\t6\t{5 + len(bases)}\t.\t{strand}\t.\tID=m;Target={target}"
    text = f"##gff-version 3\n##sequence-region s 1 {len(bases) + 10}\n{row}"
    text += f";alignment={own};target_alignment={subject}\n"
    if residues:
        text += f"##FASTA\n>s\nCCCCC{bases if strand == '+' else reverse_complement(bases)}CCCCC\n"
    return bioxmlio.alignments(io.StringIO(text))


def psl(alignment):
    """Give matches, mismatches, the strand, the subject's ends and the sequence's."""
    cells = alignment.format("psl").split()
    return " ".join(cells[number] for number in (0, 1, 8, 11, 12, 15, 16))


def identity(alignment):
    if not hasattr(Alignment, "counts"):  # Biopython 1.80
        matches, mismatches = map(int, psl(alignment).split()[:2])
    else:
        matches, mismatches = alignment.counts().identities, alignment.counts().mismatches
    return matches / (matches + mismatches)


@pytest.mark.parametrize("residues", [True, False])
@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("subject_strand", "+-")
@pytest.mark.parametrize("case", [str.upper, str.lower])
def test_each_way_round(strand, subject_strand, residues, case):
    target = f"e 3 16 {subject_strand}"
    (alignment,) = aligned(strand, case(OWN), case(EST), target, residues=residues)
    assert (alignment.target.id, alignment.query.id) == ("s", "e")
    assert psl(alignment) == f"12 1 {'+' if strand == subject_strand else '-'} 2 16 5 20"
    assert identity(alignment) == 12 / 13


def test_sim4_gives_the_genomes_row_on_the_plus_strand_and_with_an_intron():
    (alignment,) = aligned("-", reverse_complement(OWN + "GTA"), EST + "---")
    assert psl(alignment) == "12 1 - 2 16 5 20"
    assert alignment.coordinates.tolist() == aligned("-", OWN, EST)[0].coordinates.tolist()


def test_the_gap_of_such_rows_runs_along_the_feature():
    row = f"alignment={reverse_complement(OWN)};target_alignment={EST};Target=e%201%2014"
    record = record_of(
        gff3("s . match 1 15 . - . ID=m", f"s . match_part 1 15 . - . Parent=m;{row}")
    )
    text = written(record, "game").replace("bioxmlio", "other")
    assert record_of(text).features[1].qualifiers["Gap"] == ["M3 D2 M6 I1 M4"]


@pytest.mark.parametrize("strand", "+-")
def test_a_protein_on_dna(strand):
    bases = "ATGGCTAAAGGTTGT"
    (alignment,) = aligned(strand, str(Seq(bases).translate()), "MA-GW", "p 2 5", bases)
    steps = [5, 11, 14, 20] if strand == "+" else [20, 14, 11, 5]
    assert alignment.coordinates.tolist() == [steps, [1, 3, 3, 5]]
    assert identity(alignment) == 3 / 4


def test_a_gap_without_spaces():
    text = gff3("s . match 11 20 . + . ID=m;Target=e%201%208;Gap=M3D2M5")
    (alignment,) = bioxmlio.alignments(io.StringIO(text))
    assert alignment.coordinates.tolist() == [[10, 13, 15, 20], [0, 3, 3, 8]]


def test_rows_that_do_not_fit_are_left_out():
    with warns("does not account for its two spans.*m"):
        assert aligned("+", OWN[:9], EST[:9]) == []


@needs_shared
@each([CORPUS / "game" / name for name in ("apollo_example.xml", "flybase_AE003790.game.xml")])
def test_real_ests_match_their_genome_on_both_strands(path):
    ests = [one for one in bioxmlio.alignments(path) if one.annotations["program"] == "sim4"]
    assert len(ests) > 150
    assert min(map(identity, ests)) > 0.85
    assert {one.format("psl").split()[8] for one in ests} == {"+", "-"}
