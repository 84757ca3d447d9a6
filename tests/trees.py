"""What the tests of trees share."""

import io

import pytest
from Bio import Phylo

import bioxmlio
from tests.helpers import DATA

CASES = DATA / "cases/phyloxml"
NAME = "phyloxml-lossless"


def case(name):
    return Phylo.read(CASES / f"{name}.xml", NAME)


def text_of(trees, **options):
    handle = io.StringIO()
    Phylo.write(trees, handle, NAME, **options)
    return handle.getvalue()


def document(clade, beside=""):
    return (
        '<phyloxml xmlns="http://www.phyloxml.org" xmlns:k="urn:example:k">'
        f'{beside}<phylogeny rooted="true">{clade}</phylogeny>{beside}</phyloxml>'
    )


def converted(source, format):
    output = io.StringIO()
    report = bioxmlio.convert(source, output, to_format=format)
    return output.getvalue(), str(report)


def trees_of(text, format=None):
    return list(bioxmlio.parse_trees(io.StringIO(text), format))


def through(source, *formats):
    """Convert to each format in turn, and give the last text."""
    source = io.StringIO(source) if isinstance(source, str) else source
    for format in formats:
        source = io.StringIO(converted(source, format)[0])
    return source.getvalue()


def shape(clade):
    return f"({','.join(map(shape, clade.clades))})" if clade.clades else clade.name


def by_dendropy(text, format):
    dendropy = pytest.importorskip("dendropy")
    options = (
        {} if format == "nexml" else {"preserve_underscores": True, "store_tree_weights": True}
    )
    return dendropy.TreeList.get(data=text, schema=format, **options)
