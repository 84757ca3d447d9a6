"""Ids stay unique across a long output, after the earlier ones were packed."""

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from hypothesis import given
from hypothesis import strategies as st

import bioxmlio
from bioxmlio.records import unique_names
from tests.helpers import written

NAMES = st.text("a.2\0ÿ\ud800", max_size=3)


@given(st.lists(st.lists(NAMES, max_size=6), max_size=6))
def test_packing_changes_no_name(groups):
    packing, plain = unique_names.UniqueNames(), unique_names.UniqueNames()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(unique_names, "_WORTH_PACKING", 1)
        patch.setattr(unique_names, "_BUCKETS", 2)
        for group in groups:
            assert [*map(packing.unique, group)] == [*map(plain.unique, group)]
            packing.pack()
            assert not packing.taken


def records_with_the_same_ids():
    for name in "abc":
        split = SimpleLocation(0, 2, 1) + SimpleLocation(4, 6, 1)
        features = [
            SeqFeature(split, type="repeat_region", qualifiers={"ID": ["x"]}),
            SeqFeature(SimpleLocation(0, 4, 1), type="gene", qualifiers={"ID": ["x_1"]}),
        ]
        yield SeqRecord(Seq("ACGTAC"), name, features=features)


def outputs():
    records = list(records_with_the_same_ids())
    keys = [feature.id for feature in bioxmlio.to_db(records, ":memory:").all_features()]
    standard = written(records, "gff3", standard=True)
    return keys, standard, written(records, "gff3"), written(records, "chaos")


@pytest.mark.filterwarnings("ignore")
def test_packing_changes_no_output(monkeypatch):
    unpacked = outputs()
    monkeypatch.setattr(unique_names, "_WORTH_PACKING", 1)
    assert outputs() == unpacked
    assert len(set(unpacked[0])) == 9
