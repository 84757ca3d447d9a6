"""A stored protein shows its transcript, and the order of exons that lie on both strands."""

import io
import random
from itertools import permutations

import pytest
from Bio.Seq import Seq, reverse_complement

import bioxmlio
from tests.documents import chaos, feature, game, game_gene, game_span, link, place
from tests.helpers import DATA, no_warnings, of_type, record_of, spans, the, warns

CODONS = [a + b + c for a in "ACG" for b in "ACGT" for c in "ACGT"]


def test_the_case():
    with no_warnings():
        (gene,) = bioxmlio.Genome(DATA / "cases" / "originals" / "trans_spliced.chaos.xml")
    (transcript,) = gene.transcripts
    assert (transcript.protein, transcript.verdict) == ("MAKGDHWPFEEAKGYWK", "confirmed")
    assert spans(transcript.feature) == [(80, 110, -1), (10, 40, 1)]
    assert "trans_splicing" in transcript.feature.qualifiers


class Locus:
    """A sequence in which each exon has a slot of 100 bases."""

    def __init__(self, slots, way):
        self.random, self.way, self.size = random.Random(slots), way, 100 * slots
        self.bases = ["C"] * self.size
        self.parts = [feature("g", "gene")]

    def coding(self, count):
        return "".join(self.random.choices(CODONS, k=count))

    def exon(self, slot, strand, text):
        start = 100 * slot + 10
        self.bases[start : start + len(text)] = text if strand > 0 else reverse_complement(text)
        ends = (start, start + len(text))[::strand]
        ends = ends if self.way > 0 else tuple(self.size - end for end in ends)
        self.parts.append(feature(f"e{slot}", "exon", place(*ends)))
        return slot, text, ends

    def transcript(self, name, exons):
        """Its protein derives from the gene, and spans all the exons on one strand."""
        self.parts += [feature(name, "mRNA"), link(name, "g")]
        self.parts += [link(f"e{slot}", name) for slot, _, _ in sorted(exons)]
        mrna = "".join(text for _, text, _ in exons)
        protein = str(
            Seq(mrna[mrna.index("ATG") :] + "CC"[: -(len(mrna) - mrna.index("ATG")) % 3]).translate(
                to_stop=True
            )
        )
        ends = [end for _, _, pair in exons for end in pair]
        span = place(min(ends), max(ends))
        self.parts += [
            feature(f"{name}-P", "protein", span, residues=protein),
            link(f"{name}-P", "g", "produced_by"),
        ]
        return protein, mrna

    def text(self):
        residues = "".join(self.bases)
        residues = residues if self.way > 0 else reverse_complement(residues)
        return chaos(feature("s", "contig", residues=residues), *self.parts)


def transcripts_of(locus):
    with no_warnings():
        (gene,) = bioxmlio.Genome(io.StringIO(locus.text()))
    assert all(one.verdict == "confirmed" for one in gene.transcripts)
    return {one.id: (str(one.protein), str(one.seq)) for one in gene.transcripts}


@pytest.mark.parametrize("way", [1, -1])
def test_seven_isoforms_that_share_their_first_exons(way):
    locus = Locus(12, way)
    head = "CCATG" + locus.coding(20)
    common = [
        locus.exon(11, -1, "CCCCC"),
        locus.exon(10, -1, head[:30]),
        locus.exon(9, -1, head[30:]),
    ]
    expected = {}
    for number in range(7):
        tail = [locus.exon(number, 1, locus.coding(10) + "TAACC")]
        tail += [locus.exon(8, 1, "CCCCCC")] if number == 6 else []
        expected[f"t{number}"] = locus.transcript(f"t{number}", common + tail)
    assert transcripts_of(locus) == expected


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("slots", permutations(range(3)), ids=str)
def test_any_order_of_three_exons(slots, way):
    locus = Locus(3, way)
    mrna = "CCATG" + locus.coding(24) + "TAACC"
    pieces = zip(slots, (1, -1, 1), (mrna[:25], mrna[25:53], mrna[53:]), strict=True)
    expected = locus.transcript("t", [locus.exon(*piece) for piece in pieces])
    assert transcripts_of(locus) == {"t": expected}


@pytest.mark.parametrize("way", [1, -1])
def test_each_protein_goes_to_its_own_isoform(way):
    """One skips an exon, and one is not trans-spliced."""
    locus = Locus(4, way)
    first, middle = locus.exon(0, 1, "CCATG" + locus.coding(9)), locus.exon(1, 1, locus.coding(8))
    in_cis, in_trans = (locus.exon(*at, locus.coding(9) + "TAACC") for at in ((2, 1), (3, -1)))
    chains = {"long": [first, middle, in_trans], "short": [first, in_trans], "cis": [first, in_cis]}
    expected = {name: locus.transcript(name, exons) for name, exons in chains.items()}
    # The short protein comes first, and the long transcript could give it too.
    locus.parts.sort(key=lambda part: "<feature_id>long-P" in part)
    assert transcripts_of(locus) == expected


def test_an_untranslated_exon_does_not_come_between_coding_ones():
    locus = Locus(3, 1)
    exons = [locus.exon(1, 1, "ATG" + locus.coding(9)), locus.exon(0, -1, locus.coding(9) + "TAA")]
    locus.transcript("t", exons)
    locus.exon(2, -1, "CCCCCC")
    locus.parts.insert(locus.parts.index(link("e1", "t")), link("e2", "t"))
    with warns("place of an untranslated exon"):
        record = record_of(locus.text())
    exons, coding = spans(the(record, "mRNA")), spans(the(record, "CDS"))
    assert coding in (exons[:2], exons[1:])


def test_a_protein_that_no_order_gives_is_still_contradicted():
    text = (DATA / "cases" / "originals" / "trans_spliced.chaos.xml").read_text()
    with warns("does not translate to its stored protein"):
        record_of(text.replace("MAKGDHWPFEEAKGYWK", "MAKGDHWPFEEAWGYWK"))


def test_in_game_from_its_start_codon():
    residues = "ATGAAA" + "C" + "GGGTAA" + "C" + reverse_complement("CCCTTT")
    exons = game_span(1, 6), game_span(8, 13), game_span(20, 15)
    with no_warnings():
        record = record_of(
            game(game_gene(*exons, game_span(1, 3, "start_codon"), protein="MKPFG"), residues)
        )
    assert (
        spans(the(record, "CDS"))
        == spans(of_type(record, "mRNA")[0])
        == [(0, 6, 1), (14, 20, -1), (7, 13, 1)]
    )
