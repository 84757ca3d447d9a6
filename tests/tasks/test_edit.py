"""crop, flip and rederive, and what writers notice of other edits."""

import io
import json
import pickle
import random
from copy import deepcopy

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SimpleLocation
from hypothesis import given
from hypothesis import strategies as st

import bioxmlio
from tests.documents import gff3
from tests.helpers import (
    DATA,
    EXAMPLES,
    assert_same,
    corpus,
    each,
    feature_facts,
    genbank_record,
    needs_shared,
    no_warnings,
    of_type,
    record_of,
    spans,
    the,
    warns,
    written,
)
from tests.strategies import LENGTH, records

TILE = EXAMPLES / "tile1.game.xml"
CASES = [path for path in sorted((DATA / "cases").glob("g*/*")) if path.suffix != ".tsv"]
STEPS = st.lists(
    st.builds(
        lambda name, start, strand: {
            "sequence": name,
            "start": start,
            "end": start + LENGTH,
            "strand": strand,
        },
        st.just("X"),
        st.integers(0, 1000),
        st.sampled_from([1, -1]),
    ),
    max_size=1,
)


@st.composite
def placed_records(draw):
    record = draw(records())
    record.id = record.name = "s"
    if steps := draw(STEPS):
        record.annotations["placements"] = steps
    return record


def on_chromosome(record, format="game"):
    lifted = record_of(written(record, format), coordinates="parent")
    return lifted.id, [
        (one.type, spans(one))
        for one in lifted.features
        if one.type not in ("source", "region", "contig")
    ]


@given(placed_records())
def test_flipping_twice_gives_the_record_back(record):
    before = deepcopy(record)
    twice = bioxmlio.flip(bioxmlio.flip(record))
    twice.annotations.pop("fingerprint", None)
    assert_same([twice], [before])
    assert_same([record], [before])


@given(
    placed_records(),
    st.lists(
        st.none() | st.tuples(st.integers(0, 12), st.integers(-12, -1)), min_size=1, max_size=3
    ),
    st.sampled_from(["game", "chaos"]),
)
def test_no_edit_moves_a_gene_on_its_chromosome(record, edits, format):
    edited = record
    for edit in edits:
        edited = bioxmlio.flip(edited) if edit is None else bioxmlio.crop(edited, *edit)
    assert on_chromosome(edited, format) == on_chromosome(record, format)


@needs_shared
@each([path for path in corpus("game", "chaos", "genbank") if path.stat().st_size < 3_000_000])
def test_real_records(path):
    record = bioxmlio.read(path)
    assert_same([bioxmlio.flip(bioxmlio.flip(record))], [record])
    assert feature_facts(bioxmlio.rederive(record)) == feature_facts(record)
    for one in (record, bioxmlio.flip(bioxmlio.crop(record, len(record) // 3, -len(record) // 4))):
        assert [str(notice) for notice in bioxmlio.write(one, io.StringIO(), "gff3").repairs] == []


@each(CASES)
def test_cases_need_no_rederiving(path):
    for record in bioxmlio.parse(path):
        assert feature_facts(bioxmlio.rederive(record)) == feature_facts(record)


@pytest.mark.parametrize("start", [2161, 2162, 2163, 2600])
def test_a_cropped_cds_still_gives_its_translation(start):
    piece = bioxmlio.flip(bioxmlio.crop(bioxmlio.read(TILE), start, 2650))
    cds = the(piece, "CDS")
    bases = cds.extract(piece.seq)[int(cds.qualifiers["codon_start"][0]) - 1 :]
    assert bases[: len(bases) // 3 * 3].translate() == cds.qualifiers["translation"][0]
    assert piece.annotations["placements"] == [
        {"sequence": "2R", "start": 10_000 + start, "end": 12_650, "strand": -1}
    ]


def test_positions_in_qualifiers_follow():
    record = bioxmlio.read(DATA / "cases/genes/selenocysteine.chaos.xml")
    assert the(record, "CDS").qualifiers["transl_except"] == ["(pos:4..6,aa:Sec)"]
    assert the(bioxmlio.crop(record, 2, None), "CDS").qualifiers["transl_except"] == [
        "(pos:2..4,aa:Sec)"
    ]
    assert "transl_except" not in the(bioxmlio.crop(record, 6, None), "CDS").qualifiers
    size = len(record)
    assert the(bioxmlio.flip(record), "CDS").qualifiers["transl_except"] == [
        f"(pos:complement({size - 5}..{size - 3}),aa:Sec)"
    ]


def test_an_empty_crop_is_refused():
    with pytest.raises(ValueError, match="no stretch"):
        bioxmlio.crop(bioxmlio.read(TILE), 9, 9)


@pytest.mark.parametrize("flipped", [False, True])
def test_rederive_follows_an_exon(flipped):
    record = bioxmlio.read(TILE)
    first, last = sorted(
        bioxmlio.FeatureGraph(record).children("wick-RA", "exon"),
        key=lambda one: int(one.location.start),
    )
    first.location = SimpleLocation(first.location.start - 20, first.location.end - 6, 1)
    last.location = SimpleLocation(last.location.start, last.location.end - 5, 1)
    with no_warnings():
        result = (
            bioxmlio.flip(bioxmlio.rederive(bioxmlio.flip(record)))
            if flipped
            else bioxmlio.rederive(record)
        )
    graph = bioxmlio.FeatureGraph(result)
    (cds,) = graph.children("wick-RA", "CDS")
    assert spans(graph["wick-RA"]) == spans(first) + spans(last)
    assert spans(graph["wick"]) == [(first.location.start, last.location.end, 1)]
    assert spans(cds) == [(2160, 2294, 1), (2500, 2720, 1)]
    assert cds.extract(result.seq).translate(cds=True) == cds.qualifiers["translation"][0]
    report = bioxmlio.convert(
        io.StringIO(written(result, "chaos")), io.StringIO(), to_format="gff3"
    )
    assert (report.repairs, report.coding.confirmed, report.coding.unchecked) == ([], 2, 1)


def test_rederive_follows_the_residues():
    rows = [
        "s . mRNA 1 24 . + . ID=t",
        "s . CDS 1 9 . + 0 Parent=t",
        "s . stop_codon 7 9 . + 0 Parent=t",
        "s . three_prime_UTR 10 24 . + . Parent=t",
    ]
    record = record_of(gff3(*rows) + "##FASTA\n>s\nATGAAATAACCCTGAGGGGGGGGG\n")
    record.seq = record.seq[:6] + "C" + record.seq[7:]
    result = bioxmlio.rederive(record)
    assert [spans(one)[0][:2] for one in result.features] == [(0, 24), (0, 15), (12, 15), (15, 24)]
    assert the(result, "CDS").qualifiers["translation"] == ["MKQP"]
    assert the(record, "CDS").qualifiers["translation"] == ["MK"]


def test_rederive_does_not_guess_a_start():
    record = bioxmlio.read(TILE)
    record.features.remove(bioxmlio.FeatureGraph(record).children("wick-RA", "exon")[0])
    with warns("start of a CDS is no longer in its exons"):
        bioxmlio.rederive(record)


def repairs(record, format="gff3"):
    return "\n".join(map(str, bioxmlio.write(record, io.StringIO(), format).repairs))


@pytest.mark.parametrize("format", ["game", "chaos"])
@pytest.mark.parametrize("has_residues", [True, False])
def test_biopythons_reverse_complement_moves_no_gene(format, has_residues):
    record = bioxmlio.crop(bioxmlio.read(TILE), 500, 2900)
    if not has_residues:
        record = record_of(written(record, "xff"))
    turned = deepcopy(record).reverse_complement(id=True, name=True, annotations=True)
    assert "reverse-complemented" in repairs(turned, format)
    assert sorted(on_chromosome(turned, format)[1]) == sorted(on_chromosome(record, format)[1])
    assert repairs(turned.reverse_complement(id=True, annotations=True)) == ""


def test_a_placement_that_may_be_stale_is_named():
    record = bioxmlio.read(TILE)
    assert "may be wrong" in repairs("ACGT" + record)
    record.seq = record.seq.reverse_complement()
    assert "may be wrong" in repairs(record)


@pytest.mark.parametrize("has_residues", [True, False])
def test_a_pickled_record_behaves_the_same(has_residues):
    record = bioxmlio.read(TILE)
    if not has_residues:
        record = record_of(written(record, "xff"))
    pickled = pickle.dumps(record)
    assert b"bioxmlio" not in pickled
    assert json.loads(json.dumps(record.annotations)) == record.annotations
    turned = pickle.loads(pickled).reverse_complement(id=True, name=True, annotations=True)
    assert sorted(on_chromosome(turned, "game")[1]) == sorted(on_chromosome(record, "game")[1])


@pytest.mark.parametrize("format", ["gff3", "game", "chaos", "genbank"])
def test_joined_records_keep_their_own_children(format):
    record = bioxmlio.read(TILE)
    assert "used twice" in repairs(record + record, format)
    graph = bioxmlio.FeatureGraph(record_of(written(record + record, format)))
    genes = graph.roots("gene")
    assert [len(graph.children(gene)) for gene in genes] == [2, 1, 2, 1]
    for gene in genes:
        assert all(one.location.start in gene.location for one in graph.descendants(gene))


def test_writers_name_what_no_longer_agrees():
    record = bioxmlio.read(TILE)
    assert repairs(record) == ""
    assert "a parent is not in the record" in repairs(record[2050:2400])
    of_type(record, "exon")[-1].location += 1
    assert "wick-RA, 2502..2851 is an exon, but is not in its location" in repairs(record)
    record.seq = record.seq[:2166] + "TAA" + record.seq[2169:]
    assert "does not translate" in repairs(record)
    with warns("does not translate"):
        bioxmlio.to_db(record, ":memory:")
    assert repairs(bioxmlio.rederive(record)) == ""


@pytest.mark.parametrize("format", ["game", "chaos", "gff3"])
def test_a_crop_may_drop_what_lies_outside(format):
    record = bioxmlio.read(EXAMPLES / "tile1.game.xml")
    piece = bioxmlio.crop(record, 1000, 2600, keep_outside=False)
    assert feature_facts(piece) == feature_facts(bioxmlio.crop(record, 1000, 2600))
    assert not {"unplaced_features", "clipped_features"} & piece.annotations.keys()
    assert piece.annotations["placements"][0]["start"] == 11000
    assert bioxmlio.write(piece, io.StringIO(), format).repairs == []
    assert feature_facts(record_of(written(piece, format))) == feature_facts(piece)


@pytest.mark.parametrize("keep_outside", [True, False])
@pytest.mark.parametrize("start", [800, -100])
def test_a_crop_crosses_the_origin_of_a_circle(start, keep_outside):
    record = genbank_record(
        "source 1..900",
        "gene join(851..900,1..40)",
        "CDS complement(join(871..900,1..30)) /transl_except=(pos:complement(4..6),aa:Sec)",
        "tRNA 11..20",
        "rRNA 51..150",
        "ncRNA 751..820",
        "repeat_region 21..880",
        "exon 400..500",
    )
    record.seq = Seq("".join(random.Random(1).choices("ACGT", k=900)))
    record.annotations["topology"] = "circular"
    with no_warnings():
        piece = bioxmlio.crop(record, start, 100, keep_outside=keep_outside)
    assert piece.seq == record.seq[800:] + record.seq[:100]
    assert {one.type: spans(one) for one in piece.features} == {
        "source": [(0, 200, 1)],
        "gene": [(50, 140, 1)],
        "CDS": [(70, 130, -1)],
        "tRNA": [(110, 120, 1)],
        "rRNA": [(150, 200, 1)],
        "ncRNA": [(0, 20, 1)],
        "repeat_region": [(120, 200, 1), (0, 80, 1)],
    }
    assert the(piece, "CDS").qualifiers["transl_except"] == ["(pos:complement(104..106),aa:Sec)"]
    assert piece.annotations["topology"] == "linear"


def test_a_flank_that_runs_off_a_linear_sequence():
    record = bioxmlio.read(EXAMPLES / "tile1.game.xml")
    with warns("negative start counts from the end"):
        assert bioxmlio.crop(record, -200, 2900).seq == record.seq[-200:2900]
    with no_warnings():
        bioxmlio.crop(record, -200, -100)
