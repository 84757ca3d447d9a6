"""Writes trees as NeXML.

Bio.Phylo's writer gives ``length="None"``.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ...phylo.annotations import Annotations, annotations_in, support_text
from ...phylo.comments import (
    BRANCH,
    COMMENT_REF,
    DOCUMENT,
    NODE,
    OWN_PREFIX,
    TAXON,
    TREE,
    key_of,
    ref_of,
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
from ...phylo.plain_trees import as_clade, taxon_name, tip_label
from ...phylo.schema import SCHEMA_INSTANCE
from ...phylo.supports import best_supports
from ...phylo.values import DOUBLE
from ...records.unique_names import UniqueNames
from ...reporting.log import Log, kinds
from ...streams.spooling import spool
from ...streams.target import DECLARATION, Write
from ...streams.xml.text import attribute_text, escape
from .vocabulary import NAMESPACE, NODE_LABEL_REF, OTU_REF, PREFIXES, RESOURCE, SUPPORT_KEYS

_NOT_IN_ID = re.compile(r"[^A-Za-z0-9_.-]|^(?=[0-9.-])")
_RESERVED_PREFIX = re.compile("(?i:xml)|(?:nex|xsi|xsd):")


def write(trees: Iterable[Any], out: Write, log: Log) -> Iterator[int]:
    writer = _Writer(log)
    # The taxa and the namespaces come first, so the trees wait outside memory.
    with spool() as body:
        for tree in map(as_phylogeny, trees):
            if tree.root is None:
                log.lose(kinds.NEXML_EMPTY_TREE, tree.name or "", of=tree)
                continue
            body.write(json.dumps(writer.tree(tree)) + "\n")
            yield 0
        out(writer.head())
        body.seek(0)
        for opening, of_document, rest in map(json.loads, body):
            out(opening + ("" if writer.of_all else of_document) + rest)
    out("  </trees>\n</nex:nexml>\n")


def _element(tag: str, attributes: dict[str, str], content: str, indent: int) -> str:
    opening = f"{' ' * indent}<{tag}{attribute_text(attributes)}"
    return f"{opening}>{content}</{tag}>\n" if content else f"{opening}/>\n"


class _Writer:
    """Spells trees, and gathers the OTUs that they need."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._ids = UniqueNames("_")
        # (label, metadata): id
        self._otus: dict[tuple[str, str], str] = {}
        self._known = dict(PREFIXES)
        self._used = {prefix: PREFIXES[prefix] for prefix in ("xsd", "cdao")}
        # What the trees say of the documents that they came from.
        self._of_documents: set[str] = set()

    @property
    def of_all(self) -> str:
        """The metadata of the document. Trees from different ones each keep their own."""
        return "".join(self._of_documents) if len(self._of_documents) == 1 else ""

    def head(self) -> str:
        namespaces = {"xmlns": NAMESPACE, "xmlns:nex": NAMESPACE, "xmlns:xsi": SCHEMA_INSTANCE}
        namespaces |= {f"xmlns:{prefix}": uri for prefix, uri in self._used.items()}
        taxa = self._ids.unique("otus")
        otus = (
            _element("otu", {"id": key, "label": name}, meta, 4)
            for (name, meta), key in self._otus.items()
        )
        return (
            f'{DECLARATION}<nex:nexml version="0.9"{attribute_text(namespaces)}>'
            f"{self.of_all}\n"
            f'  <otus id="{taxa}">\n{"".join(otus)}  </otus>\n'
            f'  <trees id="{self._ids.unique("trees")}" otus="{taxa}">\n'
        )

    def _meta(self, ref: str, value: str, datatype: str) -> str:
        if ref != COMMENT_REF:
            ref = ref_of(key_of(ref))
            ref = OWN_PREFIX + ref.replace(":", "_x3A_") if _RESERVED_PREFIX.match(ref) else ref
        prefix = ref.partition(":")[0]
        self._used.setdefault(prefix, self._known.get(prefix, f"urn:x-phyloxml-prefix:{prefix}"))
        if datatype == RESOURCE:
            link = {"xsi:type": "nex:ResourceMeta", "rel": ref, "href": value}
            return f"<meta{attribute_text(link)}/>"
        datatype = datatype if datatype.startswith("xsd:") else "xsd:string"
        facts = {
            "xsi:type": "nex:LiteralMeta",
            "property": ref,
            "datatype": datatype,
            "content": value,
        }
        # DendroPy reads the attribute, and Bio.Phylo a support's text.
        return (
            f"<meta{attribute_text(facts)}>{escape(value)}</meta>"
            if ref in SUPPORT_KEYS
            else f"<meta{attribute_text(facts)}/>"
        )

    def _metas(self, notes: Annotations, place: str) -> str:
        metas = [
            self._meta(one.ref, one.value, one.datatype)
            for one in notes.items
            if one.place == place and one.ref not in (OTU_REF, NODE_LABEL_REF)
        ]
        metas += [
            self._meta(COMMENT_REF, text, "xsd:string")
            for where, text in notes.comments
            if where == place
        ]
        return "".join(metas)

    def tree(self, tree: Any) -> tuple[str, str, str]:
        """Return a tree's opening, the metadata of its document, and the rest of it."""
        self._known = as_read(tree).get("namespaces", {}) | PREFIXES
        notes = annotations_in(tree, typed_supports=False)
        metas, of_document = self._metas(notes, TREE), self._metas(notes, DOCUMENT)
        self._of_documents.add(of_document)
        nodes, edges, tips = [], [], []
        pending = [(tree.root, "")]
        while pending:
            original, parent = pending.pop()
            clade = as_clade(original)
            node = {"id": self._ids.unique("node")}
            if not parent and tree.rooted:
                node["root"] = "true"
            notes = annotations_in(clade, typed_supports=True)
            if name := str(clade.name or "") if clade.clades else tip_label(clade):
                node["label"] = name
            for one in notes.items:
                if one.ref == NODE_LABEL_REF:
                    node["label"] = one.value
            has_own_taxon = any(one.ref == OTU_REF for one in notes.items)
            if name and not clade.clades:
                tips.append((has_own_taxon and taxon_name(clade)) or name)
                node["otu"] = self._otu(tips[-1], self._metas(notes, TAXON))
            nodes.append(
                _element("node", node, self._supports(clade, notes) + self._metas(notes, NODE), 6)
            )
            edges.append(
                self._edge(parent, node["id"], clade.branch_length, self._metas(notes, BRANCH))
            )
            held = ["confidence", "property", *(["color"] if notes.has_colour else [])]
            report_clade(clade, (*held, "taxonomy") if has_own_taxon else held, "NeXML", self._log)
            report_property_details(clade, "NeXML", self._log)
            pending += [(child, node["id"]) for child in reversed(clade.clades)]
        warn_of_repeats(tips, self._log)
        report_tree(tree, ("name", "rooted", "property"), "NeXML", self._log)
        report_property_details(tree, "NeXML", self._log)
        head = {"id": self._ids.unique("tree"), "xsi:type": "nex:FloatTree"}
        head |= {"label": str(tree.name)} if tree.name else {}
        rest = f"\n{''.join(nodes + edges)}    </tree>\n"
        return f"    <tree{attribute_text(head)}>{metas}", of_document, rest

    def _otu(self, name: str, metas: str) -> str:
        if (name, metas) not in self._otus:
            self._otus[name, metas] = self._ids.unique(_NOT_IN_ID.sub("_", name))
        return self._otus[name, metas]

    def _supports(self, clade: Any, notes: Annotations) -> str:
        best, comments = best_supports(clade), {text for _, text in notes.comments}
        # A second support of RAxML's would stay only as a comment.
        in_brackets = [
            support
            for support in notes.supports
            if support_text(support) in comments and not any(support is own for own in best)
        ]
        report_supports(clade, notes.other_supports(clade) + in_brackets, best, "NeXML", self._log)
        return "".join(
            [self._meta(SUPPORT_KEYS[0], DOUBLE.format(one), "xsd:double") for one in best]
        )

    def _edge(self, parent: str, child: str, length: float | None, metas: str) -> str:
        if not (parent or metas) and length is None:
            return ""
        edge = {
            "id": self._ids.unique("edge"),
            **({"source": parent} if parent else {}),
            "target": child,
        }
        edge |= {} if length is None else {"length": DOUBLE.format(length)}
        return _element("edge" if parent else "rootedge", edge, metas, 6)
