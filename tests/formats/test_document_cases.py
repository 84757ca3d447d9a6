"""What the specifications say, on the small documents of ``cases/documents``."""

import io
import re

import pytest
from Bio import Phylo, SeqIO

import bioxmlio
from tests.documents import chado, chado_feature, chado_place, chaos, feature, game, gff3, place
from tests.helpers import DATA, SHARED, needs_shared, record_of, the, written
from tests.peers import rows_of

CASES = DATA / "cases" / "documents"
pytestmark = pytest.mark.filterwarnings("ignore::bioxmlio.BioXMLWarning")


def converted(name, format, **options):
    handle = io.StringIO()
    bioxmlio.convert(CASES / name, handle, None, format, **options)
    return handle.getvalue()


def test_every_value_of_a_game_file_is_data():
    path = CASES / "every_element.game.xml"
    values = set(re.findall('[>"](v[A-Z]\\w+)', path.read_text()))
    record = bioxmlio.read(path)
    annotations = {key: value for key, value in record.annotations.items() if key != "game"}
    qualifiers = [one.qualifiers for one in record.features]
    (reference,) = annotations["references"]
    said = str([record.name, record.description, record.dbxrefs, annotations, qualifiers])
    assert len(values) > 70
    assert values - set(re.findall(r"\w+", said + str(reference))) == set()


@pytest.mark.parametrize("standard", [False, True])
def test_a_citation_and_a_source_reach_genbank(standard):
    text = converted("every_element.game.xml", "genbank", standard=standard)
    record = SeqIO.read(io.StringIO(text), "genbank")
    (reference,) = record.annotations["references"]
    assert (reference.title, reference.pubmed_id) == ("vTitle", "12345")
    assert reference.authors == "vAuthorOne and vAuthorTwo"
    assert reference.journal == "vJournal vVolume, vPages (1998)"
    source = the(record, "source").qualifiers
    assert (source["tissue_type"], source["dev_stage"]) == (["vTissue"], ["vStage"])
    assert source["clone"] == ["vCloneDesc", "vCloneAcc"]


def test_an_operator_opens_an_end_of_a_fuzzy_span():
    assert " <345..>500\n" in converted("fuzzy_operator.game.xml", "genbank")


def test_fuzzy_spans_are_written_only_where_they_were_read():
    again = converted("every_element.game.xml", "game")
    assert again.count("<fuzzy_span>") >= 1
    assert '<span between="TRUE"><start>500</start><end>501</end></span>' in again
    flat = record_of(converted("every_element.game.xml", "genbank"))
    assert not re.search("<fuzzy_span|between=", written(flat, "game"))


def test_a_clone_is_no_unread_feature():
    clone = "<clone><span><start>5</start><end>9</end></span></clone>"
    report = bioxmlio.convert(
        io.StringIO(game("", length=90, seq_extra=clone)), io.StringIO(), "game", "game"
    )
    assert list(report.repairs) == []


def test_strand_zero_is_no_strand():
    location = bioxmlio.read(CASES / "no_strand.chaos.xml").features[0].location
    assert (location.start, location.end, location.strand) == (26, 30, None)


def test_further_locations_of_a_chaos_feature():
    places = (
        place(0, 9),
        place(30, 20, "t", "<rank>2</rank>"),
        place(4, 8, "u", "<locgroup>1</locgroup>"),
    )
    record = record_of(
        chaos(feature("s", "contig", "<seqlen>90</seqlen>"), feature("m", "match", *places))
    )
    wanted = ["t:complement(21..30), rank 2", "u:5..8, locgroup 1"]
    assert the(record, "match").qualifiers["other_location"] == wanted
    assert the(record_of(written(record, "chaos")), "match").qualifiers["other_location"] == wanted


def test_the_root_chadoxml():
    (site,) = bioxmlio.read(CASES / "root_chadoxml.chado.xml").features
    assert (site.type, site.location.start, site.location.end) == ("binding_site", 10, 30)


def test_publications_and_common_names_of_chado():
    organism = """<organism_id><organism><genus>Lucerna</genus><species>ficta</species>
        <common_name>lantern fly</common_name></organism></organism_id>"""
    cited = """<feature_pub><pub_id><pub><uniquename>rf1</uniquename><title>On lamps</title>
        <series_name>J. Examples</series_name><volume>7</volume><pyear>1999</pyear>
        <pubauthor><surname>Second</surname><rank>2</rank></pubauthor>
        <pubauthor><surname>First</surname><givennames>A.</givennames><rank>1</rank></pubauthor>
        </pub></pub_id></feature_pub>"""
    record = record_of(
        chado(
            chado_feature("s", "contig", organism, residues="ACGTACGTAC"),
            chado_feature("g", "gene", organism, chado_place(1, 9), cited),
        )
    )
    (reference,) = record.annotations["references"]
    assert (reference.authors, reference.title) == ("First,A. and Second", "On lamps")
    assert reference.journal == "J. Examples 7 (1999)"
    assert record.annotations["source"] == "Lucerna ficta (lantern fly)"


def test_attributes_of_xff_details():
    qualifiers = the(bioxmlio.read(DATA / "whole/whole.xff"), "promoter").qualifiers
    assert (qualifiers["score_method"], qualifiers["matrix_name"]) == (["log odds"], ["TATA"])


def test_gaps_with_frameshifts_stay():
    stated = re.findall("Gap=([^;\n]*)", (CASES / "gap.gff3").read_text())
    assert re.findall(";Gap=([^;\n]*)", converted("gap.gff3", "gff3", standard=True)) == stated


@pytest.mark.parametrize("standard", [False, True])
def test_an_insertion_site_has_no_length(standard):
    assert " 500^501\n" in converted("gap.gff3", "genbank", standard=standard)
    location = the(
        record_of(converted("gap.gff3", "gff3", standard=standard)), "insertion_site"
    ).location
    assert (location.start, location.end) == (500, 500)


def test_newer_terms_stay_with_their_link():
    stated = rows_of((CASES / "newer_terms.gff3").read_text())
    rows = rows_of(converted("newer_terms.gff3", "gff3", standard=True))
    assert {row[2]: row[8].get("Parent") for row in rows} == {
        row[2]: row[8].get("Parent") for row in stated
    }


@pytest.mark.parametrize("name", ["lnc_RNA", "lncRNA", "rRNA_16S", "cytosolic_16S_rRNA"])
def test_old_and_new_names_of_a_term_stay_as_stated(name):
    record = record_of(gff3("s . gene 1 90 . + . ID=g", f"s . {name} 1 90 . + . ID=t;Parent=g"))
    row = rows_of(written(record, "gff3", standard=True))[1]
    assert (row[2], row[8]["Parent"]) == (name, "g")


@needs_shared
def test_no_kind_of_transposon_becomes_a_plain_feature():
    terms = (SHARED / "specs/so.obo").read_text().split("[Term]")
    current = "".join(term for term in terms if "is_obsolete" not in term)
    names = re.findall(r"^name: (\w+transposon)$", current, re.M)
    record = record_of(gff3(*(f"s . {name} 1 9 . + . ID={name}" for name in names)))
    assert len(names) > 30
    assert {row[2] for row in rows_of(written(record, "gff3", standard=True))} == set(names)


@pytest.mark.parametrize("format", ["gff3", "genbank", "tbl"])
def test_a_codon_of_no_cds_is_left_out(format, tmp_path):
    record = record_of(
        gff3(
            "s . mRNA 1 90 . + . ID=t",
            "s . CDS 11 70 . + 0 ID=c;Parent=t",
            "s . mRNA 101 190 . + . ID=u",
            "s . stop_codon 143 145 . + 0 ID=stray;Parent=u",
        )
    )
    report = bioxmlio.write(record, tmp_path / "a", format, standard=True)
    assert "143" not in (tmp_path / "a").read_text()
    assert [one.count for one in report.losses if "belong to no CDS" in one.kind] == [1]


def colours_of_tips(tree):
    """A clade without a colour has that of the nearest one above it."""
    found = {}
    for tip in tree.get_terminals():
        stated = [one.color for one in [tree.root, *tree.get_path(tip)] if one.color]
        found[tip.name] = stated[-1].to_hex() if stated else None
    return found


@pytest.mark.parametrize("root", ["A", "B", "C", "D", "midpoint"])
def test_tips_look_as_they_did_wherever_the_root_is(root):
    text = converted("colour.phyloxml", "phyloxml", root=root)
    wanted = {"A": "#ff0000", "B": "#ff0000", "C": None, "D": None}
    assert colours_of_tips(Phylo.read(io.StringIO(text), "phyloxml-lossless")) == wanted


def test_figtrees_colours_are_phyloxmls():
    text = converted("figtree_colour.nex", "phyloxml")
    tree = Phylo.read(io.StringIO(text), "phyloxml-lossless")
    assert colours_of_tips(tree) == {"A": "#0000ff", "B": "#f44236", "C": "#0000ff"}
    assert "!color=#ff0000" in converted("colour.phyloxml", "nexus")


def test_an_alignment_has_the_names_of_its_tree():
    fasta = converted("ensembl_tree.phyloxml", "fasta", standard=True)
    newick = converted("ensembl_tree.phyloxml", "newick", standard=True)
    tips = [tip.name for tip in Phylo.read(io.StringIO(newick), "newick").get_terminals()]
    assert re.findall(">(.*)", fasta) == tips == ["G1", "G2", "G3", "G4"]


def test_nexus_names_match_in_any_case():
    (tree,) = bioxmlio.parse_trees(CASES / "nexus_translate.nex")
    assert [tip.name for tip in tree.get_terminals()] == ["Scarab", "Droso", "Aphid"]
