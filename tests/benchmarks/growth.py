"""Shapes on which a careless algorithm is quadratic: each at a size, and at ten times that."""

import copy
import io

import bioxmlio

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


def rows(folder, effort):
    yield "Input", "Task", "Time", "× a tenth"
    shapes = (
        ("A balanced tree", balanced, TIPS),
        ("A star", star, TIPS),
        ("A ladder", ladder, LEVELS),
    )
    for title, make, full in shapes:
        count = max(int(full * effort.size), 20)
        small, large = (tree_tasks(make(size), size) for size in (count // 10, count))
        for name in small:
            tenth, whole = seconds(small[name], large[name], repeats=min(effort.repeats, 5))
            yield f"{title} of {count:,} tips", name, f"{whole:.2f} s", f"{whole / tenth:.1f}"
