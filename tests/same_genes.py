"""Checks that all our outputs have the same transcripts, with parsers that are not ours."""

import csv
import io
from urllib.parse import unquote

from Bio import SeqIO
from Bio.Seq import Seq, UndefinedSequenceError
from Bio.SeqFeature import SimpleLocation

import bioxmlio
from tests.helpers import written
from tests.peers import output_of, rows_of


def bases_at(location, seq):
    try:
        return str(location.extract(seq))
    except UndefinedSequenceError:
        return None


def _covered(parts):
    """Parts as (start, end, is on the minus strand), in order, and joined where they touch."""
    joined = []
    for start, end, is_minus in sorted(parts, key=lambda part: (part[2], part)):
        if joined and joined[-1][1:] == (start, is_minus):
            start = joined.pop()[0]
        joined.append((start, end, is_minus))
    return joined


def _place(transcript):
    parts = [(int(one.start), int(one.end), one.strand == -1) for one in transcript.location.parts]
    return transcript.gene.sequence_id, _covered(parts)


def _is_in_order(transcript):
    """GTF and BED can hold no others."""
    for location in filter(None, (transcript.location, transcript.cds)):
        parts = location.parts[:: location.strand or 1]
        starts = [int(part.start) for part in parts]
        if len({part.strand for part in parts}) > 1 or starts != sorted(starts):
            return False
    features = filter(None, (transcript.feature, transcript.cds_feature))
    return not any(part.ref for one in features for part in one.location.parts)


def _text(records, format, **options):
    try:
        return written(records, format, **options)
    except bioxmlio.FormatError as error:
        assert "nothing to write" in str(error)
        return ""


def _fasta(text):
    entries = list(SeqIO.parse(io.StringIO(text), "fasta"))
    assert len({one.id for one in entries}) == len(entries)
    return {one.id: str(one.seq).upper() for one in entries}


def _bed(text):
    places = {}
    for row in csv.reader(io.StringIO(text), delimiter="\t", quoting=csv.QUOTE_NONE):
        sizes, starts = ([int(one) for one in cell.split(",") if one] for cell in row[10:12])
        starts = [int(row[1]) + start for start in starts]
        blocks = [(low, low + size, row[5] == "-") for low, size in zip(starts, sizes, strict=True)]
        places.setdefault(row[3], []).append((row[0], _covered(blocks)))
    return places


def _gff3(text, lengths):
    rows = rows_of(text) if "\t" in text else []
    ids = {row[8]["ID"]: unquote(row[8]["transcript_id"]) for row in rows if _is_transcript(row)}
    parts = {}
    exons = [row for row in rows if row[2].endswith("exon")]
    owned = [(row, key) for row in exons for key in row[8].get("Parent", "").split(",")]
    # A transcript of one exon needs no row for it.
    spliced = {key for _, key in owned}
    owned += [
        (row, row[8]["ID"]) for row in rows if row[8].get("ID") not in spliced and "ID" in row[8]
    ]
    for row, key in owned:
        if key in ids:
            name, start, end = unquote(row[0]), int(row[3]) - 1, int(row[4])
            # A row may run past the end of a circle.
            turns = [(start - turn, end - turn) for turn in (0, lengths[name])]
            own = [(max(low, 0), min(high, lengths[name]), row[6] == "-") for low, high in turns]
            found = parts.setdefault(ids[key], (name, []))[1]
            found += [part for part in own if part[0] < part[1]]
    return {key: (name, _covered(own)) for key, (name, own) in parts.items()}


def _is_transcript(row):
    return "transcript_id" in row[8] and "gene_id" in row[8] and "biotype" in row[8]


def assert_outputs_agree(records):
    genome = bioxmlio.Genome(records)
    transcripts = {one.id: one for one in genome.transcripts}
    assert len(transcripts) == len(genome.transcripts)
    names = {one.gene.sequence_id for one in genome.transcripts}

    table = csv.DictReader(io.StringIO(_text(records, "tsv")), delimiter="\t")
    expected = [(one.gene.id, one.id, len(one.location)) for one in genome.transcripts]
    for rows in (table, genome.table()):
        found = [
            (one["gene_id"], one["transcript_id"], int(one["transcript_length"])) for one in rows
        ]
        assert found == expected

    standard = _text(records, "gff3", standard=True)
    regions = [line.split() for line in standard.splitlines() if line.startswith("##sequence-r")]
    lengths = {unquote(name): int(end) for _, name, _, end in regions}
    assert _gff3(standard, lengths) == {key: _place(one) for key, one in transcripts.items()}

    in_bed = {
        key: place for key, place in _bed(_text(records, "bed")).items() if key in transcripts
    }
    assert in_bed == {key: [_place(one)] for key, one in transcripts.items() if _is_in_order(one)}

    fasta = _fasta(_text(records, "fasta", extract="transcript", standard=True))
    assert fasta == {key: str(one.seq).upper() for key, one in transcripts.items() if one.seq}
    if fasta:
        sequences = _fasta(_text(records, "fasta", standard=True))
        assert names & sequences.keys()
        for key, bases in fasta.items():
            seq, location = (
                Seq(sequences[transcripts[key].gene.sequence_id]),
                transcripts[key].location,
            )
            parts = [SimpleLocation(one.start, one.end, one.strand) for one in location.parts]
            assert bases == "".join(bases_at(part, seq) for part in parts)


def assert_gffread_agrees(records, folder):
    transcripts = bioxmlio.Genome(records).transcripts
    expected = {
        one.id: str(one.seq).upper() for one in transcripts if one.seq and _is_in_order(one)
    }
    gtf = _text(records, "gtf")
    ids = {
        line.split('transcript_id "')[1].split('"')[0]
        for line in gtf.splitlines()
        if "\texon\t" in line
    }
    assert ids == {one.id for one in transcripts if _is_in_order(one)}
    if expected:
        rows = [
            line
            for line in gtf.splitlines()
            if any(f'transcript_id "{key}"' in line for key in expected)
        ]
        (folder / "genes.gtf").write_text("\n".join(rows) + "\n")
        (folder / "genome.fa").write_text(written(records, "fasta", standard=True))
        output_of("gffread", "-w", "out.fa", "-g", "genome.fa", "genes.gtf", cwd=folder)
        assert _fasta((folder / "out.fa").read_text()) == expected
