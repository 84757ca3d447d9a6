"""Residues that may be known only in part."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..reporting.log import Log, kinds
from .locations import Part

UNKNOWN = "?"
_COMPLEMENT = str.maketrans("ACGTURYKMBVDH", "TGCAAYRMKVBHD")
# Each byte as the base that it is read as, and as the one opposite.
_READ = bytes(range(256)).upper().replace(b"U", b"T")
_OPPOSITE = _READ.decode("latin-1").translate(_COMPLEMENT).encode("latin-1")
_NOT_NUCLEOTIDE = re.compile("[EFILPQZefilpqz*]")
_NOT_RESIDUE = re.compile(r"[^A-Za-z*.?_-]")
_WHITE_SPACE = " \t\n\r\v\f"
# More unknown bases than any transcript has are not spelt out.
_LONGEST_OVERHANG = 1_000_000
_LONGEST_PADDING = 300_000_000
_FASTA_WIDTH = 60
_PIECE = 4096


class SharedStretch(NamedTuple):
    """The residues that two sequences have from one position on."""

    start: int
    ours: str
    theirs: str


def without_blanks(text: str | None) -> str:
    if not text or not text.isascii():
        return "".join((text or "").split())
    # Most blanks are line ends, which this removes several times as fast.
    text = text.replace("\n", "").strip(_WHITE_SPACE)
    if any(map(text.__contains__, _WHITE_SPACE)):
        return text.encode().translate(None, _WHITE_SPACE.encode()).decode()
    return text


def foreign_sign(residues: str) -> str | None:
    """Return the first character that is no residue in any alphabet."""
    if residues.isascii() and residues.encode().isalpha():
        return None
    found = _NOT_RESIDUE.search(residues)
    return found[0] if found else None


def looks_like_protein(residues: str) -> bool:
    return bool(_NOT_NUCLEOTIDE.search(residues, 0, 2000))


def md5(residues: str) -> str:
    return hashlib.md5(residues.encode(), usedforsecurity=False).hexdigest()


def segments_of(seq: Seq | None) -> dict[int, str]:
    """Return the known stretches of a sequence, by their start."""
    if seq is None or not len(seq):
        return {}
    if seq.defined:
        return {0: str(seq)}
    return {start: str(seq[start:end]) for start, end in seq.defined_ranges}


def from_segments(segments: dict[int, str], length: int) -> Seq:
    """Build a sequence from stretches. Where they overlap, the earlier one counts."""
    merged: list[tuple[int, list[str]]] = []
    reached = 0
    for start, text in sorted(segments.items()):
        text, start = text[max(reached - start, 0) : max(length - start, 0)], max(start, reached)
        if text:
            if not merged or start > reached:
                merged.append((start, []))
            merged[-1][1].append(text)
            reached = start + len(text)
    stretches = {start: "".join(texts) for start, texts in merged}
    if len(stretches.get(0, "")) == length:
        return Seq(stretches.get(0, ""))
    return Seq(stretches or None, length)


def same_letters(residues: str) -> str:
    """Spell residues so that neither letter case, nor U for T, makes a difference."""
    return residues.upper().replace("U", "T")


def shared_stretches(ours: dict[int, str], theirs: dict[int, str]) -> Iterator[SharedStretch]:
    """Yield, in pieces, what two sequences both know. Each is given by its known stretches."""
    for start, text in ours.items():
        for other_start, other_text in theirs.items():
            low = max(start, other_start)
            high = min(start + len(text), other_start + len(other_text))
            for at in range(low, high, _PIECE):
                stop = min(at + _PIECE, high)
                one = text[at - start : stop - start]
                yield SharedStretch(at, one, other_text[at - other_start : stop - other_start])


def differing_positions(ours: dict[int, str], theirs: dict[int, str]) -> Iterator[int]:
    for start, one, other in shared_stretches(ours, theirs):
        if one != other and (one := same_letters(one)) != (other := same_letters(other)):
            pairs = enumerate(zip(one, other, strict=True), start)
            yield from (position for position, (a, b) in pairs if a != b)


def residue_difference(ours: dict[int, str], theirs: dict[int, str]) -> str:
    """Say how many residues differ, and where the first is. If none do, say nothing."""
    positions = differing_positions(ours, theirs)
    if (position := next(positions, None)) is None:
        return ""
    if count := sum(1 for _ in positions):
        return f"{count + 1:,} residues differ, the first at position {position + 1}"
    return f"1 residue differs, at position {position + 1}"


def reverse_complement(bases: str) -> str:
    return bases.translate(_COMPLEMENT)[::-1]


class Bases:
    """Reads spliced bases in upper case, with ``?`` for each one that is not known."""

    def __init__(self, seq: Seq | None, circumference: int = 0) -> None:
        self._circumference = circumference
        # A whole sequence is not copied. It may be a chromosome, or still lie in a database.
        self._whole = seq if seq is not None and seq.defined else Seq("")
        self._length = len(self._whole)
        # Where its residues are in memory, they are cut without a ``Seq`` for each piece.
        data = getattr(self._whole, "_data", None)
        self._in_memory = data if type(data) is bytes else b""
        self._segments = {} if self._length else segments_of(seq)
        self._known = self._length or sum(map(len, self._segments.values()))

    def __bool__(self) -> bool:
        return bool(self._known)

    def between(self, start: int, end: int) -> str:
        origin = self._circumference
        if origin < end <= 2 * origin:
            return self.between(min(start, origin), origin) + self.between(
                max(start - origin, 0), end - origin
            )
        text = ""
        if self._length and end > max(start, 0):
            text = UNKNOWN * -start + str(self._whole[max(start, 0) : end])
        for offset, segment in self._segments.items():
            if offset < end and offset + len(segment) > start:
                text = text.ljust(offset - start, UNKNOWN)
                text += segment[max(start - offset, 0) : end - offset]
        return text.upper().replace("U", "T").ljust(end - start, UNKNOWN)

    def spliced(self, parts: Sequence[Part]) -> str | None:
        """Return ``None`` if next to nothing is known."""
        overhang = -2 * self._known
        for start, end, _ in parts:
            overhang += end - start
        if not self._known or overhang > _LONGEST_OVERHANG:
            return None
        data, size = self._in_memory, self._circumference or self._length
        pieces = []
        for start, end, strand in parts:
            if 0 <= start <= end <= size <= len(data):
                piece = data[start:end]
            else:
                piece = self.between(start, end).encode()
            if strand < 0:
                pieces.append(piece[::-1].translate(_OPPOSITE))
            else:
                pieces.append(piece.translate(_READ))
        return b"".join(pieces).decode()


def spliced_seq(seq: Seq, parts: Iterable[Part]) -> Seq | None:
    """Give the residues as they are spelt, unless one of them is not known."""
    texts = []
    for part in parts:
        piece = seq[max(part.start, 0) : part.end]
        if not piece.defined or len(piece) != part.length:
            return None
        texts.append(str(piece.reverse_complement() if part.strand < 0 else piece))
    return Seq("".join(texts))


def normal_protein(residues: str) -> str:
    return residues.upper().rstrip("*.")


def seq_of(record: SeqRecord) -> Seq:
    """Return a record's sequence, which is empty if it has none."""
    seq = record.seq
    return seq if isinstance(seq, Seq) else Seq("" if seq is None else seq)


def padded_with_n(record: SeqRecord, log: Log) -> str:
    """Give all of a sequence, or none of it, for a format that cannot hold less."""
    seq = seq_of(record)
    segments = segments_of(seq)
    if seq.defined or not segments:
        return segments.get(0, "")
    if len(seq) > _LONGEST_PADDING:
        log.lose(kinds.PARTIAL_RESIDUES, str(record.id), of=record)
        return ""
    log.warn(kinds.UNKNOWN_RESIDUES, str(record.id))
    padded = bytearray(b"N") * len(seq)
    for start, text in segments.items():
        padded[start : start + len(text)] = text.encode()
    return padded.decode()


def is_protein(record: SeqRecord) -> bool:
    if stated := record.annotations.get("molecule_type"):
        return "protein" in str(stated).lower()
    return looks_like_protein("".join(segments_of(seq_of(record)[:2000]).values()))


def fasta_entry(title: str, residues: str) -> str:
    starts = range(0, len(residues), _FASTA_WIDTH)
    return "\n".join([f">{title}", *[residues[at : at + _FASTA_WIDTH] for at in starts], ""])


def has_residues(record: SeqRecord) -> bool:
    seq = seq_of(record)
    return bool(len(seq) and seq.defined_ranges)
