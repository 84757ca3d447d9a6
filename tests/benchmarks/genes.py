"""Genes and whole genomes: against the floor, gffread, Biopython and release 0.3.0."""

import subprocess
import sys
from functools import partial

from Bio import SeqIO

import bioxmlio
from tests.helpers import COMMAND
from tools.releases.__main__ import install

from . import floor, genomes
from .inputs import annotations
from .measure import process, python, row, seconds

RELEASE = "f49e48c"


def rows(folder, effort):
    yield "Task", "Ours", "Against", "Theirs", "Ratio"
    yeast = genomes.yeast_like(folder, effort.size)
    yield from of_yeast(yeast, folder, effort)
    yield from of_large_gtf(folder, effort)
    yield from of_game(folder, effort)
    yield from of_looping(yeast, folder, effort)
    tasks = [
        partial(python, "import bioxmlio.cli; bioxmlio.cli.main()", "--version"),
        partial(python, "import Bio.SeqIO"),
    ]
    ours, theirs = seconds(*tasks, repeats=3 * effort.repeats)
    yield row("`bioxmlio --version`", ours, "`import Bio.SeqIO`", theirs)


def best_of(repeats, *tasks):
    """Give the least seconds and megabytes of each whole process, or nothing if one fails."""
    runs = [[task() for task in tasks] for _ in range(repeats)]
    return [min(side) for side in zip(*runs, strict=True)] if all(map(all, runs)) else []


def proteins(path):
    return sorted(str(record.seq) for record in SeqIO.parse(path, "fasta"))


def converting(annotation, fasta, target, *flags):
    return partial(process, *COMMAND, "convert", annotation, target, "--fasta", fasta, *flags)


def gffread(annotation, fasta, target):
    return partial(process, "gffread", "-y", target, "-g", fasta, annotation)


def of_yeast(files, folder, effort):
    outputs = [folder / f"{name}.faa" for name in ("ours", "floor", "gffread")]
    bare = partial(process, sys.executable, floor.__file__, *files, outputs[1])
    tasks = converting(*files, outputs[0]), bare, gffread(*files, outputs[2])
    if figures := best_of(effort.repeats, *tasks):
        assert proteins(outputs[0]) == proteins(outputs[1]) == proteins(outputs[2])
        ours, least, theirs = (time for time, _ in figures)
        yield row("Proteins of the yeast-like genome", ours, "the floor script", least)
        yield row("The same", ours, "`gffread -y`", theirs)


def of_large_gtf(folder, effort):
    files = genomes.large_gtf(folder, effort.size)
    outputs = [folder / f"{name}.faa" for name in ("one", "two", "gffread")]
    one, two = converting(*files, outputs[0]), converting(*files, outputs[1], "--jobs", "2")
    if figures := best_of(2, one, two, gffread(*files, outputs[2])):
        assert proteins(outputs[0]) == proteins(outputs[2])
        assert outputs[0].read_bytes() == outputs[1].read_bytes()
        ours, with_jobs, theirs = figures
        yield row("Proteins of the large GTF", ours[0], "`gffread -y`", theirs[0])
        yield row("The same with `--jobs 2`", with_jobs[0], "one process", ours[0])
        yield row("The same in one process, peak memory", ours[1], "`gffread -y`", theirs[1], "MB")
        few = converting(*genomes.large_gtf(folder, effort.size, sequences=2), outputs[0])()
        yield row("The same", ours[1], "its first two sequences", few[1], "MB")


def of_game(folder, effort):
    game, genbank = (annotations(folder, effort, "genes", one) for one in ("game", "genbank"))
    ours, theirs = seconds(
        lambda: list(SeqIO.parse(game, "game")),
        lambda: list(SeqIO.parse(genbank, "genbank")),
        repeats=effort.repeats,
    )
    yield row("Read genes from GAME", ours, "Biopython reading our GenBank", theirs)
    try:
        install(RELEASE, folder / RELEASE)
    except (OSError, subprocess.CalledProcessError):
        return  # This is no clone.
    # Python looks for the package in the working folder first.
    convert = partial(process, *COMMAND, "convert", game, folder / "genes.out.gff3")
    if figures := best_of(effort.repeats, convert, partial(convert, cwd=folder / RELEASE)):
        yield row("Convert genes from GAME to GFF3", figures[0][0], "release 0.3.0", figures[1][0])


def of_looping(yeast, folder, effort):
    for title, path, fasta in (
        ("the yeast-like genome", *yeast),
        ("genes from GAME", annotations(folder, effort, "genes", "game"), None),
    ):
        tasks = (partial(task, path, fasta) for task in (looping, reading))
        ours, theirs = seconds(*tasks, repeats=effort.repeats)
        yield row(f"Loop over {title} with `Genome`", ours, "reading the file", theirs)


def looping(path, fasta):
    return [gene.transcripts for gene in bioxmlio.Genome(path, fasta=fasta)]


def reading(path, fasta):
    return list(bioxmlio.parse(path, fasta=fasta))
