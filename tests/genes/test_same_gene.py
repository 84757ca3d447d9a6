"""One gene, stated by hand in each format, gives one CDS and one protein.

The CDS is known from how the gene was laid out, and the protein is Biopython's translation.
"""

import io
from dataclasses import dataclass
from itertools import groupby

import gffutils
import pytest
from Bio.Data import CodonTable
from Bio.Seq import Seq
from hypothesis import given, settings
from hypothesis import strategies as st

import bioxmlio
from tests import documents as xml
from tests.helpers import feature_facts, record_of, spans, the, written


def runs(bases, strand):
    """Group zero-based bases, which run from 5' to 3', into parts."""
    groups = groupby(enumerate(bases), lambda pair: pair[1] - strand * pair[0])
    found = [[base for _, base in group] for _, group in groups]
    return [(min(run), max(run) + 1, strand) for run in found]


@dataclass
class Gene:
    residues: str
    strand: int
    transcript: list  # the base of each letter of the cDNA
    coding: list
    selenocysteine: list
    protein: str
    table: int
    code: str  # as the files state it
    code_on: str

    def parts(self, bases):
        return runs(bases, self.strand)

    def properties(self, level):
        found = {"transl_table": self.code} if level == self.code_on else {}
        return found if self.table != 1 else {}

    def transl_except(self):
        if not self.selenocysteine:
            return {}
        parts = sorted(self.parts(self.selenocysteine))
        text = ",".join(f"{a + 1}..{b}" if b - a > 1 else str(b) for a, b, _ in parts)
        text = f"join({text})" if len(parts) > 1 else text
        text = f"complement({text})" if self.strand < 0 else text
        return {"transl_except": f"(pos:{text},aa:Sec)"}


def letters(least, most):
    return st.text("ACGT", min_size=least, max_size=most)


@st.composite
def genes(draw):
    number = draw(st.sampled_from([1, 1, 2, 4, 5, 6, 11]))
    table = CodonTable.unambiguous_dna_by_id[number]
    codons = [
        draw(st.sampled_from(table.start_codons)),
        *draw(st.lists(st.sampled_from(sorted(table.forward_table)), min_size=2, max_size=8)),
        draw(st.sampled_from(table.stop_codons)),
    ]
    protein = str(Seq("".join(codons)).translate(number, cds=True))
    special = None
    if "TGA" in table.stop_codons and draw(st.booleans()):
        special = draw(st.integers(1, len(codons) - 2))
        codons[special], protein = "TGA", protein[:special] + "U" + protein[special + 1 :]
    before, after = draw(letters(2, 5)), draw(letters(2, 5))
    cdna = before + "".join(codons) + after
    start, end = len(before), len(cdna) - len(after)
    # Introns fall in and beside the start and the stop codon more often than elsewhere.
    edges = [start, start + 1, start + 2, end - 3, end - 2, end - 1, end]
    introns = draw(st.sets(st.sampled_from(edges) | st.integers(2, len(cdna) - 2), max_size=3))
    residues, bases = draw(letters(1, 4)), []
    for offset, letter in enumerate(cdna):
        residues += f"GT{draw(letters(1, 4))}AG" if offset in introns else ""
        bases.append(len(residues))
        residues += letter
    residues += draw(letters(1, 4))
    strand = draw(st.sampled_from([1, -1]))
    if strand < 0:
        residues = str(Seq(residues).reverse_complement())
        bases = [len(residues) - 1 - base for base in bases]
    coding = bases[start:end]
    return Gene(
        residues,
        strand,
        bases,
        coding,
        coding[3 * special :][:3] if special else [],
        protein,
        number,
        draw(st.sampled_from([str(number), f"0{number}", table.names[0]])),
        draw(st.sampled_from(["CDS", "transcript", "record"])),
    )


def as_game(gene, draw):
    def span(part, kind, more=""):
        ends = (part[0] + 1, part[1])[:: gene.strand]
        return xml.game_span(*ends, kind).replace("</type>", f"</type>{more}")

    def properties(found):
        return "".join(xml.game_property(*pair) for pair in found.items())

    own = properties(gene.properties("CDS"))
    first = gene.coding[0]
    starts = draw(
        st.sampled_from(
            [
                # Apollo takes no heed of an intron in the start codon; others give its halves.
                [
                    span(
                        gene.parts(range(first, first + 3 * gene.strand, gene.strand))[0],
                        "start_codon",
                        own,
                    )
                ],
                [span(part, "start_codon", own) for part in gene.parts(gene.coding[:3])],
                # Apollo 1.1 ends a peptide one base before the stop codon on the chromosome.
                [
                    span(
                        gene.parts(range(first, gene.coding[-3], gene.strand))[0],
                        "polypeptide",
                        own,
                    )
                ],
            ]
        )
    )
    apollo = {"stop_codon_redefinition_as_selenocysteine": "true"} if gene.selenocysteine else {}
    recoding = draw(st.sampled_from([gene.transl_except(), apollo, None]))
    exons = draw(st.permutations([span(part, "exon") for part in gene.parts(gene.transcript)]))
    text = xml.game_gene(
        properties(gene.properties("transcript") | (recoding or {})),
        *starts,
        *exons,
        protein=gene.protein if recoding is None else None,
    )
    return xml.game(text, gene.residues, seq_extra=properties(gene.properties("record")))


def as_chaos(gene, draw):
    def place(bases):
        return xml.place(*(min(bases), max(bases) + 1)[:: gene.strand])

    def properties(found):
        return "".join(xml.chaos_property(*pair) for pair in found.items())

    peptide = gene.coding[: draw(st.sampled_from([None, -3]))]
    stored = draw(st.sampled_from([None, gene.protein]))
    own = gene.properties("CDS") | ({} if stored else gene.transl_except())
    parts = [
        xml.feature("s", "contig", properties(gene.properties("record")), residues=gene.residues),
        xml.feature("t", "transcript", properties(gene.properties("transcript"))),
        xml.feature("p", "polypeptide", place(peptide), properties(own), residues=stored),
        xml.link("p", "t", "derives_from"),
    ]
    for start, end, _ in draw(st.permutations(gene.parts(gene.transcript))):
        parts += [
            xml.feature(f"e{start}", "exon", place([start, end - 1])),
            xml.link(f"e{start}", "t"),
        ]
    return xml.chaos(*parts)


def as_chado(gene, draw):
    def place(bases):
        return xml.chado_place(min(bases), max(bases) + 1, gene.strand)

    def properties(found):
        return "".join(xml.chado_property(*pair) for pair in found.items())

    stored = draw(st.sampled_from([None, gene.protein]))
    own = gene.properties("CDS") | ({} if stored else gene.transl_except())
    peptide = xml.chado_feature(
        "p", "protein", place(gene.coding[:-3]), properties(own), residues=stored
    )
    parts = [xml.chado_link(peptide, "producedby")]
    for start, end, _ in draw(st.permutations(gene.parts(gene.transcript))):
        parts.append(
            xml.chado_link(xml.chado_feature(f"e{start}", "exon", place([start, end - 1])))
        )
    return xml.chado(
        xml.chado_feature("t", "transcript", properties(gene.properties("transcript")), *parts),
        xml.chado_feature(
            "s", "contig", properties(gene.properties("record")), residues=gene.residues
        ),
    )


def rows(gene, kind, bases, attributes):
    done = 0
    for start, end, strand in gene.parts(bases):
        phase = -done % 3 if kind == "CDS" else "."
        yield f"s\t.\t{kind}\t{start + 1}\t{end}\t.\t{'-+'[strand > 0]}\t{phase}\t{attributes}\n"
        done += end - start


def whole(gene):
    return range(gene.transcript[0], gene.transcript[-1] + gene.strand, gene.strand)


def as_gff3(gene, draw):
    def attributes(found):
        return "".join(f";{key}={value.replace(',', '%2C')}" for key, value in found.items())

    stop = draw(st.sampled_from(["inside", "inside, with rows", "outside", "outside, with rows"]))
    own = draw(st.sampled_from(["Parent=t", "ID=c;Parent=t"]))
    own += attributes(gene.properties("CDS") | gene.transl_except())
    lines = [
        *rows(
            gene,
            "region",
            range(len(gene.residues))[:: gene.strand],
            "ID=s" + attributes(gene.properties("record")),
        ),
        *rows(gene, "transcript", whole(gene), "ID=t" + attributes(gene.properties("transcript"))),
        *rows(gene, "exon", gene.transcript, "Parent=t"),
        *rows(gene, "CDS", gene.coding[: -3 if "outside" in stop else None], own),
        *rows(gene, "stop_codon", gene.coding[-3:] if "rows" in stop else [], "Parent=t"),
    ]
    return f"##gff-version 3\n{''.join(draw(st.permutations(lines)))}##FASTA\n>s\n{gene.residues}\n"


def as_gtf(gene, draw):
    """GTF has no row for the sequence, so that code is stated on the transcript."""

    def attributes(found):
        pairs = {"gene_id": "g", "transcript_id": "t"} | found
        return " ".join(f'{key} "{value}";' for key, value in pairs.items())

    above = gene.properties("transcript") | gene.properties("record")
    has_row = draw(st.booleans())
    own = gene.properties("CDS") | ({} if has_row else above)
    lines = [
        *rows(gene, "transcript", whole(gene) if has_row else [], attributes(above)),
        *rows(gene, "exon", gene.transcript, attributes({})),
        *rows(gene, "CDS", gene.coding[: draw(st.sampled_from([None, -3]))], attributes(own)),
        *rows(gene, "start_codon", gene.coding[:3], attributes({})),
        *rows(gene, "stop_codon", gene.coding[-3:], attributes({})),
        *rows(gene, "Selenocysteine", gene.selenocysteine, attributes({})),
    ]
    return "".join(draw(st.permutations(lines)))


def assert_is(gene, record):
    cds = the(record, "CDS")
    assert spans(cds) == gene.parts(gene.coding)
    assert not set("<>") & set(str(cds.location))
    assert spans(the(record, "mRNA")) == gene.parts(gene.transcript)
    assert cds.qualifiers["translation"] == [gene.protein]
    assert cds.qualifiers.get("transl_table", ["1"]) == [str(gene.table)]
    assert cds.qualifiers.get("transl_except", []) == [*gene.transl_except().values()]


@settings(max_examples=4 * settings().max_examples)
@given(gene=genes(), data=st.data())
def test_every_format_gives_the_same_cds_and_protein(gene, data):
    assert_is(gene, record_of(as_game(gene, data.draw), strict=True))
    assert_is(gene, record_of(as_chaos(gene, data.draw), strict=True))
    assert_is(gene, record_of(as_chado(gene, data.draw), strict=True))
    assert_is(gene, record_of(as_gff3(gene, data.draw)))
    fasta = io.StringIO(f">s\n{gene.residues}\n")
    assert_is(gene, record_of(as_gtf(gene, data.draw), fasta=fasta, strict=True))


@pytest.mark.filterwarnings("ignore:It appears you have")
@given(gene=genes(), data=st.data())
def test_without_residues_gtf_and_its_database_agree_on_the_cds(gene, data):
    text = as_gtf(gene, data.draw)
    record = record_of(text)
    assert spans(the(record, "CDS")) == gene.parts(gene.coding)
    database = gffutils.create_db(text, ":memory:", from_string=True)
    assert feature_facts(next(bioxmlio.from_db(database))) == feature_facts(record)


@given(gene=genes(), data=st.data())
def test_our_gtf_and_bed_state_the_gene(gene, data):
    record = record_of(as_gff3(gene, data.draw))
    text = written(record, "gtf")
    for kind, bases in (
        ("exon", gene.transcript),
        ("CDS", gene.coding[:-3]),
        ("start_codon", gene.coding[:3]),
        ("stop_codon", gene.coding[-3:]),
    ):
        ours = [line.split("\t") for line in text.splitlines() if f"\t{kind}\t" in line]
        wanted = [line.split("\t") for line in rows(gene, kind, bases, "")]
        columns = slice(2, 8 if kind == "CDS" else 7)
        assert [row[columns] for row in ours] == [row[columns] for row in wanted]
    assert_is(gene, record_of(text, fasta=io.StringIO(f">s\n{gene.residues}\n"), strict=True))

    line = written(record, "bed").splitlines()[-1].split("\t")
    sizes, offsets = (map(int, column.rstrip(",").split(",")) for column in line[10:])
    start = int(line[1])
    blocks = [range(start + at, start + at + size) for at, size in zip(offsets, sizes, strict=True)]
    assert [base for block in blocks for base in block] == sorted(gene.transcript)
    assert (int(line[6]), int(line[7])) == (min(gene.coding), max(gene.coding) + 1)
    assert (int(line[2]), line[5]) == (max(gene.transcript) + 1, "-+"[gene.strand > 0])
