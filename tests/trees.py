"""What the tests of trees share."""

import io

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
