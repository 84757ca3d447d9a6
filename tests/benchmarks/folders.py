"""What a folder of ten times as many files costs."""

from functools import partial

import bioxmlio
from tests.documents import celera_axis, celera_result, celera_results
from tests.helpers import folder_of

from .measure import row, seconds

# How many files of results each sequence has, or None if one sequence has them all.
SHAPES = {"8 files of results for each axis": 8, "all on one axis": None}


def archive(folder, count, results_of_each):
    """The files of one sequence lie far apart in the folder."""
    axes = max(count // (results_of_each + 2), 1) if results_of_each else 1
    files = {}
    for axis in range(axes):
        files[f"z{axis}.gba"] = celera_axis(f"s{axis}", 20_000, f"data/{axis}.fasta")
        files[f"{axis}.fasta"] = ">contig\n" + "ACGT" * 5000
    for number in range(count - len(files)):
        results = [
            celera_result(
                f"r{number}", (at, at + 90), (at + 200, at + 300), axis=f"s{number % axes}"
            )
            for at in range(number, number + 5000, 500)
        ]
        files[f"r{number}.gbf"] = celera_results(f"program{number}", *results)
    return folder_of(folder, files)


def rows(folder, effort):
    yield "Task", "Ours", "Against", "Theirs", "Ratio"
    many = max(int(2000 * effort.size), 30)
    for number, (shape, results_of_each) in enumerate(SHAPES.items()):
        tasks = [
            partial(
                bioxmlio.convert,
                archive(folder / f"archive{number}-{count}", count, results_of_each),
                folder / "archive.gff3",
                verify=True,
            )
            for count in (many, many // 10)
        ]
        large, small = seconds(*tasks, repeats=min(effort.repeats, 3))
        yield row(
            f"Convert and verify {many:,} files, {shape}", large, f"{many // 10} files", small
        )
