"""Prints the rows of docs/performance.md, and more: python -m tests.benchmarks [--quick] [PART...]

Each ratio is of measurements taken side by side in this one run.
"""

import argparse
import os
import platform
import tempfile
import warnings
from pathlib import Path

import Bio
import gffutils
from lxml import etree

from . import fast_paths, folders, genes, growth, lookups, memory, scaling, speed
from .measure import FULL, QUICK

PARTS = {
    "genes": genes.rows,
    "speed": speed.rows,
    "lookups": lookups.rows,
    "folders": folders.rows,
    "memory": memory.rows,
    "fast_paths": fast_paths.rows,
    "scaling": scaling.rows,
    "growth": growth.rows,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--quick", action="store_true", help="smaller inputs, and no scaling")
    parser.add_argument("--size", type=float, help="scale the generated inputs")
    given = parser.parse_args()
    effort = QUICK if given.quick else FULL
    effort = effort._replace(size=given.size or effort.size)
    warnings.simplefilter("ignore")
    print(
        f"{platform.machine()}, {os.cpu_count()} cores; Python {platform.python_version()}, "
        f"Biopython {Bio.__version__}, lxml {etree.__version__}, gffutils {gffutils.__version__}"
    )
    with tempfile.TemporaryDirectory() as folder:
        usual = [part for part in PARTS if not (given.quick and part == "scaling")]
        for part in given.parts or usual:
            print()
            for number, row in enumerate(PARTS[part](Path(folder), effort)):
                print(
                    f"| {' | '.join(row)} |" + f"\n|{'---|' * len(row)}" * (not number), flush=True
                )


if __name__ == "__main__":
    main()
