"""Files that are not quite phyloXML, and what ``validate`` finds without a schema."""

import copy
import io
import random
from functools import cache

import pytest
from lxml import etree

import bioxmlio
from tests.helpers import CORPUS, DATA, SHARED, corpus, each, needs_shared, no_warnings, warns
from tests.trees import document, shape, text_of, trees_of

CASES = DATA / "cases/trees"


def errors_in(text):
    problems = bioxmlio.validate(io.BytesIO(text if isinstance(text, bytes) else text.encode()))
    return [one for one in problems if one.severity == "error"]


def test_a_lone_phylogeny():
    with no_warnings():
        (tree,) = bioxmlio.parse_trees(CASES / "lone_phylogeny.xml")
    assert (shape(tree.root), tree.rooted, errors_in(text_of(tree))) == ("(A,B)", True, [])


def test_two_root_clades_lose_no_tip():
    with warns("several root clades"):
        (tree,) = bioxmlio.parse_trees(CASES / "two_root_clades.xml")
    assert (shape(tree.root), errors_in(text_of(tree))) == ("((A,B),C)", [])


@pytest.mark.parametrize("namespace", [' xmlns="http://www.recg.org"', ""])
def test_recphyloxml(namespace):
    text = (CASES / "reconciled.xml").read_text().replace(' xmlns="http://www.recg.org"', namespace)
    text = text.replace("<leaf", "<transferBack/><loss", 1).replace("<leaf", "<speciation")
    with no_warnings():
        trees = trees_of(text)
    assert errors_in(text) == errors_in(text_of(trees)) == []
    for species, genes in (trees, trees_of(text_of(trees))):
        assert [shape(one.root) for one in (species, genes)] == ["(A,B)", "(a1,a2)"]
        assert (species.type, genes.type) == ("species tree", "gene tree")
        events = [dict(clade.events.items()) for clade in genes.find_clades()]
        assert events == [{"duplications": 1}, {"losses": 1}, {"speciations": 1}]
        (kept,) = genes.root.other
        assert (kept.tag, kept.children[0].attributes) == ("eventsRec", {"speciesLocation": "A"})


def test_a_gene_tree_alone_is_recphyloxml_too():
    text = "<recGeneTree><phylogeny><clade><name>a</name></clade></phylogeny></recGeneTree>"
    assert [(tree.type, tree.root.name) for tree in trees_of(text)] == [("gene tree", "a")]


POINT = '<point geodetic_datum="d"><lat>1</lat><long>1</long></point>'


@pytest.mark.parametrize(
    ("inside", "words"),
    [
        ("<width>1</width><name>a</name>", "out of order"),
        ("<k:a/><name>a</name>", "out of order"),
        ("<name>a</name><name>b</name>", "repeated"),
        ("<nickname/>", "an element there"),
        ("<events><k:a/></events>", "an element there"),
        ('<name lang="en">a</name>', "an attribute there"),
        ("words<name>a</name>", "text there"),
        ("<branch_length/>", "allows a value"),
        ("<branch_length>inf</branch_length>", "allows a value"),
        ("<date><value>1e3</value></date>", "allows a value"),
        ("<events><losses>-1</losses></events>", "allows a value"),
        ("<color><red>256</red><green>0</green><blue>0</blue></color>", "allows a value"),
        ('<clade id_source="1a"/>', "allows a value"),
        ('<clade collapse="True"/>', "allows a value"),
        ('<property ref="a:b" datatype="text" applies_to="node"/>', "allows a value"),
        ("<sequence><domain_architecture/></sequence>", "too few"),
        (f"<distribution><polygon>{POINT * 2}</polygon></distribution>", "too few"),
        ('<node_id>1</node_id><clade collapse="true"/>', "no one version"),
    ],
)
def test_validate_finds_what_the_schema_forbids(inside, words):
    (problem,) = errors_in(document(f"<clade>\n{inside}</clade>"))
    assert words in problem.kind
    assert problem.line == (1 if "text" in words else 2)


@cache
def schemas():
    return [etree.XMLSchema(file=str(path)) for path in SHARED.glob("specs/phyloxml-*.xsd")]


def assert_agrees_with_the_schemas(root):
    is_valid = any(schema.validate(root) for schema in schemas())
    # libxml2 does not look up references, and takes any text for a URI.
    errors = [one for one in errors_in(etree.tostring(root)) if "id_ref" not in one.kind]
    assert (not errors) == is_valid, errors or schemas()[0].error_log


@needs_shared
@each(corpus("phyloxml"))
def test_validate_agrees_with_the_schemas_on_real_files(path):
    assert_agrees_with_the_schemas(etree.parse(str(path)).getroot())


VALUES = ["", "-1", "1.5", "300", "1e3", "INF", "inf", "True", "a b", "a:b", "1a", "2020-13-01"]


def damage(root, chance):
    elements = list(root.iter("*"))[1:]
    one, other, action = chance.choice(elements), chance.choice(elements), chance.randrange(7)
    if action == 0:
        one.getparent().remove(one)
    elif action == 1:
        one.addnext(copy.deepcopy(one))
    elif action == 2:
        one.append(copy.deepcopy(other))
    elif action == 3:
        one.getparent().insert(0, one)
    elif action == 4:
        one.text = chance.choice(VALUES)
    elif holders := [element for element in elements if element.attrib]:
        holder = chance.choice(holders)
        name = chance.choice(holder.keys())
        if action == 5:
            chance.choice([holder, holder, one]).set(name, chance.choice(VALUES))
        else:
            del holder.attrib[name]


@needs_shared
@pytest.mark.parametrize("name", ["biopython_made_up", "biopython_phyloxml_examples"])
def test_validate_agrees_with_the_schemas_on_damaged_files(name):
    original = etree.parse(str(CORPUS / f"phyloxml/{name}.xml")).getroot()
    for seed in range(300):
        root, chance = copy.deepcopy(original), random.Random(seed)
        root[:] = [chance.choice(root.findall("{*}phylogeny"))]
        damage(root, chance)
        assert_agrees_with_the_schemas(root)
