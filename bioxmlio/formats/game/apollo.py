"""Gives Apollo 1.11 our genes in its own terms, and warns of those that it will misread."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cached_property

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...genes.coding.apollo import (
    MINUS_ONE,
    Translator,
    changes_translation,
    has_open_start,
    in_direction_of,
    start_of,
)
from ...genes.coding.coding_sequence import has_exception, same_protein, stated_protein
from ...genes.coding.exons import ExonChain, is_by_position, parts_by_position
from ...genes.coding.recoding import OPEN_END, OPEN_START, SequencingError
from ...genes.complete.cds_sources import error_rows, errors_in
from ...genes.record_genes import RecordGenes
from ...records.drafts import Draft
from ...records.feature_types import EXONS, GENES, TRANSCRIPTS
from ...records.features import Qualifiers, annotations_of, first, label
from ...records.locations import is_open, joined, local_parts, overlapping
from ...records.placement import PLACEMENTS
from ...records.residues import Bases, normal_protein, seq_of
from ...reporting.log import Kind, Log, kinds
from ...writing.outline import Node, Outline
from ...writing.scaffolds import add_exons, add_transcripts

_ODD_LETTER = re.compile("[^ACGTN]")


def is_coding(node: Node, parent: Node) -> bool:
    """Tell whether a node is a CDS that is written as the start codon of its transcript."""
    is_placed = node.type == "CDS" and bool(local_parts(node.feature.location))
    return is_placed and parent.type in TRANSCRIPTS


def cds_of(transcript: Node) -> list[Node]:
    return [child for child in transcript.children if is_coding(child, transcript)]


def _exons_of(transcript: Node) -> ExonChain:
    exons = [child.feature for child in transcript.children if child.type in EXONS]
    return ExonChain.of(parts_by_position(exons))


def make_three_levels(outline: Outline) -> None:
    """Give each CDS and each gene a transcript with exons, directly below a gene at the top.

    Apollo reads no other exons, and gives a gene the place of its transcripts.
    """
    _add_transcripts_to_genes(outline, _transcript_of_own_exons)
    add_transcripts(outline, states_frameshifts=True)
    for node in outline.nodes:
        if node.parents and node.type in TRANSCRIPTS and cds_of(node):
            _hang_on_gene(node)
    _add_transcripts_to_genes(outline, _transcript_of_span)
    add_exons(outline)


def _add_transcripts_to_genes(
    outline: Outline, make: Callable[[Node, Outline], Node | None]
) -> None:
    nodes = []
    for node in outline.nodes:
        nodes.append(node)
        if node.type in GENES and not node.parents:
            # A child of several genes is written in the first.
            own = [child for child in node.children if child.parents[0] is node]
            has_set = any(child.children or child.type in TRANSCRIPTS for child in own)
            if not has_set and (transcript := make(node, outline)):
                node.adopt(transcript)
                nodes.append(transcript)
    outline.nodes = nodes


def _transcript_of_own_exons(gene: Node, outline: Outline) -> Node | None:
    parts = [child for child in gene.children if len(child.parents) == 1]
    exons = [one for one in parts if one.type in EXONS and local_parts(one.feature.location)]
    if not exons:
        return None
    coding = [one for one in parts if one.type == "CDS"]
    place = joined(parts_by_position(exon.feature for exon in exons))
    transcript = outline.scaffold("transcript", place, f"{gene.key}:mRNA")
    for node in [one for one in parts if one in exons or coding == [one]]:
        node.detach()
        transcript.adopt(node)
    return transcript


def _transcript_of_span(gene: Node, outline: Outline) -> Node | None:
    if gene.type not in ("gene", "pseudogene") or not local_parts(gene.feature.location):
        return None
    return outline.scaffold("transcript", gene.feature.location, f"{gene.key}:mRNA")


def _hang_on_gene(transcript: Node) -> None:
    above = transcript.parents[0]
    while above.type not in GENES and above.parents:
        above = above.parents[0]
    if above is not transcript.parents[0] or above.type not in GENES:
        transcript.detach()
    if above.type in GENES:
        above.detach()
        if not transcript.parents:
            above.adopt(transcript)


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


class Apollo:
    """Chooses Apollo's properties for the transcripts of one record."""

    def __init__(self, record: SeqRecord, features: list[SeqFeature], log: Log) -> None:
        self._record, self._features, self._log = record, features, log
        # GAME has all the residues of a sequence, or none.
        bases = Bases(seq_of(record) if seq_of(record).defined else None)
        self.translator = Translator(bases, annotations_of(record).get(PLACEMENTS, []))

    @cached_property
    def _genes(self) -> RecordGenes:
        return RecordGenes(self._record, self._features)

    def our_protein(self, cds: Node) -> str:
        if "translation" in cds.qualifiers or not self.translator.bases:
            return normal_protein(stated_protein(cds.qualifiers))
        return self._genes.protein(cds.feature)

    def properties_for(self, transcript: Node, cdna: str) -> Qualifiers:
        """Return the properties that tell Apollo how to translate, and warn if none will do.

        Apollo takes the ``cdna``, if there is one, for a transcript that runs off the sequence.
        """
        qualifiers, coding = transcript.qualifiers, cds_of(transcript)
        stated = {key: values for key, values in qualifiers.items() if changes_translation(key)}
        if obstacle := self._odd_letter_in(transcript) or _obstacle_in(transcript, coding):
            self._warn(obstacle, transcript, "")
        if obstacle or not coding:
            return stated
        cds, exons, ours = coding[0].feature, _exons_of(transcript), self.our_protein(coding[0])
        derived = self.translator.properties_of(cds, exons, ours)
        if not self.translator.bases:
            # Without residues, Apollo fails on the one, and loses the start for the other.
            derived = {
                key: one for key, one in derived.items() if key not in (MINUS_ONE, OPEN_START)
            }
        choices = [stated, derived] if stated else [derived]
        if OPEN_START in derived:
            # With it, Apollo takes the longest reading frame. Without it, any first codon gives M.
            choices.append({key: one for key, one in derived.items() if key != OPEN_START})
        chosen = choices[0]
        if ours and self.translator.bases:
            theirs = [self.translator.proteins(cds, exons, one, cdna) for one in choices]
            if fitting := [one for one, its in zip(choices, theirs, strict=True) if ours in its]:
                chosen = fitting[0]
            else:
                self._warn(kinds.APOLLO_OTHER_PROTEIN, transcript, _why(cds, theirs[0][0], ours))
        if is_open(cds.location, five_prime=False) and OPEN_END not in qualifiers:
            return chosen | {OPEN_END: ["true"]}
        return chosen

    def _odd_letter_in(self, transcript: Node) -> Kind | None:
        """Return a notice's kind for a U, or for a letter that Apollo cannot complement."""
        if self._has_odd_letters:
            for start, end, strand in _exons_of(transcript):
                letters = str(seq_of(self._record)[max(start, 0) : max(end, 0)]).upper()
                if "U" in letters or (strand < 0 and _ODD_LETTER.search(letters)):
                    return kinds.APOLLO_ODD_LETTERS
        return None

    @cached_property
    def _has_odd_letters(self) -> bool:
        seq = seq_of(self._record)
        return seq.defined and bool(bytes(seq).translate(None, b"ACGTNacgtn"))

    def _warn(self, kind: Kind, transcript: Node, detail: str) -> None:
        """Name the gene, and in the example its transcript. What we added has no name to give."""
        family = (*transcript.parents, transcript, *cds_of(transcript))
        names = [label(one.feature) for one in family if one.index is not None][:2]
        example = ", ".join(filter(None, [*(one for one in names if one != names[0]), detail]))
        self._log.warn(kind, example, feature=names[0] if names else transcript.key)


def errors_in_rows(outline: Outline) -> Iterator[SequencingError]:
    """Yield, as Apollo states them, the errors that features mark and that changed a protein."""
    rows = error_rows(Draft(one.feature, [], {}, None) for one in outline.nodes if not one.parents)
    for node in outline.nodes if rows else ():
        if node.parents and is_coding(node, node.parents[0]) and has_exception(node.qualifiers):
            exons = _exons_of(node.parents[0])
            if inside := exons.offsets_of(ExonChain.of_feature(node.feature)):
                chain = exons.cut(inside.start, inside.stop)
                errors = (in_direction_of(chain, error) for error in errors_in(chain, rows))
                yield from filter(None, errors)


def _obstacle_in(transcript: Node, coding: list[Node]) -> Kind | None:
    """Return what keeps Apollo from holding a transcript, whatever its residues are."""
    exons = _exons_of(transcript).locations()
    if any(len(exon) == 1 for exon in exons):
        return kinds.APOLLO_ONE_BASE_EXON
    spliced = [local_parts(one.feature.location) for one in (transcript, *coding)]
    if not all(is_by_position(parts) or overlapping(parts) for parts in spliced):
        return kinds.APOLLO_TRANS_SPLICING
    if overlapping(exons):
        return kinds.APOLLO_OVERLAPPING_EXONS
    return kinds.APOLLO_SEVERAL_CDS if len(coding) > 1 else None


def _why(cds: SeqFeature, theirs: str, ours: str) -> str:
    """Say why Apollo's protein is not ours."""
    if not theirs:
        return "it runs off the sequence"
    if first(cds.qualifiers, "transl_table", "1") not in ("1", "11"):
        return "Apollo has only the standard genetic code"
    if has_open_start(cds) and not same_protein(theirs, ours):
        return "its start is open, so Apollo takes the longest reading frame"
    if theirs[1:] == ours[1:]:
        return "Apollo reads any first codon as M"
    if has_exception(cds.qualifiers):
        return f"it has the exception {first(cds.qualifiers, 'exception')}"
    if same_protein(theirs, ours):
        return "Apollo reads any codon with a letter such as N as X"
    if len(theirs) == len(ours):
        return f"they differ at residue {[*map(str.__eq__, theirs, ours)].index(False) + 1}"
    return f"Apollo's has {len(theirs)} residues, and ours {len(ours)}"
