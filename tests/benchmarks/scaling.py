"""What ten times the input costs. Each measurement has a process of its own."""

import json
import subprocess
import sys
import time
import warnings
from functools import partial

from Bio import Phylo

import bioxmlio
from tests.helpers import ENVIRONMENT, ROOT

from . import generate
from .measure import saved

# At full size: sequences, and the bases, genes and result spans of each.
SHAPES = {"many small sequences": (5000, 2500, 1, 10), "one arm": (1, 25_000_000, 3000, 500_000)}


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
    base = peak_megabytes()
    task = task_of(*arguments)
    start = time.perf_counter()
    result = task()
    print(json.dumps([time.perf_counter() - start, peak_megabytes() - base]))
    return result


def measure(repeats, *arguments):
    command = [sys.executable, "-m", "tests.benchmarks.scaling", *map(str, arguments)]
    runs = [subprocess.check_output(command, env=ENVIRONMENT, cwd=ROOT) for _ in range(repeats)]
    return [min(column) for column in zip(*map(json.loads, runs), strict=True)]


def row(title, action, format, sources, targets):
    pairs = zip((4, 2), sources, targets, strict=True)
    small, large = (
        measure(repeats, action, format, source, target) for repeats, source, target in pairs
    )
    ratios = [f"{big / max(little, 1e-9):.1f}" for little, big in zip(small, large, strict=True)]
    return (
        title,
        f"{action} {format}",
        f"{large[0]:.1f} s",
        ratios[0],
        f"{large[1]:,.0f} MB",
        ratios[1],
    )


def rows(folder, size):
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
