"""Makes transcripts, CDS and translations follow the exons and the residues."""

from __future__ import annotations

from itertools import pairwise

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..records.clipping import frame_of
from ..records.feature_types import EXONS, GENES, TRANSCRIPTS
from ..records.features import annotations_of, ends_of, label, span
from ..records.locations import (
    extent,
    is_open,
    joined,
    local_parts,
    overlapping,
    parts_of,
    with_open_ends,
)
from ..records.qualifier_positions import STATED_SPAN
from ..records.residues import UNKNOWN, Part, normal_protein, seq_of
from ..records.sequences import SEQUENCES, product_name
from .checks import Translator
from .codes import stated_protein
from .coding import INNER_STOP, Coding, derive_cds, is_excepted
from .exon_chains import (
    as_parts,
    cut,
    end_base,
    exon_chain,
    is_by_position,
    length_of,
    offset_of,
    without_overlaps,
)
from .family import is_pseudo
from .isoforms import chain_for, fits
from .models import Models
from .reading_frame import NO_STOP

# How far a CDS that has no transcript is read on for a stop codon.
_LONGEST_RUN_ON = 100_000


class Rederiver:
    """Changes an unclipped record in place. What agrees with itself is left as it is."""

    def __init__(self, record: SeqRecord, log: Log) -> None:
        self._record = record
        self._log = log
        self._models = Models(record.features)
        self._translator = Translator(record, record.features)
        self._index_of = {id(one): index for index, one in enumerate(record.features)}
        self._removed: set[int] = set()

    def run(self) -> None:
        features, models = self._record.features, self._models
        genes = [(one, self._around_children(one)) for one in features if one.type in GENES]
        done: set[int] = set()
        for transcript in [
            one for one in features if one.type in TRANSCRIPTS and local_parts(one.location)
        ]:
            coding = [one for one in models.children(transcript, "CDS") if id(one) not in done]
            done.update(map(id, coding))
            self._transcript(transcript, coding)
        for cds in [one for one in features if one.type == "CDS" and id(one) not in done]:
            self._cds(cds, None)
        for gene, before in genes:
            self._gene(gene, before)
        self._record.features = [one for one in features if id(one) not in self._removed]

    def _around_children(self, gene: SeqFeature) -> SimpleLocation | None:
        children = self._models.children(gene)
        return extent(
            one.location for one in children if one.type in TRANSCRIPTS or one.type == "CDS"
        )

    def _gene(self, gene: SeqFeature, before: SimpleLocation | None) -> None:
        """An end of a gene follows its transcripts if it was theirs, or if they now pass it."""
        after, own = self._around_children(gene), parts_of(gene.location)
        if before is None or after is None or after == before or len(own) != 1:
            return
        start, end = ends_of(own[0])
        start = (
            after.start if start == before.start != after.start or after.start < start else start
        )
        end = after.end if end == before.end != after.end or after.end > end else end
        gene.location = SimpleLocation(
            start, end, own[0].strand if after.strand == before.strand else after.strand
        )

    def _transcript(self, transcript: SeqFeature, coding: list[SeqFeature]) -> None:
        children = self._models.children(transcript)
        # An inferred exon is one only as long as it is a part of the location.
        exons = exon_chain(
            [one.location for one in children if one.type in EXONS and "Parent" in one.qualifiers]
        )
        own = local_parts(transcript.location)
        chain = (
            _in_order_of(
                own,
                without_overlaps(
                    exons, [part for part in as_parts(own) if part in as_parts(exons)]
                ),
            )
            or own
        )
        is_changed = as_parts(chain) != as_parts(own)
        if is_changed:
            ends = (is_open(joined(own), five_prime=five_prime) for five_prime in (True, False))
            transcript.location = joined(with_open_ends(chain, *ends))
            transcript.qualifiers.pop(STATED_SPAN, None)
        for cds in [one for one in coding if local_parts(one.location)]:
            way = as_parts(chain)
            if overlapping(exons):
                choice = chain_for(local_parts(cds.location), way, as_parts(exons))
                way = choice if set(choice) <= set(as_parts(exons)) else way
            elif not exons and len(own) == 1 and not fits(way, as_parts(local_parts(cds.location))):
                # This transcript says only where it begins and ends.
                way = chain_for(local_parts(cds.location), way, way)
            is_changed |= self._cds(cds, way)
        if is_changed:
            self._refit_parts(transcript, as_parts(chain), coding)
        self._store(
            transcript, self._translator.bases.spliced(as_parts(chain)) or UNKNOWN, is_changed
        )

    def _cds(self, cds: SeqFeature, exons: list[Part] | None) -> bool:
        """Tell whether it changed."""
        index, parts = self._index_of[id(cds)], as_parts(local_parts(cds.location))
        if not parts or len(parts) < len(parts_of(cds.location)):
            return False
        translator, qualifiers = self._translator, cds.qualifiers
        is_spliced = exons is None or fits(exons, parts)
        is_as_stated = is_excepted(qualifiers) or any(map(is_pseudo, translator.lineage(index)))
        reading = (
            None
            if is_as_stated
            else translator.read(index, normal_protein(stated_protein(qualifiers)))
        )
        if is_spliced and (reading is None or self._is_sound(cds, reading)):
            return False
        way = _with_slips(exons or self._run_on(parts), parts)
        begin = offset_of(way, end_base(parts[0], five_prime=True), parts[0][2])
        if begin is None:
            kind = "the start of a CDS is no longer in its exons, and the CDS was left as it was"
            self._log.warn(kind, feature=label(cds), severity="error", by_name=True)
            return False
        clues = translator.clues(index)
        clues.first_base, clues.strand = end_base(parts[0], five_prime=True), parts[0][2]
        clues.recoding.frameshifts = []
        clues.recoding.open_end = False
        coding = None if reading is None else derive_cds(way, clues, translator.bases, search=False)
        qualifiers.pop("stored_translation", None)
        if coding is None or "translation" not in coding.qualifiers:
            self._cut_to_exons(cds, way, begin)
            return True
        for kind, detail in coding.problems:
            self._log.warn(kind, detail, feature=label(cds), by_name=True)
        cds.location = coding.location
        qualifiers["translation"] = coding.qualifiers["translation"]
        self._store(cds, coding.qualifiers["translation"][0], True)
        return True

    def _is_sound(self, cds: SeqFeature, reading: Coding) -> bool:
        """A CDS that its file stated with a stop inside, or with none, is sound while it agrees."""
        protein = stated_protein(cds.qualifiers)
        if not protein:
            return INNER_STOP not in dict(reading.problems)
        had_stop = sum(map(len, parts_of(cds.location))) - frame_of(cds) >= 3 * len(protein) + 3
        lost_stop = had_stop and NO_STOP in dict(reading.problems)
        return reading.agrees and not lost_stop

    def _run_on(self, parts: list[Part]) -> list[Part]:
        start, end, strand = parts[-1]
        if strand > 0:
            return [
                *parts[:-1],
                (start, max(min(end + _LONGEST_RUN_ON, len(seq_of(self._record))), end), 1),
            ]
        return [*parts[:-1], (min(max(start - _LONGEST_RUN_ON, 0), start), end, -1)]

    def _cut_to_exons(self, cds: SeqFeature, way: list[Part], begin: int) -> None:
        """Without a reading, a CDS keeps its two ends."""
        last = offset_of(way, end_base(as_parts(local_parts(cds.location))[-1], five_prime=False))
        parts = cut(way, begin, length_of(way) if last is None or last < begin else last + 1)
        ends = (
            is_open(cds.location, five_prime=True),
            last is None or is_open(cds.location, five_prime=False),
        )
        cds.location = joined(with_open_ends([span(*part) for part in parts], *ends))
        if cds.qualifiers.pop("translation", None):
            kind = "a CDS has changed, and lost its translation: its residues give none"
            self._log.warn(kind, feature=label(cds), by_name=True)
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

    def _refit_parts(
        self, transcript: SeqFeature, chain: list[Part], coding: list[SeqFeature]
    ) -> None:
        """Move the introns, UTRs and codons."""
        places = {
            "intron": [
                (min(a[1], b[1]), max(a[0], b[0]), a[2]) for a, b in pairwise(chain) if a[2] == b[2]
            ]
        }
        parts = as_parts(local_parts(coding[0].location)) if len(coding) == 1 else []
        begin, last = (
            offset_of(chain, end_base(parts[-n], five_prime=not n)) if parts else None
            for n in (0, 1)
        )
        if begin is not None and last is not None:
            head, tail = cut(chain, 0, begin), cut(chain, last + 1, length_of(chain))
            places |= {
                "five_prime_UTR": head,
                "5'UTR": head,
                "three_prime_UTR": tail,
                "3'UTR": tail,
                "UTR": head + tail,
            }
            is_closed = not is_open(coding[0].location, five_prime=False)
            places["start_codon"] = cut(parts, 0, 3)
            places["stop_codon"] = (
                cut(parts, length_of(parts) - 3, length_of(parts)) if is_closed else []
            )
        for kind, wanted in places.items():
            features = self._models.children(transcript, kind)
            if any(len(self._models.parents(one)) > 1 for one in features):
                self._log.warn(
                    "a part that transcripts share was not moved",
                    kind,
                    feature=label(transcript),
                    by_name=True,
                )
            elif features:
                self._refit(features, [span(*part) for part in wanted if part[0] < part[1]])

    def _refit(self, features: list[SeqFeature], parts: list[SimpleLocation]) -> None:
        features = sorted(
            features, key=lambda one: int((extent([one.location]) or span(0, 0, 1)).start)
        )
        if len(features) == len(parts):
            for feature, part in zip(features, sorted(parts, key=ends_of), strict=True):
                feature.location = part
            return
        features[0].location = joined(parts)
        self._removed.update(map(id, features[bool(parts) :]))


def _in_order_of(old: list[SimpleLocation], exons: list[SimpleLocation]) -> list[SimpleLocation]:
    """Keep an order that is not that of position, as in trans-splicing."""
    if is_by_position(old):
        return exons

    def nearest(exon: SimpleLocation) -> int:
        return min(range(len(old)), key=lambda n: abs(int(old[n].start) - int(exon.start)))

    return sorted(exons, key=nearest)


def _with_slips(exons: list[Part], coding: list[Part]) -> list[Part]:
    """Break the exons where the CDS skips or repeats a base."""
    for before, after in pairwise(coding):
        last, following = (
            offset_of(exons, end_base(before, five_prime=False)),
            end_base(after, five_prime=True),
        )
        step = (following - end_base(before, five_prime=False)) * after[2]
        is_in_one = any(
            low <= min(before[1], after[1])
            and max(before[0], after[0]) <= high
            and low < following < high - 1
            for low, high, _ in exons
        )
        if last is not None and before[2] == after[2] and -1 <= step <= 3 and is_in_one:
            exons = cut(exons, 0, last + 1) + cut(exons, last + step, length_of(exons))
    return exons
