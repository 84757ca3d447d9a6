"""Time and memory."""

import gc
import os
import subprocess
import sys
import time
from typing import NamedTuple

from tests.helpers import ENVIRONMENT, ROOT


class Effort(NamedTuple):
    size: float  # of the generated inputs
    repeats: int


FULL = Effort(1, 7)
QUICK = Effort(0.25, 3)
# Installed code has its bytecode.
_AS_INSTALLED = {key: value for key, value in ENVIRONMENT.items() if "BYTECODE" not in key}


def row(what, ours, against, theirs, unit="s"):
    digits = 0 if unit == "MB" else 2 if theirs > 0.05 else 4
    figures = [f"{figure:.{digits}f} {unit}" for figure in (ours, theirs)]
    return what, figures[0], against, figures[1], f"{ours / theirs:.2f}"


def seconds(*tasks, repeats):
    """Run tasks in turn, and give the shortest time of each. Freeing a result is not timed."""
    best = [float("inf")] * len(tasks)
    for _ in range(repeats):
        for number, task in enumerate(tasks):
            gc.collect()
            start = time.perf_counter()
            result = task()
            best[number] = min(best[number], time.perf_counter() - start)
            del result
    return best


def process(*command, cwd=ROOT):
    """Give the seconds and the peak megabytes of a whole process, or None if it fails."""
    # A child of this process would inherit its peak, so GNU time stands between.
    result = subprocess.run(
        ["env", "time", "-f", "%e %M", *map(os.fspath, command)],
        capture_output=True,
        text=True,
        env=_AS_INSTALLED,
        cwd=cwd,
    )
    if result.returncode:
        return None
    elapsed, kilobytes = result.stderr.split()[-2:]
    return float(elapsed), int(kilobytes) / 1024


def python(code, *arguments):
    command = [sys.executable, "-W", "ignore", "-c", code, *map(str, arguments)]
    return subprocess.check_output(command, env=_AS_INSTALLED, cwd=ROOT)


def peak_megabytes(code, *arguments):
    """Give the peak of a whole process that runs some code."""
    status = python(f"{code}\nprint(open('/proc/self/status').read())", *arguments)
    return int(status.partition(b"VmHWM:")[2].split()[0]) / 1024


def saved(path, pieces):
    with open(path, "w", encoding="utf-8") as handle:
        handle.writelines(pieces)
    return path
