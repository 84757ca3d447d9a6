"""Each problem is found on both strands, by every check that should tell of it."""

import csv
import io
import re

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import DATA, record_of, run, spans, the
from tests.one_gene import (
    BASES,
    PROTEIN,
    at,
    converted,
    gene,
    on_both_strands,
    parts,
    source,
    transcript_of,
    with_bases,
)

PROOF = DATA / "cases/proof"
STRUCTURE = {
    "a longer exon": ({"exon1": "exon 2 22 + . Parent=t"}, "does not end where its exons do"),
    "a longer row": ({"mRNA": "mRNA 5 66 + . ID=t;Parent=g"}, "does not end where its exons do"),
    "a turned row": ({"mRNA": "mRNA 5 60 - . ID=t;Parent=g"}, "different strands"),
    "a turned gene": ({"gene": "gene 1 70 - . ID=g"}, "different strands"),
    "a turned exon": (
        {"mRNA": "mRNA 5 70 + . ID=t;Parent=g", "exon3": "exon 66 70 - . Parent=t"},
        "different strands",
    ),
    "a turned part": ({"cds2": "CDS 43 54 - 0 ID=c;Parent=t"}, "different strands"),
    "a CDS in an intron": (
        {"cds2": "CDS 40 54 + 0 ID=c;Parent=t"},
        "outside its transcript's exons",
    ),
    "a second phase": ({"cds2": "CDS 43 54 + 1 ID=c;Parent=t"}, "a phase contradicts"),
    "both phases": (
        {"cds1": "CDS 11 22 + 1 ID=c;Parent=t", "cds2": "CDS 43 54 + 1 ID=c;Parent=t"},
        "wrong phase",
    ),
    "an exception": (
        {"cds1": "CDS 11 22 + 0 ID=c;Parent=t;transl_except=(pos:75..77%2Caa:Sec)"},
        "transl_except lies outside",
    ),
    "a protein's length": (
        {"bases": "", "cds1": f"CDS 11 22 + 0 ID=c;Parent=t;translation={PROTEIN}AA"},
        "does not translate",
    ),
}
BIOLOGY = {
    "no start codon": {"bases": with_bases(11, "CCC")},
    "no stop codon": {"bases": with_bases(52, "CCC")},
    "stop codon inside": {"bases": with_bases(17, "TAA")},
    "splice site": {"bases": with_bases(23, "CT")},
    "few bases": {
        "mRNA": "mRNA 5 70 + . ID=t;Parent=g",
        "exon3": "exon 66 70 + . Parent=t",
        "bases": with_bases(61, "GTCAG"),
    },
}


def has(words, texts):
    return any(words in text for text in texts)


def table_of(text):
    return list(csv.DictReader(io.StringIO(converted(text, "tsv")[0]), delimiter="\t"))


@on_both_strands
@pytest.mark.parametrize("format", ["gff3", "genbank", "game", "chaos", "xff"])
def test_a_sound_gene_has_no_problem(format, strand):
    text, repairs = converted(gene(strand), format)
    assert (repairs, converted(text, "gtf")[1], bioxmlio.validate(source(text))) == ([], [], [])
    assert (transcript_of(text).protein, transcript_of(text).problems) == (PROTEIN, [])


@on_both_strands
@pytest.mark.parametrize("case", STRUCTURE)
def test_a_problem_of_structure(case, strand):
    changed, words = STRUCTURE[case]
    text = gene(strand, **changed)
    assert has(words, transcript_of(text).problems)
    assert words in table_of(text)[0]["problems"]
    assert has(words, [problem.kind for problem in bioxmlio.validate(source(text))])
    (notice,) = [one for one in converted(text, "genbank")[1] if words in one.kind]
    assert notice.seriousness >= 2
    assert set(notice.features) <= {"t", "c"}


@on_both_strands
@pytest.mark.parametrize("format", ["gff3", "genbank", "game", "chaos"])
@pytest.mark.parametrize("case", STRUCTURE)
def test_it_is_still_found_in_our_own_file(case, format, strand):
    changed, words = STRUCTURE[case]
    text, _ = converted(gene(strand, **changed), format)
    assert has(words, transcript_of(text).problems)


@on_both_strands
@pytest.mark.parametrize("words", BIOLOGY)
def test_a_problem_of_biology(words, strand):
    text, _ = converted(gene(strand, **BIOLOGY[words]), "genbank")
    (problem,) = transcript_of(text).problems
    (listed,) = bioxmlio.validate(source(text))
    assert (words in problem, listed.kind, listed.severity) == (True, problem, "warning")
    assert table_of(text)[0]["problems"] == problem
    assert converted(text, "gff3")[1] == []


@on_both_strands
@pytest.mark.parametrize("ends", [("GC", "AG"), ("AT", "AC")])
def test_rare_splice_sites_are_none(ends, strand):
    bases = BASES[:22] + ends[0] + BASES[24:40] + ends[1] + BASES[42:]
    assert transcript_of(gene(strand, bases)).problems == []


@on_both_strands
@pytest.mark.parametrize("mark", ["pseudo=true", "exception=RNA editing", "tag=cds_start_NF"])
def test_a_reason_excuses_a_missing_start_codon(mark, strand):
    row = f"CDS 11 22 + 0 ID=c;Parent=t;{mark}"
    assert transcript_of(gene(strand, with_bases(11, "CCC"), cds1=row)).problems == []


@on_both_strands
def test_trans_splicing_explains_both_strands(strand):
    row = "mRNA 5 70 + . ID=t;Parent=g;exception=trans-splicing"
    assert transcript_of(gene(strand, mRNA=row, exon3="exon 66 70 - . Parent=t")).problems == []


@on_both_strands
def test_a_transcript_that_repeats_another(strand):
    rows = {
        f"{name}b": row.replace("=t", "=u")
        for name, row in {
            "mRNA": "mRNA 5 60 + . ID=t;Parent=g",
            "exon1": "exon 5 22 + . Parent=t",
            "exon2": "exon 43 60 + . Parent=t",
        }.items()
    }
    assert [one.problems for one in bioxmlio.Genome(source(gene(strand, **rows))).transcripts] == [
        [],
        [],
    ]
    rows |= {"a": "CDS 11 22 + 0 ID=d;Parent=u", "b": "CDS 43 54 + 0 ID=d;Parent=u"}
    (problem,) = bioxmlio.validate(source(gene(strand, **rows)))
    assert (problem.feature, problem.message) == (
        "u",
        "a transcript repeats another: it has the exons and CDS of t",
    )


@on_both_strands
def test_a_genbank_cds_that_its_mrna_cannot_give(strand):
    text, _ = converted(gene(strand, cds2="CDS 40 54 + 0 ID=c;Parent=t"), "genbank", standard=True)
    assert has("outside its transcript's exons", [one.kind for one in converted(text, "gtf")[1]])


@on_both_strands
def test_an_exception_that_a_slice_has_left_behind(strand):
    place = "{}..{}".format(*at(strand, 17, 19))
    value = f"(pos:{place if strand > 0 else f'complement({place})'}%2Caa:Sec)"
    rows = {
        "gene": "gene 5 60 + . ID=g",
        "cds1": f"CDS 11 22 + 0 ID=c;Parent=t;transl_except={value}",
    }
    record = record_of(gene(strand, with_bases(17, "TGA"), **rows))
    assert bioxmlio.Genome(record).transcripts[0].problems == []
    padded = "C" * 100 + record
    assert has(
        "transl_except", [one.kind for one in bioxmlio.write(padded, io.StringIO(), "gff3").repairs]
    )
    assert has("transl_except", bioxmlio.Genome(padded).transcripts[0].problems)


@on_both_strands
def test_a_genbank_protein_of_another_length_without_residues(strand):
    text, _ = converted(gene(strand), "genbank", standard=True)
    text = text.partition("ORIGIN")[0] + "CONTIG      join(gap(80))\n//\n"
    assert transcript_of(text).verdict == "unchecked"
    assert transcript_of(text.replace(PROTEIN, PROTEIN + "AA")).verdict == "contradicted"


def exons_in(text, format):
    """Read them without bioxmlio."""
    if format == "genbank":
        return sorted(
            part[:2] for part in spans(the(SeqIO.read(io.StringIO(text), format), "mRNA"))
        )
    rows = [line.split("\t") for line in text.splitlines()]
    if format == "bed":
        sizes, starts = (re.findall("[0-9]+", cell) for cell in rows[0][10:])
        starts = [int(rows[0][1]) + int(one) for one in starts]
        return [(start, start + int(size)) for start, size in zip(starts, sizes, strict=True)]
    return sorted((int(row[3]) - 1, int(row[4])) for row in rows if row[2:3] == ["exon"])


@on_both_strands
@pytest.mark.parametrize(
    ("changed", "exons"),
    [
        ({"exon1": "exon 2 22 + . Parent=t"}, [(2, 22), (43, 60)]),
        ({"exon2": "exon 43 57 + . Parent=t"}, [(5, 22), (43, 57)]),
        ({"cds2": "CDS 40 54 + 0 ID=c;Parent=t"}, [(5, 22), (43, 60)]),
        ({"exon1": None, "cds1": None}, [(43, 60)]),
    ],
)
def test_all_outputs_have_the_exons_of_the_rows(changed, exons, strand):
    text, wanted = gene(strand, **changed), sorted(part[:2] for part in parts(strand, *exons))
    for format in ("genbank", "gff3", "gtf", "bed"):
        for standard in (False, True):
            assert exons_in(converted(text, format, standard=standard)[0], format) == wanted


def test_a_cds_outside_its_exons_names_its_transcript():
    _, (notice,) = converted(PROOF / "cds_outside_exon.gff3", "gtf")
    assert ": t, its CDS is join(3..11,24..32)" in str(notice)


def test_bed_draws_no_more_of_a_cds_than_its_exons_have():
    text = gene(1, mRNA="mRNA 5 50 + . ID=t;Parent=g", exon2="exon 43 50 + . Parent=t", bases="")
    line = converted(text, "bed")[0].split("\t")
    assert (line[2], line[7]) == ("50", "50")


@on_both_strands
def test_rederive_on_the_command_line(strand, tmp_path):
    """The second exon begins three bases sooner, and ends after its gene."""
    (tmp_path / "a.gff3").write_text(gene(strand, exon2="exon 40 75 + . Parent=t"))
    for arguments in (["a.gb"], ["--out-dir", "all", "--to", "genbank"]):
        assert run("convert", "a.gff3", *arguments, "--rederive", cwd=tmp_path).returncode == 0
    for path in (tmp_path / "a.gb", tmp_path / "all/a.gb"):
        record = SeqIO.read(path, "genbank")
        assert spans(the(record, "CDS")) == parts(strand, (11, 22), (40, 54))
        assert the(record, "CDS").qualifiers["translation"] == ["MAKDQGHW"]
        assert spans(the(record, "gene")) == parts(strand, (1, 75))
        assert "stated_span" not in the(record, "mRNA").qualifiers


def test_rederive_is_not_for_trees():
    with pytest.raises(ValueError, match="rederive is for genes"):
        converted("(A,B);", "newick", rederive=True)
