"""The questions of a ``Genome`` on real files, against bedtools and the stored proteins."""

import random
import subprocess

import pytest
from Bio import SeqIO
from Bio.Seq import Seq

import bioxmlio
from tests.helpers import CORPUS, each, gene_facts, needs, needs_shared

pytestmark = needs_shared
LINEAR = [CORPUS / "game/flybase_AE003790.game.xml", CORPUS / "genbank/AE003644.gb"]
WITH_PROTEINS = [CORPUS / "game/apollo_example.xml", CORPUS / "genbank/NC_000932.gb"]


def bedtools(command, folder):
    arguments = ["bedtools", *command.split()]
    return subprocess.run(arguments, cwd=folder, check=True, capture_output=True, text=True).stdout


def write_bed(path, items, sequence):
    rows = sorted((item.location.start, item.location.end, item.id, item.strand) for item in items)
    lines = [f"{sequence}\t{a:d}\t{b:d}\t{name}\t0\t{'+-'[way < 0]}\n" for a, b, name, way in rows]
    path.write_text("".join(lines))


@needs("bedtools")
@each(LINEAR)
@pytest.mark.parametrize("route", ["file", "database"])
def test_nearest_is_what_bedtools_finds_closest(path, route, tmp_path):
    genome = bioxmlio.Genome(path)
    genes, length = list(genome), len(genome.records[0])
    sequence = genes[0].sequence_id
    write_bed(tmp_path / "genes.bed", genes, sequence)
    positions = set(random.Random(1).sample(range(length), 150))
    positions.update(int(gene.location.end) for gene in genes if gene.location.end < length)
    lines = [f"{sequence}\t{base}\t{base + 1}\n" for base in sorted(positions)]
    (tmp_path / "bases.bed").write_text("".join(lines))
    closest = {}
    for line in bedtools("closest -t all -a bases.bed -b genes.bed", tmp_path).splitlines():
        cells = line.split("\t")
        closest.setdefault(int(cells[1]), set()).add(cells[6])
    if route == "database":
        bioxmlio.convert(path, tmp_path / "genes.db")
        genome = bioxmlio.Genome(tmp_path / "genes.db")
    assert closest.keys() == positions
    assert [p for p in positions if genome.nearest(sequence, p).id not in closest[p]] == []


@needs("bedtools")
@each(LINEAR)
@pytest.mark.parametrize(
    ("side", "sizes"), [("upstream", "-l 5000 -r 0"), ("downstream", "-l 0 -r 5000")]
)
def test_flanks_are_those_of_bedtools(path, side, sizes, tmp_path):
    genome = bioxmlio.Genome(path)
    seq = genome.records[0].seq
    write_bed(tmp_path / "transcripts.bed", genome.transcripts, "s")
    (tmp_path / "genome.fa").write_text(f">s\n{seq}\n")
    (tmp_path / "sizes").write_text(f"s\t{len(seq)}\n")
    flanks = bedtools(f"flank -s {sizes} -i transcripts.bed -g sizes", tmp_path)
    (tmp_path / "flanks.bed").write_text(flanks)
    table = bedtools("getfasta -s -nameOnly -tab -fi genome.fa -bed flanks.bed", tmp_path)
    # A name ends in its strand, as (+).
    expected = {name[:-3]: bases for name, bases in map(str.split, table.splitlines())}
    found = bioxmlio.extract(path, side, flank=5000)
    assert {flank.id.removesuffix(f":{side}"): flank.seq for flank in found} == expected
    assert len(expected) > 20


@each(WITH_PROTEINS)
def test_every_base_of_every_confirmed_cds_has_the_stored_letter(path):
    genome = bioxmlio.Genome(path)
    seq = genome.records[0].seq
    confirmed = [each for each in genome.transcripts if each.verdict == "confirmed"]
    assert len(confirmed) > 15
    for transcript in confirmed:
        qualifiers = transcript.cds_feature.qualifiers
        stored, frame = qualifiers["translation"][0] + "*", int(qualifiers["codon_start"][0]) - 1
        spliced = str(transcript.cds.extract(seq)).upper()[frame:]
        for count, position in enumerate(list(transcript.cds)[frame:]):
            number, offset = divmod(count, 3)
            bases = spliced[3 * number :][:3]
            assert transcript.codon_at(position) == (number, offset, bases, stored[number])


def test_a_transcript_is_found_by_its_protein_and_has_the_cds_that_biopython_extracts():
    path = CORPUS / "genbank/NC_000932.gb"
    coding = [each for each in SeqIO.read(path, "genbank").features if each.type == "CDS"]
    genome = bioxmlio.Genome(path)
    for cds in coding:
        transcript = genome.transcript(cds.qualifiers["protein_id"][0])
        assert transcript.protein == Seq(cds.qualifiers["translation"][0])
        assert transcript.cds_seq == cds.extract(genome.records[0].seq)


@each([*LINEAR, *WITH_PROTEINS, CORPUS / "gff3/ncbi_gff3.gff3", CORPUS / "other-tools/tair10.gff3"])
def test_a_gene_alone_is_the_gene_that_it_was(path):
    for gene in bioxmlio.Genome(path):
        assert list(map(gene_facts, bioxmlio.Genome(gene))) == [gene_facts(gene)]
        for transcript in gene.transcripts:
            assert bioxmlio.Genome(transcript).transcripts == [transcript]
