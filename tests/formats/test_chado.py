import io

import pytest
from Bio import SeqIO

import bioxmlio
from tests.documents import chado, chado_feature, chado_link, chado_place, chado_property, term
from tests.helpers import DATA, no_warnings, of_type, record_of, spans, the, warns

REGION = DATA / "cases/chado/region.chado.xml"


def test_a_region_with_macros():
    with no_warnings():
        record = SeqIO.read(REGION, "chado")
    assert (record.id, len(record), record.annotations["organism"]) == (
        "EG1",
        30,
        "Exemplum fictum",
    )
    assert record.annotations["placements"] == [
        {"sequence": "2R", "start": 1000, "end": 1030, "strand": 1}
    ]
    cds = the(record, "CDS")
    assert (spans(cds), cds.qualifiers["Parent"]) == ([(2, 8, 1), (14, 23, 1)], ["EG1-RA"])
    assert cds.extract(record.seq).translate(cds=True) == "MKPG"
    assert the(record, "gene").qualifiers == {
        "ID": ["EG1"],
        "Name": ["spark"],
        "gene": ["spark"],
        "timelastmodified": ["2004-03-05 10:11:12.5"],
        "db_xref": ["Example:G1", "Example:A7.2"],
        "comment": ["First.", "Second."],
        "synonym": ["spk"],
        "Ontology_term": ["Example:0042"],
        "biological_process": ["glowing"],
        "citation": ["Ref1"],
        "citation_title": ["On glowing"],
        "inverse_alleleof": ["Al1"],
        "inverse_alleleof_name": ["spark[1]"],
    }


def test_the_parent_has_the_files_own_numbers():
    record = bioxmlio.read(REGION, coordinates="parent")
    assert (record.id, spans(the(record, "mRNA"))) == ("2R", [(1000, 1008, 1), (1014, 1028, 1)])


def test_a_match():
    record = bioxmlio.read(REGION)
    wanted = {
        "Parent": "hit",
        "program": "sim4",
        "database": "ESTs",
        "score": "91",
        "Target": "est1 2 8 +",
    }
    wanted |= {"alignment": "ATG-AAA", "target_alignment": "ATGCAAA", "Gap": "M3 I1 M3"}
    assert the(record, "match_part").qualifiers == {"ID": ["hit:1"]} | {
        key: [value] for key, value in wanted.items()
    }
    assert (spans(the(record, "match")), record.annotations["sequences"]["est1"]["length"]) == (
        [(2, 8, 1)],
        8,
    )
    assert not of_type(bioxmlio.read(REGION, analyses=False), "match")


def transcript(*more, low=0, high=6):
    exon = chado_feature("e", "exon", chado_place(0, 12))
    peptide = chado_feature("p", "polypeptide", chado_place(low, high, more="".join(more)))
    return chado_feature("t", "mRNA", chado_link(exon), chado_link(peptide, "derives_from"))


@pytest.mark.parametrize("region", [{}, {"title": "r", "arm": "s", "fmin": 0, "fmax": 12}])
def test_without_residues_the_stop_codon_follows_the_protein(region):
    with no_warnings():
        record = record_of(chado(transcript(), **region))
    assert (record.seq.defined, spans(the(record, "CDS"))) == (False, [(0, 9, 1)])
    supplied = record_of(chado(transcript(), **region), fasta=io.StringIO(">s\nATGAAATAACCC\n"))
    assert the(supplied, "CDS").qualifiers["translation"] == ["MK"]


def test_partial_ends_and_phase():
    more = "<is_fmin_partial>true</is_fmin_partial><phase>1</phase>"
    text = chado(transcript(more, high=7), chado_feature("s", "contig", residues="CAAAGGGTAACC"))
    cds = the(record_of(text), "CDS")
    assert (str(cds.location), cds.qualifiers["codon_start"], cds.qualifiers["translation"]) == (
        "[<0:10](+)",
        ["2"],
        ["KG"],
    )


def test_a_repeat_counts_once_and_a_namesake_of_another_type_is_another():
    gene = chado_feature("a", "gene", chado_place(0, 9), chado_property("note", "n"))
    with no_warnings():
        record = record_of(
            chado(gene, gene, chado_feature("a", "repeat_region", chado_place(0, 5, "")))
        )
    assert [(one.id, one.qualifiers.get("note"), spans(one)) for one in record.features] == [
        ("a", ["n"], [(0, 9, 1)]),
        ("a.2", None, [(0, 5, None)]),
    ]


def test_rows_at_the_top_refer_to_features_by_macro():
    rows = [
        chado_feature(name, kind).replace("<feature>", f'<feature id="{name}">')
        for name, kind in (("g", "gene"), ("t", "tRNA"))
    ]
    rows.append(chado_place(2, 9, -1, more="<feature_id>t</feature_id>"))
    rows.append(chado_link("t", more="<object_id>g</object_id>"))
    assert [(one.id, spans(one)) for one in record_of(chado(*rows)).features] == [
        ("g", [(2, 9, -1)]),
        ("t", [(2, 9, -1)]),
    ]


def test_what_is_only_mentioned_is_a_qualifier():
    orthologue = chado_feature("other", "gene", chado_place(5, 50, host="elsewhere"))
    mutation = chado_feature("m", "point_mutation", chado_place(3, 4))
    allele = chado_feature("allele", "gene", chado_link(mutation))
    links = chado_link(orthologue, "orthologous_to", "object_id") + chado_link(allele, "alleleof")
    with warns("only mentioned.*other"):
        record = record_of(chado(chado_feature("g", "gene", chado_place(0, 9), links)))
    assert [one.qualifiers for one in record.features] == [
        {"ID": ["g"], "orthologous_to": ["other"], "inverse_alleleof": ["allele"]},
        {"ID": ["m"], "part_of": ["allele"]},
    ]


def test_other_tables_are_counted_by_name():
    extra = "<feature_expression><expression_id>undefined</expression_id></feature_expression>" * 2
    text = chado(
        chado_feature("g", "gene", chado_place(0, 9), extra), "<library><name>l</name></library>"
    )
    with warns(r"tables that we do not map.*feature_expression \(2\), library \(1\)"):
        assert len(record_of(text).features) == 1


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (
            "<feature><type_id>nothing</type_id></feature>",
            "line 2: a macro is not defined.*'nothing'",
        ),
        ('<feature op="delete"><uniquename>g</uniquename></feature>', "line 2: .*list of edits"),
        ('<feature><name op="update">g</name></feature>', "line 2: .*list of edits"),
        (
            f"<cvterm_relationship>{term('is_a')}</cvterm_relationship>",
            "line 1: the file has no features.*cvterm_relationship",
        ),
    ],
)
def test_refusals(row, cause):
    with pytest.raises(bioxmlio.FormatError, match=cause):
        record_of(chado(row))
