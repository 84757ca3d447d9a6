"""Prints the tables of docs/performance.md: python -m tests.benchmarks [PART...]

Each ratio is of measurements taken side by side in this one run.
"""

import argparse
import os
import platform
import tempfile
from pathlib import Path

import Bio
import gffutils
from lxml import etree

from . import fast_paths, scaling, speed

PARTS = {"speed": speed.rows, "fast_paths": fast_paths.rows, "scaling": scaling.rows}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=", ".join(PARTS))
    parser.add_argument("--size", type=float, default=1.0, help="scale the generated inputs")
    given = parser.parse_args()
    print(
        f"{platform.machine()}, {os.cpu_count()} cores; Python {platform.python_version()}, "
        f"Biopython {Bio.__version__}, lxml {etree.__version__}, gffutils {gffutils.__version__}"
    )
    with tempfile.TemporaryDirectory() as folder:
        for part in given.parts:
            print()
            for number, row in enumerate(PARTS[part](Path(folder), given.size)):
                print(
                    f"| {' | '.join(row)} |" + f"\n|{'---|' * len(row)}" * (not number), flush=True
                )


if __name__ == "__main__":
    main()
