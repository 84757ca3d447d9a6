"""Makes bioxmlio/records/sequence-ontology.tsv from the Sequence Ontology's so.obo.

    python tools/make_ontology_table.py [so.obo] > bioxmlio/records/sequence-ontology.tsv

By default it reads the copy in Debian's package genometools, which is also the one that
`gt gff3validator -typecheck so` uses.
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


def table_lines(obo: str) -> Iterator[str]:
    header, *blocks = obo.split("\n\n")
    stanzas = [stanza_of(block) for block in blocks if block.startswith("[Term]")]
    terms = [stanza for stanza in stanzas if stanza["is_obsolete"] != ["true"]]
    name_of = {term["id"][0]: term["name"][0] for term in terms}
    yield "# Terms of the Sequence Ontology, by the Sequence Ontology project."
    yield f"# From so.obo, {stanza_of(header)['data-version'][0]}."
    yield "# Made by tools/make_ontology_table.py. Do not edit."
    yield "# name\taccessions\tis a kind of\tis a part of"
    for term in terms:
        relations = [value.split() for value in term["relationship"]]
        wholes = [name_of[other] for word, other in relations if word in PART_RELATIONS]
        kinds = [name_of[other] for other in term["is_a"]]
        accessions = [one for one in term["id"] + term["alt_id"] if one.startswith("SO:")]
        yield "\t".join([term["name"][0], *map("|".join, (accessions, kinds, wholes))])


if __name__ == "__main__":
    source = Path(sys.argv[1]) if len(sys.argv) > 1 else DEBIAN_COPY
    print("\n".join(table_lines(source.read_text(encoding="utf-8"))))
