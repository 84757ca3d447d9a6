"""One difference is planted at a time, and ``compare`` says just that."""

import io

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.documents import gff3
from tests.helpers import EXAMPLES, record_of, run, written

GENES = gff3(
    "s . region 1 300 . + . ID=s",
    "s . gene 1 90 . + . ID=g;Name=one;locus_tag=L1",
    "s . mRNA 1 90 . + . ID=t;Parent=g;Name=one-RA",
    "s . exon 1 30 . + . Parent=t",
    "s . exon 61 90 . + . Parent=t",
    "s . CDS 10 30 . + 0 ID=c;Parent=t;Name=one-PA",
    "s . CDS 61 72 . + 0 ID=c;Parent=t;Name=one-PA",
    "s . mRNA 1 80 . + . ID=u;Parent=g;Name=one-RB",
    "s . gene 101 190 . - . ID=h;Name=two;locus_tag=L2",
    "s . repeat_region 201 220 . + . ID=r;Name=rep",
)


def messages(one, other, **options):
    inputs = [io.StringIO(thing) if isinstance(thing, str) else thing for thing in (one, other)]
    return [one.message for one in bioxmlio.compare(*inputs, **options).differences]


def swapped(text, one, other):
    return text.replace(one, "\0").replace(other, one).replace("\0", other)


def standard(text, format):
    return written(record_of(text), format, standard=True)


@pytest.mark.parametrize(
    ("one", "other", "words"),
    [
        (
            "Name=one;",
            "Name=two;",
            "gene one: its name one is that of the one at complement(101..190)",
        ),
        ("L1", "L2", "gene one: its name L1 is that of the one at complement(101..190)"),
        (
            "one-RA",
            "one-RB",
            "mRNA one-RA: its name one-RA is that of the one at 1..80 in the second",
        ),
    ],
)
@pytest.mark.parametrize("format", ["gff3", "genbank"])
def test_swapped_names(one, other, words, format):
    assert messages(GENES, standard(GENES, format)) == []
    assert words in messages(GENES, standard(swapped(GENES, one, other), format))[0]


@pytest.mark.parametrize("name", ["Name=uno", "Name=o ne", "Note=none"])
def test_a_name_that_only_one_side_has_is_no_difference(name):
    assert messages(GENES, GENES.replace("Name=one;", f"{name};")) == []


def test_a_name_that_several_share_has_not_moved():
    rows = [f"s . CDS {at} {at + 8} . + 0 product={{}}" for at in (1, 11, 21)]
    text = gff3(*rows)
    assert messages(text.format("x", "x", "y"), text.format("z", "x", "x")) == []


def test_a_cds_has_gone_to_an_isoform_with_the_same_exons():
    rows = [f"s . mRNA 1 90 . + . ID={name};Name={name}" for name in ("RA", "RB")]
    text = gff3(*rows, "s . CDS 1 9 . + 0 Name=PA;Parent=RA")
    assert messages(text, text.replace("Parent=RA", "Parent=RB")) == [
        "CDS PA: belongs to RB, not RA"
    ]
    unnamed = text.replace(";Name=RA", "").replace(";Name=RB", "")
    assert messages(unnamed, unnamed.replace("Parent=RA", "Parent=RB")) == []


@pytest.mark.parametrize("mark", ["pseudo=true", "pseudogene=unitary", "gene_biotype=pseudogene"])
def test_pseudo(mark):
    flagged = GENES.replace("Name=two", f"Name=two;{mark}")
    assert messages(GENES, flagged) == ["gene two: is pseudo only in the second"]
    assert messages(flagged, GENES)[0].endswith("gene two: is pseudo only in the first")


def test_a_pseudogenes_parts_need_no_flag_of_their_own():
    flagged = GENES.replace("Name=one;", "Name=one;pseudo=true;")
    assert messages(flagged, flagged.replace("Name=one-RA", "Name=one-RA;pseudo=true")) == []


def test_topology():
    circle = GENES.replace("ID=s\n", "ID=s;Is_circular=true\n")
    assert messages(GENES, circle) == ["is circular, not linear"]
    assert messages(standard(circle, "genbank"), standard(GENES, "genbank")) == [
        "is linear, not circular"
    ]
    silent = GENES.replace("s\t.\tregion\t1\t300\t.\t+\t.\tID=s\n", "")
    result = bioxmlio.compare(io.StringIO(circle), io.StringIO(silent))
    assert (result.equal, result.not_compared["topologies that only one states"]) == (True, 1)


@pytest.mark.parametrize(("mark", "end"), [("end_range=190,.", "5'"), ("start_range=.,101", "3'")])
def test_an_open_end(mark, end):
    partial = GENES.replace("Name=two", f"Name=two;{mark}")
    assert messages(partial, standard(partial, "genbank")) == []
    assert messages(partial, standard(GENES, "genbank")) == [
        f"gene two: has an open {end} end only in the first"
    ]
    assert messages(GENES, partial) == [f"gene two: has an open {end} end only in the second"]


def test_an_open_end_against_a_format_that_has_none():
    gtf = 's\t.\tgene\t1\t9\t.\t+\t.\tgene_id "g";\n'
    partial = gff3("s . gene 1 9 . + . ID=g;start_range=.,1")
    for pair in ((partial, gtf), (gtf, partial)):
        result = bioxmlio.compare(*map(io.StringIO, pair))
        assert (result.equal, result.not_compared) == (True, {"open ends that only one states": 1})


def test_another_frame():
    entry = standard(gff3("s . CDS 1 30 . + 1 ID=c"), "genbank")
    assert messages(entry, entry.replace("codon_start=2", "codon_start=3")) == [
        "CDS: has codon_start 3, not 2"
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\t201\t220", "\t202\t220", "starts at 202, not 201"),
        ("\t201\t220", "\t201\t219", "ends at 219, not 220"),
        ("\t201\t220", "\t205\t215", "starts at 205, not 201"),
        ("\t201\t220", "\t221\t230", "starts at 221, not 201"),
        ("220\t.\t+", "220\t.\t-", "is on the minus strand, not the plus"),
        ("repeat_region", "stem_loop", "is stem_loop, not repeat_region"),
        ("\t61\t72", "\t61\t75", "CDS one-PA: part 2 ends at 75, not 72"),
        ("\t1\t80", "\t2\t80", "mRNA one-RB: exon 1 starts at 2, not 1"),
        ("exon\t1\t30", "exon\t1\t33", "mRNA one-RA: exon 1 ends at 33, not 30"),
    ],
)
def test_a_moved_edge(old, new, words):
    assert messages(GENES, GENES.replace(old, new))[0] == words


@pytest.mark.parametrize("position", [0, 1, 4094, 4095, 4096, 4097, 8191, 8192, 9998, 9999])
def test_every_base_is_compared(position):
    bases = "A" * 10_000
    other = bases[:position] + "C" + bases[position + 1 :]
    result = bioxmlio.compare(SeqRecord(Seq(bases), "s"), SeqRecord(Seq(other), "s"))
    assert [one.message for one in result.differences] == [f"position {position + 1} is C, not A"]
    assert result.compared["residues"] == 10_000


def sequences(one, other):
    return messages(SeqRecord(Seq(one), "s"), SeqRecord(Seq(other), "s"))


def test_how_changed_residues_are_told():
    assert sequences("acgu", "ACGT") == []
    assert sequences("AAAAAA", "ACCAGA") == [
        "position 2..3 is CC, not AA",
        "position 5 is G, not A",
    ]
    assert sequences("ACGT", "ACTTA") == ["has 5 residues, not 4, and differs from position 3"]
    assert sequences("ACGT", "ACG") == ["has 3 residues, not 4, and differs from position 4"]
    assert len(sequences("AA" * 20, "AC" * 20)) == 20
    assert sequences("AA" * 30, "AC" * 30) == ["30 residues differ, the first at 2"]


def test_residues_that_only_one_has_are_counted():
    one, other = Seq({0: "ACGTAC"}, 12), Seq({4: "ACGGG"}, 12)
    result = bioxmlio.compare(SeqRecord(one, "s"), SeqRecord(other, "s"))
    assert (result.equal, result.compared["residues"]) == (True, 2)
    assert result.not_compared == {"residues that only one has": 7}


def test_proteins():
    def cds(protein, end=14):
        return gff3(f"s . CDS 1 {end} . + 0 Name=p;end_range={end},.;translation={protein}")

    assert messages(cds("MKPF"), cds("MKPFG")) == messages(cds("MKPFG"), cds("MKPF")) == []
    assert messages(cds("MKPF"), cds("MKPWG")) == ["CDS p: residue 4 of the protein is W, not F"]
    assert messages(cds("MKPF", 13), cds("MKPFG", 13)) == [
        "CDS p: the protein has 5 residues, not 4"
    ]
    assert messages(cds("MKP"), cds("MKPF")) == ["CDS p: the protein has 4 residues, not 3"]


def test_equal_says_what_was_not_compared():
    tile = EXAMPLES / "tile1.game.xml"
    first, compared, not_compared = run("compare", tile, tile).stderr.splitlines()
    assert (first, compared.startswith("compared: sequences 1, ")) == ("equal", True)
    assert not_compared.startswith("not compared: qualifiers (--qualifiers compares them); IDs; ")
    assert "qualifiers" not in run("compare", tile, tile, "--qualifiers").stderr


# One gene as NCBI gives it in each format.
NCBI_GFF3 = gff3(
    "s RefSeq region 1 30 . + . ID=s:1..30;Dbxref=taxon:9;Name=ANONYMOUS;gbkey=Src;"
    "genome=chromosome;mol_type=genomic DNA;nat-host=Mus;collection-date=2001",
    "s RefSeq gene 1 30 . + . ID=gene-L1;Dbxref=GeneID:5;Name=abc;gbkey=Gene;gene=abc;"
    "gene_biotype=protein_coding;gene_synonym=x,y;locus_tag=L1",
    "s RefSeq CDS 1 30 . + 0 ID=cds-NP_1.1;Parent=gene-L1;Dbxref=GenBank:NP_1.1,GeneID:5;"
    "Name=NP_1.1;Note=one%3B two;gbkey=CDS;gene=abc;locus_tag=L1;product=1%2C4-lyase;"
    "protein_id=NP_1.1;exception=ribosomal slippage;transl_table=11",
)
NCBI_GENBANK = """\
LOCUS       s                         30 bp    DNA     linear   CON 01-JAN-2001
FEATURES             Location/Qualifiers
     source          1..30
                     /organism="Exemplum fictum"
                     /mol_type="genomic DNA"
                     /host="Mus"
                     /db_xref="taxon:9"
                     /collection_date="2001"
     gene            1..30
                     /gene="abc"
                     /locus_tag="L1"
                     /gene_synonym="x; y"
                     /db_xref="GeneID:5"
     CDS             1..30
                     /gene="abc"
                     /locus_tag="L1"
                     /gene_synonym="x; y"
                     /ribosomal_slippage
                     /note="one; two"
                     /codon_start=1
                     /transl_table=11
                     /product="1,4-lyase"
                     /protein_id="NP_1.1"
                     /db_xref="GeneID:5"
CONTIG      join(gap(30))
//
"""


def test_ncbis_two_spellings_of_a_gene_are_equal():
    assert messages(NCBI_GFF3, NCBI_GENBANK, qualifiers=True) == []
    assert messages(NCBI_GENBANK, NCBI_GFF3, qualifiers=True) == []
    assert messages(NCBI_GFF3, NCBI_GENBANK.replace('"Mus"', '"Bos"'), qualifiers=True) == [
        "region ANONYMOUS: host is 'Bos', not 'Mus'"
    ]


def test_qualifiers_that_differ_are_grouped_by_key():
    other = NCBI_GENBANK.replace("GeneID:5", "GeneID:6").replace("one; two", "one")
    assert sorted(messages(NCBI_GFF3, other, qualifiers=True)) == [
        "CDS NP_1.1: note is 'one', not 'one; two'",
        "db_xref differs in 2 features, such as gene abc: db_xref is 'GeneID:6', not 'GeneID:5'",
    ]


@pytest.mark.parametrize("phase", [0, 1, 2])
@pytest.mark.parametrize("strand", "+-")
def test_the_frame_that_we_write_gives_the_protein_in_biopython(phase, strand):
    bases = Seq("C" * phase + "ATGAAACCCTAA")
    residues = bases if strand == "+" else bases.reverse_complement()
    record = record_of(
        gff3(f"s . CDS 1 {len(bases)} . {strand} {phase} ID=c") + f"##FASTA\n>s\n{residues}\n"
    )
    (cds,) = bioxmlio.extract(record, "cds")
    frame = int(cds.description.partition("[frame=")[2][:1] or 1)
    assert cds.seq[frame - 1 :].translate() == "MKP*"
    entry = SeqIO.read(io.StringIO(written(record, "genbank", standard=True)), "genbank")
    assert entry.features[1].translate(entry.seq, cds=False) == "MKP*"
