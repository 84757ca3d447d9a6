"""Files that other programs, and people, have had their hands on."""

import io
import re
from xml.etree import ElementTree

import pytest
from Bio import SeqIO
from lxml import etree

import bioxmlio
from tests import documents as xml
from tests.helpers import (
    DATA,
    EXAMPLES,
    feature_facts,
    no_warnings,
    of_type,
    parsed,
    record_of,
    run,
    the,
    warns,
)
from tests.trees import document, shape, trees_of

CASES = DATA / "cases/input"
TEXTS = [
    ("Su(<i>z</i>)2", "Su(z)2"),
    ("<i>w</i>", "w"),
    ("<i>D.</i> <i>erecta</i>", "D. erecta"),
    ("w<up>1<b>a</b></up>", "w1a"),
    ("see <symbol>w</symbol>", "see w"),
    ("one<br/>two", "one two"),
]


def game_with(inside):
    return xml.game(f"<annotation><type>gene</type>{inside}{xml.game_span(1, 9)}</annotation>")


def chaos_with(inside):
    sequence = xml.feature("s", "contig", residues="ACGTACGTA")
    return xml.chaos(sequence, xml.feature("g", "gene", inside, xml.place(0, 9)))


def chado_with(inside):
    return xml.chado(xml.chado_feature("g", "gene", inside, xml.chado_place(0, 9, 1)))


def xff_with(inside):
    place = '<location><span start="1" stop="9"/></location>'
    return f"<featureSet><feature><type>gene</type>{place}{inside}</feature></featureSet>"


@pytest.mark.parametrize(("marked", "plain"), TEXTS)
@pytest.mark.parametrize(
    ("make", "template", "key"),
    [
        (game_with, "<name>{}</name>", "Name"),
        (game_with, "<comment><text>{}</text><person>p</person></comment>", "note"),
        (game_with, "<comment>{}</comment>", "note"),
        (game_with, xml.game_property("k", "{}"), "k"),
        (chaos_with, "<name>{}</name>", "Name"),
        (chaos_with, xml.chaos_property("note", "{}"), "note"),
        (chado_with, "<name>{}</name>", "Name"),
        (chado_with, xml.chado_property("k", "{}"), "k"),
        (xff_with, "<details><note>{}</note></details>", "note"),
    ],
)
def test_markup_inside_a_text_loses_no_text(make, template, key, marked, plain):
    assert the(record_of(make(template.format(marked))), "gene").qualifiers[key] == [plain]


@pytest.mark.parametrize(("marked", "plain"), TEXTS)
def test_markup_in_phyloxml(marked, plain):
    facts = 'ref="a:b" datatype="xsd:string" applies_to="node"'
    with warns("markup inside"):
        (tree,) = trees_of(
            document(f"<clade><name>{marked}</name><property {facts}>{marked}</property></clade>")
        )
    assert tree.root.name == " ".join(tree.root.properties[0].value.split()) == plain


def test_the_cases_of_markup_and_of_a_wrapper():
    with warns(r"markup inside a text.*Su\(z\)2"):
        record = bioxmlio.read(CASES / "markup_in_a_name.game.xml")
    assert the(record, "gene").qualifiers["Name"] == ["Su(z)2"]
    with warns("unknown element holds features.*<annotations>"):
        assert the(bioxmlio.read(CASES / "gene_in_a_wrapper.game.xml"), "gene").id == "g"


def wrapped(path, tag):
    root = etree.parse(str(path)).getroot()
    for element in list(root.iterdescendants(f"{{*}}{tag}")):
        namespace = etree.QName(element).namespace
        outer = etree.Element(etree.QName(namespace, "all"))
        element.addprevious(outer)
        etree.SubElement(outer, etree.QName(namespace, "some")).append(element)
    return etree.tostring(root)


@pytest.mark.parametrize(
    ("path", "tag"),
    [
        *(
            (EXAMPLES / "tile1.game.xml", tag)
            for tag in """seq annotation feature_set feature_span computational_analysis result_set
            result_span""".split()
        ),
        (EXAMPLES / "tile2.chaos.xml", "feature"),
        (EXAMPLES / "tile2.chaos.xml", "feature_relationship"),
        (EXAMPLES / "promoter.xff", "strandedFeature"),
        (EXAMPLES / "promoter.xff", "featureSet"),
    ],
)
def test_features_inside_unknown_elements_are_read(path, tag):
    with warns("unknown element"):
        assert feature_facts(record_of(wrapped(path, tag))) == feature_facts(bioxmlio.read(path))


def test_chado_features_inside_an_unknown_element_are_read():
    gene = xml.chado_feature("g", "gene", xml.chado_place(0, 9, 1))
    assert the(record_of(xml.chado(f"<features>{gene}</features>")), "gene").id == "g"


@pytest.mark.parametrize("tag", ["phylogeny", "clade"])
def test_clades_inside_unknown_elements_are_read(tag):
    (tree,) = bioxmlio.parse_trees(io.BytesIO(wrapped(EXAMPLES / "family.phyloxml", tag)))
    assert shape(tree.root) == "((glow1,glow2),outgroup)"


@pytest.mark.parametrize(
    "text",
    [
        xml.game(f"<gene_model>{xml.relation(1, 9)}</gene_model>", "ACGTACGTA"),
        game_with(f"<promoter>{xml.relation(1, 9)}</promoter>"),
        chaos_with(xml.feature("inner", "exon", xml.place(0, 9))),
        xff_with('<details><site><location><span start="1" stop="2"/></location></site></details>'),
    ],
)
def test_what_looks_like_a_feature_and_is_skipped_is_reported(text):
    with warns("looks like a feature"):
        parsed(text)


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("dot_accession.embl", ["elemA", "elemB"]),
        ("before_submission.embl", ["ctg1", "ctg2"]),
        ("contig_and_residues.embl", ["AB1.1"]),
        ("genbank_after_embl.embl", ["AB1.1", "AB2"]),
    ],
)
def test_embl_as_it_comes(name, ids):
    records = list(bioxmlio.parse(CASES / name))
    assert [record.id for record in records] == ids
    assert {the(one, "CDS").extract(one.seq).translate(cds=True) for one in records} == {"MKPF"}


def test_either_flat_format_may_come_first_or_have_a_contig():
    embl, locus, genbank = (CASES / "genbank_after_embl.embl").read_text().partition("LOCUS")
    with warns("mixes GenBank and EMBL"):
        assert [one.id for one in parsed(locus + genbank + embl)] == ["AB2", "AB1.1"]
    both = locus + genbank.replace("ORIGIN", "CONTIG      join(AB2.1:1..25)\nORIGIN")
    for record in (record_of(both), bioxmlio.read(CASES / "contig_and_residues.embl")):
        assert (record.annotations["contig"], record.seq[5:8]) == ("join(AB2.1:1..25)", "ATG")


def test_gtf_and_gff3_that_a_spreadsheet_has_saved():
    text = (CASES / "saved_by_a_spreadsheet.gtf").read_text()
    for before in ("", '"# made by x, y"\t\t\t\t\t\t\t\t\n'):
        record = record_of(before + text)
        assert (str(the(record, "CDS").location), the(record, "gene").id) == (
            "join{[5:11](+), [14:20](+)}",
            "g",
        )
    record = record_of(xml.gff3('s . gene 1 9 . + . "ID=g;Alias=a,b"'))
    assert the(record, "gene").qualifiers["Alias"] == ["a", "b"]


@pytest.mark.parametrize(
    ("seqid", "title"),
    [
        ("c1", "lcl|c1"),
        ("c1", "gnl|Prokka|c1 a contig"),
        ("NC_1.1", "gi|12|ref|NC_1.1| a plasmid"),
        ("gnl|db|c1", "c1"),
        ("c1%20of%20two", "c1 of two"),
    ],
)
def test_a_fasta_title_in_another_form(seqid, title):
    rows = xml.gff3(f"{seqid} x CDS 6 20 . + 0 ID=c")
    fasta = f">other\nAAAA\n>{title}\nCCCCCATGAAACCCTTTTAACCCCC\n"
    mapping = SeqIO.to_dict(SeqIO.parse(io.StringIO(fasta), "fasta"))
    with no_warnings():
        records = [record_of(rows, fasta=one) for one in (io.StringIO(fasta), mapping)]
        records.append(record_of(f"{rows}##FASTA\n{fasta}"))
    assert [of_type(one, "CDS")[0].qualifiers["translation"] for one in records] == [["MKPF"]] * 3


def test_where_no_one_title_fits_the_error_shows_both_sides(tmp_path):
    rows, fasta = CASES / "local_prefix.gff3", CASES / "local_prefix.fa"
    assert "\nMKPF\n" in run("convert", rows, "-", "--extract", "protein", "--fasta", fasta).stdout
    (tmp_path / "two.fa").write_text(fasta.read_text().replace("lcl|c2", "gnl|x|c1"))
    errors = run("convert", rows, tmp_path / "p.faa", "--fasta", tmp_path / "two.fa").stderr
    assert re.search(r"'c1'.*'lcl\|c1', 'gnl\|x\|c1'", errors) and "--fasta" not in errors


@pytest.mark.parametrize(
    ("declarations", "reference"),
    [
        ('<!ENTITY e "a &#38;amp; b">', "&e;"),
        ('<!ENTITY e "a &#38;#60; b">', "&e;"),
        ('<!ENTITY e "&#x26;f;!"><!ENTITY f "inner">', "&e;"),
        ('<!ENTITY e "&amp;f; &#65;">', "&e;"),
        ('<!ENTITY größe "large"><!ENTITY α "&größe; alpha">', "&α;"),
    ],
)
def test_entities_are_what_expat_makes_of_them(declarations, reference):
    text = f"<!DOCTYPE game [{declarations}]>{game_with(f'<name>{reference}</name>')}"
    wanted = ElementTree.fromstring(text).findtext("annotation/name")
    assert the(record_of(text), "gene").qualifiers["Name"] == [wanted]
