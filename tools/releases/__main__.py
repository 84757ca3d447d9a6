"""Installs each release from git, and holds today's code to its stored files and its programs."""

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
from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

from . import generated
from .allowed import correction_for
from .allowed_changes import reason_for
from .judging import Difference, judge
from .outcomes import Change, changes_in, outcomes_of
from .programs import Program, examples_of, seeded_programs
from .running import Outcome
from .sources import ROOT, Source, shared_files, shared_folders

RELEASES = {"0.1.0": "e92fb90", "0.2.0": "d7d6cbc", "0.3.0": "f49e48c", "0.4.0": "85d743d"}
_SEEDS, _SEEDS_OF_SAMPLE = 150, 12
_PROGRAMS_OF_A_SOURCE = 6
_LARGEST_OF_SAMPLE = 20_000
_SOURCES_OF_A_JOB, _PROGRAMS_OF_A_JOB = 25, 300
_MOST_SHOWN = 40

Item = TypeVar("Item")


def install(commit: str, folder: Path) -> None:
    """Unpack a release. The package is pure Python, so its files are all that it takes."""
    wanted = ["bioxmlio", "README.md", "docs", "examples"]
    archive = subprocess.check_output(["git", "archive", commit, *wanted], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def real_sources(*, is_sample: bool) -> list[Source]:
    if is_sample:
        return [source for source in shared_files("corpus") if source.size <= _LARGEST_OF_SAMPLE]
    return shared_files("corpus") + shared_files("cases")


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


def dealt_out(items: list[Item], most: int) -> list[list[Item]]:
    """Divide work into jobs. The large files lie together, so they are dealt out in turn."""
    job_count = -(-len(items) // most)
    return [items[number::job_count] for number in range(job_count)]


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


def check_files(work: Path, pool: Executor, *, is_sample: bool) -> bool:
    """Tell whether today's code reads what each release stores as that release did."""
    sources = real_sources(is_sample=is_sample)
    sources += generated_sources(_SEEDS_OF_SAMPLE if is_sample else _SEEDS, work / "generated")
    passed = True
    for release in RELEASES:
        shares = dealt_out(sources, _SOURCES_OF_A_JOB)
        jobs = [pool.submit(store_and_judge, release, share, work) for share in shares]
        files = sum(job.result()[0] for job in jobs)
        differences = [difference for job in jobs for difference in job.result()[1]]
        (work / release / "differences.pickle").write_bytes(pickle.dumps(differences))
        reasons = list(map(correction_for, differences))
        passed &= report(f"{release}: {files:,} stored files", differences, reasons) and files > 0
    return passed


def run_all(
    programs: list[Program], home: Path, kept: Path, pool: Executor
) -> dict[Program, list[Outcome]]:
    """Run programs on the package in ``home``. Their outcomes go to the folder ``kept``."""
    shares = dealt_out(programs, min(_PROGRAMS_OF_A_JOB, len(programs) // 2))
    jobs = [pool.submit(outcomes_of, share, home, kept) for share in shares]
    outcomes: dict[Program, list[Outcome]] = {}
    for share, job in zip(shares, jobs, strict=True):
        outcomes.update(zip(share, job.result(), strict=True))
    return outcomes


def check_programs(work: Path, pool: Executor, seed: int, *, is_sample: bool) -> bool:
    """Tell whether each program that succeeds under a release does so today."""
    sources = real_sources(is_sample=is_sample) + ([] if is_sample else shared_folders())
    seeded = list(dict.fromkeys(seeded_programs(sources, _PROGRAMS_OF_A_SOURCE, seed)))
    passed = True
    with tempfile.TemporaryDirectory() as today:
        now = run_all(seeded, ROOT, Path(today), pool)
        for release in RELEASES:
            home = work / release
            examples = [program for program in examples_of(home) if program.steps]
            if is_sample:
                examples = [program for program in examples if "docs" not in program.source]
            now |= run_all(examples, ROOT, Path(today), pool)
            then = run_all(examples, home, home / "outcomes", pool)
            shown = successes_in(then)
            then |= run_all(seeded, home, home / "outcomes", pool)
            changes = [
                change
                for program, outcomes in then.items()
                for change in changes_in(release, program, outcomes, now[program])
            ]
            (home / "changes.pickle").write_bytes(pickle.dumps(changes))
            others = successes_in(then) - shown
            title = f"{release}: {shown:,} steps of its examples and {others:,} seeded steps"
            passed &= report(title, changes, list(map(reason_for, changes))) and shown * others > 0
    return passed


def successes_in(outcomes: dict[Program, list[Outcome]]) -> int:
    return sum(error is None for steps in outcomes.values() for error, _, _ in steps)


def report(
    title: str, differences: Sequence[Difference | Change], reasons: list[str | None]
) -> bool:
    """Print what differs, and tell whether each difference has a reason that allows it."""
    breaks = [found for found, reason in zip(differences, reasons, strict=True) if not reason]
    print(f"{title}, {len(breaks):,} differences that break a promise")
    for reason, count in Counter(filter(None, reasons)).most_common():
        print(f"  allowed, {count:,} times: {reason}")
    first_of_kind: dict[object, Difference | Change] = {}
    for found in breaks:
        first_of_kind.setdefault(found.kind, found)
    for found in list(first_of_kind.values())[:_MOST_SHOWN]:
        print(f"  {found}")
    sys.stdout.flush()
    return not breaks


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.releases", description=__doc__)
    add = parser.add_argument
    add("--sample", action="store_true", help="only small files, a few seeds, and no manual")
    add("--only", choices=("files", "programs"), help="leave out the other part")
    add("--seed", type=int, default=0, help="choose other programs")
    add("--keep", metavar="DIR", help="keep here what the releases gave, for the next run")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary, ProcessPoolExecutor() as pool:
        work = Path(given.keep or temporary).resolve()
        for release, commit in RELEASES.items():
            install(commit, work / release)
        passed = True
        if given.only != "programs":
            passed &= check_files(work, pool, is_sample=given.sample)
        if given.only != "files":
            passed &= check_programs(work, pool, given.seed, is_sample=given.sample)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
