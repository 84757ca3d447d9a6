"""Turns what a file states into transcripts and coding sequences, alike for every format."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ..records.feature_types import EXONS, GENES, TRANSCRIPTS, UTRS
from ..records.locations import extent, wrapped
from ..records.qualifier_positions import move_positions
from ..records.residues import Part
from ..roundtrip.drafts import Draft, ordered
from .clues import Gatherer, stores_protein
from .context import Context
from .derived_cds import Deriver
from .exon_chains import as_parts, is_by_position, is_on_both_strands, offset_of
from .family import (
    chain_of,
    is_trans_spliced,
    last_base,
    lineage,
    missing_parents,
    parts_in,
    transcripts_of,
)
from .frames import orders_of
from .inheritance import inherit_gene_names
from .lone_peptides import LonePeptides, link_to_transcripts
from .pieces import reorder
from .stated_cds import arrange, complete
from .transcripts import chain_without_exons, exon_orders, follows, make_room, splice


def build_genes(drafts: list[Draft], context: Context) -> list[Draft]:
    """Complete the drafts of one record, and return them with parents first.

    Call ``join_coding_pieces`` on them before.
    """
    return _Stage(drafts, context).run()


class _Stage:
    def __init__(self, drafts: list[Draft], context: Context) -> None:
        self._drafts = drafts
        self._context = context
        self._gatherer = Gatherer(drafts, context)
        self._family = self._gatherer.family
        self._deriver = Deriver(self._gatherer)
        # Each CDS and polypeptide that has been dealt with.
        self._done: set[Draft] = set()

    def run(self) -> list[Draft]:
        context = self._context
        if context.completes:
            link_to_transcripts(self._family)
            self._order_parts()
        transcripts = self._transcripts()
        holders = [
            one for one in self._drafts if one.feature.location is None or one in transcripts
        ]
        # Children first, and otherwise in the file's order.
        holders = ordered(holders[::-1], context.log)[::-1]
        for draft in holders:
            if draft in transcripts:
                self._transcript(draft)
            if draft.feature.type not in GENES:
                self._span_children(draft)
        self._coding_without_transcripts()
        # A gene's CDS may only now have its stop codon.
        for draft in holders:
            self._span_children(draft)
        drafts = ordered(self._drafts, context.log)
        if context.derives:
            inherit_gene_names(drafts, context)
        for draft in drafts if context.circumference else ():
            self._wrap(draft.feature)
        return drafts

    def _span_children(self, draft: Draft) -> None:
        if draft.feature.location is None and self._context.derives:
            below = [child.feature.location for child in self._family.children(draft)]
            draft.feature.location = extent(below)

    def _transcripts(self) -> set[Draft]:
        """Where a start codon stands for a CDS, whatever has exons may have one."""
        found = {draft for draft in self._drafts if draft.feature.type in TRANSCRIPTS}
        if self._context.conventions.start_is_cds:
            found.update(
                up for one in self._drafts if one.feature.type in EXONS for up in one.parents
            )
        return found

    def _order_parts(self) -> None:
        for draft in self._drafts:
            if len(draft.pieces) > 1 and draft.feature.type != "CDS":
                trans_spliced = is_trans_spliced(lineage(draft))
                reorder(draft, orders_of(draft, self._context, trans_spliced=trans_spliced)[0])

    def _wrap(self, feature: SeqFeature) -> None:
        wrap = partial(wrapped, circumference=self._context.circumference)
        feature.location = wrap(feature.location)
        if self._context.completes:
            move_positions(feature.qualifiers, wrap)

    def _transcript(self, transcript: Draft) -> None:
        context, family = self._context, self._family
        exons = family.children(transcript, *EXONS)
        stated = family.children(transcript, "CDS")
        orders = exon_orders(transcript, exons, stated + family.products(transcript), context)
        seeds, with_parts = self._seeds_and_stated(transcript, orders[0], stated)
        used: Sequence[Part] = ()
        if seeds:
            chain, used = self._derive(transcript, seeds, orders)
        else:
            chain = self._complete(transcript, with_parts, orders, exons)
        if not exons:
            chain = chain_without_exons(transcript, family, context)
            if len(parts_in(transcript)) > 1:
                chain = []
        feature = transcript.feature
        if chain and (feature.type in TRANSCRIPTS or transcript.joins_exons):
            splice(transcript, chain, used, context)
        coding = [one for one in dict.fromkeys(stated + seeds) if one.feature.type == "CDS"]
        # GAME types every transcript alike, so there these follow even in a file that we wrote.
        completes = context.completes or context.conventions.start_is_cds
        if coding and completes and feature.type == "transcript":
            feature.type = "mRNA"
        if context.derives and self._is_out_of_line(chain):
            feature.qualifiers.setdefault("trans_splicing", [""])
        elif not completes:
            return
        for cds in coding if "trans_splicing" in feature.qualifiers else ():
            cds.feature.qualifiers.setdefault("trans_splicing", [""])

    def _is_out_of_line(self, chain: list[SimpleLocation]) -> bool:
        if self._context.circumference:
            return is_on_both_strands(chain)
        return not is_by_position(chain)

    def _seeds_and_stated(
        self, transcript: Draft, exons: list[SimpleLocation], stated: list[Draft]
    ) -> tuple[list[Draft], list[Draft]]:
        """Give the features to derive a CDS from, and each CDS whose parts are given."""
        context, conventions = self._context, self._context.conventions
        has_place = bool(exons or parts_in(transcript))
        seeds = self._deriver.seeds(transcript, exons) if has_place else []
        self._done.update(seeds, self._family.products(transcript) if exons else ())
        if seeds and stated and context.completes:
            # The CDS is there already, and needs only the protein.
            if len(seeds) == len(stated) == 1:
                stated[0].residues = stated[0].residues or seeds[0].residues
            seeds = []
        if seeds or conventions.states_parts:
            return seeds, stated
        is_span = len(stated) == 1 and len(parts_in(stated[0])) == 1 and stated[0] not in self._done
        if is_span and has_place and (context.completes or not conventions.start_is_cds):
            return stated, []
        return [], stated if context.completes else []

    def _derive(
        self, transcript: Draft, seeds: list[Draft], orders: list[list[SimpleLocation]]
    ) -> tuple[list[SimpleLocation], Sequence[Part]]:
        """Give the order of the exons, and those that the first CDS uses."""
        alone = len(seeds) == 1
        trials = []
        for order in orders:
            chain = order or parts_in(transcript)
            codings = [self._deriver.coding(seed, transcript, chain, alone=alone) for seed in seeds]
            trials.append((order, codings))
            is_proof = len(trials) == 1 or (self._context.bases and any(map(stores_protein, seeds)))
            if is_proof and all(coding and coding.agrees for coding in codings):
                break
        else:
            order, codings = trials[0]
        for seed, coding in zip(seeds, codings, strict=True):
            self._deriver.make_cds(seed, transcript, coding, alone=alone)
        self._done.update(seeds)
        return order, next((coding.chain for coding in codings if coding), ())

    def _complete(
        self,
        transcript: Draft,
        stated: list[Draft],
        orders: list[list[SimpleLocation]],
        exons: list[Draft],
    ) -> list[SimpleLocation]:
        """Give the order of the exons."""
        context, alone = self._context, len(stated) == 1
        pending = [cds for cds in stated if cds not in self._done]
        self._done.update(pending)
        clues = [arrange(cds, transcript, self._gatherer, alone=alone) for cds in pending]
        fitting = (one for one in orders if all(follows(one, cds) for cds in stated))
        chain = next(fitting, orders[0]) if len(orders) > 1 else orders[0]
        for cds, known in zip(pending, clues, strict=True) if context.completes else ():
            way = chain
            if not chain and self._family.children(transcript, *UTRS):
                way = chain_without_exons(transcript, self._family, context)
            old_end = last_base(cds)
            complete(cds, transcript, as_parts(way), known, self._gatherer, alone=alone)
            last = [exon for exon in exons if chain[-1] in parts_in(exon)]
            make_room(cds, old_end, [*last, *lineage(transcript)], context)
            if last:
                chain = _with_stop([*chain[:-1], parts_in(last[0])[-1]], cds, old_end)
        return chain

    def _coding_without_transcripts(self) -> None:
        context, gatherer = self._context, self._gatherer
        if not (context.completes or context.conventions.states_parts):
            return
        lone = [one for one in self._drafts if one.feature.type == "CDS" and one not in self._done]
        if context.completes:
            peptides = [one for one in self._family.peptides if one not in self._done]
            lone += LonePeptides(self._drafts, gatherer).coding(peptides)
        for cds in filter(parts_in, lone):
            alone = self._family.is_only_cds(cds)
            # A polypeptide's transcript may have had no exons to derive it along.
            transcript = next(iter(transcripts_of(cds)), None)
            clues = arrange(cds, transcript, gatherer, alone=alone)
            if context.completes:
                above = lineage(cds, transcript)[1:]
                exons = self._family.near(cds, *EXONS) if above or missing_parents(cds) else []
                old_end = last_base(cds)
                complete(cds, transcript, as_parts(chain_of(exons)), clues, gatherer, alone=alone)
                make_room(cds, old_end, above, context)


def _with_stop(chain: list[SimpleLocation], cds: Draft, old_end: int) -> list[SimpleLocation]:
    """Add a stop codon that is an exon of its own, but has no exon row."""
    last = last_base(cds)
    is_outside = last != old_end and offset_of(as_parts(chain), last) is None
    return [*chain, parts_in(cds)[-1]] if is_outside else chain
