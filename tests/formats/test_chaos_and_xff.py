import pytest

import bioxmlio
from tests.documents import chaos, feature, link, place
from tests.helpers import DATA, EXAMPLES, no_warnings, parsed, record_of, spans, the, warns, written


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


def test_xff_nesting_details_and_span_order():
    record = bioxmlio.read(EXAMPLES / "promoter.xff")
    promoter, site, transcript = record.features
    assert (spans(site), site.qualifiers["Parent"]) == ([(1824, 1832, None)], [promoter.id])
    assert (site.qualifiers["name"], site.qualifiers["score"]) == (["TATA box"], ["0.92"])
    assert spans(transcript) == [(1500, 1800, -1), (300, 700, -1)]
    assert 'matrix="M1"' in written(record, "xff")
    site.qualifiers["score"] = ["0.5"]
    assert "0.92" not in written(record, "xff")


def test_das_segments_and_components():
    with warns("no features for a segment.*two"):
        first, second = bioxmlio.parse(DATA / "dialects/das.xff")
    assert [(one.id, len(one)) for one in (first, second)] == [("one", 900), ("three", 50)]
    assert the(first, "contig").qualifiers["Target"] == ["clone9 1 100"]
    assert "some <b>bold</b> text" in written([first, second], "xff")


def test_xff_reports_the_residues_it_cannot_hold(tmp_path):
    report = bioxmlio.convert(EXAMPLES / "tile1.game.xml", tmp_path / "a.xff")
    assert (report.records, report.features) == (1, 16)
    assert any("residues" in loss.kind for loss in report.losses)
