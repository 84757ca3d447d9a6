"""Holds a file of ours that Apollo has saved against what we wrote, and warns of what changed."""

from __future__ import annotations

from Bio.SeqRecord import SeqRecord

from ...genes.coding.apollo import describes_translation
from ...genes.record_genes import RecordGenes
from ...records.features import label
from ...reporting.log import Log, kinds
from ...roundtrip.corrections import SCAFFOLD
from .annotations import Built
from .reminders import protein_checksum


def clear_added_transcripts(built: Built) -> None:
    """Take Apollo's properties off each transcript that we added. They are no sign of an edit."""
    for entry, draft in built:
        if entry.reminder and SCAFFOLD in draft.patches:
            for key in list(filter(describes_translation, draft.qualifiers)):
                del draft.qualifiers[key]


def warn_of_changes(record: SeqRecord, built: Built, log: Log) -> None:
    """Warn of each protein that is not the one we wrote, and of the features that are gone."""
    reminded = [(entry, draft, entry.reminder) for entry, draft in built if entry.reminder]
    if not reminded:
        return
    feature_of = {entry.id: draft.feature for entry, draft in built}
    with RecordGenes(record, record.features) as genes:
        for entry, draft, reminder in reminded:
            real = [one for one in (*draft.parents, draft) if SCAFFOLD not in one.patches]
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
