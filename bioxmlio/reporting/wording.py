"""The words of messages: what happened, to how many, and what to do.

The ``kind`` of a notice is public and never changes, so what is said of it stands here.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
NAMES_SHOWN = 20
# What became of a gene or a transcript.
LOST, CUT = "left out", "cut"
UNKNOWN_FILES = "files of no known format were skipped"
OTHER_FILES = "files were skipped, because trees and annotations cannot go together"


class Phrase(NamedTuple):
    """How a loss is told. In ``what``, ``{n}`` is its count, and ``[one|several]`` a choice."""

    what: str
    verb: str = LOST
    advice: str = ""
    # Whether it has a line of its own even if nothing serious is lost.
    stands_alone: bool = False

    def of(self, count: int) -> str:
        chosen = re.sub(r"\[(.*?)\|(.*?)\]", r"\1" if count == 1 else r"\2", self.what)
        return chosen.replace("{n}", f"{count:,}")


# Each is known by the first words of its kind. Any other loss is told in the words of its kind.
LOSS_PHRASES = {
    "the sequence names that were not safe": Phrase(
        "{n} sequence[|s]", "renamed", stands_alone=True
    ),
    "details of the file that only GAME": Phrase("{n} detail[|s] that only GAME can hold"),
    "details of the file that only Chaos": Phrase("{n} detail[|s] that only Chaos can hold"),
    "details of the file that only XFF": Phrase("{n} detail[|s] that only XFF can hold"),
    "details of the file that only GFF3": Phrase("{n} detail[|s] that only GFF3 can hold"),
    "other sequences, such as": Phrase(
        "{n} stored [cDNA or hit|cDNAs and hits]", advice='sequences="all" writes them'
    ),
    "some facts about a sequence": Phrase("{n} fact[|s] about a sequence"),
    "the description and cross-references": Phrase("the description of {n} sequence[|s]"),
    "residues, which go in a FASTA": Phrase(
        "the residues of {n} sequence[|s]", advice="write a FASTA file of them too"
    ),
    "residues, for which XFF": Phrase(
        "the residues of {n} sequence[|s]", advice="fasta= supplies them when XFF is read"
    ),
    "records without residues": Phrase(
        "{n} sequence[ that has|s that have] no residues", advice="fasta= supplies them"
    ),
    "features, for which FASTA": Phrase("{n} feature[|s]"),
    "features other than genes": Phrase(
        "{n} feature[ that is|s that are] no part of a gene", advice="GFF3 and GenBank keep them"
    ),
    "features whose residues are not all known": Phrase(
        "{n} sequence[|s] whose residues are not all known", advice="fasta= supplies them"
    ),
    "genes that have no transcript": Phrase(
        "{n} gene[ that has|s that have] no transcript", advice="GTF and GFF3 keep them"
    ),
    "transcripts that are trans-spliced": Phrase(
        "{n} transcript[ that is|s that are] trans-spliced, or across the origin or an entry",
        advice="GFF3 and GenBank keep them",
    ),
    "start and stop codons that belong": Phrase("{n} codon[ that belongs|s that belong] to no CDS"),
    "features that are given twice": Phrase("{n} feature[ that repeats|s that repeat] another"),
    "qualifiers for which the format": Phrase("{n} qualifier[|s]"),
    "the types, links and qualifiers": Phrase("the types, links and qualifiers of {n} feature[|s]"),
    "the curators' internal comments": Phrase(
        "{n} internal comment[|s] of curators", advice="only the default output keeps them"
    ),
    "the curators' e-mail addresses": Phrase(
        "{n} e-mail [address|addresses] of curators", advice="only the default output keeps them"
    ),
    "the time stamps of comments": Phrase("the time stamp[|s] of {n} comment[|s]"),
    "exons and codons that only repeat": Phrase(
        "{n} [exon or codon that only repeats|exons and codons that only repeat] a transcript"
    ),
    "IDs, and the links between them": Phrase("the IDs and links of {n} feature[|s]"),
    "proteins, which extract": Phrase("{n} protein[|s]", advice='extract="protein" gives them'),
    "room for words longer than a line": Phrase("{n} [word|words] longer than a line", "broke"),
    "line breaks and tabs in text": Phrase("line breaks or tabs in {n} text[|s]", "replaced"),
    "characters outside printable ASCII": Phrase(
        "the special characters of {n} text[|s]", "spelt out"
    ),
    "names that do not fit the first line": Phrase(
        "{n} sequence name[|s] to fit the first line", "changed", stands_alone=True
    ),
    "sites at an end of a sequence": Phrase(
        "{n} site[|s] at an end of a sequence onto its end base", "moved", stands_alone=True
    ),
    "unknown ends, which became": Phrase(
        "{n} unknown end[|s] into [an open end|open ends] of one base", "turned", stands_alone=True
    ),
    "parts that lie in another entry": Phrase(
        "{n} part[ of a feature that lies|s of features that lie] in another entry",
        advice="GenBank keeps them",
        stands_alone=True,
    ),
}
# These notices list files in the place of features.
SKIPPED = {
    UNKNOWN_FILES: Phrase("{n} file[|s] of no known format", "skipped"),
    OTHER_FILES: Phrase(
        "{n} file[|s], because trees and annotations cannot go together", "skipped"
    ),
}
# What to do about a repair, by the first words of its kind.
ADVICE = {
    "a CDS does not translate to its stored": "check the gene, or after an edit use rederive=True",
    "a CDS has a stop codon inside": "check its exons",
    "a CDS lies outside its transcript's exons": "mend one, or use rederive=True",
    "a transcript's location is not that of its exons": "mend one, or use rederive=True",
    "a transcript does not end where its exons do": "mend the row that is wrong",
    "the organism is not known": "organism= supplies it",
    "several inputs name one sequence": "if it is one, merge=True joins them",
    "the FASTA sequence that an axis names": "add that file, or the axis has no residues",
    "a CDS has moved, and without residues": "fasta= supplies them",
}
# These notices are newer than a release that converted such input rightly, so ``strict`` must not
# make errors of them. Each is known by the first words of its kind, and then its example.
NEVER_ERRORS = (
    "a sequence has no place on a chromosome",
    "an id used in several files",
    "a feature that is the same in two files",
    "an exon was lengthened by the UTR beside it",
    "the phase and codon_start of a CDS disagree",
    "a CDS has no stop codon: it ends where the file says",
    "a CDS has no start codon",
    "a splice site is not",
    "an intron has only a few bases",
    "a transcript repeats another",
    "a transcript's exons are missing",
    "a transcript's location is not that of its exons",
    "a CDS lies outside its transcript's exons",
    "a CDS has a wrong phase",
    "a position in transl_except lies outside",
    "parts of a gene lie on different strands",
    "no genetic code is stated",
    "a number on an inner node was read as a support",
    "the end marker of BGZF is missing",
)


def by_first_words(kind: str, table: Iterable[str]) -> str:
    return next((words for words in table if kind.startswith(words)), "")


def phrase_for(kind: str) -> Phrase | None:
    return LOSS_PHRASES.get(by_first_words(kind, LOSS_PHRASES))


def advice_for(kind: str) -> str:
    return ADVICE.get(by_first_words(kind, ADVICE), "")


def printable(text: object, width: int = 2000) -> str:
    """Return text that cannot move a terminal's cursor or flood its screen."""
    shown = str(text)
    if len(shown) > width:
        shown = shown[: width - 3] + "..."
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), shown)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def in_a_row(items: Sequence[str]) -> str:
    """Join as in "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def some_names(names: Sequence[str], total: int = 0, most: int = NAMES_SHOWN) -> str:
    """List the first few, and count the rest of ``total``."""
    shown = [printable(name, 100) for name in names[:most]]
    if (rest := max(total, len(names)) - len(shown)) > 0:
        return f"{', '.join(shown)} and {rest:,} more"
    return ", ".join(shown)


def what_became_of(genes: Sequence[Mapping[str, str]], fate: str, total: int) -> str:
    """Say, for one, "left out 2 transcripts (w-RD, w-RE) and 154 other features"."""
    counts, others = [], total
    for noun in ("gene", "transcript"):
        if names := [one["name"] for one in genes if (one["type"], one["fate"]) == (noun, fate)]:
            counts.append(f"{counted(len(names), noun)} ({some_names(names, most=10)})")
            others -= len(names)
    if others > 0:
        counts.append(counted(others, "other feature" if counts else "feature"))
    return f"{fate} {in_a_row(counts)}" if counts else ""
