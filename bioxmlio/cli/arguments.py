"""The arguments that the commands share."""

from __future__ import annotations

import argparse
import glob
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any

from ..pipeline import registry
from ..streams.options import Limits, Source

# The reading options whose flags give their values as they are.
_PLAIN_OPTIONS = """coordinates sequences analyses numbering isoforms inner_labels genes region
    genes_from find_cds merge organism locus_tag_prefix strict recover""".split()


def add_command(
    parser: argparse.ArgumentParser,
    run: Callable[[argparse.Namespace], int],
    usage: str,
    examples: str,
    region_help: str = "keep the gene models that reach into this stretch (1-based)",
) -> None:
    parser.usage = usage
    parser.epilog = f"formats: {registry.NAMES}\n\nexamples:\n{examples}"
    parser.set_defaults(run=run, trouble=1)
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help='a file, a folder, or "-" for a standard stream'
    )
    parser.add_argument(
        "-q",
        "--quiet",
        action="store_true",
        default=argparse.SUPPRESS,
        help="print only data and errors",
    )
    _add_reading_options(parser, region_help)
    _add_limits(parser)


def _add_reading_options(parser: argparse.ArgumentParser, region_help: str) -> None:
    add = parser.add_argument_group("reading").add_argument
    add(
        "--from",
        dest="from_format",
        metavar="FORMAT",
        help="the input's format (default: detected)",
    )
    add(
        "--coordinates",
        choices=("local", "parent"),
        help="parent lifts features onto the chromosome",
    )
    add(
        "--sequences",
        choices=("annotated", "all"),
        help="all adds transcripts, peptides and subjects",
    )
    add(
        "--fasta",
        action="append",
        default=[],
        metavar="FILE",
        help="take missing residues from this file (may be repeated)",
    )
    add(
        "--analyses",
        action=argparse.BooleanOptionalAction,
        help="keep computed matches (default: yes)",
    )
    add("--numbering", metavar="{1-based,interbase}", help="override a GAME dialect's convention")
    add(
        "--rename",
        action="append",
        type=_renaming,
        metavar="OLD=NEW",
        help="rename a sequence (may be repeated)",
    )
    add(
        "--genetic-code",
        action="append",
        type=_code_for_name,
        metavar="[SEQ=]N",
        help="NCBI's number of the code, where the file states none (may be repeated)",
    )
    add("--isoforms", choices=("all", "longest"), help="longest keeps one transcript of each gene")
    add(
        "--inner-labels",
        choices=("names", "supports"),
        help="what a number on an inner node of a tree is (default: supports)",
    )
    add(
        "--gene",
        dest="genes",
        action="append",
        metavar="NAME",
        help="keep only this gene (may be repeated)",
    )
    add(
        "--genes-from",
        action="append",
        metavar="PROGRAM",
        help="take this program's results for transcripts (may have *, and be repeated)",
    )
    add(
        "--find-cds",
        action="store_true",
        help="give a transcript that has no CDS its longest open reading frame",
    )
    add("--merge", action="store_true", help="join all inputs that name one sequence")
    add(
        "--organism",
        action="append",
        metavar="[SEQ=]NAME",
        help="the organism where a file names none, or that of one sequence (may be repeated)",
    )
    add("--locus-tag-prefix", metavar="PREFIX", help="number the genes PREFIX_00001 and so on")
    add("--region", metavar="SEQ:START-END", help=region_help)
    add("--strict", action="store_true", help="make the first repair an error")
    add("--recover", action="store_true", help="read what can be read of a malformed file")


def _add_limits(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("limits").add_argument
    for limit in fields(Limits):
        flag = "--max-" + limit.name.replace("_", "-")
        add(
            flag,
            dest=limit.name,
            type=int,
            default=limit.default,
            metavar="N",
            help="default: %(default)s",
        )


def _renaming(text: str) -> tuple[str, str]:
    old, _, new = text.rpartition("=")
    if not (old and new):
        raise argparse.ArgumentTypeError(f"{text!r} is not OLD=NEW")
    return old, new


def _code_for_name(text: str) -> tuple[str | None, int]:
    name, sign, number = text.rpartition("=")
    if not number.isdecimal() or (sign and not name):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, or SEQ=NUMBER")
    return name or None, int(number)


def reading_options(given: argparse.Namespace) -> dict[str, Any]:
    options = {name: getattr(given, name) for name in _PLAIN_OPTIONS}
    mappings = {name: dict(getattr(given, name) or ()) for name in ("rename", "genetic_code")}
    fasta = [as_source(name) for name in with_wildcards_expanded(given.fasta)]
    return options | mappings | {"limits": limits_of(given), "fasta": fasta}


def limits_of(given: argparse.Namespace) -> Limits:
    return Limits(**{limit.name: getattr(given, limit.name) for limit in fields(Limits)})


def with_wildcards_expanded(names: Iterable[str]) -> list[str]:
    """The shells of Windows leave * and ? to the program. Never use this for an output."""
    expanded = []
    for name in names:
        matches = [] if os.path.lexists(name) else glob.glob(name.replace("[", "[[]"))
        expanded += sorted(matches) or [name]
    return expanded


def sources_named(names: Iterable[str]) -> list[Source]:
    return [as_source(name) for name in with_wildcards_expanded(names)]


def as_source(name: str) -> Source:
    return sys.stdin.buffer if name == "-" else name
