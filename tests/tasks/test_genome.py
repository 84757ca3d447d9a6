"""``Genome``, ``Gene`` and ``Transcript``, and the outputs that are made from them."""

import csv
import io
import pickle
import random
import sqlite3
from itertools import pairwise

import gffutils
import pytest
from Bio.Seq import Seq
from hypothesis import given
from hypothesis import strategies as st

import bioxmlio
from tests import documents
from tests.helpers import DATA, EXAMPLES, assert_same, gene_facts, gff3_record, needs, run, written
from tests.same_genes import assert_gffread_agrees, assert_outputs_agree, bases_at

TILE = EXAMPLES / "tile1.game.xml"


def genome_of(*rows):
    return bioxmlio.Genome(io.StringIO(documents.gff3(*rows)))


class Drawn:
    """A made-up gene, as lists of positions from 5' to 3'."""

    def __init__(self, seed, strand, is_circular):
        choose = random.Random(seed)
        self.size, self.strand, self.is_circular = 400, strand, is_circular
        self.residues = "".join(choose.choices("ACGT", k=self.size))
        edges = sorted(choose.sample(range(0, 150, 5), 2 * choose.randint(1, 4)))
        offset = choose.choice([0, 7, 330, 370] if is_circular else [0, 7, 250, 255])
        stretches = [range(low + offset, high + offset) for low, high in pairwise(edges)]
        self.rows_at = stretches[::2]
        stretches = [self.wrapped(one[::strand]) for one in stretches[::strand]]
        self.exons, self.introns = stretches[::2], stretches[1::2]
        self.bases = [base for exon in self.exons for base in exon]
        self.begin = choose.randrange(len(self.bases) - 3)
        self.stop = self.begin + 3 * choose.randint(1, (len(self.bases) - self.begin) // 3)
        # A stop codon at its end keeps the reader from adding the next.
        letters = list(self.residues)
        for base, letter in zip(
            self.bases[self.stop - 3 :], "TAA" if strand > 0 else "ATT", strict=False
        ):
            letters[base] = letter
        self.residues = "".join(letters)

    def wrapped(self, bases):
        return [base % self.size for base in bases]

    def text(self, bases):
        letters = "".join(self.residues[base] for base in bases)
        return letters if self.strand > 0 else str(Seq(letters).complement())

    def flank(self, base, way, length):
        bases = [base + way * step for step in range(1, length + 1)][:: way * self.strand]
        inside = [base for base in bases if self.is_circular or 0 <= base < self.size]
        return self.text(self.wrapped(inside))

    def gff3(self):
        sign, coding = "+-"[self.strand < 0], set(self.bases[self.begin : self.stop])

        def row(kind, bases, attributes, phase="."):
            turn = self.size if min(self.rows_at[0]) >= self.size else 0
            ends = f"{bases[0] + 1 - turn} {bases[-1] + 1 - turn}"
            return f"s . {kind} {ends} . {sign} {phase} {attributes}"

        whole = [self.rows_at[0][0], self.rows_at[-1][-1]]
        rows = [f"s . region 1 {self.size} . + . ID=s;Is_circular=true"] * self.is_circular
        rows += [row("gene", whole, "ID=g;Name=lamp"), row("mRNA", whole, "ID=t;Parent=g")]
        rows += [row("exon", exon, "Parent=t") for exon in self.rows_at]
        done = 0
        for exon in self.rows_at[:: self.strand]:
            if part := [base for base in exon if base % self.size in coding]:
                rows.append(row("CDS", part, "ID=c;Parent=t", -done % 3))
                done += len(part)
        return documents.gff3(*rows) + f"##FASTA\n>s\n{self.residues}\n"


drawn_genes = st.builds(Drawn, st.integers(0, 10**6), st.sampled_from([1, -1]), st.booleans())


def positions(location):
    return [] if location is None else list(location)


@given(drawn_genes, st.sampled_from(["gff3", "genbank", "game", "chaos"]))
def test_a_transcript_is_what_slicing_gives(drawn, format):
    records = list(bioxmlio.parse(io.StringIO(drawn.gff3())))
    (transcript,) = bioxmlio.Genome(io.StringIO(written(records, format))).transcripts
    bases, coding = drawn.bases, drawn.bases[drawn.begin : drawn.stop]
    assert list(map(positions, transcript.exons)) == drawn.exons
    assert list(map(positions, transcript.introns)) == drawn.introns
    assert positions(transcript.utr5) == bases[: drawn.begin]
    assert positions(transcript.cds) == coding
    assert positions(transcript.utr3) == bases[drawn.stop :]
    assert transcript.seq == drawn.text(bases)
    assert str(transcript.protein or "")[1:] == Seq(drawn.text(coding[3:-3])).translate().rstrip(
        "*"
    )
    for length in (0, 5, 60):
        assert transcript.upstream(length) == drawn.flank(bases[0], -drawn.strand, length)
        assert transcript.downstream(length) == drawn.flank(bases[-1], drawn.strand, length)
    for base in range(drawn.size):
        assert transcript.to_transcript(base) == (bases.index(base) if base in bases else None)
        assert transcript.to_cds(base) == (coding.index(base) if base in coding else None)
    for offsets, to_base in ((bases, transcript.from_transcript), (coding, transcript.from_cds)):
        assert [to_base(n) for n in range(-1, len(offsets) + 1)] == [None, *offsets, None]


@given(drawn_genes)
def test_extract_gives_exons_introns_and_utrs(drawn):
    records = list(bioxmlio.parse(io.StringIO(drawn.gff3())))
    for kind, stretches in {
        "exon": drawn.exons,
        "intron": drawn.introns,
        "utr5": [drawn.bases[: drawn.begin]],
        "utr3": [drawn.bases[drawn.stop :]],
    }.items():
        found = [str(one.seq) for one in bioxmlio.extract(records[0], kind)]
        assert found == [drawn.text(one) for one in stretches if one]


@given(drawn_genes)
def test_all_outputs_have_the_same_transcripts(drawn):
    assert_outputs_agree(list(bioxmlio.parse(io.StringIO(drawn.gff3()))))


@needs("gffread")
@given(drawn=drawn_genes)
def test_gffread_finds_them_in_our_gtf(drawn, tmp_path_factory):
    records = list(bioxmlio.parse(io.StringIO(drawn.gff3())))
    assert_gffread_agrees(records, tmp_path_factory.mktemp("gffread"))


NAMED = [
    "s . gene 1 90 . + . ID=g1;Name=Wick;locus_tag=L_1;Alias=taper,shared;Dbxref=FlyBase:FBgn1",
    "s . mRNA 1 90 . + . ID=t1;Parent=g1;transcript_id=NM_1.2",
    "s . CDS 1 90 . + 0 ID=c1;Parent=t1;protein_id=NP_1.1",
    "s . gene 101 190 . - . ID=g2;Name=wick;Alias=shared,lamp",
    "s . gene 150 300 . + . ID=g3;Name=lamp",
    "s . CDS 401 490 . + 0 ID=lone;gene=dusk",
    "other . gene 1 9 . + . ID=g4;Name=%3D1+1",
    "other . tRNA 1 9 . + . ID=t4;Parent=g4",
]
LOOKUPS = dict.fromkeys(
    "g1 Wick L_1 l_1 taper FBgn1 FlyBase:FBgn1 t1 NM_1.2 NM_1 NP_1".split(), "g1"
)
LOOKUPS |= {"wick": "g2", "lamp": "g3", "LAMP": "g3", "dusk": "dusk", "=1+1": "g4"}


@pytest.fixture(params=["file", "our database", "another's database"])
def named(request, tmp_path):
    """Give a new ``Genome`` at each call, so that a database has read nothing yet."""
    path = tmp_path / "genes.gff3"
    path.write_text(documents.gff3(*NAMED))
    if request.param == "our database":
        bioxmlio.convert(path, path := tmp_path / "genes.db")
    elif request.param != "file":
        gffutils.create_db(str(path), str(path := tmp_path / "genes.db")).conn.close()
    return lambda: bioxmlio.Genome(path)


def test_a_gene_is_found_by_any_of_its_names(named):
    assert {name: named()[name].id for name in LOOKUPS} == LOOKUPS
    assert "taper" in named() and "nothing" not in named() and 3 not in named()


@pytest.mark.parametrize("name", ["shared", "WICK"])
def test_a_name_that_fits_several_genes_lists_them(named, name):
    with pytest.raises(KeyError, match=f"'{name}' fits 2 genes: g1, g2"):
        named()[name]


@pytest.mark.parametrize("name", ["nothing", "", "%", "' OR 1 --"])
def test_a_name_that_fits_none(named, name):
    with pytest.raises(KeyError, match="there is no gene"):
        named()[name]


def test_overlapping_takes_a_slice(named):
    genome = named()
    for start, end, ids in [
        (89, 101, "g1 g2"),
        (90, 100, ""),
        (160, 401, "g2 g3 dusk"),
        (5, 5, ""),
    ]:
        assert [gene.id for gene in genome.overlapping("s", start, end)] == ids.split()
    with pytest.raises(KeyError, match="there is no sequence 'x'"):
        genome.overlapping("x", 0, 1)


def test_a_gene_that_the_source_only_implies():
    gene = genome_of(*NAMED)["dusk"]
    (transcript,) = gene.transcripts
    assert (gene.feature, transcript.feature, transcript.gene) == (None, None, gene)
    assert (gene.location.start, gene.location.end, gene.biotype) == (400, 490, "protein_coding")
    assert (transcript.seq, transcript.protein, transcript.upstream(5)) == (None, None, None)
    assert (transcript.utr5, transcript.utr3, transcript.introns) == (None, None, [])


def test_views_cannot_be_changed():
    gene = bioxmlio.Genome(TILE)["lantern"]
    for view in (gene, gene.transcripts[0]):
        with pytest.raises(AttributeError):
            view.id = "other"
    gene.transcripts.clear()
    assert len(gene.transcripts) == 2


def test_every_kind_of_source_gives_the_same_genes(tmp_path):
    record, expected = bioxmlio.read(TILE), list(map(gene_facts, bioxmlio.Genome(TILE)))
    folder = tmp_path / "folder"
    folder.mkdir()
    (folder / TILE.name).write_bytes(TILE.read_bytes())
    database = bioxmlio.to_db(record, ":memory:")
    with open(TILE, "rb") as handle:
        for source in (handle, folder, record, [record], iter([TILE]), database):
            assert list(map(gene_facts, bioxmlio.Genome(source))) == expected
    assert_same([record], [bioxmlio.read(TILE)])


def test_pickles():
    genome = bioxmlio.Genome(TILE)
    gene = genome["lantern"]
    copy, its_gene, transcript = pickle.loads(pickle.dumps((genome, gene, gene.transcripts[1])))
    assert list(map(gene_facts, copy)) == list(map(gene_facts, genome))
    assert its_gene is copy["lantern"] and transcript is its_gene.transcripts[1]


def test_the_table_and_its_file(tmp_path):
    rows = genome_of(*NAMED).table()
    assert rows[0] == rows[0] | {
        "gene_id": "g1",
        "gene_name": "Wick",
        "transcript_id": "NM_1.2",
        "biotype": "protein_coding",
        "sequence_id": "s",
        "start": 1,
        "end": 90,
        "strand": "+",
        "cds_length": 90,
        "verdict": "unchecked",
    }
    bioxmlio.convert(io.StringIO(documents.gff3(*NAMED)), tmp_path / "genes.tsv")
    with open(tmp_path / "genes.tsv", newline="") as handle:
        cells = list(csv.DictReader(handle, delimiter="\t"))
    expected = [{key: "" if one is None else str(one) for key, one in row.items()} for row in rows]
    # A spreadsheet would run this name.
    assert expected[-1]["gene_name"] == "=1+1"
    expected[-1]["gene_name"] = "'=1+1"
    assert cells == expected


def test_genes_are_chosen_by_name(tmp_path):
    record = bioxmlio.read(TILE, genes=["LANTERN"])
    assert [gene_facts(gene) for gene in bioxmlio.Genome(record)] == [
        gene_facts(bioxmlio.Genome(TILE)["lantern"])
    ]
    result = run("convert", TILE, tmp_path / "out.bed", "--gene", "lantern", "--gene", "wick")
    assert result.returncode == 0, result.stderr
    names = [line.split("\t")[3] for line in (tmp_path / "out.bed").read_text().splitlines()]
    assert names == [one.id for one in bioxmlio.Genome(TILE, genes=["lantern", "wick"]).transcripts]
    assert len(names) == 3


def test_a_gene_that_is_chosen_must_be_there(tmp_path):
    result = run("convert", TILE, tmp_path / "out.bed", "--gene", "nothing")
    assert result.returncode and "nothing" in result.stderr
    assert not (tmp_path / "out.bed").exists()


@pytest.mark.parametrize(
    "path",
    [TILE, *(DATA / "cases" / "models").glob("*.g*"), *(DATA / "cases" / "writers").glob("*.g*")],
    ids=lambda path: path.name,
)
def test_one_gene_from_a_database_is_that_of_the_whole(path, tmp_path):
    bioxmlio.convert(path, tmp_path / "genes.db")
    for gene in bioxmlio.Genome(tmp_path / "genes.db"):
        assert gene_facts(bioxmlio.Genome(tmp_path / "genes.db")[gene.id]) == gene_facts(gene)


def test_a_gene_on_the_second_of_two_sequences_with_one_id(tmp_path):
    records = [gff3_record(f"s . gene 1 9 . + . ID={name}") for name in ("a", "b")]
    bioxmlio.write(records, tmp_path / "genes.db")
    assert bioxmlio.Genome(tmp_path / "genes.db")["b"].sequence_id == "s_2"


def test_only_that_gene_is_read_from_a_database(tmp_path):
    """Another gene's row is damaged, and so is the far end of the residues."""
    residues = "".join(random.Random(1).choices("ACGT", k=400_000))
    rows = ["s . gene 70001 70900 . - . ID=g1", "s . exon 70001 70900 . - . Parent=g1"]
    text = documents.gff3(*rows, "s . gene 300001 300900 . + . ID=g2")
    bioxmlio.convert(io.StringIO(f"{text}##FASTA\n>s\n{residues}\n"), tmp_path / "genes.db")
    connection = sqlite3.connect(tmp_path / "genes.db")
    connection.execute("UPDATE features SET attributes = '{' WHERE id = 'g2'")
    connection.execute("UPDATE bioxmlio_residues SET residues = '' WHERE start BETWEEN 2e5 AND 3e5")
    connection.commit()
    connection.close()
    (transcript,) = bioxmlio.Genome(tmp_path / "genes.db")["g1"].transcripts
    assert transcript.seq == bases_at(transcript.location, Seq(residues))
    assert transcript.downstream(20_000) == Seq(residues[50_000:70_000]).reverse_complement()
    region = bioxmlio.read(tmp_path / "genes.db", region="s:70001-70900")
    assert [feature.type for feature in region.features] == ["gene", "exon"]
    with pytest.raises(bioxmlio.FormatError):
        list(bioxmlio.Genome(tmp_path / "genes.db"))


@pytest.mark.parametrize("region", ["1-40", "100-700", "650-1200"])
def test_a_region_of_a_database_is_that_of_its_source(region, tmp_path):
    record = bioxmlio.read(TILE)
    bioxmlio.write(record, tmp_path / "genes.db")
    region = f"{record.id}:{region}"
    assert_same(
        *(list(bioxmlio.parse(one, region=region)) for one in (tmp_path / "genes.db", TILE))
    )
