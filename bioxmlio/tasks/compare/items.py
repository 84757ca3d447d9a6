"""The features of a record, reduced to what every format can say of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...errors import Log
from ...genes.checks import add_translations
from ...genes.coding.coding_sequence import stated_protein
from ...genes.coding.exons import ExonChain
from ...genes.hierarchy import is_pseudo, parents_before_children
from ...genes.naming import gene_name, stated
from ...genes.record_genes import RecordGenes
from ...records.clipping import CLIPPED, UNPLACED, frame_of
from ...records.feature_types import EXONS, LANDMARKS, MATCHES, describes_sequence, so_name
from ...records.features import annotations_of, first, new_feature, with_string_lists
from ...records.locations import (
    Part,
    in_transcription_order,
    is_open,
    is_plain,
    joined,
    local_parts,
    overlapping,
    parts_of,
)
from ...records.ontology import INSDC_FOR_SO, RETIRED_KEYS, SO_FOR_KEY
from ...records.qualifier_positions import insdc_text
from ...records.residues import normal_protein, seq_of
from ...streams.text import flat_text
from ...verdicts import Verdicts

Parts = tuple[Part, ...]
MODEL_ROLES = ("gene", "transcript", "CDS")
_WITHOUT_OPEN_ENDS = ("game", "chaos", "xff", "gtf")
_TERM_FOR_CLASS = {entry: term for term, entry in reversed(INSDC_FOR_SO.items()) if entry[1]}
_CLASS_NAMES = {
    key: [name for one, name, _ in _TERM_FOR_CLASS if one == key] for key, _, _ in _TERM_FOR_CLASS
}


@dataclass(eq=False, slots=True)
class Item:
    """One feature, as it is compared."""

    feature: SeqFeature
    # "gene", "transcript", "CDS", or for anything else its term.
    role: str
    term: str
    parts: Parts
    name: str
    # The name of the gene that it belongs to, or of what stands for that.
    gene: str = ""
    # Of a transcript: its exon features, which may disagree with its location.
    exons: Parts = ()
    frame: int = 0
    protein: str = ""
    # Parts in other entries.
    remote: tuple[str, ...] = ()
    parents: tuple[Item, ...] = ()
    is_pseudo: bool = False
    # Which of its ends, "5'" and "3'", are open.
    open_ends: tuple[str, ...] = ()
    is_linked: bool = False  # whether the file states those parents

    @property
    def span(self) -> tuple[int, int]:
        return min(part.start for part in self.parts), max(part.end for part in self.parts)

    @property
    def place_text(self) -> str:
        return place_text(self.parts)

    @property
    def place(self) -> tuple[object, ...]:
        return self.role, self.parts, self.exons, self.frame, self.remote


def _term(feature: SeqFeature) -> str:
    """Spell a type as the Sequence Ontology does, whichever way a format has it."""
    qualifiers = feature.qualifiers
    kind = first(qualifiers, "original_type", feature.type)
    for name in _CLASS_NAMES.get(kind, ()):
        if name in qualifiers and kind != "CDS":
            value = first(qualifiers, name).partition(":")[0]
            return _TERM_FOR_CLASS.get((kind, name, value)) or SO_FOR_KEY[kind]
    return _term_of_type(kind)


@lru_cache(maxsize=4096)
def _term_of_type(kind: str) -> str:
    term = SO_FOR_KEY.get(kind) or RETIRED_KEYS.get(kind) or so_name(kind)
    return flat_text(_TERM_FOR_CLASS.get(INSDC_FOR_SO.get(term, ("", "", "")), term), Log())


def _open_ends(feature: SeqFeature) -> tuple[str, ...]:
    """A CDS that begins inside a codon is open there, whether its file shows that or not."""
    ends = []
    if is_open(feature.location, five_prime=True) or (feature.type == "CDS" and frame_of(feature)):
        ends.append("5'")
    if is_open(feature.location, five_prime=False):
        ends.append("3'")
    return tuple(ends)


class Side:
    """One record's items."""

    def __init__(self, record: SeqRecord, format: str | None) -> None:
        """``format`` is that of its file, if it comes from one."""
        self.format = format
        self._length = len(seq_of(record))
        given = [with_string_lists(feature) for feature in record.features]
        features = [one for one in given if local_parts(one.location)]
        self.outside = len(given) - len(features) + len(annotations_of(record).get(UNPLACED, ()))
        self.clipped = len(annotations_of(record).get(CLIPPED, ()))
        genes = RecordGenes(record, features)
        add_translations(genes, Verdicts(), Log())
        item_of = {id(feature): self._item(feature, genes) for feature in genes.features}
        for feature in parents_before_children(genes):
            item = item_of[id(feature)]
            item.parents = tuple([item_of[id(parent)] for parent in genes.parents(feature)])
            item.gene = item.parents[0].gene if item.parents else ""
            if item.role in MODEL_ROLES:
                # Formats differ in whether they flag the gene alone, or all its parts.
                item.is_pseudo = is_pseudo(item.feature) or any(up.is_pseudo for up in item.parents)
            if item.role == "gene" or (item.role in MODEL_ROLES and not item.gene):
                item.gene = item.name or f"{item.term} at {place_text(item.parts)}"
        self.items = list(item_of.values())
        # These only repeat what the others say, or stand for the sequence itself.
        exons_of = {one: {*one.parts, *one.exons} for one in self.items if one.role == "transcript"}
        self.implied = {item for item in self.items if self._is_implied(item, exons_of)}
        self._has_open_ends = any(item.open_ends for item in self.items)
        self.topology = str(annotations_of(record).get("topology", ""))
        # GFF3 says that a sequence is circular on a row for all of it.
        if format in ("gff3", "db") and any(one.feature.type in LANDMARKS for one in self.implied):
            self.topology = self.topology or "linear"

    @property
    def has_match_parts(self) -> bool:
        return any(item.term == "match_part" for item in self.items)

    def join_match_parts(self) -> None:
        """See each match as one spliced feature, which is how standard GFF3 has it."""
        pieces: dict[Item, list[Item]] = {}
        for item in self.items:
            if item.term == "match_part" and len(item.parents) == 1:
                if item.parents[0].feature.type in MATCHES:
                    pieces.setdefault(item.parents[0], []).append(item)
        for match, own in pieces.items():
            own.sort(key=attrgetter("span"))
            parts = [part for piece in own for part in local_parts(piece.feature.location)]
            parts = in_transcription_order(parts)
            match.parts = self._parts(parts)
            match.open_ends = _open_ends(new_feature(joined(parts), "match", "", {}))
            self.implied.update(own)
        for item in self.items:
            if item.feature.type in MATCHES:
                item.parts = tuple(dict.fromkeys(item.parts))

    def states_open_ends(self, item: Item) -> bool:
        """Tell whether an end that is not marked as open is known to be closed."""
        if self._has_open_ends or self.format not in _WITHOUT_OPEN_ENDS:
            return True
        return self.format in ("game", "chaos") and item.role == "CDS"

    def _parts(self, locations: list[SimpleLocation]) -> Parts:
        """GenBank has no site at an end of a sequence, and gives the end base for it."""
        parts = []
        for start, end, strand in ExonChain.of(locations):
            if end == 0:
                start, end = 0, 1
            elif start == end == self._length:
                start = end - 1
            parts.append(Part(start, end, strand))
        return tuple(parts)

    def _item(self, feature: SeqFeature, genes: RecordGenes) -> Item:
        qualifiers, term = feature.qualifiers, _term(feature)
        role, keys = term, ("Name", "protein_id", "ID", "product")
        if genes.is_gene(feature):
            role = "gene"
        elif genes.is_transcript(feature):
            role = "transcript"
        name = stated(feature, *keys)
        if role == "gene":
            name = gene_name(feature) or stated(feature, "ID")
        own = local_parts(feature.location)
        item = Item(feature, role, term, self._parts(own), name, is_linked="Parent" in qualifiers)
        if not is_plain(feature.location):
            item.remote = tuple(
                f"{p.ref}:{p.start}-{p.end}" for p in parts_of(feature.location) if p.ref
            )
        item.open_ends = _open_ends(feature)
        if role == "CDS":
            item.frame, item.protein = frame_of(feature), normal_protein(stated_protein(qualifiers))
        elif role == "transcript":
            exons = genes.stated_exons(feature, inferred=False)
            item.exons = self._parts(exons)
            if len(own) == 1 and len(item.exons) > 1:
                item.parts = self._parts(genes.spliced_parts(feature, inferred=False))
            if overlapping(exons) or set(item.exons) in (set(), set(item.parts)):
                item.exons = item.parts
        return item

    def _is_implied(self, item: Item, exons_of: dict[Item, set[Part]]) -> bool:
        feature = item.feature
        if feature.type in EXONS:
            return any(exons_of[up].issuperset(item.parts) for up in item.parents if up in exons_of)
        is_whole = item.span == (0, self._length)
        # Standard GenBank has no key for a region, and says so in a note.
        notes = [note.partition(";")[0] for note in feature.qualifiers.get("note", ())]
        return is_whole and (describes_sequence(feature) or "region" in (feature.type, *notes))


def place_text(parts: Parts) -> str:
    if len(parts) == 1 and parts[0].length == 0:
        return f"{parts[0].start}^{parts[0].start + 1}"
    return insdc_text(parts)
