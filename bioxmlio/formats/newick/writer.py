"""Writes Newick, NHX and Nexus.

Bio.Phylo's writer recurses, fuses a name with its support, rounds, and makes up branch lengths.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

from ...phylo.annotations import Annotation, Annotations, annotations_in, number_text, support_text
from ...phylo.comments import (
    BEFORE_LENGTH,
    BRANCH,
    DOCUMENT,
    NHX_MARK,
    NHX_PREFIX,
    NODE,
    OWN_PREFIX,
    SUPPORTS,
    TAXON,
    TREE,
    WEIGHT_REF,
    key_of,
    pairs_of,
    tags_of,
    typed,
)
from ...phylo.losses import (
    report_clade,
    report_property_details,
    report_supports,
    report_tree,
    warn_of_repeats,
)
from ...phylo.objects import as_read
from ...phylo.phylogeny import as_phylogeny
from ...phylo.plain_trees import as_clade, tip_label
from ...phylo.supports import best_supports, is_bootstrap, is_untyped
from ...reporting.log import Log, kinds
from ...streams.spooling import pour, spool
from ...streams.target import Write
from .reader import SUPPORT_LABEL
from .tokens import unquoted

_BARE = re.compile(r"[^\s()\[\]{}\\',:;=\"]+")
_BARE_IN_NEXUS = re.compile(r"[^\s()\[\]{}/\\,;:=*'\"`+<>-]+")
_NOT_IN_TAG = re.compile(r"[\[\]:=;(),\x00-\x1f]")
_NOT_IN_KEY = re.compile(r"[=,\[\]\x00-\x1f]|^&")
_PLAIN_VALUE = re.compile(r"\{.*\}|#[0-9A-Fa-f]+")


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return bool(SUPPORT_LABEL.fullmatch(text))
    return True


class TreeWriter:
    """Spells trees for one of the three formats, and reports what that cannot hold."""

    def __init__(self, title: str, log: Log) -> None:
        self._title = title
        self._log = log
        self._is_nexus = title == "Nexus"
        # The label of each tip, and for Nexus the comment that goes with it in the taxa block.
        self.taxa: dict[str, str] = {}
        self._tips: list[str] = []

    def quoted(self, name: str, *, always: bool = False) -> str:
        if not name.isprintable():
            self._log.lose(kinds.CONTROL_CHARACTERS, repr(name[:40]))
            name = "".join(letter if letter.isprintable() else " " for letter in name)
        bare = _BARE_IN_NEXUS if self._is_nexus else _BARE
        if not name or (bare.fullmatch(name) and not always):
            return name
        return "'" + name.replace("'", "''") + "'"

    def text(self, tree: Any) -> str:
        """Give nothing for a tree that is empty."""
        pieces = []
        self._tips = []
        pending: list[Any] = [tree.root]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                pieces.append(item)
            elif item is not None:
                clade = as_clade(item)
                pending.append(self._suffix(clade))
                if clade.clades:
                    pieces.append("(")
                    pending.append(")")
                    pending += [one for child in reversed(clade.clades) for one in (child, ",")]
                    pending.pop()
        warn_of_repeats(self._tips, self._log)
        if not any(pieces) or pieces[0].startswith("["):
            self._log.lose(kinds.UNNAMED_TREE.fill(title=self._title), tree.name or "", of=tree)
            return ""
        return "".join(pieces) + ";"

    def _suffix(self, clade: Any) -> str:
        name = str(clade.name or "") if clade.clades else tip_label(clade)
        # Where an underscore is bare, other programs read a space.
        needs_quotes = (bool(clade.clades) and _is_number(name)) or as_read(clade).get(
            "quoted"
        ) == name
        label = self.quoted(name, always=needs_quotes)
        held = {"confidence", "property"}
        notes = annotations_in(clade, typed_supports=self._is_nexus, adds_colour=self._is_nexus)
        if notes.has_colour:
            held.add("color")
        tags = []
        if self._title == "NHX":
            tags = tags_of(clade, held) + self._support_tag(clade, notes)
            tags += [
                (one.ref.removeprefix(NHX_PREFIX), one.value) for one in notes.items if _is_tag(one)
            ]
            notes.items = [one for one in notes.items if not _is_tag(one)]
        if clade.confidences and not any(tag == "B" for tag, _ in tags):
            label = self._with_support(label, clade, notes)
        if not clade.clades:
            self._tips.append(name)
        on_taxon = self.comments(notes, TAXON)
        if (
            self._is_nexus
            and label
            and not clade.clades
            and self.taxa.setdefault(label, on_taxon) == on_taxon
        ):
            on_taxon = ""
        label += on_taxon + self.comments(notes, NODE)
        label += self._branch(clade, notes, name)
        report_clade(clade, held, self._title, self._log)
        report_property_details(clade, self._title, self._log)
        fields = [f":{self._tag_text(tag)}={self._tag_text(value)}" for tag, value in tags]
        return label + (f"[{NHX_MARK}{''.join(fields)}]" if fields else "")

    def _branch(self, clade: Any, notes: Annotations, name: str) -> str:
        """Spell the length, with each comment on the side of it where it was read."""
        comments = self._comment_list(notes, (BRANCH,))
        if (length := clade.branch_length) is None:
            return self._in_brackets(comments)
        if not math.isfinite(length):
            self._log.warn(kinds.INFINITE_LENGTH, name)
        if not comments:
            return f":{number_text(length)}"
        early = [str(one.value) for one in clade.properties if as_read(one).get(BEFORE_LENGTH)]
        has_annotations = any(map(pairs_of, early))
        before = [one for one in comments if one in early or (has_annotations and pairs_of(one))]
        after = [one for one in comments if one not in before]
        return f":{self._in_brackets(before)}{number_text(length)}{self._in_brackets(after)}"

    def _with_support(self, label: str, clade: Any, notes: Annotations) -> str:
        """A support is the label of a clade that has none. Nexus leaves an annotation as it was."""
        best, others = best_supports(clade), notes.other_supports(clade)
        is_annotated = any(one.was_read and key_of(one.ref) in SUPPORTS for one in notes.items)
        if label or not clade.clades or not all(map(math.isfinite, best)):
            for one in others:
                self._log.lose(kinds.NAMED_CONFIDENCE, f"{label} {number_text(one)}", of=clade)
            return label
        if self._is_nexus and is_annotated:
            best = [one for one in best if any(one is other for other in others)]
        report_supports(clade, others, best, self._title, self._log)
        return "/".join(map(support_text, best))

    def _support_tag(self, clade: Any, notes: Annotations) -> list[tuple[str, str]]:
        """``B`` is a bootstrap. A lone support of no stated type usually is one."""
        others, best = notes.other_supports(clade), best_supports(clade)
        if len(best) != 1 or not any(best[0] is other for other in others):
            return []
        if not (is_bootstrap(best[0]) or is_untyped(best[0])) or not 0 <= float(best[0]) < math.inf:
            return []
        report_supports(clade, others, best, "NHX", self._log)
        return [("B", number_text(best[0]))]

    def comments(self, notes: Annotations, *places: str) -> str:
        return self._in_brackets(self._comment_list(notes, places))

    def _comment_list(self, notes: Annotations, places: tuple[str, ...]) -> list[str]:
        if not (notes.items or notes.comments):
            return []
        pairs = []
        for item in [one for one in notes.items if one.place in places]:
            if self._is_nexus or item.was_read or item.ref.startswith(OWN_PREFIX):
                pairs.append(item.spelling or self._pair(item))
            else:
                self._log.lose(
                    kinds.NEWICK_PROPERTIES.fill(title=self._title),
                    item.ref,
                    keys=[key_of(item.ref)],
                )
        texts = ["&" + ",".join(pairs)] if pairs else []
        return texts + [text for place, text in notes.comments if place in places]

    def _in_brackets(self, comments: list[str]) -> str:
        return "".join([f"[{self._comment_text(text)}]" for text in comments])

    def _pair(self, item: Annotation) -> str:
        key, value = _NOT_IN_KEY.sub("_", key_of(item.ref)).strip() or "_", item.value.strip()
        if item.datatype == "xsd:string" and _PLAIN_VALUE.fullmatch(value):
            is_bare = pairs_of(f"&k={value}") == [("k", value)]
        else:
            is_bare = item.datatype != "xsd:string" and typed(value)[1] != "xsd:string"
        if not is_bare:
            quote = "'" if '"' in value else '"'
            value = quote + value.replace(quote, "`") + quote
        if key != key_of(item.ref) or typed(value)[0] != item.value.strip():
            self._log.lose(kinds.ANNOTATION_PUNCTUATION, f"{item.ref} {item.value[:40]}")
        return f"{key}={value}"

    def _comment_text(self, text: str) -> str:
        """Comments nest, so only a bracket without its partner is in the way."""
        text = " ".join(text.splitlines())
        depths = list(accumulate(1 if sign == "[" else -1 for sign in re.findall(r"[\[\]]", text)))
        if depths and (depths[-1] or min(depths) < 0):
            self._log.lose(kinds.UNPAIRED_BRACKETS, text[:40])
            return text.replace("[", "(").replace("]", ")")
        return text

    def _tag_text(self, text: str) -> str:
        if _NOT_IN_TAG.search(text):
            self._log.lose(kinds.NHX_PUNCTUATION, text[:40])
        return _NOT_IN_TAG.sub("_", text)

    def tree_comments(self, tree: Any) -> tuple[str, str]:
        """Give what stands before the equals sign of Nexus, and what stands after it."""
        notes = annotations_in(tree, typed_supports=False)
        weights = [one for one in notes.items if one.ref == WEIGHT_REF and one.value.strip()][:1]
        notes.items = [one for one in notes.items if one not in weights]
        # BEAST's stand before the equals sign, but Bio.Phylo takes a comment only after it.
        foreign = [
            one for one in notes.items if not (one.was_read or one.ref.startswith(OWN_PREFIX))
        ]
        notes.items = [one for one in notes.items if one not in foreign]
        comments = self.comments(notes, TREE, DOCUMENT)
        marks = [f"[&W {self._comment_text(''.join(one.value.split()))}] " for one in weights]
        held = ["property", "name"] if self._is_nexus else ["property"]
        # Many readers of Newick know no comment before a tree, so plain trees get none.
        if self._is_nexus or (
            tree.rooted and (comments or marks or as_read(tree).get("states rooting"))
        ):
            marks.insert(0, f"[&{'R' if tree.rooted else 'U'}] ")
            held.append("rooted")
        if late := self.comments(Annotations(foreign), TREE, DOCUMENT):
            marks.append(f"{late} ")
        report_tree(tree, held, self._title, self._log)
        report_property_details(tree, self._title, self._log)
        return f"{comments} " if comments else "", "".join(marks)


def _is_tag(item: Annotation) -> bool:
    return item.ref.startswith(NHX_PREFIX)


def write_newick(title: str, trees: Iterable[Any], out: Write, log: Log) -> Iterator[int]:
    """``title`` is "Newick" or "NHX"."""
    writer = TreeWriter(title, log)
    for tree in map(as_phylogeny, trees):
        if text := writer.text(tree):
            out("".join([*writer.tree_comments(tree), text, "\n"]))
            yield 0


def write_nexus(trees: Iterable[Any], out: Write, log: Log) -> Iterator[int]:
    writer = TreeWriter("Nexus", log)
    # The taxa come first, so the trees wait outside memory.
    with spool() as lines:
        for number, tree in enumerate(map(as_phylogeny, trees), 1):
            if text := writer.text(tree):
                name = writer.quoted(str(tree.name or f"tree{number}"))
                comments, marks = writer.tree_comments(tree)
                lines.write(f"  Tree {name} {comments}= {marks}{text}\n")
                yield 0
        taxa = {
            unquoted(label): label + comment for label, comment in reversed(writer.taxa.items())
        }
        labels = " ".join(reversed(taxa.values()))
        out("#NEXUS\n")
        if taxa:
            out(f"Begin Taxa;\n  Dimensions NTax={len(taxa)};\n  TaxLabels {labels};\nEnd;\n")
        out("Begin Trees;\n")
        pour(lines, out)
    out("End;\n")
