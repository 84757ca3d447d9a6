"""Looks at XML without our readers."""

import gzip
from collections import Counter

from lxml import etree


def root_of(data):
    data = data.encode() if isinstance(data, str) else data
    data = gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data
    parser = etree.XMLParser(
        recover=True, huge_tree=True, resolve_entities=False, remove_comments=True, remove_pis=True
    )
    return etree.fromstring(data.lstrip(), parser)


def local(name):
    return name.rpartition("}")[2].rpartition(":")[2]


def values(root):
    """Yield (parent, name, value) for each text and attribute, without padding."""
    for element in root.iter("*"):
        name = local(element.tag)
        parent = "" if element is root else local(element.getparent().tag)
        if text := ("" if name == "residues" else " ").join((element.text or "").split()):
            yield parent, name, text
        for key, value in element.items():
            if value.strip():
                yield name, "@" + local(key), " ".join(value.split())


def placed_values(root):
    """Give every element, text and attribute with its path, numbered among namesakes."""
    found = {}
    pending = [(root, ())]
    while pending:
        element, path = pending.pop()
        found[path] = " ".join((element.text or "").split()), " ".join((element.tail or "").split())
        found.update({(*path, key): value for key, value in element.items()})
        seen = Counter()
        for child in element:
            seen[child.tag] += 1
            pending.append((child, (*path, child.tag, seen[child.tag])))
    return found
