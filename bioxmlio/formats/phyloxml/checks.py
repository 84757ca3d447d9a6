"""The checks of phyloXML that only ``validate`` runs."""

from __future__ import annotations

from typing import Any

from ...errors import Log
from ...phylo.schema import Field


class Checks:
    """Notes ids and the references to them as they are read."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self._ids: set[str] = set()
        self._references: list[tuple[str, int]] = []

    def value(self, field: Field, text: str, line: int) -> None:
        if field.kind.facets and not field.kind.versions_for(text):
            kind = "no version of phyloXML allows a value"
            self.log.remark(kind, f"{field.xml} is {text[:40]!r}", line, severity="error")
        if field.xml == "id_source":
            if text in self._ids:
                self.log.remark("an id repeats", text, line, text, severity="error")
            self._ids.add(text)
        elif field.xml.startswith("id_ref"):
            self._references.append((text, line))

    def domains(self, sequence: Any, line: int) -> None:
        architecture = sequence.domain_architecture
        if architecture is None:
            return
        length = architecture.length or (len(sequence.mol_seq.value) if sequence.mol_seq else None)
        for domain in architecture.domains:
            if None not in (domain.start, domain.end):
                if not 0 <= domain.start < domain.end <= (length or domain.end):
                    where = f"{domain.start + 1} to {domain.end}"
                    self.log.remark("a span is off the sequence", where, line, domain.value)

    def references(self) -> None:
        for name, line in self._references:
            if name not in self._ids:
                self.log.remark("an id_ref names no id_source", name, line, name, severity="error")
