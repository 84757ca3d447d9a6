"""Makes transcripts, CDS and translations follow the exons and the residues."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..records.clipping import whole_features
from ..records.features import annotations_of, ends_of, first, label
from ..records.locations import (
    Part,
    extent,
    has_remote_parts,
    is_open,
    joined,
    local_parts,
    open_ends,
    overlapping,
    parts_of,
    same_location,
    with_open_ends,
)
from ..records.qualifier_positions import STATED_PHASE, STATED_SPAN
from ..records.residues import UNKNOWN, normal_protein, seq_of
from ..records.sequences import SEQUENCES, product_name
from ..reporting.log import Log, kinds
from .coding.coding_sequence import has_exception, mark_as_worked_out
from .coding.exons import (
    ExonChain,
    exons_for,
    fits,
    is_by_position,
    is_frameshift,
    without_overlaps,
)
from .coding.translation import Bounds, Translation, translate_along
from .gene import Gene
from .problems import stated_span
from .record_genes import RecordGenes

# How far a CDS that has no transcript is read on for a stop codon.
_LONGEST_RUN_ON = 100_000


class Rederiver:
    """Changes an unclipped record in place. What agrees with itself is left as it is."""

    def __init__(self, record: SeqRecord, log: Log) -> None:
        self._record = record
        self._log = log
        self._genes = RecordGenes(record, record.features)
        self._done: set[int] = set()
        self._removed: set[int] = set()

    def run(self) -> None:
        features, genes = self._record.features, self._genes
        spans_before = {gene: _around_transcripts(gene) for gene in genes.genes}
        for feature in features:
            if genes.is_transcript(feature) and local_parts(feature.location):
                self._transcript(feature)
        for feature in features:
            if feature.type == "CDS" and id(feature) not in self._done:
                self.follow_exons(feature, None)
        for gene, before in spans_before.items():
            if gene.feature is not None:
                self._gene(gene.feature, before, _around_transcripts(gene))
        self._record.features = [one for one in features if id(one) not in self._removed]

    def _gene(
        self, gene: SeqFeature, before: SimpleLocation | None, after: SimpleLocation | None
    ) -> None:
        """An end of a gene follows its transcripts if it was theirs, or if they now pass it."""
        own = parts_of(gene.location)
        if before is None or after is None or after == before or len(own) != 1:
            return
        start, end = ends_of(own[0])
        if start == before.start != after.start or after.start < start:
            start = after.start
        if end == before.end != after.end or after.end > end:
            end = after.end
        strand = own[0].strand if after.strand == before.strand else after.strand
        gene.location = SimpleLocation(start, end, strand)

    def _transcript(self, feature: SeqFeature) -> None:
        coding = [one for one in self._genes.children(feature, "CDS") if id(one) not in self._done]
        self._done.update(map(id, coding))
        stated = self._genes.stated_exons(feature, inferred=False)
        own, all_exons = local_parts(feature.location), ExonChain.of(stated)
        distinct_exons = set(all_exons)
        kept = [part for part in ExonChain.of(own) if part in distinct_exons]
        parts = _in_order_of(own, without_overlaps(stated, kept)) or own
        exons = ExonChain.of(parts)
        # Its reader may have made it follow its exons already, but not its gene or its UTRs.
        was_otherwise = feature.qualifiers.pop(STATED_SPAN, None) is not None
        is_changed = was_otherwise or exons != ExonChain.of(own)
        if is_changed:
            feature.location = joined(with_open_ends(parts, *open_ends(joined(own))))
        for cds in [one for one in coding if local_parts(one.location)]:
            needed = exons_for(ExonChain.of_feature(cds), exons, all_exons)
            is_a_choice = overlapping(stated) and set(needed) <= distinct_exons
            # A transcript without exons may say only where it begins and ends.
            is_only_a_span = not stated and len(own) == 1
            is_changed |= self.follow_exons(cds, needed if is_a_choice or is_only_a_span else exons)
        if is_changed:
            self._refit_parts(feature, exons, coding)
        self._store(feature, self._genes.bases.spliced(exons) or UNKNOWN, is_changed)

    def follow_exons(self, cds: SeqFeature, exons: ExonChain | None) -> bool:
        """Read a CDS from its start to the first stop, unless it is sound. Tell if it changed."""
        genes, parts = self._genes, ExonChain.of_feature(cds)
        if not parts or has_remote_parts(cds.location):
            return False
        cds.qualifiers.pop(STATED_PHASE, None)
        is_as_stated = has_exception(cds.qualifiers) or genes.lineage(cds).is_pseudo()
        old = None if is_as_stated else genes.translation(cds)
        if (exons is None or fits(exons, parts)) and (old is None or _is_sound(old)):
            return False
        path = _with_frameshifts(exons or self._run_on(parts), parts)
        bounds = Bounds(parts[0].first_base, parts[0].strand)
        if (begin := path.offset_of(bounds.first_base, bounds.strand)) is None:
            self._log.warn(kinds.START_LEFT_EXONS, feature=label(cds))
            return False
        new = None
        if old is not None:
            new = translate_along(
                path, replace(old.coding, stored="", open_end=False), bounds, genes.bases
            )
        cds.qualifiers.pop("stored_translation", None)
        if new is None or not new.protein:
            self._cut_to_exons(cds, path.cut(begin))
            return True
        for kind, detail in new.warnings.items():
            self._log.warn(kind, detail, feature=label(cds))
        cds.location = new.location
        cds.qualifiers["translation"] = [new.protein]
        mark_as_worked_out(cds.qualifiers)
        self._store(cds, new.protein, True)
        return True

    def _run_on(self, parts: ExonChain) -> ExonChain:
        start, end, strand = parts[-1]
        if strand > 0:
            end = max(min(end + _LONGEST_RUN_ON, len(seq_of(self._record))), end)
        else:
            start = min(max(start - _LONGEST_RUN_ON, 0), start)
        return ExonChain([*parts[:-1], Part(start, end, strand)])

    def _cut_to_exons(self, cds: SeqFeature, path: ExonChain) -> None:
        """Without a reading, a CDS keeps its two ends."""
        last = path.offset_of(ExonChain.of_feature(cds)[-1].last_base)
        parts = path if last is None else path.cut(0, last + 1)
        open_start = is_open(cds.location, five_prime=True)
        open_end = last is None or is_open(cds.location, five_prime=False)
        cds.location = joined(with_open_ends(parts.locations(), open_start, open_end))
        if cds.qualifiers.pop("translation", None):
            self._log.warn(kinds.TRANSLATION_LOST, feature=label(cds))
            self._store(cds, "", True)

    def _store(self, feature: SeqFeature, residues: str, is_changed: bool) -> None:
        """Update the stored cDNA or peptide. One of another length was never from here."""
        entry = annotations_of(self._record).get(SEQUENCES, {}).get(product_name(feature))
        if not entry or not entry.get("residues"):
            return
        known = "" if UNKNOWN in residues else residues
        is_edited = len(known) == len(entry["residues"]) and known != entry["residues"].upper()
        if is_changed or is_edited:
            entry.update(residues=known or None, length=len(known))

    def _refit_parts(self, transcript: SeqFeature, exons: ExonChain, cds: list[SeqFeature]) -> None:
        """Move the introns, and the UTRs and codons of an only CDS."""
        places = {"intron": exons.introns()}
        if len(cds) == 1 and local_parts(cds[0].location):
            places |= _utrs_and_codons(cds[0], exons)
        for kind, wanted in places.items():
            features = self._genes.children(transcript, kind)
            if any(len(self._genes.parents(one)) > 1 for one in features):
                self._log.warn(kinds.SHARED_PART, kind, feature=label(transcript))
            elif features:
                self._refit(features, [part for part in wanted.locations() if len(part)])

    def _refit(self, features: list[SeqFeature], parts: list[SimpleLocation]) -> None:
        features = sorted(features, key=lambda one: sorted(ExonChain.of_feature(one)))
        if len(features) == len(parts):
            for feature, part in zip(features, sorted(parts, key=ends_of), strict=True):
                feature.location = part
            return
        features[0].location = joined(parts)
        self._removed.update(map(id, features[1:] if parts else features))


class ChangedProtein(NamedTuple):
    """A CDS before and after it was rederived."""

    old: SeqFeature
    new: SeqFeature
    was_confirmed: bool
    words: str


def changed_proteins(before: SeqRecord, after: SeqRecord) -> Iterator[ChangedProtein]:
    """Yield each CDS of a record that has another protein once it is rederived."""
    ours, theirs = (RecordGenes(one, whole_features(one)) for one in (before, after))
    coding = ([one for one in genes.features if one.type == "CDS"] for genes in (ours, theirs))
    for old, new in zip(*coding, strict=True):
        if old.qualifiers == new.qualifiers and same_location(old.location, new.location):
            continue
        was, now = (
            normal_protein(first(cds.qualifiers, "stored_translation")) or genes.protein(cds)
            for cds, genes in ((old, ours), (new, theirs))
        )
        if was and was != now:
            gene = theirs.lineage(new).gene
            subject = "its protein" if gene is None else f"the protein of {label(gene)}"
            length = f"{len(now):,}" if now else "none that are known"
            words = f"{subject} had {len(was):,} residues, and now has {length}"
            yield ChangedProtein(old, new, ours.verdict(old).is_confirmed is True, words)


def _around_transcripts(gene: Gene) -> SimpleLocation | None:
    """Go by the features as they are now. A CDS stands for a transcript that it only implies."""
    features = [one.cds_feature if one.feature is None else one.feature for one in gene.transcripts]
    return extent(stated_span(one) or one.location for one in features if one is not None)


def _is_sound(translation: Translation) -> bool:
    """A CDS that its file stated with a stop inside, or with none, is sound while it agrees."""
    coding = translation.coding
    if not coding.stored:
        return kinds.INNER_STOP not in translation.warnings
    had_stop = coding.parts.length >= coding.stored_length + 3
    return translation.agrees and not (had_stop and kinds.NO_STOP in translation.warnings)


def _utrs_and_codons(cds: SeqFeature, exons: ExonChain) -> dict[str, ExonChain]:
    parts = ExonChain.of_feature(cds)
    if (coding := exons.offsets_of(parts)) is None:
        return {}
    head, tail = exons.cut(0, coding.start), exons.cut(coding.stop)
    has_stop = not is_open(cds.location, five_prime=False)
    return {
        **dict.fromkeys(("five_prime_UTR", "5'UTR"), head),
        **dict.fromkeys(("three_prime_UTR", "3'UTR"), tail),
        "UTR": ExonChain(head + tail),
        "start_codon": parts.cut(0, 3),
        "stop_codon": parts.cut(parts.length - 3) if has_stop else ExonChain(),
    }


def _in_order_of(old: list[SimpleLocation], exons: list[SimpleLocation]) -> list[SimpleLocation]:
    """Keep an order that is not that of position, as in trans-splicing."""
    if is_by_position(old):
        return exons

    def nearest(exon: SimpleLocation) -> int:
        return min(range(len(old)), key=lambda n: abs(int(old[n].start) - int(exon.start)))

    return sorted(exons, key=nearest)


def _with_frameshifts(exons: ExonChain, cds: ExonChain) -> ExonChain:
    """Break the exons where the CDS skips or repeats a base."""
    for before, after in pairwise(cds):
        if not is_frameshift(before, after):
            continue
        last, following = before.last_base, after.first_base
        is_in_one_exon = any(
            exon.has_base(last) and exon.start < following < exon.end - 1 for exon in exons
        )
        if is_in_one_exon and (offset := exons.offset_of(last)) is not None:
            step = (following - last) * after.strand
            exons = exons.shifted(offset + 1, step - 1)
    return exons
