"""Rename a gene, drop an isoform, and save the result as edited.game.xml."""

from pathlib import Path

import bioxmlio

record = bioxmlio.read(Path(__file__).parent / "data/tile1.game.xml")
graph = bioxmlio.FeatureGraph(record)

# As in GenBank, a gene's symbol is also the qualifier "gene" of all its transcripts and CDS.
graph["wick"].qualifiers["Name"] = ["taper"]
for feature in [graph["wick"], *graph.descendants("wick")]:
    if "gene" in feature.qualifiers:
        feature.qualifiers["gene"] = ["taper"]

# An exon that another isoform shares must stay, without its link to this one.
gone = {"lantern-RB"}
for child in graph.children("lantern-RB"):
    child.qualifiers["Parent"].remove("lantern-RB")
    if not child.qualifiers["Parent"]:
        gone.add(child.id)
record.features = [feature for feature in record.features if feature.id not in gone]

print(bioxmlio.write(record, "edited.game.xml"))
