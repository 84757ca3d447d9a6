"""Reads the trees of NeXML.

Bio.Phylo's reader shuffles children and takes ids for names.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...phylo import objects
from ...phylo.comments import (
    BRANCH,
    COMMENT_REF,
    DOCUMENT,
    NODE,
    TAXON,
    TREE,
    add_annotation,
    add_plain_supports,
    key_of,
)
from ...phylo.objects import new_property
from ...phylo.phylogeny import Phylogeny
from ...phylo.plain_trees import NO_TREE, depth_of, walk
from ...reporting.log import Log, kinds
from ...streams.source import Input
from ...streams.xml import roots
from ...streams.xml.document import Document, Element, split_name, tag_of
from ...streams.xml.lines import line_of
from .vocabulary import NODE_LABEL_REF, OTU_REF, RESOURCE, SUPPORT_KEYS

# Those of XML Schema that phyloXML allows, and that NeXML is known to use.
_DATATYPES = frozenset(
    """string boolean decimal float double dateTime time date gYear anyURI token integer long int
    short""".split()
)


def _children(parent: Element, *names: str) -> list[Element]:
    return [one for one in parent.iterchildren("*") if split_name(tag_of(one))[1] in names]


def _label_of(node: Element) -> str | None:
    """Some programs repeat the id there, which is no name."""
    return node.get("label") if node.get("label") != node.get("id") else None


def read(stream: Input) -> Iterator[Any]:
    log = stream.log
    document = Document(stream, roots.NEXML, "NeXML")
    root = document.whole()
    for child in root.iterchildren("*"):
        document.check_depth(child)
    reader = _Reader(root, log)
    blocks = _children(root, "trees")
    for element in _children(root, "characters") + [
        one for block in blocks for one in _children(block, "network")
    ]:
        log.warn(kinds.NEXML_NOT_TREE, f"<{split_name(tag_of(element))[1]}>", line_of(element))
    trees = [(block, element) for block in blocks for element in _children(block, "tree")]
    if not trees:
        raise log.error(NO_TREE, line_of(root))
    for block, element in trees:
        tree = reader.tree(element)
        stream.check_tree_depth(depth_of(tree.root), line_of(element))
        for holder in (root, *_children(root, "otus"), block):
            reader.annotate(tree, holder, DOCUMENT)
        tree._as_read = {"namespaces": reader.namespaces}
        yield tree


class _Reader:
    """Makes trees from one document, whose OTUs they share."""

    def __init__(self, root: Element, log: Log) -> None:
        self._log = log
        self._otus = {
            otu.get("id"): otu
            for block in _children(root, "otus")
            for otu in _children(block, "otu")
        }
        self._tip_names = self._names_of_otus(root)
        self.namespaces: dict[str, str] = {}

    def _names_of_otus(self, root: Element) -> dict[str, str]:
        """Name the tips of each OTU alike in all trees.

        Where one tree has an OTU twice, as a species with two genes, the nodes name its tips.
        """
        names: dict[str, str] = {}
        shared: set[str] = set()
        for block in _children(root, "trees"):
            for tree in _children(block, "tree"):
                forks = {edge.get("source") for edge in _children(tree, "edge")}
                seen = set()
                for node in _children(tree, "node"):
                    if (otu := node.get("otu")) and node.get("id") not in forks:
                        if name := self._label_of_otu(otu) or names.get(otu) or _label_of(node):
                            names[otu] = name
                            if name in seen:
                                shared.add(name)
                            seen.add(name)
        return {otu: name for otu, name in names.items() if name not in shared}

    def _label_of_otu(self, key: str) -> str | None:
        return self._otus[key].get("label") if key in self._otus else None

    def _number(self, text: str | None, element: Element) -> float | None:
        try:
            return None if text in (None, "None") else float(text or "")
        except ValueError:
            self._log.fail(kinds.WRONG_VALUE.fill(value="a number"), repr(text), line_of(element))
            return None

    def annotate(self, holder: Any, element: Element, place: str) -> None:
        """A meta inside another is read as if it stood beside it."""
        supports = []
        metas = [one for meta in _children(element, "meta") for one in meta.iter(tag_of(meta))]
        # Bio.Phylo puts a support on the edge itself.
        if element.get("property") in SUPPORT_KEYS:
            metas.insert(0, element)
        for meta in metas:
            key = meta.get("property") or meta.get("rel")
            text = meta.get("content", meta.get("href", "".join(map(str, meta.itertext())).strip()))
            if key in SUPPORT_KEYS and place in (NODE, BRANCH):
                supports.append(self._number(text, meta))
            elif not key:
                self._log.warn(kinds.NEXML_UNNAMED_METADATA, text, line_of(meta))
            elif not _children(meta, "meta") or "content" in meta.attrib or "href" in meta.attrib:
                self._add(holder, key, text, meta, place)
        if supports:
            add_plain_supports(
                holder, [objects.Confidence(one) for one in supports if one is not None]
            )

    def _add(self, holder: Any, key: str, text: str, meta: Element, place: str) -> None:
        prefix = key.partition(":")[0]
        if uri := meta.nsmap.get(prefix):
            self.namespaces.setdefault(prefix, uri)
        kind = meta.get("datatype", "").rpartition(":")[2]
        datatype = (
            RESOURCE if "href" in meta.attrib else f"xsd:{kind if kind in _DATATYPES else 'string'}"
        )
        if key == COMMENT_REF:
            holder.properties.append(new_property(key, text, place))
        else:
            add_annotation(holder, key_of(key), text, datatype, place)

    def _clade(self, node: Element, *, is_tip: bool) -> Any:
        label = _label_of(node)
        clade = objects.Clade(name=label)
        self.annotate(clade, node, NODE)
        if key := node.get("otu"):
            taxon = self._label_of_otu(key)
            clade.name = (is_tip and self._tip_names.get(key)) or label or taxon or key
            if label and label != clade.name:
                clade.properties.append(new_property(NODE_LABEL_REF, label, NODE))
            if taxon and taxon != clade.name:
                clade.taxonomies.append(objects.Taxonomy(scientific_name=taxon))
                clade.properties.append(new_property(OTU_REF, taxon, TAXON))
            if key in self._otus:
                self.annotate(clade, self._otus[key], TAXON)
        return clade

    def tree(self, element: Element) -> Any:
        nodes = _children(element, "node")
        forks = {edge.get("source") for edge in _children(element, "edge")}
        clades = {
            one.get("id"): self._clade(one, is_tip=one.get("id") not in forks) for one in nodes
        }
        unattached = dict(clades)
        for edge in _children(element, "edge") + _children(element, "rootedge"):
            source, target = edge.get("source"), edge.get("target")
            if target not in unattached or (source is not None and source not in clades):
                cause = f"the edge from {source} to {target} names no node, or a second parent"
                raise self._log.error(cause, line_of(edge))
            clades[target].branch_length = self._number(edge.get("length"), edge)
            self.annotate(clades[target], edge, BRANCH)
            if source is not None:
                clades[source].clades.append(unattached.pop(target))
        roots = list(unattached.values())
        if len(roots) != 1 or sum(1 for _ in walk(roots[0])) != len(clades):
            cause = "the edges do not form one tree: there is a cycle or a gap"
            raise self._log.error(cause, line_of(element))
        rooted = any(node.get("root") in ("true", "1") for node in nodes)
        tree = Phylogeny(roots[0], rooted, name=element.get("label"))
        self.annotate(tree, element, TREE)
        return tree
