"""Generated records, with all that a caller may put in one."""

from Bio.Seq import Seq
from Bio.SeqFeature import (
    AfterPosition,
    BeforePosition,
    CompoundLocation,
    SeqFeature,
    SimpleLocation,
    WithinPosition,
)
from Bio.SeqRecord import SeqRecord
from hypothesis import strategies as st

LENGTH = 90
PIECES = [*"ab1 \t\n\r\"'<>&;=,%:/\\#é中\0\x1b\x85\u2028😀", "]]>", "?>", "\n  ", "%41", "true"]
TEXT = st.lists(st.sampled_from(PIECES), max_size=5).map("".join)
VALUES = (
    TEXT
    | st.sampled_from(["1", "2", "x:y", "1e-5", "s 1 9 +", "a b 3 3 -", "MK", "."])
    | st.sampled_from(["5", "MUK", "(pos:4..6,aa:Sec)", "(pos:10,aa:TERM)", "(a", "trans-splicing"])
)
KEYS = TEXT.filter(lambda key: key not in ("ID", "Parent")) | st.sampled_from(
    """Name Alias note Note db_xref Dbxref gene score source phase Target Gap translation
    codon_start pseudo partial start_range program database alignment cigar uniquename seqlen
    organism produces_seq problem source_type result_type EC_number Derives_from Is_circular
    bioxmlio:type span/a/b description analysis part missing_start_codon transl_table
    transl_except protein_id locus_tag exception trans_splicing anticodon""".split()
)
QUALIFIERS = st.dictionaries(KEYS, st.lists(VALUES, max_size=2), max_size=3)
TYPES = TEXT | st.sampled_from(
    """gene mRNA tRNA transcript exon CDS match match_part start_codon stop_codon polypeptide
    protein misc_feature source region contig pseudogene EXON""".split()
)
STRANDS = st.sampled_from([1, -1, 1, -1, 0, None])


@st.composite
def simple_locations(draw):
    start = draw(st.integers(0, LENGTH))
    end = min(start + draw(st.sampled_from([0, 1, 2, 3, 10, 40])), LENGTH)
    low = draw(
        st.sampled_from([start] * 4 + [BeforePosition(start), WithinPosition(start, start, end)])
    )
    return SimpleLocation(
        low, draw(st.sampled_from([end] * 4 + [AfterPosition(end)])), draw(STRANDS)
    )


LOCATIONS = simple_locations() | st.builds(
    CompoundLocation,
    st.lists(simple_locations(), min_size=2, max_size=3),
    st.sampled_from(["join", "order"]),
)


def joined(parts, operator="join"):
    return parts[0] if len(parts) == 1 else CompoundLocation(parts, operator)


@st.composite
def gene_models(draw):
    """A gene whose isoforms share exons."""
    strand = draw(st.sampled_from([1, -1]))
    edges = sorted(draw(st.sets(st.integers(0, LENGTH), min_size=2, max_size=8)))
    exons = [SimpleLocation(*edges[n : n + 2], strand) for n in range(0, len(edges) - 1, 2)][
        ::strand
    ]
    features = [("gene", SimpleLocation(edges[0], edges[-1], strand), "g", [])]
    users = {}
    for name in ("t1", "t2"):
        chosen = sorted(draw(st.sets(st.sampled_from(range(len(exons))), min_size=1)))
        features.append(("mRNA", joined([exons[n] for n in chosen]), name, ["g"]))
        features.append(("CDS", joined([exons[n] for n in chosen[:2]]), f"{name}.cds", [name]))
        for number in chosen:
            users.setdefault(number, []).append(name)
    features += [("exon", exons[n], f"e{n}", parents) for n, parents in users.items()]
    return [
        SeqFeature(
            place,
            type=kind,
            qualifiers=draw(QUALIFIERS) | {"ID": [name]} | ({"Parent": up} if up else {}),
        )
        for kind, place, name, up in features
    ]


@st.composite
def records(draw, most_parents=2):
    features = draw(gene_models()) if draw(st.booleans()) else []
    for _ in range(draw(st.integers(0, 5))):
        qualifiers = draw(QUALIFIERS)
        names = [one.qualifiers["ID"][0] for one in features if "ID" in one.qualifiers]
        if names and draw(st.booleans()):
            qualifiers["Parent"] = draw(
                st.lists(st.sampled_from(names), min_size=1, max_size=most_parents, unique=True)
            )
        if draw(st.booleans()):
            qualifiers["ID"] = [f"{draw(TEXT)}{len(features)}{draw(TEXT)}"]
        features.append(SeqFeature(draw(LOCATIONS), type=draw(TYPES), qualifiers=qualifiers))
    for feature in features:
        feature.id = feature.qualifiers.get("ID", [feature.id])[0]
    residues = "".join(
        draw(
            st.lists(st.sampled_from(["ATG", "TAA", "CCA", "TTA", "CAT"]), min_size=30, max_size=30)
        )
    )
    return SeqRecord(
        Seq(residues) if draw(st.booleans()) else Seq(None, LENGTH),
        id=draw(TEXT),
        name=draw(TEXT),
        description=draw(TEXT),
        dbxrefs=draw(st.lists(VALUES, max_size=2)),
        annotations={
            "molecule_type": "DNA",
            "topology": draw(st.sampled_from(["linear", "circular"])),
        },
        features=features,
    )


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
USUAL_QUALIFIERS = st.sampled_from(
    [
        {"source": ["maker"]},
        {"source": ["maker"], "program": ["maker"]},
        {"source": ["a", "b"]},
        {"db_xref": ["a:1", "b:2"]},
        {"score": ["1", "1"]},
        {"score": ["5"]},
        {"phase": ["1"]},
        {"Target": ["t 1 5", "t 1 5"]},
        {"codon_start": ["1"]},
        {"codon_start": ["2"]},
        {"seqlen": ["4"]},
        {"stated_span": ["[0:1](+)"]},
        {"stated_phase": ["0 0"]},
        {"transl_except": ["(pos:88..90,aa:Sec)"]},
    ]
)


@st.composite
def nearly_plain_genes(draw):
    """A record of one plain gene, with no change or with a small one or two."""
    strand = draw(st.sampled_from([1, -1]))
    edges = sorted(draw(st.sets(st.sampled_from(range(3, LENGTH - 5, 6)), min_size=2, max_size=6)))
    exons = [SimpleLocation(*edges[n : n + 2], strand) for n in range(0, len(edges) - 1, 2)]
    rows = [
        ["gene", [SimpleLocation(edges[0], edges[-1], strand)], {"ID": ["g"]}],
        ["mRNA", exons[::strand], {"ID": ["t"], "Parent": ["g"]}],
        ["CDS", exons[::strand], {"ID": ["c"], "Parent": ["t"]}],
        *(["exon", [one], {"ID": [f"e{one.start}"], "Parent": ["t"]}] for one in exons),
    ]
    operator = "join"
    for _ in range(draw(st.integers(0, 2))):
        row, change = draw(st.sampled_from(rows)), draw(st.integers(0, 9))
        place = draw(st.integers(0, len(row[1]) - 1))
        if change < 3 and row[1][place].strand:
            row[1][place] = draw(st.sampled_from(CHANGES_OF_A_PART))(row[1][place])
        elif change == 3:
            row[1] = draw(st.sampled_from([row[1][::-1], row[1][:1], row[1] * 2]))
        elif change == 4:
            row[0] = draw(st.sampled_from(["EXON", "exon", "tRNA", "circRNA", "gene", "CDS", "x"]))
        elif change == 5:
            row[2].pop(draw(st.sampled_from(["ID", "Parent"])), None)
        elif change == 6:
            operator = "order"
        elif change == 7:
            rows.remove(row)
        else:
            row[2] |= draw(USUAL_QUALIFIERS | QUALIFIERS)
    features = [
        SeqFeature(joined(parts, operator), type=kind, qualifiers=qualifiers)
        for kind, parts, qualifiers in rows
    ]
    codons = st.lists(st.sampled_from(["ATG", "TAA", "CCA", "TTA"]), min_size=30, max_size=30)
    topology = draw(st.sampled_from(["linear"] * 5 + ["circular"]))
    annotations = {"molecule_type": "DNA", "topology": topology}
    return SeqRecord(Seq("".join(draw(codons))), "s", annotations=annotations, features=features)
