"""The files that the benchmarks read. Each is made when it is first asked for."""

import gzip

import bioxmlio
from tests.helpers import CORPUS

from . import generate
from .measure import saved

# Bases, genes and result spans.
SHAPES = {
    "genes": (6_000_000, 1500, 0),
    "mixed": (2_000_000, 240, 40_000),
    "half": (1_000_000, 120, 20_000),
    "evidence": (2_000_000, 200, 45_000),
    "flat": (4_000_000, 1600, 53_000),
}
REAL_EVIDENCE = CORPUS / "game/dawgpaws_HEX3045G05.game.xml.gz"


def annotations(folder, effort, shape, format):
    """GAME, Chaos and XFF come from the generator, and any other format from its GAME."""
    path = folder / f"{shape}.{format}"
    if path.exists():
        return path
    if shape == "evidence" and format == "game" and REAL_EVIDENCE.exists() and effort.size == 1:
        path.write_bytes(gzip.decompress(REAL_EVIDENCE.read_bytes()))
    elif format in ("game", "chaos", "xff"):
        sizes = [int(effort.size * n) or min(n, 1) for n in SHAPES[shape]]
        saved(path, getattr(generate, format)(generate.regions(1, *sizes)))
    else:
        bioxmlio.convert(annotations(folder, effort, shape, "game"), path)
    return path
