"""The lines of an EMBL entry around its feature table."""

from __future__ import annotations

from collections.abc import Iterator

from .header import Header
from .keys import MOL_TYPES
from .lines import RESIDUES_PER_LINE, contig_lines, residue_lines, wrapped_lines

MARGIN = "FT   "
ALSO_HELD = ()


def _field(tag: str, text: str) -> list[str]:
    return wrapped_lines(tag, text, f"{tag}   ")


def head(header: Header) -> Iterator[str]:
    for block in filter(None, _blocks(header)):
        yield from block
        yield "XX"
    yield "FH   Key             Location/Qualifiers"
    yield "FH"


def _blocks(header: Header) -> Iterator[list[str]]:
    is_protein = header.molecule == "protein"
    molecule = header.mol_type if header.mol_type in MOL_TYPES else header.molecule
    fields = [
        header.stem,
        f"SV {header.version}" if header.version else "",
        header.topology,
        "PROTEIN" if is_protein else molecule,
        "STD",
        header.divisions[1],
        f"{header.length} {'AA' if is_protein else 'BP'}.",
    ]
    yield [f"ID   {'; '.join(fields)}"]
    yield _field("AC", "; ".join(header.accessions) + ";")
    projects = [xref for xref in header.xrefs if xref.startswith(("Project:", "BioProject:"))]
    yield [f"PR   {xref.removeprefix('Bio')};" for xref in projects]
    yield [
        f"DT   {header.date} (Rel. 0, {event})" for event in ("Created", "Last updated, Version 0")
    ]
    yield _field("DE", header.definition or ".")
    # Biopython ends a keyword with its line.
    ends = ";" * (len(header.keywords) - 1) + "."
    yield [f"KW   {word}{end}" for word, end in zip(header.keywords, ends, strict=False)]
    # Biopython keeps only the last line of an organism.
    lineage = "; ".join(header.taxonomy).removesuffix(".")
    yield [f"OS   {header.organism}", *_field("OC", f"{lineage}.")]
    for number, reference in enumerate(header.references(), 1):
        yield [f"RN   [{number}]", *_reference(*reference)]
    yield [
        f"DR   {xref.replace(':', '; ', 1)}."
        for xref in header.xrefs
        if not xref.startswith("Project:")
    ]
    yield [line for comment in header.comments for line in _field("CC", comment)]


def _reference(fields: dict[str, str], spans: list[tuple[int, int]]) -> Iterator[str]:
    covered = ", ".join(f"{start}-{end}" for start, end in spans)
    for tag, form, text in (
        ("RC", "{}", fields["comment"]),
        ("RP", "{}", covered),
        ("RX", "MEDLINE; {}.", fields["medline_id"]),
        ("RX", "PUBMED; {}.", fields["pubmed_id"]),
        ("RG", "{}", fields["consrtm"]),
        ("RA", "{};", fields["authors"]),
        ("RT", '"{}";', fields["title"]),
        ("RL", "{}", fields["journal"]),
    ):
        yield from _field(tag, form.format(text)) if text else ()


def tail(header: Header, residues: str) -> Iterator[str]:
    yield "XX"
    if not residues:
        yield from contig_lines("CO", header.contig, "CO   ")
        return
    if header.molecule == "protein":
        yield f"SQ   Sequence {len(residues)} AA;"
    else:
        counts = {base: residues.count(base.lower()) for base in "ACGT"}
        counts["other"] = len(residues) - sum(counts.values())
        yield f"SQ   Sequence {len(residues)} BP;" + "".join(
            f" {n} {base};" for base, n in counts.items()
        )
    for offset, lines in residue_lines(residues):
        for number, line in enumerate(lines, 1):
            yield f"     {line:<65}{min(offset + number * RESIDUES_PER_LINE, len(residues)):>10}"
