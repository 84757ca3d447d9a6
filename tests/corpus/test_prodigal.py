"""Prodigal's own proteins, on real sequences cut into contigs, are those we make from its GFF."""

import random

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import corpus, needs, needs_shared, of_type
from tests.peers import output_of

pytestmark = [needs_shared, needs("prodigal")]


def write_contigs(source, path):
    chance, count = random.Random(1), 0
    with path.open("w") as out:
        for record in SeqIO.parse(source, "genbank"):
            start = 0
            while start < len(record):
                size, count = chance.randrange(300, 6000), count + 1
                out.write(f">c{count} a contig\n{record.seq[start : start + size]}\n")
                start += size


@pytest.mark.parametrize(
    "mode", [["-p", "single"], ["-p", "single", "-g", "4"], ["-p", "meta"]], ids=" ".join
)
def test_every_protein_is_prodigals(mode, tmp_path):
    # Training needs more bases than the plasmid has, so all sequences go in one file.
    (tmp_path / "all.gb").write_text("".join(path.read_text() for path in corpus("genbank")))
    write_contigs(tmp_path / "all.gb", tmp_path / "in.fa")
    files = ["-i", "in.fa", "-o", "out.gff", "-a", "out.faa"]
    output_of("prodigal", *mode, "-q", "-f", "gff", *files, cwd=tmp_path)
    with open(tmp_path / "out.faa") as handle:
        theirs = [str(one.seq).rstrip("*") for one in SeqIO.parse(handle, "fasta")]
    records = bioxmlio.parse(tmp_path / "out.gff", fasta=tmp_path / "in.fa", strict=True)
    coding = [cds for record in records for cds in of_type(record, "CDS")]
    assert [cds.qualifiers["translation"][0] for cds in coding] == theirs
    assert {cds.qualifiers["partial"][0] for cds in coding} == {"00", "01", "10", "11"}
    assert {"GTG", "TTG"} < {cds.qualifiers["start_type"][0] for cds in coding}
    for cds in coding:
        marks = ("<" in str(cds.location), ">" in str(cds.location))
        assert marks == tuple(digit == "1" for digit in cds.qualifiers["partial"][0])
