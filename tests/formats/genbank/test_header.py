"""The header of GenBank and EMBL, as Biopython reads it."""

import io

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from hypothesis import given
from hypothesis import strategies as st

import bioxmlio
from tests.documents import chaos, feature, game, game_map, place
from tests.helpers import (
    CORPUS,
    as_genbank,
    corpus,
    each,
    feature_facts,
    needs_shared,
    no_warnings,
    record_of,
    written,
)

FORMATS = pytest.mark.parametrize("format", ["genbank", "embl"])


def made(id="s", dbxrefs=(), features=(), **annotations):
    return SeqRecord(
        Seq("ACGT" * 10),
        id,
        description="",
        dbxrefs=list(dbxrefs),
        features=list(features),
        annotations=annotations,
    )


def trip(record, format, **options):
    """Give what Biopython reads, and the losses that we reported."""
    text = io.StringIO()
    report = bioxmlio.write(record, text, format, **options)
    with no_warnings():
        back = SeqIO.read(io.StringIO(text.getvalue()), format)
    return back, "\n".join(loss.kind for loss in report.losses)


@needs_shared
@each([*corpus("genbank"), CORPUS / "other-tools/arab1.gb"])
@FORMATS
def test_an_entry_of_ncbi_comes_back(path, format):
    record = SeqIO.read(path, "genbank")
    back, _ = trip(record, format)
    assert (back.id, back.description, back.seq) == (record.id, record.description, record.seq)
    assert sorted(back.dbxrefs) == sorted(record.dbxrefs)
    assert feature_facts(back)[1:] == feature_facts(record)[1:]
    if format == "genbank":
        assert back.annotations.items() >= record.annotations.items()
    for key in ("accessions", "organism", "taxonomy"):
        assert back.annotations[key] == record.annotations[key]
    for ours, theirs in zip(
        back.annotations["references"], record.annotations["references"], strict=True
    ):
        assert (ours.title, ours.journal, ours.location) == (
            theirs.title,
            theirs.journal,
            theirs.location,
        )


def test_the_source_says_what_is_known():
    extra = "<organism>Drosophila simulans</organism><db_xref>taxon:7240</db_xref>"
    back = as_genbank(record_of(game(game_map(101, 112), "ACGTACGTACGT", seq_extra=extra)))
    assert (back.features[0].type, str(back.features[0].location)) == ("source", "[0:12](+)")
    assert back.features[0].qualifiers == {
        "organism": ["Drosophila simulans"],
        "mol_type": ["genomic DNA"],
        "db_xref": ["taxon:7240"],
        "chromosome": ["X"],
    }
    assert back.annotations["data_file_division"] == "INV"


def test_a_contig_is_not_called_a_chromosome():
    record = record_of(game(game_map(1, 4).replace(">X<", ">Contig12<"), "ACGT"))
    assert "chromosome" not in as_genbank(record).features[0].qualifiers


def test_a_databank_entry_is_the_source_and_comes_first():
    rows = [feature("DB:AB123456.2", "contig", residues="ACGT" * 5)]
    rows += [
        feature(name, kind, place(0, end, "DB:AB123456.2"))
        for name, kind, end in (("g", "gene", 9), ("e", "databank_entry", 20))
    ]
    back = as_genbank(record_of(chaos(*rows)))
    assert [(one.type, one.qualifiers["ID"]) for one in back.features] == [
        ("source", ["e"]),
        ("gene", ["g"]),
    ]
    assert (back.id, back.annotations["accessions"]) == ("AB123456.2", ["AB123456"])


@pytest.mark.parametrize(
    ("annotations", "dates", "wanted"),
    [
        ({"date": "3-Feb-2001"}, ["2004-01-01"], "03-FEB-2001"),
        ({"chaos_metadata": {"export_unixtime": "1000000000"}}, [], "09-SEP-2001"),
        ({}, ["Sat Nov 09 16:20:18 PST 2002", "09/15/2000 12:53:25", "soon"], "09-NOV-2002"),
        ({}, ["2001-02-30"], "01-JAN-1980"),
    ],
)
def test_dates(annotations, dates, wanted):
    features = [
        SeqFeature(SimpleLocation(0, 4), type="gene", qualifiers={"date": [one]}) for one in dates
    ]
    record = made(features=features, **annotations)
    assert as_genbank(record).annotations["date"] == wanted
    assert f"DT   {wanted}" in written(record, "embl")


@pytest.mark.parametrize(
    ("annotations", "genbank", "embl"),
    [
        ({}, "UNA", "UNC"),
        ({"data_file_division": "UNK", "organism": "Homo sapiens"}, "PRI", "HUM"),
        ({"data_file_division": "PLN", "taxonomy": ["Eukaryota", "Fungi"]}, "PLN", "FUN"),
        ({"data_file_division": "MAM"}, "MAM", "MAM"),
        ({"data_file_division": "PRO"}, "BCT", "PRO"),
        ({"data_file_division": "HTG", "organism": "Mus musculus"}, "HTG", "MUS"),
    ],
)
def test_divisions(annotations, genbank, embl):
    for format, wanted in (("genbank", genbank), ("embl", embl)):
        assert trip(made(**annotations), format)[0].annotations["data_file_division"] == wanted


@FORMATS
def test_awkward_fields_are_kept(format):
    organism = "Exemplum " + "fictum subspecies " * 6 + "finis"
    record = made(
        "scaffold.001",
        ["FlyBase:FBgn1", "GO:GO:0001"],
        organism=organism,
        keywords=["a", "b c"],
        taxonomy=["Animalia"],
    )
    back, losses = trip(record, format)
    assert (back.id, back.dbxrefs, losses) == (record.id, record.dbxrefs, "")
    assert back.annotations.items() >= record.annotations.items()


WORDS = st.lists(
    st.sampled_from([*'a1.:;/"- é', "0", ".2", "word " * 12, "x" * 70]), max_size=6
).map("".join)


@FORMATS
@pytest.mark.parametrize("standard", [False, True])
@given(name=WORDS, xref=WORDS)
def test_a_name_or_cross_reference_is_kept_or_reported(format, standard, name, xref):
    back, losses = trip(made(name or "s", [f"db:{xref}"]), format, standard=standard)
    assert back.id == (name or "s") or "names that" in losses
    if xref.strip() not in (back.id, ""):
        assert (
            back.dbxrefs == [" ".join(f"db:{xref}".split())]
            or "cross-references" in losses
            or "ASCII" in losses
        )


@FORMATS
@given(
    words=st.lists(
        st.sampled_from(["/gene=x", "word", '"quoted"', "a" * 20, "/"]), min_size=1, max_size=30
    )
)
def test_a_note_is_kept_or_reported(format, words):
    note = " ".join(words)
    record = made(
        features=[SeqFeature(SimpleLocation(0, 4, 1), type="gene", qualifiers={"note": [note]})]
    )
    back, losses = trip(record, format)
    assert list(back.features[1].qualifiers) == ["note"]
    assert back.features[1].qualifiers["note"] == [note] or "words longer than a line" in losses
    assert sum(line[21:22] == "/" for line in written(record, format).splitlines()) == 3


def test_a_note_is_not_wrapped_before_a_slash():
    note = "x" * 45 + " and /pseudo is only a word here"
    record = made(
        features=[SeqFeature(SimpleLocation(0, 4, 1), type="gene", qualifiers={"note": [note]})]
    )
    assert "and /pseudo" in written(record, "genbank")
    assert as_genbank(record).features[1].qualifiers == {"note": [note]}


@pytest.mark.parametrize(
    ("topology", "site", "text"),
    [("linear", 0, "1"), ("linear", 40, "40"), ("linear", 7, "7^8"), ("circular", 0, "40^1")],
)
def test_sites(topology, site, text):
    record = made(
        features=[SeqFeature(SimpleLocation(site, site, 1), type="misc_feature")], topology=topology
    )
    assert f"misc_feature    {text}\n" in written(record, "genbank")
    assert ("sites at an end" in trip(record, "genbank")[1]) == ("^" not in text)


def test_keys_get_their_mandatory_qualifiers():
    kinds = {
        "ncRNA": ("ncRNA_class", "other"),
        "regulatory_region": ("regulatory_class", "other"),
        "protein_binding_site": ("bound_moiety", "unknown"),
        "gap": ("estimated_length", "4"),
        "mobile_genetic_element": ("mobile_element_type", "other:x"),
        "operon": ("operon", "x"),
    }
    features = [
        SeqFeature(SimpleLocation(0, 4), type=kind, qualifiers={"Name": ["x"]}) for kind in kinds
    ]
    for one, (name, value) in zip(
        as_genbank(made(features=features)).features[1:], kinds.values(), strict=True
    ):
        assert one.qualifiers[name] == [value]


@FORMATS
def test_a_record_without_residues_comes_back_without(format):
    back = record_of(written(SeqRecord(Seq(None, 50), "s"), format))
    assert (len(back), back.seq.defined, "contig" in back.annotations) == (50, False, False)
