import gffutils
import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import DATA, assert_same, each, no_warnings, parsed, record_of, spans, the, warns

FILES = sorted((DATA / "cases/genes").glob("*.gtf"))


def gtf(*rows):
    return "".join("\t".join(row.split(" ", 8)) + "\n" for row in rows)


def family(record):
    return [(one.type, one.id, *one.qualifiers.get("Parent", ())) for one in record.features]


@each(FILES)
@pytest.mark.filterwarnings("ignore:It appears you have")
@pytest.mark.parametrize("infer", [True, False])
def test_a_database_gives_the_same_records(path, infer):
    options = {"disable_infer_genes": not infer, "disable_infer_transcripts": not infer}
    database = gffutils.create_db(str(path), ":memory:", **options)
    assert_same(list(bioxmlio.parse(path)), list(bioxmlio.from_db(database)))


def test_it_is_detected_and_in_seqio():
    assert bioxmlio.info(FILES[0])["format"] == "gtf"
    assert the(SeqIO.read(FILES[0], "gtf"), "CDS")


def test_one_name_for_a_gene_and_its_transcript():
    with no_warnings():
        record = record_of(
            gtf('s . exon 1 9 . + . gene_id "a"; transcript_id "a"; gene_name "abc";')
        )
    assert family(record) == [
        ("gene", "gene-a"),
        ("transcript", "a", "gene-a"),
        ("exon", "a:exon", "a"),
    ]
    assert the(record, "transcript").qualifiers["gene"] == ["abc"]


def test_a_gene_row_with_an_empty_transcript_id():
    rows = ['s . gene 1 12 . + . gene_id "g"; transcript_id ""; locus_tag "L1";']
    rows += ['s . CDS 1 9 . + 0 gene_id "g"; transcript_id "";']
    record = record_of(gtf(*rows, 's . stop_codon 10 12 . + 0 gene_id "g"; transcript_id "";'))
    assert family(record)[:2] == [("gene", "g"), ("CDS", "g:CDS", "g")]
    assert spans(the(record, "CDS")) == [(0, 12, 1)]
    assert the(record, "CDS").qualifiers["locus_tag"] == ["L1"]


def test_the_bare_names_of_augustus():
    rows = ["s . gene 1 9 . + . g1", "s . transcript 1 9 . + . g1.t1"]
    record = record_of(gtf(*rows, 's . CDS 1 9 . + 0 transcript_id "g1.t1"; gene_id "g1";'))
    assert family(record) == [
        ("gene", "g1"),
        ("mRNA", "g1.t1", "g1"),
        ("CDS", "g1.t1:CDS", "g1.t1"),
    ]


def test_values_keep_their_signs():
    row = (
        's . exon 1 9 . + . gene_id "g"; note "a; b = 5%25 # c"; level 2; tag "x"; tag "y"; # said'
    )
    found = the(record_of(gtf(row)), "exon").qualifiers
    assert (found["note"], found["level"], found["tag"]) == (["a; b = 5%25 # c"], ["2"], ["x", "y"])


@pytest.mark.parametrize(
    ("attributes", "message"), [('gene_id "g', "quote .* not closed"), ("ID=a", "this is GFF3")]
)
def test_bad_attributes(attributes, message):
    with pytest.raises(bioxmlio.FormatError, match=f"line 1: .*{message}"):
        parsed(gtf(f"s . exon 1 9 . + . {attributes}"), "gtf")


def test_rows_that_name_no_gene_warn():
    with warns("no gene_id or transcript_id"):
        record_of(gtf('s . CDS 1 9 . + 0 note "a";'))


def test_a_region_gives_the_whole_cds_without_a_row_for_its_transcript():
    options = {"disable_infer_genes": True, "disable_infer_transcripts": True}
    database = gffutils.create_db(
        str(DATA / "cases/genes/cds_rows_only.gtf"), ":memory:", **options
    )
    (record,) = bioxmlio.from_db(database, "c1:25-26")
    assert spans(the(record, "CDS")) == [(3, 12, 1), (20, 29, 1)]
