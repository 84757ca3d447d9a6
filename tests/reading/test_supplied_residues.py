"""``fasta`` fills in what a file lacks, and tiles join only if they are of one chromosome."""

import io

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.documents import game, game_gene, game_map, game_span, gff3
from tests.helpers import no_warnings, record_of, run, the, warns

BASES = "ATGAAACCCTTTTAA"
ROWS = gff3("s . CDS 1 15 . + 0 ID=c")
WHOLE = f"{ROWS}##FASTA\n>s\n{BASES}\n"


def fasta(residues, name="s"):
    return io.StringIO(f">{name}\n{residues}\n")


def test_a_files_own_residues_stay_and_the_difference_is_told():
    with warns("2 residues differ, the first at position 5"):
        record = record_of(WHOLE, fasta=fasta("ATGACACCGTTTTAA"))
    assert (record.seq, the(record, "CDS").qualifiers["translation"]) == (BASES, ["MKPF"])


def test_a_whole_sequence_needs_nothing():
    with no_warnings():
        assert record_of(WHOLE, fasta=fasta(BASES.lower())).seq == BASES


def test_only_what_is_missing_is_filled_in():
    text = f"{ROWS}##sequence-region s 1 15\n##FASTA\n>s\nATGAAA\n"
    with warns("1 residue differs, at position 6"):
        assert record_of(text, fasta=fasta("ATGAAGCCCTTTTAA")).seq == BASES


def test_compare_uses_each_files_own_residues(tmp_path):
    (tmp_path / "s.fa").write_text(f">s\n{BASES}\n")
    files = io.StringIO(WHOLE), io.StringIO(WHOLE.replace("CCC", "CCG"))
    (difference,) = bioxmlio.compare(*files, fasta=tmp_path / "s.fa").differences
    assert difference.message == "position 9 is G, not C"


@pytest.mark.parametrize("kind", [str, Seq, lambda text: SeqRecord(Seq(text))])
def test_a_mapping_of_sequences(kind):
    assert record_of(ROWS, fasta={"s": kind(BASES), "other": kind("A")}).seq == BASES


def test_an_index_of_biopython_serves_several_processes(tmp_path):
    (tmp_path / "s.fa").write_text(f">s [gcode=4]\n{BASES}\n")
    for name in "ab":
        (tmp_path / f"{name}.gff3").write_text(ROWS)
    index = SeqIO.index(str(tmp_path / "s.fa"), "fasta")
    sources = [tmp_path / "a.gff3", tmp_path / "b.gff3"]
    outcomes = bioxmlio.convert_many(sources, tmp_path / "out", "genbank", jobs=2, fasta=index)
    index.close()
    for outcome in outcomes:
        cds = the(SeqIO.read(outcome.target, "genbank"), "CDS")
        assert (cds.qualifiers["translation"], cds.qualifiers["transl_table"]) == (["MKPF"], ["4"])


def tiles(folder, *others):
    paths = []
    for number, (start, residues, organism) in enumerate(
        [(1, "ACGTACGTAC", "Musca prima"), *others]
    ):
        body = game_map(start, start + len(residues) - 1) + game_gene(game_span(1, 4))
        paths.append(folder / f"tile{number}.xml")
        paths[-1].write_text(game(body, residues, seq_extra=f"<organism>{organism}</organism>"))
    return paths


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ((101, "ACGT", "Musca secunda"), "they are of Musca prima and of Musca secunda"),
        ((7, "GTCCAAAA", "Musca prima"), "where they overlap, 1 residue differs, at position 9"),
    ],
)
def test_tiles_of_different_chromosomes_are_refused(other, reason, tmp_path):
    paths = tiles(tmp_path, other)
    result = run("convert", *paths, tmp_path / "all.db", "--coordinates", "parent")
    assert result.returncode == 1 and not (tmp_path / "all.db").exists()
    assert all(words in result.stderr for words in (*map(str, paths), reason, "--rename X="))


def test_tiles_of_one_species_in_other_spelling_are_joined(tmp_path):
    paths = tiles(tmp_path, (7, "gtacAAAA", "M. prima strain 2"), (3, "GTAC", ""))
    (record,) = bioxmlio.from_db(bioxmlio.to_db(paths, ":memory:", coordinates="parent"))
    assert record.seq.upper() == "ACGTACGTACAAAA"


def test_a_sequence_with_nothing_to_be_lifted_by_warns():
    with warns("no place on a chromosome, so its coordinates are still its own: s"):
        record_of(WHOLE, coordinates="parent")
