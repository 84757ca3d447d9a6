"""The table of formats: names, file names, how each is recognised, its reader and its writer."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from ..phylo.values import VERSIONS
from ..reporting.errors import EMPTY_FILE, UsageError
from ..streams.source import SQLITE_MAGIC, Input, Piece, name_of
from ..streams.target import COMPRESSORS, Output, as_text
from ..streams.xml import roots
from ..streams.xml.prolog import MOST_BYTES, no_root, read_prolog

# Returns the number of features of each item.
Writer = Callable[[Iterable[Any], Output], list[int]]


@dataclass(frozen=True)
class Format:
    """One row of the table of formats."""

    name: str
    extensions: tuple[str, ...]  # the first is the one we give
    read: Callable[..., Iterable[Any]] | None
    write: Writer | None = None
    roots: tuple[str, ...] = ()  # if it is XML
    opening: bytes = b""  # if it is not: a pattern for its start
    aliases: tuple[str, ...] = ()
    versions: tuple[str, ...] = ()  # that the writer can be asked for
    holds_trees: bool = False
    holds_sequences: bool = True
    # Whether the reader gives spans at their full length, which may run off the sequence.
    unclipped: bool = False
    write_standard: Writer | None = None
    # Whether it is only for other programs, so that its one writer is the standard one.
    is_always_standard: bool = False
    # Gives a piece for each sequence, if those can be read apart.
    split: Callable[[Input], Iterable[Piece]] | None = None
    # Whether ``read`` takes ``with_features=False``, and is then quicker.
    can_skip_features: bool = False


def _lazy(place: str, *leading: object, **keywords: object) -> Callable[..., Any]:
    """Stand in for a function in ``formats/``, which is loaded when it is first called."""
    module, _, name = place.rpartition(".")

    def call(*arguments: object, **more: object) -> Any:
        function = getattr(import_module(f"..formats.{module}", __package__), name)
        return function(*leading, *arguments, **keywords, **more)

    return call


def _text(place: str, *leading: object, **keywords: object) -> Writer:
    """The same for a writer of text."""
    return as_text(_lazy(place, *leading, **keywords))


_annotations = partial(Format, unclipped=True, can_skip_features=True)
_plain_trees = partial(Format, holds_trees=True, holds_sequences=False)
_COMMENTS = rb"\s*(?:\[(?:[^\[\]]|\[(?:[^\[\]]|\[[^\[\]]*\])*\])*\]\s*)*"
# PAML begins with a line of counts.
_NEWICK_OPENING = _COMMENTS + rb"(?:[0-9]+(?:[ \t]+[0-9]+)?[ \t]*\n" + _COMMENTS + rb")?\("
# Lines without attributes, or with a bare name as AUGUSTUS's, and then one with GTF's.
_GTF_OPENING = (
    rb"#gtf-version\s|"
    rb"(?!\s*##gff-version\s+3)(?:[ \t]*(?:\"?#.*)?\n|[^#\s](?:[^\t\n]*\t){8}[^\s=]*[ \t]*\n)*"
    rb'(?:[^\t\n]*\t){8} *"?(?:\w+ +"|(?:gene_id|transcript_id|proteinId|transcriptId) +[^\s=])'
)
DATABASE = Format(
    "db",
    (".db", ".sqlite"),
    _lazy("gff.db_reader.read"),
    _lazy("gff.db_writer.write"),
    opening=re.escape(SQLITE_MAGIC),
    aliases=("gffutils",),
    split=_lazy("gff.db_reader.split"),
)
PROTEIN_EXTENSION = ".faa"
_CELERA_EXTENSIONS = (".gba", ".gbf", ".gbw")
FASTA = Format(
    "fasta",
    (".fasta", ".fa", ".fna", PROTEIN_EXTENSION),
    _lazy("fasta.read"),
    _text("fasta.write"),
    opening=rb"\s*>",
    write_standard=_text("fasta.write", standard=True),
)
TABLE_OF_NODES = _plain_trees("tsv", (".tsv",), None, _text("tsv.write"))
# It has the same name. What is written decides between the two.
TABLE_OF_TRANSCRIPTS = Format(
    "tsv", (".tsv",), None, _lazy("tsv.write_transcripts"), is_always_standard=True
)
# The first row that fits a file's content is its format.
FORMATS = (
    _annotations(
        "game",
        (".game.xml", ".game"),
        _lazy("game.reader.read"),
        _text("game.writer.write"),
        roots.GAME,
    ),
    _annotations(
        "chaos",
        (".chaos.xml", ".chaos", ".chaos-xml"),
        _lazy("chaos.reader.read"),
        _text("chaos.writer.write"),
        roots.CHAOS,
        aliases=("chaosxml", "chaos-xml"),
    ),
    _annotations(
        "chado",
        (".chado.xml", ".chado"),
        _lazy("chaos.reader.read_chado"),
        roots=roots.CHADO,
        aliases=("chadoxml", "chado-xml"),
    ),
    Format(
        "xff",
        (".xff", ".xff.xml"),
        _lazy("xff.reader.read"),
        _text("xff.writer.write"),
        roots.XFF,
        unclipped=True,
    ),
    _annotations(
        "gtf",
        (".gtf",),
        _lazy("gff.reader.read", "gtf"),
        _text("gff.gtf_writer.write"),
        opening=_GTF_OPENING,
        split=_lazy("gff.reader.split", "gtf"),
        is_always_standard=True,
    ),
    _annotations(
        "gff3",
        (".gff3", ".gff"),
        _lazy("gff.reader.read", "gff3"),
        _text("gff.gff3_writer.write"),
        opening=rb"\s*##gff-version|(?:[ \t]*(?:#.*)?\n)*(?:[^\t\n]*\t){3}[ \d,.]+\t[ \d,.]+\t",
        aliases=("gff",),
        split=_lazy("gff.reader.split", "gff3"),
        write_standard=_text("gff.gff3_standard.write"),
    ),
    Format(
        "genbank",
        (".gb", ".gbk", ".genbank", ".gbff"),
        _lazy("genbank.reader.read", "genbank"),
        _text("genbank.writer.write", "genbank"),
        opening=rb"(?:.*\n){0,20}?LOCUS ",
        aliases=("gb",),
        split=_lazy("genbank.reader.split", "genbank"),
        write_standard=_text("genbank.writer.write", "genbank", standard=True),
        can_skip_features=True,
    ),
    Format(
        "embl",
        (".embl",),
        _lazy("genbank.reader.read", "embl"),
        _text("genbank.writer.write", "embl"),
        opening=rb"\s*ID   ",
        split=_lazy("genbank.reader.split", "embl"),
        write_standard=_text("genbank.writer.write", "embl", standard=True),
        can_skip_features=True,
    ),
    Format("tbl", (".tbl",), None, _text("genbank.tbl.writer.write"), is_always_standard=True),
    Format("bed", (".bed",), None, _text("bed.write"), is_always_standard=True),
    FASTA,
    DATABASE,
    Format(
        "phyloxml",
        (".phyloxml", ".phyloxml.xml"),
        _lazy("phyloxml.reader.read"),
        _lazy("phyloxml.writer.write"),
        roots.PHYLOXML,
        aliases=("phyloxml-lossless",),
        versions=VERSIONS,
        holds_trees=True,
    ),
    _plain_trees(
        "nhx",
        (".nhx",),
        _lazy("newick.reader.read_newick"),
        _text("newick.writer.write_newick", "NHX"),
        opening=_NEWICK_OPENING + rb"[\s\S]*?\[&&NHX",
    ),
    _plain_trees(
        "newick",
        (".nwk", ".newick", ".tre", ".tree", ".nh"),
        _lazy("newick.reader.read_newick"),
        _text("newick.writer.write_newick", "Newick"),
        opening=_NEWICK_OPENING,
        write_standard=_text("newick.standard.write_newick"),
    ),
    _plain_trees(
        "nexus",
        (".nex", ".nexus", ".nxs"),
        _lazy("newick.nexus_reader.read_nexus"),
        _text("newick.writer.write_nexus"),
        opening=_COMMENTS + rb"(?i:#NEXUS)",
        write_standard=_text("newick.standard.write_nexus"),
    ),
    _plain_trees(
        "nexml",
        (".nexml", ".nexml.xml"),
        _lazy("nexml.reader.read"),
        _text("nexml.writer.write"),
        roots.NEXML,
    ),
    TABLE_OF_NODES,
)
_BY_NAME = {name: one for one in FORMATS for name in (one.name, *one.aliases)}
NAMES = ", ".join(one.name for one in FORMATS)


def named(name: str) -> Format:
    if name.lower() in _BY_NAME:
        return _BY_NAME[name.lower()]
    close = difflib.get_close_matches(name.lower(), _BY_NAME, 1)
    advice = f"did you mean {_BY_NAME[close[0]].name!r}? The" if close else "the"
    raise UsageError(f"there is no format {name!r}; {advice} formats are {NAMES}")


def uncompressed_name(name: str) -> str:
    stem, last = os.path.splitext(name)
    return stem if last.lower() in COMPRESSORS else name


def split_extension(name: str) -> tuple[str, Format | None]:
    """Split a file name into its stem and the format that its ending names."""
    name = uncompressed_name(name)
    for one in FORMATS:
        for extension in one.extensions:
            if name.lower().endswith(extension):
                return name[: -len(extension)], one
    return os.path.splitext(name)[0], None


def for_output(target: object, name: str | None, argument: str = "to_format") -> Format:
    found = named(name) if name is not None else split_extension(name_of(target))[1]
    if found is None:
        raise UsageError(
            f"the name {name_of(target)} does not tell the format to write; "
            f"end it in .gb, .gff3 or the like, or give the format ({argument}=): {NAMES}"
        )
    return found


def for_input(name: str) -> Format:
    found = named(name)
    reader_of(found)
    return found


def reader_of(format: Format) -> Callable[..., Iterable[Any]]:
    if format.read is None:
        raise UsageError(f"{format.name} is only written, not read")
    return format.read


def writer_of(format: Format, version: str | None = None, *, standard: bool = False) -> Writer:
    if format.write is None:
        raise UsageError(f"{format.name} is only read, not written")
    if version is not None and not format.versions:
        raise UsageError("version is an option of phyloXML output only")
    if version is not None and version not in format.versions:
        raise UsageError(f"version is {version!r}; use one of {', '.join(format.versions)}")
    if not standard or format.is_always_standard:
        return format.write
    if format.write_standard is None:
        names = ", ".join(
            one.name for one in FORMATS if one.write_standard or one.is_always_standard
        )
        raise UsageError(f"standard=True is an option of these outputs only: {names}")
    return format.write_standard


def looks_like(format: Format, stream: Input) -> bool:
    """An empty file has only its name to show it."""
    if not stream.head.strip():
        return uncompressed_name(stream.log.file or "").lower().endswith(format.extensions)
    return bool(re.match(format.opening, stream.head))


def recognised(stream: Input) -> Format | None:
    """Go by the content."""
    prolog = read_prolog(stream)
    for one in FORMATS:
        if prolog.root in one.roots or (
            not prolog.root and one.opening and re.match(one.opening, stream.head)
        ):
            return one
    # Long comments may come first.
    if not prolog.root and len(stream.head) < MOST_BYTES and stream.look_ahead(MOST_BYTES):
        return recognised(stream)
    return None


def is_meant_for_us(name: str, stream: Input | None) -> bool:
    """Tell a damaged file from a stranger, where the content is not recognised."""
    by_name, plain = split_extension(name)[1], uncompressed_name(name).lower()
    if (by_name and by_name.read) or plain.endswith(_CELERA_EXTENSIONS):
        return True
    root = stream and read_prolog(stream).root
    # A web server's error message may have been saved in the place of a download.
    return plain.endswith(".xml") and (root or "html").lower() == "html"


def detect(stream: Input) -> Format:
    if found := recognised(stream):
        return found
    prolog = read_prolog(stream)
    line = prolog.line
    if not stream.head.strip():
        raise stream.log.error(EMPTY_FILE, 1)
    if prolog.root and prolog.root.lower() == "html":
        raise stream.log.error("this is an HTML page, perhaps a web server's error message", line)
    if prolog.root:
        raise stream.log.error(f"<{prolog.root}> is not the root of a format that we read", line)
    if stream.head.lstrip().startswith(b"<"):
        raise no_root(stream, prolog, "the XML is cut off or malformed before its root element")
    names = ", ".join(one.name for one in FORMATS if one.read)
    raise no_root(stream, prolog, f"the content is not in a format that we read ({names})")
