"""A verdict is held to a translation that is made with Biopython alone."""

import io
from dataclasses import dataclass
from unittest.mock import patch

import pytest
from Bio.Data import CodonTable, IUPACData
from Bio.Seq import Seq
from Bio.SeqFeature import AfterPosition, BeforePosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from Bio.SeqUtils import seq3
from hypothesis import given, settings
from hypothesis import strategies as st

import bioxmlio
from bioxmlio import CodingChecks
from bioxmlio.genes.coding.codons import Codons
from tests.helpers import EXAMPLES, written

FLANK = "CCCCC"
INTRON = "GTAAGTTCAG"


@dataclass
class Case:
    bases: str
    frame: int
    table: int
    code_on: str
    open_start: bool
    open_end: bool
    strand: int
    intron_at: int
    recoded: tuple  # the offset of a codon and its residue, if there is an exception
    protein: str

    def record(self, protein):
        cut, size = self.intron_at, len(self.bases)
        text = FLANK + self.bases[:cut] + INTRON + self.bases[cut:] + FLANK
        start = (BeforePosition if self.open_start else int)(len(FLANK))
        end = (AfterPosition if self.open_end else int)(len(FLANK) + size + len(INTRON))
        location = SimpleLocation(start, len(FLANK) + cut, 1)
        location += SimpleLocation(len(FLANK) + cut + len(INTRON), end, 1)
        whole = SimpleLocation(0, len(text), 1)
        features = {
            "source": SeqFeature(whole, type="source"),
            "gene": SeqFeature(whole, type="gene", qualifiers={"gene": ["g"]}),
            "CDS": SeqFeature(location, type="CDS", qualifiers={"gene": ["g"]}),
        }
        if self.code_on:
            features[self.code_on].qualifiers["transl_table"] = [str(self.table)]
        qualifiers = features["CDS"].qualifiers
        qualifiers.update(codon_start=[str(self.frame + 1)], translation=[protein])
        if self.recoded:
            offset, residue = self.recoded
            low = len(FLANK) + offset + (len(INTRON) if offset >= cut else 0)
            place = f"{low + 1}..{low + 3}"
            if self.strand < 0:
                place = f"complement({len(text) - low - 2}..{len(text) - low})"
            qualifiers["transl_except"] = [f"(pos:{place},aa:{seq3(residue)})"]
        record = SeqRecord(Seq(text), "s", "s", "", annotations={"molecule_type": "DNA"})
        record.features = list(features.values())
        return (
            record if self.strand > 0 else record.reverse_complement(True, True, annotations=True)
        )


@st.composite
def cases(draw):
    number = draw(st.sampled_from([1, 2, 3, 4, 5, 6, 9, 11, 12, 13]))
    table = CodonTable.unambiguous_dna_by_id[number]
    sense = st.sampled_from(sorted(table.forward_table))
    frame, open_end = draw(st.integers(0, 2)), draw(st.booleans())
    open_start = frame > 0 or draw(st.booleans())
    starts = st.sampled_from(table.start_codons)
    codons = [
        draw(starts | sense if open_start else starts),
        *draw(st.lists(sense, min_size=2, max_size=6)),
    ]
    protein = list(Seq("".join(codons)).translate(number))
    if not open_start:
        protein[0] = Seq(codons[0] + table.stop_codons[0]).translate(number, cds=True)[0]
    recoded = ()
    if draw(st.booleans()):
        index = draw(st.integers(1, len(codons) - 1))
        codons[index] = draw(sense | st.sampled_from(table.stop_codons))
        protein[index] = draw(st.sampled_from("UOWQ"))
        recoded = frame + 3 * index, protein[index]
    ending = draw(st.text("ACGT", max_size=2) if open_end else st.sampled_from(table.stop_codons))
    if len(ending) == 2:
        meanings = {str(Seq(ending + base).translate(number)) for base in "ACGT"}
        protein += meanings if len(meanings) == 1 else []
    bases = "C" * frame + "".join(codons) + ending
    places = range(1, len(bases))
    if recoded:
        places = [place for place in places if not recoded[0] < place < recoded[0] + 3]
    holders = ["CDS", "gene", "source", ""] if number == 1 else ["CDS", "gene", "source"]
    return Case(
        bases=bases,
        frame=frame,
        table=number,
        code_on=draw(st.sampled_from(holders)),
        open_start=open_start,
        open_end=open_end,
        strand=draw(st.sampled_from([1, -1])),
        intron_at=draw(st.sampled_from(places)),
        recoded=recoded,
        protein="".join(protein),
    )


def checks_of(record, format):
    text = record.format(format) if format in ("genbank", "embl") else written(record, format)
    return bioxmlio.convert(io.StringIO(text), io.StringIO(), format, "genbank").coding


formats = pytest.mark.parametrize("format", ["genbank", "embl", "gff3", "game", "chaos"])


@formats
@given(cases())
def test_the_right_protein_is_confirmed(format, case):
    assert checks_of(case.record(case.protein), format) == CodingChecks(confirmed=1)


@formats
@settings(max_examples=3 * settings().max_examples)
@given(cases(), st.data())
def test_a_changed_residue_is_never_confirmed(format, case, data):
    last = len(case.protein) - 1
    index = data.draw(st.sampled_from([0, last]) | st.integers(0, last))
    others = set(IUPACData.protein_letters + "XU") - {case.protein[index]}
    if index == 0 and not case.code_on:
        others.discard(str(Seq(case.bases[case.frame :][:3]).translate()))
    residue = data.draw(st.sampled_from(sorted(others)))
    checks = checks_of(
        case.record(case.protein[:index] + residue + case.protein[index + 1 :]), format
    )
    assert checks.confirmed == 0
    assert checks.contradicted == 1 or index == 0 or residue == "X"


@pytest.mark.parametrize(
    ("bases", "table", "protein", "verdict"),
    [
        ("GTGAAATAA", 11, "MK", "confirmed"),
        ("GTGAAATAA", 11, "VK", "unchecked"),
        ("GTGAAATAA", 11, "AK", "contradicted"),
        ("CTGAAATAA", None, "LK", "confirmed"),
        ("ACGAAATAA", None, "MK", "unchecked"),
        ("ATGNNNTAA", None, "MX", "confirmed"),
        ("ATGNNNTAA", None, "MK", "unchecked"),
    ],
)
def test_what_is_neither_proved_nor_denied_is_unchecked(bases, table, protein, verdict):
    case = Case(bases, 0, table, "CDS" if table else "", False, False, 1, 4, (), protein)
    assert checks_of(case.record(protein), "genbank") == CodingChecks(**{verdict: 1})


@pytest.mark.parametrize("source", ["game", "chaos", "gff3", "genbank"])
@pytest.mark.parametrize("target", ["out.gb", "out.gff3", "out.faa", "out.xff"])
def test_a_conversion_translates_each_cds_once(source, target, tmp_path):
    bioxmlio.convert(EXAMPLES / "tile1.game.xml", tmp_path / "in", to_format=source)
    with patch("bioxmlio.genes.coding.translation.Codons", side_effect=Codons) as codons:
        report = bioxmlio.convert(tmp_path / "in", tmp_path / target)
    assert codons.call_count == report.coding.confirmed == 3
