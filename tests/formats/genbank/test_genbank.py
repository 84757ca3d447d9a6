import io

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.documents import gff3
from tests.helpers import as_genbank, no_warnings, parsed, record_of, the, warns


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
    del back.features[0]
    assert [one.type for one in back.features] == ["misc_feature", "ncRNA", "5'UTR"]
    assert back.features[1].qualifiers["ncRNA_class"] == ["snoRNA"]
    assert back.features[0].qualifiers["note"] == ["two lines", "alpha e"]
    text = io.StringIO()
    assert len(bioxmlio.write(record, text, "genbank").losses) >= 4
    assert max(map(len, text.getvalue().splitlines())) <= 80
    assert [one.type for one in record_of(text.getvalue()).features[1:]] == [
        one.type for one in features
    ]


def test_long_ids_still_link_in_genbank():
    long = "x" * 70
    record = record_of(
        gff3(f"s . gene 1 9 . + . ID={long}", f"s . mRNA 1 9 . + . ID=m;Parent={long}")
    )
    _, gene, transcript = as_genbank(record).features
    assert transcript.qualifiers["Parent"] == gene.qualifiers["ID"]


def entry(locus, features="", end="//\n"):
    body = "ORIGIN\n        1 atgaaacccg ggtaaccccc cccccccccc\n"
    return f"LOCUS       {locus}\nFEATURES             Location/Qualifiers\n{features}{body}{end}"


@pytest.mark.parametrize(
    ("locus", "name", "topology", "date"),
    [
        ("p1 30 bp DNA circular", "p1", "circular", None),
        (
            "my plasmid 2      30 bp ds-DNA     circular     3-Feb-2020",
            "my plasmid 2",
            "circular",
            "03-FEB-2020",
        ),
        ("NODE_1_length_30_cov_2.530 bp   DNA linear", "NODE_1_length_30_cov_2.5", "linear", None),
        (
            "contig_30030 bp    DNA     linear       01-JAN-2020",
            "contig_300",
            "linear",
            "01-JAN-2020",
        ),
    ],
)
def test_locus_lines(locus, name, topology, date):
    with no_warnings():
        record = record_of(entry(locus))
    assert (record.name, record.id, len(record)) == (name, name.replace(" ", "_"), 30)
    assert (record.annotations["topology"], record.annotations.get("date")) == (topology, date)


def test_only_a_whole_entry_may_lack_its_end_mark():
    unended = entry("p1 30 bp DNA", end="")
    with warns("does not end with //"):
        assert [len(one) for one in parsed(unended + unended)] == [30, 30]
    with pytest.raises(bioxmlio.FormatError, match="cut off"):
        parsed(unended.replace("30 bp", "130 bp"))


@pytest.mark.parametrize("accession", [".", "unknown", "<unknown id>"])
def test_placeholder_accessions(accession):
    text = entry(f"p1 30 bp DNA\nACCESSION   {accession}\nVERSION     {accession}")
    assert record_of(text).id == "p1"


def test_older_keys_stay_from_genbank_to_genbank():
    keys = ["promoter", "LTR", "snRNA", "terminator", "-10_signal"]
    record = record_of(entry("p1 30 bp DNA", "".join(f"     {key:<16}1..9\n" for key in keys)))
    assert [(one.type, one.qualifiers) for one in as_genbank(record).features[1:]] == [
        (key, {}) for key in keys
    ]
    from_gff3 = record_of(gff3("s . promoter 1 9 . + . ID=p"))
    assert the(as_genbank(from_gff3), "regulatory").qualifiers["regulatory_class"] == ["promoter"]
