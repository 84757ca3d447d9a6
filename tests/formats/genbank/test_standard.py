"""GenBank with only INSDC's keys and qualifiers."""

import io

import pytest
from Bio import SeqIO
from Bio.SeqFeature import SimpleLocation

import bioxmlio
from tests.documents import gff3
from tests.helpers import EXAMPLES, gff3_record, of_type, record_of, the, written
from tests.peers import insdc_faults


def standard(*rows):
    text = written(record_of(gff3(*rows)), "genbank", standard=True)
    record = SeqIO.read(io.StringIO(text), "genbank")
    assert insdc_faults(record) == []
    return record


def test_names_facts_and_links():
    record = standard(
        "s . gene 1 90 . + . ID=AT1G00010;Name=glow;Alias=glow,shine;colour=red;Note=Seen.",
        "s . mRNA 1 90 . + . ID=t;Parent=AT1G00010;Name=glow-RA;Dbxref=nothing,GeneID:1",
        "s . CDS 1 90 . + 0 ID=c;Parent=t;Name=glow-PA;product=luciferase;number=1,2",
    )
    gene, transcript, cds = (dict(one.qualifiers) for one in record.features[1:])
    names = {"gene": ["glow"], "locus_tag": ["AT1G00010"]}
    assert gene == names | {"gene_synonym": ["shine"], "note": ["Seen.", "colour: red"]}
    assert transcript == names | {
        "product": ["glow-RA"],
        "db_xref": ["GeneID:1"],
        "note": ["db_xref: nothing"],
    }
    assert cds == names | {
        "standard_name": ["glow-PA"],
        "product": ["luciferase"],
        "codon_start": ["1"],
        "number": ["1"],
        "note": ["number: 2"],
    }


def test_only_an_exon_that_says_more_stays():
    record = standard(
        "s . mRNA 1 90 . + . ID=t;product=p",
        "s . exon 1 30 . + . Parent=t;Name=first;product=p",
        "s . exon 61 90 . + . Parent=t;Note=Doubtful.",
        "s . exon 95 99 . + . ID=alone",
    )
    assert [int(exon.location.start) for exon in of_type(record, "exon")] == [60, 94]


@pytest.mark.parametrize(
    ("kind", "key", "qualifiers"),
    [
        ("RBS", "regulatory", {"regulatory_class": ["ribosome_binding_site"]}),
        ("LTR", "repeat_region", {"rpt_type": ["long_terminal_repeat"]}),
        ("pseudogene", "gene", {"pseudo": [""]}),
        ("transposable_element", "mobile_element", {"mobile_element_type": ["transposon:x"]}),
        ("SNP", "variation", {"note": ["SNP"]}),
        ("my_own", "misc_feature", {"note": ["my_own"], "standard_name": ["x"]}),
    ],
)
def test_types(kind, key, qualifiers):
    assert (
        the(standard(f"s . {kind} 1 9 . + . Name=x"), key).qualifiers.items() >= qualifiers.items()
    )


def test_a_value_that_insdc_does_not_allow_becomes_a_note():
    feature = the(standard("s . tRNA 1 72 . + . ID=t;anticodon=TCG;citation=FBrf1"), "tRNA")
    assert feature.qualifiers == {"note": ["anticodon: TCG; citation: FBrf1"]}


def test_an_unknown_organism_is_unidentified_with_a_warning():
    text = io.StringIO()
    report = bioxmlio.write(record_of(gff3("s . gene 1 9 . + . ID=g")), text, "embl", standard=True)
    assert '/organism="unidentified"' in text.getvalue()
    assert ["organism is not known" in one.kind for one in report.repairs] == [True]
    assert not bioxmlio.convert(
        EXAMPLES / "tile1.game.xml", io.StringIO(), to_format="gb", standard=True
    ).repairs


def test_other_formats_have_no_standard_form():
    with pytest.raises(ValueError, match="gtf, gff3, genbank, embl, tbl, bed, fasta, newick"):
        written([], "game", standard=True)


def test_exons_stay_where_the_transcript_is_only_a_span():
    record = gff3_record(
        "s . mRNA 11 90 . + . ID=t", *[f"s . exon {at} . + . Parent=t" for at in ("11 30", "61 90")]
    )
    record.features[0].location = SimpleLocation(10, 90, 1)
    assert written(record, "genbank", standard=True).count("     exon ") == 2


def test_ncbis_attributes_go_back_to_their_qualifiers():
    source = (
        "gbkey=Src;nat-host=Mus musculus;isolation-source=gut;plasmid-name=pA;genome=chloroplast;"
        "environmental-sample=true;substrain=K"
    )
    record = standard(
        f"s . region 1 90 . + . ID=s;{source}",
        "s . CDS 1 90 . + 0 gbkey=CDS;Name=NP_1.1;protein_id=NP_1.1;exception=ribosomal slippage",
    )
    assert dict(record.features[0].qualifiers) == {
        "organism": ["unidentified"],
        "mol_type": ["genomic DNA"],
        "host": ["Mus musculus"],
        "isolation_source": ["gut"],
        "plasmid": ["pA"],
        "organelle": ["plastid:chloroplast"],
        "environmental_sample": [""],
        "sub_strain": ["K"],
    }
    assert record.features[1].qualifiers.keys() == {
        "protein_id",
        "product",
        "ribosomal_slippage",
        "codon_start",
    }


@pytest.mark.parametrize(
    ("kind", "gbkey", "key"),
    [
        ("transit_peptide_region_of_CDS", "Prot", "transit_peptide"),
        ("propeptide_region_of_CDS", "Prot", "propeptide"),
        ("sequence_conflict", "misc_difference", "misc_difference"),
        ("region", "misc_feature", "misc_feature"),
        ("primary_transcript", "prim_transcript", "prim_transcript"),
        ("transcript", "mRNA", "mRNA"),
        ("exon", "mRNA", "exon"),
        ("pseudogene", "Gene", "gene"),
    ],
)
def test_ncbis_types_go_back_to_their_keys(kind, gbkey, key):
    assert standard(f"s . {kind} 5 20 . + . gbkey={gbkey}").features[1].type == key


@pytest.mark.parametrize("evidence", [[], ["paired-ends"]])
@pytest.mark.parametrize("is_standard", [True, False])
def test_linkage_evidence_is_never_made_up(evidence, is_standard):
    qualifiers = {"gap_type": ["between scaffolds"], "linkage_evidence": evidence}
    record = record_of(gff3("s . gap 5 20 . + . estimated_length=16"))
    record.features[0].type = "assembly_gap"
    record.features[0].qualifiers |= {key: values for key, values in qualifiers.items() if values}
    text = written(record, "genbank", standard=is_standard)
    gap = SeqIO.read(io.StringIO(text), "genbank").features[1]
    assert (gap.type, gap.qualifiers.get("linkage_evidence", [])) == ("assembly_gap", evidence)


@pytest.mark.parametrize("transcript", ["t", ""])
def test_the_codon_rows_of_gtf_are_left_out(transcript):
    facts = f'gene_id "g"; transcript_id "{transcript}"; product "p"; protein_id "P1"; gbkey "CDS";'
    rows = ["start_codon 1 1", "start_codon 11 12", "CDS 1 1", "CDS 11 18", "stop_codon 19 21"]
    gtf = "".join("\t".join(["s", ".", *row.split(), ".", "+", ".", facts]) + "\n" for row in rows)
    record = SeqIO.read(io.StringIO(written(record_of(gtf), "genbank", standard=True)), "genbank")
    assert {one.type for one in record.features} - {"mRNA"} == {"source", "gene", "CDS"}
