"""Lift two tiles, one of them reversed, onto their chromosome, and write 2R.gff3."""

from pathlib import Path

import bioxmlio

data = Path(__file__).parent / "data"
tiles = [data / "tile1.game.xml", data / "tile2.chaos.xml"]
print(bioxmlio.convert(tiles, "2R.gff3", coordinates="parent"))

chromosome = bioxmlio.read("2R.gff3")
for gene in bioxmlio.FeatureGraph(chromosome).roots("gene"):
    print(gene.id, chromosome.id, gene.location)
