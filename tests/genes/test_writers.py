"""Genes as other programs write them."""

import io
import subprocess

import pytest
from Bio import SeqIO
from Bio.Seq import Seq

import bioxmlio
from tests import documents
from tests.helpers import DATA, needs, no_warnings, of_type, parsed, spans, the, warns, written

CASES = DATA / "cases" / "writers"
FASTA = CASES / "c1.fa"
C1 = str(SeqIO.read(FASTA, "fasta").seq)


def converted(name, format, *, fasta=None, **options):
    records = list(bioxmlio.parse(CASES / name, fasta=fasta))
    return written(records, format, **options)


def fasta_of(text):
    return {one.id: str(one.seq) for one in SeqIO.parse(io.StringIO(text), "fasta")}


def proteins(name, fasta=FASTA):
    return fasta_of(converted(name, "fasta", fasta=fasta, extract="protein"))


def column(text, number):
    return [line.split("\t")[number] for line in text.splitlines() if line[0] != "#"]


def only_transcript(*rows, header="##gff-version 3\n", **options):
    text = header + "".join("\t".join(row.split(" ", 8)) + "\n" for row in rows)
    (transcript,) = bioxmlio.Genome(io.StringIO(text), **options).transcripts
    return transcript


def places(location):
    return [(int(part.start), int(part.end), part.strand) for part in location.parts]


def test_rows_that_differ_in_product_stay_apart():
    assert list(proteins("viral_peptides.gff3", None).values()) == ["MAE", "KLD", "WHP", "FKG"]


@pytest.mark.parametrize(("parent", "count"), [("gene", 2), ("mRNA", 1)])
def test_a_product_on_one_row_of_two(parent, count):
    rows = [f"s . {parent} 1 30 . + . ID=p", "s . CDS 1 9 . + 0 Parent=p;product=x"]
    (record,) = parsed(documents.gff3(*rows, "s . CDS 19 30 . + 0 Parent=p"))
    assert len(of_type(record, "CDS")) == count


def test_any_row_between_a_gene_and_its_cds_is_a_transcript():
    assert proteins("gemoma_prediction.gff3") == {"R1_R0": "MAEKLDWHPF"}


def test_exons_make_a_parent_that_is_not_in_the_file():
    with warns("a parent that is not in the file.*T1, which was made from its exons"):
        genome = bioxmlio.Genome(CASES / "rows_without_parent_row.gff3", fasta=FASTA)
    assert {(one.gene.id, one.id): places(one.location) for one in genome.transcripts} == {
        ("G1", "T1"): [(10, 30, 1), (60, 90, 1)],
        ("G2", "T2"): [(94, 100, 1), (104, 115, 1)],
    }
    assert genome["T1"].transcripts[0].protein == "MAEKLDWHPF"


@needs("gffread")
def test_gffread_builds_the_same_missing_parents(tmp_path):
    path = CASES / "rows_without_parent_row.gff3"
    (tmp_path / "c1.fa").write_text(FASTA.read_text())
    subprocess.run(["gffread", "-w", "out.fa", "-g", "c1.fa", path], cwd=tmp_path, check=True)
    ours = {one.id: str(one.seq) for one in bioxmlio.Genome(path, fasta=FASTA).transcripts}
    assert ours == fasta_of((tmp_path / "out.fa").read_text())


def test_a_cds_with_a_gene_and_an_mrna_as_parents_is_one_gene():
    genome = bioxmlio.Genome(CASES / "prokka_two_parents.gff3", fasta=FASTA)
    assert [(gene.name, gene.biotype) for gene in genome] == [
        ("L_1", "protein_coding"),
        ("L_2", "tRNA"),
    ]
    assert [one.protein for one in genome["L_1"].transcripts] == ["DWHPF"]


def test_a_target_that_begins_after_residue_1_opens_the_start():
    whole, partial = bioxmlio.Genome(CASES / "miniprot.gff3", fasta=FASTA).transcripts
    assert (str(whole.cds.start), str(partial.cds.start)) == ("15", "<18")


def test_the_target_of_a_cdna_does_not():
    rows = ["c1 . mRNA 11 90 . + . ID=t", "c1 . CDS 16 30 . + 0 Parent=t;Target=q 6 20"]
    transcript = only_transcript(*rows, "c1 . CDS 61 78 . + 0 Parent=t;Target=q 21 38")
    assert str(transcript.cds.start) == "15"


def test_without_phases_the_residues_choose_the_frame():
    assert list(proteins("liftoff_no_phase.gff3").values()) == ["AEKLDWHPF"]


def test_gff1_and_gff2_groups():
    assert proteins("snap.gff") == {"c1-snap.1": "MAEKLDWHPF"}
    with no_warnings():
        (transcript,) = bioxmlio.Genome(CASES / "groups.gff2").transcripts
    assert (transcript.id, places(transcript.location)) == ("txA", [(9, 50, 1), (99, 150, 1)])


@pytest.mark.parametrize(
    ("strand", "kinds", "expected"),
    [
        ("+", ("First", "Terminal"), "join{[15:30](+), [60:78](+)}"),
        ("+", ("Internal", "Terminal"), "join{[<15:30](+), [60:78](+)}"),
        ("-", ("Internal", "First"), "join{[60:78](-), [<15:30](-)}"),
        ("-", ("Eterm", "Exon"), "join{[60:>78](-), [15:30](-)}"),
    ],
)
def test_a_gene_finders_cds_is_open_where_it_has_no_exon_for_that_end(strand, kinds, expected):
    rows = [f"c1 f {kinds[0]} 16 30 . {strand} 0 g_1", f"c1 f {kinds[1]} 61 78 . {strand} 0 g_1"]
    transcript = only_transcript(*rows, header="##gff-version 2\n")
    assert (transcript.id, str(transcript.cds)) == ("g_1", expected)


def test_a_gff2_cds_row_that_spans_its_coding_exons():
    transcript = only_transcript(
        'c1 curated CDS 16 78 . + . CDS "B1.1" ; Status "Confirmed"',
        'c1 curated coding_exon 16 30 . + 0 CDS "B1.1"',
        'c1 curated coding_exon 61 78 . + 0 CDS "B1.1"',
        header="##gff-version 2\n",
        fasta=FASTA,
    )
    assert (transcript.id, transcript.protein) == ("B1.1", "MAEKLDWHPF")


@pytest.mark.parametrize("strand", "+-")
def test_codon_rows_order_a_trans_spliced_cds(strand):
    """The piece that lies last is read first, and no flag says so."""

    def row(kind, start, end):
        low, high = (start, end) if strand == "+" else (101 - end, 101 - start)
        return f'c1 . {kind} {low} {high} . {strand} 0 gene_id "g"; transcript_id "t";'

    rows = [row("exon", 11, 30), row("CDS", 11, 22), row("stop_codon", 23, 25)]
    rows += [row("exon", 56, 75), row("CDS", 61, 75), row("start_codon", 61, 63)]
    transcript = only_transcript(*rows, header="")
    assert [len(part) for part in transcript.cds.parts] == [15, 15]
    assert transcript.from_cds(0) == (60 if strand == "+" else 39)
    assert (len(transcript.utr5), len(transcript.utr3)) == (5, 5)


@pytest.mark.parametrize("first_exon", [11, 1])
@pytest.mark.parametrize("strand", [1, -1])
def test_the_stored_protein_shows_a_start_that_is_misplaced(first_exon, strand):
    residues = C1 if strand > 0 else str(Seq(C1).reverse_complement())
    exons = [(first_exon, 30), (61, 90)]
    exons = exons if strand > 0 else [(121 - start, 121 - end) for start, end in exons]
    parts = [documents.game_span(*exon) for exon in exons]
    start = documents.game_span(1, 3, "start_codon", 'produces_seq="p"')
    text = documents.game(documents.game_gene(*parts, start, protein="MAEKLDWHPF"), residues)
    with warns("the stored protein showed the start"):
        (record,) = parsed(text)
    cds = the(record, "CDS")
    assert spans(cds) == (
        [(15, 30, 1), (60, 78, 1)] if strand > 0 else [(90, 105, -1), (42, 60, -1)]
    )
    assert cds.extract(record.seq).translate(cds=True) == "MAEKLDWHPF"


def test_a_start_outside_the_exons_gives_no_cds_if_they_lack_the_protein():
    parts = [
        documents.game_span(11, 90),
        documents.game_span(1, 3, "start_codon", 'produces_seq="p"'),
    ]
    with warns("a start codon is outside the exons, so no CDS was made"):
        (record,) = parsed(documents.game(documents.game_gene(*parts, protein="MWWWW"), C1))
    assert of_type(record, "CDS") == []


def test_a_transcript_without_its_exons_is_warned_of():
    with warns("exons are missing.*t1, seqlen is 50, and the span 80"):
        bioxmlio.read(CASES / "ncrna_dump_without_exons.chado.xml")


@pytest.mark.parametrize("kind", ["polypeptide", "CDS"])
@pytest.mark.parametrize(("length", "protein"), [(50, None), (80, Seq(C1[15:75]).translate())])
def test_and_has_no_protein(kind, length, protein):
    feature, place = documents.feature, documents.place
    text = documents.chaos(
        feature("s", "contig", residues=C1),
        feature("t", "mRNA", f"<seqlen>{length}</seqlen>", place(10, 90)),
        feature("p", kind, place(15, 78)),
        documents.link("p", "t", "part_of" if kind == "CDS" else "derives_from"),
    )
    (transcript,) = bioxmlio.Genome(io.StringIO(text)).transcripts
    assert transcript.protein == protein
    assert any("exons are missing" in one for one in transcript.problems) == (protein is None)


def test_genbank_keys_with_spaces():
    with warns("keys of 2 features have spaces"):
        record = bioxmlio.read(CASES / "key_with_space.gb")
    assert [(one.type, *spans(one), one.qualifiers["label"]) for one in record.features] == [
        ("Origin of Replication", (10, 30, -1), ["ori"]),
        ("rrnB Terminator", (39, 50, 1), ["term"]),
        ("CDS", (60, 78, 1), ["x"]),
    ]


def test_a_line_of_embl_residues_is_no_key_with_spaces():
    record = bioxmlio.read(CASES / "plasmid_labels.gb")
    assert parsed(written(record, "embl"))[0].seq == record.seq


def test_standard_fasta_has_the_ids_of_gtf_and_default_fasta_says_so():
    options = {"fasta": FASTA, "extract": "transcript"}
    assert list(fasta_of(converted("ensembl_names.gtf", "fasta", standard=True, **options))) == [
        "T1"
    ]
    records = list(bioxmlio.parse(CASES / "ensembl_names.gtf", fasta=FASTA))
    handle = io.StringIO()
    report = bioxmlio.write(records, handle, "fasta", extract="transcript")
    assert list(fasta_of(handle.getvalue())) == ["lamp-201"]
    assert "standard" in str(report)


def test_ids_and_names_where_programs_keep_them():
    assert column(converted("ensembl_dump.gb", "bed"), 3)[:2] == ["T1.1", "T2.1"]
    assert set(column(converted("plasmid_labels.gb", "bed"), 3)) == {
        "lamp_promoter",
        "LampR",
        "fwd",
    }
    assert list(proteins("placeholder_name.gff3")) == ["t1", "t2"]
    genome = bioxmlio.Genome(CASES / "locus_tag_only.gff3")
    assert [(gene.id, gene.name) for gene in genome] == [
        ("XY_0013", "abcA"),
        ("XY_0014", "XY_0014"),
    ]


def test_a_transcript_keeps_its_gene_name_and_score():
    rows = [line.split("\t") for line in converted("stringtie_two_names.gtf", "gtf").splitlines()]
    for name, symbol in (("T1", "lamp"), ("T2", "wax")):
        own = [row for row in rows if f'transcript_id "{name}"' in row[-1]]
        assert [(row[2], row[5]) for row in own] == [("transcript", "1000"), ("exon", "1000")]
        assert all(f'gene_name "{symbol}"' in row[8] for row in own)


def test_an_id_that_is_used_twice_does_not_look_like_a_version():
    handle = io.StringIO()
    report = bioxmlio.write(bioxmlio.parse(CASES / "par_twice.gtf"), handle, "bed")
    assert "NM_7 is also NM_7_2" in str(report)
    assert column(handle.getvalue(), 3) == ["NM_7", "NM_7_2"]


def test_a_gene_has_one_name_in_all_outputs():
    record = SeqIO.read(io.StringIO(converted("two_names.gff3", "gb", standard=True)), "gb")
    assert the(record, "gene").qualifiers["gene"] == ["beta"]
    assert converted("two_names.gff3", "gtf").count('gene_name "beta"') == 6


def test_a_pseudogene_by_its_biotype():
    text = converted("pseudogene_by_biotype.gff3", "gb", standard=True)
    cds = the(SeqIO.read(io.StringIO(text), "gb"), "CDS")
    assert "pseudo" in cds.qualifiers and "translation" not in cds.qualifiers
    comparison = bioxmlio.compare(CASES / "pseudogene_by_biotype.gff3", io.StringIO(text))
    assert comparison.differences == []


@pytest.mark.parametrize("coordinates", ["local", "parent"])
def test_contigs_that_have_the_same_number_stay_apart(coordinates):
    paths = sorted((DATA / "cases" / "documents").glob("numbered_*"))
    genome = bioxmlio.Genome(paths, coordinates=coordinates)
    assert [(one.gene.sequence_id, one.gene.id, one.id) for one in genome.transcripts] == [
        ("ctgA", "XG0001", "XT0001"),
        ("ctgB", "XG0002", "XT0002"),
    ]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("gemoma_prediction.gff3", [("MAEKLDWHPF", "105")]),
        ("rows_without_parent_row.gff3", [("MAEKLDWHPF", "105")]),
        ("snap.gff", [("MAEKLDWHPF", "105")]),
        ("liftoff_no_phase.gff3", [("AEKLDWHPF", ">104")]),
        ("miniprot.gff3", [("MAEKLDWHPF", "105"), ("AEKLDWHP", ">102")]),
    ],
)
def test_the_same_on_the_minus_strand(name, expected):
    """Each is its protein, and the 5' end of its CDS."""
    rows = [line.split("\t") for line in (CASES / name).read_text().splitlines() if line[0] != "#"]
    for row in rows:
        row[3], row[4], row[6] = str(121 - int(row[4])), str(121 - int(row[3])), "-"
    text = "".join("\t".join(row) + "\n" for row in rows)
    fasta = {"c1": SeqIO.read(FASTA, "fasta").reverse_complement(id="c1")}
    transcripts = bioxmlio.Genome(io.StringIO(text), fasta=fasta).transcripts
    assert [(one.protein, str(one.cds.end)) for one in transcripts if one.cds] == expected


def test_pseudogenes_of_different_kinds_still_differ():
    kinds = ("processed_pseudogene", "unitary_pseudogene")
    first, second = (io.StringIO(documents.gff3(f"s . {one} 1 90 . + . ID=g")) for one in kinds)
    (difference,) = bioxmlio.compare(first, second).differences
    assert "is unitary_pseudogene, not processed_pseudogene" in difference.message
