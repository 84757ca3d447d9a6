"""Holds today's code to what a release stored: how it is read, and how it is written again."""

from __future__ import annotations

import json
import pickle
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import bioxmlio

from .storing import facts_of, read

ABSENT = "<absent>"
# Users' programs look at the rows of these themselves, with gffutils for example.
_TABLES = ("a.gff3", "a.db")


@dataclass(frozen=True)
class Difference:
    """One value that today's code gives otherwise than the release did."""

    release: str
    source: str
    output: str
    # The keys and indexes that lead to the value. The first is "read" or "written".
    path: tuple[Any, ...]
    then: Any
    now: Any
    # Whether today's value is the one that the release was given to write.
    is_original: bool = False
    # Whether the file has any of the marks by which we know our own.
    is_marked: bool = True

    @property
    def kind(self) -> object:
        """Only the first difference of each kind is shown."""
        return self.source, self.output

    def __str__(self) -> str:
        place = f"{self.release} {self.source} {self.output} {'/'.join(map(str, self.path))}"
        return f"{place}: {self.then!r:.200} is now {self.now!r:.200}"


def _differing(then: Any, now: Any, path: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
    """Yield the path and both values of each smallest part that differs."""
    if then == now:
        return
    if isinstance(then, dict) and isinstance(now, dict):
        for key in {**then, **now}:
            yield from _differing(then.get(key, ABSENT), now.get(key, ABSENT), (*path, key))
    elif _are_lists_of_objects(then, now) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from _differing(*pair, (*path, index))
    elif _are_lists_of_objects(then, now):
        yield (*path, "count"), len(then), len(now)
    else:
        yield path, then, now


def _are_lists_of_objects(*values: Any) -> bool:
    if not all(isinstance(value, list) for value in values):
        return False
    return all(isinstance(item, dict) for value in values for item in value)


def _value_at(facts: Any, path: tuple[Any, ...]) -> Any:
    try:
        for step in path:
            facts = len(facts) if step == "count" and isinstance(facts, list) else facts[step]
    except (LookupError, TypeError):
        return ABSENT
    return facts


def _row(columns: list[Any], attributes: dict[str, Any]) -> dict[str, Any]:
    own = {key: value for key, value in attributes.items() if not key.startswith("bioxmlio:")}
    return {"columns": columns, **own}


def table_of(path: Path) -> dict[str, Any]:
    """Give the rows of GFF3 or a database, and a database's links, without our own attributes."""
    if path.suffix == ".gff3":
        lines = path.read_text(encoding="utf-8").partition("\n##FASTA\n")[0].split("\n")
        rows = [line.split("\t") for line in lines if line and not line.startswith("#")]
        pairs = [dict(pair.split("=", 1) for pair in row[8].split(";")) for row in rows]
        return {"rows": [_row(row[:8], one) for row, one in zip(rows, pairs, strict=True)]}
    columns = "id, seqid, source, featuretype, start, end, score, strand, frame, attributes"
    with closing(sqlite3.connect(path)) as connection:
        found = connection.execute(f"SELECT {columns} FROM features ORDER BY rowid").fetchall()
        links = connection.execute("SELECT parent, child, level FROM relations").fetchall()
    return {
        "rows": [_row(row[:-1], json.loads(row[-1])) for row in found],
        "links": dict.fromkeys(links, True),
    }


def _written_again(records: list[Any], name: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        bioxmlio.write(records, Path(folder) / name)
        return table_of(Path(folder) / name)


def judge(release: str, folder: Path, trees: bool) -> tuple[int, list[Difference]]:
    """Give the number of files that a release stored in a folder, and what differs today."""
    stored = pickle.loads((folder / "facts.pickle").read_bytes())
    found = []
    for name, then in stored.items():
        is_marked = b"bioxmlio" in (folder / name).read_bytes()
        difference = partial(Difference, release, folder.name, name, is_marked=is_marked)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                items = read(folder / name, trees=trees)
                table = _written_again(items, name) if name in _TABLES else None
        except Exception as error:
            found.append(difference(("read",), "it opens", repr(error)))
            continue
        for path, old, new in _differing(then, facts_of(items), ()):
            is_original = new == _value_at(stored["a.pickle"], path)
            found.append(difference(("read", *path), old, new, is_original))
        if table is not None:
            for path, old, new in _differing(table_of(folder / name), table, ("written",)):
                # A program that looks for what it used to find is not hurt by more.
                if old != ABSENT:
                    found.append(difference(path, old, new))
    return len(stored), found
