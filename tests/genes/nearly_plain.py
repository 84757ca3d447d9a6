"""A plain gene, and the small changes that may make it other than plain."""

from dataclasses import dataclass
from functools import partial

from Bio.Seq import Seq
from Bio.SeqFeature import BeforePosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from tests.strategies import LENGTH, joined

EXONS = [(3, 15), (21, 33), (45, 60)]
# The gene, its mRNA, its CDS and its middle exon.
ROWS = (0, 1, 2, 4)


@dataclass
class Row:
    type: str
    parts: list
    qualifiers: dict
    operator: str = "join"


def _moved(part, start=0, end=0, strand=1):
    low = min(max(part.start + start, 0), part.end)
    return SimpleLocation(low, min(max(part.end + end, low), LENGTH), part.strand * strand)


# Each makes a part a little less plain.
CHANGES_OF_A_PART = [
    lambda part: _moved(part, start=-1),
    lambda part: _moved(part, start=1),
    lambda part: _moved(part, end=-1),
    lambda part: _moved(part, end=3),
    lambda part: _moved(part, end=30),
    lambda part: _moved(part, end=-LENGTH),
    lambda part: _moved(part, strand=-1),
    lambda part: SimpleLocation(part.start, part.end),
    lambda part: SimpleLocation(BeforePosition(part.start), part.end, part.strand),
    lambda part: SimpleLocation(part.start, part.end, part.strand, ref="other"),
]
QUALIFIERS = [
    {"source": ["maker"]},
    {"source": ["maker"], "program": ["maker"]},
    {"source": ["a", "b"]},
    {"db_xref": ["a:1", "b:2"]},
    {"score": ["1", "1"]},
    {"score": ["5"]},
    {"phase": ["1"]},
    {"score": ["1", "1", "1"]},
    {"Target": ["t 1 5", "t 1 5"]},
    {"codon_start": ["1"]},
    {"codon_start": ["2"]},
    {"seqlen": ["4"]},
    {"stated_span": ["[0:1](+)"]},
    {"stated_phase": ["0 0"]},
    {"transl_except": ["(pos:88..90,aa:Sec)"]},
]


def _change_part(change, row):
    middle = len(row.parts) // 2
    if row.parts and row.parts[middle].strand:
        row.parts[middle] = change(row.parts[middle])


def _set(name, value_of, row):
    setattr(row, name, value_of(row))


CHANGES = [
    *(partial(_change_part, change) for change in CHANGES_OF_A_PART),
    *(
        partial(_set, "type", lambda _, kind=kind: kind)
        for kind in ("EXON", "exon", "tRNA", "circRNA", "gene", "CDS", "x")
    ),
    *(lambda row, more=more: row.qualifiers.update(more) for more in QUALIFIERS),
    lambda row: row.qualifiers.pop("ID", None),
    lambda row: row.qualifiers.pop("Parent", None),
    lambda row: row.parts.reverse(),
    lambda row: row.parts.extend(row.parts),
    lambda row: row.parts.clear(),
    partial(_set, "parts", lambda row: row.parts[:1]),
    partial(_set, "operator", lambda _: "order"),
]


def gene(strand, changes=(), *, exons=3, topology="linear"):
    """``changes`` has pairs of one of ``ROWS`` and one of ``CHANGES``."""
    parts = [SimpleLocation(*ends, strand) for ends in EXONS[:exons]]
    rows = [
        Row("gene", [SimpleLocation(parts[0].start, parts[-1].end, strand)], {"ID": ["g"]}),
        Row("mRNA", parts[::strand], {"ID": ["t"], "Parent": ["g"]}),
        Row("CDS", parts[::strand], {"ID": ["c"], "Parent": ["t"]}),
        *(Row("exon", [one], {"ID": [f"e{one.start}"], "Parent": ["t"]}) for one in parts),
    ]
    for number, change in changes:
        change(rows[min(number, len(rows) - 1)])
    features = [
        SeqFeature(joined(row.parts, row.operator), type=row.type, qualifiers=row.qualifiers)
        for row in rows
        if row.parts
    ]
    annotations = {"molecule_type": "DNA", "topology": topology}
    return SeqRecord(Seq("CCAATGTAA" * 10), "s", annotations=annotations, features=features)
