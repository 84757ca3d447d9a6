"""The cases of data/cases/models, on both strands. expected.tsv gives their results in GenBank."""

import csv
import io
import re
import shutil

import gffutils
import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

import bioxmlio
from bioxmlio.cli import main
from tests import documents as xml
from tests.helpers import DATA, each, feature_facts, of_type, record_of, spans, the, written

CASES = DATA / "cases/models"
ROWS = list(csv.DictReader(io.StringIO((CASES / "expected.tsv").read_text()), delimiter="\t"))
FLAGS = {row["file"]: row["flags"].split() for row in ROWS}
both_strands = pytest.mark.parametrize("strand", "+-")


def mirrored_row(line, length):
    columns = line.split("\t")
    start, end = length + 1 - int(columns[4]), length + 1 - int(columns[3])
    if columns[2] != "region":
        columns[3:7] = str(start), str(end), columns[5], "-"
    attributes = re.sub(r"partial=([01])([01])", r"partial=\2\1", columns[8])
    return "\t".join(
        [*columns[:8], re.sub(r"end_range=\d+,\.", f"start_range=.,{start}", attributes)]
    )


def mirrored_text(text, length):
    lines = []
    for line in text.splitlines():
        if "\t" in line:
            line = mirrored_row(line, length)
        elif re.fullmatch("[ACGT]+", line):
            line = reverse_complement(line)
        lines.append(line + "\n")
    return "".join(lines)


def laid_out(name, strand, folder):
    """Copy a case, on that strand, and give the length of its sequence."""
    paths = list(CASES.glob(name.rpartition(".")[0] + ".*"))
    length = len(re.search(r">c1\n(\w+)", "".join(path.read_text() for path in paths))[1])
    for path in paths:
        shutil.copy(path, folder)
        if strand == "-":
            (folder / path.name).write_text(mirrored_text(path.read_text(), length))
    return length


def mirrored_location(text, length):
    def other_end(found):
        return {"<": ">", ">": "<", "": ""}[found[1]] + str(length + 1 - int(found[2]))

    parts = [part.split("..")[::-1] for part in re.findall(r"[<>\d]+\.\.[<>\d]+", text)][::-1]
    inside = re.sub(r"([<>]?)(\d+)", other_end, ",".join("..".join(part) for part in parts))
    return f"complement(join({inside}))" if len(parts) > 1 else f"complement({inside})"


def assert_as_expected(text, name, strand, length):
    record = SeqIO.read(io.StringIO(text), "genbank")
    for key in {row["key"] for row in ROWS if row["file"] == name}:
        wanted = {}
        for row in ROWS:
            if (row["file"], row["key"]) == (name, key) and row["location"] != "none":
                is_turned = strand == "-" and key != "source"
                place = mirrored_location(row["location"], length) if is_turned else row["location"]
                wanted[place] = dict(pair.split("=") for pair in row["qualifiers"].split())
        places = re.findall(rf"^     {key} +(\S+)$", text, re.MULTILINE)
        assert sorted(places) == sorted(wanted)
        for place, feature in zip(places, of_type(record, key), strict=True):
            for qualifier, value in wanted[place].items():
                assert feature.qualifiers[qualifier] == [value]


@both_strands
@pytest.mark.parametrize("name", FLAGS)
def test_expected(name, strand, tmp_path, monkeypatch):
    length = laid_out(name, strand, tmp_path)
    monkeypatch.chdir(tmp_path)
    assert main(["convert", name, "out.gb", *FLAGS[name]]) == 0
    assert_as_expected((tmp_path / "out.gb").read_text(), name, strand, length)


@both_strands
@pytest.mark.parametrize("ending", ["game.xml", "chaos.xml", "gff3", "db"])
@pytest.mark.parametrize("name", FLAGS)
def test_expected_by_way_of_another_format(name, ending, strand, tmp_path, monkeypatch):
    length = laid_out(name, strand, tmp_path)
    monkeypatch.chdir(tmp_path)
    reading = [flag for flag in FLAGS[name] if flag != "--standard"]
    assert main(["convert", name, f"between.{ending}", *reading]) == 0
    assert main(["convert", f"between.{ending}", "out.gb", *set(FLAGS[name]) - set(reading)]) == 0
    assert_as_expected((tmp_path / "out.gb").read_text(), name, strand, length)


# gffutils keeps no comments, and takes no GTF that lacks gene_id.
@both_strands
@pytest.mark.parametrize(
    "name", sorted(FLAGS.keys() - {"marks_of_prodigal.gff3", "grouped_by_name.gff"})
)
def test_expected_from_a_database_of_gffutils(name, strand, tmp_path, monkeypatch):
    length = laid_out(name, strand, tmp_path)
    monkeypatch.chdir(tmp_path)
    rows, _, fasta = (tmp_path / name).read_text().partition("##FASTA\n")
    gffutils.create_db(rows, "theirs.db", from_string=True, merge_strategy="create_unique")
    (tmp_path / "own.fa").write_text(fasta)
    flags = ["--fasta", "own.fa"] if fasta else []
    assert main(["convert", "theirs.db", "out.gb", *flags, *FLAGS[name]]) == 0
    assert_as_expected((tmp_path / "out.gb").read_text(), name, strand, length)


def flat_file(name, strand, format):
    record = SeqIO.read(CASES / name, "genbank")
    if strand == "-":
        features = record.features
        record = record.reverse_complement(id=True, annotations=True)
        # Biopython sorts the features, and their order must not help.
        turned = {str(one.qualifiers): one for one in record.features}
        record.features = [turned[str(one.qualifiers)] for one in features]
    return record.format(format)


@both_strands
@pytest.mark.parametrize("format", ["genbank", "embl"])
@pytest.mark.parametrize("name", ["protein_of_another_frame.gb", "protein_of_another_code.gb"])
def test_a_protein_of_another_reading_is_contradicted(name, format, strand):
    source = io.StringIO(flat_file(name, strand, format))
    report = bioxmlio.convert(source, io.StringIO(), to_format="gff3")
    assert report.coding == bioxmlio.CodingChecks(contradicted=1)


@both_strands
@pytest.mark.parametrize("format", ["genbank", "embl"])
def test_isoforms_by_name(format, strand):
    record = record_of(flat_file("isoforms_by_name.gb", strand, format))
    graph = bioxmlio.FeatureGraph(record)
    pairs = {
        cds.qualifiers["product"][0]: graph.parents(cds)[0].qualifiers["product"][0]
        for cds in of_type(record, "CDS")
    }
    assert pairs == {"w-PA": "w-RA", "w-PB": "w-RB"}


@each([path for path in sorted(CASES.iterdir()) if path.suffix in (".gff3", ".gff", ".gtf")])
@pytest.mark.parametrize("format", ["game", "chaos", "xff", "gff3"])
def test_each_comes_back(path, format):
    record = bioxmlio.read(path)
    assert feature_facts(record_of(written(record, format))) == feature_facts(record)


class XmlGene:
    """One transcript, stated in GAME, Chaos and Chado. Spans are zero-based, as if on plus."""

    def __init__(self, residues, strand):
        self.length, self.sign = len(residues), 1 if strand == "+" else -1
        self.residues = residues if strand == "+" else reverse_complement(residues)

    def part(self, start, end):
        if self.sign < 0:
            start, end = self.length - end, self.length - start
        return start, end, self.sign

    def text(self, format, types, exons, coding, properties=()):
        gene, transcript, exon = types
        return getattr(self, format)(gene, transcript, exon, exons, coding, properties)

    def game(self, gene, transcript, exon, exons, coding, properties):
        def span(ends, kind):
            start, end, sign = self.part(*ends)
            return xml.game_span(*(start + 1, end)[::sign], kind)

        inside = [span(ends, exon) for ends in exons] + [span(coding, "polypeptide")]
        inside += [xml.game_property(*pair) for pair in properties]
        body = xml.game_gene(*inside).replace("<type>gene<", f"<type>{gene}<")
        return xml.game(body.replace("<type>transcript<", f"<type>{transcript}<"), self.residues)

    def chaos(self, gene, transcript, exon, exons, coding, properties):
        def place(ends):
            start, end, sign = self.part(*ends)
            return xml.place(*(start, end)[::sign])

        facts = [xml.chaos_property(*pair) for pair in properties]
        parts = [xml.feature("s", "contig", residues=self.residues), xml.feature("g", gene)]
        parts += [xml.feature("t", transcript, *facts), xml.link("t", "g")]
        for number, ends in enumerate(exons):
            parts += [xml.feature(f"e{number}", exon, place(ends)), xml.link(f"e{number}", "t")]
        parts += [
            xml.feature("p", "polypeptide", place(coding)),
            xml.link("p", "t", "derives_from"),
        ]
        return xml.chaos(*parts)

    def chado(self, gene, transcript, exon, exons, coding, properties):
        def feature(name, kind, ends):
            return xml.chado_feature(name, kind, xml.chado_place(*self.part(*ends)))

        inside = [xml.chado_link(feature(f"e{ends}", exon, ends)) for ends in exons]
        inside += [xml.chado_link(feature("p", "polypeptide", coding), "derives_from")]
        inside += [xml.chado_property(*pair) for pair in properties]
        below = xml.chado_link(xml.chado_feature("t", transcript, *inside))
        contig = xml.chado_feature("s", "contig", residues=self.residues)
        return xml.chado(contig, xml.chado_feature("g", gene, below))


in_xml = pytest.mark.parametrize("format", ["game", "chaos", "chado"])
PLAIN = ("gene", "mRNA", "exon")


@both_strands
@in_xml
def test_types_by_accession_in_xml(format, strand):
    gene = XmlGene("CCCCCATGAAAGTAAGTTCAGCCCTTTTAACCCCC", strand)
    types, exons = ("SO:0000704", "SO:0000234", "SO:0000147"), [(5, 11), (21, 30)]
    record = record_of(gene.text(format, types, exons, (5, 27)))
    assert spans(the(record, "mRNA")) == [gene.part(*ends) for ends in exons]
    assert spans(the(record, "CDS")) == spans(the(record, "mRNA"))
    assert len(of_type(record, "gene")) == 1


@both_strands
@in_xml
def test_peptide_of_pseudogene_in_xml(format, strand):
    gene = XmlGene("CCCCCATGAAACCCTTTTAACCCCC", strand)
    types = ("pseudogene", "pseudogenic_transcript", "pseudogenic_exon")
    record = record_of(gene.text(format, types, [(5, 20)], (5, 17)))
    assert (len(of_type(record, "CDS")), len(of_type(record, "polypeptide"))) == (0, 1)


@both_strands
@in_xml
@pytest.mark.parametrize(
    ("bases", "properties", "options", "protein"),
    [
        ("GTGAAACCCTTTTAA", [], {"genetic_code": 11}, "MKPF"),
        ("GTGAAACCCTTTTAA", [("transl_table", "1")], {"genetic_code": 11}, "VKPF"),
        ("CTGAAACCCTTTTAA", [("tag", "cds_start_NF")], {}, "LKPF"),
        ("CTGAAACCCTTTTAA", [("5_prime_partial", "true")], {}, "LKPF"),
        ("ATGAAACCCTTTGG", [], {}, "MKPFG"),
        ("ATGAAACCCTTTAG", [], {}, "MKPF"),
    ],
)
def test_codes_and_open_ends_in_xml(format, strand, bases, properties, options, protein):
    gene, ends = XmlGene("CCCCC" + bases, strand), (5, 5 + len(bases))
    cds = the(record_of(gene.text(format, PLAIN, [ends], ends, properties), **options), "CDS")
    assert spans(cds) == [gene.part(*ends)]
    assert cds.qualifiers["translation"] == [protein]
