import io

from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.documents import gff3
from tests.helpers import (
    as_genbank,
    record_of,
)


def test_genbank_is_made_safe_and_keeps_the_type():
    qualifiers = {
        "note": ["two\nlines", "α é"],
        "k" * 60: ["v"],
        "a key": [""],
        "number": ["x\n/y"],
    }
    features = [
        SeqFeature(SimpleLocation(0, 9, 1), type=kind, qualifiers=qualifiers)
        for kind in ("transposable_element_insertion_site", "snoRNA", "five_prime_UTR")
    ]
    record = SeqRecord(Seq("ACGT" * 5), id="a name with spaces " * 3, features=features)
    back = as_genbank(record)
    assert [one.type for one in back.features] == ["misc_feature", "ncRNA", "5'UTR"]
    assert back.features[1].qualifiers["ncRNA_class"] == ["snoRNA"]
    assert back.features[0].qualifiers["note"] == ["two lines", "alpha e"]
    text = io.StringIO()
    assert len(bioxmlio.write(record, text, "genbank").losses) >= 4
    assert max(map(len, text.getvalue().splitlines())) <= 80
    assert [one.type for one in record_of(text.getvalue()).features] == [
        one.type for one in features
    ]


def test_long_ids_still_link_in_genbank():
    long = "x" * 70
    record = record_of(
        gff3(f"s . gene 1 9 . + . ID={long}", f"s . mRNA 1 9 . + . ID=m;Parent={long}")
    )
    gene, transcript = as_genbank(record).features
    assert transcript.qualifiers["Parent"] == gene.qualifiers["ID"]
