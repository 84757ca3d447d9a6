"""Writes Newick and Nexus for other programs: names, lengths and one support, and no comment."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ...phylo import objects
from ...phylo.annotations import number_text
from ...phylo.losses import report_clade, report_supports, report_tree
from ...phylo.phylogeny import Phylogeny, as_phylogeny
from ...phylo.plain_trees import as_clade, tip_label, walk
from ...phylo.supports import best_supports
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...streams.spooling import pour, spool
from ...streams.target import Write
from .writer import TreeWriter

# The names of tips that a program fails on, or changes, although they have quotes.
_TOO_HARD = {
    "Newick": {"R's ape": re.compile("'"), "Bio.Phylo": re.compile("^'|'$")},
    "Nexus": {
        "R's ape": re.compile(r"""['",;]|\[.*\]|translate""", re.IGNORECASE),
        "Bio.Phylo": re.compile(r"'|\s\s"),
    },
}
# Inside a tree of Nexus, ape and Bio.Phylo take these for its structure, even in quotes.
_NOT_IN_INNER_NAME = re.compile(r"""[(),:;=\[\]'"]""")
_NOT_IN_WORD = re.compile(r"[^A-Za-z0-9_.]+")


def write_newick(trees: Iterable[Any], out: Write, log: Log) -> Iterator[int]:
    writer = TreeWriter("Newick", log)
    for tree in map(as_phylogeny, trees):
        report_tree(tree, (), "standard Newick", log)
        if text := writer.text(_plain_copy(tree, "Newick", log)):
            out(text + "\n")
            yield 0


def write_nexus(trees: Iterable[Any], out: Write, log: Log) -> Iterator[int]:
    """Tips are written as numbers. A name that is a number would else be taken for another's."""
    writer = TreeWriter("Nexus", log)
    numbers: dict[str, int] = {}
    tree_names = UniqueNames("_")
    fewest_tips = math.inf
    # The taxa come first, so the trees wait outside memory.
    with spool() as lines:
        for count, tree in enumerate(map(as_phylogeny, trees), 1):
            report_tree(tree, ("name",), "standard Nexus", log)
            plain = _plain_copy(tree, "Nexus", log)
            for clade in walk(plain.root):
                if not clade.clades:
                    label = writer.quoted(clade.name, always=_had_quotes(clade))
                    clade.name = str(numbers.setdefault(label, len(numbers) + 1))
                elif clade.name:
                    plain_name = _NOT_IN_INNER_NAME.sub("_", clade.name)
                    clade.name = _reported(clade.name, plain_name, log)
            if text := writer.text(plain):
                stated = str(tree.name or f"tree{count}")
                name = _reported(stated, tree_names.unique(_NOT_IN_WORD.sub("_", stated)), log)
                fewest_tips = min(fewest_tips, sum(not one.clades for one in walk(plain.root)))
                lines.write(f"\tTREE {name} = {text}\n")
                yield 0
        if fewest_tips < len(numbers):
            log.warn(kinds.DIFFERENT_TIPS)
        out(_head(numbers))
        pour(lines, out)
    out("END;\n")


def _head(numbers: dict[str, int]) -> str:
    if not numbers:
        return "#NEXUS\nBEGIN TREES;\n"
    labels = "".join(f"\t\t{label}\n" for label in numbers)
    taxa = f"\tDIMENSIONS NTAX = {len(numbers)};\n\tTAXLABELS\n{labels}\t;\n"
    pairs = ",\n".join(f"\t\t{number}\t{label}" for label, number in numbers.items())
    return f"#NEXUS\nBEGIN TAXA;\n{taxa}END;\nBEGIN TREES;\n\tTRANSLATE\n{pairs}\n\t;\n"


def _reported(old: str, new: str, log: Log) -> str:
    if new != old:
        log.lose(kinds.NAME_PUNCTUATION, f"{old} became {new}")
    return new


def _had_quotes(clade: Any) -> bool:
    return bool(objects.as_read(clade).get("quoted") == clade.name)


def _plain_copy(tree: Any, title: str, log: Log) -> Any:
    """Copy a tree with no more than the format is to hold."""
    top = objects.Clade()
    pending = [] if tree.root is None else [(tree.root, top)]
    while pending:
        original, parent = pending.pop()
        clade = as_clade(original)
        copy = _plain_clade(clade, f"standard {title}", log)
        # Some programs refuse a node that has one child, so its two branches become one.
        while len(clade.clades) == 1 and not copy.name:
            log.declare(kinds.SINGLE_CHILD_NODES, clade)
            clade = as_clade(clade.clades[0])
            copy = _joined(copy, _plain_clade(clade, f"standard {title}", log), clade, log)
        parent.clades.append(copy)
        pending += [(child, copy) for child in reversed(clade.clades)]
    plain = Phylogeny(top.clades[0] if top.clades else None, name=tree.name)
    log.declare_copy(tree, plain)
    _name_tips(plain.root, log)
    _warn_of_hard_names(plain.root, title, log)
    return plain


def _plain_clade(clade: Any, title: str, log: Log) -> Any:
    copy = objects.Clade(name=clade.name if clade.clades else tip_label(clade))
    log.declare_copy(clade, copy)
    if _had_quotes(clade):
        copy._as_read = {"quoted": clade.name}
    if clade.branch_length is not None and math.isfinite(clade.branch_length):
        copy.branch_length = clade.branch_length
    elif clade.branch_length is not None:
        log.lose(kinds.INFINITE_LENGTHS, copy.name or "", of=clade)
    # Of several without a type, IQ-TREE puts the bootstrap last.
    best = best_supports(clade)[-1:]
    report_supports(clade, clade.confidences, best, title, log)
    for support in best:
        copy.confidences.append(objects.Confidence(float(support)))
        copy.confidences[0]._as_read = objects.as_read(support)
    report_clade(clade, ("confidence",), title, log)
    return copy


def _joined(upper: Any, lower: Any, original: Any, log: Log) -> Any:
    if upper.branch_length is not None:
        lower.branch_length = upper.branch_length + (lower.branch_length or 0.0)
    if original.clades and not lower.confidences:
        lower.confidences = upper.confidences
    kept = set(map(float, lower.confidences))
    for support in [one for one in upper.confidences if float(one) not in kept]:
        kind = kinds.FURTHER_CONFIDENCE.fill(title="a branch")
        log.lose(kind, number_text(support), of=original)
    log.lose(kinds.SINGLE_CHILD_NODES, lower.name or "")
    return lower


def _name_tips(root: Any, log: Log) -> None:
    """Programs refuse a tip without a name, and two whose names differ only in letter case."""
    tips = [clade for clade in walk(root) if not clade.clades]
    taken = UniqueNames("_")
    taken.taken = {_folded(tip.name or "") for tip in tips} | {"tip"}
    seen = {""}
    for tip in tips:
        old = str(tip.name or "")
        if _folded(old) in seen:
            wanted = _folded(old or "tip")
            tip.name = (old or "tip") + taken.unique(wanted)[len(wanted) :]
            log.warn(kinds.TIP_RENAMED, f"{old or 'a tip'} became {tip.name}")
            log.declare(kinds.TIP_RENAMED, tip)
        seen.add(_folded(old))


def _folded(name: str) -> str:
    return name.lower().replace(" ", "_")


def _warn_of_hard_names(root: Any, title: str, log: Log) -> None:
    tips = [clade for clade in walk(root) if not clade.clades]
    if len(tips) == 1:
        log.warn(kinds.ONE_TIP, tips[0].name)
    for tip in tips:
        for program, signs in _TOO_HARD[title].items():
            if signs.search(str(tip.name)):
                kind = kinds.HARD_TIP_NAME.fill(program=program, title=title)
                log.warn(kind, feature=tip.name)
