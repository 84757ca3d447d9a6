"""A gene that was edited in a file of ours follows what the file now shows."""

import io
import json
import re
import sqlite3
from contextlib import closing

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from hypothesis import assume, given
from hypothesis import strategies as st

import bioxmlio
from tests.documents import gff3
from tests.helpers import (
    DATA,
    feature_facts,
    genbank_record,
    no_warnings,
    of_type,
    record_of,
    spans,
    the,
    warns,
    written,
)
from tests.one_gene import PROTEIN, at, gene, on_both_strands, parts, transcript_of

FORMATS = ["gff3", "db", "game", "chaos"]


class OurFile:
    """A record as we write it, with edits that are made as a person would make them."""

    def __init__(self, record, format, folder):
        self.format, self.path = format, folder / "genes"
        bioxmlio.write(record, self.path, format, force=True)

    def sql(self, statement, *values):
        with closing(sqlite3.connect(self.path)) as database, database:
            return database.execute(statement, values).fetchall()

    def sub(self, pattern, new):
        text, count = re.subn(pattern, new, self.path.read_text(), flags=re.MULTILINE)
        assert count
        self.path.write_text(text)

    def move(self, kind, old, new, strand):
        """Give a row other ends. GAME has a CDS as its start codon, and Chaos as its span."""
        if self.format == "db":
            sql = (
                "UPDATE features SET start = ?, end = ? WHERE (featuretype, start, end) = (?, ?, ?)"
            )
            self.sql(sql, *new, kind, *old)
        elif self.format == "gff3":
            self.sub("\t{}\t{}\t{}\t".format(kind, *old), "\t{}\t{}\t{}\t".format(kind, *new))
        elif self.format == "game":
            if kind == "CDS":
                old, new = (
                    (one[0], one[0] + 2) if strand > 0 else (one[1] - 2, one[1])
                    for one in (old, new)
                )
            self.sub(
                *("<start>{}</start><end>{}</end>".format(*one[::strand]) for one in (old, new))
            )
        else:
            word, tag = ("polypeptide", "nbeg") if kind == "CDS" else (kind, "nbeg>{}</nbeg><nend")
            old, new = (
                f"<{tag}>{{}}".format(*(one[0] - 1, one[1])[::strand]) for one in (old, new)
            )
            self.sub(rf"(?s)(<type>{word}</type>(?:(?!</feature>).)*){old}<", rf"\g<1>{new}<")

    def remove_exons(self):
        if self.format == "db":
            self.sql("DELETE FROM features WHERE featuretype = 'exon'")
        else:
            self.sub("^.*\texon\t.*\n", "")

    def replace(self, old, new):
        if self.format == "db":
            self.sql("UPDATE features SET attributes = replace(attributes, ?, ?)", old, new)
        else:
            self.sub(old, new)

    def rows(self):
        """Give the type, ends, strand, phase and parents of each."""
        if self.format == "db":
            found = self.sql(
                "SELECT featuretype, start, end, strand, frame, attributes FROM features"
            )
            return [(*row, json.loads(text).get("Parent", [])) for *row, text in found]
        lines = [line.split("\t") for line in self.path.read_text().splitlines()]
        return [
            (
                row[2],
                int(row[3]),
                int(row[4]),
                row[6],
                row[7],
                "".join(re.findall("Parent=([^;]*)", row[8])).split(","),
            )
            for row in lines
            if len(row) == 9
        ]

    def read(self):
        return bioxmlio.read(self.path)


def stored(strand, *, has_exons=True, has_residues=True):
    """As from GenBank, a record may have no exon features. We then add rows for them."""
    record = record_of(gene(strand))
    if not has_exons:
        record.features = [one for one in record.features if one.type != "exon"]
    if not has_residues:
        record.seq = Seq(None, len(record))
    return record


@on_both_strands
@pytest.mark.parametrize("has_exons", [True, False])
@pytest.mark.parametrize("format", FORMATS)
def test_a_utr_is_lengthened(format, has_exons, strand, tmp_path):
    file = OurFile(stored(strand, has_exons=has_exons), format, tmp_path)
    file.move("exon", at(strand, 43, 60), at(strand, 43, 66), strand)
    # GAME gives a transcript no span of its own.
    with no_warnings() if format == "game" else warns("does not end where its exons do.* t, "):
        record = file.read()
    assert spans(the(record, "mRNA")) == parts(strand, (5, 22), (43, 66))
    assert len(of_type(record, "exon")) == 2 * has_exons
    assert the(record, "CDS").qualifiers["translation"] == [PROTEIN]
    if format != "game":
        (old,) = parts(strand, (5, 60))
        assert the(record, "mRNA").qualifiers["stated_span"] == [str(SimpleLocation(*old))]
        assert "does not end where" in bioxmlio.validate(file.path)[0].kind


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_utr_is_lengthened_in_a_released_file(version):
    text = (DATA / f"released/version{version}.gff3").read_text()
    rows = [line.split("\t") for line in text.splitlines() if "\texon\t" in line]
    last = max(rows, key=lambda row: int(row[4]))
    longer = [*last[:4], str(int(last[4]) + 1), *last[5:]]
    with warns("does not end where its exons do"):
        records = list(
            bioxmlio.parse(io.StringIO(text.replace("\t".join(last), "\t".join(longer))))
        )
    ends = [
        part[:2] for record in records for one in of_type(record, "mRNA") for part in spans(one)
    ]
    assert (int(last[3]) - 1, int(longer[4])) in ends


@on_both_strands
@pytest.mark.parametrize("has_exons", [True, False])
@pytest.mark.parametrize("format", ["gff3", "db"])
def test_exon_rows_are_removed(format, has_exons, strand, tmp_path):
    file = OurFile(stored(strand, has_exons=has_exons), format, tmp_path)
    file.remove_exons()
    assert spans(the(file.read(), "mRNA")) == parts(strand, (5, 22), (43, 60))


@on_both_strands
@pytest.mark.parametrize("format", ["game", "chaos"])
def test_without_exons_nothing_shows_the_introns_of_a_cds(format, strand, tmp_path):
    file = OurFile(stored(strand), format, tmp_path)
    file.sub("(?s)<(feature|feature_span)[ >](?:(?!</\\1>).)*<type>exon<.*?</\\1>", "")
    with warns("does not translate|no CDS was made"):
        file.read()


@on_both_strands
@pytest.mark.parametrize("has_exons", [True, False])
@pytest.mark.parametrize("format", FORMATS)
def test_a_transcript_that_was_not_spliced_comes_back_so(format, has_exons, strand, tmp_path):
    record = stored(strand, has_exons=has_exons)
    the(record, "mRNA").location = SimpleLocation(*parts(strand, (2, 60))[0])
    assert feature_facts(OurFile(record, format, tmp_path).read()) == feature_facts(record)


@on_both_strands
@pytest.mark.parametrize("has_residues", [True, False])
@pytest.mark.parametrize("format", FORMATS)
def test_a_moved_cds_never_has_its_old_protein(format, has_residues, strand, tmp_path):
    file = OurFile(stored(strand, has_residues=has_residues), format, tmp_path)
    file.move("CDS", at(strand, 11, 22), at(strand, 14, 22), strand)
    with warns("does not translate|has moved"):
        cds = the(file.read(), "CDS")
    assert spans(cds)[0] == parts(strand, (14, 22))[0]
    assert cds.qualifiers.get("translation") == ([PROTEIN[1:]] if has_residues else None)
    assert cds.qualifiers["stored_translation"] == [PROTEIN]
    transcript = bioxmlio.Genome(file.path)["g"].transcripts[0]
    assert (transcript.protein, transcript.verdict) == (
        PROTEIN[1:] if has_residues else None,
        "contradicted",
    )


@on_both_strands
@pytest.mark.parametrize("format", FORMATS)
def test_a_protein_that_is_edited_by_hand_stays_and_is_checked(format, strand, tmp_path):
    file = OurFile(stored(strand), format, tmp_path)
    file.replace(PROTEIN, "MAKDWHW")
    with warns("differing from residue 5"):
        qualifiers = the(file.read(), "CDS").qualifiers
    assert (qualifiers["translation"], "stored_translation" in qualifiers) == (["MAKDWHW"], False)
    assert bioxmlio.info(file.path)["coding"]["contradicted"] == 1


@on_both_strands
@pytest.mark.parametrize("has_residues", [True, False])
@pytest.mark.parametrize("tag", ["residues", "value"])
def test_only_one_of_two_copies_of_a_protein_is_edited(tag, has_residues, strand, tmp_path):
    file = OurFile(stored(strand, has_residues=has_residues), "chaos", tmp_path)
    file.replace(f"<{tag}>{PROTEIN}", f"<{tag}>MAKDWHW")
    transcript = transcript_of(file.path)
    assert transcript.protein == "MAKDWHW"
    assert transcript.verdict == ("contradicted" if has_residues else "unchecked")


@on_both_strands
@pytest.mark.parametrize("format", ["gff3", "db"])
def test_each_cds_is_judged_on_its_own(format, strand, tmp_path):
    """One is moved to where its twin lies, one is edited by hand, and one was wrong before."""
    rows = {
        name: f"CDS {start} 22 + 0 ID={name}"
        for name, start in zip("abxy", (11, 14, 17, 20), strict=True)
    }
    record = record_of(gene(strand, cds1=None, cds2=None, **rows))
    record.features[-1].qualifiers["translation"] = ["WW"]
    file = OurFile(record, format, tmp_path)
    file.move("CDS", at(strand, 11, 22), at(strand, 14, 22), strand)
    file.replace(*(("translation=KD", "translation=KW") if format == "gff3" else ('"KD"', '"KW"')))
    proteins = [cds.qualifiers["translation"][0] for cds in of_type(file.read(), "CDS")]
    assert proteins == ["AKD", "AKD", "KW", "WW"]


@on_both_strands
def test_a_phase_is_edited_beside_a_stored_correction(strand):
    record = stored(strand)
    the(record, "CDS").qualifiers["note"] = [" padded "]
    text = written(record, "gff3")
    before, _, after = text.rpartition("\t0\tID=c;")
    with warns("a phase contradicts"):
        record = record_of(f"{before}\t2\tID=c;{after}")
    assert the(record, "CDS").qualifiers["stated_phase"] == ["0 2"]


def test_a_first_phase_of_0_wins_over_codon_start():
    text = written(record_of(gff3("s . CDS 1 10 . + 1 ID=c")), "gff3")
    text = text.replace("\t1\tID=c", "\t0\tID=c;codon_start=2")
    assert the(record_of(text), "CDS").qualifiers["codon_start"] == ["1"]


@st.composite
def genes(draw):
    """Two to four exons, far enough apart that any edge can move by three bases."""
    strand = draw(st.sampled_from([1, -1]))
    exons = [
        (40 * n + draw(st.integers(5, 9)), 40 * n + draw(st.integers(30, 36)))
        for n in range(draw(st.integers(2, 4)))
    ]
    coding = [(exons[0][0] + 6, exons[0][1]), *exons[1:-1], (exons[-1][0], exons[-1][1] - 6)]
    bases = "".join(draw(st.lists(st.sampled_from("ACGT"), min_size=170, max_size=170)))
    sign, phase = "+" if strand > 0 else "-", 0
    rows = [f"s . mRNA {exons[0][0]} {exons[-1][1]} . {sign} . ID=t"]
    rows += [f"s . exon {low} {high} . {sign} . Parent=t" for low, high in exons]
    for low, high in coding[::strand]:
        rows.append(
            f"s . CDS {low} {high} . {sign} {phase} ID=c;Parent=t;tag=cds_start_NF,cds_end_NF"
        )
        phase = (phase - (high - low + 1)) % 3
    record = record_of(gff3(*rows) + f"##FASTA\n>s\n{bases}\n")
    if draw(st.booleans()):
        record.features = [one for one in record.features if one.type != "exon"]
    return record


def shown_by(rows, bases):
    """The oracle: the exons, the parts of the CDS, and the protein that some rows stand for."""
    ((_, low, high, sign, *_),) = [row for row in rows if row[0] == "mRNA"]
    strand = 1 if sign == "+" else -1
    exons, coding = (sorted(row[1:3] for row in rows if row[0] == kind) for kind in ("exon", "CDS"))
    if not exons:
        exons = [(min(low, coding[0][0]), coding[0][1]), *coding[1:]]
        exons[-1] = exons[-1][0], max(high, exons[-1][1])
    spliced = Seq("".join(bases[start - 1 : end] for start, end in coding))
    spliced = spliced if strand > 0 else spliced.reverse_complement()
    protein = str(spliced[: len(spliced) // 3 * 3].translate())
    return *(
        [(start - 1, end, strand) for start, end in some[::strand]] for some in (exons, coding)
    ), protein


@pytest.mark.parametrize("format", ["gff3", "db"])
@given(genes(), st.data())
def test_after_any_edits_the_gene_is_what_its_rows_show(format, tmp_path_factory, record, data):
    file = OurFile(record, format, tmp_path_factory.mktemp("edits"))
    strand = the(record, "mRNA").location.strand
    for _ in range(data.draw(st.integers(1, 3))):
        kind, low, high, *_ = data.draw(st.sampled_from(file.rows()))
        steps = data.draw(st.sampled_from([(-1, 0), (1, 0), (0, -1), (0, 1), (1, 1), None]))
        if steps:
            file.move(kind, (low, high), (low + steps[0], high + steps[1]), strand)
        elif kind == "exon":
            file.remove_exons()
    exons, coding, protein = shown_by(file.rows(), str(record.seq))
    assume(not protein.endswith("*"))
    transcript = transcript_of(file.path)
    assert [spans(transcript.feature), spans(transcript.cds_feature)] == [exons, coding]
    assert transcript.location == transcript.feature.location
    # Two last bases may settle one more residue.
    assert protein in (transcript.protein, transcript.protein[:-1])


def test_a_transcript_that_we_wrote_on_both_strands_is_no_edit():
    record = genbank_record("gene 17..87", "mRNA join(complement(63..87),17..45)")
    assert the(record_of(written(record, "chaos")), "mRNA").qualifiers == {}


@pytest.mark.parametrize("format", ["game", "chaos", "gff3"])
@pytest.mark.parametrize("strands", [(-1, 1), (1, -1), (-1, 0), (-1, None)])
@pytest.mark.parametrize("length", [0, 9])
@pytest.mark.parametrize("flags", [{}, {"trans_splicing": [""]}])
def test_nor_is_a_cds_on_both_strands_that_we_gave_a_transcript(format, strands, length, flags):
    parts = [SimpleLocation(at, at + length, way) for at, way in zip((9, 40), strands, strict=True)]
    cds = SeqFeature(parts[0] + parts[1], type="CDS", id="c", qualifiers={"ID": ["c"]} | flags)
    record = SeqRecord(Seq(None, 90), "s", features=[cds])
    assert feature_facts(record_of(written(record, format))) == feature_facts(record)


@pytest.mark.parametrize("strand", "+-")
def test_nor_is_an_exon_in_an_exon(strand):
    rows = [
        f"s . gene 1 90 . {strand} . ID=g",
        f"s . exon 11 40 . {strand} . ID=outer;Parent=g",
        f"s . exon 21 30 . {strand} . ID=inner;Parent=outer",
    ]
    record = record_of(gff3(*rows))
    assert feature_facts(record_of(written(record, "game"))) == feature_facts(record)
