"""Where a message points, and what it advises."""

import io
import re

import pytest

import bioxmlio
from tests.documents import (
    chado,
    chado_feature,
    chado_place,
    chaos,
    feature,
    game,
    game_gene,
    game_span,
    gff3,
    place,
    relation,
)
from tests.helpers import EXAMPLES, no_warnings, parsed, record_of, run, spans, warns, written

# It has tags that are none, and is longer than one read.
DECOYS = '<!-- <span> <start>\n<nbeg><fmin><edge> -->\n<?other <span start="1"/> ?>\n' * 2000
FAR = "\n" * 70_000
NAMESPACED = '<featureSet xmlns="urn:x" xmlns:x="urn:x">{}{}</featureSet>'


def hit(start):
    return f"<result_set>\n<result_span>\n{relation(start, 9)}\n</result_span>\n</result_set>\n"


def xff_feature(start):
    location = f'<location>\n<span start="{start}" stop="9"/>\n</location>'
    return f"<feature><type>gene</type>\n{location}\n</feature>\n"


def nexml(edge):
    nodes = f'<node id="a"/>\n<node id="b"/>\n{edge}\n\n'
    return f"<nexml xmlns='http://www.nexml.org/2009'><trees><tree>{nodes}</tree></trees></nexml>"


LONG_DOCUMENTS = {
    "game": game(FAR + game_gene(DECOYS, game_span(1, 3), game_span("\nBAD", 9), game_span(1, 3))),
    "game results": game(
        f"<computational_analysis>{hit(1) * 15_000}{hit('BAD')}{hit(1) * 900}"
        "</computational_analysis>"
    ),
    "game with a prefix": game(FAR + game_gene(game_span("\nBAD", 9)), root='xmlns:g="urn:g"'),
    "header": game(f"{FAR}<?bioxmlio BAD?>\n\n<?other?>\n"),
    "chaos": chaos(
        FAR, feature("a", "gene", "\n", place("\nBAD", 9)), DECOYS, feature("b", "gene")
    ),
    "chado": chado(FAR, chado_feature("a", "gene", "\n", chado_place("\nBAD", 9)), DECOYS),
    "xff": f"<featureSet>{xff_feature(1) * 15_000}{xff_feature('BAD')}{DECOYS}</featureSet>",
    "xff in a namespace": NAMESPACED.format(xff_feature(1) * 15_000, xff_feature("BAD")),
    "xff with some prefixes": NAMESPACED.format(
        FAR + xff_feature("BAD"), xff_feature(1).replace("<span", "<x:span")
    ),
    "nexml": nexml(f'{FAR}<edge source="a" target="b" length="BAD"/>'),
}


def line_with(text, word):
    """Give the line of the tag that the word is in, or follows."""
    return text.count("\n", 0, text.rindex("<", 0, text.index(word))) + 1


@pytest.mark.parametrize("kind", LONG_DOCUMENTS)
def test_a_line_above_65535_is_right(kind):
    text = LONG_DOCUMENTS[kind]
    with pytest.raises(bioxmlio.FormatError) as caught:
        bioxmlio.info(io.StringIO(text))
    assert caught.value.line == line_with(text, "BAD") > 65_535


@pytest.mark.parametrize("prefix", ["", "x:"])
def test_a_schemas_objection_has_the_right_line(tmp_path, prefix):
    schema = tmp_path / "set.dtd"
    schema.write_text("<!ELEMENT featureSet ANY><!ATTLIST featureSet xmlns:x CDATA #IMPLIED>")
    text = f'<featureSet xmlns:x="urn:x">{FAR}<{prefix}BAD/>\n\n\n</featureSet>'
    problems = bioxmlio.validate(io.StringIO(text), schema=schema)
    assert {one.line for one in problems if "No declaration" in one.message} == {70_001}


@pytest.mark.parametrize("damage", ['{"version":1,"fo', "is fine", "[]", '{"version":1,"for":7}'])
def test_a_damaged_comment_in_gff3_is_a_warning(damage):
    text = gff3("s . gene 2 9 . - . ID=g").replace("\n", f"\n#!bioxmlio {damage}\n", 1)
    with warns("header cannot be read, and was left out: line 2"):
        assert spans(record_of(text).features[0]) == [(1, 9, -1)]


def test_a_comment_from_a_later_release_is_still_refused():
    text = written(bioxmlio.read(EXAMPLES / "tile1.game.xml"), "gff3")
    with pytest.raises(bioxmlio.FormatError, match="version 99 needs a later release"):
        parsed(re.sub('"version":[0-9]+', '"version":99', text))


@pytest.mark.parametrize(
    "declaration",
    [
        '<!ATTLIST feature strand CDATA "-">',
        "<!ATTLIST feature id ID #IMPLIED\n strand (a|b) #FIXED 'a'>",
        "<!ENTITY % more \"<!ATTLIST feature strand CDATA '-'>\"> %more;",
    ],
)
def test_attribute_defaults_in_the_doctype_are_warned_of(declaration):
    body = f"<featureSet>{xff_feature(1)}</featureSet>"
    with warns("default values, which were not applied: line 2, .*ATTLIST feature"):
        parsed(f"<!DOCTYPE featureSet [\n{declaration}]>{body}")
    with no_warnings():
        parsed(f"<!DOCTYPE featureSet [\n<!ATTLIST feature id ID #IMPLIED>]>{body}")


NOTHING_TO_SALVAGE = {
    "game": '<game>\n<seq id="s" focus="true"><name>s</name><resi',
    "chaos": "<chaos>\n<feature><feature_id>a</feature_id><name>a</name><residues>AC",
    "xff": "<featureSet>\n<feat",
    "gff3": "##gff-version 3\n##sequence-region s 1 9\nno row\n",
    "gtf": "no row\n",
    "genbank": "LOCUS       s  10 bp    DNA     linear   UNK 01-JAN-1980\nFEATU",
    "phyloxml": '<phyloxml>\n<phylogeny rooted="true"><clade><na',
}


@pytest.mark.parametrize("format", NOTHING_TO_SALVAGE)
def test_to_recover_nothing_is_an_error_and_leaves_no_output(tmp_path, format):
    target = tmp_path / ("out.nwk" if format == "phyloxml" else "out.gff3")
    with pytest.raises(bioxmlio.FormatError, match=r"line \d+: nothing could be read: "):
        bioxmlio.convert(io.StringIO(NOTHING_TO_SALVAGE[format]), target, format, recover=True)
    assert list(tmp_path.iterdir()) == []


RECOVERABLE = {
    "a number": game(game_gene(game_span(1, 3), game_span("x", 9)), "ACGTACGTAC"),
    "a row": gff3("s . gene 2 9 . - . ID=g", "s . gene"),
    "a mail header": f'Subject: genes\n\n<?xml version="1.0"?>{game("", "ACGT")}',
    "a stray tag": f'</pre><?xml version="1.0"?>{game("", "ACGT")}',
    "an encoding": f'<?xml version="1.0" encoding="x-none"?>{game("", "ACGT")}',
}


@pytest.mark.parametrize("fault", RECOVERABLE)
@pytest.mark.parametrize("is_named", [False, True])
def test_a_message_that_recover_could_answer_says_so(fault, is_named):
    data = RECOVERABLE[fault].encode()
    format = ("gff3" if fault == "a row" else "game") if is_named else None
    with pytest.raises(bioxmlio.FormatError, match="recover=True"):
        parsed(data, format)
    assert [record.id for record in parsed(data, format, recover=True)] == ["s"]


def test_the_command_names_the_flag():
    result = run("convert", "-", "-", "--to", "fasta", input=RECOVERABLE["a number"])
    assert "(--recover reads what it can)" in result.stderr
