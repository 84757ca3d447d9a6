"""One difference is planted at a time, and ``compare`` says just that."""

import io

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import Location, SeqFeature, SimpleLocation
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
        "CDS hypothetical protein: has codon_start 3, not 2"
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


def rows(one, other, **options):
    """Compare two short files. A row is its type, its ends, and perhaps strand and attributes."""

    def text(lines):
        full = []
        for kind, start, end, *rest in map(str.split, lines):
            strand = rest.pop(0) if rest and rest[0] in "+-" else "+"
            full.append(f"s . {kind} {start} {end} . {strand} 0 {';'.join(rest) or '.'}")
        return gff3(*full)

    return messages(text(one), text(other), **options)


MRNA = ["mRNA 1 90 ID=t", "exon 1 30 Parent=t", "exon 61 90 Parent=t"]
CODING = [*MRNA, "CDS 10 30 ID=c Parent=t", "CDS 61 72 ID=c Parent=t"]
LONE = ["CDS 10 30 ID=c", "CDS 61 72 ID=c"]


@pytest.mark.parametrize(
    ("one", "other", "wanted"),
    [
        (CODING, [*CODING, "start_codon 10 12 Parent=t", "stop_codon 70 72 Parent=c"], []),
        (
            CODING,
            [*CODING, "start_codon 13 15 ID=a Parent=t"],
            ["start_codon a: at 13..15 is only in the second"],
        ),
        (
            MRNA,
            [*MRNA, "start_codon 1 3 ID=a Parent=t"],
            ["start_codon a: at 1..3 is only in the second"],
        ),
        (MRNA, [*MRNA, "exon 61 90 ID=e"], []),
        (MRNA, [*MRNA, "exon 61 89 ID=e"], ["at 61..89 is only in the second"]),
        (["STS 61 90"], ["STS 61 90", "exon 61 90 ID=e"], ["at 61..90 is only in the second"]),
        (MRNA, [*MRNA, "STS 61 90 ID=e"], ["at 61..90 is only in the second"]),
        (LONE, ["mRNA 10 72 ID=t", *CODING[3:]], []),
        (LONE, CODING, ["mRNA t: at join(1..30,61..90) is only in the second"]),
        (
            ["gene 1 9 ID=a"],
            ["mRNA 1 9 ID=a"],
            ["gene a: at 1..9 is only in the first; mRNA a: at 1..9 is only in the second"],
        ),
        (["STS 1 9 ID=a"], ["SNP 1 9 ID=b"], ["is SNP, not STS"]),
        (
            ["STS 1 9 ID=a"],
            ["STS 21 29 ID=b"],
            ["at 1..9 is only in the first", "at 21..29 is only in the second"],
        ),
        (["STS 1 9 ID=a"], ["STS 9 29 ID=b"], ["starts at 9, not 1", "ends at 29, not 9"]),
        (
            ["STS 1 9 ID=a"],
            ["STS 10 29 ID=b"],
            ["at 1..9 is only in the first", "at 10..29 is only in the second"],
        ),
        (
            ["STS 10 29 ID=a"],
            ["STS 1 9 ID=b"],
            ["at 10..29 is only in the first", "at 1..9 is only in the second"],
        ),
        (
            ["STS 1 9 ID=a", "STS 21 29 ID=b"],
            ["STS 22 28 ID=c"],
            ["starts at 22, not 21", "ends at 28, not 29", "at 1..9 is only in the first"],
        ),
        (
            ["STS 1 20 ID=a", "STS 5 30 ID=b"],
            ["STS 2 30 ID=c", "STS 1 25 ID=d"],
            ["ends at 25, not 20", "starts at 2, not 5"],
        ),
        (["tRNA 1 9 ID=a"], ["ncRNA 1 9 ID=a"], ["tRNA a: is ncRNA, not tRNA"]),
        (["SNP 1 9 ID=a"], ["deletion 1 9 ID=a"], ["is deletion, not SNP"]),
        (
            ["gene 1 9 ID=a", "CDS 1 9 Parent=a ID=c"],
            ["gene 1 12 ID=a", "CDS 1 12 Parent=a ID=c"],
            ["CDS c: ends at 12, not 9 (so too in gene a)"],
        ),
        (
            MRNA,
            [row.replace(" ID", " - ID").replace(" Parent", " - Parent") for row in MRNA],
            ["mRNA t: is on the minus strand, not the plus"],
        ),
        (MRNA, [*MRNA, "exon 41 50 Parent=t"], ["mRNA t: exon 2, 41..50, is only in the second"]),
        (
            LONE,
            ["CDS 10 30 ID=c part=2", "CDS 61 72 ID=c part=1"],
            ["CDS c: has its parts in another order"],
        ),
        (
            LONE,
            ["CDS 10 30 ID=c", "CDS 61 72 - ID=c"],
            ["CDS c: part 2 is on the minus strand, not the plus"],
        ),
    ],
)
def test_what_is_a_difference(one, other, wanted):
    assert rows(one, other) == wanted


def test_a_transcript_that_is_repeated_for_a_second_cds_is_no_difference():
    both = [*MRNA, "CDS 1 9 ID=a Parent=t product=a", "CDS 61 69 ID=b Parent=t product=b"]
    twin = [row.replace("=t", "=u") for row in (*MRNA, both[-1])]
    assert rows(both, both[:-1] + twin) == []
    assert rows(both, [*both[:-1], "mRNA 61 80 ID=v", both[-1].replace("=t", "=v")]) != []
    assert rows([*MRNA, both[-1]], [*MRNA, *twin]) != []


@pytest.mark.parametrize(
    ("one", "other", "wanted"),
    [
        ("STS 1 9 ID=a focus=true", "STS 1 9 ID=a", ["STS a: focus, '', is only in the first"]),
        ("STS 1 9 ID=a pseudo=true", "STS 1 9 ID=a", ["STS a: pseudo, '', is only in the first"]),
        ("STS 1 9 ID=a note=", "STS 1 9 ID=b", []),
        ("STS 1 9 ID=a", "STS 1 9 ID=a Name=n", ["STS a: Name, 'n', is only in the second"]),
        (
            "STS 1 9 ID=a gbkey=STS Name=n",
            "STS 1 9 ID=a gbkey=STS",
            ["STS n: Name, 'n', is only in the first"],
        ),
        ("STS 1 9 ID=a gbkey=STS Name=n", "STS 1 9 ID=a Name=m", ["STS n: Name is 'm', not 'n'"]),
        (
            "STS 1 9 ID=a gbkey=STS Dbxref=D:1",
            "STS 1 9 ID=a",
            ["STS a: db_xref, 'D:1', is only in the first"],
        ),
        (
            "STS 1 9 ID=a gene_synonym=x",
            "STS 1 9 ID=a",
            ["STS a: gene_synonym, 'x', is only in the first"],
        ),
        ("CDS 1 9 ID=a transl_table=11", "CDS 1 9 ID=a", []),
        (
            "CDS 1 9 ID=a transl_table=11",
            "CDS 1 9 ID=a transl_table=4",
            ["CDS a: transl_table is '4', not '11'"],
        ),
        ("gene 1 9 ID=a pseudo=true", "pseudogene 1 9 ID=a", []),
        ("gap 1 9 ID=a estimated_length=9", "gap 1 9 ID=a", []),
    ],
)
def test_which_qualifiers_differ(one, other, wanted):
    assert rows([one], [other], qualifiers=True) == wanted


def test_a_qualifier_names_its_gene():
    other = GENES.replace("Name=one-RB", "Name=one-RB;note=x").replace("Name=rep", "Name=rep;map=y")
    result = bioxmlio.compare(io.StringIO(GENES), io.StringIO(other), qualifiers=True)
    assert [(one.kind, one.feature) for one in result.differences] == [
        ("qualifier", "one"),
        ("qualifier", None),
    ]


def test_what_was_compared_is_counted():
    text = GENES.replace("Name=one-PA", "Name=one-PA;translation=MKPFMKPFMK")
    result = bioxmlio.compare(io.StringIO(text), io.StringIO(GENES))
    assert result.compared == {
        "sequences": 1,
        "genes": 2,
        "transcripts": 2,
        "CDS": 1,
        "other features": 1,
    }
    assert result.not_compared == {"proteins": 1}
    piece = bioxmlio.crop(bioxmlio.read(EXAMPLES / "tile1.game.xml"), 2200, 3000)
    counts = bioxmlio.compare(record_of(written(piece, "gff3", standard=True)), piece).not_compared
    assert (
        counts["features' ends outside the sequence"]
        == len(piece.annotations["clipped_features"])
        > 0
    )


@pytest.mark.parametrize(("site", "shown"), [(0, "1"), (30, "30"), (12, "12^13")])
def test_a_site_between_bases(site, shown):
    feature = SeqFeature(SimpleLocation(site, site, 1), type="insertion_site")
    record = SeqRecord(Seq("A" * 30), "s", features=[feature], annotations={"molecule_type": "DNA"})
    assert messages(record, written(record, "genbank")) == []
    assert messages(record, SeqRecord(record.seq, "s")) == [f"at {shown} is only in the first"]


def test_game_states_the_open_ends_of_a_cds_alone():
    whole = ["gene 1 9 ID=g", "mRNA 1 9 ID=t Parent=g", "CDS 1 9 ID=c Parent=t"]
    plain = written(
        record_of(
            gff3(
                *[
                    f"s . {row.replace(' ID', ' . + 0 ID').replace(' Parent', ';Parent')}"
                    for row in whole
                ]
            )
        ),
        "game",
    )
    text = written(record_of(plain), "gff3", standard=True)
    assert messages(plain, text.replace("ID=g", "ID=g;start_range=.,1")) == []
    assert messages(plain, text.replace("ID=c", "ID=c;start_range=.,1")) == [
        "CDS c: has an open 5' end only in the second"
    ]


def test_a_first_phase_is_an_open_end_in_any_format():
    text = standard(gff3("s . CDS 1 30 . + 1 ID=c"), "genbank")
    assert messages(text, text.replace("<1..30", "1..30")) == []


def test_how_sequences_are_paired():
    def named(*pairs):
        return [
            SeqRecord(Seq(None, 4) if bases is None else Seq(bases), name) for name, bases in pairs
        ]

    assert messages(named(("a", "ACGT")), named(("b", "ACGA"))) == [
        "is named b in the second",
        "position 4 is A, not T",
    ]
    assert messages(named(("unnamed", None)), named(("b", "ACGA"))) == []
    assert messages(named(("a", None), ("b", None)), named(("a", None))) == ["is only in the first"]
    # Twins are paired by their names, which their genes then show.
    ones, others = named(("a", "ACGT"), ("b", "ACGT")), named(("b", "ACGT"), ("a", "ACGT"))
    ones[0].features = others[1].features = [SeqFeature(SimpleLocation(0, 3, 1), type="gene")]
    assert messages(ones, others) == []


def test_a_length_counts_only_where_a_file_gives_one():
    gene = "s . gene 1 9 . + . ID=g"
    assert messages(gff3(gene), gff3(gene) + "##sequence-region s 1 50\n") == []
    assert messages(*[gff3(gene) + f"##sequence-region s 1 {n}\n" for n in (10, 50)]) == [
        "has 50 residues, not 10"
    ]


@pytest.mark.parametrize(
    ("position", "is_told_with_the_base"), [(3, False), (7, True), (12, True), (16, False)]
)
def test_a_changed_base_explains_a_protein_only_inside_its_cds(position, is_told_with_the_base):
    bases = "CCCATGAAACCCTAACCC"
    changed = bases[: position - 1] + "G" + bases[position:]
    one, other = (
        record_of(gff3("s . CDS 4 15 . + 0 ID=c") + f"##FASTA\n>s\n{text}\n")
        for text in (bases, changed)
    )
    other.features[0].qualifiers["translation"] = ["MWP"]
    assert len(messages(one, other)) == (1 if is_told_with_the_base else 2)


def test_only_files_records_and_trees_are_compared():
    record = record_of(GENES)
    with pytest.raises(TypeError, match="expected a path, an open file, a record"):
        bioxmlio.compare([record, 5], record)


@pytest.mark.parametrize(
    ("one", "other", "wanted"),
    [
        (["transcript 1 90 ID=t"], ["misc_RNA 1 90 ID=t"], []),
        (["misc_RNA 1 90 ID=t"], ["transcript 1 90 ID=t"], []),
        (["mRNA 1 90 ID=t"], ["mRNA 1 90 ID=t", "exon 1 90 ID=e"], []),
    ],
)
def test_saying_less_is_no_difference(one, other, wanted):
    assert rows(one, other) == wanted


def test_features_in_parts_pair_by_their_whole_span():
    one = ["match 1 10 ID=a", "match 41 50 ID=a", "match 91 100 ID=a"]
    for other in ("match 5 8 ID=b", "match 93 98 ID=b"):
        found = rows(one, [other])
        assert found
        assert not any("only in the second" in line for line in found)


def test_a_part_is_pseudo_if_one_of_its_parents_is():
    def genes(cds):
        return ["gene 1 90 ID=g pseudo=true", "gene 1 99 ID=h", f"CDS 1 9 ID=c Parent=g,h {cds}"]

    assert rows(genes("Note=x"), genes("pseudo=true")) == []


def test_a_part_in_another_entry_is_compared():
    def joined(text):
        feature = SeqFeature(Location.fromstring(f"join(1..9,{text})"), type="misc_feature")
        return SeqRecord(Seq("ACGT" * 5), id="s", features=[feature])

    assert messages(joined("X00001.1:1..9"), joined("X00001.1:1..9")) == []
    (found,) = messages(joined("X00001.1:1..9"), joined("X00001.1:2..9"))
    assert found.endswith("has other parts in other entries")


def test_a_changed_base_names_the_cds_whose_protein_it_changes():
    def coding(bases):
        cds = SeqFeature(SimpleLocation(0, 9, 1), type="CDS", qualifiers={"Name": ["one-PA"]})
        return SeqRecord(Seq(bases), id="s", features=[cds])

    (found,) = messages(coding("ATGAAATAA"), coding("ATGCAATAA"))
    assert "; in one-PA of " in found


def test_a_transcript_with_a_second_cds_of_its_own_is_a_difference():
    lone = [*LONE, "CDS 4 9 ID=d"]
    carried = ["mRNA 10 72 ID=t", *CODING[3:], "CDS 4 9 ID=d Parent=t"]
    assert rows(lone, carried) == ["mRNA t: at 10..72 is only in the second"]
