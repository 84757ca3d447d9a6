"""Makes bioxmlio/records/sequence-ontology.tsv from the Sequence Ontology's so.obo.

    python tools/make_ontology_table.py so.obo > bioxmlio/records/sequence-ontology.tsv

The names that the ontology has given up since 2015 come from the copy in Debian's genometools.
"""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

DEBIAN_COPY = Path("/usr/share/genometools/gtdata/obo_files/so.obo")
PART_RELATIONS = ("part_of", "member_of")

Stanza = dict[str, list[str]]


def stanza_of(text: str) -> Stanza:
    """Read the ``tag: value`` lines of a term, or of the file's header."""
    stanza: Stanza = defaultdict(list)
    for line in text.splitlines():
        tag, _, value = line.partition(": ")
        stanza[tag].append(value.partition(" ! ")[0].strip())
    return stanza


def read_obo(path: Path) -> tuple[str, dict[str, list[list[str]]]]:
    """Give the release, and for each name its accessions, its kinds and its wholes."""
    header, *blocks = path.read_text(encoding="utf-8").split("\n\n")
    stanzas = [stanza_of(block) for block in blocks if block.startswith("[Term]")]
    terms = [stanza for stanza in stanzas if stanza["is_obsolete"] != ["true"]]
    name_of = {term["id"][0]: term["name"][0] for term in terms}
    rows = {}
    for term in terms:
        relations = [value.split() for value in term["relationship"]]
        wholes = [name_of[other] for word, other in relations if word in PART_RELATIONS]
        kinds = [name_of[other] for other in term["is_a"]]
        accessions = [one for one in term["id"] + term["alt_id"] if one.startswith("SO:")]
        rows[term["name"][0]] = [accessions, kinds, wholes]
    return stanza_of(header)["data-version"][0], rows


def table_lines(current: Path, older: Path) -> Iterator[str]:
    (release, rows), (_, old_rows) = read_obo(current), read_obo(older)
    name_of = {one: name for name, (accessions, *_) in rows.items() for one in accessions}
    yield "# Terms of the Sequence Ontology, by the Sequence Ontology project (CC BY 4.0)."
    yield f"# From so.obo of {release}. The names that it has given up since 2015 come last."
    yield "# Made by tools/make_ontology_table.py. Do not edit."
    yield "# name\taccessions\tis a kind of\tis a part of"
    for name, row in old_rows.items():
        if name not in rows:
            successor = name_of.get(row[0][0])
            rows[name] = [[], [successor], []] if successor else row
    for name, row in rows.items():
        yield "\t".join([name, *map("|".join, row)])


if __name__ == "__main__":
    print("\n".join(table_lines(Path(sys.argv[1]), DEBIAN_COPY)))
