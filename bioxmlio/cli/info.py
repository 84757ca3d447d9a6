"""``bioxmlio info``."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator
from typing import Any

from ..errors import CodingChecks, FormatError
from ..tasks.batch import error_text
from ..tasks.info import info
from ..tasks.inputs import with_folders_opened
from .arguments import add_command, as_source, options_for_each_file, with_wildcards_expanded
from .terminal import say, show

_EXAMPLES = """  bioxmlio info old.xml
  bioxmlio info archive/
  bioxmlio info tree.xml --json"""
_MOST_ITEMS = 20


def add_to(commands: Any) -> None:
    usage = "bioxmlio info FILE... [--json] [options]"
    parser = add_command(
        commands, "info", run, "say what a file is and what it holds", usage, _EXAMPLES
    )
    parser.add_argument("--json", action="store_true", help="print JSON, one line for each file")


def run(given: argparse.Namespace) -> int:
    with options_for_each_file(given) as options:
        return _describe(with_folders_opened(with_wildcards_expanded(given.files)), given, options)


def _describe(names: list[str], given: argparse.Namespace, options: dict[str, Any]) -> int:
    status = 0
    for number, name in enumerate(names):
        try:
            facts = info(as_source(name), given.from_format, **options)
        except (FormatError, OSError) as error:
            say(f"error: {error_text(error, name)}")
            status = 1
            continue
        if given.json:
            print(json.dumps(facts))
            continue
        if number:
            print()
        for title, text in _rows(facts):
            show(f"{title:<19}{text}".rstrip(), sys.stdout)
        sys.stdout.flush()
        if not given.quiet:
            for warning in facts["warnings"]:
                say(f"warning: {warning}")
    return status


def _counts(title: str, counts: dict[str, int]) -> Iterator[tuple[str, str]]:
    for number, (name, count) in enumerate(counts.items()):
        yield "" if number else f"  {title}", f"{count:>7,}  {name}"


def _rows(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key in ("file", "format", "dialect", "numbering", "compression"):
        if facts[key]:
            yield key, facts[key]
    items = facts.get("sequences") or facts.get("trees", [])
    for item in items[:_MOST_ITEMS]:
        yield from _sequence_rows(item) if "sequences" in facts else _tree_rows(item)
    if len(items) > _MOST_ITEMS:
        yield "", f"and {len(items) - _MOST_ITEMS:,} more, which --json lists"
    if "sequences" in facts:
        yield "proteins", str(CodingChecks(**facts["coding"]))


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
