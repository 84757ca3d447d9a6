"""What ten times the input costs. Each measurement has a process of its own."""

import gc
import importlib
import json
import subprocess
import sys
import time
import warnings
from functools import partial
from statistics import fmean

from Bio import Phylo

import bioxmlio
from tests.helpers import ENVIRONMENT, ROOT

from . import generate
from .measure import saved

# At full size: sequences, and the bases, genes and result spans of each.
SHAPES = {"many small sequences": (5000, 2500, 1, 10), "one arm": (1, 25_000_000, 3000, 500_000)}
LIMIT, MOST_ROUNDS = 12, 4
# The full size, with five runs of a tenth on each side.
ROUND = (*[0] * 5, 1, *[0] * 5)


def peak_megabytes():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def task_of(action, format, source, target):
    if action == "read":
        reader = (
            partial(Phylo.parse, format="phyloxml-lossless")
            if format == "phyloxml"
            else bioxmlio.parse
        )
        return lambda: list(reader(source))
    if format == "phyloxml":
        items = list(Phylo.parse(source, "phyloxml-lossless"))
    else:
        items = list(bioxmlio.parse(source))
    if action == "write":
        return partial(bioxmlio.write, items, target, format, force=True)
    if action == "compare":
        others = list(bioxmlio.parse(target))
        return partial(bioxmlio.compare, items, others, qualifiers=True)
    for feature in (feature for record in items for feature in record.features):
        feature.qualifiers.pop("ID")
        feature.qualifiers.pop("Parent", None)
    return lambda: [bioxmlio.FeatureGraph(record) for record in items]


def measure_here(*arguments):
    """Print the seconds of a task, and the peak memory above that of the bare interpreter."""
    warnings.simplefilter("ignore")
    importlib.import_module("bioxmlio.formats.gff.db_writer")
    for name in bioxmlio.__all__:
        getattr(bioxmlio, name)
    base = peak_megabytes()
    task = task_of(*arguments)
    # The task is not to pay for the first scan of what it was given.
    gc.collect()
    start = time.perf_counter()
    result = task()
    print(json.dumps([time.perf_counter() - start, peak_megabytes() - base]))
    return result


def measure(*arguments):
    command = [sys.executable, "-m", "tests.benchmarks.scaling", *map(str, arguments)]
    return json.loads(subprocess.check_output(command, env=ENVIRONMENT, cwd=ROOT))


def row(title, action, format, sources, targets):
    """Give both sizes the same total work: the best of short runs would catch the quiet moments.

    A row above the limit gets more rounds, and all of its runs count.
    """
    runs = [], []
    for _ in range(MOST_ROUNDS):
        for which in ROUND:
            runs[which].append(measure(action, format, sources[which], targets[which]))
        small, large = ([fmean(column) for column in zip(*some, strict=True)] for some in runs)
        ratios = [big / max(little, 1e-9) for little, big in zip(small, large, strict=True)]
        if ratios[0] <= LIMIT:
            break
    figures = f"{large[0]:.1f} s", f"{ratios[0]:.1f}", f"{large[1]:,.0f} MB", f"{ratios[1]:.1f}"
    return title, f"{action} {format}", *figures


def rows(folder, effort):
    size = effort.size
    yield "Input", "Task", "Time", "× a tenth", "Memory", "× a tenth"
    shares = (size / 10, size)

    def paths(format):
        return [folder / f"{number}.{format}" for number in range(2)]

    for title, (count, *each) in SHAPES.items():
        for format in ("game", "chaos", "chado", "xff"):
            for path, share in zip(paths(format), shares, strict=True):
                sizes = (
                    (int(count * share), *each)
                    if count > 1
                    else (1, *(int(n * share) for n in each))
                )
                saved(path, getattr(generate, format)(generate.regions(*sizes)))
            yield row(title, "read", format, paths(format), paths("out"))
        for format in ("game", "chaos", "xff", "gff3", "genbank", "db"):
            yield row(title, "write", format, paths("game"), paths(f"out.{format}"))
        for format in ("gff3", "db"):
            yield row(title, "read", format, paths(f"out.{format}"), paths("out"))
        yield row(title, "compare", "with gff3", paths("game"), paths("out.gff3"))
        yield row(title, "infer", "hierarchy", paths("game"), paths("out"))
    for path, share in zip(paths("phyloxml"), shares, strict=True):
        saved(path, generate.phyloxml(int(100_000 * share)))
    for action in ("read", "write"):
        yield row("one tree", action, "phyloxml", paths("phyloxml"), paths("out"))


if __name__ == "__main__":
    measure_here(*sys.argv[1:])
