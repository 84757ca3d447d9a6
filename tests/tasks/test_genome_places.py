"""``nearest`` and ``overlapping``, and flanks. What is expected comes from sets of bases."""

import io
import random
import sqlite3
from decimal import Decimal

import gffutils
import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bioxmlio
from tests import documents
from tests.helpers import EXAMPLES, run, warns

TILE = EXAMPLES / "tile1.game.xml"
SIZE = 3000
ROUTES = ["file", "our database", "another's database"]


def genome_by(route, rows, folder):
    path = folder / "genes.gff3"
    path.write_text(documents.gff3(*rows))
    if route == "our database":
        bioxmlio.convert(path, path := folder / "genes.db")
    elif route != "file":
        source, path = str(path), folder / "genes.db"
        gffutils.create_db(source, str(path), merge_strategy="create_unique").conn.close()
    return bioxmlio.Genome(path)


def drawn_genes(choose, is_circular):
    """Return rows, and the bases of each gene. Some genes are only a CDS with an intron."""
    rows = [f"s . region 1 {SIZE} . + . ID=s;Is_circular={str(is_circular).lower()}"]
    rows += [f"s . match 1 {SIZE} . + . ID=hit", "other . gene 1 9 . + . ID=far"]
    bases = {}
    for number in range(choose.randint(0, 6)):
        name, length = f"g{number}", choose.choice([30, 90, 900])
        start = choose.randrange(SIZE if is_circular else SIZE - length)
        end, sign = start + length, choose.choice("+-")
        bases[name] = {base % SIZE for base in range(start, end)}
        if choose.random() < 0.6 or end > SIZE:
            rows.append(f"s . gene {start + 1} {end} . {sign} . ID={name}")
            continue
        facts = f"ID=c{number};gene={name}" + choose.choice(["", ";Parent=s"])
        rows += [f"s . CDS {low + 1} {low + 9} . {sign} 0 {facts}" for low in (start, end - 9)]
    return rows, bases


@pytest.mark.parametrize("route", ROUTES)
@given(seed=st.integers(0, 10**6), is_circular=st.booleans())
def test_the_answers_are_those_of_looking_at_every_base(route, seed, is_circular, tmp_path_factory):
    choose = random.Random(seed)
    rows, bases = drawn_genes(choose, is_circular)
    genome = genome_by(route, rows, tmp_path_factory.mktemp("places"))

    def distance(name, position):
        gaps = [abs(base - position) for base in bases[name]]
        return min(min(gap, SIZE - gap) if is_circular else gap for gap in gaps)

    edges = [edge for own in bases.values() for edge in (min(own) - 1, max(own), max(own) + 1)]
    for position in [0, SIZE - 1, *choose.sample(range(SIZE), 3), *edges[:6]]:
        position %= SIZE
        found = genome.nearest("s", position)
        least = min((distance(name, position) for name in bases), default=None)
        assert (found and distance(found.id, position)) == least
        reach = choose.choice([1, 200])
        wanted = {name for name in bases if distance(name, position) < reach}
        found = genome.overlapping("s", position - reach + 1, position + reach)
        assert sorted(gene.id for gene in found) == sorted(wanted)
    assert route == "file" or repr(genome) == "<Genome of a database>"


CIRCLE = ["s . region 1 1000 . + . ID=s;Is_circular=true", "s . gene 11 40 . + . ID=first"]
CIRCLE += ["s . gene 501 540 . + . ID=middle", "s . gene 901 940 . - . ID=last"]


@pytest.mark.parametrize("route", ROUTES)
def test_a_stretch_across_the_origin(route, tmp_path):
    genome = genome_by(route, CIRCLE, tmp_path)
    for start, end, names in [
        (930, 20, "last first"),
        (930, 1020, "last first"),
        (-70, 20, "last first"),
        (940, 10, ""),
        (20, 20, ""),
        (0, 1000, "first middle last"),
        (530, 10**9, "middle last"),
        (530, float("inf"), "middle last"),
    ]:
        assert [gene.id for gene in genome.overlapping("s", start, end)] == names.split()
    assert [genome.nearest("s", base).id for base in (974, 975, 1015)] == ["last", "first", "first"]


@pytest.mark.parametrize("route", ROUTES)
def test_an_intron_across_the_origin_is_a_part_of_its_gene(route, tmp_path):
    rows = [f"s . CDS {place} . + 0 ID=c;gene=ring" for place in ("951 959", "71 79")]
    genome = genome_by(route, [*CIRCLE, *rows], tmp_path)
    assert [genome.nearest("s", base).id for base in (0, 990)] == ["ring", "ring"]


@pytest.mark.parametrize("route", ROUTES)
def test_of_genes_that_are_equally_near_the_first_wins(route, tmp_path):
    rows = ["s . gene 22 30 . + . ID=right", "s . gene 1 10 . + . ID=left"]
    rows += ["s . gene 25 26 . + . ID=inner", "bare . repeat_region 1 9 . + . ID=r"]
    genome = genome_by(route, rows, tmp_path)
    found = [genome.nearest("s", base).id for base in (-5, 15, 16, 25, 10**12)]
    assert found == ["left", "left", "right", "right", "right"]
    assert genome.nearest("bare", 5) is None
    with pytest.raises(KeyError, match="there is no sequence 'x', only 's', 'bare'"):
        genome.nearest("x", 5)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("number", [float, numpy.float32, Decimal])
def test_a_stretch_may_have_any_kind_of_number(route, number, tmp_path):
    genome = genome_by(route, ["s . gene 11 20 . + . ID=g"], tmp_path)
    stretches = [(0, 10), (0, 10.5), (19.5, 30), (20, 30), (15.5, 15.5)]
    found = [len(genome.overlapping("s", *map(number, stretch))) for stretch in stretches]
    assert found == [0, 1, 1, 0, 0]


@pytest.mark.parametrize("order", [1, -1])
def test_a_gene_across_the_origin_starts_before_it(order, tmp_path):
    rows = ["s . gene 951 1050 . + . ID=late", "s . gene 801 1300 . + . ID=early"][::order]
    genome = genome_by("file", [CIRCLE[0], "s . gene 1 20 . + . ID=after", *rows], tmp_path)
    assert [genome.nearest("s", numpy.uint32(base)).id for base in (10, 970)] == ["early"] * 2
    with pytest.raises(TypeError, match="cannot be interpreted as an integer"):
        genome.nearest("s", "10")


@pytest.mark.parametrize("route", ROUTES[1:])
@pytest.mark.parametrize("sequence", ["s", "gi|5|s"])
def test_a_database_reads_only_the_rows_that_it_needs(route, sequence, tmp_path):
    """The other genes' rows are damaged, and so is that of a hit over the place."""
    rows = [f"{sequence} . match 1 900000 . + . ID=hit"]
    for name, start in {"before": 1, "near": 400_001, "after": 800_001}.items():
        place = f"{start} {start + 899} . + ."
        rows += [f"{sequence} . gene {place} ID={name}"]
        rows += [f"{sequence} . mRNA {place} ID={name}.t;Parent={name}"]
    genome = genome_by(route, rows, tmp_path)
    connection = sqlite3.connect(tmp_path / "genes.db")
    connection.execute("UPDATE features SET attributes = '{' WHERE id NOT LIKE 'near%'")
    connection.commit()
    connection.close()
    name = sequence.replace("|", "_")
    assert genome.nearest(name, 390_000).transcripts[0].id == "near.t"
    assert genome.nearest(name, 210_000).id == "near"
    assert [gene.id for gene in genome.overlapping(name, 1000, 700_000)] == ["near"]
    assert bioxmlio.read(genome["near"]).features[1].id == "near.t"
    with pytest.raises(KeyError, match="there is no sequence"):
        genome.nearest("x", 0)
    with pytest.raises(bioxmlio.FormatError):
        list(genome)


def test_a_database_with_many_rows_without_a_parent_is_read_whole(tmp_path):
    rows = [f"s . CDS {100 * n + 1} {100 * n + 9} . + 0 ID=c{n};gene=g{n}" for n in range(300)]
    assert genome_by(ROUTES[2], rows, tmp_path).nearest("s", 29_020).id == "g290"


def test_a_question_does_not_look_at_every_gene(monkeypatch):
    rows = [f"s . gene {100 * n + 1} {100 * n + 9} . + . ID=g{n}" for n in range(2000)]
    genome = bioxmlio.Genome(io.StringIO(documents.gff3("s . gene 1 99999 . + . ID=long", *rows)))
    genome.nearest("s", 0)
    asked, location = [], bioxmlio.Gene.location.fget
    monkeypatch.setattr(
        bioxmlio.Gene, "location", property(lambda gene: asked.append(gene) or location(gene))
    )
    assert genome.nearest("s", 150_030).id == "g1500"
    assert 0 < len(asked) < 10


# Flanks.


def test_flanks_are_on_the_strand_of_the_transcript():
    seq = bioxmlio.read(TILE).seq
    found = {each.id: each.seq for each in bioxmlio.extract(TILE, "upstream", flank=100)}
    minus = seq[1800:1900].reverse_complement()
    assert found == {
        "lantern-RA:upstream": minus,
        "lantern-RB:upstream": minus,
        "wick-RA:upstream": seq[2000:2100],
    }
    assert bioxmlio.extract(TILE, "upstream")[2].seq == seq[1600:2100]
    with warns("cut 3 flanks short .* lantern-RA has 300 bases"):
        flanks = bioxmlio.extract(TILE, "downstream", strict=True)
    assert (flanks[0].seq, flanks[2].seq) == (seq[:300].reverse_complement(), seq[2850:])
    assert "[location=tile1:2851..3000]" in flanks[2].description


def test_a_flank_goes_round_a_circle():
    residues = "".join(random.Random(1).choices("ACGT", k=1000))
    rows = [*CIRCLE, "s . mRNA 11 40 . + . ID=t;Parent=first"]
    text = f"{documents.gff3(*rows)}##FASTA\n>s\n{residues}\n"
    (flank,) = bioxmlio.extract(io.StringIO(text), "upstream", flank=30)
    assert flank.seq == residues[-20:] + residues[:10]


def test_a_transcript_at_the_end_of_its_sequence_is_reported(tmp_path):
    rows = ["s . mRNA 1 6 . + . ID=edge", "s . mRNA 9 12 . + . ID=inner"]
    source = tmp_path / "genes.gff3"
    source.write_text(f"{documents.gff3(*rows)}##FASTA\n>s\nAAAAAACGTTTT\n")
    report = bioxmlio.convert(source, tmp_path / "up.fa", extract="upstream", flank=2, verify=True)
    assert [notice.example for notice in report.losses] == ["edge"]
    assert (report.verdict, report.counts["transcripts"]["left_out"]) == ("partial", 1)
    with pytest.raises(bioxmlio.FormatError, match="every transcript reaches the end"):
        bioxmlio.write(bioxmlio.Genome(source)["edge"], tmp_path / "up.fa", extract="upstream")
    assert (tmp_path / "up.fa").read_text().split("\n")[1] == "CG"


@pytest.mark.parametrize(("strand", "side"), [("-", "upstream"), ("+", "downstream")])
def test_an_intron_is_no_flank_of_a_transcript_that_runs_off_its_sequence(strand, side):
    rows = [f"s . mRNA 11 150 . {strand} . ID=t", "s . gene 61 70 . + . ID=bare"]
    rows += [f"s . exon {place} . {strand} . Parent=t" for place in ("11 40", "141 150")]
    genome = bioxmlio.Genome(io.StringIO(f"{documents.gff3(*rows)}##FASTA\n>s\n{'ACGT' * 25}\n"))
    transcript = genome.transcript("t")
    flanks = {"upstream": transcript.upstream(5), "downstream": transcript.downstream(5)}
    assert (flanks.pop(side), len(*flanks.values())) == ("", 5)
    with warns("reaches the end of its sequence"), warns("has no transcript, .*: bare"):
        assert bioxmlio.extract(genome, side) == []


@pytest.mark.parametrize("suffix", ["gff3", "gb"])
@pytest.mark.parametrize(
    ("strand", "side", "other"), [("-", "upstream", "downstream"), ("+", "downstream", "upstream")]
)
def test_a_flank_at_an_open_end_is_reported(strand, side, other, suffix, tmp_path):
    rows = [f"s . mRNA 11 150 . {strand} . ID=t"]
    rows += [f"s . exon {place} . {strand} . Parent=t" for place in ("11 40", "141 150")]
    source = io.StringIO(f"{documents.gff3(*rows)}##FASTA\n>s\n{'ACGT' * 25}\n")
    bioxmlio.convert(source, cut := tmp_path / f"cut.{suffix}")
    with warns("1 flank lies beside an open end.*: t$"):
        assert len(bioxmlio.extract(cut, side, flank=5, strict=True)) == 1
    assert bioxmlio.convert(cut, tmp_path / "other.fa", extract=other, flank=5).repairs == []


def test_the_flank_of_a_cropped_transcript_is_reported():
    cropped = bioxmlio.crop(bioxmlio.read(TILE), 2400, 3000, keep_outside=False)
    with warns("open end.*: wick-RA"):
        bioxmlio.extract(cropped, "upstream", flank=20)


def test_the_flag_reaches_one_output_and_a_batch(tmp_path):
    flags = ["--extract", "upstream", "--flank", "7"]
    result = run("convert", TILE, tmp_path / "one.fa", *flags)
    assert "wrote 3 upstream flanks" in result.stderr
    assert run("convert", TILE, "--out-dir", tmp_path / "out", *flags).returncode == 0
    for path in (tmp_path / "one.fa", *(tmp_path / "out").iterdir()):
        assert path.read_text().split("\n")[-2] == bioxmlio.read(TILE).seq[2093:2100]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--flank", "5"], "--flank is the length of a flank, so it needs --extract upstream"),
        (["--extract", "exon", "--flank", "5"], "needs --extract upstream"),
        (["--extract", "upstream", "--flank", "0"], "1 or more"),
    ],
)
def test_a_wrong_flank_is_refused(flags, words, tmp_path):
    result = run("convert", TILE, tmp_path / "out.fa", *flags)
    assert (result.returncode, words in result.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == []
