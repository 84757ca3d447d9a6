"""``Transcript.codon_at`` and ``cds_seq``. Biopython's ``translate`` gives the amino acids."""

import pickle
import random

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import BeforePosition, Location, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from hypothesis import given
from hypothesis import strategies as st

import bioxmlio


def transcript_of(residues, location, **qualifiers):
    if isinstance(location, str):
        location = Location.fromstring(location)
    feature = SeqFeature(location, "CDS", qualifiers={k: [str(v)] for k, v in qualifiers.items()})
    seq = Seq(None, 30) if residues is None else Seq(residues)
    record = SeqRecord(seq, "s", features=[feature], annotations={"molecule_type": "DNA"})
    (transcript,) = bioxmlio.Genome(record).transcripts
    return transcript


def letters(transcript):
    """Return the amino acid at each base of the CDS, with a dot where there is no codon."""
    codons = map(transcript.codon_at, transcript.cds)
    return "".join(codon.amino_acid or "?" if codon else "." for codon in codons)


@given(
    seed=st.integers(0, 10**6),
    strand=st.sampled_from([1, -1]),
    frame=st.integers(0, 2),
    code=st.sampled_from([1, 2, 5, 11]),
)
def test_each_base_has_its_codon(seed, strand, frame, code):
    choose = random.Random(seed)
    residues = "".join(choose.choices("ACGTacgt", k=120))
    edges = sorted(choose.sample(range(0, 120, 7), 6))
    parts = [SimpleLocation(*edges[n : n + 2], strand) for n in (0, 2, 4)][::strand]
    transcript = transcript_of(residues, sum(parts), codon_start=frame + 1, transl_table=code)
    bases = list(sum(parts))
    spliced = sum(parts).extract(Seq(residues))
    assert transcript.cds_seq == spliced
    whole = (len(bases) - frame) // 3
    # The first codon may be a start codon.
    for number in range(0 if frame else 1, whole):
        codon = spliced[frame + 3 * number :][:3].upper()
        for offset in range(3):
            found = transcript.codon_at(bases[frame + 3 * number + offset])
            assert found == (number, offset, codon, codon.translate(code))
    for position in set(range(-1, 121)) - set(bases[frame:]):
        assert transcript.codon_at(position) is None


@pytest.mark.parametrize(
    ("residues", "location", "qualifiers", "expected"),
    [
        ("GTGGTGTAA", "1..9", {"transl_table": 11}, "MMMVVV***"),
        ("GTGGTGTAA", "<1..9", {"transl_table": 11}, "VVVVVV***"),
        ("CTGGTGTAA", "1..9", {"translation": "LV"}, "LLLVVV***"),
        ("ATGTGATAA", "1..9", {"transl_except": "(pos:4..6,aa:Sec)"}, "MMMUUU***"),
        ("ATGTGATAA", "1..9", {"translation": "MU"}, "MMMUUU***"),
        (
            "TTATCCCCACAT",
            "complement(join(1..4,8..12))",
            {"transl_except": "(pos:complement(join(4,8..9)),aa:Pyl)"},
            "MMMOOO***",
        ),
        ("ATGAAATA", "1..8", {"transl_except": "(pos:7..8,aa:TERM)"}, "MMMKKK**"),
        # GC gives alanine whatever follows, and AA gives lysine or asparagine.
        ("ATGGC", "1..>5", {}, "MMMAA"),
        ("ATGAA", "1..>5", {}, "MMM.."),
        ("ATGGC", "1..>5", {"translation": "M"}, "MMM.."),
        # The bases count, where the stored protein differs.
        ("ATGAAATAA", "1..9", {"translation": "MW"}, "MMMKKK***"),
        ("ATGTCATAA", "1..9", {"translation": "ML", "exception": "RNA editing"}, "MMMSSS***"),
        ("ATGTCATAA", "1..9", {"translation": "MLLLL", "exception": "RNA editing"}, "." * 9),
        ("ATGAAATAA", "1..9", {"pseudo": ""}, "." * 9),
        (None, "1..9", {"translation": "MK"}, "MMMKKK***"),
        (None, "<1..>6", {}, "??????"),
    ],
)
def test_the_amino_acid(residues, location, qualifiers, expected):
    assert letters(transcript_of(residues, location, **qualifiers)) == expected


def test_a_base_that_is_read_twice_has_its_first_codon():
    transcript = transcript_of("ATGAAACCTAA", "join(1..6,6..11)", ribosomal_slippage="")
    assert [transcript.codon_at(5), transcript.codon_at(6)] == [
        (1, 2, "AAA", "K"),
        (2, 1, "ACC", "T"),
    ]


def test_what_is_not_known_is_none():
    unknown = transcript_of(None, SimpleLocation(BeforePosition(0), 10, 1), codon_start=2)
    assert (unknown.cds_seq, unknown.codon_at(4)) == (None, (1, 0, None, None))
    elsewhere = transcript_of("ATGAAATAA", "join(X00001.1:1..4,1..9)")
    assert (elsewhere.cds_seq, elsewhere.codon_at(4)) == (None, None)


def test_a_codon_has_names_and_pickles():
    codon = pickle.loads(pickle.dumps(transcript_of("ATGAAGTAA", "1..9").codon_at(5)))
    assert codon == bioxmlio.Codon(number=1, offset=2, bases="AAG", amino_acid="K")
