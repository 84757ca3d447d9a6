import io

import pytest

import bioxmlio
from tests.documents import chaos, chaos_gene, feature, game, game_gene, game_span, link, place
from tests.helpers import DATA, EXAMPLES, each, no_warnings

CONTIG = feature("s", "contig", residues="ATGAAATAA")
GENE = feature("g", "gene", place(0, 9))
WRONG_PROTEIN = (DATA / "released/source.gb").read_text().replace("MAKDDGQ", "MAKWWWW")


@pytest.mark.parametrize(
    ("text", "message", "line", "severity"),
    [
        (chaos(CONTIG, feature("g", "", place(0, 9))), "has no <type>", 3, "error"),
        (chaos(CONTIG, GENE.replace("<nend>9</nend>", "")), "has no <nend>", 3, "error"),
        (chaos(CONTIG, GENE, link("g", "gone")), "not in the file: gone", 4, "error"),
        (chaos(CONTIG, GENE, feature("g", "gene", place(0, 5))), "repeated id", 4, "error"),
        (chaos(CONTIG, GENE, link("g", "g")), "cycle", 3, "error"),
        (
            chaos(feature("s", "contig", "<seqlen>5</seqlen>", residues="ACG")),
            "stated length",
            2,
            "error",
        ),
        (
            chaos(feature("s", "contig", "<md5checksum>0</md5checksum>", residues="A")),
            "md5",
            2,
            "error",
        ),
        (
            chaos(CONTIG, feature("g", "gene", place(9, 0, more="<strand>1</strand>"))),
            "strand",
            3,
            "error",
        ),
        (chaos(CONTIG, feature("g", "gene", place(0, 99))), "off the sequence", 3, "warning"),
        (chaos_gene("ATGAAATAA", [(0, 9)], (0, 9), "MW"), "does not translate", 8, "error"),
        (
            game(game_gene(game_span(1, 6), game_span(5, 9)), length=9),
            "overlapping exons",
            3,
            "warning",
        ),
        (
            "<featureSet>\n<feature><type>a</type></feature></featureSet>",
            "no <location>",
            2,
            "error",
        ),
        ("##gff-version 3\ns\t.\texon\t1\t9\t.\t+\t.\tParent=gone\n", "parent", 2, "error"),
        (
            '<phyloxml>\n<phylogeny rooted="true">'
            '<clade_relation id_ref_0="a" id_ref_1="a" type="t"/></phylogeny></phyloxml>',
            "id_ref",
            2,
            "error",
        ),
        ("<phyloxml>\n<phylogeny/></phyloxml>", "has no rooted", 2, "error"),
        (WRONG_PROTEIN, "does not translate", 21, "error"),
        ("<game>\n<seq>", "cut-off", 2, "error"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_each_kind_of_problem(text, message, line, severity):
    with no_warnings():
        problems = bioxmlio.validate(io.StringIO(text))
    assert [(one.line, one.severity) for one in problems if message in one.message] == [
        (line, severity)
    ]


def test_it_goes_on_after_an_error_and_names_features():
    text = chaos(
        CONTIG,
        feature("a", "gene", place("x", 9)),
        feature("b", "gene", place(0, "y")),
        feature("c", "gene", place(-5, 2)),
    )
    problems = bioxmlio.validate(io.StringIO(text))
    assert [one.line for one in problems if one.severity == "error"] == [3, 4]
    assert problems[-1].feature == "c"


@each([*sorted(EXAMPLES.iterdir())])
def test_the_examples_and_what_we_write_from_them_are_sound(path, tmp_path):
    assert bioxmlio.validate(path) == []
    formats = (
        ["phyloxml", "nexus", "nexml"]
        if "family" in path.name
        else ["game", "chaos", "xff", "gff3", "gb", "embl", "db"]
    )
    for format in formats:
        bioxmlio.convert(path, tmp_path / format, to_format=format)
        assert bioxmlio.validate(tmp_path / format) == [], format


@pytest.mark.parametrize(
    "schema",
    [
        "<!ELEMENT game EMPTY>",
        '<schema xmlns="http://www.w3.org/2001/XMLSchema">'
        '<element name="game"><complexType/></element></schema>',
        '<element xmlns="http://relaxng.org/ns/structure/1.0" name="game"><empty/></element>',
    ],
    ids=["dtd", "xsd", "relax ng"],
)
def test_schemas(schema, tmp_path):
    (tmp_path / "schema").write_text(schema)
    assert bioxmlio.validate(io.StringIO("<game/>"), schema=tmp_path / "schema") == []
    problems = bioxmlio.validate(io.StringIO("\n<game><extra/></game>"), schema=tmp_path / "schema")
    assert {(one.kind, one.line, one.severity) for one in problems} == {
        ("the schema is not met", 2, "error")
    }
