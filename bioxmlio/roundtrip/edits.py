"""Notices what was edited in a file that we wrote. A correction lapses once its value is edited.

A feature with corrections also has checksums of the values that they replace. Files of format
versions 1 and 2 have none, so there we ask whether the stored value could look like the one shown.
"""

from __future__ import annotations

import json
import re
import zlib
from collections.abc import Sequence
from urllib.parse import quote, unquote

from ..records.drafts import Draft
from ..records.feature_types import COMMON_TRANSCRIPTS, EXONS, MATCHES, UNTYPED, so_name
from ..records.features import Pair, grouped, label
from ..records.locations import to_text
from ..records.ontology import SO_FOR_KEY
from ..reporting.findings import Verdicts
from ..reporting.log import Log, kinds
from .corrections import (
    CHECKSUMS,
    INSTEAD_OF,
    SCAFFOLD,
    SET,
    TYPE,
    corrected_id,
    corrected_keys,
    key_of,
    stored_texts,
)

# Besides qualifiers and the type, a checksum may be of these.
PARENTS = "parents"
EXON_SPANS = "exons"
# Qualifiers that a reader may make up, so that a stored value need not look like the one read.
_DERIVED = frozenset(
    """ID Parent Derives_from row_ID Name gene source source_type produces_seq translation
    stored_translation codon_start transl_except exception ribosomal_slippage trans_splicing
    stated_span stated_phase Target Gap program database analysis analysis_type score
    phase""".split()
)
# Types among which a reader, or a format, may turn one into another.
_INTERCHANGEABLE = ({"CDS", "polypeptide", "start_codon"}, {"exon", "pseudogenic_exon"}, MATCHES)


def checksum(value: object) -> str:
    return f"{zlib.crc32(json.dumps(value, sort_keys=True, default=str).encode()):08x}"


def simplified(text: str) -> str:
    """Keep only what every format holds as it is."""
    return re.sub("[^a-z0-9]", "", text.lower())


def _shown(key: str, draft: Draft, exons: Sequence[Draft]) -> object:
    if key == "type":
        return draft.type
    if key == PARENTS:
        return sorted(parent.feature.id for parent in draft.parents)
    if key == EXON_SPANS:
        return sorted(
            (int(at.start), int(at.end), at.strand or 1) for one in exons for at in one.parts
        )
    return draft.qualifiers.get(key.removeprefix("/"))


def with_checksums(
    patches: list[Pair], as_read: Draft, exons: Sequence[Draft], *, has_hidden_links: bool = False
) -> list[Pair]:
    """Add the checksums of what the corrections replace.

    ``exons`` are those that its location comes from. A hidden link is one without a ``Parent``.
    """
    keys = corrected_keys(patches)
    if "location" in keys:  # It has ``instead_of`` in place of a checksum.
        keys.remove("location")
        keys += [EXON_SPANS] if exons else []
    if has_hidden_links:
        keys.append(PARENTS)
    sums = [f"{_quoted(key)}:{checksum(_shown(key, as_read, exons))}" for key in keys]
    return [*patches, (CHECKSUMS, " ".join(sums))] if sums else patches


def _quoted(key: str) -> str:
    return quote(key, safe="/", errors="surrogatepass")


def _checksums_in(patches: list[Pair]) -> dict[str, str]:
    words = [word for name, text in patches if name == CHECKSUMS for word in text.split()]
    pairs = (word.rpartition(":") for word in words)
    return {unquote(key, errors="surrogatepass"): digits for key, _, digits in pairs}


def exons_by_holder(drafts: Sequence[Draft]) -> dict[Draft, list[Draft]]:
    """Give each feature's exons. A CDS has those of a transcript that we added for it."""
    exons: dict[Draft, list[Draft]] = {}
    for draft in drafts:
        if draft.feature.type in EXONS:
            for parent in draft.parents:
                exons.setdefault(parent, []).append(draft)
    for draft in drafts:
        if draft.feature.type == "CDS" and draft.parents and SCAFFOLD in draft.parents[0].patches:
            exons[draft] = exons.get(draft.parents[0], [])
    return exons


def drop(draft: Draft, key: str) -> None:
    draft.patches = [patch for patch in draft.patches if key_of(*patch) != key]


def name_by_file(draft: Draft) -> None:
    """Let a feature keep the ID that the file shows, so that its children can name it."""
    drop(draft, "/ID")
    draft.name = draft.feature.id


def has_stored_location(draft: Draft, exons: Sequence[Draft] = ()) -> bool:
    """Tell whether a correction gives its location, and has not lapsed."""
    if not draft.patches or (INSTEAD_OF, to_text(draft.feature.location)) not in draft.patches:
        return False
    stored = _checksums_in(draft.patches).get(EXON_SPANS)
    return stored in (None, checksum(_shown(EXON_SPANS, draft, exons)))


def notice_edited_structure(drafts: Sequence[Draft], log: Log) -> None:
    """Look at IDs, links and exons. This comes before links are turned into qualifiers."""
    exons = exons_by_holder(drafts)
    for draft in drafts:
        sums = _checksums_in(draft.patches)
        edited = [
            key
            for key in ("/ID", EXON_SPANS, PARENTS)
            if key in sums and sums[key] != checksum(_shown(key, draft, exons.get(draft, ())))
        ]
        if "/ID" in edited or ("/ID" not in sums and _has_other_id(draft)):
            name_by_file(draft)
        if EXON_SPANS in edited:
            # The location then lapses as any other does, with a warning.
            draft.patches = [patch for patch in draft.patches if patch[0] != INSTEAD_OF]
        if PARENTS in edited and not draft.parents:
            log.warn(kinds.REMOVED_PARENT, "", draft.line, label(draft.feature))
        for parent in [one for one in draft.parents if one.name is None]:
            is_new = PARENTS not in sums and SCAFFOLD not in draft.patches
            if PARENTS in edited or (is_new and _checksums_in(parent.patches)):
                name_by_file(parent)


def _has_other_id(draft: Draft) -> bool:
    """The file shows a stored ID without the signs that it cannot hold, and perhaps numbered."""
    stored = corrected_id(draft.feature.id, draft.patches) if draft.patches else None
    if not stored or not simplified(stored):
        return False
    # The stored ID may end in a number of its own, as G1.1 does.
    shown = draft.feature.id
    while simplified(shown) != simplified(stored):
        shown, dot, number = shown.rpartition(".")
        if not (dot and number.isdecimal()):
            return True
    return False


def notice_edited_values(draft: Draft, verdicts: Verdicts, log: Log) -> None:
    """Drop each correction of a type or a qualifier that is no longer as we wrote it."""
    sums = _checksums_in(draft.patches)
    for key in corrected_keys(draft.patches):
        if key in ("location", "/ID"):
            continue
        if key in sums:
            is_edited = sums[key] != checksum(_shown(key, draft, ()))
        else:
            is_edited = not _could_be_as_written(key, draft)
        if not is_edited:
            continue
        drop(draft, key)
        if key == "/translation" and id(draft.feature) in verdicts.postponed and not draft.residues:
            verdicts.postponed.remove(id(draft.feature))
            verdicts.give(draft.feature, None)
            verdicts.without_protein.add(id(draft.feature))
        has_others = any(name.startswith(SET) for name, _ in draft.patches)
        if _shown(key, draft, ()) is None and has_others:
            log.warn(kinds.REMOVED_QUALIFIER, key, draft.line, label(draft.feature))


def _could_be_as_written(key: str, draft: Draft) -> bool:
    stored = grouped(stored_texts(draft.patches))
    if key == "type":
        return _could_show_as(stored[TYPE][0], draft.type)
    key = key.removeprefix("/")
    if key in _DERIVED:
        return True
    # A value may be shown under another key, and a flag as "true".
    known = {simplified(text) for texts in stored.values() for text in texts} | {"", "true"}
    return all(simplified(text) in known for text in draft.qualifiers.get(key, ()))


def _could_show_as(stored: str, shown: str) -> bool:
    written = so_name(SO_FOR_KEY.get(stored) or " ".join(stored.split()))
    if simplified(written) == simplified(shown) or (shown == UNTYPED and not stored.isprintable()):
        return True
    # GAME calls most transcripts just that, and a reader goes by what lies above and below them.
    if written in COMMON_TRANSCRIPTS and shown in ("transcript", "mRNA", "gene"):
        return True
    if written == "transcript" and shown in COMMON_TRANSCRIPTS:
        return True
    return any(written in kinds and shown in kinds for kinds in _INTERCHANGEABLE)
