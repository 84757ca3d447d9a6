"""``bioxmlio info``."""

from __future__ import annotations

import argparse
import json
import os
import sys
from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

from ..pipeline.inputs import is_folder
from ..pipeline.job import Job
from ..pipeline.readers import Reading
from ..reporting.errors import FormatError, error_text
from ..reporting.notices import text_of
from ..reporting.report import CodingChecks
from ..reporting.wording import counted, printable
from ..streams.options import Options
from ..streams.source import name_of
from ..tasks.info import describe, facts_of
from .arguments import add_command, reading_options, sources_named
from .terminal import say, say_notices, show, with_flags

_EXAMPLES = """  bioxmlio info old.xml
  bioxmlio info archive/
  bioxmlio info tree.xml --json"""
_MOST_ITEMS = 20


def add_to(parser: argparse.ArgumentParser) -> None:
    usage = "bioxmlio info FILE... [--json] [options]"
    add_command(parser, run, usage, _EXAMPLES)
    parser.add_argument("--json", action="store_true", help="print JSON, one line for each file")


def run(given: argparse.Namespace) -> int:
    sources, status = sources_named(given.files), 0
    job = Job(sources, given.from_format, Options.of(reading_options(given), checks_genes=True))
    job.refuse_no_files("describe")
    table = _Table(sources) if any(map(is_folder, sources)) and not given.json else None
    for reading, items in job.each_input(describe, (FormatError, OSError)):
        if reading.error:
            say(f"error: {with_flags(error_text(reading.error, name_of(reading.source)))}")
            status = 1
        elif table:
            table.add(facts_of(reading, items), reading)
        elif given.json:
            warnings = [text_of(notice, with_flags) for notice in reading.log.repairs.values()]
            print(json.dumps(facts_of(reading, items) | {"warnings": warnings}))
        else:
            _print(facts_of(reading, items), reading, quiet=given.quiet)
    for line in table.lines() if table else ():
        show(line, sys.stdout)
    sys.stdout.flush()
    if not given.quiet:
        logs = job.logs if table else [job.log]
        say_notices([one for log in logs for one in log.repairs.values()], [], with_files=True)
    return status


def _print(facts: dict[str, Any], reading: Reading, *, quiet: bool) -> None:
    if reading.number:
        print()
    for title, text in _rows(facts, reading.facts.coding):
        show(f"{title:<19}{text}".rstrip(), sys.stdout)
    sys.stdout.flush()
    if not quiet:
        say_notices(list(reading.log.repairs.values()), [], with_files=False)


class _Table:
    """A row for each file of a folder. In the totals, a sequence of several files counts once."""

    _TITLES = ("file", "format", "holds", "residues", "genes", "results", "CDS", "confirmed")
    _WORDS = 3

    def __init__(self, sources: list[Any]) -> None:
        self._folder = os.path.join(sources[0], "") if len(sources) == 1 else ""
        self._rows: list[list[Any]] = []
        self._sequences: set[object] = set()
        self._trees = 0
        self._coding = CodingChecks()

    def add(self, facts: dict[str, Any], reading: Reading) -> None:
        sequences, coding = facts.get("sequences", []), reading.facts.coding
        holds = sequences[0]["id"] if len(sequences) == 1 else counted(len(sequences), "sequence")
        if "trees" in facts:
            holds = counted(len(facts["trees"]), "tree")
            self._trees += len(facts["trees"])
        mentions = {one.final_id: one for one in reading.mentions}
        residues = 0
        for number, sequence in enumerate(sequences):
            mention = mentions.get(sequence["id"])
            residues += 0 if mention and mention.donor else sequence["residues"]
            if not (mention and mention.is_absorbed):
                self._sequences.add((mention and mention.definer) or (len(self._rows), number))
        self._coding += coding
        self._rows.append(
            [
                facts["file"].removeprefix(self._folder),
                " ".join(filter(None, (facts["format"], facts["dialect"]))),
                holds,
                residues,
                sum(sequence["genes"] for sequence in sequences),
                sum(sum(sequence["analyses"].values()) for sequence in sequences),
                sum(astuple(coding)),
                coding.confirmed,
            ]
        )

    def lines(self) -> Iterator[str]:
        holds = [counted(len(self._sequences), "sequence")] if self._sequences else []
        holds += [counted(self._trees, "tree")] if self._trees else []
        total = [f"total, {counted(len(self._rows), 'file')}", "", ", ".join(holds)]
        sums = [sum(column) for column in list(zip(*self._rows, strict=True))[self._WORDS :]]
        rows = [
            [f"{cell:,}" if isinstance(cell, int) else printable(cell, 200) for cell in row]
            for row in (self._TITLES, *self._rows, [*total, *sums])
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=False)]
        for row in rows:
            cells = [
                cell.ljust(width) if number < self._WORDS else cell.rjust(width)
                for number, (cell, width) in enumerate(zip(row, widths, strict=False))
            ]
            yield "  ".join(cells).rstrip()
        if any(astuple(self._coding)):
            yield str(self._coding)


def _counts(title: str, counts: dict[str, int]) -> Iterator[tuple[str, str]]:
    for number, (name, count) in enumerate(counts.items()):
        yield "" if number else f"  {title}", f"{count:>7,}  {name}"


def _rows(facts: dict[str, Any], coding: CodingChecks) -> Iterator[tuple[str, str]]:
    for key in ("file", "format", "dialect", "numbering", "compression"):
        if facts[key]:
            yield key, facts[key]
    items = facts.get("sequences") or facts.get("trees", [])
    for item in items[:_MOST_ITEMS]:
        yield from _sequence_rows(item) if "sequences" in facts else _tree_rows(item)
    if len(items) > _MOST_ITEMS:
        yield "", f"and {len(items) - _MOST_ITEMS:,} more, which --json lists"
    if "sequences" in facts:
        yield "proteins", str(coding)


def _sequence_rows(sequence: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "sequence", sequence["id"]
    unit = "aa" if sequence["molecule_type"] == "protein" else "bp"
    known = (
        {0: "no residues", sequence["length"]: "with residues"}
        if sequence["residues"]
        else {0: "no residues"}
    )
    yield (
        "  length",
        f"{sequence['length']:,} {unit}, {known.get(sequence['residues'], 'some residues')}",
    )
    for key in ("description", "organism"):
        if sequence[key]:
            yield f"  {key}", sequence[key]
    for step in sequence["placements"]:
        where = f"{step['sequence'] or '(unnamed)'}:{step['start']:,}-{step['end']:,}"
        yield "  placed at", where + (", reversed" if step["strand"] < 0 else "")
    yield from _counts("features", sequence["features"])
    if sequence["clipped"] or sequence["unplaced"]:
        yield (
            "  off the end",
            f"{sequence['clipped']:,} clipped, {sequence['unplaced']:,} outside or unlocated",
        )
    yield from _counts("analyses", sequence["analyses"])
    if sequence["other_sequences"]:
        yield "  other sequences", f"{sequence['other_sequences']:>7,}"


def _tree_rows(tree: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "tree", f"{tree['name'] or '(unnamed)'}, {'rooted' if tree['rooted'] else 'unrooted'}"
    yield "  tips", f"{tree['tips']:>7,}  of {tree['clades']:,} clades"
    yield from _counts("tips with", tree["tips_with"])
    yield from _counts("others with", tree["inner_clades_with"])
