"""Gives Apollo 1.11 our genes in its own terms, and warns of those that it will misread."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...genes.coding.coding_sequence import Coding, has_exception, stated_protein
from ...genes.coding.exons import ExonChain, is_by_position, parts_by_position
from ...genes.coding.genetic_codes import genetic_code
from ...genes.coding.recoding import FRAMESHIFT, Recoding, SequencingError
from ...genes.coding.translation import Bounds, Translation, translate_along
from ...genes.complete.cds_sources import error_rows, errors_in
from ...genes.record_genes import RecordGenes
from ...records.clipping import frame_of
from ...records.drafts import Draft
from ...records.feature_types import EXONS, GENES, TRANSCRIPTS
from ...records.features import Qualifiers, annotations_of, first, label
from ...records.locations import Part, is_open, local_parts, overlapping
from ...records.placement import PLACEMENTS, index_of_position, position_of_index
from ...records.residues import UNKNOWN, Bases, normal_protein, reverse_complement, seq_of
from ...reporting.log import Kind, Log, kinds
from ...writing.outline import Node, Outline

OPEN_START, OPEN_END = "missing_start_codon", "missing_stop_codon"
_SELENOCYSTEINE = "stop_codon_redefinition_as_selenocysteine"
_READTHROUGH = "readthrough_stop_codon"
_FRAMESHIFTS = {1: "plus_1_translational_frame_shift", -1: "minus_1_translational_frame_shift"}
# Apollo knows no other genetic code.
_CODE = genetic_code("")


def is_coding(node: Node, parent: Node) -> bool:
    """Tell whether a node is a CDS that is written as the start codon of its transcript."""
    return (
        node.type == "CDS"
        and parent.type in TRANSCRIPTS
        and bool(local_parts(node.feature.location))
    )


def cds_of(transcript: Node) -> list[Node]:
    return [child for child in transcript.children if is_coding(child, transcript)]


def changes_translation(key: str) -> bool:
    """Tell whether Apollo translates a transcript otherwise for a property."""
    return key in (OPEN_START, _SELENOCYSTEINE, _READTHROUGH) or bool(FRAMESHIFT.fullmatch(key))


def describes_translation(key: str) -> bool:
    """Tell whether a property is one that Apollo reads, or adds on saving, for a translation."""
    return changes_translation(key) or key == OPEN_END or key.startswith("non_canonical_")


def stops_loading(transcript: Node) -> bool:
    """Tell whether Apollo fails on a file because it cannot order the exons of a transcript.

    It takes an exon of one base to be on the minus strand. With exons on both strands, those on the
    strand of the start codon must all lie 5' of the others.
    """
    if not (coding := cds_of(transcript)):
        return False
    exons = [one if one.length > 1 else one._replace(strand=-1) for one in _exons_of(transcript)]
    start = start_of(coding[-1].feature)[0]
    way = next((exon.strand for exon in exons if exon.has_base(start)), 1)
    strands = [exon.strand * way for exon in sorted(exons, key=lambda one: one.first_base * way)]
    return strands != sorted(strands, reverse=True)


def make_three_levels(outline: Outline) -> None:
    """Put each coding transcript directly below a gene at the top, and give each gene a transcript.

    Apollo reads no deeper, and gives a gene the place of its transcripts.
    """
    for node in outline.nodes:
        if node.parents and node.type in TRANSCRIPTS and cds_of(node):
            above = node.parents[0]
            while above.type not in GENES and above.parents:
                above = above.parents[0]
            if above.type not in GENES:
                node.detach()
                continue
            above.detach()
            if above is not node.parents[0]:
                node.detach()
                above.adopt(node)
    nodes = []
    for node in outline.nodes:
        nodes.append(node)
        if (
            node.type in ("gene", "pseudogene")
            and not node.parents
            and local_parts(node.feature.location)
        ):
            if not any(child.children or child.type in TRANSCRIPTS for child in node.children):
                nodes.append(
                    outline.scaffold("transcript", node.feature.location, f"{node.key}:mRNA")
                )
                node.adopt(nodes[-1])
    outline.nodes = nodes


def _exons_of(transcript: Node) -> ExonChain:
    return ExonChain.of(
        parts_by_position(one.feature for one in transcript.children if one.type in EXONS)
    )


def start_of(cds: SeqFeature) -> tuple[int, int]:
    """Return the first base of a CDS's first whole codon, and its strand."""
    parts, frame = ExonChain.of_feature(cds), frame_of(cds)
    head = (parts.cut(frame, frame + 1) or parts)[0]
    return head.first_base, head.strand


class Apollo:
    """What Apollo makes of the transcripts of one record."""

    def __init__(self, record: SeqRecord, features: list[SeqFeature], log: Log) -> None:
        self._record, self._features, self._log = record, features, log
        self._placements = annotations_of(record).get(PLACEMENTS, [])
        # GAME has all the residues of a sequence, or none.
        self._bases = Bases(seq_of(record) if seq_of(record).defined else None)
        # Those that the file states. They hold for each transcript that has their base.
        self.errors: list[SequencingError] = []

    def position_of(self, base: int) -> int:
        return position_of_index(self._placements, base)

    def base_at(self, position: int) -> int:
        return index_of_position(self._placements, position)

    @cached_property
    def _genes(self) -> RecordGenes:
        return RecordGenes(self._record, self._features)

    def our_protein(self, cds: Node) -> str:
        if "translation" in cds.qualifiers or not self._bases:
            return normal_protein(stated_protein(cds.qualifiers))
        return self._genes.protein(cds.feature)

    def errors_in_rows(self, outline: Outline) -> Iterator[SequencingError]:
        """Yield, as Apollo states them, the errors of features that have changed a protein."""
        rows = error_rows(
            Draft(node.feature, [], {}, None) for node in outline.nodes if not node.parents
        )
        for node in outline.nodes if rows else ():
            if node.parents and is_coding(node, node.parents[0]) and has_exception(node.qualifiers):
                exons = _exons_of(node.parents[0])
                inside = exons.offsets_of(ExonChain.of_feature(node.feature)) or range(0)
                chain = exons.cut(inside.start, inside.stop)
                for error in errors_in(chain, rows) if chain else ():
                    if (stated := _in_direction_of(chain, error)) is not None:
                        yield stated

    def properties_for(self, transcript: Node, cdna: str) -> Qualifiers:
        """Return the properties that tell Apollo how to translate, and warn if none will do.

        Apollo takes the ``cdna``, if there is one, for a transcript that runs off the sequence.
        """
        qualifiers, coding = transcript.qualifiers, cds_of(transcript)
        stated = {key: values for key, values in qualifiers.items() if changes_translation(key)}
        if (obstacle := _obstacle_in(transcript, coding)) is not None:
            self._warn(obstacle, transcript, "")
        if obstacle or not coding:
            return stated
        cds, exons = coding[0].feature, _exons_of(transcript)
        protein = self.our_protein(coding[0])
        derived = self._derived_properties(cds, exons, protein)
        choices = [stated, derived] if stated else [derived]
        if OPEN_START in derived:
            # With it, Apollo takes the longest reading frame. Without it, any first codon gives M.
            choices.append({key: one for key, one in derived.items() if key != OPEN_START})
        chosen = choices[0]
        if protein and self._bases:
            proteins = [self._protein(cds, exons, cdna, one) for one in choices]
            if protein in proteins:
                chosen = choices[proteins.index(protein)]
            else:
                self._warn(
                    kinds.APOLLO_OTHER_PROTEIN,
                    transcript,
                    self._why(coding[0], proteins[0], protein),
                )
        is_open_at_end = is_open(cds.location, five_prime=False) and OPEN_END not in qualifiers
        return chosen | {OPEN_END: ["true"]} if is_open_at_end else chosen

    def _warn(self, kind: Kind, transcript: Node, detail: str) -> None:
        real = [
            one
            for one in (*transcript.parents, transcript, *transcript.children)
            if one.index is not None
        ]
        names = list(dict.fromkeys(label(one.feature) for one in real[:2]))
        self._log.warn(kind, ", ".join(filter(None, [*names[1:], detail])), feature=names[0])

    def _why(self, cds: Node, theirs: str, ours: str) -> str:
        if not theirs:
            return "it runs off the sequence"
        if first(cds.qualifiers, "transl_table", "1") not in ("1", "11"):
            return "Apollo has only the standard genetic code"
        if has_exception(cds.qualifiers):
            return f"it has the exception {first(cds.qualifiers, 'exception')}"
        if is_open(cds.feature.location, five_prime=True) or frame_of(cds.feature):
            return "its start is open, so Apollo takes the longest reading frame"
        if theirs[1:] == ours[1:]:
            return "Apollo reads any first codon as M"
        return f"Apollo's has {len(theirs)} residues, and ours {len(ours)}"

    def _derived_properties(self, cds: SeqFeature, exons: ExonChain, protein: str) -> Qualifiers:
        properties: Qualifiers = {}
        parts = ExonChain.of_feature(cds)
        if is_open(cds.location, five_prime=True) or frame_of(cds):
            properties[OPEN_START] = ["true"]
        for before, after in pairwise(parts):
            step = (after.first_base - before.last_base) * before.strand - 1
            base = before.last_base + before.strand
            is_deleted = any(one.base == base and one.kind == "deletion" for one in self.errors)
            if step in _FRAMESHIFTS and exons.has_base(base) and not is_deleted:
                properties.setdefault(_FRAMESHIFTS[step], [str(self.position_of(base))])
        residue = self._first_recoded_stop(cds, parts) or "".join(re.findall("[UO]", protein)[:1])
        if residue == "U":
            properties[_SELENOCYSTEINE] = ["true"]
        elif residue:
            properties[_READTHROUGH] = ["true" if residue == "X" else residue]
        return properties

    def _first_recoded_stop(self, cds: SeqFeature, parts: ExonChain) -> str:
        """Return the residue that ``transl_except`` gives to the first stop codon, if any."""
        found = []
        for codon, residue in Recoding.of(cds.qualifiers).codons:
            offset = parts.offset_of(codon[0].start) or 0
            begin = offset - (offset - frame_of(cds)) % 3
            bases = self._bases.spliced(parts.cut(begin, begin + 3)) or UNKNOWN
            if begin > 0 and residue != "*" and (bases in _CODE.stops or UNKNOWN in bases):
                found.append((begin, residue))
        return min(found)[1] if found else ""

    def _protein(self, cds: SeqFeature, exons: ExonChain, cdna: str, properties: Qualifiers) -> str:
        """Translate as Apollo does: from one start, along the exons, to the first stop codon."""
        stated, bases = Recoding.of(properties, self.base_at), self._bases
        start: int | None = start_of(cds)[0]
        if cdna:
            start, bases = exons.offset_of(start_of(cds)[0]), Bases(Seq(cdna))
            exons, stated.frameshifts = ExonChain([Part(0, len(cdna), 1)]), []
        mrna = bases.spliced(exons) or ""
        if stated.lacks_start:
            start = exons.base_at(_start_of_longest_frame(mrna))
        if start is None or UNKNOWN in mrna:
            return ""

        def read(recoding: Recoding) -> Translation | None:
            coding = Coding(
                cds, _CODE, replace(recoding, errors=() if cdna else self.errors), open_start=True
            )
            return translate_along(exons, coding, Bounds(start), bases)

        # It takes a frameshift only inside the CDS as it is so far, and the one of +1 first.
        taken = Recoding()
        for shift in sorted(
            {one.step: one for one in stated.frameshifts}.values(), key=lambda one: -one.step
        ):
            if (so_far := read(taken)) and so_far.parts.has_base(shift.base):
                taken.frameshifts.append(shift)
        is_closed = not stated.lacks_start
        translation = read(
            replace(taken, readthrough=stated.readthrough, has_unusual_start=is_closed)
        )
        return translation.whole_codons if translation else ""


def _obstacle_in(transcript: Node, coding: list[Node]) -> Kind | None:
    """Return what keeps Apollo from holding a transcript, whatever its residues are."""
    exons = [
        part
        for one in transcript.children
        if one.type in EXONS
        for part in local_parts(one.feature.location)
    ]
    if any(len(exon) == 1 for exon in exons):
        return kinds.APOLLO_ONE_BASE_EXON
    spliced = [local_parts(one.feature.location) for one in (transcript, *coding)]
    if not all(is_by_position(parts) or overlapping(parts) for parts in spliced):
        return kinds.APOLLO_TRANS_SPLICING
    if overlapping(exons):
        return kinds.APOLLO_OVERLAPPING_EXONS
    return kinds.APOLLO_SEVERAL_CDS if len(coding) > 1 else None


def _start_of_longest_frame(mrna: str) -> int:
    """Return the offset from which the most codons are read: an ATG, or else the mRNA's start."""
    frames = [_CODE.translate(mrna[frame:]) + "*" for frame in range(3)]
    starts = [found.start() for found in re.finditer("ATG", mrna)] + [0, 1, 2]
    return max(starts, key=lambda at: frames[at % 3].index("*", at // 3) - at // 3)


def _in_direction_of(cds: ExonChain, error: SequencingError) -> SequencingError | None:
    """State an error with the transcript's own letters, and an insertion 5' of its base."""
    base, kind, residues, strand = error
    if (offset := cds.offset_of(base)) is None:
        return None
    if cds.offset_of(base, strand) is not None:
        return SequencingError(base, kind, residues)
    place = cds.base_at(offset + 1) if kind == "insertion" else base
    return None if place is None else SequencingError(place, kind, reverse_complement(residues))
