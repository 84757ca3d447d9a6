"""The account of one input of a conversion, and what became of each thing in a record."""

from __future__ import annotations

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from Bio.SeqRecord import SeqRecord

from ..genes.inventory import Thing, things_in
from ..genes.record_genes import RecordGenes
from ..genes.transcript import is_in_order, own_feature
from ..records.features import label
from ..records.residues import has_residues, is_protein
from ..reporting.counts import (
    FEATURES,
    GENES,
    PROTEINS,
    TRANSCRIPTS,
    WHOLE,
    Tally,
    causes_of,
    verdict_of,
)
from ..reporting.log import Kind, kinds
from ..reporting.notices import IN_DOUBT, Notice
from ..reporting.report import Report
from ..reporting.wording import CUT, LOST
from .declarations import Fates, kind_covering

CONTRADICTED, CHANGED = "contradicted", "changed"
_CHUNK_BYTES = 1 << 20
# What each kind of extracted sequence is counted as, and what it is called.
_EXTRACTED = {
    "protein": (PROTEINS, "proteins"),
    "cds": (PROTEINS, "coding sequences"),
    "transcript": (TRANSCRIPTS, "transcripts"),
    "gene": (GENES, "genes"),
    "exon": (TRANSCRIPTS, "exons"),
    "intron": (TRANSCRIPTS, "introns"),
    "utr5": (TRANSCRIPTS, "5' UTRs"),
    "utr3": (TRANSCRIPTS, "3' UTRs"),
    "upstream": (TRANSCRIPTS, "upstream flanks"),
    "downstream": (TRANSCRIPTS, "downstream flanks"),
}


@dataclass
class Account:
    """What became of one input."""

    source: str
    target: str
    report: Report = field(default_factory=Report)
    error: str | None = None
    # False if the error is not its own, and only stopped it.
    is_to_blame: bool = True
    is_converted: bool = False
    format: str | None = None
    # The names, in the output, of the sequences that it has a part in.
    sequences: list[str] = field(default_factory=list)
    tally: Tally = field(default_factory=Counter)
    # Whether the output is of a kind that has genes.
    has_genes: bool = False
    # Each gene or transcript that was left out, cut, changed or contradicted, with the ``cause``.
    affected_genes: list[dict[str, str]] = field(default_factory=list)
    # ``None`` unless the output was verified.
    differences: list[str] | None = None

    @property
    def notices(self) -> list[Notice]:
        return self.report.repairs + self.report.losses

    @property
    def verdict(self) -> str | None:
        if self.differences is None:
            return None
        return verdict_of(causes_of(self.tally), self.differences)

    @property
    def causes_of_features(self) -> set[str]:
        """The kinds that cost it genes or other features, and "" if it has whole ones."""
        return {kind for thing, _, kind in +self.tally if thing in (GENES, FEATURES)}

    @property
    def lost_all_features(self) -> bool:
        """Whether it has genes or other features, and the output could hold none of them."""
        causes = self.causes_of_features
        return bool(causes) and all(kinds.find(kind).seriousness for kind in causes)

    @property
    def needs_a_look(self) -> bool:
        is_serious = any(notice.seriousness >= IN_DOUBT for notice in self.notices)
        has_faults = bool(self.error or self.differences or self.affected_genes)
        return is_serious or has_faults or self.lost_all_features


def sha256_of(path: str) -> str | None:
    """Return the file's SHA-256, or None if it is not a regular file."""
    with suppress(OSError):
        if os.path.isfile(path):
            digest = hashlib.sha256()
            with open(path, "rb") as handle:
                while chunk := handle.read(_CHUNK_BYTES):
                    digest.update(chunk)
            return digest.hexdigest()
    return None


class Fate(NamedTuple):
    """Whether a thing is whole in the output, or else cut or left out, and why."""

    fate: str = WHOLE
    cause: Kind | None = None

    @property
    def is_to_be_named(self) -> bool:
        """Tell a loss of this one thing from that of all things of its kind."""
        return self.cause is not None and self.cause.covers[:1] not in (("all",), ("proteins",))


class RecordAccount:
    """Says what became of the things in one record, by what its writer has declared."""

    def __init__(
        self, fates: Fates, missing: Iterable[int] = (), *, is_missing: bool = False
    ) -> None:
        """Join what was declared with the numbers of the features that the output is missing."""
        declared = fates.declared
        self.record, self.numbering, self._declared = fates.record, fates.numbering, declared
        self._is_missing = is_missing
        self._lost = dict.fromkeys(missing, kinds.NOT_FOUND) | fates.lost
        self._cut = fates.cut
        self._all = kind_covering("all", declared.of_record)
        self._proteins = kind_covering("proteins", declared.of_record)

    def of_sequence(self) -> Fate:
        claims = self._declared.of_record
        if self._is_missing:
            return Fate(LOST, kinds.NOT_FOUND)
        if kind := kind_covering("sequence", claims):
            return Fate(LOST, kind)
        kind = kind_covering("residues", claims)
        return Fate(CUT, kind) if kind and has_residues(self.record) else Fate()

    def of_things(self, genes: RecordGenes) -> Iterator[tuple[Thing, Fate]]:
        """Yield each thing with its fate. ``genes`` are those of the whole features."""
        for thing in things_in(genes):
            yield thing, Fate(LOST, self._all) if self._all else self._of(thing, genes)

    def _of(self, thing: Thing, genes: RecordGenes) -> Fate:
        gene = thing.gene
        if thing.kind == GENES and gene is not None:
            below = [
                self._of_transcript(Thing(TRANSCRIPTS, own_feature(one), gene, one))
                for one in gene.transcripts
            ]
            if gene.feature is None and all(one.fate == LOST for one in below):
                return below[0]
            own = Fate() if gene.feature is None else self._of_feature(thing)
            return _cut_by(own, below)
        if thing.kind == TRANSCRIPTS:
            return self._of_transcript(thing)
        own = self._of_feature(thing, with_changes=True)
        if thing.kind == PROTEINS and own.fate != LOST and self._proteins:
            return Fate(LOST, self._proteins) if genes.protein(thing.feature) else own
        return own

    def _of_transcript(self, thing: Thing) -> Fate:
        cds = None if thing.transcript is None else thing.transcript.cds_feature
        below = [] if cds is None else [self._of_feature(thing._replace(feature=cds))]
        return _cut_by(self._of_feature(thing), below)

    def _of_feature(self, thing: Thing, *, with_changes: bool = False) -> Fate:
        number = self.numbering[thing.feature]
        if kind := self._lost.get(number):
            # An isoform that is written may share a feature with one that is not.
            is_other = "out_of_order" in kind.covers and number in self._declared.written_for
            if not (is_other and (thing.transcript is None or is_in_order(thing.transcript))):
                return Fate(LOST, kind)
        kind = self._cut.get(number)
        return Fate(CUT, kind) if kind and (with_changes or kind != kinds.REDERIVED) else Fate()

    def of_extracted(self, genes: RecordGenes, what: str) -> Iterator[tuple[Thing, Fate]]:
        """Yield each thing with its fate in an output of one kind of extracted sequence."""
        wanted, noun = _EXTRACTED[what]
        not_wanted = not_extracted(what)
        is_of_parts = wanted == TRANSCRIPTS and noun != TRANSCRIPTS
        for thing in things_in(genes):
            own = self._of_feature(thing, with_changes=True)
            is_written = self.numbering[thing.feature] in self._declared.written_for
            # The CDS of a record that is a protein only says where that comes from.
            if thing.kind != wanted or is_protein(self.record):
                yield thing, not_wanted
            elif own.fate == LOST and not is_written:
                yield thing, own
            elif is_of_parts and own.fate == WHOLE:
                yield thing, Fate(CUT, not_wanted.cause) if is_written else not_wanted
            elif is_of_parts or (is_written and not (wanted == GENES and _is_implied(thing))):
                yield thing, own
            else:
                yield (
                    thing,
                    Fate(LOST, kinds.ONLY_IMPLIED if _is_implied(thing) else kinds.NOT_FOUND),
                )

    def products_of(self, thing: Thing) -> list[SeqRecord]:
        return self._declared.written_for.get(self.numbering[thing.feature], [])

    def change_of(self, thing: Thing) -> str:
        """Say how ``rederive`` has changed a protein, if it has."""
        claims = self._declared.of_feature.get(self.numbering[thing.feature], ())
        return next((claim.keys[0] for claim in claims if claim.kind == kinds.REDERIVED), "")


def not_extracted(what: str) -> Fate:
    return Fate(LOST, kinds.NOT_EXTRACTED.fill(what=_EXTRACTED[what][1]))


def _is_implied(thing: Thing) -> bool:
    if thing.kind == GENES:
        return thing.gene is not None and thing.gene.feature is None
    transcript = thing.transcript
    return (
        thing.kind == TRANSCRIPTS
        and transcript is not None
        and transcript.feature is not thing.feature
    )


def _cut_by(own: Fate, parts: list[Fate]) -> Fate:
    """Return the fate of a thing: it is cut if it is written, and a part of it is not whole."""
    if own.fate != WHOLE:
        return own
    return next((Fate(CUT, part.cause) for part in parts if part.fate != WHOLE), own)


def genes_to_name(thing: Thing, fate: Fate, account: RecordAccount) -> Iterator[dict[str, str]]:
    """Yield the gene or the transcript that a person should look at for a thing's fate."""
    if thing.kind == FEATURES:
        return
    gene, transcript = thing.gene, thing.transcript
    name = label(thing.feature if transcript is None else own_feature(transcript))
    if thing.kind == GENES and gene is not None and gene.feature is None:
        name = gene.name or gene.id
    entry = {"name": name, "type": "gene" if thing.kind == GENES else "transcript"}
    if thing.kind == PROTEINS and (change := account.change_of(thing)):
        yield entry | {"fate": CHANGED, "cause": f"{kinds.REDERIVED.text}: {change}"}
    if fate.cause and fate.cause != kinds.REDERIVED and fate.is_to_be_named:
        # An output of extracted sequences has no genes, whose own fate would name them.
        if transcript is not None and gene is not None and gene.feature is not None:
            whole = fate.fate if len(gene.transcripts) == 1 else CUT
            yield {
                "name": label(gene.feature),
                "type": "gene",
                "fate": whole,
                "cause": fate.cause.text,
            }
        yield entry | {"fate": fate.fate, "cause": fate.cause.text}


def contradiction_in(thing: Thing, genes: RecordGenes) -> Iterator[dict[str, str]]:
    gene, transcript = thing.gene, thing.transcript
    if thing.kind == PROTEINS and gene is not None and transcript is not None:
        if difference := genes.contradiction(thing.feature):
            cause = f"a CDS of {gene.name or gene.id} does not give its stored protein"
            entry = {"name": transcript.name or transcript.id, "type": "transcript"}
            yield entry | {"fate": CONTRADICTED, "cause": f"{cause}: {difference}"}
