import bioxmlio
from tests.helpers import DATA, EXAMPLES, spans, the, warns, written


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
