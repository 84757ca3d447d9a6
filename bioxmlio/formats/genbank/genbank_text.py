"""The lines of a GenBank entry around its feature table."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import count

from ...records.sequences import id_of, name_of_record, safe
from ...reporting.log import kinds
from .header import Header, one_word
from .lines import RESIDUES_PER_LINE, contig_lines, residue_lines, wrapped_lines

MARGIN = "     "
ALSO_HELD = ("source", "gi", "segment", "db_source")
_INDENT = " " * 12
_NAME_AND_LENGTH = 28
_REFERENCE_TAGS = {
    "authors": "  AUTHORS",
    "consrtm": "  CONSRTM",
    "title": "  TITLE",
    "journal": "  JOURNAL",
    "medline_id": "  MEDLINE",
    "pubmed_id": "   PUBMED",
    "comment": "  REMARK",
}
_field = partial(wrapped_lines, margin=_INDENT)


def head(header: Header) -> Iterator[str]:
    yield _locus_line(header)
    yield from _field("DEFINITION", f"{header.definition}.")
    yield from _field("ACCESSION", " ".join(header.accessions))
    gi = header.text("gi")
    yield f"VERSION     {_version(header)}" + (f"  GI:{gi}" if gi else "")
    for number, xref in enumerate(header.xrefs):
        yield f"{'' if number else 'DBLINK':<12}{xref.replace(':', ': ', 1)}"
    if origin := header.text("db_source"):
        yield from _field("DBSOURCE", origin)
    yield from _field("KEYWORDS", "; ".join(header.keywords).removesuffix(".") + ".")
    if segment := header.text("segment"):
        yield from _field("SEGMENT", segment)
    yield from _field("SOURCE", header.text("source").removeprefix(".") or header.organism)
    # Readers take a later line with a semicolon for the lineage, and one without for the name.
    organism = header.organism
    yield from [f"  ORGANISM  {organism}"] if ";" in organism else _field("  ORGANISM", organism)
    ending = ";." if len(header.taxonomy) == 1 else "."
    yield from _field("", "; ".join(header.taxonomy).removesuffix(".") + ending)
    unit = "residues" if header.molecule == "protein" else "bases"
    for number, (fields, spans) in enumerate(header.references(), 1):
        covered = "; ".join(f"{start} to {end}" for start, end in spans)
        yield from _field("REFERENCE", f"{number:<2} ({unit} {covered})" if spans else str(number))
        for name, tag in _REFERENCE_TAGS.items():
            yield from _field(tag, fields[name]) if fields[name] else ()
    for number, comment in enumerate(header.comments):
        yield from _field("" if number else "COMMENT", comment)
    yield "FEATURES             Location/Qualifiers"


def _version(header: Header) -> str:
    """Biopython takes the id from here, but from the accession if it ends in a number."""
    stem, _, number = header.name.partition(".")
    if number.isdecimal() and safe(stem) != stem:
        example = f"{header.name!r} became {safe(header.name)}"
        header.log.lose(kinds.LONG_NAMES, example, of=header.record, keys=["id"])
        return safe(header.name)
    return header.name


def _locus_line(header: Header) -> str:
    size = str(header.length)
    name = stated = name_of_record(header.record)
    if not header.standard:
        stated = header.name if stated == id_of(header.record) else stated
        name = one_word(stated)[: _NAME_AND_LENGTH - 1 - len(size)]
    if name != stated:
        header.log.lose(kinds.LONG_NAMES, f"the locus {stated!r} became {name}", of=header.record)
    molecule = header.molecule.rpartition(" ")[2]
    strands = molecule[:3] if "-" in molecule else ""
    molecule = molecule.removeprefix(strands)
    unit, molecule = (
        ("aa", "")
        if molecule == "protein"
        else ("bp", molecule if len(molecule) < 7 else molecule[-3:])
    )
    return (
        f"LOCUS       {name} {size.rjust(_NAME_AND_LENGTH - 1 - len(name))} {unit} {strands:<3}"
        f"{molecule:<8}{header.topology:<8} {header.divisions[0]} {header.date}"
    )


def tail(header: Header, residues: str) -> Iterator[str]:
    if not residues:
        # Some readers refuse an ORIGIN that nothing follows.
        yield from contig_lines("CONTIG", header.contig, _INDENT)
        return
    yield "ORIGIN"
    for offset, lines in residue_lines(residues):
        numbered = zip(count(offset + 1, RESIDUES_PER_LINE), lines, strict=False)
        yield "\n".join([f"{str(first).rjust(9)} {line}" for first, line in numbered])
