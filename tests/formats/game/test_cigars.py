"""The spans of a match, or else its residues, or else the form, tell which gap of a cigar is I."""

import pytest
from Bio.Seq import reverse_complement

import bioxmlio
from tests.documents import game, relation
from tests.helpers import DATA, feature_facts, record_of, the, written

OWN, SUBJECT = "ACGTACGGTCAATTGACCATGCAAGCTTAC", "ACGTACGGGGTCAATTGACCGCAAGCTTAC"


def document(cigar, query=(1, 30), subject=(1, 30), own="", hit=""):
    spans = relation(*query) + relation(*subject, "hit", "subject")
    output = f"<output><type>cigar</type><value>{cigar}</value></output>"
    result = f"<result_set><result_span>{output}{spans}</result_span></result_set>"
    stored = f'<seq id="hit"><residues>{hit}</residues></seq>'
    return game(f"{stored}<computational_analysis>{result}</computational_analysis>", own, 30)


def gap(text):
    record = record_of(text)
    assert feature_facts(record_of(written(record, "game"))) == feature_facts(record)
    return the(record, "match_part").qualifiers["Gap"]


def test_the_case():
    record = bioxmlio.read(DATA / "cases" / "originals" / "apollo_cigar.game.xml")
    assert the(record, "match_part").qualifiers["Gap"] == ["M8 I2 M10 D2 M10"]


@pytest.mark.parametrize("cigar", ["M8 I2 M20", "M8 D2 M20", "M 8 I 2 M 20", "M 8 D 2 M 20"])
def test_the_spans_decide(cigar):
    assert gap(document(cigar, query=(1, 28))) == ["M8 I2 M20"]


@pytest.mark.parametrize("cigar", ["M8 I2 M10 D2 M10", "M8 D2 M10 I2 M10", "M 8 I 2 M 10 D 2 M 10"])
def test_else_the_residues(cigar):
    for text in (
        document(cigar, own=OWN, hit=SUBJECT),
        document(cigar, query=(30, 1), own=reverse_complement(OWN), hit=SUBJECT),
        document(cigar, subject=(30, 1), own=OWN, hit=reverse_complement(SUBJECT)),
    ):
        assert gap(text) == ["M8 I2 M10 D2 M10"]


@pytest.mark.parametrize("cigar", ["M2 D1 M4 I1 M3", "M2 I1 M4 D1 M3"])
def test_also_those_of_a_protein(cigar):
    """The bases give MKPGFWHYDE."""
    own = "ATGAAACCCGGGTTTTGGCATTATGATGAA"
    text = document(cigar, subject=(1, 10), own=own, hit="MKLPGFWYDE")
    assert gap(text) == ["M2 I1 M4 D1 M3"]


def test_else_the_form():
    assert gap(document("M8 I2 M10 D2 M10")) == ["M8 I2 M10 D2 M10"]
    assert gap(document("M 8 I 2 M 10 D 2 M 10")) == ["M8 D2 M10 I2 M10"]


def test_a_file_of_version_4_is_read_as_it_was():
    text = document("M8 I2 M10 D2 M10").replace(
        "</game>", '<?bioxmlio {"version":4,"for":"s"}?></game>'
    )
    assert gap(text) == ["M8 D2 M10 I2 M10"]
