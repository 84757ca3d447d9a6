import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import Location, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.helpers import CORPUS, EXAMPLES, feature_facts, needs_shared, of_type, record_of, written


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


@pytest.mark.parametrize(
    ("of_mrnas", "of_cds"),
    [
        (["product=p, transcript variant X1", "product=p, transcript variant X12"],
         ["product=p isoform X1", "product=p isoform X12"]),
        (["product=p, transcript variant 2", "product=p, transcript variant 1"],
         ["note=isoform 1 is encoded by transcript variant 2", "product=p isoform 1"]),
        (["transcript_id=NM_000011.2", "transcript_id=NM_000012.1"],
         ["note=made from NM_000011", "note=made from NM_000012"]),
        (["product=p, transcript variant A", "product=p, transcript variant B"],
         ["product=w-PA", "product=w-PB"]),
        (["product=long form", "product=short form"], ["product=long form", "product=short form"]),
        (["product=w-RA", "product=w-RB"], ["product=w-PA", "note=no name"]),
    ],
)  # fmt: skip
def test_names_pair_a_cds_with_its_mrna_whatever_the_order(of_mrnas, of_cds):
    def feature(kind, fact):
        key, value = fact.split("=")
        return SeqFeature(SimpleLocation(0, 30, 1), type=kind, qualifiers={key: [value]})

    mrnas = [feature("mRNA", fact) for fact in of_mrnas]
    coding = [feature("CDS", fact) for fact in of_cds]
    for order in (coding, coding[::-1]):
        graph = bioxmlio.FeatureGraph(SeqRecord(Seq("A" * 30), features=mrnas + order))
        assert [id(graph.parents(cds)[0]) for cds in coding] == [id(mrna) for mrna in mrnas]


def test_a_name_does_not_pair_a_cds_with_an_mrna_that_it_does_not_fit():
    spliced = SimpleLocation(0, 9, 1) + SimpleLocation(21, 30, 1)
    features = [
        SeqFeature(spliced, type="mRNA", qualifiers={"product": ["w-RA"]}),
        SeqFeature(SimpleLocation(0, 30, 1), type="mRNA", qualifiers={"product": ["w-RB"]}),
        SeqFeature(SimpleLocation(0, 30, 1), type="CDS", qualifiers={"product": ["w-PA"]}),
    ]
    graph = bioxmlio.FeatureGraph(SeqRecord(Seq("A" * 30), features=features))
    assert graph.parents(features[2])[0] is features[1]


@needs_shared
def test_each_protein_of_a_real_entry_goes_with_the_transcript_of_its_letter():
    record = bioxmlio.read(CORPUS / "genbank/AE003644.gb")
    graph, coding = bioxmlio.FeatureGraph(record), of_type(record, "CDS")
    wanted = [cds.qualifiers["product"][0].replace("-P", "-R") for cds in coding]
    assert [graph.parents(cds)[0].qualifiers["product"][0] for cds in coding] == wanted
    assert len(wanted) == 14
