"""Celera's files are read as its own browser reads them."""

import io
import subprocess

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement
from lxml import etree

import bioxmlio
from tests.documents import celera, celera_result, celera_results, game_span
from tests.helpers import (
    DATA,
    feature_facts,
    folder_of,
    needs,
    no_warnings,
    of_type,
    record_of,
    run,
    spans,
    the,
    warns,
    written,
)

CASES = DATA / "cases" / "originals"
WORKSPACE = CASES / "celera_workspace"
RESIDUES = etree.parse(CASES / "celera_obsolete.gbw").findtext("seq/residues")


def turned(name):
    """Return a case with its sequence of 110 bases, and all on it, the other way round."""
    game = etree.parse(CASES / name)
    for number in game.xpath("//span/*"):
        number.text = str(110 - int(number.text))
    game.find("seq/residues").text = reverse_complement(game.findtext("seq/residues"))
    return etree.tostring(game, encoding="unicode")


def transcript(name, *exons, more="", axis="s"):
    inside = "".join(
        game_span(*exon, "EXON", f'id="{name}.{n}"', axis) for n, exon in enumerate(exons)
    )
    return f'<feature_set id="{name}"><type>TRANSCRIPT</type>{more}{inside}</feature_set>'


def ids(records, kind="transcript"):
    return [one.id for record in records for one in of_type(record, kind)]


def set_aside(source, tmp_path, **options):
    report = bioxmlio.convert(source, tmp_path / "out.gff3", **options)
    return sorted(name for one in report.repairs if "curator" in one.kind for name in one.features)


def test_what_is_obsolete_is_no_gene_on_either_strand(tmp_path):
    for text in ((CASES / "celera_obsolete.gbw").read_text(), turned("celera_obsolete.gbw")):
        ((live,),) = (gene.transcripts for gene in bioxmlio.Genome(io.StringIO(text)))
        assert (live.name, live.protein) == ("live", "MAAAKAAAADEEEEEEEEE")
        assert set_aside(io.StringIO(text), tmp_path, strict=True) == ["WORKSPACE:4", "deleted"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_workspace_changes_the_genes_of_its_archive(order, tmp_path):
    files = sorted(WORKSPACE.iterdir())[::order]
    (gene,) = bioxmlio.Genome(files)
    assert (gene.name, spans(gene.transcripts[0].feature)) == (
        "alpha",
        [(20, 84, 1), (130, 200, 1)],
    )
    assert set_aside(files, tmp_path) == ["alpha", "beta"]


def test_it_does_so_without_the_axis():
    assert ids(bioxmlio.parse([WORKSPACE / "genes.gbf", WORKSPACE / "curator.gbw"]), "gene") == [
        "WORKSPACE:10"
    ]


def test_what_is_set_aside_comes_back_in_game_where_apollo_does_not_look(tmp_path):
    assert run("convert", WORKSPACE, tmp_path / "all.game.xml", "--verify").returncode == 0
    text = (tmp_path / "all.game.xml").read_text()
    game = etree.fromstring(text.encode())
    assert game.xpath("annotation/@id") == ["WORKSPACE:10"]
    assert game.xpath("obsolete/annotation/name/text()") == ["alpha", "beta"]
    assert game.xpath("//*[@id='INTERNAL:22']//span/*/text()") == ["241", "310"]
    with warns("curator has deleted: .*beta"):
        record = record_of(text)
    assert (ids([record], "gene"), written(record, "game")) == (["WORKSPACE:10"], text)


def test_our_game_of_a_workspace_still_changes_the_archive(tmp_path):
    bioxmlio.convert(WORKSPACE / "curator.gbw", tmp_path / "curator.game.xml")
    records = bioxmlio.parse([WORKSPACE / "genes.gbf", tmp_path / "curator.game.xml"])
    assert ids(records, "gene") == ["WORKSPACE:10"]


@pytest.mark.parametrize(
    ("replaced", "left"),
    [
        ('type="merge" ids="a b"', ["new"]),
        ('type="split" id="b"', ["a", "new"]),
        ('type="OBSOLETE" ids="a"', ["b"]),
        ('type="Obsolete"', ["a", "b"]),
        ('type="new" ids=""', ["a", "b", "new"]),
        ('type="unmodified" ids="new"', ["a", "b", "new"]),
        ('type="modified" ids="a.0"', ["b", "new"]),
    ],
)
def test_each_type_of_replaced_within_a_file(replaced, left):
    new = transcript("new", (1, 30), more=f"<replaced {replaced}/>")
    assert (
        ids([record_of(celera(transcript("a", (1, 9)) + transcript("b", (20, 30)) + new))]) == left
    )


def test_an_id_counts_on_its_own_axis_and_the_contigs_of_that(tmp_path):
    placed = '<seq_alignment start="0" end="50" entity_start="0" entity_end="50" seq_id="contig"/>'
    files = {
        "axis.gba": celera(f'<seq id="s" length="99">{placed}</seq>'),
        "contig.gbf": celera(transcript("a", (1, 9), axis="contig")),
        "other.gbf": celera(transcript("a", (2, 9), axis="other")),
        "w.gbw": celera(transcript("new", (1, 12), more='<replaced type="modified" ids="a"/>')),
    }
    records = bioxmlio.parse(folder_of(tmp_path, files))
    assert {record.id: ids([record]) for record in records} == {
        "s": ["new"],
        "contig": [],
        "other": ["a"],
    }


def test_an_id_does_not_count_on_another_contig_of_its_axis(tmp_path):
    deletion = '<annotation_obsoletion id="w" obsoleted_id="a" query_seq_relationship_id="s"/>'
    files = {
        "axis.gba": celera(axis("A", aligned("s", 0, 110), aligned("other", 200, 310))),
        "other.gbf": celera(transcript("a", (2, 9), axis="other")),
        "w.gbw": celera(deletion),
    }
    with warns("a feature that no GAME input has on its axis: a"):
        assert ids(bioxmlio.parse(folder_of(tmp_path, files))) == ["a"]


def test_a_file_of_version_4_is_read_as_it_was():
    deleted = transcript("a", (1, 9), more='<replaced type="obsolete"/>')
    seq = '<seq id="s" focus="true" length="20"/>'
    text = f'<game version="1.2">{seq}{deleted}<?bioxmlio {{"version":4,"for":"s"}}?></game>'
    record = record_of(text)
    assert ids([record]) == ["a"]
    assert feature_facts(record_of(written(record, "game"))) == feature_facts(record)


def test_a_start_that_is_not_atg():
    name = "celera_translation_start.gbw"
    assert spans(the(bioxmlio.read(CASES / name), "CDS")) == [(13, 40, 1), (70, 100, 1)]
    assert spans(the(record_of(turned(name)), "CDS")) == [(70, 97, -1), (10, 40, -1)]


def test_an_empty_span_of_a_result_is_no_exon(tmp_path):
    run(
        "convert",
        CASES / "celera_species",
        tmp_path / "all.gff3",
        "--genes-from",
        "At:*",
        "--standard",
    )
    rows = [line.split("\t") for line in (tmp_path / "all.gff3").read_text().splitlines()]
    exons = [row for row in rows if row[2:3] == ["exon"]]
    assert [row[3:5] for row in exons] == [["21", "90"], ["131", "200"]]
    assert "Target=CHK_0 " in exons[0][8] and ["##sequence-region CHK_0 1 440"] in rows


def test_nor_on_the_minus_strand_or_in_a_curated_transcript():
    result = celera_result("a", (95, 95), (90, 60), (50, 50), (40, 10))
    record = record_of(celera_results("At:x", result), genes_from="At:*")
    assert spans(the(record, "transcript")) == [(60, 90, -1), (10, 40, -1)]
    with warns("an exon has no bases"):
        record = record_of(celera(transcript("a", (10, 40), (50, 50), (60, 90))))
    assert (len(of_type(record, "exon")), len(spans(the(record, "transcript")))) == (2, 2)


@needs("gffread")
@pytest.mark.parametrize("flags", [[], ["--standard"]])
def test_gffread_splices_the_same_transcript(flags, tmp_path):
    folder, choice = CASES / "celera_species", ["--genes-from", "At:*"]
    run("convert", folder, tmp_path / "all.gff3", *choice, *flags)
    run("convert", folder, tmp_path / "genome.fa", "--standard")
    command = ["gffread", "-w", "theirs.fa", "-g", "genome.fa", "all.gff3"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    residues = SeqIO.read(folder / "HUM.fasta", "fasta").seq
    assert SeqIO.read(tmp_path / "theirs.fa", "fasta").seq == residues[20:90] + residues[130:200]


def aligned(contig, start, end, own_start=0, own_end=110):
    own = f'entity_start="{own_start}" entity_end="{own_end}"'
    return (
        f'<seq_alignment start="{start}" end="{end}" {own} file_path="/nowhere" seq_id="{contig}"/>'
    )


def axis(name, *alignments):
    return f'<axis_seq id="{name}" length="1000">{"".join(alignments)}</axis_seq>'


CONTIG = f'<seq id="s"><residues>{RESIDUES}</residues></seq>' + transcript("t", (5, 40), (70, 105))


def test_a_contig_lies_reversed_on_the_axis_of_another_file():
    with no_warnings():
        (record,) = bioxmlio.parse(CASES / "celera_contig", coordinates="parent")
    assert (record.id, len(record)) == ("INTERNAL:2", 1000)
    assert spans(the(record, "mRNA")) == [(570, 605, -1), (505, 540, -1)]
    assert the(record, "CDS").extract(record.seq).translate(cds=True) == "MAAAKAAAADEEEEEEEEE"


def test_the_placement_names_the_axis_as_the_output_does(tmp_path):
    run("convert", CASES / "celera_contig", tmp_path / "all.gff3")
    on, contig = bioxmlio.parse(tmp_path / "all.gff3")
    assert contig.annotations["placements"] == [
        {"sequence": on.id, "start": 500, "end": 610, "strand": -1}
    ]


@pytest.mark.parametrize("is_one_file", [True, False])
@pytest.mark.parametrize(
    ("axes", "first_exon"),
    [
        ([axis("A", aligned("s", 500, 610))], (505, 540, 1)),
        ([axis("A", aligned("s", 500, 610, 110, 0))], (570, 605, -1)),
        ([axis("A", aligned("s", 0, 103, 3, 106))], (2, 37, 1)),
        ([axis("A", aligned("s", 603, 500, 3, 106))], (566, 601, -1)),
        (
            [
                axis("A", aligned("B", 900, 700, 0, 200)),
                f'<seq id="B">{aligned("s", 50, 160)}</seq>',
            ],
            (810, 845, -1),
        ),
    ],
    ids=["plus", "contig_reversed", "stretch", "reversed_stretch", "nested"],
)
def test_each_kind_of_alignment(axes, first_exon, is_one_file, tmp_path):
    texts = ["".join([*axes, CONTIG])] if is_one_file else [*axes, CONTIG]
    folder = folder_of(tmp_path, {f"{n}.gba": celera(text) for n, text in enumerate(texts)})
    with no_warnings():
        (record,) = bioxmlio.parse(folder, coordinates="parent")
    exon = of_type(record, "exon")[0]
    assert (record.id, len(record), spans(exon)) == ("A", 1000, [first_exon])
    assert exon.extract(record.seq) == RESIDUES[5:40]


def test_only_the_aligned_stretch_of_a_contig_goes_to_the_axis():
    text = celera(
        axis("A", aligned("s", 500, 560, 0, 60), aligned("s", 700, 750, 60, 110)) + CONTIG
    )
    with warns("several places"), warns("runs outside the stretch.*: t"):
        record = record_of(text, coordinates="parent")
    assert record.seq.defined_ranges == ((500, 560),)


def test_so_with_a_stretch_of_the_sequence_that_a_contig_lies_on():
    outer = axis("A", aligned("B", 500, 550, 0, 50)) + f'<seq id="B">{aligned("s", 100, 210)}</seq>'
    with warns("runs outside the stretch.*: t"):
        assert not record_of(celera(outer + CONTIG), coordinates="parent").seq.defined_ranges


@pytest.mark.parametrize("is_one_file", [True, False])
@pytest.mark.parametrize("coordinates", ["local", "parent"])
@pytest.mark.parametrize("way", [1, -1])
def test_a_gene_on_the_axis_has_the_residues_of_its_contig(way, coordinates, is_one_file, tmp_path):
    start = game_span(510, 513, "StartCodon", seq="A")
    gene = transcript("t", (505, 540), (570, 605), more=start, axis="A")
    residues = RESIDUES if way > 0 else reverse_complement(RESIDUES)
    texts = [
        axis("A", aligned("s", *(500, 610)[::way])),
        gene,
        f'<seq id="s"><residues>{residues}</residues></seq>',
    ]
    texts = ["".join(texts)] if is_one_file else texts
    folder = folder_of(tmp_path, {f"{n}.gba": celera(text) for n, text in enumerate(texts)})
    with no_warnings():
        cds = the(next(bioxmlio.parse(folder, coordinates=coordinates)), "CDS")
    assert spans(cds) == [(510, 540, 1), (570, 600, 1)]
    assert cds.qualifiers["translation"] == ["MAAAKAAAADEEEEEEEEE"]


def test_contigs_that_differ_where_they_overlap():
    contigs = (
        '<seq id="a"><residues>AAAA</residues></seq><seq id="b"><residues>ACCC</residues></seq>'
    )
    with warns("two contigs differ"):
        record = record_of(
            celera(axis("A", aligned("a", 0, 4, 0, 4), aligned("b", 2, 6, 0, 4)) + contigs)
        )
    assert record.seq[:6] == "AAAACC"


def test_an_alignment_of_two_lengths():
    with warns("another length on its contig"):
        record_of(celera(axis("A", aligned("s", 500, 600)) + CONTIG), coordinates="parent")
