"""``compare`` judges what files state, and excuses only what a format cannot hold."""

import re

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.documents import gff3
from tests.helpers import (
    DATA,
    EXAMPLES,
    THOROUGHNESS,
    corpus,
    each,
    needs,
    needs_shared,
    record_of,
    the,
    written,
)
from tests.one_gene import PROTEIN, at, converted, gene, on_both_strands, source
from tests.peers import output_of
from tests.planted import trial

PROOF = DATA / "cases/proof"
OUTPUTS = [("genbank", False), ("genbank", True), ("gff3", False), ("gff3", True)]
TABLES = [("gtf", True), ("bed", True)]


def compared(one, other, **options):
    return bioxmlio.compare(source(one), source(other), **options)


def messages(one, other):
    return [difference.message for difference in compared(one, other).differences]


@on_both_strands
@pytest.mark.parametrize("format", ["game", "chaos", "gff3", "genbank", "xff"])
def test_a_changed_stored_protein(format, strand):
    text, _ = converted(gene(strand), format)
    for original in (text, converted(text, "genbank", standard=True)[0]):
        (found,) = messages(original, text.replace(PROTEIN, "MAKDWHW"))
        assert re.search("residue 5 of the (stored )?protein is W, not G", found)


def test_a_changed_protein_in_another_programs_file():
    text = (PROOF / "gene.game.xml").read_text()
    assert messages(text, text.replace(PROTEIN, "MAKDWHW")) == [
        "CDS p: residue 5 of the stored protein is W, not G"
    ]


def test_a_changed_stored_cdna():
    text = (
        (PROOF / "gene.game.xml")
        .read_text()
        .replace("</game>", '<seq id="EST1"><residues>{}</residues></seq></game>')
    )
    assert messages(text.format("ACGT"), text.format("ACTT")) == [
        "this stored sequence differs from position 3"
    ]


FLAWS = {
    "has the phases 0 1": {"cds2": "CDS 43 54 + 1 ID=c;Parent=t"},
    "its own row (ends at 66|starts at 15)": {"mRNA": "mRNA 5 66 + . ID=t;Parent=g"},
    "its own row is on the (plus|minus) strand": {"mRNA": "mRNA 5 60 - . ID=t;Parent=g"},
    "stored protein is W": {"cds1": "CDS 11 22 + 0 ID=c;Parent=t;translation=MAKDWHW"},
}


@on_both_strands
@pytest.mark.parametrize("words", FLAWS)
def test_what_reading_settles_is_still_a_difference(words, strand):
    (found,) = messages(gene(strand), gene(strand, **FLAWS[words]))
    assert re.search(words, found)


@on_both_strands
@pytest.mark.parametrize(("format", "standard"), OUTPUTS + TABLES)
@pytest.mark.parametrize("words", FLAWS)
def test_such_a_file_equals_its_own_output(words, format, standard, strand):
    text = gene(strand, **FLAWS[words])
    assert messages(text, converted(text, format, standard=standard)[0]) == []


@on_both_strands
def test_an_unspliced_mrna_against_a_spliced_one(strand):
    record = record_of(gene(strand))
    low, high = at(strand, 5, 60)
    the(record, "mRNA").location = SimpleLocation(low - 1, high, strand)
    (found,) = messages(gene(strand), written(record, "genbank"))
    assert re.match("mRNA t: exon [12] ends at", found)


@each([PROOF / "gene.game.xml", EXAMPLES / "tile1.game.xml", EXAMPLES / "tile2.chaos.xml"])
@pytest.mark.parametrize(("format", "standard"), OUTPUTS + TABLES)
def test_an_example_equals_its_output(path, format, standard):
    result = compared(path, converted(path, format, standard=standard)[0])
    assert (result.differences, {row["change"] for row in result.genes} - {"unchanged"}) == (
        [],
        set(),
    )


@needs_shared
@each(corpus("game", "chaos", "chado", "genbank", "gff3", "other-tools", "xff"))
@pytest.mark.parametrize(("format", "standard"), OUTPUTS)
def test_a_real_file_equals_its_output(path, format, standard):
    recover = "malformed" in path.name
    text, _ = converted(path, format, standard=standard, recover=recover)
    assert compared(path, text, recover=recover).differences == []


@needs("gffread")
def test_isoforms_whose_cds_lost_their_ids():
    path = PROOF / "isoforms_share_a_cds.gff3"
    text = "\n".join(output_of("gffread", "--keep-genes", path))
    assert "ID=pA" not in text
    assert messages(path, text) == []


@on_both_strands
def test_what_a_writer_had_to_add(strand):
    lone = gene(
        strand,
        gene=None,
        mRNA=None,
        exon1=None,
        exon2=None,
        cds1="CDS 11 22 + 0 ID=c",
        cds2="CDS 43 54 + 0 ID=c",
    )
    result = compared(lone, converted(lone, "gtf")[0])
    assert (result.equal, "genes that only one states" in result.summary()[-1]) == (True, True)
    assert "only in the first" in messages(gene(strand), gene(strand, gene=None))[0]


@pytest.mark.parametrize("strand", [1, -1])
def test_a_site_of_length_zero(strand):
    site = SeqFeature(SimpleLocation(12, 12, strand), type="variation")
    record = SeqRecord(Seq("A" * 30), "s", features=[site])
    text = written(record, "gff3", standard=True)
    assert messages(record, text) == []
    assert messages(record, text.replace("\t12\t12", "\t13\t13"))


@on_both_strands
@pytest.mark.parametrize("format", ["gtf", "bed"])
def test_against_gtf_and_bed(format, strand):
    text = gene(strand, repeat="repeat_region 71 79 + . ID=r")
    result = compared(text, converted(text, format)[0])
    assert (result.equal, f"{format.upper()} cannot hold" in result.summary()[-1]) == (True, True)
    longer = gene(
        strand,
        repeat="repeat_region 71 79 + . ID=r",
        mRNA="mRNA 5 61 + . ID=t;Parent=g",
        exon2="exon 43 61 + . Parent=t",
    )
    (found,) = messages(text, converted(longer, format)[0])
    assert ("exon 2 ends at 61" if strand > 0 else "exon 2 starts at 20") in found


def test_a_broken_line_of_bed():
    with pytest.raises(bioxmlio.FormatError, match="line 2: this is no line of BED"):
        compared(gene(1), "s\t1\t9\ns\t1\tnine\n")


def test_two_hits_are_paired_only_on_evidence():
    assert messages(PROOF / "one_hit.gff3", PROOF / "another_hit.gff3") == [
        "at 100..300 is only in the first",
        "at complement(250..600) is only in the second",
    ]


@pytest.mark.parametrize("sign", "+-")
@pytest.mark.parametrize(
    ("other", "wanted"),
    [
        ("sim4 match 100 310 . {} . Name=A;Target=E1 1 9", "ends at 310, not 300"),
        ("sim4 match 100 310 . {} . Name=B;Target=E2 1 9", "is only in the first"),
        ("blastx match 100 310 . {} . ID=b", "is only in the first"),
        ("sim4 match 100 300 . {} . Name=B;Target=E2 1 9", "is a match to E2, not to E1"),
    ],
)
def test_what_is_evidence(other, wanted, sign):
    one = gff3(f"s sim4 match 100 300 . {sign} . Name=A;Target=E1 1 9")
    assert wanted in messages(one, gff3(f"s {other.format(sign)}"))[0]


def test_a_link_that_was_removed():
    assert messages(gene(1), gene(1, mRNA="mRNA 5 60 + . ID=t")) == [
        "mRNA t: its link to g is only in the first"
    ]


@needs_shared
@pytest.mark.parametrize("first", range(0, 40 * THOROUGHNESS, 25))
def test_no_random_change_is_missed(first, tmp_path):
    outcomes = {seed: trial(seed, tmp_path)[2] for seed in range(first, first + 25)}
    assert [seed for seed, outcome in outcomes.items() if outcome == "missed"] == []
    assert [*outcomes.values()].count("different") > 15


def test_a_transcript_that_only_carries_a_cds_may_not_be_in_another_gene():
    genes = "s . gene 1 30 . + . ID=g", "s . gene 1 90 . + . ID=h"
    one = gff3(*genes, "s . CDS 1 30 . + 0 ID=c;Parent=g")
    other = gff3(*genes, "s . mRNA 1 30 . + . ID=t;Parent=h", "s . CDS 1 30 . + 0 ID=c;Parent=t")
    assert compared(one, other.replace("Parent=h", "Parent=g")).equal
    assert not compared(one, other).equal
