"""The peak memory of a whole process."""

import bioxmlio

from . import generate
from .inputs import annotations
from .measure import peak_megabytes, row, saved

READ = "import bioxmlio, sys; record = bioxmlio.read(sys.argv[1])"
CONVERT = "import bioxmlio, sys; bioxmlio.convert(*sys.argv[1:])"
# The bases, genes and result spans of each of many sequences.
SEQUENCE = (200_000, 50, 500)


def rows(folder, effort):
    yield "Task", "Peak", "Against", "Peak", "Ratio"
    game, gff3 = (annotations(folder, effort, "mixed", format) for format in ("game", "gff3"))
    against = "reading it from game", peak_megabytes(READ, game), "MB"
    converting = peak_megabytes(CONVERT, game, folder / "out.chaos")
    yield row("Convert mixed from game to chaos", converting, *against)
    yield row("Read mixed from gff3", peak_megabytes(READ, gff3), *against)
    few = max(int(20 * effort.size), 1)
    for count in (few, 10 * few):
        regions = list(generate.regions(count, *SEQUENCE))
        saved(folder / f"{count}.gtf", generate.gtf(regions))
        records = list(bioxmlio.parse(saved(folder / "many.game", generate.game(regions))))
        for format in ("genbank", "embl", "db", "gff3"):
            bioxmlio.write(records, folder / f"{count}.{format}", force=True)
    conversions = [(format, "gff3") for format in ("genbank", "embl", "db", "gff3", "gtf")]
    for source, target in [*conversions, ("gff3", "gtf"), ("gff3", "bed")]:
        small, large = (
            peak_megabytes(CONVERT, folder / f"{count}.{source}", folder / f"out.{target}")
            for count in (few, 10 * few)
        )
        what = f"Convert {10 * few} sequences from {source} to {target}"
        yield row(what, large, f"{few} sequences", small, "MB")
