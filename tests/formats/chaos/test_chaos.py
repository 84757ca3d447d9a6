import pytest

import bioxmlio
from tests.documents import chaos, chaos_property, feature, link, place
from tests.helpers import DATA, no_warnings, parsed, record_of, spans, the, warns, written


def test_every_part_of_chaos():
    with no_warnings():
        record = bioxmlio.read(DATA / "dialects/whole.chaos.xml")
    assert record.annotations["organism"] == "Exemplum fictum"
    assert record.annotations["chaos_metadata"]["export_program"] == "by hand"
    assert record.annotations["sequences"]["est"]["residues"] == "ACGTACGTAC"
    gene, site, hit = record.features
    assert [spans(one) for one in record.features] == [
        [(10, 60, -1)],
        [(30, 30, -1)],
        [(20, 30, 1)],
    ]
    assert gene.qualifiers["note"] == ["first", "second"]
    assert gene.qualifiers["db_xref"] == ["ExampleDB:G1", "Other:9"]
    assert gene.qualifiers["Ontology_term"] == ["GO:0005634", "SO:0000782"]
    assert site.qualifiers["disrupts"] == ["g"]
    assert hit.qualifiers["Target"] == ["est 1 10 -"]


def test_the_order_of_the_ends_beats_a_stated_strand():
    text = chaos(
        feature("s", "contig"), feature("g", "gene", place(2, 8, more="<strand>-1</strand>"))
    )
    with warns("strand contradicts"):
        assert spans(the(record_of(text), "gene")) == [(2, 8, 1)]


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([link("a", "b"), link("b", "a")], "cycle: (a -> b -> a|b -> a -> b)"),
        ([link("a", "b", "derives_from"), link("b", "a")], "cycle: a -> b -> a"),
        (
            [feature("x", "contig", place(0, 5, "y")), feature("y", "contig", place(0, 5, "x"))],
            "locations form a cycle",
        ),
    ],
)
def test_cycles_are_named(parts, message):
    text = chaos(
        feature("s", "contig"), feature("a", "gene", place(0, 5)), feature("b", "gene"), *parts
    )
    with pytest.raises(bioxmlio.FormatError, match=message):
        parsed(text)
    assert parsed(text, recover=True)[0].features


def test_positions_in_qualifiers_follow_a_feature_off_its_gene():
    anticodon = chaos_property("anticodon", "(pos:4..6,aa:Phe)")
    parts = feature("g", "gene", place(100, 200)), feature("r", "tRNA", place(0, 9, "g"), anticodon)
    record = record_of(chaos(feature("s", "contig"), *parts))
    assert the(record, "tRNA").qualifiers["anticodon"] == ["(pos:104..106,aa:Phe)"]


def test_a_denied_term_and_a_former_cross_reference_are_not_given_as_plain():
    facts = (
        "<feature_cvterm><cvterm>GO:1</cvterm><is_not>1</is_not></feature_cvterm>"
        "<feature_dbxref><dbxrefstr>DB:1</dbxrefstr><is_current>0</is_current></feature_dbxref>"
    )
    record = record_of(chaos(feature("s", "contig"), feature("g", "gene", place(0, 9), facts)))
    wanted = {"ID": ["g"], "not_Ontology_term": ["GO:1"], "former_db_xref": ["DB:1"]}
    assert the(record, "gene").qualifiers == wanted
    assert the(record_of(written(record, "chaos")), "gene").qualifiers == wanted
