"""GTF's attributes, and the hierarchy that they imply. Databases made from GTF use this too."""

from __future__ import annotations

import re

from ...records.feature_types import EXONS, GENES, TRANSCRIPTS, so_name
from ...records.features import Qualifiers
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from .rows import RANGES, Row, split_values

ORIGINAL_TYPE = "original_type"
_PLAIN_FIELD = re.compile(r' ?(\w+) "([^"]+)"')
_FIELD = re.compile(
    r"""[\s;]*(?:
        \#.*                          # a comment
      | ([^\s;"]+)\s*(?:              # a key, and its value:
            "([^"]*)"\s*(?![^;])      # one in quotes,
          | ((?:"[^"]*"|[^;"])*)      # or any other
        )
      | (".*)                         # all that follows a quote that is not closed
    )""",
    re.DOTALL | re.VERBOSE,
)


def attributes_of(text: str, line: int, log: Log) -> Qualifiers:
    attributes: Qualifiers = {}
    for key, quoted, other, unclosed in _FIELD.findall(text):
        if unclosed:
            log.fail(kinds.UNCLOSED_QUOTE, unclosed[:40], line)
        if not key:
            continue
        values = [quoted] if quoted else _other_values(other.strip())
        if quoted and key in RANGES:
            values = quoted.split(",")
        attributes[key] = attributes[key] + values if key in attributes else values
    if "=" in next(iter(attributes), ""):
        raise log.error("this is GFF3, not GTF; read it as the format gff3", line)
    return attributes


def plain_field(piece: str) -> tuple[str, list[str]]:
    """Read what lies between two semicolons, if that is just a key and a value in quotes."""
    found = _PLAIN_FIELD.fullmatch(piece)
    if found is None or found[1] in RANGES:
        return "", []
    return found[1], [found[2]]


def _other_values(text: str) -> list[str]:
    """Read a value that has no quotes around it, or more inside."""
    if text.startswith('"') and text.endswith('"'):
        return [text[1:-1]]
    return split_values(text.partition(" #")[0].rstrip())


def with_hierarchy(rows: list[Row], log: Log) -> list[Row]:
    """Give GTF's rows an ``ID`` and a ``Parent``, and add the genes and transcripts they imply."""
    stated = list(map(_stated_ids, rows))
    gene_of = {transcript: gene for gene, transcript in stated if gene and transcript}
    # Each gene and transcript, by its gene_id and transcript_id.
    holders: dict[tuple[str, str], Row] = {}
    keys = []
    with_rows = {gene for row, (gene, _) in zip(rows, stated, strict=True) if row.type == "gene"}
    for row, key in zip(rows, stated, strict=True):
        (gene, transcript), kind = key, so_name(row.type)
        # FlyBase gives the transcript of a pseudogene that type.
        if kind in GENES and row.type != "gene" and transcript and gene in with_rows:
            kind = "transcript"
        if not gene or kind in GENES:
            key = (gene or gene_of.get(transcript, ""), "" if kind in GENES else transcript)
        keys.append(key)
        if kind in GENES or (kind in TRANSCRIPTS and transcript):
            holders.setdefault(key, row)
        elif (
            key == ("", "") and (kind == "CDS" or kind in EXONS) and "Parent" not in row.attributes
        ):
            log.warn(kinds.ROW_WITHOUT_IDS, kind, row.line)
    transcripts = {transcript for _, transcript in keys}
    names = UniqueNames()
    ids: dict[tuple[str, str], str] = {}
    linked = []
    for row, key in zip(rows, keys, strict=True):
        if key not in ids:
            gene, transcript = key
            parent = None
            for level in filter(any, dict.fromkeys([(gene, ""), key])):
                if level not in ids:
                    # One name may serve a gene and its transcript.
                    ids[level] = names.unique(
                        level[1] or (f"gene-{gene}" if gene in transcripts else gene)
                    )
                    if level not in holders:
                        holders[level] = _implied(row, is_gene=not level[1])
                        linked.append(holders[level])
                    _link(holders[level], ids[level], parent, "transcript" if level[1] else "gene")
                parent = ids[level]
        if key in ids and row is not holders[key]:
            row.attributes["Parent"] = [ids[key]]
        linked.append(row)
    for row in holders.values():
        # GTF calls every transcript a transcript, so our own files say what it was.
        if row.type in ("gene", "transcript") and row.attributes.get(ORIGINAL_TYPE):
            row.type = row.attributes.pop(ORIGINAL_TYPE)[0]
    return linked


def _stated_ids(row: Row) -> tuple[str, str]:
    """Give those of its gene and its transcript. AUGUSTUS gives either only a bare name."""
    if row.type in ("gene", "transcript") and row.has_bare_name():
        row.attributes = {f"{row.type}_id": [*row.attributes]}
    attributes = row.attributes
    return ",".join(attributes.get("gene_id", ())), ",".join(attributes.get("transcript_id", ()))


def _implied(row: Row, *, is_gene: bool) -> Row:
    starts = ("gene",) if is_gene else ("gene", "transcript")
    shared = {
        key: list(values)
        for key, values in row.attributes.items()
        if key.startswith(starts) or key == "locus_tag"
    }
    return Row(row.source, starts[-1], None, None, ".", ".", ".", shared, row.line)


def _link(row: Row, name: str, parent: str | None, level: str) -> None:
    attributes = row.attributes
    attributes["ID"] = [name]
    if parent:
        attributes["Parent"] = [parent]
    if attributes.get(f"{level}_name"):
        attributes.setdefault("Name", list(attributes[f"{level}_name"]))


def from_gffutils(attributes: Qualifiers) -> Qualifiers:
    """Undo what gffutils does to GTF's attributes: it may leave quotes and padding in."""
    tidy: Qualifiers = {}
    for key, values in attributes.items():
        if key.strip():
            tidy[key.strip()] = list(filter(None, (text.strip().strip('"') for text in values)))
    return tidy
