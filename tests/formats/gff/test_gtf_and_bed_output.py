"""GTF and BED, written. Each expected line follows from the input by the format's definition."""

import io
import re

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import (
    EXAMPLES,
    genbank_record,
    gff3_record,
    needs,
    of_type,
    record_of,
    the,
    written,
)
from tests.peers import output_of

TILE = EXAMPLES / "tile1.game.xml"


def gtf_rows(record):
    rows = [line.split("\t") for line in written(record, "gtf").splitlines()[1:]]
    return [(" ".join(row[2:8]), dict(re.findall(r'(\w+) "(.*?)";', row[8]))) for row in rows]


def bed_lines(record):
    return written(record, "bed").replace("\t", " ").splitlines()


def losses(record, format):
    report = bioxmlio.write(record, io.StringIO(), format)
    return "\n".join(map(str, report.losses))


def test_a_cds_without_a_transcript_gets_one_and_a_gene():
    rows = gtf_rows(
        genbank_record('CDS complement(join(11..12,21..30)) /locus_tag="b1" /gene="thrL"')
    )
    assert [columns for columns, _ in rows] == [
        "gene 11 30 . - .",
        "transcript 11 30 . - .",
        "exon 21 30 . - .",
        "exon 11 12 . - .",
        "CDS 22 30 . - 0",
        "start_codon 28 30 . - 0",
        "stop_codon 21 21 . - 0",
        "stop_codon 11 12 . - 2",
    ]
    assert {(one["gene_id"], one["gene_name"], one["gene_biotype"]) for _, one in rows} == {
        ("b1", "thrL", "protein_coding")
    }
    assert len({one["transcript_id"] for _, one in rows[1:]}) == 1
    assert [one["exon_number"] for _, one in rows[2:]] == ["1", "2", "1", "1", "1", "2"]


@pytest.mark.parametrize(
    ("location", "frame", "codons"),
    [
        ("<11..40", 1, ["stop_codon"]),
        ("<11..41", 2, ["stop_codon"]),
        ("11..>40", 1, ["start_codon"]),
        ("complement(<11..40)", 1, ["start_codon"]),
        ("complement(join(<11..20,31..>42))", 3, []),
    ],
)
def test_open_ends_survive(location, frame, codons):
    features = [f'{key} {location} /gene="a"' for key in ("gene", "mRNA", "CDS")]
    features[0] = re.sub(r"join\((.*?)\.\..*\.\.(.*?)\)", r"\1..\2", features[0])
    record = genbank_record(*features[:2], f"{features[2]} /codon_start={frame}")
    assert [one.split()[0] for one, _ in gtf_rows(record) if "codon" in one] == codons
    back = record_of(written(record, "gtf"))
    for kind in ("gene", "mRNA", "CDS"):
        assert repr(the(back, kind).location) == repr(the(record, kind).location)
    assert the(back, "CDS").qualifiers.get("codon_start", ["1"]) == [str(frame)]


def test_no_stop_codon_is_claimed_where_the_residues_show_none():
    record = gff3_record("s . CDS 1 9 . + 0 ID=c", fasta=io.StringIO(">s\nATGAAACCCGGG\n"))
    assert [one for one, _ in gtf_rows(record)][3:] == ["CDS 1 9 . + 0", "start_codon 1 3 . + 0"]
    assert "no whole stop codon" in losses(record, "gtf")


def test_the_cds_of_a_pseudogene_comes_back_whole():
    record = genbank_record('gene 11..40 /gene="a" /pseudo', 'CDS 11..40 /gene="a" /pseudo')
    assert {one["gene_biotype"] for _, one in gtf_rows(record)} == {"pseudogene"}
    cds = the(record_of(written(record, "gtf")), "CDS")
    assert (str(cds.location), "pseudo" in cds.qualifiers) == ("[10:40](+)", True)


def test_kinds_of_rna_come_back():
    record = genbank_record('gene 11..80 /gene="t"', 'tRNA join(11..40,51..80) /gene="t"')
    assert [one["gene_biotype"] for _, one in gtf_rows(record)] == ["tRNA"] * 4
    assert len(the(record_of(written(record, "gtf")), "tRNA").location.parts) == 2


def test_exons_right_under_a_gene_are_a_transcript():
    record = gff3_record(
        "s . gene 1 30 . + . ID=g", "s . exon 1 9 . + . Parent=g", "s . exon 21 30 . + . Parent=g"
    )
    assert bed_lines(record) == ["s 0 30 g:transcript 0 + 0 0 0 2 9,10, 0,20,"]


def test_transcripts_without_a_gene_share_one_only_if_they_overlap():
    record = genbank_record(
        *(f'tRNA {place} /gene="trnA"' for place in ("1..70", "11..80", "201..270"))
    )
    ids = [one["gene_id"] for columns, one in gtf_rows(record) if "transcript" in columns]
    assert ids == ["trnA", "trnA", "trnA_2"]


def test_text_cannot_break_a_row():
    record = gff3_record('s . gene 1 9 . + . ID=a "b"%3Bc;Name=x"%3B gene_id "y%09z')
    ((_, attributes),) = gtf_rows(record)
    assert (attributes["gene_id"], attributes["gene_name"]) == ("a_b_c", "x', gene_id 'y z")
    assert "quotes, semicolons" in losses(record, "gtf")
    assert bed_lines(record) == ["s 0 9 a_b_c 0 + 0 0 0 1 9, 0,"]


@pytest.mark.parametrize("format", ["gtf", "bed"])
@pytest.mark.parametrize("location", ["join(101..130,complement(11..40))", "join(101..130,11..40)"])
def test_trans_splicing_is_left_out_and_reported(format, location):
    record = genbank_record(f'CDS {location} /locus_tag="split" /trans_splicing', "CDS 201..230")
    assert "split" not in written(record, format)
    assert "\t230\t" in written(record, format)
    assert re.search("trans-spliced.*split", losses(record, format))


def test_bed_has_other_features_and_spliced_matches_in_order():
    record = gff3_record(
        "s . repeat_region 501 600 . . . ID=r;Name=long repeat",
        "s . match 11 60 . - . ID=m",
        "s . match_part 41 60 . - . Parent=m;Target=est1 1 20",
        "s . match_part 11 20 . - . Parent=m;Target=est1 21 30",
        "s . match_part 15 25 . - . Parent=m;Target=est1 31 41",
    )
    assert bed_lines(record) == [
        "s 10 60 est1 0 - 10 10 0 2 15,20, 0,30,",
        "s 500 600 long_repeat 0 . 500 500 0 1 100, 0,",
    ]
    assert "parts that overlap" in losses(record, "bed")
    assert "repeat_region" in losses(record, "gtf")


def test_bed_reports_a_frameshift_and_an_open_end():
    record = genbank_record("CDS join(11..20,20..>39)")
    assert bed_lines(record) == ["s 10 39 CDS:mRNA 0 + 10 39 0 1 29, 0,"]
    assert re.search("(?s)open.*frameshifts", losses(record, "bed"))


@pytest.mark.parametrize("format", ["gtf", "bed"])
def test_seqio_writes_them_and_they_are_always_standard(format):
    record, handle = bioxmlio.read(TILE, rename={"tile1": "my tile"}), io.StringIO()
    assert SeqIO.write(record, handle, format) == 1
    assert handle.getvalue() == written(record, format, standard=True)
    assert handle.getvalue().splitlines()[-1].startswith("my_tile\t")


def test_bed_is_not_read():
    with pytest.raises(ValueError, match="bed is only written"):
        bioxmlio.parse(TILE, "bed")


def test_a_gtf_without_genes_is_still_known_as_gtf():
    text = written(gff3_record("s . remark 1 9 . + . ID=r"), "gtf")
    assert bioxmlio.info(io.StringIO(text))["format"] == "gtf"


def test_ids_are_unique_and_the_same_in_gtf_bed_and_standard_gff3():
    records = [bioxmlio.read(TILE, analyses=False)] * 2
    in_gtf = re.findall(r'\ttranscript\t.*?transcript_id "(\S+)"', written(records, "gtf"))
    in_gff3 = re.findall(r"transcript_id=([^;\n]+)", written(records, "gff3", standard=True))
    in_bed = [line.split()[3] for line in bed_lines(records)]
    assert in_gtf == in_gff3 == in_bed
    assert len(set(in_gtf)) == 2 * len(of_type(records[0], "mRNA"))


@needs("featureCounts")
def test_featurecounts_assigns_a_read_with_no_flags(tmp_path):
    bioxmlio.convert(TILE, tmp_path / "genes.gtf")
    # The gene wick has an exon at 2101..2300, and nothing lies at 1901..1950.
    reads = [f"r{at}\t0\ttile1\t{at}\t60\t50M\t*\t0\t0\t{'A' * 50}\t*" for at in (2201, 1901)]
    (tmp_path / "reads.sam").write_text("\n".join(["@SQ\tSN:tile1\tLN:3000", *reads, ""]))
    output_of("featureCounts", "-a", "genes.gtf", "-o", "counts.txt", "reads.sam", cwd=tmp_path)
    table = [line.split("\t") for line in (tmp_path / "counts.txt").read_text().splitlines()[2:]]
    assert {row[0]: row[-1] for row in table} == {"lantern": "0", "wick": "1"}


def standard_rows(record):
    lines = written(record, "gff3", standard=True).splitlines()
    return [line.replace("\t", " ") for line in lines if not line.startswith("#")]


def test_a_spliced_match_is_rows_that_share_an_id_in_standard_gff3():
    record = gff3_record(
        "s sim4 match 11 60 90 - . ID=m;Name=hit 7",
        "s sim4 match_part 41 60 80 - . ID=a;Parent=m;Target=est1 1 20",
        "s sim4 match_part 11 20 . - . ID=b;Parent=m;Target=est1 21 30",
    )
    rows = standard_rows(record)
    assert [row.partition(";")[0] for row in rows] == [
        "s sim4 match 11 20 90 - . ID=m",
        "s sim4 match 41 60 80 - . ID=m",
    ]
    for row, target in zip(rows, ("est1 21 30", "est1 1 20"), strict=True):
        wanted = {"Name=est1", "original_name=hit 7", "match_score=90", f"Target={target}"}
        assert set(row.split(";")[1:]) == wanted
    back = record_of(written(record, "gff3", standard=True))
    assert bioxmlio.compare(record, back).equal
    record.features[1].location += 1
    assert not bioxmlio.compare(record, back).equal


@pytest.mark.parametrize("name", "element seqnames ranges strand start end width".split())
def test_standard_gff3_has_no_attribute_that_bioconductor_refuses(name):
    record = gff3_record(f"s . remark 1 9 . + . ID=r;{name}=x")
    assert standard_rows(record) == [f"s . remark 1 9 . + . ID=r;original_{name}=x"]
