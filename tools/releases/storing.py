"""Writes inputs in every format, and notes what is read back. A release runs this as a script.

It uses only what 0.1.0 offered, and leaves out a format that the release does not write.
"""

from __future__ import annotations

import hashlib
import pickle
import sys
import warnings
from pathlib import Path
from typing import Any

import bioxmlio

# The name of each output, and the arguments of ``write``.
RECORD_OUTPUTS: dict[str, dict[str, bool]] = {
    **{f"a.{end}": {} for end in "game chaos xff gff3 db gb embl fasta gtf".split()},
    **{f"standard.{end}": {"standard": True} for end in ("gff3", "gb", "embl")},
}
TREE_OUTPUTS: dict[str, dict[str, bool]] = {
    **{f"a.{end}": {} for end in "phyloxml nwk nhx nex nexml".split()},
    **{f"standard.{end}": {"standard": True} for end in ("nwk", "nex")},
}
# The layout of these annotations is private.
_PRIVATE = ("game", "chaos", "xff", "gff3", "fingerprint")


def record_facts(record: Any) -> dict[str, Any]:
    seq = record.seq
    stretches = [(start, str(seq[start:end])) for start, end in seq.defined_ranges]
    annotations = record.annotations.items()
    return {
        "id": record.id,
        "name": record.name,
        "description": record.description,
        "dbxrefs": record.dbxrefs,
        "length": len(seq),
        "residues": hashlib.sha256(repr(stretches).encode()).hexdigest(),
        "annotations": {key: plain(value) for key, value in annotations if key not in _PRIVATE},
        "features": [
            {
                "type": feature.type,
                "id": feature.id,
                "location": repr(feature.location),
                "qualifiers": dict(feature.qualifiers),
            }
            for feature in record.features
        ],
    }


def plain(thing: Any) -> Any:
    """Give a tree, or any other object, as lists and dictionaries."""
    if isinstance(thing, list | tuple):
        return [plain(item) for item in thing]
    if isinstance(thing, dict):
        return {key: plain(value) for key, value in thing.items()}
    if isinstance(thing, str | int | None):
        return thing
    if isinstance(thing, float):
        return repr(thing)
    return {key: plain(value) for key, value in vars(thing).items() if value not in (None, [])}


def facts_of(items: list[Any]) -> list[Any]:
    return [record_facts(item) if hasattr(item, "features") else plain(item) for item in items]


def read(path: Path, *, trees: bool) -> list[Any]:
    if path.suffix == ".pickle":
        return list(pickle.loads(path.read_bytes()))
    if not trees:
        return list(bioxmlio.parse(path))
    if hasattr(bioxmlio, "parse_trees"):
        return list(bioxmlio.parse_trees(path))
    from Bio import Phylo

    if path.suffix not in (".xml", ".phyloxml"):
        raise ValueError("0.1.0 has no function that reads this format")
    return list(Phylo.parse(path, "phyloxml-lossless"))


def store(source: Path, folder: Path, *, trees: bool) -> None:
    """Fill a folder with the outputs, and with facts.pickle: what was read from each."""
    folder.mkdir(parents=True)
    facts = {}
    # What a release could not read, write or read back binds nobody.
    try:
        items = read(source, trees=trees)
    except ValueError:
        items = []
    if items:
        (folder / "a.pickle").write_bytes(pickle.dumps(items))
        facts["a.pickle"] = facts_of(items)
        for name, arguments in (TREE_OUTPUTS if trees else RECORD_OUTPUTS).items():
            try:
                bioxmlio.write(items, folder / name, **arguments)
                facts[name] = facts_of(read(folder / name, trees=trees))
            except (ValueError, TypeError):
                continue
    (folder / "facts.pickle").write_bytes(pickle.dumps(facts))


def main() -> None:
    """Take the release's version, and then a source, a folder and "trees" or not on each line."""
    if bioxmlio.__version__ != sys.argv[1]:
        sys.exit(f"{bioxmlio.__file__} is not release {sys.argv[1]}")
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        source, folder, kind = line.rstrip("\n").split("\t")
        store(Path(source), Path(folder), trees=kind == "trees")


if __name__ == "__main__":
    main()
