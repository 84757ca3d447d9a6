"""Chado-XML of 2003, phyloXML 0.90, recPhyloXML's older events, and GTDB's labels."""

import csv
import io

import pytest
from Bio import Phylo

import bioxmlio
from tests.documents import term
from tests.helpers import DATA, no_warnings, record_of, run, spans, warns, written

CASES = DATA / "cases" / "originals"
XORT = (CASES / "early_xort.chado.xml").read_text()
ENDS, LIMITS = "<nbeg>700</nbeg><nend>100</nend>", "<min>100</min><max>700</max>"
STRAND = "<strand>-1</strand>"


@pytest.mark.parametrize(
    ("place", "strand"),
    [
        (ENDS + LIMITS + STRAND, -1),
        (ENDS, -1),
        (LIMITS + STRAND, -1),
        ("<nbeg>100</nbeg><nend>700</nend>", 1),
    ],
)
def test_a_dump_of_2003(place, strand):
    with no_warnings():
        record = record_of(XORT.replace(ENDS + LIMITS + STRAND, place))
    gene, mrna = record.features
    assert (record.id, spans(gene), spans(mrna)) == (
        "2R",
        [(100, 700, strand)],
        [(100, 700, strand)],
    )
    assert mrna.qualifiers["Parent"] == ["lamp"]


def test_its_other_columns():
    note = f"<featureprop>{term('note', 'pkey_id')}<pval>x</pval></featureprop>"
    text = XORT.replace(
        "<featureloc>", f"{note}<featureloc><is_nbeg_partial>1</is_nbeg_partial>", 1
    )
    gene = record_of(text).features[0]
    assert (gene.qualifiers["note"], str(gene.location)) == (["x"], "[100:>700](-)")


def test_its_two_ways_to_give_a_place_may_disagree():
    with warns("another place than min and max"):
        assert spans(record_of(XORT.replace("<min>100", "<min>101")).features[0]) == [
            (100, 700, -1)
        ]


@pytest.mark.parametrize("as_element", [False, True])
def test_a_distance_is_a_branch_length(as_element):
    text = (CASES / "distance.phyloxml").read_text()
    if as_element:
        text = text.replace(' distance="', "><distance>")
        for number in ("0.1", "0.2", "0.5", "0.7"):
            text = text.replace(f'{number}">', f"{number}</distance>")
    with no_warnings():
        tree = bioxmlio.read_tree(io.StringIO(text))
    assert written(tree, "newick") == "((A:0.1,B:0.2):0.5,C:0.7);\n"
    again = written(tree, "phyloxml")
    assert ("distance" in again, "0.90" in again) == (False, False)
    assert Phylo.PhyloXMLIO.read(io.StringIO(again))[0].distance("A", "C") == pytest.approx(1.3)


def test_a_distance_beside_a_branch_length_is_only_kept():
    clade = '<clade distance="7"><branch_length>1</branch_length><clade distance="far"/></clade>'
    tree = bioxmlio.read_tree(
        io.StringIO(f'<phyloxml><phylogeny rooted="true">{clade}</phylogeny></phyloxml>')
    )
    assert (tree.root.branch_length, tree.root[0].branch_length) == (1, None)
    assert written(tree, "phyloxml").count("distance=") == 2


def test_the_events_and_species_of_a_reconciled_tree():
    table = run("convert", CASES / "reconciled.recphyloxml", "-", "--to", "tsv").stdout
    rows = [row for row in csv.DictReader(io.StringIO(table), delimiter="\t") if row["tree"] == "2"]
    facts = [(row["name"], row["scientific_name"], row["event_type"]) for row in rows]
    assert facts == [("n1", "sa", "transfer"), ("a1", "sa", ""), ("b1", "sb", "")]
    text = (
        (CASES / "reconciled.recphyloxml").read_text().replace("speciationOut", "speciationOutLoss")
    )
    events = list(bioxmlio.parse_trees(io.StringIO(text)))[1].root.events
    assert (events.type, events.losses) == ("transfer", 1)


def test_its_phyloxml_is_said_to_be_no_recphyloxml():
    result = run("convert", CASES / "reconciled.recphyloxml", "-", "--to", "phyloxml", "--strict")
    assert (result.returncode, "no longer recPhyloXML" in result.stderr) == (0, True)


def test_rerooting_names_the_labels_whose_supports_stay_behind():
    tree = bioxmlio.read_tree(CASES / "gtdb_labels.nwk")
    with no_warnings():
        tree.root_with_outgroup("F")
    assert tree.common_ancestor("A", "B").name == "95.0:g__Lamp"
    with warns("stayed on its node.*: 95.0:g__Lamp;"):
        tree.root_with_outgroup("A")
