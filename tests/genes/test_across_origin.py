"""Spliced genes across the origin of a circle, in GFF3 and in a crop."""

import io
import random

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests import documents

pytestmark = pytest.mark.filterwarnings("ignore::bioxmlio.BioXMLWarning")
RESIDUES = "".join(random.Random(1).choices("ACGT", k=1000))
ORIGIN_IN_INTRON = [(950, 980), (60, 100), (120, 140)]
ORIGIN_IN_EXON = [(900, 920), (950, 1000), (0, 20), (60, 90)]
both_strands = pytest.mark.parametrize("strand", [1, -1])


def location_of(spans, strand):
    parts = [SimpleLocation(start, end, strand) for start, end in spans][::strand]
    return sum(parts[1:], parts[0])


def circle(kind, location, **qualifiers):
    return SeqRecord(
        Seq(RESIDUES),
        "c",
        features=[SeqFeature(location, kind, qualifiers={"gene": ["g"], **qualifiers})],
        annotations={"molecule_type": "DNA", "topology": "circular"},
    )


def by_both_routes(record, folder):
    """Return the one transcript of a record, and the same from a look-up in its database."""
    bioxmlio.convert(record, folder / "genes.db")
    return [bioxmlio.Genome(source)["g"].transcripts[0] for source in (record, folder / "genes.db")]


def rows_of(path, kinds):
    rows = [line.split("\t") for line in path.read_text().splitlines() if line.count("\t") == 8]
    return [(int(row[3]), int(row[4])) for row in rows if row[2] in kinds]


@both_strands
@pytest.mark.parametrize("spans", [ORIGIN_IN_INTRON, ORIGIN_IN_EXON])
@pytest.mark.parametrize(
    ("kind", "standard"), [("tRNA", False), ("tRNA", True), ("mRNA", True), ("CDS", True)]
)
def test_the_row_of_a_transcript_runs_past_the_end(kind, standard, spans, strand, tmp_path):
    record, path = circle(kind, location_of(spans, strand)), tmp_path / "circle.gff3"
    assert bioxmlio.convert(record, path, standard=standard, verify=True).verdict != "failed"
    assert rows_of(path, ("tRNA", "mRNA")) == [(spans[0][0] + 1, spans[-1][1] + 1000)]
    (transcript,) = bioxmlio.Genome(path, fasta=[record]).transcripts
    assert transcript.seq == record.features[0].extract(record.seq)


@both_strands
def test_a_database_finds_it_in_each_intron_and_nowhere_else(strand, tmp_path):
    bioxmlio.convert(circle("tRNA", location_of(ORIGIN_IN_INTRON, strand)), tmp_path / "c.db")
    genome = bioxmlio.Genome(tmp_path / "c.db")
    bases = (949, 990, 30, 110, 140, 500)
    assert [base for base in bases if genome.overlapping("c", base, base + 1)] == [990, 30, 110]


def test_a_transcript_past_the_end_needs_no_exon_rows():
    rows = ["c . region 1 1000 . + . ID=c;Is_circular=true", "c . mRNA 951 1140 . + . ID=t"]
    rows.append("c . CDS 961 1020 . + 0 Parent=t")
    (transcript,) = bioxmlio.Genome(io.StringIO(documents.gff3(*rows))).transcripts
    assert transcript.cds == location_of([(960, 1000), (0, 20)], 1)


def test_exons_that_are_only_out_of_order_keep_the_shorter_row(tmp_path):
    bioxmlio.convert(circle("tRNA", location_of([(60, 80), (20, 40)], 1)), tmp_path / "c.gff3")
    assert rows_of(tmp_path / "c.gff3", ("tRNA",)) == [(21, 80)]


def test_trans_splicing_does_not_cross_the_origin(tmp_path):
    record = circle("tRNA", location_of(ORIGIN_IN_INTRON, 1), trans_splicing=[""])
    bioxmlio.convert(record, tmp_path / "circle.gff3", standard=True)
    assert max(end for _, end in rows_of(tmp_path / "circle.gff3", ("tRNA", "exon"))) == 980


@both_strands
def test_a_row_past_the_end_orders_exons_that_are_sorted_by_position(strand):
    sign = "+" if strand > 0 else "-"
    rows = ["c . region 1 1000 . + . ID=c;Is_circular=true", f"c . tRNA 951 1140 . {sign} . ID=t"]
    rows += [f"c . exon {a + 1} {b} . {sign} . Parent=t" for a, b in sorted(ORIGIN_IN_INTRON)]
    (transcript,) = bioxmlio.Genome(io.StringIO(documents.gff3(*rows)), strict=True).transcripts
    assert transcript.location == location_of(ORIGIN_IN_INTRON, strand)


@both_strands
@pytest.mark.parametrize(("stretch", "lost"), [((20, 500), 0), ((500, 990), 1)])
def test_an_end_that_a_crop_leaves_on_the_far_side_has_no_flank(stretch, lost, strand, tmp_path):
    cropped = bioxmlio.crop(circle("tRNA", location_of(ORIGIN_IN_INTRON, strand)), *stretch)
    for transcript in by_both_routes(cropped, tmp_path):
        flanks = [transcript.upstream(5), transcript.downstream(5)][::strand]
        assert (len(flanks[lost]), len(flanks[1 - lost])) == (0, 5)


@both_strands
@pytest.mark.parametrize(
    ("spans", "stretch"), [([(10, 43)], (26, 19)), ([(10, 22), (700, 710), (30, 41)], (0, 500))]
)
def test_a_cds_that_has_lost_its_middle_has_no_protein(spans, stretch, strand, tmp_path):
    cropped = bioxmlio.crop(circle("CDS", location_of(spans, strand)), *stretch)
    for transcript in by_both_routes(cropped, tmp_path):
        assert transcript.protein is None
        assert {transcript.codon_at(position) for position in transcript.cds} == {None}
    assert bioxmlio.extract(cropped, "protein") == []
