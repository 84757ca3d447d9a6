"""All that was read is written, cut or left out, with a cause and an input."""

import io
import json
import pickle

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import CompoundLocation, SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.documents import game, game_gene, game_span, gff3
from tests.helpers import DATA, EXAMPLES, folder_of, no_warnings, run, warns, written
from tests.planted import OUTPUTS

CASES = DATA / "cases/accounts"
TILE = EXAMPLES / "tile1.game.xml"
ARCHIVE = EXAMPLES.parent / "archive"


@pytest.fixture
def verify(tmp_path):
    def verify(source, name, **options):
        source = io.StringIO(source) if isinstance(source, str) else source
        return bioxmlio.convert(source, tmp_path / name, verify=True, **options)

    return verify


@pytest.fixture
def accounts(tmp_path):
    def accounts(*words):
        assert run("convert", *words, "--report", "r.json", cwd=tmp_path).returncode == 0
        found = json.loads((tmp_path / "r.json").read_text())
        return {one["source"].rpartition("/")[2]: one for one in found}

    return accounts


def numbers(report, thing):
    counts = report["counts"] if isinstance(report, dict) else report.counts
    return tuple(counts[thing][key] for key in ("read", "written", "cut", "left_out"))


def named(account):
    return [(gene["name"], gene["fate"]) for gene in account["affected_genes"]]


def test_a_whole_conversion_is_complete(verify):
    report = verify(TILE, "a.gff3")
    assert (report.verdict, report.causes) == ("complete", [])
    read = {thing: count["written"] for thing, count in report.counts.items()}
    assert read == dict(sequences=1, genes=2, transcripts=3, proteins=3, features=1, trees=0)  # noqa: C408
    assert pickle.loads(pickle.dumps(report)).counts == report.counts


def test_without_verify_there_is_no_verdict(tmp_path):
    report = bioxmlio.convert(TILE, tmp_path / "a.gff3")
    assert (report.verdict, report.counts, report.comparison) == (None, None, None)


def test_an_empty_gtf_is_not_complete(verify):
    report = verify(gff3("s . match 1 9 . + . ID=a", "s . repeat_region 3 9 . + . ID=b"), "a.gtf")
    assert (report.verdict, numbers(report, "features")) == ("partial", (2, 0, 0, 2))
    assert numbers(report, "sequences") == (1, 0, 0, 1)
    assert "left out 2 other features (GTF holds only genes)" in str(report)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("options", "genes", "transcripts", "features", "cause"),
    [
        ({"genes": "wick"}, 1, 1, 0, "other genes"),
        ({"region": "tile1:2101-2200"}, 1, 1, 0, "region"),
        ({"isoforms": "longest"}, 2, 2, 1, "isoforms"),
        ({"analyses": False}, 2, 3, 0, "analyses"),
    ],
)
@pytest.mark.parametrize("kind", ["game", "gff3", "db", "record", "folder"])
def test_a_filter_is_a_cause(
    verify, tmp_path, kind, options, genes, transcripts, features, cause, jobs
):
    source = {"game": TILE, "record": bioxmlio.read(TILE), "folder": ARCHIVE}.get(kind)
    if source is None:
        bioxmlio.convert(TILE, source := tmp_path / f"in.{kind}")
    whole, report = verify(source, "a.gb"), verify(source, "a.gb", jobs=jobs, **options)
    assert report.verdict == "partial" and all(cause in one["cause"] for one in report.causes)
    assert numbers(report, "genes") == (2, genes, 0, 2 - genes)
    assert numbers(report, "transcripts") == (3, transcripts, 0, 3 - transcripts)
    assert numbers(report, "features")[0] == numbers(whole, "features")[0]
    assert kind == "folder" or numbers(report, "features")[1] == features


@pytest.mark.parametrize("name", ["a.xff", "a.gtf", "a.bed"])
def test_residues_that_are_left_out_make_it_partial(verify, name):
    report = verify(TILE, name)
    assert (report.verdict, numbers(report, "sequences")) == ("partial", (1, 1, 1, 0))


@pytest.mark.parametrize(
    "words", [["a.faa"], ["a.fa", "--extract", "cds", "--standard"], ["a.gff3"]]
)
@pytest.mark.parametrize("flags", [[], ["--verify"]])
def test_a_gene_off_the_end_is_named(accounts, words, flags):
    folder = CASES / "off_end"
    (account,) = accounts(
        folder / "genes.gff3", *words, "--fasta", folder / "short.fa", *flags
    ).values()
    assert ("G2.t1", "left out") in named(account) and numbers(account, "proteins") == (2, 1, 0, 1)
    lost = [gene["name"] for loss in account["losses"] for gene in loss["genes"]]
    assert lost == ["name2", "G2.t1"] and account["needs_a_look"]


@pytest.mark.parametrize(("strand", "ends"), [("+", "4 60"), ("-", "4 60")])
def test_a_protein_that_is_cut_is_named(verify, tmp_path, strand, ends):
    rows = [
        f"s . {kind} {ends} . {strand} {phase} {ids}"
        for kind, phase, ids in [
            ("gene", ".", "ID=g"),
            ("mRNA", ".", "ID=t;Parent=g"),
            ("CDS", 0, "Parent=t"),
        ]
    ]
    fasta = io.StringIO(">s\n" + "GCC" * 10)
    report = verify(gff3(*rows), "a.faa", fasta=fasta)
    assert (report.verdict, numbers(report, "proteins")) == ("partial", (1, 1, 1, 0))
    assert "cut 1 gene (g) and 1 transcript (t)" in str(report)


def test_a_protein_that_rederive_changes_is_named(verify, accounts):
    report = verify(CASES / "exon_edited.gff3", "a.gb", rederive=True)
    assert "alpha had 39 residues, and now has 19" in str(report)
    assert (report.coding.confirmed, report.verdict) == (1, "partial")
    assert numbers(report, "proteins") == (2, 2, 1, 0)
    (account,) = accounts(CASES / "exon_edited.gff3", "a.faa", "--rederive").values()
    assert named(account) == [("alpha-RA", "changed")] and account["coding"]["confirmed"] == 1


def test_a_protein_that_rederive_leaves_alone_stays_confirmed(verify):
    report = verify(TILE, "a.gb", rederive=True)
    assert (report.coding.confirmed, report.verdict, report.repairs) == (3, "complete", [])


@pytest.mark.parametrize("standard", [False, True])
@pytest.mark.parametrize(
    ("source", "name"),
    [("introns.gtf", "a.gtf"), ("repeated_tips.nwk", "a.nwk"), ("named_support.nhx", "a.nwk")],
)
def test_a_declared_loss_is_no_difference(verify, source, name, standard):
    report = verify(CASES / source, name, standard=standard)
    assert report.comparison.equal
    assert report.verdict == ("partial" if "support" in source else "complete")


def test_a_broken_word_is_a_minor_detail(verify):
    report = verify(CASES / "long_note.gff3", "a.gb")
    assert report.verdict == "complete" and "2 minor details were respelt" in str(report)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("format", ["genbank", "embl"])
def test_a_feature_without_a_location_is_counted(verify, format):
    text = (CASES / "no_location.gb").read_text()
    if format == "embl":
        text = written(bioxmlio.read(io.StringIO(text)), "embl").replace(
            "FT   gene", "FT   RBS\nFT   gene"
        )
    report = verify(text, "a.gb", strict=True)
    read = 2 + (format == "embl")  # Our EMBL has a source.
    assert (report.verdict, numbers(report, "features")) == ("partial", (read, read - 1, 0, 1))


def test_the_table_has_no_control_characters(tmp_path):
    bioxmlio.convert(CASES / "control_characters.gff3", tmp_path / "a.tsv")
    heading, row = (tmp_path / "a.tsv").read_text().splitlines()
    assert row.count("\t") == heading.count("\t") and r"a\tb\nc\x1b[31m" in row


def test_genes_that_were_numbered_anew_are_paired_by_their_place():
    folder = CASES / "renumbered"
    for options in ({}, {"fasta": folder / "genome.fa"}):
        rows = bioxmlio.compare(folder / "run1.gff3", folder / "run2.gff3", **options).genes
        changes = sorted((row["change"], row["start"], row["other_start"]) for row in rows)
        assert changes == [("added", None, 41), *(("unchanged", at, at) for at in (321, 641, 921))]


def test_a_contradicted_protein_comes_back_from_genbank(verify, tmp_path):
    parts = game_span(1, 3, "start_codon", 'produces_seq="p"'), game_span(1, 306)
    stored = "M" + "W" * 100
    text = game(game_gene(*parts, protein=stored), "ATG" + "GCC" * 100 + "TAA")
    assert verify(text, "a.gb").verdict == "complete"
    cds = next(one for one in bioxmlio.read(tmp_path / "a.gb").features if one.type == "CDS")
    assert cds.qualifiers["stored_translation"] == [stored]


def test_standard_genbank_keeps_the_cds_of_each_isoform(verify, tmp_path):
    report = verify(DATA / "cases/proof/isoforms_share_a_cds.gff3", "a.gb", standard=True)
    coding = [one for one in SeqIO.read(tmp_path / "a.gb", "gb").features if one.type == "CDS"]
    assert len(coding) == 2 and coding[0].qualifiers != coding[1].qualifiers
    assert numbers(report, "proteins") == (2, 2, 0, 0)


def renamed_gene(protein):
    gene = game_gene(game_span(1, 3, "start_codon", 'produces_seq="new-PA"'), game_span(1, 9))
    peptide = f"<seq id='t-PA' type='aa'><residues>{protein}</residues></seq>"
    return game(gene.replace('id="t"', 'id="t-RA"') + peptide * bool(protein), "ATGAAATAA")


def test_a_peptide_under_an_older_id_is_checked(verify):
    with no_warnings():
        assert verify(renamed_gene("MK"), "a.gb").coding.confirmed == 1
    assert verify(renamed_gene("MW"), "a.gb", strict=True).coding.contradicted == 1
    assert {one.severity for one in bioxmlio.validate(io.StringIO(renamed_gene("MW")))} == {
        "warning"
    }


def test_a_produces_seq_that_leads_nowhere_is_reported(verify):
    with warns("produces_seq names no sequence.*new-PA"):
        assert verify(renamed_gene(""), "a.gb", strict=True).verdict == "complete"


def test_a_loss_is_charged_to_the_file_that_had_it(accounts):
    found = accounts(ARCHIVE, "a.gtf", "--verify")
    lost = {
        name: sum(loss["count"] for loss in one["losses"] if "GTF has no rows" in loss["kind"])
        for name, one in found.items()
    }
    results = {path.name: path.read_text().count("<result_set") for path in ARCHIVE.iterdir()}
    assert lost == {name: results[name] for name in found} and sum(lost.values()) > 1
    assert all(found[name]["state"] != "fine" for name in lost if lost[name])


def test_a_gene_of_two_files_counts_in_both_and_once_in_all(verify, accounts, tmp_path):
    rows = ["s . gene 1 9 . + . ID=g", "s . mRNA 1 9 . + . ID=t;Parent=g"]
    files = {"a.gff3": gff3(*rows), "b.gff3": gff3(*rows, "s . gene 20 29 . - . ID=h")}
    folder = folder_of(tmp_path / "in", files)
    assert numbers(verify(folder, "a.gb", merge=True), "genes") == (2, 2, 0, 0)
    found = accounts(folder, "b.gb", "--merge", "--gene", "h", "--verify")
    assert [numbers(one, "genes") for one in found.values()] == [(1, 0, 0, 1), (2, 1, 0, 1)]


def test_a_tree_is_left_out_when_only_its_sequences_are_written(verify):
    assert numbers(verify(EXAMPLES / "family.phyloxml", "a.fa"), "trees") == (1, 0, 0, 1)


def test_trees_keep_the_metadata_of_their_own_documents(verify, tmp_path):
    tree = bioxmlio.read_tree(io.StringIO("(a,b);"))
    bioxmlio.write(tree, tmp_path / "plain.nexml")
    meta = '<meta xsi:type="nex:LiteralMeta" property="cdao:by" content="me"/><otus'
    (tmp_path / "own.nexml").write_text(
        (tmp_path / "plain.nexml").read_text().replace("<otus", meta)
    )
    assert (
        verify([tmp_path / "own.nexml", tmp_path / "plain.nexml"], "a.nexml").verdict == "complete"
    )
    assert [len(one.properties) for one in bioxmlio.parse_trees(tmp_path / "a.nexml")] == [1, 0]


def test_each_outcome_of_a_batch_has_its_verdict(tmp_path):
    sources = [TILE, CASES / "introns.gtf"]
    outcomes = bioxmlio.convert_many(sources, tmp_path, "gtf", jobs=2, verify=True)
    assert [outcome.report.verdict for outcome in outcomes] == ["partial", "complete"]


GENE = "s . gene 1 60 . {0} . ID=g"
PLAUSIBLE = {
    "nested": [
        GENE,
        "s . primary_transcript 1 60 . {0} . ID=t;Parent=g",
        "s . miRNA 9 30 . {0} . ID=m;Parent=t",
    ],
    "shared CDS": [
        GENE,
        "s . mRNA 1 60 . {0} . ID=t;Parent=g",
        "s . mRNA 4 60 . {0} . ID=u;Parent=g",
        "s . CDS 10 39 . {0} 0 ID=p;Parent=t,u",
    ],
    "slippage": [
        GENE,
        "s . CDS 1 30 . {0} 0 ID=p;Parent=g;exception=ribosomal slippage",
        "s . CDS 30 59 . {0} 0 ID=p;Parent=g;exception=ribosomal slippage",
    ],
    "stop beyond the exon": [
        GENE,
        "s . mRNA 4 57 . {0} . ID=t;Parent=g",
        "s . exon 4 57 . {0} . Parent=t",
        "s . CDS 1 60 . {0} 0 Parent=t",
    ],
    "pseudogene as a transcript": [
        GENE,
        "s . pseudogene 1 60 . {0} . ID=t;Parent=g",
        "s . exon 1 60 . {0} . Parent=t",
    ],
    "kind of pseudogene": [GENE + ";pseudogene=processed", "s . exon 1 60 . {0} . Parent=g;note=x"],
    "class of RNA": [GENE, "s . ncRNA 1 60 . {0} . ID=t;Parent=g;transcript_biotype=miRNA"],
    "second CDS": [
        GENE,
        "s . mRNA 1 60 . {0} . ID=t;Parent=g",
        "s . exon 1 20 . {0} . Parent=t",
        "s . exon 41 60 . {0} . Parent=t",
        "s . CDS 4 15 . {0} 0 ID=p;Parent=t",
        "s . CDS 25 36 . {0} 0 ID=q;Parent=t",
    ],
}


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("shape", PLAUSIBLE)
def test_an_unusual_gene_raises_no_false_alarm(verify, shape, strand):
    text = gff3(*(row.format(strand) for row in PLAUSIBLE[shape]))
    for ending, standard in [one for one in OUTPUTS if not one[0].startswith("fa")]:
        report = verify(text, f"a.{ending}", standard=standard)
        assert report.comparison.differences == [], (ending, standard)


def flat_record(*features):
    return SeqRecord(
        Seq("ACGT" * 25),
        "s",
        features=[
            SeqFeature(place, type=kind, qualifiers={"gene": ["a"]}) for kind, place in features
        ],
        annotations={"molecule_type": "DNA"},
    )


def test_an_mrna_with_one_exon_feature_has_a_row_for_each_exon(verify, tmp_path):
    exons = [SimpleLocation(at, at + 10, 1) for at in (10, 40, 60)]
    record = flat_record(("mRNA", CompoundLocation(exons)), ("exon", exons[1]))
    assert verify(record, "a.gff3").verdict == "complete"
    rows = [line.split("\t") for line in (tmp_path / "a.gff3").read_text().splitlines()]
    assert [row[3] for row in rows if row[2:3] == ["exon"] and "Parent=" in row[8]] == [
        "11",
        "41",
        "61",
    ]


def test_a_trans_spliced_cds_stays_in_its_gene(verify, tmp_path):
    parts = [SimpleLocation(4, 12, -1), SimpleLocation(40, 50, 1), SimpleLocation(60, 66, 1)]
    record = flat_record(("gene", CompoundLocation(parts)), ("CDS", CompoundLocation(parts)))
    report = verify(record, "a.gff3")
    assert report.verdict == "complete" and "Parent of a CDS" in str(report.losses)
    assert len(bioxmlio.Genome(tmp_path / "a.gff3")) == 1


@pytest.mark.parametrize("what", ["intron", "utr3"])
def test_a_transcript_off_the_end_is_named_when_its_parts_are_extracted(accounts, what):
    folder = CASES / "off_end"
    words = ["a.fa", "--extract", what, "--fasta", folder / "short.fa", "--verify"]
    assert named(accounts(folder / "genes.gff3", *words)["genes.gff3"]) == [
        ("name2", "left out"),
        ("G2.t1", "left out"),
    ]


def test_a_changed_protein_is_named_even_if_the_output_has_no_proteins(accounts):
    (account,) = accounts(CASES / "exon_edited.gff3", "a.gtf", "--rederive").values()
    assert named(account) == [("alpha-RA", "changed")]


def test_celeras_results_need_a_look_beside_the_genes_of_another_sequence(accounts):
    found = accounts(ARCHIVE / "tile1-ests.gbf", EXAMPLES / "tile2.chaos.xml", "a.gff3")
    assert [one["needs_a_look"] for one in found.values()] == [True, False]


def along(*ends):
    parts = [SimpleLocation(start, end, 1) for start, end in ends]
    return parts[0] if len(parts) == 1 else CompoundLocation(parts)


@pytest.mark.parametrize(
    "features",
    [
        [("mRNA", along((0, 90))), ("CDS", along((10, 22), (40, 52)))],
        [("mRNA", along((0, 30), (29, 90)))],
        [("prim_transcript", along((0, 90))), ("5'UTR", along((0, 9))), ("3'UTR", along((80, 90)))],
    ],
)
def test_an_unusual_genbank_gene_raises_no_false_alarm(verify, features):
    text = written(flat_record(("gene", along((0, 90))), *features), "genbank")
    for name in ("a.gtf", "a.gff3", "a.bed"):
        assert verify(text, name, standard=True).comparison.differences == []


def test_a_protein_record_is_its_own_protein(verify):
    record = flat_record(("CDS", SimpleLocation(0, 100)))
    record.annotations["molecule_type"] = "protein"
    assert numbers(report := verify(record, "a.faa"), "sequences") == (1, 1, 0, 0)
    assert report.comparison.equal


def test_a_sequence_whose_name_repeats_is_counted(verify):
    assert numbers(verify(">a\nACGT\n>a\nGGCC\n", "a.fa"), "sequences") == (2, 1, 0, 1)
    assert verify([flat_record(), flat_record()], "a.fa").verdict == "complete"


def test_the_support_of_a_node_that_is_removed_is_a_loss(verify):
    assert verify("(((a,b)90)80,c,d);", "a.nwk", standard=True).verdict == "partial"
    assert verify("((a,b)-0.2,c,d);", "a.nhx").verdict == "complete"


def test_the_pseudogene_of_flybases_gtf_is_one_gene(verify):
    ids = ['gene_id "g";', 'gene_id "g"; transcript_id "t";']
    rows = [("gene", ids[0]), ("pseudogene", ids[1]), ("exon", ids[1])]
    text = "".join(f"s\t.\t{kind}\t1\t9\t.\t+\t.\t{names}\n" for kind, names in rows)
    report = verify(text, "a.gtf")
    assert (report.verdict, numbers(report, "genes")) == ("complete", (1, 1, 0, 0))
