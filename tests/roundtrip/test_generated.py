"""Generated records come back from every writer and reader."""

import io
import re
from itertools import groupby

import pytest
from Bio import SeqIO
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
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import bioxmlio
from tests.helpers import (
    assert_same,
    count_but_sources,
    facts,
    gt_complaint,
    needs_gt,
    of_type,
    parsed,
    type_complaint,
    written,
)
from tests.peers import insdc_faults, rows_of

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


def joined(parts):
    return parts[0] if len(parts) == 1 else CompoundLocation(parts)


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


SOME_RECORDS = st.lists(records(), min_size=1, max_size=2)


@pytest.mark.parametrize("format", ["game", "chaos", "xff"])
@given(some=SOME_RECORDS)
def test_xml(format, some):
    text = written(some, format)
    etree.fromstring(text.encode())
    assert text == written(some, format)
    back = parsed(text, format)
    assert len(back) == len(some)
    for ours, theirs in zip(map(facts, some), map(facts, back), strict=True):
        for key in ("names", "features", "feature ids", *(["seq"] * (format != "xff"))):
            assert theirs[key] == ours[key]
        assert theirs["annotations"].items() >= ours["annotations"].items()


@given(some=SOME_RECORDS)
def test_database(some):
    assert_same(some, list(bioxmlio.from_db(bioxmlio.to_db(some, ":memory:"))))


@given(some=SOME_RECORDS)
def test_gff3_adds_only_ids_and_parents(some):
    back = parsed(written(some, "gff3"), "gff3")
    for ours, theirs in zip(some, back, strict=True):
        for one, other in zip(ours.features, theirs.features, strict=True):
            for key in {"ID", "Parent"} - one.qualifiers.keys():
                other.qualifiers.pop(key, None)
        for key in ("names", "seq", "features", "annotations"):
            assert facts(theirs)[key] == facts(ours)[key]


# GenomeTools 1.6 crashes or hangs on some valid files with unrelated parents of one feature.
@needs_gt
@given(some=st.lists(records(most_parents=1), min_size=1, max_size=2))
def test_gff3_is_valid(some, tmp_path):
    bioxmlio.write(some, tmp_path / "a.gff3")
    assert not gt_complaint(tmp_path / "a.gff3")


@pytest.mark.parametrize("format", ["genbank", "embl"])
@given(some=SOME_RECORDS)
def test_flat_files_are_readable(format, some):
    back = list(SeqIO.parse(io.StringIO(written(some, format)), format))
    assert list(map(count_but_sources, back)) == list(map(count_but_sources, some))
    assert [insdc_faults(one, only_mandatory=True) for one in back] == [[]] * len(some)
    assert all(feature.location is not None for one in back for feature in one.features)


@pytest.mark.parametrize("format", ["genbank", "embl"])
@given(some=SOME_RECORDS)
def test_standard_flat_files_keep_to_insdc(format, some):
    back = list(SeqIO.parse(io.StringIO(written(some, format, standard=True)), format))
    assert [insdc_faults(one) for one in back] == [[]] * len(some)
    report = bioxmlio.write(some, io.StringIO(), format, standard=True)
    twins = sum(loss.count for loss in report.losses if "given twice" in loss.kind)
    given, kept = (sum(len(of_type(one, "CDS")) for one in each) for each in (some, back))
    assert given - twins <= kept <= given
    text = written(some, "gff3", standard=True)
    assert [one.id for one in back] == re.findall(r"##sequence-region (\S+)", text)


@needs_gt
@given(some=st.lists(records(most_parents=1), min_size=1, max_size=2))
def test_standard_gff3_is_valid_and_sorted(some, tmp_path):
    bioxmlio.write(some, tmp_path / "a.gff3", standard=True)
    assert not type_complaint(tmp_path / "a.gff3")
    rows = rows_of((tmp_path / "a.gff3").read_text(encoding="utf-8"))
    for _, own in groupby(rows, key=lambda row: row[0]):
        starts = [int(row[3]) for row in own]
        assert starts == sorted(starts)


@given(some=SOME_RECORDS)
def test_gtf_and_bed_keep_to_their_columns(some):
    for line in written(some, "gtf").split("\n")[1:-1]:
        *columns, attributes = line.split("\t")
        assert len(columns) == 8
        assert 1 <= int(columns[3]) <= int(columns[4])
        assert re.fullmatch(r'gene_id "[^\s";]+";( \w+ "[^";]+";)+', attributes)
    for line in written(some, "bed").split("\n")[:-1]:
        _, start, end, _, _, _, thick_start, thick_end, _, count, sizes, offsets = line.split()
        assert 0 <= int(start) <= int(thick_start) <= int(thick_end) <= int(end)
        sizes, offsets = ([*map(int, one.split(",")[:-1])] for one in (sizes, offsets))
        assert (len(sizes), len(offsets), offsets[0]) == (int(count), int(count), 0)
        assert int(start) + offsets[-1] + sizes[-1] == int(end)


@given(some=SOME_RECORDS)
def test_one_isoform_is_left_of_each_gene(some):
    for record in parsed(written(some, "gff3"), "gff3", isoforms="longest"):
        text = written(record, "gtf")
        genes = re.findall(r'\ttranscript\t.*\tgene_id "(\S+)"', text)
        assert len(genes) == len(set(genes))
