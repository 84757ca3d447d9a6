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
