import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import Location, SeqFeature
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.documents import gff3
from tests.helpers import (
    DATA,
    EXAMPLES,
    as_genbank,
    assert_same,
    each,
    feature_facts,
    gt_complaint,
    needs_gt,
    parsed,
    record_of,
    spans,
    the,
    warns,
    written,
)

CASES = DATA / "cases"


def case(name):
    return bioxmlio.read(CASES / name)


def rows_of(record):
    return [line.split("\t") for line in written(record, "gff3").splitlines() if "\t" in line]


def test_join():
    first, second = rows_of(case("genbank/join.gb"))
    assert (first[2:5], first[7], second[2:5], second[7]) == (
        ["CDS", "1", "10"],
        "0",
        ["CDS", "21", "31"],
        "2",
    )
    assert first[8] == second[8] == "ID=CDS"


def test_codon_start():
    (row,) = rows_of(case("genbank/codon_start.gb"))
    assert (row[3], row[4], row[7]) == ("1", "20", "1")
    assert "start_range=.,1;end_range=20,." in row[8]
    text = written(record_of(written(case("genbank/codon_start.gb"), "gff3")), "genbank")
    assert "<1..>20" in text
    assert "/codon_start=2" in text


def test_pseudo_and_qualifier_names():
    assert "pseudo=true" in rows_of(case("genbank/pseudo.gb"))[0][8]
    assert "/pseudo\n" in written(record_of(written(case("genbank/pseudo.gb"), "gff3")), "genbank")
    (row,) = rows_of(case("genbank/quals.gb"))
    attributes = dict(field.split("=") for field in row[8].split(";"))
    assert (attributes["Dbxref"], attributes["Note"]) == ("DB:1", "a|b%3B c")
    assert {key for key in attributes if key[0].isupper()} == {"ID", "Dbxref", "Note"}
    assert (
        "EC_number" in the(record_of(written(case("genbank/quals.gb"), "gff3")), "gene").qualifiers
    )


@needs_gt
@each(
    [
        *(path for path in sorted(CASES.glob("g*/*")) if path.suffix != ".tsv"),
        *sorted(EXAMPLES.glob("*.xml")),
        *sorted((DATA / "dialects").iterdir()),
    ]
)
def test_genometools_accepts(path, tmp_path):
    bioxmlio.convert(path, tmp_path / "a.gff3")
    assert not gt_complaint(tmp_path / "a.gff3", *["-typecheck", "so"] * (path.parent == EXAMPLES))


def test_multiline():
    record = case("gff3/multiline.gff3")
    assert spans(the(record, "CDS")) == [(0, 10, 1), (20, 31, 1)]
    assert the(record, "CDS").extract(record.seq) == "atggccaaag" + "atgatggccaa"
    assert_same([record], list(bioxmlio.from_db(bioxmlio.to_db(record, ":memory:"))))


@pytest.mark.parametrize(("name", "levels"), [("nested", 3), ("depth", 4)])
def test_every_level_is_reached(name, levels):
    record = case(f"gff3/{name}.gff3")
    assert len(bioxmlio.FeatureGraph(record).descendants("g")) == levels - 1
    assert len(as_genbank(record).features[1:]) == levels


def test_multiparent():
    record = case("gff3/multiparent.gff3")
    assert the(record, "exon").qualifiers["Parent"] == ["m1", "m2"]
    assert [row[8] for row in rows_of(record) if row[2] == "exon"] == ["ID=e;Parent=m1,m2"]


def test_phase_region_and_circle():
    assert the(case("gff3/phase.gff3"), "CDS").qualifiers["codon_start"] == ["2"]
    record = case("gff3/seqregion.gff3")
    assert (len(record), record.seq.defined) == (60, False)
    record = case("gff3/circular.gff3")
    assert (len(record), record.annotations["topology"]) == (60, "circular")
    assert "join(52..60,1..6)" in written(record, "genbank")
    assert [row[2:5] for row in rows_of(record)] == [["region", "1", "60"], ["gene", "52", "66"]]


def test_attr_clash():
    (row,) = rows_of(case("gff3/attr_clash.gff3"))
    assert (row[1], row[5], set(row[8].split(";"))) == (
        ".",
        "5",
        {"ID=g", "source=lab", "score=high"},
    )
    (row,) = rows_of(record_of(gff3("c1 tool gene 1 9 . + . ID=g;source=lab;score=11")))
    assert (row[1], row[5], set(row[8].split(";"))) == (
        "tool",
        ".",
        {"ID=g", "source=lab", "score=11"},
    )


def test_orphan():
    with warns("parent is not in the file.* g"):
        assert [one.id for one in case("gff3/orphan.gff3").features] == ["m", "e"]


def test_same_id_two_seqs():
    records = list(bioxmlio.parse(CASES / "gff3/same_id_two_seqs.gff3"))
    for record in records:
        assert bioxmlio.FeatureGraph(record).children("g") == [the(record, "CDS")]
    assert_same(records, parsed(written(records, "gff3")))


def test_cds_rows_that_share_only_a_parent_are_joined():
    rows = [
        "s . mRNA 1 90 . - . ID=m",
        "s . CDS 1 10 . - 1 Parent=m",
        "s . CDS 50 60 . - 0 ID=x;Parent=m",
    ]
    assert spans(the(record_of(gff3(*rows)), "CDS")) == [(49, 60, -1), (0, 10, -1)]


def test_a_transcript_is_one_row_and_reads_back_spliced():
    record = bioxmlio.read(EXAMPLES / "tile1.game.xml")
    rows = rows_of(record)
    assert [row[3:5] for row in rows if "ID=lantern-RB;" in row[8]] == [["301", "1800"]]
    assert [row[7] for row in rows if "ID=wick-PA;" in row[8]] == ["0", "1"]
    assert "Target=EST0001 301 420 +" in rows[-1][8]
    assert "bioxmlio:" not in written(record, "gff3")
    assert feature_facts(record_of(written(record, "gff3"))) == feature_facts(record)


@pytest.mark.parametrize(
    "place",
    [
        "5^6",
        "60^1",
        "join(52..60,1..6)",
        "complement(join(52..60,1..6))",
        "join(50..55,3..8)",
        "join(complement(41..50),11..20,complement(1..4))",
        "order(1..3,9..12)",
    ],
)
@pytest.mark.parametrize("kind", ["CDS", "mRNA", "misc_feature"])
def test_locations_survive_gff3(place, kind):
    feature = SeqFeature(Location.fromstring(place, 60, True), type=kind)
    annotations = {"molecule_type": "DNA", "topology": "circular"}
    record = SeqRecord(Seq("ACG" * 20), id="c", features=[feature], annotations=annotations)
    assert f"{kind:<16}{place}\n" in written(record_of(written(record, "gff3")), "genbank")


def test_gtf_read_as_gff3_is_named():
    with pytest.raises(bioxmlio.FormatError, match="line 2: this is GTF"):
        parsed(gff3('s . exon 1 9 . + . gene_id "g"; transcript_id "t";'), "gff3")


def test_only_a_row_for_the_whole_sequence_makes_it_circular():
    record = case("genes/circular_rna.gff3")
    assert "topology" not in record.annotations
    assert the(record, "ncRNA").qualifiers["Is_circular"] == ["true"]
    assert case("genes/circular_region_row.gff3").annotations["topology"] == "circular"


def test_a_row_that_is_its_own_parent_warns():
    with warns("its own parent.*line 2"):
        assert "Parent" not in the(case("genes/own_parent.gff3"), "transcript").qualifiers


def test_a_bare_semicolon_warns_and_keeps_the_text():
    with warns("semicolon is not escaped"):
        record = record_of(gff3("s . gene 1 9 . + . Note=short; but whole;pseudo;ID=g"))
    assert the(record, "gene").qualifiers == {
        "ID": ["g"],
        "note": ["short; but whole"],
        "pseudo": [""],
    }


def test_fasta_is_a_whole_word():
    assert the(
        record_of(gff3("s . gene 1 9 . + . ID=g").replace("\ns", "\n##FASTA-from x\ns")), "gene"
    )
