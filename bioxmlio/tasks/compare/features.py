"""Compares the gene models and the other features of two records."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

from Bio.SeqRecord import SeqRecord

from ...genes.coding.exons import is_codon_of
from ...records.feature_types import CODONS, EXONS
from ...records.features import first
from ...records.sequences import id_of
from .changes import changes, moved_names, plain_name, protein_change, qualifier_changes
from .items import MODEL_ROLES, Item, Side, place_text
from .pairing import Pairing, Place
from .results import Comparison, Difference, add_count, only_in

# The formats of the two inputs. A record that was given as such has none.
Formats = tuple[str | None, str | None]
# A change is told of the first of these that shows it.
_ORDER = {"transcript": 0, "CDS": 1, "gene": 2}
_COUNTED = {"gene": "genes", "transcript": "transcripts", "CDS": "CDS"}


def _protein_id(item: Item) -> str:
    return first(item.feature.qualifiers, "protein_id")


def _paired(ones: list[Item], others: list[Item]) -> Pairing[Item]:
    pairing = Pairing(ones, others).by(
        lambda one: (one.place, one.term, one.name, one.gene, first(one.feature.qualifiers, "ID")),
        lambda one: (one.place, one.term, plain_name(one.name), one.protein),
        lambda one: one.name and (one.place, plain_name(one.name)),
        lambda one: _protein_id(one) and (one.place, _protein_id(one)),
        lambda one: (one.place, one.term, one.protein),
        lambda one: one.place,
        # A mobile element is a transcript too while it has exons, which GenBank may leave out.
        lambda one: (one.term, one.parts),
        lambda one: one.name and (one.role, plain_name(one.name), plain_name(one.gene)),
        lambda one: one.role not in MODEL_ROLES and one.parts,
        lambda one: (one.role, one.span),
        lambda one: (one.role, "start", one.span[0]),
        lambda one: (one.role, "end", one.span[1]),
    )
    return pairing.by_overlap(lambda one: Place(one.role, *one.span))


class FeatureComparer:
    """Pairs the features of two records, and says how the partners differ."""

    def __init__(
        self, one: SeqRecord, other: SeqRecord, formats: Formats, result: Comparison
    ) -> None:
        self._name = id_of(one)
        self._result = result
        self._sides = first_side, second_side = Side(one, formats[0]), Side(other, formats[1])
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
                if is_known and one.place == other.place and not _is_same_protein(one, other):
                    found.append((one, protein_change(one, other)))
        return found

    def differences(self, proteins: list[tuple[Item, str]]) -> list[Difference]:
        """``proteins`` are the changed ones that the residues do not explain."""
        for one, other in sorted(self._pairing.pairs, key=lambda pair: _ORDER.get(pair[0].role, 3)):
            add_count(self._result.compared, _COUNTED.get(one.role, "other features"), 1)
            for fact, words in changes(one, other):
                self._note(one, fact, words)
            self._open_ends(one, other)
        for item, words in moved_names(self._pairing.pairs):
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

    def _topology(self) -> list[Difference]:
        ours, theirs = (side.topology for side in self._sides)
        if ours and theirs and ours != theirs:
            return [Difference("sequence", self._name, None, f"is {theirs}, not {ours}")]
        if "circular" in (ours, theirs) and ours != theirs:
            add_count(self._result.not_compared, "topologies that only one states", 1)
        return []

    def _open_ends(self, one: Item, other: Item) -> None:
        if one.open_ends == other.open_ends or not all(part.length for part in one.parts):
            return
        for end in sorted({*one.open_ends} ^ {*other.open_ends}, reverse=True):
            is_first = end in one.open_ends
            closed, its_side = (other, self._sides[1]) if is_first else (one, self._sides[0])
            if its_side.states_open_ends(closed):
                words = f"has an open {end} end only in the {'first' if is_first else 'second'}"
                self._note(one, (end, is_first), words)
            else:
                add_count(self._result.not_compared, "open ends that only one states", 1)

    def _note(self, item: Item, fact: Hashable, words: str) -> None:
        subject = f"{item.term} {item.name}".strip()
        if not item.gene:
            self._others.append(Difference("feature", self._name, subject, words))
            return
        facts = self._of_genes.setdefault(item.gene, {})
        _, subjects = facts.setdefault(fact, (words, {}))
        subjects[subject] = None

    def _unpaired(self) -> None:
        exons = [
            {
                part
                for item in side.items
                if item.role == "transcript" or item.feature.type in EXONS
                for part in item.parts
            }
            for side in self._sides
        ]
        coding: dict[Item, list[Item]] = {}
        for item in [item for side in self._sides for item in side.items if item.role == "CDS"]:
            for parent in item.parents:
                coding.setdefault(parent, []).append(item)
        # The gene of the second input may have another name.
        gene_names = {other.gene: one.gene for one, other in self._pairing.pairs if one.gene}
        for item, is_first in self._pairing.unpaired():
            if item.feature.type in EXONS and set(item.parts) <= exons[is_first]:
                continue
            if item.feature.type in CODONS and any(
                _is_end(item, cds) for up in item.parents for cds in coding.get(up, [up])
            ):
                continue
            if (
                item.role == "transcript"
                and item in coding
                and all(self._only_carries(item, cds, coding) for cds in coding[item])
            ):
                continue
            item.gene = item.gene if is_first else gene_names.get(item.gene, item.gene)
            self._note(
                item, (is_first, item.span), f"at {place_text(item.parts)} {only_in(is_first)}"
            )

    def _only_carries(self, transcript: Item, cds: Item, coding: dict[Item, list[Item]]) -> bool:
        """Standard GFF3 gives a transcript to a CDS that has none of its own."""
        partner = self._partner.get(cds)
        if partner is None:
            return False
        holders = [parent for parent in partner.parents if parent.role == "transcript"]
        if holders:
            return all(
                len(coding[one]) > 1
                and (one.name == transcript.name or one.parts == transcript.parts)
                for one in holders
            )
        return transcript.span == cds.span

    def _links(self) -> None:
        """Only what both files state is compared: an inferred parent may be one of several."""
        for one, other in self._pairing.pairs:
            if one.role in MODEL_ROLES and one.is_linked and other.is_linked:
                theirs = [self._partner[up] for up in other.parents if up in self._partner]
                ours = [up for up in one.parents if up in self._partner]
                if ours and theirs and self._are_others(ours, theirs):
                    self._note(one, one, f"belongs to {theirs[0].name}, not {ours[0].name}")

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


def _is_same_protein(one: Item, other: Item) -> bool:
    """Programs differ on whether the two last bases of an open CDS give a residue."""
    shorter, longer = sorted((one.protein, other.protein), key=len)
    codons, rest = divmod(sum(part.length for part in one.parts) - one.frame, 3)
    return shorter == longer or (rest == 2 and len(shorter) == codons and shorter == longer[:-1])


def _is_end(codon: Item, cds: Item) -> bool:
    return cds.role == "CDS" and is_codon_of(codon.feature.type, codon.parts, cds.parts)


def _told(words: str, subjects: Iterable[str]) -> str:
    subject, *others = subjects
    also = f" (so too in {', '.join(others)})" if others else ""
    return f"{subject}: {words}{also}"
