"""Damages our own fixtures at random. A reader must succeed, or raise FormatError.

For a long run: python -m tests.mutation CASES [FIRST_SEED]
"""

import copy
import io
import random
import re
import sys
import traceback
import warnings
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

from lxml import etree

import bioxmlio
from bioxmlio.reporting.errors import UsageError
from tests.helpers import DATA, EXAMPLES, written

GARBLED = [
    *("", " ", "0", "1", "-1", "-7", "2", "3", "12.5", "1,234", "1e9", "nan", "word", "true", "²"),
    *("1000000000000000", "-1000000000000000", "9" * 30, "ID", "Parent", "é", "a b", "+", "-"),
    *("[", "]", "'", '"', "(", ")", ";", ":", "=", "[&a={1,", "[[]]", "#NEXUS", "tree", "end;"),
    *("exon", "CDS", "mRNA", "gene", "start_codon", "polypeptide", "subject", "query", "part_of"),
]
WEIGHTS = {"trees": 3, "chado": 20}
TREE_OUTPUTS = ("phyloxml", "newick", "nhx", "nexus", "nexml")
TREE_EDITS = [
    ("tsv", {"annotate": DATA / "cases/trees/hosts.tsv"}),
    ("nexus", {"standard": True}),
    ("newick", {"standard": True, "root": "A"}),
    ("phyloxml", {"root": "midpoint"}),
]
RECORD_OUTPUTS = ("game", "chaos", "xff", "gff3", "genbank", "fasta", "gtf", "bed")


@cache
def fixtures():
    paths = [*EXAMPLES.iterdir(), *(DATA / "dialects").iterdir(), *(DATA / "cases").glob("*/*")]
    weighted = [
        path.read_bytes()
        for path in sorted(filter(Path.is_file, paths))
        for _ in range(WEIGHTS.get(path.parent.name, 1 if "cases" in path.parts else 6))
    ]
    records = [
        bioxmlio.read(EXAMPLES / "tile1.game.xml"),
        bioxmlio.read(DATA / "cases/genbank/codon_start.gb"),
    ]
    for format in RECORD_OUTPUTS[:5]:
        weighted += [written(records, format).encode()] * 4
    for format in TREE_OUTPUTS[2:]:
        output = io.StringIO()
        bioxmlio.convert(EXAMPLES / "family.phyloxml", output, to_format=format)
        weighted += [output.getvalue().encode()] * 2
    return weighted


def mutate_elements(data, chance):
    root = etree.fromstring(data, etree.XMLParser(recover=True))
    for _ in range(chance.randint(1, 3)):
        elements = list(root.iter("*"))[1:] or [root]
        one, other = chance.choice(elements), chance.choice(elements)
        texts = [element.text for element in elements if element.text and len(element.text) < 40]
        value = chance.choice(chance.choice([GARBLED, texts or GARBLED]))
        action = chance.randrange(6) if one is not root else 5
        if action == 0:
            one.getparent().remove(one)
        elif action == 1:
            one.addnext(copy.deepcopy(one))
        elif action == 2:
            one.addnext(copy.deepcopy(other))
            if chance.random() < 0.5 and one is not other:
                other.addnext(copy.deepcopy(one))
                one.getparent().remove(one)
        elif action == 3 and (
            names := [name for name in one.attrib if name[0] == "{" or ":" not in name]
        ):
            one.set(chance.choice(names), value)
        else:
            chance.choice([element for element in elements if not len(element)]).text = value
    return etree.tostring(root)


def mutate_words(data, chance):
    pieces = re.split(rb"([\w.]+|\n)", data) if chance.random() < 0.7 else data.splitlines(True)
    for _ in range(chance.randint(1, 3)):
        one, other = chance.randrange(len(pieces)), chance.randrange(len(pieces))
        garbled = chance.choice(GARBLED).encode()
        pieces[one] = chance.choice([b"", pieces[one] * 2, pieces[other], garbled])
    return b"".join(pieces)


def mutate_bytes(data, chance):
    at = chance.randrange(len(data))
    rest = chance.choice([b"", data[at + chance.randint(1, 30) :], chance.randbytes(2) + data[at:]])
    return data[:at] + rest


def run_case(seed):
    chance = random.Random(seed)
    data = chance.choice(fixtures())
    is_tree = bool(re.match(rb"[(\[]|#NEXUS|[0-9 ]+\n\(|[^\0]{0,200}<(phyloxml|nex|phy:)", data))
    mutators = [mutate_words, mutate_bytes] + [mutate_elements] * 4 * data.startswith(b"<")
    data = chance.choice(mutators)(data, chance)
    options = chance.choice(
        [
            {},
            {},
            {"recover": True},
            {"coordinates": "parent"},
            {"sequences": "all"},
            {"strict": True},
            {"isoforms": "longest"},
        ]
    )
    has_records = not is_tree or (b"<phyloxml" in data and chance.random() < 0.3)
    format = chance.choice(RECORD_OUTPUTS if has_records else TREE_OUTPUTS)
    if not has_records and chance.random() < 0.3:
        format, edits = chance.choice(TREE_EDITS)
        options = options | edits
    output = io.BytesIO()
    try:
        if chance.random() < 0.15:
            bioxmlio.validate(io.BytesIO(data))
        report = bioxmlio.convert(io.BytesIO(data), output, to_format=format, **options)
    except bioxmlio.FormatError:
        return
    except UsageError as error:
        # A mutation may turn a tree into something else.
        assert "tree" in str(error)
        return
    if format in ("game", "chaos", "xff", "phyloxml", "nexml"):
        ElementTree.fromstring(output.getvalue())
    if format in TREE_OUTPUTS and report.trees:
        assert (
            len(list(bioxmlio.parse_trees(io.BytesIO(output.getvalue()), format))) == report.trees
        )
    if format in RECORD_OUTPUTS[:4]:
        list(bioxmlio.parse(io.BytesIO(output.getvalue()), format))


def main(cases, first_seed=0):
    warnings.simplefilter("ignore")
    findings = {}
    for seed in range(first_seed, first_seed + cases):
        try:
            run_case(seed)
        except Exception as error:
            last = traceback.extract_tb(error.__traceback__)[-1]
            findings.setdefault((last.filename, last.lineno), []).append((seed, repr(error)[:200]))
    for (file, line), found in findings.items():
        print(f"{file}:{line}: {len(found)} cases, first seed {found[0][0]}: {found[0][1]}")
    print(f"{cases} cases, {len(findings)} findings")
    return bool(findings)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
