"""What counts as a transcript, and which exons it has where the file gives none."""

import io
import subprocess
import sys
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

import bioxmlio
from tests.documents import gff3
from tests.helpers import (
    ONTOLOGY,
    ROOT,
    THOROUGHNESS,
    needs,
    needs_gt,
    of_type,
    record_of,
    spans,
    the,
    type_complaint,
    warns,
    written,
)

CRASH_GT = ["SO:0000276", "SO:0002032", "SO:0002033", "SO:0000898"]


def kinds_of(accession):
    """Read the ontology itself, and give the accession of each term under one."""
    terms = []
    for block in ONTOLOGY.read_text().split("[Term]\n")[1:]:
        words = [line.split() for line in block.partition("\n\n")[0].splitlines()]
        terms.append((words[0][1], words[1][1], {one[1] for one in words if one[0] == "is_a:"}))
    found = {accession: next(name for key, name, _ in terms if key == accession)}
    while new := {
        key: name for key, name, above in terms if above & found.keys() and key not in found
    }:
        found |= new
    return found


def model(number, gene, transcript):
    at = 30 * number
    return [
        f"s . {gene} {at + 1} {at + 30} . + . ID=g{number};locus_tag=L{number}",
        f"s . {transcript} {at + 1} {at + 30} . + . ID=t{number};Parent=g{number}",
        f"s . exon {at + 1} {at + 6} . + . Parent=t{number}",
        f"s . exon {at + 28} {at + 30} . + . Parent=t{number}",
    ]


def text_of(rows):
    return gff3(*rows) + "##FASTA\n>s\n" + ("ATGAAA" + "C" * 21 + "TAA\n") * len(rows)


def assert_are_genes_with_transcripts(types, folder):
    source = folder / "in.gff3"
    source.write_text(text_of([row for n, pair in enumerate(types) for row in model(n, *pair)]))
    record = bioxmlio.read(source)
    assert [str(one.seq) for one in bioxmlio.extract(record, "transcript")] == ["ATGAAATAA"] * len(
        types
    )
    assert len(bioxmlio.extract(record, "gene")) == len(types)
    for name in ("a.gb", "a.gff3", "a.game.xml", "a.chaos.xml"):
        for standard in (False, True) if "xml" not in name else (False,):
            bioxmlio.convert(source, folder / name, standard=standard)
            assert bioxmlio.compare(source, folder / name).differences == []
    # GenomeTools 1.6 crashes on some mixtures of many types.
    rows = [line for line in (folder / "a.gff3").read_text().splitlines() if line[0] != "#"]
    for start in range(0, len(rows), 40):
        (folder / "some.gff3").write_text(
            "\n".join(["##gff-version 3", *rows[start : start + 40], ""])
        )
        assert not type_complaint(folder / "some.gff3")
    keys = [one.type for one in SeqIO.read(folder / "a.gb", "genbank").features]
    assert (keys.count("gene"), keys.count("misc_feature")) == (len(types), 0)


@needs_gt
@pytest.mark.parametrize("spelling", ["keys", "values"], ids=["accession", "name"])
def test_every_term_of_the_ontology(spelling, tmp_path):
    transcripts, genes = (
        list(getattr(kinds_of(top), spelling)()) for top in ("SO:0000673", "SO:0000704")
    )
    # Ensembl gives this type to genes.
    transcripts = [
        one for one in transcripts if one not in ("SO:0002381", "bidirectional_promoter_lncRNA")
    ]
    assert len(transcripts) > 150 and len(genes) > 80
    types = [("gene", one) for one in transcripts] + [(one, "mRNA") for one in genes]
    # GenomeTools 1.6 crashes on a miRNA, loR or moR with exons, and on imprinted genes.
    crashing = [one for key in CRASH_GT for pair in kinds_of(key).items() for one in pair]
    types = [one for one in types if set(one).isdisjoint(crashing)]
    assert_are_genes_with_transcripts(types if THOROUGHNESS > 1 else types[::5], tmp_path)
    lone = [f"s . {kind} 1 6 . + . ID=t{n}" for n, kind in enumerate(transcripts)]
    assert len(bioxmlio.extract(record_of(text_of(lone)), "transcript")) == len(transcripts)


@needs_gt
def test_types_that_the_ontology_does_not_count(tmp_path):
    words = """V_gene_segment C_gene_segment NMD_transcript_variant lncRNA Mt_tRNA
        3prime_overlapping_ncRNA retained_intron processed_pseudogene region mine""".split()
    types = [("gene", one) for one in words] + [("bidirectional_promoter_lncRNA", "lncRNA")]
    assert_are_genes_with_transcripts(types, tmp_path)


@needs_gt
def test_the_table_is_what_its_script_makes():
    made = subprocess.check_output(
        [sys.executable, ROOT / "tools/make_ontology_table.py", ONTOLOGY], text=True
    )
    assert made == (Path(bioxmlio.__file__).parent / "records/sequence-ontology.tsv").read_text()


def test_any_row_with_exons_gives_its_cds_the_stop_codon_after_an_intron():
    record = record_of(text_of([*model(0, "gene", "mine"), "s . CDS 1 6 . + 0 Parent=t0"]))
    assert spans(the(record, "CDS")) == spans(the(record, "mine")) == [(0, 6, 1), (27, 30, 1)]


@pytest.mark.parametrize("kind", ["gene", "pseudogene", "chromosome"])
def test_a_gene_or_a_chromosome_with_exons_is_no_transcript(kind):
    rows = [row.replace(";Parent=g0", "") for row in model(0, "gene", kind)[1:]]
    record = record_of(text_of(rows))
    assert spans(the(record, kind)) == [(0, 30, 1)]
    assert bioxmlio.extract(record, "transcript") == []


INTRON = "GTAAGTTCAG"


@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize(
    ("ending", "rows", "cds", "exons"),
    [
        ("TAACCCCC", ["3UTR 21 25"], [(5, 20)], [(0, 25)]),
        ("TAACCCCC", ["3UTR 18 25"], [(5, 20)], [(0, 25)]),
        ("CCCCCCCC", ["3UTR 21 25"], [(5, 17)], [(0, 25)]),
        (f"TAA{INTRON}CC", ["3UTR 31 32"], [(5, 20)], [(0, 20), (30, 32)]),
        (f"{INTRON}TAACC", ["3UTR 28 32"], [(5, 17), (27, 30)], [(0, 17), (27, 32)]),
        (f"{INTRON}TAACC", ["3UTR 31 32"], [(5, 17), (27, 30)], [(0, 17), (27, 32)]),
        (f"T{INTRON}AACC", ["3UTR 31 32"], [(5, 18), (28, 30)], [(0, 18), (28, 32)]),
        ("", ["3UTR 21 25"], [(5, 20)], [(0, 25)]),
        ("", ["stop_codon 28 30"], [(5, 17), (27, 30)], [(0, 17), (27, 30)]),
        (
            "",
            ["stop_codon 18 18", "stop_codon 29 30", "3UTR 31 32"],
            [(5, 18), (28, 30)],
            [(0, 18), (28, 32)],
        ),
    ],
)
def test_utr_cds_and_codon_rows_make_the_exons(ending, rows, cds, exons, strand):
    def turned(start, end):
        return (start, end, 1) if strand > 0 else (40 - end, 40 - start, -1)

    lines = []
    for kind, start, end in map(str.split, ["5UTR 1 5", "CDS 6 17", *rows]):
        low, high, _ = turned(int(start) - 1, int(end))
        place = f"{low + 1}\t{high}\t.\t{'+' if strand > 0 else '-'}\t0"
        lines.append(f's\t.\t{kind}\t{place}\tgene_id "g"; transcript_id "t";\n')
    residues = f"CCCCCATGAAACCCTTT{ending}".ljust(40, "C")
    fasta = io.StringIO(f">s\n{residues if strand > 0 else reverse_complement(residues)}\n")
    record = record_of("".join(lines), fasta=fasta if ending else None)
    assert spans(the(record, "CDS")) == [turned(*one) for one in cds]
    assert spans(the(record, "mRNA")) == [turned(*one) for one in exons]


@pytest.mark.parametrize(
    "attributes",
    [
        ("name=m", "name=m", "name=m"),
        ("transcriptId=7", "proteinId=7", "proteinId=7"),
        ("name=m;transcriptId=8", "name=m;proteinId=7", "proteinId=7"),
    ],
)
@pytest.mark.parametrize("syntax", ["gff3", "gtf"])
def test_rows_that_share_only_a_name_are_one_transcript(attributes, syntax):
    of_exon, of_first, of_last = attributes
    text = gff3(
        f"s . CDS 1 6 . + 0 {of_first}",
        f"s . exon 1 6 . + . {of_exon}",
        f"s . exon 20 30 . + . {of_exon}",
        f"s . CDS 20 25 . + 0 {of_last}",
        "s . CDS 41 49 . + 0 name=another",
    )
    if syntax == "gtf":
        text = text.partition("\n")[2].replace("name=m", 'name "m"').replace("=", " ")
    record = record_of(text)
    assert [spans(one) for one in of_type(record, "mRNA")] == [
        [(0, 6, 1), (19, 30, 1)],
        [(40, 49, 1)],
    ]
    assert spans(of_type(record, "CDS")[0]) == [(0, 6, 1), (19, 25, 1)]


def test_an_exon_of_several_parts_that_we_wrote_stays_one():
    record = record_of(text_of(model(0, "gene", "mRNA")[:3]))
    exon = the(record, "exon")
    exon.location += exon.location + 10
    assert spans(the(record_of(written(record, "gff3")), "exon")) == [(0, 6, 1), (10, 16, 1)]


def rows_with_utr(strand, utr, exon, other=()):
    rows = [f"mRNA 11 70 . {strand} . ID=t", f"exon {exon} . {strand} . Parent=t"]
    return gff3(*(f"s . {row}" for row in [*rows, f"UTR {utr} . {strand} . Parent=t", *other]))


@needs("gffread")
@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize(("utr", "exon"), [("11 20", "21 70"), ("61 70", "11 60")])
def test_a_utr_beside_an_outer_exon_is_a_part_of_it_as_for_gffread(utr, exon, strand, tmp_path):
    (tmp_path / "a.gff3").write_text(rows_with_utr(strand, utr, exon))
    rows = subprocess.check_output(["gffread", "-T", tmp_path / "a.gff3"], text=True).splitlines()
    (theirs,) = [row.split("\t")[3:5] for row in rows if "\texon\t" in row]
    with warns("lengthened by the UTR"):
        record = bioxmlio.read(tmp_path / "a.gff3", strict=True)
    expected = [(int(theirs[0]) - 1, int(theirs[1]), int(f"{strand}1"))]
    assert spans(the(record, "exon")) == spans(the(record, "mRNA")) == expected


@pytest.mark.parametrize("version", ["", '#!bioxmlio {"version":3,"for":"s"}\n'])
def test_such_a_transcript_keeps_its_span_in_a_file_of_an_earlier_release(version):
    record = record_of(rows_with_utr("-", "11 20", "21 70").replace("3\n", f"3\n{version}", 1))
    assert spans(the(record, "exon")) == spans(the(record, "mRNA")) == [(10, 70, -1)]


def test_an_exon_that_another_transcript_has_too_is_lengthened_only_for_its_own():
    text = rows_with_utr("+", "61 70", "11 60", ["mRNA 11 60 . + . ID=u"])
    record = record_of(text.replace("Parent=t", "Parent=t,u", 1))
    exons = {one.qualifiers["Parent"][0]: spans(one) for one in of_type(record, "exon")}
    assert exons == {"t": [(10, 70, 1)], "u": [(10, 60, 1)]}


def test_a_cds_may_say_that_a_transcript_without_exon_rows_is_trans_spliced():
    coding = [
        f"s . CDS {at} 0 ID=c;Parent=t;exception=trans-splicing" for at in ("1 6 . -", "21 26 . +")
    ]
    record = record_of(gff3("s . mRNA 1 26 . + . ID=t", *coding), strict=True)
    assert spans(the(record, "mRNA")) == [(0, 6, -1), (20, 26, 1)]
