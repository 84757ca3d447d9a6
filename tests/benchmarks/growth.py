"""Shapes on which a careless algorithm is quadratic: each at a size, and at ten times that."""

import copy
import io

import bioxmlio

from .gene_shapes import SHAPES, gene_tasks
from .measure import seconds

TIPS, LEVELS = 100_000, 10_000


def balanced(tips):
    nodes = [f"t{number}:{1 + number % 7}" for number in range(tips)]
    while len(nodes) > 1:
        nodes = [f"({','.join(nodes[at : at + 2])})90:1" for at in range(0, len(nodes), 2)]
    return nodes[0] + ";"


def ladder(levels):
    return "(" * levels + "t0:1" + "".join(f",t{n + 1}:1)90:1" for n in range(levels)) + ";"


def star(tips):
    return f"({','.join(f't{number}:{1 + number % 7}' for number in range(tips))});"


def tree_tasks(newick, count):
    (tree,) = bioxmlio.parse_trees(io.StringIO(newick))
    table = "name,host,year\n" + "".join(f"t{n},bat,{n}\n" for n in range(count))

    def reroot():
        # Both tips lie far from the root that the other gives.
        tree.root_with_outgroup("t0")
        tree.root_with_outgroup(f"t{count - 1}")

    def annotate():
        # Each run changes every value.
        nonlocal table
        table = table.replace("bat", "_").replace("rat", "bat").replace("_", "rat")
        bioxmlio.annotate(tree, io.StringIO(table))

    return {
        "root at two outgroups": reroot,
        "root at the midpoint": tree.root_at_midpoint,
        "annotate": annotate,
        "write tsv": lambda: bioxmlio.write(tree, io.StringIO(), "tsv"),
        "deepcopy": lambda: copy.deepcopy(tree),
    }


def _cases(size):
    """Yield the title of each shape, with its tasks at a tenth of the size and at all of it."""
    for title, make, full in SHAPES:
        count = max(int(full * size), 20)
        yield title.format(count), gene_tasks(make(count // 10)), gene_tasks(make(count))
    for title, make, full in (
        ("A balanced tree", balanced, TIPS),
        ("A star", star, TIPS),
        ("A ladder", ladder, LEVELS),
    ):
        count = max(int(full * size), 20)
        small, large = (tree_tasks(make(tips), tips) for tips in (count // 10, count))
        yield f"{title} of {count:,} tips", small, large


def rows(folder, effort):
    yield "Input", "Task", "Time", "× a tenth"
    for title, small, large in _cases(effort.size):
        for name in small:
            tenth, whole = seconds(small[name], large[name], repeats=min(effort.repeats, 5))
            yield title, name, f"{whole:.2f} s", f"{whole / tenth:.1f}"
