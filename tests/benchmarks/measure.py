"""Time and memory."""

import gc
import os
import subprocess
import time

from tests.helpers import ENVIRONMENT, ROOT


def seconds(*tasks, repeats=5):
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


def process(*command):
    """Give the seconds and the peak megabytes of a whole process, or None if it fails."""
    # A child of this process would inherit its peak, so GNU time stands between.
    result = subprocess.run(
        ["env", "time", "-f", "%e %M", *map(os.fspath, command)],
        capture_output=True,
        text=True,
        env=ENVIRONMENT,
        cwd=ROOT,
    )
    if result.returncode:
        return None
    elapsed, kilobytes = result.stderr.split()[-2:]
    return float(elapsed), int(kilobytes) / 1024


def saved(path, pieces):
    with open(path, "w", encoding="utf-8") as handle:
        handle.writelines(pieces)
    return path
