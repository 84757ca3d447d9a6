"""Which genetic code applies, and the advice where none is stated."""

import io
import re
import warnings

import pytest
from Bio.Seq import Seq

import bioxmlio
from tests.documents import gff3
from tests.helpers import no_warnings, of_type, parsed, record_of, run, the, warns

# In codes 1, 2, 5 and 9, this is a word that tells them apart.
BASES = "ATGATAAAAAGATTTTAA"
PROTEIN = {1: "MIKRF", 2: "MMK*F", 5: "MMKSF", 9: "MINSF"}


def genome(attributes="", comment="", title="", name="s"):
    rows = gff3(f"{name} . CDS 1 18 . + 0 ID=c{attributes}").replace("\n", f"\n{comment}\n", 1)
    return f"{rows}##FASTA\n>{name} {title}\n{BASES}\n"


def code_and_protein(record):
    qualifiers = the(record, "CDS").qualifiers
    return int(qualifiers["transl_table"][0]), qualifiers["translation"][0]


PRODIGAL = '# Sequence Data: seqnum=1;seqhdr="s a title"\n# Model Data: gc=4;transl_table=5;sd=1'


@pytest.mark.parametrize(
    ("text", "option", "code"),
    [
        (genome(), 9, 9),
        (genome(), {"s": 5, None: 9}, 5),
        (genome(), {None: 9}, 9),
        (genome(title="[organism=x] [gcode=5]"), 9, 5),
        (genome(comment=PRODIGAL, title="[gcode=2]"), {"s": 9}, 5),
        (genome(comment=PRODIGAL, name="renamed"), 9, 5),
        (genome(";transl_table=1", PRODIGAL, "[gcode=2]"), 9, 1),
    ],
)
def test_the_files_own_statement_wins(text, option, code):
    record = record_of(text, genetic_code=option)
    assert code_and_protein(record) == (code, PROTEIN[code])
    assert record.annotations == record_of(genome(title=record.description)).annotations


def test_a_title_of_a_supplied_fasta_file():
    fasta = io.StringIO(f">a [gcode=9]\n{BASES}\n>b\n{BASES}\n")
    text = gff3("a . CDS 1 18 . + 0 ID=c", "b . CDS 1 18 . + 0 ID=d")
    records = parsed(text, fasta=fasta, genetic_code=5)
    assert list(map(code_and_protein, records)) == [(9, PROTEIN[9]), (5, PROTEIN[5])]


def test_a_sequence_may_be_named_as_it_is_renamed():
    record = record_of(genome(), rename={"s": "chrM"}, genetic_code={"chrM": 5})
    assert code_and_protein(record) == (5, PROTEIN[5])


def test_a_name_that_no_sequence_has_warns():
    with warns("no sequence has a name that was given a genetic code: chrM"):
        record = record_of(genome(), genetic_code={"chrM": 5, None: 9})
    assert code_and_protein(record) == (9, PROTEIN[9])


@pytest.mark.parametrize("wrong", [7, 0, True, "bacterial", {"s": 99}, {1: 2}])
def test_a_code_that_does_not_exist_is_refused(wrong):
    with pytest.raises(ValueError, match=r"genetic.code"):
        record_of(genome(), genetic_code=wrong)


def genbank(translation=""):
    record = record_of(genome())
    the(record, "CDS").qualifiers = {"translation": [translation]} if translation else {}
    return record.format("genbank")


@pytest.mark.parametrize("format", ["genbank", "gff3", "game", "chaos", "db"])
def test_the_option_reaches_a_record_that_is_read_as_it_stands(format, tmp_path):
    bioxmlio.convert(io.StringIO(genbank(PROTEIN[5])), tmp_path / "in", to_format=format)
    checks = [bioxmlio.info(tmp_path / "in", genetic_code=code)["coding"] for code in (None, 5, 9)]
    assert [one["confirmed"] for one in checks] == [0, 1, 0]
    assert code_and_protein(bioxmlio.read(tmp_path / "in", genetic_code=5)) == (5, PROTEIN[5])


def test_the_option_gives_the_translation_that_genbank_lacks():
    (protein,) = bioxmlio.extract(record_of(genbank(), genetic_code=9), "protein")
    assert protein.seq == PROTEIN[9]


def test_the_flag_may_be_repeated():
    text = gff3("a . CDS 1 18 . + 0 ID=c", "b . CDS 1 18 . + 0 ID=d")
    text += f"##FASTA\n>a\n{BASES}\n>b\n{BASES}\n"
    flags = "--genetic-code b=5 --genetic-code 9 --extract protein".split()
    result = run("convert", "-", "-", *flags, input=text)
    assert result.stdout.splitlines()[1::2] == [PROTEIN[9], PROTEIN[5]]
    assert run("convert", "-", "-", "--genetic-code", "b=", input=text).returncode == 2


def contigs(*genes, attributes="ID=c"):
    """Each gene is a sequence of its own."""
    rows = [f"s{n} . CDS 1 {len(one)} . + 0 {attributes}" for n, one in enumerate(genes)]
    return gff3(*rows) + "##FASTA\n" + "".join(f">s{n}\n{one}\n" for n, one in enumerate(genes))


def advice_on(text):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        parsed(text)
    return [str(one.message) for one in heard if "genetic" in str(one.message)]


def test_one_warning_counts_the_starts_of_a_whole_file():
    (advice,) = advice_on(contigs("GTGAAATAA", "ATGAAATGA", "GTGCCCTGA", "GTGTTTTAG"))
    assert "does not fit 3 CDS" in advice
    assert "try genetic_code=11," in advice


@pytest.mark.parametrize(
    ("genes", "code"),
    [
        (["GTGAAATAA", "ATGTGAAGAAAATAA", "GTGTGAAAATAG"], 4),
        (["ATGTGAAAAAGA", "ATGTGACCCTAA"], 2),
        (["ATGTAACCCTAGAAATGA"], 6),
        (["ATGTGAAGA" + "AAA" * 5000 + "TAA"], 5),
    ],
)
def test_the_likely_code_explains_the_stops(genes, code):
    (advice,) = advice_on(contigs(*genes))
    assert f"try genetic_code={code}," in advice
    with no_warnings():
        records = parsed(contigs(*genes), genetic_code=code)
    assert all("*" not in the(one, "CDS").qualifiers["translation"][0] for one in records)


def test_the_advice_names_three_other_codes_that_fit():
    (advice,) = advice_on(contigs("ATGTGAAAATAA"))
    best = re.search(r"try genetic_code=(\d+)", advice)[1]
    others = re.search(r"other codes that fit: ([\d, ]+)", advice)[1].split(", ")
    assert len({best, *others}) == 4
    assert {str(Seq("ATGTGAAAATAA").translate(int(code))) for code in others} == {"MWK*"}


def test_no_advice_for_a_stored_protein_that_differs_in_a_residue_only():
    # Code 2 reads ATA as M, but so does a sequencing error.
    assert advice_on(contigs("ATGATAAAATAA", attributes="translation=MMK")) == []


def test_a_stored_protein_shows_the_code():
    (advice,) = advice_on(contigs("ATGTGAAGAAAATAA", attributes="translation=MWSK"))
    assert "try genetic_code=5," in advice


@pytest.mark.parametrize(
    "attributes", ["transl_table=1", "partial=10", "pseudo=true", "translation=MK"]
)
def test_no_advice_where_nothing_is_in_doubt(attributes):
    assert advice_on(contigs("GTGAAATAA", attributes=attributes)) == []


def test_a_broken_gene_among_sound_ones_is_no_sign_of_another_code():
    rows = ["s . CDS 1 12 . + 0 ID=a", "s . CDS 13 21 . + 0 ID=b", "s . CDS 22 30 . + 0 ID=c"]
    text = gff3(*rows) + "##FASTA\n>s\nATGTGAAAATAAATGAAATGAATGCCCTGA\n"
    assert len(of_type(record_of(text), "CDS")) == 3
    assert advice_on(text) == []


def test_the_command_names_the_flag():
    result = run("convert", "-", "-", "--to", "genbank", input=contigs("GTGAAATAA"))
    assert "; try --genetic-code 11" in result.stderr
