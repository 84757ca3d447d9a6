"""The feature table as a genome. NCBI's validator is the judge."""

import re

import pytest

import bioxmlio
from tests.helpers import DATA, needs, run
from tests.ncbi import BACTERIUM, FLY, ORF, PROTEIN, genome_of, submit

pytestmark = [needs("tbl2asn"), pytest.mark.filterwarnings("ignore::Bio.BiopythonParserWarning")]
on_both_strands = pytest.mark.parametrize("strand", "+-")
CASES = DATA / "cases/submission"
GENE = ["gene 101 226 . ID=g", "mRNA 101 226 . ID=t;Parent=g"]
CDS = "CDS 101 226 0 ID=c;Parent=t"


def rows_of(table, key):
    return re.findall(rf"(?m)^(\S+)\t(\S+)\t{key}$", table)


@pytest.mark.parametrize(
    "name",
    """isoforms.game.xml abutting_rows.gff3 partial_cds_closed_gene.gff3 partial_short_of_edge.gff3
    symbol_without_gene_row.gff3 pseudo_capital_true.gff3 mitochondrion.gb mgcode.gff3
    already_tagged.gff3 utr_beside_exon.gff3 cds_beside_empty_mrna.gff3
    trans_spliced_cds.gff3""".split(),
)
@pytest.mark.parametrize(
    "organism", [FLY, "Gallus gallus", "Salmonella enterica", "Exemplum fictum"]
)
def test_the_small_cases_are_clean_and_give_our_proteins(name, organism, tmp_path):
    result = submit(CASES / name, tmp_path, organism=organism)
    result.assert_clean()
    assert "Partial" not in result.remarks
    ours = [str(one.protein) for one in bioxmlio.Genome(CASES / name).transcripts if one.protein]
    assert sorted(result.proteins) == sorted(ours)


def test_each_mrna_shares_its_ids_with_one_cds(tmp_path):
    table = submit(CASES / "isoforms.game.xml", tmp_path).table
    pairs = re.findall(
        r"\t(mRNA|CDS)\n(?:.*\n)*?\t+protein_id\t(.*)\n\t+transcript_id\t(.*)", table
    )
    of_mrnas, of_cds = ({ids[1:] for ids in pairs if ids[0] == key} for key in ("mRNA", "CDS"))
    assert len(of_mrnas) == 3 and of_mrnas == of_cds
    assert all(re.fullmatch(r"gnl\|ABCD\|\S+", name) for ids in of_cds for name in ids)


@on_both_strands
@pytest.mark.parametrize(
    "rows",
    [
        [*GENE, "mRNA 101 226 . ID=u;Parent=g;Name=u", f"{CDS},u"],
        ["gene 101 352 . ID=g", "mRNA 101 352 . ID=t;Parent=g", CDS, "CDS 227 352 0 ID=d;Parent=t"],
    ],
)
def test_a_shared_cds_or_mrna_is_given_for_each_partner(rows, strand, tmp_path):
    result = submit(genome_of(tmp_path, rows, "C" * 100 + ORF * 2 + "C" * 50, strand), tmp_path)
    result.assert_clean()
    assert (len(result.features("mRNA")), result.proteins) == (2, [PROTEIN] * 2)


def test_the_files_own_tags_are_enough(tmp_path):
    source = CASES / "symbol_without_gene_row.gff3"
    result = submit(source, tmp_path, organism=BACTERIUM, locus_tag_prefix=None)
    result.assert_clean()
    genes = [(one["gene"], one["locus_tag"], one["at"]) for one in result.features("gene")]
    assert genes == [(["trnS"], ["LMP_2"], "301..373"), (["lmpA"], ["LMP_1"], "901..1200")]


def test_a_symbol_on_the_cds_alone_reaches_the_gene(tmp_path):
    result = submit(genome_of(tmp_path, [*GENE, f"{CDS};gene=lmpA"]), tmp_path)
    assert result.features("gene")[0]["gene"] == ["lmpA"]


def test_hits_and_repeats_have_no_tag_and_no_gene(tmp_path):
    rows = [
        "repeat_region 1 50 . ID=r;locus_tag=OLD_1;gene=rep",
        "transposable_element 51 90 . ID=e;Name=roo",
        "transcript 51 90 . ID=e1;Parent=e",
        "exon 240 260 . ID=x;Note=alone",
        "repeat_region 270 290 . ID=bare",
    ]
    result = submit(genome_of(tmp_path, rows), tmp_path)
    result.assert_clean()
    assert not re.search(r"\t(locus_tag|gene)\b(?!:)", result.table)
    assert "locus_tag: OLD_1" in result.table


def test_a_eukaryote_has_mrnas_and_a_prokaryote_none(tmp_path):
    lone = submit(genome_of(tmp_path, ["CDS 101 226 0 ID=c"]), tmp_path)
    lone.assert_clean()
    assert rows_of(lone.table, "mRNA") == [("<101", ">226")]
    source = genome_of(tmp_path, [GENE[0], f"{GENE[1]};Note=kept", CDS])
    bacterial = submit(source, tmp_path, organism=BACTERIUM)
    bacterial.assert_clean()
    assert (bacterial.features("mRNA"), bacterial.features("CDS")[0]["note"]) == ([], ["kept"])


@on_both_strands
@pytest.mark.parametrize(
    ("before", "phase", "after", "ends"),
    [
        ("C", 0, "C", (1, 122)),
        ("CC", 0, "AA", (1, 124)),
        ("C", 1, "", (1, 122)),
        # Each would gain a residue: a whole codon at the start, and GC for alanine at the end.
        ("CC", 1, "", (3, 123)),
        ("", 0, "GC", (1, 120)),
        ("CCC", 0, "CCC", (4, 123)),
    ],
)
def test_partial_ends_pass_up_and_reach_the_edge(before, phase, after, ends, strand, tmp_path):
    bases = before + "C" * phase + "GCT" * 40 + after
    start, end = len(before) + 1, len(bases) - len(after)
    rows = [f"gene {start} {end} . ID=g", f"mRNA {start} {end} . ID=t;Parent=g"]
    rows += [f"CDS {start} {end} {phase} Parent=t;open5;open3"]
    result = submit(genome_of(tmp_path, rows, bases, strand), tmp_path)
    result.assert_clean()
    assert result.proteins == ["A" * 40]
    five, three = ends if strand == "+" else (len(bases) + 1 - end for end in ends)
    for key in ("gene", "mRNA", "CDS"):
        assert rows_of(result.table, key) == [(f"<{five}", f">{three}")]


def test_a_bacterial_cds_that_is_partial_far_from_the_edge(tmp_path):
    source = genome_of(tmp_path, ["CDS 104 226 0 ID=c;open5"])
    submit(source, tmp_path, organism=BACTERIUM).assert_clean()


def test_a_feature_in_order_is_split(tmp_path):
    text = (CASES / "mitochondrion.gb").read_text()
    (tmp_path / "a.gb").write_text(
        text.replace("ORIGIN", f"{'misc_feature':>17}    order(3..5,9..11)\nORIGIN")
    )
    result = submit(tmp_path / "a.gb", tmp_path)
    result.assert_clean()
    assert [one["at"] for one in result.features("misc_feature")] == ["3..5", "9..11"]


@on_both_strands
@pytest.mark.parametrize(
    ("bases", "protein"),
    [
        ("ACG" + ORF[3:], PROTEIN),
        (ORF[:6] + "TCA" + ORF[9:], "MAL" + "A" * 38),
        (ORF[:-3] + "CAA", PROTEIN),
    ],
)
def test_an_edited_rna_gives_its_stored_protein(bases, protein, strand, tmp_path):
    rows = [*GENE, f"{CDS};exception=RNA editing;translation={protein}"]
    result = submit(genome_of(tmp_path, rows, "C" * 100 + bases + "C" * 9, strand), tmp_path)
    result.assert_clean()
    assert result.proteins == [protein]


@pytest.mark.parametrize(
    ("product", "expected"),
    [
        ("", "lmpA protein"),
        ("hypothetical protein", "lmpA protein"),
        ("putative protein", "lmpA protein"),
        ("0e8a1b2c-3d4e-4f50-8a6b-7c8d9e0f1a2b", "lmpA protein"),
        ("CHKT1|CAV1", "CHKT1 CAV1"),
        ("lamp (wick.", "lamp wick"),
        ("lamp%2C partial", "lamp"),
        ("1%2C4-lyase (EC-like)", "1,4-lyase (EC-like)"),
    ],
)
def test_products(product, expected, tmp_path):
    rows = [f"{GENE[0]};gene=lmpA", GENE[1], f"{CDS};product={product};EC_number=1.1.1.1"]
    result = submit(genome_of(tmp_path, rows), tmp_path)
    result.assert_clean()
    assert result.features("CDS")[0]["product"] == [expected]


@pytest.mark.parametrize(
    ("attributes", "numbers"),
    [
        ("product=lamp;Dbxref=EC:1.1.1.1", ["1.1.1.1"]),
        ("product=lamp (EC 1.1.1.1);Ontology_term=EC:1.1.1.2", ["1.1.1.2", "1.1.1.1"]),
        ("product=lamp;Note=G3DSA:3.40.50.300", []),
        ("eC_number=1.1.1.1", []),
    ],
)
def test_ec_numbers(attributes, numbers, tmp_path):
    result = submit(genome_of(tmp_path, [*GENE, f"{CDS};{attributes}"]), tmp_path)
    result.assert_clean()
    assert sorted(result.features("CDS")[0].get("EC_number", [])) == sorted(numbers)
    assert re.search(r"1\.1\.1\.1|3\.40\.50", result.table)


def test_an_empty_gene_takes_what_lies_at_its_place(tmp_path):
    rows = ["gene 101 226 . Name=COX1 gene", "CDS 101 226 0 Name=COX1"]
    result = submit(genome_of(tmp_path, rows), tmp_path)
    result.assert_clean()
    assert [one["gene"] for one in result.features("gene")] == [["COX1"]]


def test_makers_id_is_no_symbol(tmp_path):
    rows = [f"{GENE[0]};Name=maker-c-augustus-gene-0.3", GENE[1], CDS]
    result = submit(genome_of(tmp_path, rows), tmp_path)
    assert result.features("CDS")[0]["product"] == ["hypothetical protein"]


@pytest.mark.parametrize("kind", ["V_gene_segment", "misc_RNA"])
def test_a_cds_in_another_kind_of_transcript_has_an_mrna(kind, tmp_path):
    rows = [GENE[0], GENE[1].replace("mRNA", kind), CDS]
    submit(genome_of(tmp_path, rows), tmp_path).assert_clean()


def test_a_code_can_show_a_eukaryote(tmp_path):
    source = genome_of(tmp_path, ["CDS 101 226 0 ID=c"])
    submit(source, tmp_path, organism="Candida albicans", genetic_code=12).assert_clean()


@on_both_strands
def test_a_cds_that_runs_off_its_contig_is_partial(strand, tmp_path):
    source = genome_of(tmp_path, ["CDS 101 223 0 ID=c"], "C" * 100 + ORF[:-3] + "T", strand)
    result = submit(source, tmp_path)
    result.assert_clean()
    assert result.proteins == [PROTEIN]


@pytest.mark.parametrize(
    ("title", "task"),
    [("[location=mitochondrion]", "NEEDS_CODE"), ("[gcode=5]", "NEEDS_ORGANELLE")],
)
def test_an_organelle_needs_its_code_and_a_code_its_organelle(title, task, tmp_path):
    source = genome_of(tmp_path, ["CDS 101 226 0 ID=c"], title=title)
    assert submit(source, tmp_path).tasks == {task: ["s"]}


def test_web_apollos_gene(tmp_path):
    result = submit(CASES / "web_apollo.gff3", tmp_path, fasta=CASES / "web_apollo.fa")
    result.assert_clean()
    assert result.features("gene")[0]["gene"] == ["CtsL"]
    assert result.features("CDS")[0]["product"] == ["Cathepsin L precursor"]
    assert not re.search("@|f155e984", result.table)


RNAS = {
    "tRNA": {
        "Name=tRNA:Lys-CTT-1-2": "tRNA-Lys",
        "Name=tRNA:K2:42Ae": "tRNA-Lys",
        "Name=chr1.tRNA12-GlyGCC": "tRNA-Gly",
        "gene=trnW-CCA": "tRNA-Trp",
        "gene=trnfM": "tRNA-Met",
        "Name=tP(UGG)A": "tRNA-Pro",
        "Name=MT-TL1": "tRNA-Leu",
        "product=transfer RNA serine": "tRNA-Ser",
        "Name=trnascan-c-noncoding-Glu_TTC-gene-0.7-tRNA-1": "tRNA-Glu",
        "Name=x;aminoacid=Asn": "tRNA-Asn",
    },
    "rRNA": {
        "product=5S_rRNA": "5S ribosomal RNA",
        "Name=5_8S_rRNA": "5.8S ribosomal RNA",
        "gene=rrn4.5": "4.5S ribosomal RNA",
        "Name=5.8SrRNA:CR40454": "5.8S ribosomal RNA",
    },
    "ncRNA": {"gene=roX1": "roX1", "": "r14"},
}


def test_rnas_get_their_products_from_their_names(tmp_path):
    given = [(key, text) for key in RNAS for text in RNAS[key]]
    given[-2:] = given[:-3:-1]
    rows = [
        f"{key} {200 * n + 1} {200 * n + 150} . ID=r{n};{text}"
        for n, (key, text) in enumerate(given)
    ]
    result = submit(genome_of(tmp_path, rows, "ACGT" * 900), tmp_path)
    result.assert_clean()
    for key, products in RNAS.items():
        assert sorted(one["product"][0] for one in result.features(key)) == sorted(
            products.values()
        )


@pytest.mark.parametrize(
    ("inference", "is_valid"),
    [
        ("ab initio prediction:Prodigal:002006", True),
        ("COORDINATES:profile:Aragorn:1.2", True),
        ("similar to AA sequence:UniProtKB:P12345", True),
        ("similar to AA sequence:RefSeq:WP_000001.1", True),
        ("similar to AA sequence:RefSeq:WP_000001", False),
        ("similar to AA sequence:ISfinder:IS1", False),
        ("ab initio prediction:Gene Mark:1", False),
        ("Prodigal", False),
    ],
)
def test_an_invalid_inference_is_a_note(inference, is_valid, tmp_path):
    result = submit(genome_of(tmp_path, [*GENE, f"{CDS};inference={inference}"]), tmp_path)
    result.assert_clean()
    assert (f"\tinference\t{inference}\n" in result.table) == is_valid
    assert (f"\tnote\tinference: {inference}\n" in result.table) != is_valid


@pytest.mark.parametrize("flagged", range(3))
def test_a_pseudogene_is_one_in_all_its_rows(flagged, tmp_path):
    rows = [row + ";pseudo=True" * (number == flagged) for number, row in enumerate([*GENE, CDS])]
    result = submit(genome_of(tmp_path, rows), tmp_path)
    result.assert_clean()
    assert (result.proteins, "pseudo" in result.features("gene")[0]) == ([], True)


@pytest.mark.parametrize(
    ("title", "attributes", "protein"),
    [
        ("[location=mitochondrion]", ";transl_table=5", "MMS"),
        ("[location=mitochondrion] [gcode=5]", "", "MMS"),
        ("[location=mitochondrion] [gcode=1] [mgcode=9]", "", "MIS"),
        ("[location=mitochondrion] [mgcode=5]", ";transl_table=4", "MIR"),
        ("[location=mitochondrion]", "", "MIR"),
        ("[location=apicoplast] [pgcode=5]", "", "MMS"),
        ("[mgcode=5]", "", "MMS"),
        ("[location=genomic] [gcode=1] [mgcode=5]", "", "MIR"),
    ],
)
def test_the_title_gives_the_code(title, attributes, protein, tmp_path):
    source = genome_of(
        tmp_path, [f"CDS 1 132 0 ID=c{attributes}"], "ATGATAAGA" + ORF[3:], "+", title
    )
    expected = [protein + "A" * 40]
    assert [str(one.seq) for one in bioxmlio.extract(source, "protein")] == expected
    assert submit(source, tmp_path).proteins == expected


WITH_N = "C" * 20 + "N" * 30 + "C" * 50 + ORF + "C" * 1000


@pytest.mark.parametrize(
    ("rows", "options", "task", "names"),
    [
        ([], {}, "NEEDS_GAP", ["s:21..50"]),
        (["gap 21 50 . ID=n"], {}, "NEEDS_GAP_EVIDENCE", ["s:21..50"]),
        (["gap 21 50 . gap_type=within scaffold"], {}, "NEEDS_GAP_EVIDENCE", ["s:21..50"]),
        (["rRNA 301 400 . Name=rr"], {}, "NEEDS_RRNA", ["rr"]),
        (["rRNA 301 400 . Name=rr;product=18S rRNA"], {}, "NEEDS_RRNA", ["rr"]),
        (["CDS 101 220 0 Name=w;gene=w"], {}, "NEEDS_MENDING", ["w"]),
        (["CDS 101 226 0 Name=w;product=lamp remnant"], {}, "NEEDS_PRODUCT", ["w"]),
        (["CDS 101 226 0 Name=w;product=Drosophila lamp"], {}, "NEEDS_PRODUCT", ["w"]),
        (["CDS 101 226 0 Name=w", "misc_RNA 91 300 . Name=r"], {}, "NEEDS_CHOICE", ["w"]),
        (["mRNA 101 226 . gene=w"], {"organism": BACTERIUM}, "NEEDS_MENDING", ["w"]),
        (["CDS 101 226 0 gene=w"], {"locus_tag_prefix": None}, "NEEDS_TAGS", ["w"]),
    ],
)
def test_what_the_validator_refuses_is_listed_by_name(rows, options, task, names, tmp_path):
    bases = WITH_N if "GAP" in task else WITH_N.replace("N", "C")
    result = submit(genome_of(tmp_path, rows, bases), tmp_path, **options)
    assert result.tasks == {task: names}
    assert result.findings and not result.unlisted


def test_a_gap_with_its_evidence_is_no_task(tmp_path):
    rows = ["gap 21 50 . gap_type=within scaffold;linkage_evidence=paired-ends"]
    submit(genome_of(tmp_path, rows, WITH_N), tmp_path).assert_clean()


def test_the_tasks_come_last_with_their_advice(tmp_path):
    rows = ["tRNA 301 372 . Name=tRNA-processing", "match 1 50 . Name=hit", "CDS 101 226 0 ID=c"]
    source = genome_of(tmp_path, rows)
    result = run(
        "convert", source, tmp_path / "a.tbl", "--locus-tag-prefix=ABCD", "--organism", FLY
    )
    changes, trna, hits = result.stderr.splitlines()[-3:]
    assert changes.startswith("for the validator: added 2 gene features")
    assert re.match(
        "warning: before you submit: 1 tRNA needs its amino acid: tRNA-processing", trna
    )
    assert hits.endswith("--no-analyses leaves them out")
    result = run("convert", CASES / "gap_rows.gff3", "--out-dir", tmp_path, "--to", "tbl")
    assert "linkage evidence: c1:801..900" in result.stderr
