"""Whatever one edit a person makes to our file, the record shows it or a warning names it."""

import io
import re
import warnings

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import AfterPosition, BeforePosition, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import bioxmlio
from tests.helpers import feature_facts, written
from tests.roundtrip.edits import EDITORS, MARK, NEW_TYPE
from tests.strategies import joined

# Each is a reason for a stored correction in some format.
QUALIFIERS = st.dictionaries(
    st.sampled_from("note Note product Name EC_number db_xref source score".split()),
    st.lists(st.sampled_from(["a", " padded ", "b\x1bc", "x:y", ""]), min_size=1, max_size=2),
    max_size=2,
)
OTHER_TYPES = "misc_feature source region remark EXON promoter protein D-loop".split()


@st.composite
def gene(draw, is_linked):
    """Two isoforms that share exons. Each edge is a multiple of 3, so that an edit stands out."""
    strand = draw(st.sampled_from([1, -1]))
    edges = [3 * n for n in sorted(draw(st.sets(st.integers(1, 27), min_size=4, max_size=8)))]
    exons = [SimpleLocation(*edges[n : n + 2], strand) for n in range(0, len(edges) - 1, 2)]
    rows = [("gene", SimpleLocation(edges[0], edges[-1], strand), "g", [])]
    users = {}
    for name in ("t1", "t2"):
        chosen = sorted(draw(st.sets(st.sampled_from(range(len(exons))), min_size=1)))
        kind = draw(st.sampled_from(["mRNA", "mRNA", "misc_RNA", "scaRNA", None]))
        parts = [exons[n] for n in chosen]
        if kind:
            rows.append((kind, joined(parts[::strand]), name, ["g"]))
            for number in chosen:
                users.setdefault(number, []).append(name)
        if kind in ("mRNA", None):
            parts = parts[:2]
            if draw(st.booleans()):
                parts[0] = SimpleLocation(BeforePosition(parts[0].start), parts[0].end, strand)
                parts[-1] = SimpleLocation(parts[-1].start, AfterPosition(parts[-1].end), strand)
            rows.append(("CDS", joined(parts[::strand]), f"c{name}", [name if kind else "g"]))
    if draw(st.booleans()):
        rows += [("exon", exons[n], f"e{n}", parents) for n, parents in users.items()]
    features = []
    for kind, place, name, parents in rows:
        links = {"ID": [name]} | ({"Parent": parents} if parents else {})
        qualifiers = draw(QUALIFIERS) | {"locus_tag": ["L1"]} | (links if is_linked else {})
        features.append(SeqFeature(place, type=kind, qualifiers=qualifiers))
        features[-1].id = name if is_linked else features[-1].id
    return features


@st.composite
def records(draw):
    features = draw(gene(is_linked=draw(st.booleans())))
    for kind in draw(st.lists(st.sampled_from(OTHER_TYPES), max_size=2)):
        start = 3 * draw(st.integers(1, 20))
        low = draw(st.sampled_from([int, BeforePosition]))(start)
        features.append(
            SeqFeature(SimpleLocation(low, start + 6, 1), type=kind, qualifiers=draw(QUALIFIERS))
        )
    codons = st.lists(
        st.sampled_from(["ATG", "TAA", "CCA", "GGC", "CAT"]), min_size=30, max_size=30
    )
    seq = Seq("".join(draw(codons))) if draw(st.booleans()) else Seq(None, 90)
    return SeqRecord(seq, "s", "s", "", annotations={"molecule_type": "DNA"}, features=features)


def read(text, format):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        record = bioxmlio.read(io.StringIO(text), format)
    return record, {re.sub(r"line [0-9]+", "", str(one.message)) for one in heard}


def families(record):
    graph = bioxmlio.FeatureGraph(record)
    places = {id(one): f"{one.type} {n} {one.location}" for n, one in enumerate(record.features)}
    return [(places[id(one)], [places[id(up)] for up in graph.parents(one)]) for one in graph]


def is_only_added_exon(name, text):
    return str(name).endswith(":exon1") and f"{name[:-1]}2" not in text


def edit(file, element, how, data):
    """Make the edit, and give a test of whether a record shows it."""
    if how == "type":
        file.retype(element)
        return lambda record, _: NEW_TYPE in [one.type for one in record.features]
    if how == "position":
        edge = file.move(element)
        return lambda record, _: any(
            edge in (part.start, part.end) for one in record.features for part in one.location.parts
        )
    if how == "link":
        file.relink(
            element,
            data.draw(st.sampled_from([one for one in file.elements if one is not element])),
        )
    elif how == "delete":
        file.delete(element)
    else:
        more = [data.draw(st.integers(0, 20))] if how == "revalue" else []
        getattr(file, how)(element, *more)
        return lambda record, _: MARK in str(feature_facts(record)) + str(record.annotations)
    return lambda record, before: (
        (feature_facts(record), families(record)) != (feature_facts(before), families(before))
    )


@pytest.mark.parametrize("format", EDITORS)
@settings(max_examples=5 * settings().max_examples)
@given(
    records(),
    st.sampled_from(["type", "rename", "revalue", "position", "link", "add", "delete"]),
    st.data(),
)
def test_an_edit_is_shown_or_named(format, record, how, data):
    text = written(record, format)
    before, old_warnings = read(text, format)
    file = EDITORS[format](text)
    element = data.draw(st.sampled_from(file.elements))
    unedited = file.text()
    if how == "delete" and is_only_added_exon(file.name_of(element), unedited):
        reject()  # The transcript's own span is still there, and says the same.
    try:
        is_shown = edit(file, element, how, data)
    except (LookupError, ValueError):
        reject()  # The format cannot state that link.
    if (
        sorted(re.split("[;\n]", file.text())) == sorted(re.split("[;\n]", unedited))
        and format != "game"
    ):
        reject()
    try:
        after, new_warnings = read(file.text(), format)
        if is_shown(after, before):
            return
    except bioxmlio.FormatError as error:
        assert "cycle" in str(error)
        return
    names = {
        "L1",
        "a",
        "x:y",
        *(one.id for one in after.features),
        *(file.name_of(one) for one in file.elements),
    }
    named = [one for one in new_warnings - old_warnings if names & set(re.split(r"[ ,;]+", one))]
    assert named, f"{how} of {file.name_of(element)}: {new_warnings}\n{file.text()}"
