"""Real Chado-XML."""

import csv

import pytest

import bioxmlio
from tests.helpers import (
    CORPUS,
    assert_same,
    corpus,
    each,
    feature_facts,
    gt_complaint,
    needs_gt,
    needs_shared,
    of_type,
    spans,
)

pytestmark = needs_shared
FILES = corpus("chado")


def test_expected_cds():
    with open(CORPUS / "expected-chado-cds.tsv") as handle:
        rows = list(csv.DictReader(handle, delimiter="\t"))
    assert len(rows) == 12
    for row in rows:
        path = CORPUS / row["file"]
        record = bioxmlio.read(
            path, coordinates="parent" if "_appdata" in path.read_text() else "local"
        )
        (cds,) = [one for one in of_type(record, "CDS") if one.qualifiers["Name"] == [row["name"]]]
        assert (
            ",".join(f"{start + 1}..{end}" for start, end, _ in sorted(spans(cds))) == row["parts"]
        )
        assert cds.location.strand == int(f"{row['strand']}1")
        count = sum(one["file"] == row["file"] for one in rows)
        assert bioxmlio.info(path)["coding"] == {
            "confirmed": count,
            "contradicted": 0,
            "unchecked": 0,
        }


@pytest.mark.parametrize("other", ["game/flybase_NPFR1.game.xml", "chaos/flybase_NPFR1.chaos.xml"])
def test_one_gene_in_three_formats(other):
    result = bioxmlio.compare(CORPUS / "chado/gmod_NPFR1.chado.xml", CORPUS / other)
    assert (result.differences, result.compared["proteins"]) == ([], 1)


def test_macros_change_nothing():
    one, other = (
        CORPUS / f"chado/gmod_CG10833.{form}.chado.xml" for form in ("expanded", "macros")
    )
    assert_same([bioxmlio.read(one)], [bioxmlio.read(other)])


@needs_gt
@each(FILES)
def test_every_job(path, tmp_path):
    record = bioxmlio.read(path)
    for name in ("a.gb", "a.gff3", "a.chaos", "a.db"):
        bioxmlio.convert(path, tmp_path / name)
        assert bioxmlio.compare(path, tmp_path / name, qualifiers=True).differences == []
    assert feature_facts(bioxmlio.read(tmp_path / "a.chaos")) == feature_facts(record)
    assert not gt_complaint(tmp_path / "a.gff3")
    assert bioxmlio.info(path)["format"] == "chado"
    assert [str(one) for one in bioxmlio.validate(path) if one.severity == "error"] == []
    assert bioxmlio.plot(path, tmp_path / "a.png").axes
