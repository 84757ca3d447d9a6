"""The real files and the small cases, each with the format that its name shows."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent.parent
SHARED = ROOT.parent / "shared"
TREE_FORMATS = ("phyloxml", "newick", "nhx", "nexus", "nexml")
# The first that fits a file's name counts.
_ENDINGS = {
    "game": (".game.xml", ".game.xml.gz", ".game", ".gba", ".gbf", ".gbw"),
    "chaos": (".chaos.xml",),
    "chado": (".chado.xml",),
    "xff": (".xff",),
    "gff3": (".gff3", ".gff", ".gff2"),
    "gtf": (".gtf",),
    "genbank": (".gb",),
    "embl": (".embl",),
    "fasta": (".fa", ".fasta"),
    "phyloxml": (".xml", ".phyloxml", ".recphyloxml"),
    "newick": (".nwk",),
    "nhx": (".nhx",),
    "nexus": (".nex",),
    "nexml": (".nexml",),
}


class Source(NamedTuple):
    """A file or a folder that each release is given. A folder has no format."""

    name: str
    path: Path
    format: str | None = None

    @property
    def holds_trees(self) -> bool:
        return self.format in TREE_FORMATS

    @property
    def size(self) -> int:
        files = self.path.rglob("*") if self.path.is_dir() else [self.path]
        return sum(path.stat().st_size for path in files if path.is_file())


def shared_files(folder: str) -> list[Source]:
    """List the files of a known format that lie below "corpus" or "cases"."""
    if not SHARED.is_dir():
        sys.exit(f"{SHARED} is missing; it has the real files")
    paths = sorted(path for path in SHARED.glob(f"{folder}/*/**/*") if path.is_file())
    return [Source(_name_of(path), path, _format_of(path)) for path in paths if _format_of(path)]


def shared_folders() -> list[Source]:
    """List the folders that are meant to be read as one archive."""
    paths = [SHARED / "corpus" / name for name in ("archive", "chaos", "chado")]
    paths += sorted(path for path in SHARED.glob("cases/*/*") if path.is_dir())
    return [Source(_name_of(path), path) for path in paths]


def _name_of(path: Path) -> str:
    return "-".join(path.relative_to(SHARED).parts[1:])


def _format_of(path: Path) -> str | None:
    if path.parent.name == "game":
        return "game"
    return next((name for name, ends in _ENDINGS.items() if path.name.endswith(ends)), None)
