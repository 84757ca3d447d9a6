"""Real GAME, Chaos, XFF, GFF3 and GenBank files."""

import csv
import io
import pickle
import re
from collections import Counter, defaultdict
from functools import cache

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from lxml import etree

import bioxmlio
from tests.both_ways import both_ways
from tests.helpers import (
    CORPUS,
    SHARED,
    assert_same,
    corpus,
    count_but_sources,
    each,
    feature_facts,
    gt_complaint,
    needs_gt,
    needs_shared,
    no_warnings,
    of_type,
    parsed,
    record_of,
    run,
    spans,
    the,
    written,
)
from tests.xml_values import local, root_of, values

pytestmark = needs_shared
XML_FILES = corpus("game", "chaos", "xff")
GENBANK_FILES = corpus("genbank")


@cache
def records_of(path):
    return list(bioxmlio.parse(path, recover="malformed" in path.name))


def expected_rows():
    rows = defaultdict(list)
    if CORPUS.is_dir():
        text = (CORPUS / "expected-cds.tsv").read_text()
        for row in csv.DictReader(io.StringIO(text), delimiter="\t"):
            parts = tuple(tuple(map(int, part.split(".."))) for part in row["parts"].split(","))
            rows[CORPUS / row["file"]].append((row["strand"], parts))
    return rows


def one_based(feature):
    parts = sorted((start + 1, end) for start, end, _ in spans(feature))
    return "+" if feature.location.strand == 1 else "-", tuple(parts)


def test_the_list_of_coding_sequences_is_whole():
    assert sum(map(len, expected_rows().values())) == 166


@each(list(expected_rows()))
def test_coding_sequences_in_genbank_and_gff3(path):
    expected = Counter(expected_rows()[path])
    record = SeqIO.read(io.StringIO(written(records_of(path), "genbank")), "genbank")
    assert not expected - Counter(map(one_based, of_type(record, "CDS")))

    rows = defaultdict(list)
    for line in written(records_of(path), "gff3").splitlines():
        columns = line.split("\t")
        if len(columns) == 9 and columns[2] == "CDS":
            rows[columns[6], columns[8].split(";")[0]].append((int(columns[3]), int(columns[4])))
    assert not expected - Counter((key[0], tuple(sorted(parts))) for key, parts in rows.items())

    source = list(values(root_of(path.read_bytes())))
    stored = {text.replace(" ", "").rstrip("*") for _, _, text in source}
    has_proteins = any(name == "residues" and set(text) & set("EFILPQ") for _, name, text in source)
    for cds in of_type(record, "CDS"):
        if one_based(cds) in expected:
            protein = str(cds.extract(record.seq).translate(cds=True))
            assert cds.qualifiers["translation"] == [protein]
            assert protein in stored or not has_proteins


def test_game_and_chaos_give_the_same_gene():
    def model(path):
        return sorted((one.type, spans(one)) for one in bioxmlio.read(CORPUS / path).features)

    assert model("game/flybase_NPFR1.game.xml") == model("chaos/flybase_NPFR1.chaos.xml")


def test_chaos_gives_the_coding_sequences_of_its_genbank_source():
    ours = bioxmlio.read(CORPUS / "chaos/bdgp_AE003644.chaos.xml")
    theirs = SeqIO.read(CORPUS / "genbank/AE003644.gb", "genbank")
    assert sorted(map(spans, of_type(ours, "CDS"))) == sorted(map(spans, of_type(theirs, "CDS")))


@each(XML_FILES)
def test_biopython_reads_our_genbank(path):
    text = written(records_of(path), "genbank")
    with no_warnings():
        back = list(SeqIO.parse(io.StringIO(text), "genbank"))
    assert list(map(count_but_sources, back)) == list(map(count_but_sources, records_of(path)))


@needs_gt
@each(XML_FILES + corpus("gff3") + GENBANK_FILES)
def test_genometools_accepts_our_gff3(path, tmp_path):
    bioxmlio.write(records_of(path), tmp_path / "out.gff3")
    assert not gt_complaint(tmp_path / "out.gff3")


@each(corpus("game"))
def test_every_span_is_accounted_for(path):
    root = root_of(path.read_bytes())
    shift = 0 if root.get("version") in ("1.001", "3.0", "Celera 3.0") else 1
    found, starts = Counter(), set()
    for record in records_of(path):
        clipped = record.annotations.get("clipped_features", {})
        entries = [
            (clipped.get(one.id, {}).get("location"), one.location, one.type, one.qualifiers)
            for one in record.features
        ]
        entries += [
            (one["location"], None, one["type"], one["qualifiers"])
            for one in record.annotations.get("unplaced_features", ())
        ]
        for text, location, kind, qualifiers in entries:
            parts = re.findall(r"\[[<>]?(-?\d+):[<>]?(-?\d+)\]", text or str(location))
            parts = [(int(low), int(high)) for low, high in parts]
            if kind == "CDS":
                starts.update(parts[0] if parts else ())
            elif len(parts) == 1:
                found[parts[0]] += len(qualifiers.get("Parent", "x"))
    wanted = Counter()
    for element in root.iter("*"):
        if local(element.tag) in ("feature_span", "result_span"):
            relations = [one for one in element.iter("*") if local(one.tag) == "seq_relationship"]
            query = next(one for one in relations if "query" in one.values())
            texts = {local(one.tag): one.text for one in query.iter("*")}
            low, high = sorted([int(texts["start"]), int(texts["end"])])
            kind = (element.findtext("type") or "").strip().lower()
            if kind in ("start_codon", "translate offset", "translationstart", "polypeptide"):
                assert {low - shift, high} & starts
            else:
                wanted[low - shift, high] += 1
    assert not wanted - found


COORDINATES = {"start", "end", "nbeg", "nend", "strand", "locgroup", "@start", "@stop"}
DIALECT_WORDS = {
    *("sbjct", "translate offset", "TranslationStart", "START_CODON", "STOP_CODON", "polypeptide"),
    *("EXON", "Exon", "TRANSCRIPT", "Gene", "DNA", "AA"),
}


@each(XML_FILES)
def test_same_format_round_trip_keeps_records_and_values(path):
    records = pickle.loads(pickle.dumps(records_of(path)))
    text = written(records, path.parent.name)
    assert_same(records_of(path), parsed(text))
    kept = {value for _, _, value in values(root_of(text))}
    lost = {
        (name, value)
        for parent, name, value in values(root_of(path.read_bytes()))
        if value not in kept
        and name not in COORDINATES
        and (parent, name) != ("game", "@version")
        and not (name.endswith("type") and value in DIALECT_WORDS)
    }
    assert not lost


def test_recover_reads_the_xff_proposal():
    path = CORPUS / "xff/proposal_malformed.xff"
    with pytest.raises(bioxmlio.FormatError, match="line 39"):
        bioxmlio.read(path)
    record = bioxmlio.read(path, recover=True)
    assert [one.type for one in record.features] == ["promoter", *["binding_site"] * 2, "mRNA"]
    assert [one.qualifiers["name"] for one in record.features[1:3]] == [["TATA box"], ["fos/jun"]]
    assert len(bioxmlio.FeatureGraph(record).roots()) == 2


def test_xff_with_fasta_gives_the_proteins_of_genbank(tmp_path):
    SeqIO.convert(CORPUS / "genbank/NC_005816.gb", "genbank", tmp_path / "a.fa", "fasta")
    record = bioxmlio.read(CORPUS / "xff/biojava_NC_005816.xff", fasta=tmp_path / "a.fa")
    assert record.id == "NC_005816.1"
    assert len(of_type(record, "CDS")) == 10
    for cds in of_type(record, "CDS"):
        protein = cds.extract(record.seq).translate(11, cds=True)
        assert protein == Seq(cds.qualifiers["translation"][0])


@each(GENBANK_FILES)
@pytest.mark.parametrize("format", ["chaos", "game", "xff"])
def test_genbank_comes_back_through_xml(path, format):
    record = SeqIO.read(path, "genbank")
    text = written(record, format)
    back = record_of(text)
    assert feature_facts(back) == feature_facts(record)
    assert (back.id, back.name, back.dbxrefs) == (record.id, record.name, record.dbxrefs)
    assert back.annotations.items() >= record.annotations.items()
    if format == "chaos":
        etree.DTD(str(SHARED / "specs/chaos.dtd")).assertValid(etree.fromstring(text.encode()))
    elif format == "game":
        schema = etree.XMLSchema(file=str(SHARED / "specs/game-apollo.xsd"))
        schema.assertValid(etree.fromstring(text.encode()))


@each(GENBANK_FILES)
def test_genbank_comes_back_through_gff3(path):
    record = SeqIO.read(path, "genbank")
    back = SeqIO.read(io.StringIO(written(parsed(written(record, "gff3")), "genbank")), "genbank")
    assert [one[:2] for one in feature_facts(back)] == [one[:2] for one in feature_facts(record)]


@each(XML_FILES + corpus("gff3"))
def test_database_round_trip(path, tmp_path):
    bioxmlio.to_db(records_of(path), tmp_path / "a.db").conn.close()
    back = list(bioxmlio.from_db(tmp_path / "a.db"))
    assert_same(records_of(path), back)
    for format in ("game", "chaos"):
        again = parsed(written(back, format))
        assert list(map(feature_facts, again)) == list(map(feature_facts, back))


def test_a_plain_gffutils_database_converts_to_genbank(tmp_path):
    import gffutils

    gffutils.create_db(str(CORPUS / "gff3/FBgn0031208.gff"), str(tmp_path / "a.db")).conn.close()
    assert run("convert", tmp_path / "a.db", tmp_path / "a.gb").returncode == 0
    found = [one_based(cds)[1] for cds in of_type(SeqIO.read(tmp_path / "a.gb", "genbank"), "CDS")]
    assert sorted(found) == [
        ((7680, 8116), (8193, 8589), (8668, 9276)),
        ((7680, 8116), (8193, 8610)),
        ((10000, 11000),),
    ]


def test_reversed_contig_lifts_to_the_same_proteins():
    record = bioxmlio.read(CORPUS / "chaos/bdgp_Rab1.chaos.xml", coordinates="parent")
    assert record.id == "AE003734.2"
    # The gene's own id states its place on that entry.
    assert spans(the(record, "gene")) == [(52203, 55287, -1)]
    for cds in of_type(record, "CDS"):
        assert cds.extract(record.seq).translate(cds=True) == cds.qualifiers["translation"][0]


def test_validate_finds_known_faults():
    strands = bioxmlio.validate(CORPUS / "chaos/bdgp_Rab1.chaos.xml")
    assert sum("strand" in one.kind and one.severity == "error" for one in strands) == 10
    off = list(bioxmlio.validate(CORPUS / "chaos/cgl_dmel.sample.chaos.xml"))
    assert {one.feature for one in off if "off the sequence" in one.kind} >= {"Sucb", "CG10622-PA"}
    assert all(one.line for one in strands + off)


@pytest.mark.parametrize(
    ("name", "wrong"),
    [("gadfly_AE003417.game", "1-based"), ("bioperl_L16622.game.xml", "interbase")],
)
def test_the_wrong_numbering_is_noticed(name, wrong):
    def kinds(**options):
        return {one.kind for one in bioxmlio.validate(CORPUS / "game" / name, **options)}

    assert "the coordinates are likely off by one" in kinds(numbering=wrong) - kinds()


@each([path for path in XML_FILES if path.stat().st_size < 2_000_000 and path.suffix != ".gz"])
def test_fast_paths_and_the_general_way_agree(path, monkeypatch):
    quickly, generally = both_ways(path.read_bytes())
    assert quickly == generally
    records = records_of(path)
    texts = {format: written(records, format) for format in ("game", "chaos", "xff")}
    for format in texts:
        monkeypatch.setattr(f"bioxmlio.formats.{format}.writer.write_quickly", lambda *_: None)
    for format, text in texts.items():
        generally = written(records, format)
        assert generally == text or format != "chaos"
        assert_same(parsed(text), parsed(generally))


def test_one_command_converts_the_archive(tmp_path):
    result = run("convert", CORPUS / "game", "--out-dir", tmp_path, "--to", "gff3", "--jobs", 2)
    assert result.returncode == 0, result.stderr
    assert len(list(tmp_path.iterdir())) == len(corpus("game"))
