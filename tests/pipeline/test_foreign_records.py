"""Records that other code has made get the same links and checks as the rows of a file."""

import io
import sqlite3
from contextlib import closing
from copy import deepcopy

import gffutils
import pytest
from Bio import SeqIO
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from BioSQL import BioSeqDatabase
from gffutils.biopython_integration import to_seqfeature

import bioxmlio
from tests.documents import gff3
from tests.helpers import CORPUS, EXAMPLES, needs_shared, no_warnings, warns, written

# The columns that Biopython's loader fills. The first of each table is its key.
BIOSQL_TABLES = {
    "biodatabase": "biodatabase_id name authority description",
    "bioentry": "bioentry_id biodatabase_id taxon_id name accession identifier division"
    " description version",
    "biosequence": "id bioentry_id version length seq alphabet",
    "taxon": "taxon_id parent_taxon_id ncbi_taxon_id node_rank genetic_code mito_genetic_code"
    " left_value right_value",
    "taxon_name": "id taxon_id name name_class",
    "ontology": "ontology_id name definition",
    "term": "term_id name definition identifier ontology_id",
    "dbxref": "dbxref_id dbname accession version",
    "comment": "comment_id bioentry_id comment_text rank",
    "reference": "reference_id dbxref_id location title authors crc",
    "bioentry_dbxref": "id bioentry_id dbxref_id rank",
    "bioentry_reference": "id bioentry_id reference_id start_pos end_pos rank",
    "bioentry_qualifier_value": "id bioentry_id term_id value rank",
    "seqfeature": "seqfeature_id bioentry_id type_term_id source_term_id rank",
    "seqfeature_dbxref": "id seqfeature_id dbxref_id rank",
    "seqfeature_qualifier_value": "id seqfeature_id term_id rank value",
    "location": "location_id seqfeature_id dbxref_id term_id start_pos end_pos strand rank",
    "location_qualifier_value": "id location_id term_id value",
}


@pytest.fixture(params=[pytest.param("game/gadfly_AE003417.game", marks=needs_shared), None])
def source(request):
    return CORPUS / request.param if request.param else EXAMPLES / "tile1.game.xml"


@pytest.fixture
def rows(source, tmp_path):
    """A GFF3 file for other programs, with a row for each piece of a CDS."""
    bioxmlio.convert(source, tmp_path / "genes.gff3", standard=True)
    return tmp_path / "genes.gff3"


def without_starts(proteins):
    """One stored protein begins with L, which rows cannot say."""
    return sorted(str(protein)[1:] for protein in proteins if protein is not None)


def proteins_of(source, **options):
    return without_starts(one.protein for one in bioxmlio.Genome(source, **options).transcripts)


def assert_has_proteins(record, wanted):
    before = [(one.type, one.location, dict(one.qualifiers)) for one in record.features]
    assert proteins_of(record) == wanted
    assert without_starts(one.seq for one in bioxmlio.extract(record, "protein")) == wanted
    for format in ("gff3", "gtf", "genbank"):
        text = io.StringIO(written(record, format))
        assert proteins_of(text, fasta={record.id: record.seq}) == wanted
    assert bioxmlio.info(record)["sequences"][0]["features"]["CDS"] == len(wanted)
    assert [(one.type, one.location, one.qualifiers) for one in record.features] == before


def of_gffutils(rows, source):
    original = bioxmlio.read(source)
    inferring = dict.fromkeys(["disable_infer_genes", "disable_infer_transcripts"], True)
    db = gffutils.create_db(str(rows), ":memory:", merge_strategy="create_unique", **inferring)
    features = [to_seqfeature(feature) for feature in db.all_features()]
    return SeqRecord(original.seq, id=features[0].qualifiers["seqid"][0], features=features)


def test_a_feature_for_each_row_of_gffutils(rows, source):
    assert_has_proteins(of_gffutils(rows, source), proteins_of(source))


def test_repeated_parents_are_told_apart_before_their_rows_are_joined(rows, source):
    record = of_gffutils(rows, source)
    assert proteins_of(record + record) == sorted(proteins_of(source) * 2)


@pytest.mark.parametrize("is_flattened", [False, True])
def test_each_feature_of_bcbio_counts_once(rows, source, is_flattened):
    gff = pytest.importorskip("BCBio.GFF", reason="bcbio-gff is not installed")
    with open(rows) as handle:
        (record,) = gff.parse(handle)
    record.seq = bioxmlio.read(source).seq
    for feature in record.features if is_flattened else ():
        record.features.extend(feature.sub_features)
    assert_has_proteins(record, proteins_of(source))


def test_a_sum_of_records_with_equal_ids_has_no_chimeras(source):
    record = bioxmlio.read(source)
    once, twice = bioxmlio.Genome(record), bioxmlio.Genome(record + record)
    assert (len(twice), proteins_of(record + record)) == (
        2 * len(once),
        sorted(proteins_of(source) * 2),
    )
    assert sorted(len(one.location) for one in twice.transcripts) == sorted(
        len(one.location) for one in once.transcripts * 2
    )


def test_a_gene_built_from_nothing_keeps_its_links():
    def feature(type, start, end, id, parent=None):
        qualifiers = {"Parent": [parent]} if parent else {}
        return SeqFeature(SimpleLocation(start, end, 1), type, id=id, qualifiers=qualifiers)

    record = SeqRecord(Seq("ATGAAAGTCCAGCCCTAA"), id="s")
    record.features = [feature("gene", 0, 18, "g"), feature("mRNA", 0, 18, "t", "g")]
    for number, span in enumerate([(0, 6), (12, 18)]):
        record.features += [feature("exon", *span, f"e{number}", "t")]
        record.features += [feature("CDS", *span, "c", "t")]
    with no_warnings():
        for route in (record, io.StringIO(written(record, "gff3"))):
            (gene,) = bioxmlio.Genome(route)
            assert (gene.id, [(one.id, one.protein) for one in gene.transcripts]) == (
                "g",
                [("t", "MKP")],
            )


@needs_shared
def test_a_record_of_biosql(tmp_path):
    original = SeqIO.read(CORPUS / "genbank/NC_005816.gb", "genbank")
    original.annotations["ncbi_taxid"] = "229193"
    with closing(sqlite3.connect(tmp_path / "bio.db")) as connection:
        for table, columns in BIOSQL_TABLES.items():
            key, *others = columns.split()
            connection.execute(
                f"CREATE TABLE {table} ({key} INTEGER PRIMARY KEY, {','.join(others)})"
            )
    with closing(BioSeqDatabase.open_database(driver="sqlite3", db=tmp_path / "bio.db")) as server:
        database = server.new_database("plague")
        database.load([deepcopy(original)])
        record = database.lookup(accession="NC_005816")
        assert record.annotations["topology"] == ["circular"]
        texts = {format: written(record, format) for format in ("genbank", "embl", "gff3", "game")}
        assert proteins_of(record) == without_starts(
            one.qualifiers["translation"][0] for one in original.features if one.type == "CDS"
        )
    for format in ("genbank", "embl"):
        back = SeqIO.read(io.StringIO(texts[format]), format)
        assert (back.seq, back.annotations["topology"]) == (original.seq, "circular")
        assert back.annotations["organism"] == original.annotations["organism"]
        assert back.features[0].qualifiers["db_xref"] == ["taxon:229193"]
    assert "Is_circular=true" in texts["gff3"]


def test_a_record_of_seqxml():
    record = SeqRecord(Seq("ACGT"), id="s", description="")
    record.annotations = {"molecule_type": "DNA", "organism": "Homo sapiens", "ncbi_taxid": "9606"}
    record.annotations["topology"] = "circular"
    handle = io.BytesIO()
    SeqIO.write(record, handle, "seqxml")
    record = SeqIO.read(io.BytesIO(handle.getvalue()), "seqxml")
    back = SeqIO.read(io.StringIO(written(record, "genbank")), "genbank")
    assert back.features[0].qualifiers["db_xref"] == ["taxon:9606"]
    assert back.annotations["topology"] == "circular"


def test_genome_warns_of_residues_that_were_changed(source):
    record = bioxmlio.read(source)
    cds = next(one for one in record.features if one.type == "CDS")
    middle = list(cds.location)[30]
    record.seq = record.seq[:middle] + "A" + record.seq[middle:-1]
    with warns("stored protein"):
        genome = bioxmlio.Genome(record)
    assert "contradicted" in {one.verdict for one in genome.transcripts}


def test_genome_warns_of_residues_that_were_trimmed():
    record = bioxmlio.read(EXAMPLES / "tile1.game.xml")
    record.seq = record.seq[:2600]
    with warns("past the end of its sequence.*2,720"):
        bioxmlio.Genome(record)


def test_a_sum_of_the_rows_of_a_gtf_has_no_chimeras(tmp_path):
    source = EXAMPLES / "tile1.game.xml"
    bioxmlio.convert(source, tmp_path / "genes.gtf")
    record = of_gffutils(tmp_path / "genes.gtf", source)
    assert proteins_of(record + record) == sorted(proteins_of(source) * 2)


def test_our_own_record_by_way_of_seqxml():
    original, handle = bioxmlio.read(EXAMPLES / "tile1.game.xml"), io.BytesIO()
    SeqIO.write(original, handle, "seqxml")
    record = SeqIO.read(io.BytesIO(handle.getvalue()), "seqxml")
    assert bioxmlio.info(record)["sequences"][0]["placements"][0]["start"] == 10001


def test_a_graph_has_the_nested_features_themselves():
    gff = pytest.importorskip("BCBio.GFF", reason="bcbio-gff is not installed")
    (record,) = gff.parse(
        io.StringIO(gff3("s . gene 1 9 . + . ID=g", "s . CDS 1 9 . + 0 Parent=g"))
    )
    (child,) = bioxmlio.FeatureGraph(record).children("g")
    assert child is record.features[0].sub_features[0]


def test_the_records_of_an_alignment_may_have_single_values_as_qualifiers():
    domain = SeqFeature(SimpleLocation(0, 3), "domain", qualifiers={"Name": "kinase", "score": 3})
    tree = bioxmlio.read_tree(io.StringIO("(s,t);"))
    record = SeqRecord(Seq("MKP"), id="s", features=[domain])
    bioxmlio.attach_records(tree, MultipleSeqAlignment([record]))
    (found,) = tree.root[0].sequences[0].domain_architecture.domains
    assert (found.value, found.confidence) == ("kinase", 3)
