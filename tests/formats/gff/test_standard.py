"""GFF3 for other programs."""

import gzip
import io
import re

import pytest
from Bio import SeqIO, bgzf
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import bioxmlio
from bioxmlio.records import ontology
from tests.documents import gff3
from tests.helpers import (
    DATA,
    EXAMPLES,
    current_terms,
    each,
    needs,
    needs_gt,
    parsed,
    the,
    type_complaint,
    written,
)
from tests.peers import gffread_proteins, rows_of

CASES = DATA / "cases/genes"


def standard(*rows):
    return rows_of(written(parsed(gff3(*rows)), "gff3", standard=True))


def isoforms(rows):
    """Give the exons and the CDS rows of each mRNA."""

    def below(name, kind):
        own = [
            row for row in rows if row[2] == kind and name in row[8].get("Parent", "").split(",")
        ]
        return [(int(row[3]), int(row[4])) for row in own]

    names = [row[8]["ID"] for row in rows if row[2] == "mRNA"]
    return sorted((below(name, "exon"), below(name, "CDS")) for name in names)


@needs("gffread")
def test_a_cds_without_a_gene_gives_its_protein(tmp_path):
    assert gffread_proteins(CASES / "cds_without_gene.gb", tmp_path) == ["MKPGF"]


@needs("gffread")
def test_the_files_of_a_tile_on_its_chromosome_belong_together(tmp_path):
    source = EXAMPLES / "tile1.game.xml"
    stored = bioxmlio.read(source).annotations["sequences"].values()
    proteins = sorted(
        one["residues"] for one in stored if one["product"] and one["molecule_type"] == "protein"
    )
    assert gffread_proteins(source, tmp_path, coordinates="parent") == proteins


@pytest.mark.parametrize("strand", "+-")
def test_each_cds_gets_a_transcript_spliced_like_it(strand):
    def rows(kind, name, *spans):
        return [
            f"s . {kind} {start} {end} . {strand} 0 ID={name or start};Parent=t;product={name}"
            for start, end in spans
        ]

    found = standard(
        f"s . mRNA 1 200 . {strand} . ID=t",
        *rows("exon", "", (1, 10), (21, 50), (61, 90), (101, 200)),
        *rows("CDS", "a", (42, 50), (61, 90), (101, 109)),
        *rows("CDS", "b", (42, 50), (101, 109)),
    )
    assert isoforms(found) == [
        ([(1, 10), (21, 50), (61, 90), (101, 200)], [(42, 50), (61, 90), (101, 109)]),
        ([(1, 10), (21, 50), (101, 200)], [(42, 50), (101, 109)]),
    ]


def test_a_cds_of_two_transcripts_is_written_for_each():
    found = standard(
        "s . mRNA 1 50 . + . ID=t",
        "s . mRNA 4 60 . + . ID=u",
        "s . CDS 10 18 . + 0 ID=c;Parent=t,u",
    )
    assert isoforms(found) == [([(1, 50)], [(10, 18)]), ([(4, 60)], [(10, 18)])]


def test_a_slip_is_no_intron():
    found = standard(
        "s . gene 1 50 . + . ID=g",
        "s . CDS 1 9 . + 0 ID=c;Parent=g",
        "s . CDS 9 20 . + 0 ID=c;Parent=g",
    )
    assert isoforms(found) == [([(1, 20)], [(1, 9), (9, 20)])]
    assert [row[8]["Parent"] for row in found if row[2] == "mRNA"] == ["g"]


@pytest.mark.parametrize(
    ("parent", "child", "wanted"),
    [
        ("transposable_element", "transcript", ("transcript", {"original_parent": "p"})),
        (
            "pseudogene",
            "mRNA",
            ("pseudogenic_transcript", {"Parent": "p", "original_type": "mRNA"}),
        ),
        ("gene", "macro_lncRNA", ("lncRNA", {"Parent": "p", "original_type": "macro_lncRNA"})),
        ("gene", "Promoter", ("promoter", {"Parent": "p"})),
        ("gene", "scaRNA", ("scaRNA", {"Parent": "p"})),
        ("tRNA_gene", "alanyl_tRNA", ("alanyl_tRNA", {"Parent": "p"})),
        ("gene", "tata-box", ("TATA_box", {"Parent": "p", "original_type": "tata-box"})),
        (
            "gene",
            "not_an_exon",
            ("sequence_feature", {"original_parent": "p", "original_type": "not_an_exon"}),
        ),
        ("gene", "mine", ("sequence_feature", {"original_parent": "p", "original_type": "mine"})),
        ("mRNA", "polypeptide", ("polypeptide", {"Derives_from": "p"})),
    ],
)
def test_the_nearest_type_and_link(parent, child, wanted):
    _, row = standard(f"s . {parent} 1 90 . + . ID=p", f"s . {child} 1 90 . + . ID=c;Parent=p")
    for key in ("gene_id", "transcript_id", "biotype"):
        row[8].pop(key, None)
    assert (row[2], row[8]) == (wanted[0], {"ID": "c", **wanted[1]})


def test_a_link_goes_to_the_nearest_ancestor_that_may_have_it():
    rows = standard(
        "s . gene 1 90 . + . ID=g",
        "s . promoter 1 9 . + . ID=p;Parent=g",
        "s . TF_binding_site 2 5 . + . ID=b;Parent=p",
    )
    assert rows[-1][8] == {"ID": "b", "Parent": "g", "original_parent": "p"}


@needs_gt
def test_genometools_agrees_with_our_ontology(tmp_path):
    current = current_terms()
    terms = [
        one for one in ontology.TERMS if one in current and ontology.is_a(one, "sequence_feature")
    ]
    wholes = [*terms[::20], "gene", "mRNA", "tRNA", "pseudogene", "polypeptide", "chromosome"]
    rows = [f"s . {term} 1 9 . + 0 ID={term}" for term in terms]
    rows += [
        f"s . {part} 1 9 . + 0 ID={part}.{whole};Parent={whole}"
        for whole in dict.fromkeys(wholes)
        for part in terms
        if ontology.may_be_part(part, whole)
    ]
    assert len(rows) > 2 * len(terms)
    (tmp_path / "a.gff3").write_text(gff3(*rows))
    assert not type_complaint(tmp_path / "a.gff3")


@needs_gt
@each([path for path in sorted((DATA / "cases").glob("g*/*")) if path.suffix != ".tsv"])
def test_genometools_accepts_every_case(path, tmp_path):
    bioxmlio.convert(path, tmp_path / "a.gff3", standard=True)
    assert not type_complaint(tmp_path / "a.gff3")


def test_one_name_in_every_format():
    names = ["3R:1-40", "3R 1-40", "DB:AB123456.2", "NODE_1_length_40_cov_12.345678_and_more", "α"]
    wanted = ["3R_1-40", "3R_1-40_2", "AB123456.2", names[3], "alpha"]
    records = [SeqRecord(Seq("ACGT" * 10), name) for name in names]
    for format in ("genbank", "embl", "fasta"):
        assert [
            one.id
            for one in SeqIO.parse(io.StringIO(written(records, format, standard=True)), format)
        ] == wanted
    assert re.findall(r"LOCUS +(\S+)", written(records, "genbank", standard=True)) == wanted
    assert re.findall(r"region (\S+)", written(records, "gff3", standard=True)) == wanted
    assert [one.id for one in records] == names


def test_gz_is_bgzf(tmp_path):
    record = SeqRecord(Seq("ACGT" * 100_000), "s")
    bioxmlio.write(record, tmp_path / "a.fa.gz")
    assert gzip.decompress((tmp_path / "a.fa.gz").read_bytes()).decode() == written(record, "fasta")
    with open(tmp_path / "a.fa.gz", "rb") as handle:
        sizes = [block[3] for block in bgzf.BgzfBlocks(handle)]
    assert (len(sizes) > 6, sizes[-1]) == (True, 0)


def test_parts_out_of_order_are_numbered():
    record, text = bioxmlio.read(CASES / "trans_spliced_on_one_strand.gff3"), io.StringIO()
    assert "order of parts" in str(bioxmlio.write(record, text, "gff3", standard=True))
    assert the(parsed(text.getvalue())[0], "CDS").location == the(record, "CDS").location
