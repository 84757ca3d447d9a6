"""Other programs get our genes from the GTF and the BED of each real file."""

from functools import cache

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import CORPUS, corpus, each, needs, needs_shared, of_type
from tests.peers import gffread_proteins, output_of

pytestmark = needs_shared
FILES = corpus("game", "chaos", "chado")
OTHERS = corpus("genbank", "gff3", "other-tools")


@cache
def records_of(path):
    return list(bioxmlio.parse(path))


def entries(path):
    return sorted(str(one.seq).upper().rstrip(".") for one in SeqIO.parse(path, "fasta"))


def our_transcripts(path, folder):
    """Extract from standard GFF3, in which each CDS has a transcript of its own."""
    bioxmlio.write(records_of(path), folder / "own.gff3", standard=True)
    (record,) = bioxmlio.parse(folder / "own.gff3", fasta=folder / "genome.fa")
    found = bioxmlio.extract(record, "transcript", name_by="transcript_id")
    stated = {str(one.seq).upper() for one in bioxmlio.extract(records_of(path)[0], "transcript")}
    return {one.id: str(one.seq).upper() for one in found}, stated


def has_residues(path):
    return records_of(path)[0].seq.defined and len(records_of(path)[0]) > 0


@needs("gffread")
@each(FILES)
def test_gffread_gets_our_transcripts_and_proteins_from_the_gtf(path, tmp_path):
    bioxmlio.write(records_of(path), tmp_path / "genes.gtf")
    if has_residues(path):
        proteins = gffread_proteins(path, tmp_path)
        output_of(
            "gffread", "-w", "t.fa", "-y", "p.fa", "-g", "genome.fa", "genes.gtf", cwd=tmp_path
        )
        theirs = {one.id: str(one.seq).upper() for one in SeqIO.parse(tmp_path / "t.fa", "fasta")}
        by_id, stated = our_transcripts(path, tmp_path)
        assert theirs == by_id
        assert stated <= set(theirs.values())
        assert entries(tmp_path / "p.fa") == proteins


@needs("bedtools")
@each(FILES)
def test_bedtools_gets_our_transcripts_from_the_bed(path, tmp_path):
    bioxmlio.write(records_of(path), tmp_path / "genes.bed")
    if has_residues(path):
        bioxmlio.write(records_of(path), tmp_path / "genome.fa", standard=True)
        command = "bedtools getfasta -split -s -nameOnly -tab -fi genome.fa -bed genes.bed"
        lines = [line.split("\t") for line in output_of(*command.split(), cwd=tmp_path)]
        theirs = {(name.rpartition("(")[0], bases.upper()) for name, bases in lines}
        by_id, stated = our_transcripts(path, tmp_path)
        assert set(by_id.items()) <= theirs
        assert stated <= {bases for _, bases in theirs}


def coding(record):
    """``repr`` shows open ends."""
    return sorted(
        (repr(cds.location), cds.qualifiers.get("codon_start", ["1"]))
        for cds in of_type(record, "CDS")
        if "trans_splicing" not in cds.qualifiers
    )


@each(FILES + OTHERS)
@pytest.mark.parametrize("with_residues", [False, True])
def test_we_read_the_same_genes_back_from_the_gtf(path, with_residues, tmp_path):
    for record in records_of(path):
        report = bioxmlio.write(record, tmp_path / "genes.gtf")
        lost = " ".join(notice.kind for notice in report.losses)
        if not report.features or (path in OTHERS and "no whole stop codon" in lost):
            continue
        fasta = None
        if with_residues and record.seq.defined:
            bioxmlio.write(record, fasta := tmp_path / "genome.fa", standard=True)
        back = bioxmlio.read(tmp_path / "genes.gtf", fasta=fasta)
        assert coding(back) == coding(record)
        for kind in ("gene", "pseudogene"):
            genes = [one for one in of_type(record, kind) if "trans_splicing" not in one.qualifiers]
            places = {(one.location.start, one.location.end) for one in genes}
            assert places <= {(one.location.start, one.location.end) for one in back.features}


def test_a_whole_archive_has_the_same_names_in_every_format(tmp_path):
    for name in ("all.fa", "all.gff3", "all.gb", "all.gtf", "all.bed"):
        bioxmlio.convert(CORPUS / "chaos", tmp_path / name)
    names = [one.id for one in SeqIO.parse(tmp_path / "all.gb", "genbank")]
    assert len(set(names)) == len(corpus("chaos"))
    assert [one.id for one in SeqIO.parse(tmp_path / "all.fa", "fasta")] == names
    for name in ("all.gff3", "all.gtf", "all.bed"):
        lines = (tmp_path / name).read_text().splitlines()
        assert {line.split("\t")[0] for line in lines if line.count("\t") > 7} <= set(names)
