"""Standard GenBank and the feature table, as NCBI's validator wants them."""

import io
import re
import subprocess
from collections import Counter

import pytest
from Bio import SeqIO
from Bio.Seq import Seq

import bioxmlio
from bioxmlio.formats.genbank.databases import DATABASES
from tests.documents import gff3
from tests.helpers import (
    CORPUS,
    DATA,
    EXAMPLES,
    corpus,
    each,
    genbank_record,
    needs,
    needs_shared,
    of_type,
    record_of,
    run,
    the,
    written,
)

pytestmark = pytest.mark.filterwarnings("ignore::bioxmlio.BioXMLWarning")
ORGANISM = "Drosophila melanogaster"


def standard(records, format="genbank", **options):
    text = written(records, format, standard=True, **options)
    return SeqIO.read(io.StringIO(text), format)


def validated(records, folder):
    """Give the validator's findings and its GenBank."""
    bioxmlio.write(records, folder / "x.fsa", "fasta", standard=True, organism=ORGANISM)
    bioxmlio.write(records, folder / "x.tbl")
    command = ["tbl2asn", "-i", "x.fsa", "-a", "s", "-V", "vb"]
    result = subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    assert b"ERROR" not in result.stderr
    return (folder / "x.val").read_text().splitlines(), (folder / "x.gbf").read_text()


def proteins_in(flat):
    return Counter("".join(one.split()) for one in re.findall('/translation="([^"]*)"', flat))


@needs_shared
@needs("tbl2asn")
@each(corpus("game", "chaos", "chado"))
def test_ncbi_takes_real_files_and_finds_our_proteins(path, tmp_path):
    records = [one for one in bioxmlio.parse(path) if one.seq.defined_ranges]
    if not records:
        assert written(list(bioxmlio.parse(path)), "tbl").startswith(">Feature ")
        return
    findings, flat = validated(records, tmp_path)
    transcripts = bioxmlio.Genome(records).transcripts
    assert set(proteins_in(flat)) == {str(one.protein) for one in transcripts if one.protein}
    assert proteins_in(flat) == proteins_in(written(records, "genbank", standard=True))
    assert [line for line in findings if re.match("(ERROR|REJECT).*SEQ_FEAT|.*DbXref", line)] == []


@needs("tbl2asn")
def test_ncbi_knows_each_of_our_databases(tmp_path):
    xrefs = ",".join(f"{name.lower()}:1" for name in DATABASES)
    record = record_of(
        gff3(f"s . gene 1 90 . + . ID=g;Dbxref={xrefs}") + "##FASTA\n>s\n" + "ACG" * 30
    )
    findings, _ = validated([record], tmp_path)
    assert (tmp_path / "x.tbl").read_text().count("\tdb_xref\t") == len(DATABASES)
    assert [line for line in findings if "DbXref" in line] == []


@needs("tbl2asn")
@pytest.mark.parametrize(
    "place",
    [
        "<1..>90",
        "complement(<11..40)",
        "complement(11..>40)",
        "complement(join(11..20,31..40))",
        "complement(15)",
        "20^21",
    ],
)
def test_ncbi_reads_the_places_that_we_mean(place, tmp_path):
    record = genbank_record(f'misc_feature {place} /note="x"')
    record.seq = Seq("ACG" * 30)
    assert f"misc_feature    {place}\n" in validated([record], tmp_path)[1]


@needs("tbl2asn")
@pytest.mark.parametrize("strand", "+-")
def test_a_protein_that_begins_with_leucine(strand, tmp_path):
    bases = Seq("CTG" + "GCT" * 19 + "TAA")
    row = f"s . CDS 1 63 . {strand} 0 ID=c;translation=L{'A' * 19}"
    record = record_of(
        gff3(row) + f"##FASTA\n>s\n{bases if strand == '+' else bases.reverse_complement()}\n"
    )
    assert list(proteins_in(validated([record], tmp_path)[1])) == ["L" + "A" * 19]


def test_the_table_has_five_columns():
    record = genbank_record(
        'gene complement(<11..90) /gene="wick"', 'CDS complement(join(<11..40,61..90)) /gene="wick"'
    )
    assert written(record, "tbl").splitlines()[:9] == [
        ">Feature s",
        "90\t>11\tgene",
        "\t\t\tlocus_tag\twick",
        "90\t61\tCDS",
        "40\t>11",
        "\t\t\tlocus_tag\twick",
        "\t\t\tcodon_start\t1",
        "\t\t\tproduct\thypothetical protein",
    ]


def test_a_gene_has_its_tag_and_a_cds_its_product():
    record = standard(bioxmlio.read(DATA / "cases/documents/internal_comment.game.xml"))
    tags = [one.qualifiers["locus_tag"] for one in of_type(record, "gene")]
    assert tags == [["CG1234"], ["CG1235"]]
    assert the(record, "CDS").qualifiers["product"] == ["hypothetical protein"]
    assert "contamination" not in record.format("genbank")


@needs_shared
@pytest.mark.parametrize("format", ["genbank", "embl"])
def test_no_real_gene_lacks_a_tag_of_its_own(format):
    record = standard(bioxmlio.read(CORPUS / "game/flybase_AE003790.game.xml"), format)
    assert len({one.qualifiers["locus_tag"][0] for one in of_type(record, "gene")}) == 59
    assert all("product" in one.qualifiers for one in of_type(record, "CDS"))
    stated = [(one.type, str(one.location), str(one.qualifiers)) for one in record.features]
    assert len(set(stated)) == len(stated)


def test_a_cds_takes_the_product_and_the_enzyme_of_its_mrna():
    record = standard(bioxmlio.read(DATA / "cases/writers/funannotate.gff3"))
    qualifiers = the(record, "CDS").qualifiers
    assert (qualifiers["product"], qualifiers["EC_number"]) == (["lamp protein"], ["1.1.1.1"])
    assert "EC_number" not in the(record, "mRNA").qualifiers


def test_a_database_has_insdcs_spelling_or_is_a_note():
    record = record_of(gff3("s . gene 1 90 . + . ID=g;Dbxref=FlyBase:FBgn1,LampDB:7,taxon:9"))
    qualifiers = the(standard(record), "gene").qualifiers
    assert qualifiers["db_xref"] == ["FLYBASE:FBgn1"]
    assert qualifiers["note"] == ["db_xref: LampDB:7, taxon:9"]


def test_organism_supplies_only_what_is_lacking(tmp_path):
    source = tmp_path / "a.gff3"
    source.write_text(gff3("s . gene 1 9 . + . ID=g") + "##FASTA\n>s\nACGTACGTA\n")
    assert run("convert", source, tmp_path / "a.fa", "--organism", "Lucerna alia").returncode == 0
    assert (tmp_path / "a.fa").read_text().startswith(">s [organism=Lucerna alia]\n")
    record = bioxmlio.read(source)
    assert standard(record, organism="Lucerna alia").annotations["organism"] == "Lucerna alia"
    assert "organism" not in record.annotations
    own = bioxmlio.read(EXAMPLES / "tile1.game.xml").annotations["organism"]
    assert bioxmlio.read(EXAMPLES / "tile1.game.xml", organism="X y").annotations["organism"] == own


def test_genes_are_numbered_in_order_and_keep_their_old_tags(tmp_path):
    (tmp_path / "a.gff3").write_text(
        gff3(
            "s . gene 101 190 . + . ID=late;locus_tag=OLD_7",
            "s . mRNA 101 190 . + . ID=t;Parent=late",
            "s . CDS 101 190 . + 0 ID=c;Parent=t",
            "s . gene 1 90 . + . ID=early",
            "t . gene 1 90 . + . ID=other",
        )
    )
    bioxmlio.convert(tmp_path / "a.gff3", tmp_path / "a.gb", standard=True, locus_tag_prefix="LAMP")
    features = [one for each in SeqIO.parse(tmp_path / "a.gb", "genbank") for one in each.features]
    tags = [one.qualifiers["locus_tag"][0] for one in features if one.type != "source"]
    assert tags == ["LAMP_00001", *["LAMP_00002"] * 3, "LAMP_00003"]
    assert features[2].qualifiers["old_locus_tag"] == ["OLD_7"]
