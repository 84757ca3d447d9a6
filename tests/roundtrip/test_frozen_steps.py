"""How the files of each release are read, as stored and with genes that someone has added.

The files named "several" hold several.game.xml, several.chaos.xml and several.gff3 as one output.
"""

import io
import pickle
import warnings
from functools import cache

import pytest
from Bio.SeqFeature import Location, SeqFeature

import bioxmlio
from bioxmlio.roundtrip.own_files import FROZEN_STEPS
from tests.documents import (
    chaos_gene,
    chaos_property,
    feature,
    game_property,
    game_span,
    link,
    place,
)
from tests.helpers import DATA, feature_facts, of_type, spans, the, written

RELEASED = DATA / "released"
ENDINGS = {"game": "game.xml", "chaos": "chaos.xml", "gff3": "gff3"}
VERSIONS = [1, 2, 3, 4]


def stored_text(version, format):
    return (RELEASED / f"version{version}.several.{ENDINGS[format]}").read_text(encoding="utf-8")


def reading_of(source):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        records = list(bioxmlio.parse(source))
    return records, [str(one.message) for one in heard]


@pytest.mark.parametrize("ending", ["db", "xff", *ENDINGS.values()])
@pytest.mark.parametrize("version", VERSIONS)
def test_several_sequences_come_back_as_they_were_stored(version, ending):
    stored = pickle.loads((RELEASED / f"version{version}.several.pickle").read_bytes())
    records, _ = reading_of(RELEASED / f"version{version}.several.{ending}")
    assert [one.id for one in records] == "one two three four chr1 chr2 chr3".split()
    if (version, ending) == (1, "chaos.xml"):
        # 0.1.0 took no heed of a polypeptide's phase, but kept it in the file.
        number = [one.id for one in stored[2].features].index("phased-PA")
        del stored[2].features[number]
        assert records[2].features.pop(number).qualifiers["codon_start"] == ["2"]
    if (version, ending) == (1, "game.xml"):
        # Nothing shows this sequence to be ours, and the file has no proteins for it.
        for cds in of_type(records[1], "CDS"):
            assert cds.qualifiers.pop("translation_from") == ["residues"]
    assert list(map(feature_facts, records)) == list(map(feature_facts, stored))
    for record in records[4:6]:
        assert [one.id for one in record.features] == ["G1", "G1.1", "G1.2"]


@pytest.mark.parametrize("ending", ["db", "gff3"])
@pytest.mark.parametrize("version", VERSIONS)
def test_a_long_value_of_a_stored_cds_goes_back_on_every_row(version, ending):
    records, _ = reading_of(RELEASED / f"version{version}.several.{ending}")
    assert written(records[-1], "gff3").count("Dbxref=DB:") == 31


def on_one(start, end, kind="exon"):
    return game_span(start, end, kind, seq="one")


def added_to_game(version, *parts):
    transcript = f'<feature_set id="new-RA"><type>transcript</type>{"".join(parts)}</feature_set>'
    gene = f'<annotation id="new"><type>gene</type>{transcript}</annotation>'
    return stored_text(version, "game").replace("<annotation", gene + "<annotation", 1)


def added_to_chaos(version, exons, *coding, kind="polypeptide", span="", protein=None):
    """Children come first, and the gene has no location."""
    parts = [feature("new-PA", kind, *coding, residues=protein)]
    parts.append(link("new-PA", "new-RA", "part_of" if kind == "CDS" else "derives_from"))
    for number, exon in enumerate(exons):
        parts += [feature(f"new:{number}", "exon"), link(f"new:{number}", "new-RA")]
        parts += [feature(f"new:{number}:piece", "region", place(*exon, "three"))]
        parts += [link(f"new:{number}:piece", f"new:{number}")]
    parts += [feature("new-RA", "mRNA", span), link("new-RA", "new")]
    parts += [feature("new", "gene", "<name>novel</name>")]
    return stored_text(version, "chaos").replace("</chaos>", "".join(parts) + "</chaos>")


EXONS, CODING = [(0, 8), (18, 29)], place(2, 27, "three")
SPLICED = [(2, 8, 1), (18, 27, 1)]
BOTH_STRANDS = [(2, 8, 1), (29, 38, -1)]
START = on_one(3, 5, "start_codon")


def edits(version):
    """Give each edited file, with the spans and some qualifiers of its new CDS, and a warning."""
    plain = (on_one(1, 8), on_one(19, 29), START)
    trans_spliced = {"trans_splicing": [""], "translation": ["MKPF"]}
    game = [
        ((on_one(1, 8), on_one(38, 30), START), BOTH_STRANDS, trans_spliced, ""),
        ((game_property("trans_splicing", ""), *plain), SPLICED, trans_spliced, ""),
        ((game_property("transl_table", "99"), *plain), SPLICED, {}, "code is unknown"),
        ((on_one(71, 82, "CDS"),), [(70, 82, 1)], {}, ""),
    ]
    for parts, *expected in game:
        yield "game", added_to_game(version, *parts), *expected

    def chaos(*parts, exons=EXONS, **more):
        return "chaos", added_to_chaos(version, exons, *parts, **more)

    yield *chaos(CODING), SPLICED, {"gene": ["novel"], "translation": ["MKPF"]}, ""
    yield *chaos(CODING, kind="CDS"), SPLICED, {"translation": ["MKPF"]}, ""
    wrong = chaos_property("translation", "MKPW")
    # From version 4 on, checksums show that this protein was typed in, and it stays.
    key = "stored_translation" if version < 4 else "translation"
    yield *chaos(CODING, wrong), SPLICED, {key: ["MKPW"]}, "does not translate"
    yield *chaos(CODING, chaos_property("transl_table", "99")), SPLICED, {}, "code is unknown"
    yield *chaos(CODING, span=place(0, 40, "three")), SPLICED, {}, "does not end where"
    stretched = place(2, 33, "three"), chaos_property("bioxmlio:absent", "translation")
    yield *chaos(*stretched, exons=[(2, 8), (18, 27)]), SPLICED, {}, "was cut to them"
    merged = [(0, 8), (11, 14), (18, 29)]
    yield *chaos(CODING, exons=merged, protein="MKPF"), SPLICED, {"translation": ["MKPF"]}, ""
    across = place(2, 38, "three")
    yield *chaos(across, exons=[(2, 8), (38, 29)]), BOTH_STRANDS, trans_spliced, ""


@pytest.mark.parametrize("number", range(12))
@pytest.mark.parametrize("version", VERSIONS)
def test_a_gene_that_was_added_to_a_stored_file(version, number):
    format, text, parts, qualifiers, warning = list(edits(version))[number]
    records, heard = reading_of(io.StringIO(text))
    record = records[0 if format == "game" else 2]
    graph = bioxmlio.FeatureGraph(record)
    (cds,) = graph.children("new-RA", "CDS")
    assert (graph["new-RA"].type, spans(cds)) == ("mRNA", parts)
    assert cds.qualifiers.items() >= qualifiers.items()
    assert graph["new"].location.start <= parts[0][0]
    assert [one.id for one in record.features if one.id[:3] == "new"][:2] == ["new", "new-RA"]
    assert not warning or any(warning in message for message in heard)


def with_rows_reversed(version):
    head, marker, residues = stored_text(version, "gff3").partition("##FASTA")
    lines = head.splitlines(keepends=True)
    rows = [line for line in lines if line.startswith("two\t")]
    return "".join([line for line in lines if line not in rows] + rows[::-1]) + marker + residues


@pytest.mark.parametrize("version", VERSIONS)
def test_parents_come_first_whatever_the_order_of_the_rows(version):
    records, _ = reading_of(io.StringIO(with_rows_reversed(version)))
    assert records[1].features[0] is the(records[1], "gene")


@cache
def with_odd_locations(format):
    """A stored location names the one that the steps give, and lapses if they give another."""
    (record,), _ = reading_of(
        io.StringIO(chaos_gene("ACG" * 9, [(0, 9), (3, 12), (15, 27)], (15, 27)))
    )
    the(record, "mRNA").location = Location.fromstring("join(4..12,16..27)")
    cds = SeqFeature(Location.fromstring("join(X1.1:1..5,5..9)"), type="CDS")
    cds.qualifiers["codon_start"] = ["2"]
    record.features.append(cds)
    return written(record, format)


def all_readings(format):
    texts = [path.read_text("utf-8") for path in sorted(RELEASED.glob(f"v*.{ENDINGS[format]}"))]
    texts.append(with_odd_locations(format))
    texts += [text for own, text, *_ in edits(3) if own == format]
    texts += [added_to_game(3, START)] if format == "game" else []
    texts += [with_rows_reversed(3)] if format == "gff3" else []
    for text in texts:
        records, heard = reading_of(io.StringIO(text))
        yield list(map(feature_facts, records)), heard, bioxmlio.info(io.StringIO(text))["coding"]


@cache
def usual_readings(format):
    return list(all_readings(format))


@pytest.mark.parametrize(
    ("format", "step"),
    [(format, step) for format, steps in FROZEN_STEPS.items() for step in steps],
    ids=lambda one: getattr(one, "__name__", one),
)
def test_no_step_can_be_dropped_unnoticed(format, step, monkeypatch):
    usual = usual_readings(format)
    monkeypatch.setitem(FROZEN_STEPS, format, [one for one in FROZEN_STEPS[format] if one != step])
    assert any(one != other for one, other in zip(usual, all_readings(format), strict=True))
