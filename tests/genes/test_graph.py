import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import Location, SeqFeature
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.helpers import EXAMPLES, feature_facts, record_of, written


def flat(*rows):
    features = [
        SeqFeature(Location.fromstring(place), type=kind, qualifiers=dict(*qualifiers))
        for kind, place, *qualifiers in rows
    ]
    return SeqRecord(Seq("ACGT" * 100), id="s", features=features)


def test_a_shared_exon_has_two_parents():
    graph = bioxmlio.FeatureGraph(bioxmlio.read(EXAMPLES / "tile1.game.xml"))
    assert [one.id for one in graph.roots()] == ["lantern", "wick", "hit1"]
    assert [one.id for one in graph.parents("lantern:1")] == ["lantern-RA", "lantern-RB"]
    assert len(graph.descendants(graph["lantern"], "exon")) == 3
    with pytest.raises(KeyError, match="nothing"):
        graph.children("nothing")


def test_inference_uses_tags_then_splicing_then_containment():
    a, b = {"locus_tag": ["a"]}, {"locus_tag": ["b"]}
    record = flat(
        ("gene", "1..200", a),
        ("gene", "20..100", b),
        ("mRNA", "join(1..50,81..200)", a),
        ("mRNA", "join(1..40,81..200)", a),
        ("CDS", "join(31..40,81..91)", a),
        ("CDS", "31..45", b),
        ("exon", "81..200", a),
        ("tRNA", "complement(21..90)"),
        ("tRNA", "21..90"),
    )
    graph = bioxmlio.FeatureGraph(record)
    parents = [[record.features.index(up) for up in graph.parents(one)] for one in record.features]
    assert parents == [[], [], [0], [0], [3], [1], [2, 3], [], [1]]
    rows = [line.split("\t") for line in written(record, "gff3").splitlines() if "\t" in line]
    assert {row[8].split(";")[1] for row in rows if row[2] == "CDS"} == {
        "Parent=mRNA-a.2",
        "Parent=gene-b",
    }


@pytest.mark.parametrize("format", ["game", "chaos", "xff", "gff3", None])
def test_a_cycle_is_named(format):
    record = flat(
        ("gene", "1..9", {"ID": "a", "Parent": "b"}), ("gene", "1..9", {"ID": "b", "Parent": "a"})
    )
    with pytest.raises(bioxmlio.FormatError, match="cycle: a -> b -> a"):
        written(record, format) if format else bioxmlio.FeatureGraph(record)


@pytest.mark.parametrize("format", ["game", "chaos", "xff", "gff3"])
def test_a_hierarchy_deeper_than_the_recursion_limit(format):
    rows = [("region", "1..9", {"ID": [f"r{n}"], "Parent": [f"r{n - 1}"]}) for n in range(1500)]
    record = flat(("region", "1..9", {"ID": ["r-1"]}), *rows)
    assert feature_facts(record_of(written(record, format))) == feature_facts(record)
