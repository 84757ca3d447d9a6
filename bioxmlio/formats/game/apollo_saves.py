"""Reads a file of ours that Apollo has saved: restores what it can, and warns of the rest."""

from __future__ import annotations

from Bio.SeqRecord import SeqRecord

from ...genes.coding.apollo import describes_translation
from ...genes.coding.exons import ExonChain
from ...genes.coding.recoding import Recoding
from ...genes.record_genes import RecordGenes
from ...records.features import LINKS, Pair, label
from ...records.locations import extent
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import SCAFFOLD
from .annotations import Built
from .entries import Entry, Place
from .fields import HOISTED
from .reminders import Reminder, protein_checksum
from .spans import from_numbers

_LONGEST_CDS = 100_000_000


def restore(entry: Entry, hoisted: list[Pair]) -> None:
    """Take away what we added for Apollo, and give back what it has dropped on saving.

    ``hoisted`` has the properties of the entry's spans.
    """
    if _is_placeholder(entry.children[0]):
        del entry.children[0]
    spans = [child for child in entry.children if child.tag == "feature_span"]
    has_ids = any(span.id for span in spans if span.word != "polypeptide")
    entry.is_saved = not has_ids if spans else any(child.is_saved for child in entry.children)
    if not (reminder := entry.reminder):
        return
    if entry.qualifiers.get("Name") == [reminder.name]:
        del entry.qualifiers["Name"]
    if reminder.has_readthrough and not Recoding.of(entry.qualifiers).readthrough:
        # Apollo shows only that property, so whoever removed it meant the exception.
        hoisted[:] = [pair for pair in hoisted if not pair[0].endswith("/transl_except")]
        # The stored peptide would put it back.
        reminder.cds = [[key, checksum, ""] for key, checksum, _ in reminder.cds]
    if not entry.is_saved:
        return
    if entry.word == "transcript":
        entry.word = reminder.type or entry.word
    _restore_spans(spans, reminder)
    _restore_place(entry, reminder)
    for key in filter(describes_translation, entry.qualifiers):
        entry.qualifiers[key] = list(dict.fromkeys(entry.qualifiers[key]))
    for key, value in reminder.dropped:
        if key.startswith(HOISTED):
            hoisted.append((key, value))
        elif key not in LINKS and value not in entry.qualifiers.get(key, ()):
            entry.add(key, value)


def _is_placeholder(span: Entry) -> bool:
    """Tell the polypeptide that Apollo saves for a transcript without one. It starts at 10⁹."""
    places = span.places if span.word == "polypeptide" and not span.id else ()
    return any(place.location.end - place.location.start > _LONGEST_CDS for place in places)


def _restore_spans(spans: list[Entry], reminder: Reminder) -> None:
    exons = [span for span in spans if span.places and span.word in ("exon", "")]
    for exon in exons:
        exon.id = reminder.exons.get(exon.places[0].key, "")
    for span in spans if reminder.cds else ():
        if span.places and span.word in ("polypeptide", "start_codon"):
            # Apollo keeps only the last start codon.
            span.id, _, peptide = reminder.cds[-1]
            if peptide:
                span.qualifiers.setdefault("produces_seq", [peptide])
            _shorten_to_start(span, ExonChain.of(exon.places[0].location for exon in exons))


def _shorten_to_start(polypeptide: Entry, exons: ExonChain) -> None:
    """Make a start codon of it again if it runs to the transcript's end for lack of a stop."""
    (whole,) = ExonChain.of([polypeptide.places[0].location])
    ends = [exon.last_base * exon.strand for exon in exons]
    if whole.length and ends and whole.last_base * whole.strand == max(ends):
        polypeptide.word = "start_codon"
        polypeptide.places[0].location = ExonChain([whole]).cut(0, 3).locations()[0]


def _restore_place(gene: Entry, reminder: Reminder) -> None:
    """Give a gene its own span again, unless its transcripts have outgrown that."""
    if gene.places or not reminder.place:
        return
    below = extent([place.location for entry in gene.walk() for place in entry.places])
    own, is_oriented = from_numbers(reminder.place[0], reminder.place[1], 1)
    if below is not None and own.start <= below.start and below.end <= own.end:
        gene.places = [Place("", own, is_oriented)]


def clear_added_transcripts(built: Built) -> None:
    """Take Apollo's properties off each transcript that we added. They are no sign of an edit."""
    for entry, draft in built:
        if entry.reminder and SCAFFOLD in draft.patches:
            for key in list(filter(describes_translation, draft.qualifiers)):
                del draft.qualifiers[key]


def warn_of_changes(record: SeqRecord, built: Built, log: Log) -> None:
    """Warn of each protein that is not the one we wrote, and of the features that are gone."""
    reminded = [(entry, draft, entry.reminder) for entry, draft in built if entry.reminder]
    feature_of = {entry.id: draft.feature for entry, draft in built}
    added = {draft for entry, draft in built if SCAFFOLD in entry.patches}
    with RecordGenes(record, record.features) as genes:
        for entry, draft, reminder in reminded:
            real = [one for one in (*draft.parents, draft) if one not in added]
            for key, checksum, _ in reminder.cds:
                cds = feature_of.get(key)
                protein = genes.protein(cds) if cds is not None and cds.type == "CDS" else ""
                if checksum and protein_checksum(protein) != checksum:
                    name = label(real[0].feature) if real else key if cds is None else label(cds)
                    detail = "its CDS is gone" if cds is None else ""
                    log.warn(kinds.CHANGED_IN_APOLLO, detail, entry.line, name)
            for key in reminder.others:
                if key not in feature_of:
                    log.warn(kinds.DROPPED_BY_APOLLO, "", entry.line, key)
