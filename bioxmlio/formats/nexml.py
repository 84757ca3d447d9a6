"""Reads and writes the trees of NeXML.

Bio.Phylo's reader shuffles children and takes ids for names. Its writer gives ``length="None"``.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..errors import Log
from ..phylo import objects
from ..phylo.losses import report_clade, report_tree, support_of
from ..phylo.plain_trees import as_clade, as_phylogeny, tip_label, walk
from ..phylo.schema import SCHEMA_INSTANCE
from ..records.features import Namer
from ..streams.source import Input
from ..streams.target import Write
from ..streams.xml_in import Document, Element, split_name, tag_of
from ..streams.xml_text import DECLARATION, attribute_text

ROOTS = ("nexml",)
_NAMESPACE = "http://www.nexml.org/2009"
_SUPPORT = ("cdao:has_Support_Value", "obo:CDAO_0000214")
_NOT_IN_ID = re.compile(r"[^A-Za-z0-9_.-]|^(?=[0-9.-])")


def _named(parent: Element, name: str) -> list[Element]:
    return [element for element in parent.iter("*") if split_name(tag_of(element))[1] == name]


def read(stream: Input) -> Iterator[Any]:
    log = stream.log
    root = Document(stream, ROOTS, "NeXML").whole()
    names = {otu.get("id"): otu.get("label") or otu.get("id") for otu in _named(root, "otu")}
    for name in ("characters", "network"):
        for element in _named(root, name):
            log.warn("NeXML that is not a tree was not read", f"<{name}>", element.sourceline)
    for element in _named(root, "tree"):
        yield _tree(element, names, log)


def _number(text: str | None, element: Element, log: Log) -> float | None:
    try:
        return None if text in (None, "None") else float(text or "")
    except ValueError:
        log.fail("expected a number", repr(text), element.sourceline)
        return None


def _annotate(clade: Any, element: Element, log: Log) -> None:
    for meta in [element, *_named(element, "meta")]:
        key, text = meta.get("property"), meta.get("content") or meta.text
        if key in _SUPPORT:
            if (support := _number(text, meta, log)) is not None:
                clade.confidences.append(objects.Confidence(support))
        elif meta is not element:
            log.warn("NeXML metadata was not read", str(key or meta.get("rel")), meta.sourceline)


def _tree(element: Element, names: dict[str | None, str | None], log: Log) -> Any:
    clades = {}
    rooted = False
    for node in _named(element, "node"):
        label = node.get("label") if node.get("label") != node.get("id") else None
        otu = node.get("otu")
        clades[node.get("id")] = objects.Clade(name=names.get(otu, otu) if otu else label)
        rooted = rooted or node.get("root") in ("true", "1")
        _annotate(clades[node.get("id")], node, log)
    unattached = dict(clades)
    for edge in [*_named(element, "edge"), *_named(element, "rootedge")]:
        source, target = edge.get("source"), edge.get("target")
        if target not in unattached or (source is not None and source not in clades):
            cause = (
                f"the edge from {source} to {target} names no node, or gives one a second parent"
            )
            raise log.error(cause, edge.sourceline)
        clades[target].branch_length = _number(edge.get("length"), edge, log)
        _annotate(clades[target], edge, log)
        if source is not None:
            clades[source].clades.append(unattached.pop(target))
    roots = list(unattached.values())
    if len(roots) != 1 or sum(1 for _ in walk(roots[0])) != len(clades):
        raise log.error(
            "the edges do not form one tree: there is a cycle or a gap", element.sourceline
        )
    return objects.Phylogeny(roots[0], rooted, name=element.get("label"))


def write(trees: Iterable[Any], out: Write, log: Log) -> Iterator[int]:
    ids = Namer("_")
    otus: dict[str, str] = {}
    blocks = []
    for tree in map(as_phylogeny, trees):
        blocks.append(_tree_xml(tree, ids, otus, log))
        report_tree(tree, ("name", "rooted"), "NeXML", log)
        yield 0
    namespaces = {
        "xmlns": _NAMESPACE,
        "xmlns:nex": _NAMESPACE,
        "xmlns:xsi": SCHEMA_INSTANCE,
        "xmlns:xsd": "http://www.w3.org/2001/XMLSchema#",
        "xmlns:cdao": "http://purl.obolibrary.org/obo/cdao.owl#",
    }
    taxa = ids.unique("otus")
    out(
        f'{DECLARATION}<nex:nexml version="0.9"{attribute_text(namespaces)}>\n'
        f'  <otus id="{taxa}">\n'
    )
    out(
        "".join(
            f"    <otu{attribute_text({'id': key, 'label': name})}/>\n"
            for name, key in otus.items()
        )
    )
    out(f'  </otus>\n  <trees id="{ids.unique("trees")}" otus="{taxa}">\n{"".join(blocks)}')
    out("  </trees>\n</nex:nexml>\n")


def _tree_xml(tree: Any, ids: Namer, otus: dict[str, str], log: Log) -> str:
    nodes, edges = [], []
    pending = [(tree.root, "")] if tree.root is not None else []
    while pending:
        original, parent = pending.pop()
        clade = as_clade(original)
        node = {"id": ids.unique("node")}
        if name := str(clade.name or "") if clade.clades else tip_label(clade):
            node["label"] = name
            if not clade.clades:
                node["otu"] = otus[name] = otus.get(name) or ids.unique(_NOT_IN_ID.sub("_", name))
        if not parent and tree.rooted:
            node["root"] = "true"
        meta = ""
        if (support := support_of(clade, "NeXML", log)) is not None:
            meta = (
                f'<meta xsi:type="nex:LiteralMeta" property="{_SUPPORT[0]}" datatype="xsd:double">'
                f"{support!r}</meta>"
            )
        nodes.append(f"      <node{attribute_text(node)}>{meta}</node>\n")
        length = {} if clade.branch_length is None else {"length": repr(float(clade.branch_length))}
        if parent or length:
            edge = {
                "id": ids.unique("edge"),
                **({"source": parent} if parent else {}),
                "target": node["id"],
            }
            edges.append(
                f"      <{'edge' if parent else 'rootedge'}{attribute_text(edge | length)}/>\n"
            )
        report_clade(clade, ("confidence",), "NeXML", log)
        pending += [(child, node["id"]) for child in reversed(clade.clades)]
    head = {"id": ids.unique("tree"), "xsi:type": "nex:FloatTree"} | (
        {"label": str(tree.name)} if tree.name else {}
    )
    return f"    <tree{attribute_text(head)}>\n{''.join(nodes + edges)}    </tree>\n"
