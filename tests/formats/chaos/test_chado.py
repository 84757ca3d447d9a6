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


def chado_record(*features):
    return record_of(chado(chado_feature("s", "contig", residues="C" * 40), *features))


@pytest.mark.parametrize("kind", ["CDS", "repeat_region"])
@pytest.mark.parametrize("strand", [1, -1])
def test_ranks_on_one_sequence_are_the_parts_of_a_feature(kind, strand):
    ends = [(3, 9), (15, 21), (27, 33)]
    places = [chado_place(*one, strand, more=f"<rank>{n}</rank>") for n, one in enumerate(ends)]
    feature = the(chado_record(chado_feature("c", kind, *places)), kind)
    assert spans(feature) == [(*one, strand) for one in ends[::strand]]
    assert feature.qualifiers.keys().isdisjoint(["Target", "other_location"])


def test_rank_1_of_a_match_is_its_subject_even_on_its_own_sequence():
    places = chado_place(3, 9), chado_place(15, 21, more="<rank>1</rank>")
    match = the(chado_record(chado_feature("m", "match", *places)), "match")
    assert (spans(match), match.qualifiers["Target"]) == ([(3, 9, 1)], ["s 16 21 +"])


def described(*rows, more=""):
    exon = chado_feature("e", "exon", chado_place(3, 9, more=more), *rows)
    return the(chado_record(exon), "exon").qualifiers


def test_a_publication_with_a_ref_that_is_no_macro():
    pubs = [
        '<pub ref="On genesJ. 1:2"><title>On genes</title><miniref>J. 1:2</miniref></pub>',
        '<pub ref="PUB0001"/>',
    ]
    found = described(*[f"<feature_pub><pub_id>{pub}</pub_id></feature_pub>" for pub in pubs])
    assert (found["citation"], found["citation_title"]) == (["J. 1:2", "PUB0001"], ["On genes"])


def test_the_phase_of_an_exon_is_kept():
    assert described(more="<phase>2</phase>")["phase"] == ["2"]


def test_what_is_denied_or_no_longer_current_is_not_given_as_plain():
    def synonym(name, is_current):
        named = f"<synonym_id><synonym><name>{name}</name></synonym></synonym_id>"
        return f"<feature_synonym>{named}<is_current>{is_current}</is_current></feature_synonym>"

    xref = "<dbxref_id><dbxref><accession>DB:1</accession></dbxref></dbxref_id>"
    found = described(
        *[synonym("old", 0), synonym("new", 1), synonym("new", 0)],
        f"<feature_dbxref>{xref}<is_current>false</is_current></feature_dbxref>",
        f"<feature_cvterm>{term('binding', 'cvterm_id')}<is_not>1</is_not></feature_cvterm>",
    )
    assert dict(found) == {
        "ID": ["e"],
        "synonym": ["new"],
        "former_synonym": ["old"],
        "former_db_xref": ["DB:1"],
        "not_Ontology_term": ["binding"],
        "not_term": ["binding"],
    }
