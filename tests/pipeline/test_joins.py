"""What several inputs say of one sequence and of one gene."""

import io
from itertools import permutations

import pytest
from Bio import SeqIO

import bioxmlio
from bioxmlio.pipeline.job import Job
from bioxmlio.streams.options import Options
from tests.documents import gff3
from tests.helpers import DATA, folder_of, no_warnings, run, warns

ROUTES = DATA / "cases/routes"
OF_ONE_NAME = "two inputs have different genes of one name, and both were kept"


def report_on(source, **options):
    return bioxmlio.convert(source, io.StringIO(), to_format="gff3", **options)


@pytest.mark.parametrize(("case", "count"), [("same_gene", 2), ("two_formats", 4)])
def test_a_gene_that_two_files_have_is_one_in_any_order(case, count, tmp_path):
    for files in permutations((ROUTES / case).iterdir()):
        genome = bioxmlio.Genome(files)
        assert sorted(gene.id for gene in genome) == [f"G{n + 1}" for n in range(count)]
        assert len(genome.transcripts) == len(bioxmlio.extract(files, "protein")) == count
        report = bioxmlio.convert(files, tmp_path / "a.gff3", verify=True, strict=True)
        assert report.comparison.equal and not any(one.seriousness for one in report.repairs)
        assert (tmp_path / "a.gff3").read_text().count("\texon\t") == 3 * count


def test_it_has_the_qualifiers_of_both():
    for files in permutations((ROUTES / "two_curators").iterdir()):
        genome = bioxmlio.Genome(files, merge=True)
        text = str(genome["alpha"].feature.qualifiers)
        assert len(genome) == 2
        assert "checked against a cDNA" in text and "frameshift suspected" in text


def test_if_their_structures_differ_both_stay_and_are_named(tmp_path):
    files = {path.name: path.read_text() for path in (ROUTES / "same_gene").iterdir()}
    files["subset.gff3"] = files["subset.gff3"].replace("\t421\t", "\t424\t")
    folder = folder_of(tmp_path, files)
    (notice,) = [one for one in report_on(folder, strict=True).repairs if one.kind == OF_ONE_NAME]
    assert (notice.features, notice.seriousness) == (["name2"], 2)
    assert sorted(len(one.cds) for one in bioxmlio.Genome(folder).transcripts) == [147, 150, 150]


def test_each_feature_is_traced_to_its_inputs():
    files = [ROUTES / "same_gene/subset.gff3", ROUTES / "same_gene/all.gff3"]
    ((record, origins),) = Job(files, None, Options(merge=True)).traced_records()
    genes = {one.id: sorted(origins.of(one)) for one in record.features if one.type == "gene"}
    assert genes == {"G1": [1], "G2": [0, 1]}


def test_a_contig_of_another_strain_is_another_sequence():
    folder = ROUTES / "other_strain"
    for source, options in ((folder, {}), (folder / "B.gff3", {"fasta": folder / "A.fa"})):
        assert [one.protein for one in bioxmlio.Genome(source, **options).transcripts] == [None]
    assert [one.features for one in report_on(folder).repairs if one.seriousness >= 2] == [
        ["name1"]
    ]


def test_a_file_takes_the_sequence_in_its_own_folder():
    records = list(bioxmlio.parse(ROUTES / "two_species"))
    assert [(record.seq, bool(record.features)) for record in records] == [
        (SeqIO.read(ROUTES / "two_species" / name / "genome.fa", "fasta").seq, True)
        for name in "AB"
    ]


def test_genes_that_get_none_of_the_residues_need_a_look(tmp_path):
    species = ROUTES / "two_species"
    files = {f"{name}/genome.fa": (species / name / "genome.fa").read_text() for name in "AB"}
    folder = folder_of(tmp_path, files | {"genes.gff3": (species / "A/genes.gff3").read_text()})
    notices = [one for one in report_on(folder, strict=True).repairs if one.features == ["name1"]]
    assert [one.seriousness for one in notices] == [2]
    assert run("validate", folder, "--strict").returncode == 0


def test_a_file_without_ids_gets_no_warning_about_them(tmp_path):
    files = [ROUTES / "no_ids.gff3", ROUTES / "no_ids.fa"]
    with no_warnings():
        assert len(list(bioxmlio.parse(files))) == 2
    for name in ("a.gff3", "a.gb", "a.db"):
        report = bioxmlio.convert(files, tmp_path / name)
        assert [one for one in report.repairs if " id" in one.kind.lower()] == []


def test_a_database_that_never_knew_its_length_takes_its_sequence(tmp_path):
    bioxmlio.convert(ROUTES / "same_gene/all.gff3", tmp_path / "genes.db")
    with no_warnings():
        record = bioxmlio.read([tmp_path / "genes.db", ROUTES / "same_gene/genome.fa"])
    assert record.seq == SeqIO.read(ROUTES / "same_gene/genome.fa", "fasta").seq


def gene_on(name, of_gene="", of_cds=""):
    return gff3(
        f"{name} . gene 1 12 . + . ID=g{of_gene}", f"{name} . CDS 1 12 . + 0 ID=c;Parent=g{of_cds}"
    )


def proteins_in(source, **options):
    return [one.protein for one in bioxmlio.Genome(source, **options).transcripts]


@pytest.mark.parametrize(
    ("residues", "of_gene", "of_cds", "protein"),
    [
        ("GTGTGACCCTAA", "", ";transl_table=4", "MWP"),
        ("ATGTGACCCTAA", "", ";transl_except=(pos:4..6%2Caa:Sec)", "MUP"),
        ("GTGAAACCCTAA", "", ";transl_table=11;start_range=.,1", "VKP"),
        ("ATGAAACCCTAA", ";pseudo=true", "", None),
    ],
)
def test_the_protein_follows_what_either_file_says(residues, of_gene, of_cds, protein, tmp_path):
    files = {"a.gff3": gene_on("s"), "b.gff3": gene_on("s", of_gene, of_cds)}
    for paths in permutations(folder_of(tmp_path, files | {"s.fa": f">s\n{residues}"}).iterdir()):
        assert proteins_in(paths) == [protein]


@pytest.mark.parametrize(
    "rows",
    [
        [f"s . CDS 1 12 . + 0 ID={name};protein_id=P1" for name in "ab"],
        ["s . pseudogene 1 12 . + . ID=g", "s . gene 1 12 . + . ID=g;pseudo=true"],
    ],
)
def test_a_gene_that_two_formats_spell_differently(rows):
    assert len(bioxmlio.Genome([io.StringIO(gff3(row)) for row in rows], merge=True)) == 1


def test_a_plain_name_is_that_of_the_strain_in_its_folder(tmp_path):
    files = {f"{name}/genes.gff3": gene_on("c1") for name in "AB"}
    files |= {"A/a.fa": ">gnl|A|c1\nATGAAACCCTAA", "B/b.fa": ">gnl|B|c1\nATGGGGTTTTGA"}
    assert proteins_in(folder_of(tmp_path, files)) == ["MKP", "MGF"]


def test_one_supplied_sequence_is_not_that_of_two_strains():
    sources = [io.StringIO(gene_on(f"gnl|{name}|c1")) for name in "AB"]
    with warns("no sequence for a record"):
        assert proteins_in(sources, fasta={"c1": "ATGAAACCCTAA"}) == ["MKP", None]


@pytest.mark.parametrize("command", ["info", "validate"])
def test_a_gene_that_two_files_have_can_be_asked_for(command):
    assert run(command, ROUTES / "same_gene", "--gene", "name2").returncode == 0


@pytest.mark.parametrize("jobs", [1, 2])
def test_files_that_are_converted_apart_each_take_the_supplied_sequence(jobs, tmp_path):
    files = {f"in/{name}.gff3": gene_on(f"gnl|{name}|c1") for name in "AB"}
    folder_of(tmp_path, files | {"c1.fa": ">c1\nATGAAACCCTAA"})
    flags = ["--out-dir", "out", "--to", "gff3", "--fasta", "c1.fa", "--jobs", jobs]
    assert run("convert", "in", *flags, cwd=tmp_path).returncode == 0
    assert [proteins_in(path) for path in (tmp_path / "out").iterdir()] == [["MKP"], ["MKP"]]


def test_an_open_start_on_the_minus_strand_is_kept(tmp_path):
    row = "s . CDS 1 12 . - 0 ID=c;gene=g;transl_table=11"
    files = {"a.gff3": gff3(row), "b.gff3": gff3(f"{row};end_range=12,.")}
    for paths in permutations(folder_of(tmp_path, files | {"s.fa": ">s\nTTAGGGTTTCAC"}).iterdir()):
        assert proteins_in(paths) == ["VKP"]
