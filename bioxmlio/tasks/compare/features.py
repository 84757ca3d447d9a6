"""Compares the gene models and the other features of two records."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from ...genes.coding.exons import ExonChain
from ...genes.hierarchy import is_trans_spliced
from ...records.features import first
from ...records.locations import overlapping
from ...records.sequences import id_of
from ...reporting.comparison import Comparison, Difference, add_count, only_in
from .changes import changes, moved_names, plain_name, protein_change, qualifier_changes
from .items import MODEL_ROLES, Item, Side, is_same_protein
from .leftovers import Leftovers
from .pairing import Pairing, Place

# A change is told of the first of these that shows it.
_ORDER = {"transcript": 0, "CDS": 1, "gene": 2}
_COUNTED = {"gene": "genes", "transcript": "transcripts", "CDS": "CDS"}
_UNSTATED_LINKS = "links that only one states"
_WITH_ROWS = ("gff3", "gtf")
_WITH_LINKS = ("gff3", "db", "game", "chaos", "chado")


def _id(item: Item) -> str:
    return first(item.feature.qualifiers, "ID")


def _protein_id(item: Item) -> str:
    return first(item.feature.qualifiers, "protein_id")


def _own_name(item: Item) -> str:
    """A reader names a feature that has no name by its type, and many CDS share one product."""
    is_made_up = re.fullmatch(rf"(.*:)?{re.escape(item.feature.type)}[0-9.]*", item.name)
    is_product = item.name == first(item.feature.qualifiers, "product")
    return "" if is_made_up or is_product else plain_name(item.name)


def _are_two(one: Item, other: Item) -> bool:
    """Tell whether features that lie near each other are known not to be one that has changed."""
    if one.subject and other.subject:
        return plain_name(one.subject) != plain_name(other.subject)
    if one.program and other.program and one.program != other.program:
        return True
    names = [plain_name(first(item.feature.qualifiers, "Name")) for item in (one, other)]
    have_other_names = all(names) and names[0] != names[1]
    if one.strand != other.strand:
        return have_other_names or one.span != other.span
    return have_other_names and one.role not in MODEL_ROLES


def _paired(ones: list[Item], others: list[Item]) -> Pairing[Item]:
    # Each exon would otherwise look through all the parts of its transcript.
    places: dict[Hashable, int] = {}
    holders = {up for item in (*ones, *others) for up in item.parents}
    number_of_place = {up: places.setdefault(up.place, len(places)) for up in holders}

    def parents(item: Item, *, with_names: bool) -> Hashable:
        return frozenset(
            (number_of_place[up], with_names and plain_name(up.name)) for up in item.parents
        )

    pairing = Pairing(ones, others).by(
        lambda one: (
            one.place,
            one.term,
            one.name,
            one.gene,
            _id(one),
            parents(one, with_names=True),
        ),
        lambda one: _own_name(one) and (one.place, one.term, one.name, one.gene, _id(one)),
        lambda one: _own_name(one) and (one.place, one.term, _own_name(one), one.protein),
        lambda one: _own_name(one) and (one.place, _own_name(one)),
        lambda one: _protein_id(one) and (one.place, _protein_id(one)),
        # Isoforms may have the same CDS, and some programs leave out its name.
        lambda one: one.parents and (one.place, one.term, parents(one, with_names=True)),
        lambda one: one.parents and (one.place, one.term, parents(one, with_names=False)),
        lambda one: one.subject and (one.place, plain_name(one.subject)),
        lambda one: (one.place, one.term, one.protein),
        lambda one: one.place,
        # A mobile element is a transcript too while it has exons, which GenBank may leave out.
        lambda one: (one.term, one.parts),
        lambda one: _own_name(one) and (one.role, _own_name(one), plain_name(one.gene)),
    )
    pairing.unless(_are_two).by(
        lambda one: one.role not in MODEL_ROLES and one.parts,
        lambda one: (one.role, one.span),
        lambda one: (one.role, "start", one.span[0]),
        lambda one: (one.role, "end", one.span[1]),
    )
    return pairing.by_overlap(lambda one: Place(one.role, *one.span))


class FeatureComparer:
    """Pairs the features of two records, and says how the partners differ."""

    def __init__(self, first_side: Side, second_side: Side, result: Comparison) -> None:
        self._name = id_of(first_side.genes.record)
        self._result = result
        self._sides = first_side, second_side
        if first_side.has_match_parts != second_side.has_match_parts:
            first_side.join_match_parts()
            second_side.join_match_parts()
        self._pairing = _paired(
            *([item for item in side.items if item not in side.implied] for side in self._sides)
        )
        self._partner = {a: b for pair in self._pairing.pairs for a, b in (pair, pair[::-1])}
        # gene: fact: the words, and the features that show it
        self._of_genes: dict[str, dict[Hashable, tuple[str, dict[str, None]]]] = {}
        self._others: list[Difference] = []
        # The items of the first side that lie otherwise in the second, as its format may need.
        self.unheld: list[tuple[Item, str]] = []
        # Those of its items that may differ as a format of rows needs: in an open end, in exons
        # that overlap or end before the stop codon, or in the transcript that they lie in.
        self.loose: set[Item] = set()
        self.follows_names = True
        add_count(
            result.not_compared,
            "features outside the sequence",
            max(first_side.outside, second_side.outside),
        )
        add_count(
            result.not_compared,
            "features' ends outside the sequence",
            max(first_side.clipped, second_side.clipped),
        )

    def changed_proteins(self) -> list[tuple[Item, str]]:
        """List each CDS that has not moved, but has another protein."""
        found = []
        for one, other in self._pairing.pairs:
            if one.role == "CDS":
                is_known = bool(one.protein and other.protein)
                add_count(
                    self._result.compared if is_known else self._result.not_compared, "proteins", 1
                )
                if one.place == other.place and (words := self._protein_change(one, other)):
                    found.append((one, words))
        return found

    def _protein_change(self, one: Item, other: Item) -> str:
        if one.protein and other.protein and not is_same_protein(one, one.protein, other.protein):
            return protein_change(one.protein, other.protein, "protein")
        if one.other_protein is None and other.other_protein is None:
            return ""
        ours, theirs = (
            side.stored_protein(item) for side, item in zip(self._sides, (one, other), strict=True)
        )
        if not (ours and theirs):
            add_count(self._result.not_compared, "stored proteins that only one has", 1)
            return ""
        is_same = is_same_protein(one, ours, theirs)
        return "" if is_same else protein_change(ours, theirs, "stored protein")

    def differences(self, proteins: list[tuple[Item, str]]) -> list[Difference]:
        """``proteins`` are the changed ones that the residues do not explain."""
        for one, other in sorted(self._pairing.pairs, key=lambda pair: _ORDER.get(pair[0].role, 3)):
            add_count(self._result.compared, _COUNTED.get(one.role, "other features"), 1)
            other = self._as_far_as_stated(one, other)
            for fact, words in changes(one, other):
                self._note(one, fact, words)
            self._open_ends(one, other)
        for item, words in moved_names(self._pairing.pairs) if self.follows_names else ():
            self._note(item, words, words)
        self._unpaired()
        self._links()
        for item, words in proteins:
            self._note(item, words, words)
        genes = [
            Difference(
                "gene", self._name, gene, "; ".join(_told(*entry) for entry in facts.values())
            )
            for gene, facts in self._of_genes.items()
        ]
        return self._topology() + genes + self._others

    def _as_far_as_stated(self, one: Item, other: Item) -> Item:
        """Give the second item, with what rows cannot say taken from the first."""
        if one.is_site != other.is_site:
            self._pass_over(one, "whether a site has length zero")
        if not any(side.format in _WITH_ROWS for side in self._sides):
            return other
        in_gtf = [side.format == "gtf" for side in self._sides]
        if one.role == "gene" and len((one, other)[in_gtf[0]].parts) > 1 and any(in_gtf):
            self._pass_over(one, "the parts of genes, which GTF cannot hold")
            return replace(other, parts=one.parts) if one.span == other.span else other
        if bool(one.remote) != bool(other.remote):
            self._pass_over(one, "parts in other entries")
            return replace(other, remote=one.remote, frame=one.frame, open_ends=one.open_ends)
        if one in self.loose and one.role == "transcript" and one.parts != other.parts:
            is_longer = any(in_gtf) and ExonChain(other.parts).covers(ExonChain(one.parts))
            if is_longer or overlapping(ExonChain(one.parts).locations()):
                return replace(other, parts=one.parts, exons=one.exons, row=one.row)
        is_in_trans = is_trans_spliced(one.feature) and is_trans_spliced(other.feature)
        is_reordered = one.parts != other.parts and set(one.parts) == set(other.parts)
        if is_in_trans and is_reordered and one.role == "transcript":
            self._pass_over(one, "the order of trans-spliced exons")
            return replace(other, parts=one.parts, exons=one.exons)
        return other

    def _pass_over(self, item: Item, what: str) -> None:
        add_count(self._result.not_compared, what, 1)
        self.unheld.append((item, what))

    def _topology(self) -> list[Difference]:
        ours, theirs = (side.topology for side in self._sides)
        if ours and theirs and ours != theirs:
            return [Difference("sequence", self._name, None, f"is {theirs}, not {ours}")]
        if "circular" in (ours, theirs) and ours != theirs:
            add_count(self._result.not_compared, "topologies that only one states", 1)
        return []

    def _open_ends(self, one: Item, other: Item) -> None:
        if one.open_ends == other.open_ends or one.is_site or other.is_site:
            return
        for end in sorted({*one.open_ends} ^ {*other.open_ends}, reverse=True):
            is_first = end in one.open_ends
            closed, its_side = (other, self._sides[1]) if is_first else (one, self._sides[0])
            # GTF cannot close a CDS that has no stop codon.
            is_forced = end == "3'" and self._sides[not is_first].format == "gtf"
            is_forced = is_forced and closed.role == "CDS" and its_side.lacks_stop_codon(closed)
            if its_side.states_open_ends(closed) and not is_forced and one not in self.loose:
                words = f"has an open {end} end only in the {'first' if is_first else 'second'}"
                self._note(one, (end, is_first), words)
            else:
                self._pass_over(one, "open ends that only one states")

    def _note(self, item: Item, fact: Hashable, words: str) -> None:
        item.has_changed = self._partner.get(item, item).has_changed = True
        subject = f"{item.term} {item.name}".strip()
        if not item.gene:
            self._others.append(Difference("feature", self._name, subject, words))
            return
        facts = self._of_genes.setdefault(item.gene, {})
        _, subjects = facts.setdefault(fact, (words, {}))
        subjects[subject] = None

    def _unpaired(self) -> None:
        leftovers = Leftovers(self._sides, self._partner)
        # The gene of the second input may have another name.
        gene_names = {other.gene: one.gene for one, other in self._pairing.pairs if one.gene}
        for item, is_first in self._pairing.unpaired():
            if leftovers.only_repeats(item, is_first):
                continue
            if reason := leftovers.why_not_compared(item, is_first):
                add_count(self._result.not_compared, reason, 1)
                continue
            item.gene = item.gene if is_first else gene_names.get(item.gene, item.gene)
            self._note(item, (is_first, item.span), f"at {item.place_text} {only_in(is_first)}")

    def _links(self) -> None:
        """Only what both files state is compared: an inferred parent may be one of several."""
        for one, other in self._pairing.pairs:
            ours = [up for up in one.parents if up in self._partner]
            theirs = [self._partner[up] for up in other.parents if up in self._partner]
            if ours and theirs:
                if self._are_others(ours, theirs):
                    self._other_link(one, other, ours[0], theirs[0])
            elif one.is_linked and ours and not theirs:
                self._lost_link(one, ours[0], other, is_first=True)
            elif other.is_linked and theirs and not ours:
                self._lost_link(one, theirs[0], one, is_first=False)

    def _other_link(self, one: Item, other: Item, ours: Item, theirs: Item) -> None:
        if one in self.loose and one.role == ours.role == "transcript" and theirs.role == "gene":
            return
        is_sure = one.is_linked and other.is_linked
        if is_sure or (self._both_have_links and ours.role == theirs.role == "gene"):
            self._note(one, one, f"belongs to {theirs.name}, not {ours.name}")
        elif one.is_linked or other.is_linked:
            add_count(self._result.not_compared, _UNSTATED_LINKS, 1)

    @property
    def _both_have_links(self) -> bool:
        return all(side.format in _WITH_LINKS for side in self._sides)

    def _lost_link(self, item: Item, parent: Item, unlinked: Item, *, is_first: bool) -> None:
        is_alone = self._sides[is_first].genes.lineage(unlinked.feature).above is None
        if is_alone and not unlinked.parents and self._both_have_links:
            self._note(item, item, f"its link to {parent.name} {only_in(is_first)}")
        elif item.role in MODEL_ROLES or not unlinked.parents:
            add_count(self._result.not_compared, _UNSTATED_LINKS, 1)

    def _are_others(self, ours: list[Item], theirs: list[Item]) -> bool:
        """Parents that lie alike can be told apart only by names that both files have."""
        if {up.place for up in ours}.isdisjoint(up.place for up in theirs):
            return True
        names = [up.feature.qualifiers.get("Name") for up in (*ours, *theirs)]
        partners = [self._partner[up].feature.qualifiers.get("Name") for up in (*ours, *theirs)]
        is_named = all(names) and names == partners
        return is_named and {up.name for up in ours}.isdisjoint(up.name for up in theirs)

    def qualifier_differences(self) -> Iterator[tuple[str, Difference]]:
        """Yield each with the key of its qualifier."""
        implied = _paired(
            *([item for item in side.items if item in side.implied] for side in self._sides)
        )
        alike = [(one, other) for one, other in implied.pairs if one.parts == other.parts]
        for one, other in self._pairing.pairs + alike:
            for key, words in qualifier_changes(one, other):
                message = f"{one.term} {one.name or one.place_text}: {words}"
                yield key, Difference("qualifier", self._name, one.gene or None, message)


def _told(words: str, subjects: Iterable[str]) -> str:
    subject, *others = subjects
    also = f" (so too in {', '.join(others)})" if others else ""
    return f"{subject}: {words}{also}"
