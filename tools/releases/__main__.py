"""Installs each release from git, lets it store files, and holds today's code to them."""

from __future__ import annotations

import argparse
import io
import os
import pickle
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from . import generated
from .allowed import correction_for
from .judging import Difference, judge

ROOT = Path(__file__).resolve().parent.parent.parent
SHARED = ROOT.parent / "shared"
RELEASES = {"0.1.0": "e92fb90", "0.2.0": "d7d6cbc", "0.3.0": "f49e48c", "0.4.0": "85d743d"}
_TREE_FOLDERS = ("phyloxml", "trees")
_SEEDS, _SEEDS_OF_SAMPLE = 150, 12
_LARGEST_OF_SAMPLE = 20_000
_SOURCES_OF_A_JOB = 25
_MOST_SHOWN = 40


class Source(NamedTuple):
    """A file that each release reads, and then stores in every format."""

    name: str
    path: Path
    holds_trees: bool = False


def install(commit: str, folder: Path) -> None:
    """The package is pure Python, so its files are all that it takes."""
    archive = subprocess.check_output(["git", "archive", commit, "bioxmlio"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def real_sources(*, is_sample: bool) -> list[Source]:
    if not SHARED.is_dir():
        sys.exit(f"{SHARED} is missing; it has the real files")
    paths = sorted(SHARED.glob("corpus/*/*"))
    if is_sample:
        paths = [path for path in paths if path.stat().st_size <= _LARGEST_OF_SAMPLE]
    else:
        paths += sorted(path for path in SHARED.glob("cases/*/*") if path.is_file())
    return [
        Source(f"{path.parent.name}-{path.name}", path, path.parent.name in _TREE_FOLDERS)
        for path in paths
    ]


def generated_sources(count: int, folder: Path) -> list[Source]:
    folder.mkdir(exist_ok=True)
    paths = []
    for seed in range(count):
        paths.append(folder / f"seed{seed}.pickle")
        paths[-1].write_bytes(pickle.dumps(generated.records(seed)))
        if seed % 3 == 0:
            paths.append(folder / f"seed{seed}.gff3")
            paths[-1].write_text(generated.gff3(seed), encoding="utf-8")
    return [Source(path.name, path) for path in paths]


def store_and_judge(
    release: str, sources: list[Source], work: Path
) -> tuple[int, list[Difference]]:
    folders = [work / release / "stored" / source.name for source in sources]
    lines = [
        f"{source.path}\t{folder}\t{'trees' if source.holds_trees else 'records'}\n"
        for source, folder in zip(sources, folders, strict=True)
        if not folder.exists()
    ]
    subprocess.run(
        [sys.executable, Path(__file__).with_name("storing.py"), release],
        input="".join(lines),
        text=True,
        env=os.environ | {"PYTHONPATH": str(work / release)},
        check=True,
    )
    files, differences = 0, []
    for source, folder in zip(sources, folders, strict=True):
        count, found = judge(release, folder, source.holds_trees)
        files += count
        differences += found
    return files, differences


def report(release: str, files: int, differences: list[Difference]) -> bool:
    """Print what differs, and tell whether the release's files are all served."""
    corrections: Counter[str] = Counter()
    breaks = []
    for difference in differences:
        if correction := correction_for(difference):
            corrections[correction] += 1
        else:
            breaks.append(difference)
    print(f"{release}: {files:,} stored files, {len(breaks):,} differences that break a promise")
    for correction, count in corrections.most_common():
        print(f"  corrected, {count:,} times: {correction}")
    first_of_file = {(one.source, one.output): one for one in reversed(breaks)}
    for difference in list(reversed(first_of_file.values()))[:_MOST_SHOWN]:
        print(f"  {difference}")
    return files > 0 and not breaks


def check(work: Path, *, is_sample: bool) -> bool:
    sources = real_sources(is_sample=is_sample)
    sources += generated_sources(_SEEDS_OF_SAMPLE if is_sample else _SEEDS, work / "generated")
    # The large files lie together, so they are dealt out in turn.
    job_count = -(-len(sources) // _SOURCES_OF_A_JOB)
    shares = [sources[number::job_count] for number in range(job_count)]
    passed = True
    with ProcessPoolExecutor() as pool:
        for release, commit in RELEASES.items():
            install(commit, work / release)
            jobs = [pool.submit(store_and_judge, release, share, work) for share in shares]
            files = sum(job.result()[0] for job in jobs)
            differences = [one for job in jobs for one in job.result()[1]]
            (work / release / "differences.pickle").write_bytes(pickle.dumps(differences))
            passed = report(release, files, differences) and passed
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.releases", description=__doc__)
    parser.add_argument("--sample", action="store_true", help="only small files and a few seeds")
    parser.add_argument("--keep", metavar="DIR", help="keep the stored files here for the next run")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(given.keep or temporary).resolve()
        work.mkdir(exist_ok=True)
        return 0 if check(work, is_sample=given.sample) else 1


if __name__ == "__main__":
    sys.exit(main())
