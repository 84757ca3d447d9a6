"""Where a sequence comes from: its ``source`` feature, and its division."""

from __future__ import annotations

import re

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ...records.feature_types import describes_sequence
from ...records.features import NO_ID, Qualifiers, annotations_of, copied, new_feature, span
from ...records.locations import extent
from ...records.placement import PLACEMENTS, parent_name
from ...records.residues import seq_of
from ...records.sequences import TAXON, id_of, stated_organism
from .keys import MOL_TYPES, rules

UNIDENTIFIED = "unidentified"
# Qualifiers of a sequence that INSDC has for its source.
OF_THE_SOURCE = ("tissue_type", "dev_stage", "clone", "map")
# A placement may as well name a contig or an entry. The number at the end is a release.
_CHROMOSOME = re.compile(
    r"(?:[Cc]hr(?:omosome)?[ _]?)?"
    r"((?:[1-9][0-9]?|[IVX]{1,5}|[YZWU])[LRpqABD]?(?:h|Het)?)(?:\.[0-9])?"
)
# (GenBank's division, EMBL's): the taxa of a lineage, and the genera most annotated, that show it.
# The first that fits counts.
_DIVISIONS = {
    ("PRI", "HUM"): "Homo",
    ("PRI", "MAM"): "Primates Pan Macaca",
    ("ROD", "MUS"): "Mus",
    ("ROD", "ROD"): "Rodentia Rattus",
    ("MAM", "MAM"): "Mammalia Bos Canis Sus",
    ("VRT", "VRT"): "Vertebrata Danio Gallus Takifugu Xenopus",
    ("PLN", "PLN"): "Viridiplantae Arabidopsis Oryza Triticum Zea",
    ("PLN", "FUN"): "Fungi Aspergillus Neurospora Saccharomyces Schizosaccharomyces",
    ("INV", "INV"): "Eukaryota Anopheles Apis Caenorhabditis Dictyostelium Drosophila Plasmodium",
    ("BCT", "PRO"): "Bacteria Archaea Bacillus Escherichia",
    ("VRL", "VRL"): "Viruses",
    ("PHG", "PHG"): "",
    ("SYN", "SYN"): "",
    ("SYN", "TGN"): "",
    ("ENV", "ENV"): "",
}
_BY_METHOD = ("EST", "PAT", "STS", "GSS", "HTG", "HTC", "CON")


def with_source_first(
    record: SeqRecord, features: list[SeqFeature], molecule: str
) -> list[SeqFeature]:
    """Begin with a source over the whole sequence, and give each source all that is known."""
    length = len(seq_of(record))
    sources = [feature for feature in features if describes_sequence(feature)]
    around = [(one, extent([one.location])) for one in sources]
    whole = next((one for one, at in around if at and (at.start, at.end) == (0, length)), None)
    known = _facts(record, [whole] if whole is not None else sources, molecule)
    result = [new_feature(span(0, length, 1), "source", NO_ID, known)] if length else []
    for feature in features:
        if feature is whole:
            result[:1] = [_completed(feature, known)]
        elif describes_sequence(feature):
            result.append(
                _completed(feature, {key: known[key] for key in rules()["source"].mandatory})
            )
        else:
            result.append(feature)
    return result


def _completed(source: SeqFeature, known: Qualifiers) -> SeqFeature:
    own = source.qualifiers
    completed = copied(source)
    for key, values in known.items():
        if key == "db_xref" and not _taxa(own.get(key, [])):
            completed.qualifiers[key] = [*own.get(key, ()), *values]
        elif not any(own.get(key, ())):
            completed.qualifiers[key] = values
    return completed


def _taxa(xrefs: list[str]) -> list[str]:
    found = (re.fullmatch(rf"{TAXON.pattern}([0-9]+)", str(one)) for one in xrefs)
    return [f"taxon:{one[1]}" for one in found if one][:1]


def _facts(record: SeqRecord, sources: list[SeqFeature], molecule: str) -> Qualifiers:
    annotations = annotations_of(record)
    stated = annotations.get("qualifiers", {})
    plain = {"DNA": "genomic DNA", "cRNA": "viral cRNA"}.get(molecule.rpartition("-")[2], molecule)
    facts = {
        "organism": [stated_organism(record, sources) or UNIDENTIFIED],
        "mol_type": [plain if plain in MOL_TYPES else f"unassigned {molecule[-3:]}"],
        "db_xref": _taxa(
            [*record.dbxrefs, *(f"taxon:{n}" for n in annotations.get("ncbi_taxid", ()))]
        ),
        **{key: stated.get(key, []) for key in OF_THE_SOURCE},
        "chromosome": stated.get("chromosome", [])[:1] or _chromosome(record),
    }
    return {key: values for key, values in facts.items() if values}


def _chromosome(record: SeqRecord) -> list[str]:
    annotations = annotations_of(record)
    name = id_of(record)
    if steps := annotations.get(PLACEMENTS):
        name = parent_name(annotations, steps[-1])
    elif "regions" not in annotations and not name.lower().startswith("chr"):
        return []
    found = _CHROMOSOME.fullmatch(name)
    return [found[1]] if found else []


def divisions_by_taxa(record: SeqRecord, organism: str) -> list[tuple[str, str]]:
    """List the divisions that a record's lineage or a genus shows, the narrowest first."""
    taxa = {*map(str, annotations_of(record).get("taxonomy", ())), organism.partition(" ")[0]}
    return [pair for pair, names in _DIVISIONS.items() if taxa.intersection(names.split())]


def divisions_of(record: SeqRecord, organism: str) -> tuple[str, str]:
    """Give the division in GenBank and in EMBL."""
    stated = annotations_of(record).get("data_file_division")
    shown = divisions_by_taxa(record, organism)
    if stated in _BY_METHOD:
        return stated, shown[0][1] if shown else "UNC"
    named = [pair for pair in _DIVISIONS if stated in pair]
    alike = [pair for pair in named if pair[0] == pair[1]]
    agreed = [pair for pair in named if pair in shown[:1]]
    return next(iter(agreed + alike + named + shown), ("UNA", "UNC"))
