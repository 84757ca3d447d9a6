"""The features of a record, reduced to what every format can say of them."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ...formats.genbank.standard import OTHER_PROTEIN
from ...genes.checks import add_translations
from ...genes.coding.coding_sequence import stated_protein
from ...genes.coding.exons import ExonChain
from ...genes.hierarchy import is_pseudo, parents_before_children
from ...genes.matches import subject_of
from ...genes.naming import TakenIds, gene_name, stated
from ...genes.record_genes import RecordGenes
from ...genes.transcript import own_feature, parts_of_transcript
from ...records.clipping import CLIPPED, UNPLACED, frame_of
from ...records.feature_types import EXONS, LANDMARKS, MATCHES, describes_sequence, so_name
from ...records.features import annotations_of, first, new_feature
from ...records.locations import (
    NOWHERE,
    Part,
    extent,
    from_text,
    in_transcription_order,
    is_open,
    is_plain,
    joined,
    local_parts,
    overlapping,
    parts_of,
)
from ...records.ontology import INSDC_FOR_SO, RETIRED_KEYS, SO_FOR_KEY
from ...records.qualifier_positions import STATED_PHASE, STATED_SPAN, insdc_text
from ...records.residues import normal_protein, seq_of
from ...reporting.findings import Verdicts
from ...reporting.log import Log
from ...streams.text import flat_text

Parts = tuple[Part, ...]
MODEL_ROLES = ("gene", "transcript", "CDS")
_UNTYPED = ("misc_feature", "sequence_feature")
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
    # The protein that the file stores, if that is not ``protein``. It may say only that it was not.
    other_protein: str | None = None
    # What the file says of a transcript's span or a CDS's phases, against their parts.
    row: Part | None = None
    phases: str = ""
    # Of a match: the sequence that it aligns, and the program that made it.
    subject: str = ""
    program: str = ""
    # A site between two bases has the base before it as its part, as in GFF3.
    is_site: bool = False
    # Parts in other entries.
    remote: tuple[str, ...] = ()
    parents: tuple[Item, ...] = ()
    is_pseudo: bool = False
    # Which of its ends, "5'" and "3'", are open.
    open_ends: tuple[str, ...] = ()
    is_linked: bool = False  # whether the file states parents
    # Whether a difference was found in it, or in the residues under it.
    has_changed: bool = False

    @property
    def span(self) -> tuple[int, int]:
        return min(part.start for part in self.parts), max(part.end for part in self.parts)

    @property
    def place_text(self) -> str:
        if self.is_site and len(self.parts) == 1:
            return f"{self.parts[0].end}^{self.parts[0].end + 1}"
        return insdc_text(self.parts)

    @property
    def strand(self) -> int:
        return self.parts[0].strand

    @property
    def stated_span(self) -> Part:
        return self.row or Part(*self.span, self.strand)

    @property
    def place(self) -> tuple[object, ...]:
        return self.role, self.parts, self.exons, self.frame, self.remote


def _term(feature: SeqFeature) -> str:
    """Spell a type as the Sequence Ontology does, whichever way a format has it."""
    qualifiers = feature.qualifiers
    kind = first(qualifiers, "original_type", feature.type)
    if kind in _UNTYPED and "note" in qualifiers:
        # Standard GenBank has no key for a match, and begins its last note with the type.
        noted = qualifiers["note"][-1].partition(";")[0] if qualifiers["note"] else ""
        kind = noted if noted in MATCHES else kind
    if kind == "ncRNA" and "ncRNA_class" not in qualifiers:
        # GTF has the class as a biotype.
        biotype = first(qualifiers, "transcript_biotype")
        kind = _TERM_FOR_CLASS.get((kind, "ncRNA_class", biotype), kind)
    # The kind of a pseudogene says more than its flag.
    for name in sorted(_CLASS_NAMES.get(kind, ()), key="pseudo".__eq__):
        if name in qualifiers and kind != "CDS":
            value = first(qualifiers, name).partition(":")[0]
            return _TERM_FOR_CLASS.get((kind, name, value)) or SO_FOR_KEY[kind]
    return _term_of_type(kind)


@lru_cache(maxsize=4096)
def _term_of_type(kind: str) -> str:
    term = SO_FOR_KEY.get(kind) or RETIRED_KEYS.get(kind) or so_name(kind)
    return flat_text(_TERM_FOR_CLASS.get(INSDC_FOR_SO.get(term, ("", "", "")), term), Log())


def _fact(feature: SeqFeature, key: str) -> str:
    """Give a qualifier that standard GenBank has only in a note."""
    if key in feature.qualifiers:
        return first(feature.qualifiers, key)
    for note in feature.qualifiers.get("note", ()):
        if key in note and (found := re.search(f"(?:^|; ){key}: ([^;]*)", note)):
            return found[1]
    return ""


def _row(transcript: SeqFeature) -> Part | None:
    try:
        span = extent([from_text(_fact(transcript, STATED_SPAN) or NOWHERE)])
    except ValueError:
        return None
    return None if span is None else ExonChain.of([span])[0]


def _other_protein(cds: SeqFeature) -> str | None:
    if "stored_translation" in cds.qualifiers:
        return normal_protein(first(cds.qualifiers, "stored_translation"))
    return "" if any(OTHER_PROTEIN in note for note in cds.qualifiers.get("note", ())) else None


def _open_ends(feature: SeqFeature) -> tuple[str, ...]:
    """A CDS that begins inside a codon is open there, whether its file shows that or not."""
    ends = []
    if is_open(feature.location, five_prime=True) or (feature.type == "CDS" and frame_of(feature)):
        ends.append("5'")
    if is_open(feature.location, five_prime=False):
        ends.append("3'")
    return tuple(ends)


class Origin(NamedTuple):
    """Where the records of one input come from. A record that was given as such has no format."""

    format: str | None
    # Whether its proteins may be only those of residues from a FASTA file.
    has_supplied_residues: bool = False

    @property
    def splices_transcripts(self) -> bool:
        """Whether a transcript of one part is known to have no intron."""
        return self.format not in (None, "xff")


class Side:
    """One record's items."""

    def __init__(
        self, record: SeqRecord, origin: Origin, ids: TakenIds, *, as_stated: bool
    ) -> None:
        """Unless ``as_stated``, a transcript that is only a span is spliced by its exons."""
        self.format = format = origin.format
        self.origin = origin
        self._as_stated = as_stated
        self._length = len(seq_of(record))
        given = record.features
        features = [one for one in given if local_parts(one.location)]
        self.outside = len(given) - len(features) + len(annotations_of(record).get(UNPLACED, ()))
        self.clipped = len(annotations_of(record).get(CLIPPED, ()))
        self.genes = genes = RecordGenes(record, features, ids)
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
                item.gene = item.name or f"{item.term} at {item.place_text}"
        self.items = list(item_of.values())
        self._item_of = item_of
        # The record's own feature of each item, which may have a copy with a protein.
        self.given = dict(zip(self.items, features, strict=True))
        self._restore_links()
        # These only repeat what the others say, or stand for the sequence itself.
        exons_of = {one: {*one.parts, *one.exons} for one in self.items if one.role == "transcript"}
        self.implied = {item for item in self.items if self._is_implied(item, exons_of)}
        self._has_open_ends = any(item.open_ends for item in self.items)
        self.topology = str(annotations_of(record).get("topology", ""))
        # GFF3 says that a sequence is circular on a row for all of it.
        if format in ("gff3", "db") and any(one.feature.type in LANDMARKS for one in self.implied):
            self.topology = self.topology or "linear"

    def splice_as_genome(self) -> None:
        """Give each transcript the exons that the ``Genome`` has, as GTF and standard GFF3 do."""
        for transcript in self.genes.transcripts:
            if transcript.feature is not None and own_feature(transcript) is transcript.feature:
                item, parts = self.item_of(transcript.feature), parts_of_transcript(transcript)
                if item.parts != self._parts(parts):
                    item.parts = item.exons = self._parts(parts)

    def spans_of_implied_genes(self) -> set[tuple[int, int]]:
        places = (extent([gene.location]) for gene in self.genes.genes if gene.feature is None)
        return {(int(place.start), int(place.end)) for place in places if place is not None}

    def mark_changed(self, start: int = 0, end: float = math.inf) -> None:
        for item in self.items:
            if item.role in MODEL_ROLES and item.span[0] < end and start < item.span[1]:
                item.has_changed = True

    def item_of(self, feature: SeqFeature) -> Item:
        return self._item_of[id(feature)]

    def stored_protein(self, cds: Item) -> str:
        """Give the protein that the file has for a CDS, as far as that is known."""
        if cds.other_protein is not None:
            return cds.other_protein
        is_ours = self.format == "gtf" or (
            self.format == "gff3" and self.origin.has_supplied_residues
        )
        return "" if is_ours else cds.protein

    def lacks_stop_codon(self, cds: Item) -> bool:
        return not self.genes.coding(cds.feature).stop_codon(self.genes.bases)

    def _restore_links(self) -> None:
        """Standard GFF3 names a parent that it cannot link. GenBank puts parts after a match."""
        by_id = {first(item.feature.qualifiers, "ID"): item for item in self.items}
        match = None
        for item in self.items:
            if lost := item.feature.qualifiers.get("original_parent"):
                item.parents += tuple(by_id[name] for name in lost if name in by_id)
            elif item.term == "polypeptide" and not item.parents:
                sources = item.feature.qualifiers.get("Derives_from", ())
                item.parents = tuple(by_id[name] for name in sources if name in by_id)
            elif item.term == "match_part" and item.feature.type in _UNTYPED:
                item.parents = (match,) if match and not item.is_linked else item.parents
            elif item.term in MATCHES:
                match = item

    @property
    def has_match_parts(self) -> bool:
        return any(item.term == "match_part" for item in self.items)

    def join_match_parts(self) -> None:
        """See each match as one spliced feature, which is how standard GFF3 has it."""
        pieces: dict[Item, list[Item]] = {}
        for item in self.items:
            if item.term == "match_part" and len(item.parents) == 1:
                if item.parents[0].term in MATCHES:
                    pieces.setdefault(item.parents[0], []).append(item)
        for match, own in pieces.items():
            own.sort(key=attrgetter("span"))
            parts = [part for piece in own for part in local_parts(piece.feature.location)]
            parts = in_transcription_order(parts)
            match.parts = self._parts(parts)
            match.open_ends = _open_ends(new_feature(joined(parts), "match", "", {}))
            self.implied.update(own)
        for item in self.items:
            if item.term in MATCHES:
                item.parts = tuple(dict.fromkeys(item.parts))

    def states_open_ends(self, item: Item) -> bool:
        """Tell whether an end that is not marked as open is known to be closed."""
        if self._has_open_ends or self.format not in _WITHOUT_OPEN_ENDS:
            return True
        return self.format in ("game", "chaos") and item.role == "CDS"

    def _parts(self, locations: list[SimpleLocation]) -> Parts:
        """GFF3 gives the base before a site, and so does GenBank at the end of a sequence."""
        parts = []
        for start, end, strand in ExonChain.of(locations):
            if start == end:
                start, end = max(start - 1, 0), max(end, 1)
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
        item.is_site = any(0 < part.start == part.end < self._length for part in own)
        if feature.type in MATCHES:
            item.subject, item.program = (
                subject_of(feature, genes),
                stated(feature, "program", "source"),
            )
        if role == "CDS":
            item.frame, item.protein = frame_of(feature), normal_protein(stated_protein(qualifiers))
            item.other_protein, item.phases = _other_protein(feature), _fact(feature, STATED_PHASE)
        elif role == "transcript":
            exons = genes.stated_exons(feature, inferred=False)
            item.exons, item.row = self._parts(exons), _row(feature)
            if len(own) == 1 and len(item.exons) > 1 and not self._as_stated:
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


def is_same_protein(cds: Item, ours: str, theirs: str) -> bool:
    """Programs differ on whether the two last bases of an open CDS give a residue."""
    shorter, longer = sorted((ours, theirs), key=len)
    codons, rest = divmod(sum(part.length for part in cds.parts) - cds.frame, 3)
    return shorter == longer or (rest == 2 and len(shorter) == codons and shorter == longer[:-1])
