"""The table of formats: names, file names, how each is recognised, its reader and its writer."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from Bio.SeqRecord import SeqRecord

from .errors import UsageError
from .formats import fasta, nexml
from .formats.chaos import document as chaos_document
from .formats.chaos import reader as chaos_reader
from .formats.chaos import writer as chaos_writer
from .formats.game import document as game_document
from .formats.game import reader as game_reader
from .formats.game import writer as game_writer
from .formats.genbank import reader as flat_reader
from .formats.genbank import writer as flat_writer
from .formats.gff import gff3_reader, gff3_writer
from .formats.newick import reader as newick_reader
from .formats.newick import writer as newick_writer
from .formats.phyloxml import reader as phyloxml_reader
from .formats.phyloxml import writer as phyloxml_writer
from .formats.xff import reader as xff_reader
from .formats.xff import writer as xff_writer
from .records.supplied_residues import Fasta
from .streams.prolog import read_prolog
from .streams.source import SQLITE_MAGIC, Input, name_of
from .streams.target import COMPRESSORS

# Takes the items, a function that writes text, and a log. Yields a feature count for each item.
Writer = Callable[..., Iterable[int]]


@dataclass(frozen=True)
class Format:
    name: str
    extensions: tuple[str, ...]  # the first is the one we give
    roots: tuple[str, ...] = ()  # if it is XML
    opening: bytes = b""  # if it is not: a pattern for its start
    aliases: tuple[str, ...] = ()
    # A format has one of these three readers.
    read_document: Callable[[Input, Fasta | None], list[SeqRecord]] | None = None
    read_entries: Callable[[Input], Iterator[SeqRecord]] | None = None
    read_trees: Callable[[Input], Iterator[Any]] | None = None
    write: Writer | None = None

    @property
    def holds_trees(self) -> bool:
        return self.read_trees is not None


DATABASE = Format("db", (".db", ".sqlite"), opening=re.escape(SQLITE_MAGIC), aliases=("gffutils",))
_NEWICK_OPENING = rb"\s*(?:\[[^\]]*\]\s*)*\("
FORMATS = (
    Format(
        "game",
        (".game.xml", ".game"),
        game_document.ROOTS,
        read_document=game_reader.read,
        write=game_writer.write,
    ),
    Format(
        "chaos",
        (".chaos.xml", ".chaos", ".chaos-xml"),
        chaos_document.ROOTS,
        aliases=("chaosxml", "chaos-xml"),
        read_document=chaos_reader.read,
        write=chaos_writer.write,
    ),
    Format(
        "xff",
        (".xff", ".xff.xml"),
        xff_reader.ROOTS,
        read_document=xff_reader.read,
        write=xff_writer.write,
    ),
    Format(
        "gff3",
        (".gff3", ".gff"),
        opening=rb"\s*##gff-version|(?:[ \t]*(?:#.*)?\n)*(?:[^\t\n]*\t){3}[ \d,.]+\t[ \d,.]+\t",
        aliases=("gff",),
        read_document=gff3_reader.read,
        write=gff3_writer.write,
    ),
    Format(
        "genbank",
        (".gb", ".gbk", ".genbank", ".gbff"),
        opening=rb"(?:.*\n){0,20}?LOCUS ",
        aliases=("gb",),
        read_entries=partial(flat_reader.read_flat, "genbank"),
        write=partial(flat_writer.write_flat, "genbank"),
    ),
    Format(
        "embl",
        (".embl",),
        opening=rb"\s*ID   ",
        read_entries=partial(flat_reader.read_flat, "embl"),
        write=partial(flat_writer.write_flat, "embl"),
    ),
    Format(
        "fasta",
        (".fasta", ".fa", ".fna", ".faa"),
        opening=rb"\s*>",
        read_entries=fasta.read_sequences,
        write=fasta.write_sequences,
    ),
    DATABASE,
    Format(
        "phyloxml",
        (".phyloxml", ".phyloxml.xml"),
        phyloxml_reader.ROOTS,
        aliases=("phyloxml-lossless",),
        read_trees=phyloxml_reader.read_trees,
        write=phyloxml_writer.write_trees,
    ),
    Format(
        "nhx",
        (".nhx",),
        opening=_NEWICK_OPENING + rb"[\s\S]*?\[&&NHX",
        read_trees=newick_reader.read_newick,
        write=partial(newick_writer.write_newick, "NHX"),
    ),
    Format(
        "newick",
        (".nwk", ".newick", ".tre", ".tree", ".nh"),
        opening=_NEWICK_OPENING,
        read_trees=newick_reader.read_newick,
        write=partial(newick_writer.write_newick, "Newick"),
    ),
    Format(
        "nexus",
        (".nex", ".nexus", ".nxs"),
        opening=rb"(?i:\s*#NEXUS)",
        read_trees=newick_reader.read_nexus,
        write=newick_writer.write_nexus,
    ),
    Format(
        "nexml",
        (".nexml", ".nexml.xml"),
        nexml.ROOTS,
        read_trees=nexml.read_nexml,
        write=nexml.write_nexml,
    ),
)
_BY_NAME = {name: one for one in FORMATS for name in (one.name, *one.aliases)}
NAMES = ", ".join(one.name for one in FORMATS)


def named(name: str) -> Format:
    if name.lower() in _BY_NAME:
        return _BY_NAME[name.lower()]
    close = difflib.get_close_matches(name.lower(), _BY_NAME, 1)
    advice = f"did you mean {_BY_NAME[close[0]].name!r}? The" if close else "the"
    raise UsageError(f"there is no format {name!r}; {advice} formats are {NAMES}")


def split_extension(name: str) -> tuple[str, Format | None]:
    """Split a file name into its stem and the format that its ending names."""
    stem, last = os.path.splitext(name)
    name = stem if last.lower() in COMPRESSORS else name
    for one in FORMATS:
        for extension in one.extensions:
            if name.lower().endswith(extension):
                return name[: -len(extension)], one
    return os.path.splitext(name)[0], None


def for_output(target: object, name: str | None) -> Format:
    found = named(name) if name is not None else split_extension(name_of(target))[1]
    if found is None:
        raise UsageError(
            f"the name {name_of(target)} does not tell the format to write; "
            f"end it in .gb, .gff3 or the like, or give the format (--to): {NAMES}"
        )
    return found


def detect(stream: Input) -> Format:
    """Recognise a format by its content."""
    prolog = read_prolog(stream)
    for one in FORMATS:
        if prolog.root in one.roots or (
            not prolog.root and one.opening and re.match(one.opening, stream.head)
        ):
            return one
    line = stream.head.count(b"\n", 0, prolog.end) + 1
    if not stream.head.strip():
        raise stream.log.error("the file is empty", 1)
    if prolog.root and prolog.root.lower() == "html":
        raise stream.log.error("this is an HTML page, perhaps a web server's error message", line)
    if prolog.root:
        raise stream.log.error(f"<{prolog.root}> is not the root of a format that we read", line)
    if stream.head.lstrip().startswith(b"<"):
        raise stream.log.error("the XML is cut off or malformed before its root element", line)
    hint = "; the recover option skips text before the XML" if b"<?xml" in stream.head else ""
    raise stream.log.error(f"the content is not in a format that we read ({NAMES}){hint}", line)
