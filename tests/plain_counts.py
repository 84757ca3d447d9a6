"""Counts the things in some kinds of file, without bioxmlio.

``python -m tests.plain_counts FILE...`` prints the counts of each.
"""

import re
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def of_fasta(text):
    return {"sequences": len(re.findall("(?m)^>", text))}


def of_genbank(text):
    """For an entry without mRNAs: a transcript for each CDS and RNA, and a gene for each tag."""
    features = re.findall(r"(?m)^ {5}(\S+) +\S.*\n((?: {21}.*\n)*)", text.split("\nORIGIN")[0])
    keys = Counter(key for key, _ in features)
    transcripts = keys["CDS"] + keys["tRNA"] + keys["rRNA"]
    in_genes = [lines for key, lines in features if key in ("gene", "CDS", "tRNA", "rRNA")]
    return {
        "sequences": text.count("\n//"),
        "genes": len({re.search('/locus_tag="(.*)"', lines)[1] for lines in in_genes}),
        "transcripts": transcripts,
        "proteins": keys["CDS"],
        "features": len(features) - keys["gene"] - transcripts,
    }


def of_gff3(text):
    rows = [line.split("\t") for line in text.splitlines() if line.count("\t") == 8]
    types = Counter(row[2] for row in rows)
    return {
        "sequences": len({row[0] for row in rows}),
        "genes": types["gene"],
        "transcripts": types["transcript"] + types["mRNA"],
        "proteins": len({re.search("Parent=[^;]+", row[8])[0] for row in rows if row[2] == "CDS"}),
        "features": sum(
            row[2] in ("transcription_start_site", "transcription_end_site") for row in rows
        ),
    }


def of_game(root):
    """For a file whose annotations are all genes. Celera's results only refer to their sequence."""
    sets = root.findall("annotation/feature_set")
    starts = [span for one in sets for span in one.iter("feature_span") if span.get("produces_seq")]
    return {
        "sequences": len(root.findall("seq[@focus='true']") + root.findall(".//axis_seq")),
        "genes": len(root.findall("annotation")),
        "transcripts": len(sets),
        "proteins": len(starts),
        "features": len(root.findall(".//result_set")),
    }


def of_chaos(root):
    types = Counter(feature.findtext("type") for feature in root.findall("feature"))
    return {
        "sequences": types["contig"],
        "genes": types["gene"],
        "transcripts": types["mRNA"],
        "proteins": types["polypeptide"] + types["protein"],
    }


def counts_in(path):
    """Return the counts that are not zero."""
    text = Path(path).read_text("latin-1")
    if text.lstrip().startswith("<"):
        root = ElementTree.fromstring(text.encode("latin-1"))
        trees = {"trees": len(root.findall("{*}phylogeny"))}
        counts = {"game": of_game, "chaos": of_chaos}.get(root.tag, lambda _: trees)(root)
    else:
        counts = {">": of_fasta, "L": of_genbank, "#": of_gff3}[text[0]](text)
    return {thing: count for thing, count in counts.items() if count}


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(name, counts_in(name))
