import io
import pickle

import pytest
from Bio.SeqFeature import SimpleLocation

import bioxmlio
from tests.documents import game, game_gene, game_property, game_span, relation
from tests.helpers import (
    DATA,
    EXAMPLES,
    assert_same,
    each,
    feature_facts,
    parsed,
    record_of,
    spans,
    the,
    warns,
    written,
)
from tests.xml_values import root_of, values

DIALECTS = DATA / "dialects"


@pytest.mark.parametrize(
    ("root", "start"),
    [
        ("", 9),
        ('version="1.1"', 9),
        ('version="1.2" taxon="Exemplum" assembly_version="1"', 9),
        ('version="1.001"', 10),
        ('version="3.0"', 10),
        ('version="Celera 3.0"', 10),
        ('assembly_version="1"', 10),
    ],
)
def test_the_dialect_gives_the_numbering(root, start):
    text = game(game_gene(game_span(20, 10)), length=30, root=root)
    assert spans(the(record_of(text), "exon")) == [(start, 20, -1)]
    assert spans(the(record_of(text, numbering="interbase"), "exon")) == [(10, 20, -1)]
    assert spans(the(record_of(text, numbering="1-based"), "exon")) == [(9, 20, -1)]


def test_an_unknown_version_is_not_guessed_in_silence():
    with warns("version is unknown"):
        record_of(game("", length=30, root='version="9"'))


def test_the_other_numbering_is_suggested():
    text = (EXAMPLES / "tile1.game.xml").read_text().replace('version="1.2"', 'version="1.001"')
    with pytest.warns(bioxmlio.BioXMLWarning) as caught:
        record_of(text)
    assert any('numbering="1-based"' in str(one.message) for one in caught)


def test_celera():
    record = bioxmlio.read(DIALECTS / "celera.game.xml")
    assert (record.id, len(record), record.annotations["organism"]) == (
        "AXIS:1",
        500,
        "Exemplum fictum",
    )
    assert spans(the(record, "CDS")) == [(300, 390, -1), (140, 200, -1)]
    assert the(record, "mRNA").qualifiers["status"] == ["new"]
    assert the(record, "mRNA").qualifiers["note"] == ["Looks sound."]
    part = the(record, "match_part").qualifiers
    assert (part["Target"], part["Gap"], part["program"]) == (
        ["CDNA:1 1 7 +"],
        ["M3 D1 M4"],
        ["aligner"],
    )


def test_bioxml():
    record = bioxmlio.read(DIALECTS / "bioxml.game.xml")
    assert [(one.id, spans(one)) for one in record.features] == [
        ("hit", [(10, 90, None)]),
        ("piece", [(20, 24, 1)]),
        ("site", [(123, 123, 1)]),
    ]
    piece = the(record, "match_part").qualifiers
    assert (piece["Parent"], piece["Target"], piece["alignment"]) == (
        ["hit"],
        ["other 6 9 -"],
        ["ACGT"],
    )


def test_the_dtd_of_1999_in_genbank_terms():
    record = bioxmlio.read(DIALECTS / "dtd1999.game.xml")
    text = written(record, "genbank")
    for place in ("340..565", "<345..>500", "(122.133)..(204.221)", "123^124"):
        assert f" {place}\n" in text
    assert record.annotations["organism"] == "Exemplum fictum"
    assert record.annotations["qualifiers"]["map"] == ["2R 35A-35B"]
    gene = the(record, "gene").qualifiers
    assert (gene["Ontology_term"], gene["related_gene"]) == (["GO:0005634"], ["beta"])


@each(sorted(DIALECTS.iterdir()))
def test_a_dialect_comes_back_with_its_words(path):
    records = pickle.loads(pickle.dumps(list(bioxmlio.parse(path))))
    text = written(records, bioxmlio.info(path)["format"])
    assert_same(records, parsed(text))
    kept = {value for _, _, value in values(root_of(text))}
    source = values(root_of(path.read_bytes()))
    lost = {
        value for _, _, value in source if value not in kept and not value.lstrip("-").isdigit()
    }
    assert lost <= {
        *("Celera 3.0", "TRANSCRIPT", "EXON", "START_CODON", "STOP_CODON", "sbjct", "DNA"),
        *("TRUE", "less_than", "greater_than"),
        # These become result_set and result_span.
        *("match", "match_part"),
    }


def test_a_protein_cigar_becomes_a_gap_in_residues():
    cigar = "<output><type>cigar</type><value>M 72 D 6 M 18</value></output>"
    part = f"<result_span>{cigar}{relation(1, 90)}{relation(1, 32, 'P', 'subject')}</result_span>"
    text = game(
        f"<computational_analysis><result_set>{part}</result_set></computational_analysis>",
        length=99,
    )
    assert the(record_of(text), "match_part").qualifiers["Gap"] == ["M24 I2 M6"]


def test_unknown_markup_stays_with_its_element():
    odd = '<mood xmlns:k="urn:example:k" k:level="3"><why>late</why></mood>'
    exon = game_span(1, 9, attributes='colour="red"').replace("<span>", '<span unit="bp">')
    record = record_of(game(game_gene(odd, exon) + "<audit>done</audit>", length=30))
    root = root_of(written(record, "game"))
    assert root.find("annotation/feature_set/mood").get("{urn:example:k}level") == "3"
    assert root.find(".//feature_span[@colour='red']//span").get("unit") == "bp"
    assert root.findtext("audit") == "done"
    assert "only GAME can hold" in str(bioxmlio.write(record, io.StringIO(), "chaos"))


@pytest.mark.parametrize("format", ["game", "chaos", "xff", "gff3"])
def test_edits_show_in_the_output(format):
    record = bioxmlio.read(EXAMPLES / "tile1.game.xml")
    graph = bioxmlio.FeatureGraph(record)
    graph["lantern"].qualifiers["note"] = ["A new note."]
    graph["lantern-PB"].location = SimpleLocation(1500, 1737, -1)
    graph["lantern-PB"].qualifiers["translation"] = ["MEDITED"]
    gone = [graph["wick"], *graph.descendants("wick")]
    record.features = [one for one in record.features if one not in gone]
    record.id = "renamed"
    text = written(record, format)
    assert "Isoform B skips" not in text
    assert "wick" not in text
    back = record_of(text)
    assert (back.id, feature_facts(back)) == ("renamed", feature_facts(record))


def test_a_stored_location_yields_to_another_programs_edit():
    text = written(bioxmlio.read(DATA / "cases/genbank/codon_start.gb"), "game")
    with warns("has moved"):
        record = record_of(
            text.replace("<start>2</start><end>4</end>", "<start>5</start><end>7</end>")
        )
    assert the(record, "CDS").location.start == 4


def test_spans_on_two_sequences_make_two_records():
    other = game_gene(game_span(5, 9, seq="b")).replace('"g"', '"h"')
    first, second = parsed(
        game('<seq id="b" length="20"/>' + game_gene(game_span(1, 3)) + other, length=30)
    )
    assert (first.id, second.id, spans(the(second, "exon"))) == ("s", "b", [(4, 9, 1)])


@pytest.mark.parametrize(
    "words",
    [
        "<!-- assembly_version=1 <axis_seq> -->",
        "<audit>assembly_version=37, 'sbjct', &lt;span_type&gt;</audit>",
        "<audit><![CDATA[<bx-feature:feature> <axis_seq>]]></audit>",
        '<x:axis_seq xmlns:x="urn:example:x"/>',
    ],
)
def test_words_in_text_do_not_choose_the_dialect(words):
    text = game(words + game_gene(game_span(10, 20)), length=30)
    assert bioxmlio.info(io.StringIO(text))["dialect"] == "Apollo"
    assert spans(the(record_of(text), "exon")) == [(9, 20, 1)]


@pytest.mark.parametrize("analyses", [True, False])
def test_a_mark_counts_wherever_it_comes(analyses):
    hit = f"<result_span>{relation(1, 5)}{relation(1, 5, 'h', 'sbjct')}</result_span>"
    late = f'<seq id="h"><residues>{"ACGT" * 500_000}</residues></seq>'
    late += f"<computation><feature_set>{hit}</feature_set></computation>"
    text = game(
        game_gene(game_span(10, 20)) + game_gene(game_span(21, "2,200")) + late, length=3000
    )
    facts = bioxmlio.info(io.StringIO(text), analyses=analyses)
    assert (facts["dialect"], facts["numbering"]) == ("Celera", "interbase")
    assert [one for one in facts["warnings"] if "plain form: line" in one]
    assert spans(record_of(text, analyses=analyses).features[2]) == [(10, 20, 1)]


@pytest.mark.parametrize(
    "word", ["StartCodon", "TranslationStartCodon", "Start-Codon", "START CODON"]
)
def test_type_names_with_any_separators(word):
    record = record_of(game(game_gene(game_span(1, 9), game_span(1, 3, word)), "ATGAAATAA"))
    assert spans(the(record, "CDS")) == [(0, 9, 1)]


def test_an_open_end_on_the_minus_strand():
    exon = game_span(20, 10).replace("<start>", '<start site_operator="greater_than">')
    assert str(the(record_of(game(game_gene(exon), length=30)), "exon").location) == "[9:>20](-)"


@pytest.mark.parametrize("ids", ["aaa", "abc"])
def test_a_plain_feature_stated_three_times_is_one(ids):
    head = "<name>r</name><type>repeat_region</type>"
    inner = (
        head
        + game_property("rpt_family", "Alu")
        + game_span(3, 9, "repeat_region", f'id="{ids[2]}"')
    )
    inner = f'<feature_set id="{ids[1]}">{inner}</feature_set>'
    text = f'<annotation id="{ids[0]}">{head}{inner}</annotation>'
    (feature,) = record_of(game(text, length=30)).features
    assert (spans(feature), feature.qualifiers["rpt_family"]) == ([(2, 9, 1)], ["Alu"])
