"""Load files into tiles.db, then query it with gffutils and with bioxmlio."""

from pathlib import Path

import bioxmlio

data = Path(__file__).parent / "data"
db = bioxmlio.to_db([data / "tile1.game.xml", data / "tile2.chaos.xml"], "tiles.db", force=True)

for gene in db.features_of_type("gene"):
    isoforms = [row.id for row in db.children(gene, featuretype="mRNA", order_by="id")]
    print(gene.id, f"{gene.seqid}:{gene.start}-{gene.end}", *isoforms)

for record in bioxmlio.from_db(db, region="tile1:2200-2210"):
    for feature in record.features:
        if feature.type == "CDS":
            print(feature.id, "begins", feature.extract(record.seq)[:12])
