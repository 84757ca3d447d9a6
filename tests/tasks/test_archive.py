"""A folder is one archive, with one record for each sequence."""

import gzip
import io
import subprocess
import tracemalloc

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

import bioxmlio
from tests.documents import (
    celera,
    celera_axis,
    celera_result,
    celera_results,
    game,
    game_gene,
    game_map,
    game_span,
    gff3,
)
from tests.helpers import (
    CORPUS,
    EXAMPLES,
    SHARED,
    THOROUGHNESS,
    folder_of,
    needs,
    needs_shared,
    no_warnings,
    of_type,
    run,
    spans,
    the,
    warns,
)

BASES = "CCATGAAACCCTAAGGGTTTGGGCCCAAACCCGGGTTTAA"
AXIS = celera_axis("s", 40, "data\\old\\Contig.fasta")
FASTA = f">contig7 of a plate\n{BASES}\n"
GENES = celera(game_gene(game_span(0, 30), game_span(2, 5, "start_codon")))
HITS = celera_results("blast", celera_result("h1", (0, 9), (20, 29)))
ROWS = gff3("s . gene 3 14 . + . ID=g", "s . CDS 3 14 . + 0 ID=c;Parent=g")


@pytest.fixture
def archive(tmp_path):
    return lambda files: folder_of(tmp_path / "in", files)


def converted(source, format="gff3", **options):
    out = io.StringIO()
    report = bioxmlio.convert(source, out, to_format=format, **options)
    return list(bioxmlio.parse(io.StringIO(out.getvalue()), format)), report


def kinds(report):
    return " | ".join(notice.kind for notice in report.repairs)


def protein(record):
    return the(record, "CDS").qualifiers["translation"][0]


@pytest.mark.parametrize("coordinates", ["local", "parent"])
@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize("axis_name", ["a.gba", "z.gba"])
def test_an_axis_its_fasta_and_its_features_are_one_record(archive, axis_name, strand, coordinates):
    bases = BASES if strand > 0 else reverse_complement(BASES)
    ends = [(0, 30), (2, 5)] if strand > 0 else [(40, 10), (38, 35)]
    genes = celera(game_gene(game_span(*ends[0]), game_span(*ends[1], "start_codon")))
    files = {axis_name: AXIS, "contig.fasta": f">c7\n{bases}\n", "g.gbf": genes, "h.gbf": HITS}
    (record,), _ = converted(archive(files), coordinates=coordinates)
    assert (record.id, str(record.seq), protein(record)) == ("s", bases, "MKP")
    assert spans(the(record, "CDS")) == [(2, 14, 1) if strand > 0 else (26, 38, -1)]
    assert len(of_type(record, "match_part")) == 2
    assert record.annotations["qualifiers"]["fasta_title"] == ["c7"]


@pytest.mark.parametrize("format", ["game", "chaos", "gff3", "genbank"])
@pytest.mark.parametrize("title", ["s", "lcl|s"])
def test_any_file_without_residues_is_joined_to_a_fasta(archive, format, title):
    out = io.StringIO()
    bioxmlio.convert(
        io.StringIO(ROWS.replace("\n", "\n##sequence-region s 1 40\n", 1)), out, None, format
    )
    files = {"genes": out.getvalue(), "genome.fa": f">t\nACGT\n>{title} the first\n{BASES}\n"}
    genome = bioxmlio.Genome(archive(files))
    assert [str(one.protein) for one in genome.transcripts] == ["MKP"]
    records = bioxmlio.parse(archive({}))
    assert [(one.id, len(one), one.description) for one in records] == [
        ("s", 40, "the first"),
        ("t", 4, ""),
    ]


def test_the_residues_win_over_an_axiss_length(archive):
    files = {"a.gba": celera_axis("s", 9999, "contig.fasta"), "contig.fasta": FASTA, "g": GENES}
    (record,), report = converted(archive(files))
    (notice,) = [one for one in report.repairs if "length" in one.kind]
    assert len(record) == 40 and "9999 is stated" in str(notice) and notice.file.endswith("a.gba")


def test_no_path_but_an_inputs_is_opened(archive, tmp_path):
    (tmp_path / "contig.fasta").write_text(FASTA)
    files = {"a.gba": celera_axis("s", 40, tmp_path / "contig.fasta"), "g.gbf": GENES}
    (record,), report = converted(archive(files))
    assert (len(record), record.seq.defined) == (40, False)
    assert "is not among the inputs" in kinds(report)
    (record,), _ = converted(archive({}), fasta=tmp_path / "contig.fasta")
    assert protein(record) == "MKP"


def test_of_two_fasta_files_with_one_name_the_axis_takes_its_neighbour(archive):
    files = {f"{name}/a.gba": celera_axis(name, 4, "x/c.fa") for name in "pq"}
    files |= {"p/c.fa": ">c\nAAAA\n", "q/c.fa.gz": gzip.compress(b">c\nCCCC\n")}
    assert {one.id: str(one.seq) for one in bioxmlio.parse(archive(files))} == {
        "p": "AAAA",
        "q": "CCCC",
    }


@pytest.mark.parametrize(
    "files",
    [
        {"a": GENES, "b": HITS},
        {"a": game("", BASES), "b": game("", BASES.lower()), "c": GENES},
        {"a": celera_axis("s", 40, "x"), "b": celera_axis("s", 40, "y"), "c": GENES},
    ],
)
def test_other_namesakes_stay_apart_until_merged(archive, files):
    records, report = converted(archive(files))
    assert [one.id for one in records] == ["s", "s.2", "s.3"][: len(files)]
    assert "merge=True joins them" in str(report)
    (record,), report = converted(archive(files), merge=True)
    assert len(of_type(record, "gene")) == 1 and "kept apart" not in kinds(report)
    assert not record.seq.defined or protein(record) == "MKP"


@pytest.mark.parametrize("merge", [False, True])
@pytest.mark.parametrize("other", ["G" + BASES[1:], BASES + "A"])
def test_residues_that_differ_are_never_joined(archive, other, merge):
    files = {"a": game("", BASES), "b.fa": f">s\n{other}\n", "c": GENES}
    records, report = converted(archive(files), merge=merge)
    assert [one.seq.defined and str(one.seq) for one in records] == [BASES, other, False]
    assert "their residues differ" in kinds(report) and "merge" not in str(report)


def test_two_species_stay_apart(archive):
    def of(organism, residues):
        return game("", residues, 40, seq_extra=f"<organism>{organism}</organism>")

    records, _ = converted(archive({"a": of("Mus musculus", BASES), "b": of("Homo sapiens", "")}))
    assert [one.annotations["organism"] for one in records] == ["Mus musculus", "Homo sapiens"]


def test_what_two_files_both_have_is_kept_once(archive):
    other = GENES.replace(">30<", ">33<")
    files = {"a": GENES, "b": GENES, "c": other, "genome.fa": f">s\n{BASES}\n"}
    (record,), _ = converted(archive(files))
    assert [(one.id, int(one.location.end)) for one in of_type(record, "gene")] == [
        ("g", 30),
        ("g.2", 33),
    ]


@pytest.mark.parametrize(
    ("place", "wanted"), [((101, 140), (102, 114, 1)), ((140, 101), (126, 138, -1))]
)
def test_what_refers_to_a_tile_is_lifted_with_it(archive, place, wanted):
    files = {"a.gff3": ROWS, "b": game(game_map(*place), BASES)}
    (record,), _ = converted(archive(files), coordinates="parent")
    assert (record.id, spans(the(record, "CDS")), protein(record)) == ("X", [wanted], "MKP")


def test_a_tile_takes_the_residues_of_its_chromosome(archive):
    gene = game_gene(game_span(1, 30), game_span(3, 5, "start_codon"))
    files = {"a": game(gene + game_map(11, 50), "", 40), "x.fa": f">X\n{'G' * 10}{BASES}TT\n"}
    (record,), _ = converted(archive(files), coordinates="parent")
    assert (len(record), spans(the(record, "CDS")), protein(record)) == (52, [(12, 24, 1)], "MKP")


def test_sequences_that_are_dealt_over_files_keep_their_order_and_verdicts(archive):
    def rows(names, number):
        return gff3(*(f"{name} . CDS 3 14 . + 0 ID={name}{number}" for name in names))

    fasta = "".join(f">{name}\n{BASES}\n" for name in "pqr")
    stored = rows("rqp", 2).replace("ID=q2", "ID=q2;translation=MKP")
    genome = bioxmlio.Genome(archive({"a": rows("pqr", 1), "b": stored, "c": fasta}))
    assert [(one.cds_feature.id, one.verdict) for one in genome.transcripts] == [
        (f"{name}{number}", "confirmed" if (name, number) == ("q", 2) else "unchecked")
        for name in "pqr"
        for number in (1, 2)
    ]


def test_handles_and_records_are_joined_too():
    (record,) = bioxmlio.parse(
        [io.StringIO(ROWS), io.BytesIO(gzip.compress(f">s\n{BASES}".encode()))]
    )
    assert protein(record) == "MKP"
    (joined,) = bioxmlio.parse([record, io.StringIO(HITS)], merge=True)
    assert (len(record.features), len(joined.features), str(joined.seq)) == (2, 5, BASES)


NOTHING = celera_results("blast")


def test_an_analysis_that_found_nothing_gives_its_record_when_read_alone(archive):
    folder = archive({"nothing.gbf": NOTHING})
    path = folder / "nothing.gbf"
    with no_warnings():
        records = [SeqIO.read(path, "game"), bioxmlio.read(path, strict=True)]
        records += [bioxmlio.read(folder), *converted(path, "game")[0]]
    assert [record.annotations["analyses"] for record in records] == [[{"program": ["blast"]}]] * 4
    assert len(bioxmlio.info(path)["sequences"]) == 1


def test_among_other_inputs_it_gives_none(archive):
    folder = archive({"nothing.gbf": NOTHING, "rows.gff3": ROWS})
    own = bioxmlio.read(folder / "rows.gff3")
    for source in (folder, [own, folder / "nothing.gbf"], iter([own, folder / "nothing.gbf"])):
        with warns("gives no record"):
            assert [record.id for record in bioxmlio.parse(source)] == ["s"]
    assert [len(facts["sequences"]) for facts in bioxmlio.info(folder)["files"]] == [0, 1]


@pytest.mark.parametrize("name", ["a.gb", "a.embl.gz", "a.gff3", "a.gtf", "a.game", "a.db"])
@pytest.mark.parametrize(("files", "records"), [(1, 1), (2, 0)])
def test_the_output_of_such_files_is_verified(files, records, name, archive, tmp_path):
    source, target = archive({f"{number}.gbf": NOTHING for number in range(files)}), tmp_path / name
    report = bioxmlio.convert(source, target, verify=True)
    assert (report.records, report.comparison.differences) == (records, [])
    assert bioxmlio.compare(source, target).equal
    # 0.4.0 wrote no record of a lone file either.
    bioxmlio.write([], target, force=True)
    assert bioxmlio.compare(source, target).equal


def test_an_empty_file_is_an_error_where_records_are_expected(tmp_path):
    (tmp_path / "a.gb").touch()
    with pytest.raises(bioxmlio.FormatError, match="line 1: the file is empty"):
        bioxmlio.compare(EXAMPLES / "tile1.game.xml", tmp_path / "a.gb")


STRANGERS = {
    "README": "Notes.\n",
    "empty": "",
    "index.html": "<html></html>",
    "pom.xml": "<project/>",
    "a.png": b"\x89PNG\r\n\x1a\n\0\xff\xfe",
    "old.zip": b"PK\3\4",
    "a.bed": "s\t0\t9\n",
}


@pytest.mark.parametrize("more", [[], ["--from", "game"], ["--out-dir", "out", "--to", "gb"]])
def test_strangers_in_a_folder_are_skipped_and_counted(archive, tmp_path, more):
    output = [] if "--out-dir" in more else ["out.gb"]
    result = run("convert", archive({"g.gbf": GENES, **STRANGERS}), *output, *more, cwd=tmp_path)
    (line,) = [line for line in result.stderr.splitlines() if "skipped" in line]
    assert result.returncode == 0 and "skipped 7 files of no known format" in line


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("cut", GENES[:-9]),
        ("cut.gz", gzip.compress(GENES.encode())[:-9]),
        ("empty.gbf", ""),
        ("text.gff3", "Notes.\n"),
        ("page.xml", "<html>Not found</html>"),
    ],
)
def test_a_damaged_file_is_still_an_error(archive, name, content):
    with pytest.raises(bioxmlio.FormatError) as caught:
        converted(archive({"g.gbf": GENES, name: content}))
    assert caught.value.file.endswith(name)


def test_a_stranger_that_is_named_is_an_error(archive):
    with pytest.raises(bioxmlio.FormatError, match="not in a format that we read"):
        converted(sorted(archive({"g.gbf": GENES, "README": "Notes."}).iterdir()))


def test_trees_and_annotations_in_one_folder(archive):
    folder = archive({"g.gbf": GENES, "t.nwk": "(A,B);"})
    with warns("skipped 1 file, because trees and annotations.*t.nwk"):
        assert len(bioxmlio.Genome(folder)) == 1
    with warns("g.gbf"):
        assert [tree.count_terminals() for tree in bioxmlio.parse_trees(folder)] == [2]


def test_memory_is_that_of_one_sequence(tmp_path):
    def peak(count):
        files = {}
        for number in range(count):
            files[f"a{number}.gbf"] = celera_results(
                "p", *[celera_result("h", (0, 9), axis=number)] * 60
            )
            files[f"b{number}.gba"] = celera_axis(number, 200_000, f"c{number}.fa")
            files[f"c{number}.fa"] = ">c\n" + "ACGT" * 50_000
        folder = folder_of(tmp_path / str(count), files)
        tracemalloc.start()
        try:
            assert sum(len(one.features) for one in bioxmlio.parse(folder)) == 120 * count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(2)
    assert peak(40 if THOROUGHNESS > 1 else 16) < 1.5 * peak(4)


PREDICTIONS = celera_results(
    "GenScan",
    celera_result(">one", (38, 30, "Init"), (25, 20, "Intr"), (12, 4, "Term"), (3, 0, "PlyA")),
    celera_result("one", (0, 9)),
    celera_result("tangle", (0, 9), (5, 20)),
)


def test_chosen_results_become_transcripts_without_a_cds(archive):
    folder = archive({"a.gba": AXIS, "contig.fasta": FASTA, "h": HITS, "p": PREDICTIONS})
    with warns("stays a match"):
        genome = bioxmlio.Genome(folder, genes_from="gens*")
    assert [(one.id, one.gene.name, str(one.seq), one.cds) for one in genome.transcripts] == [
        ("one", "one", reverse_complement(BASES[4:12] + BASES[20:25] + BASES[30:38]), None),
        ("one_2", "one_2", BASES[:9], None),
    ]
    (record,), _ = converted(folder, genes_from=["GenScan"], analyses=False)
    assert {one.type for one in record.features} == {"transcript", "exon", "sequence_feature"}


def test_it_says_which_programs_could_be_chosen(archive, tmp_path):
    folder = archive({"a.gba": AXIS, "contig.fasta": FASTA, "h": HITS, "p": PREDICTIONS})
    advice = "--genes-from makes transcripts"
    for arguments in ([tmp_path / "a.gtf"], [tmp_path / "a.fa", "--extract", "transcript"]):
        errors = run("convert", folder, *arguments).stderr
        assert advice in errors and "GenScan (2), blast (1)" in errors
    errors = run(
        "convert", folder, tmp_path / "a.gtf", "--genes-from", "blast", "--genes-from", "x"
    )
    assert advice not in errors.stderr and "x, only GenScan, blast" in errors.stderr


def test_info_has_one_table_with_totals():
    lines = run("info", EXAMPLES.parent / "archive").stdout.splitlines()
    assert [line.split()[0] for line in lines[:2]] == ["file", "contig7.fasta"]
    assert lines[-2].split() == "total, 5 files 1 sequence 3,000 2 2 3 3".split()
    with warns("skipped 1 file"):
        facts = bioxmlio.info(EXAMPLES.parent / "archive")
    assert (len(facts["files"]), len(facts["skipped"]), facts["coding"]["confirmed"]) == (5, 1, 3)


def test_validate_groups_by_kind_and_counts_from_one(archive):
    rows = ["s . gene 38 45 . + . ID=a", "s . gene 41 50 . + . ID=b"]
    folder = archive({"a.gff3": gff3(*rows), "genome.fa": f">s\n{BASES}\n"})
    grouped = [one for one in run("validate", folder).stdout.splitlines() if "FASTA" not in one]
    assert "38..45 on 40 bases" in grouped[0] and grouped[1:] == ["  and 1 more of this kind: b"]
    assert "41..50 on 40 bases" in run("validate", folder, "--all").stdout


def test_compare_takes_several_on_either_side(archive, tmp_path):
    folder = archive({"a.gba": AXIS, "contig.fasta": FASTA, "g.gbf": GENES})
    for name in ("out.gtf", "out.fa"):
        bioxmlio.convert(folder, tmp_path / name)
    outputs = [tmp_path / "out.gtf", tmp_path / "out.fa"]
    assert bioxmlio.compare(folder, outputs).compared["residues"] == 40
    assert run("compare", folder, "--with", *outputs).returncode == 0
    (tmp_path / "out.fa").write_text(f">s\n{BASES.replace('AAA', 'GAA', 1)}\n")
    result = run("compare", *outputs, folder)
    assert result.returncode == 1 and "position 6 is A, not G" in result.stdout


@needs_shared
def test_the_small_case():
    with warns("README.txt"):
        (record,) = bioxmlio.parse(SHARED / "cases/archive/joined")
    assert (spans(the(record, "CDS")), protein(record)) == ([(2, 14, 1)], "MKP")


@needs_shared
@pytest.mark.parametrize("species", ["CHKT1", "ZFST1"])
def test_a_real_archive_has_a_record_for_each_species(species):
    records, _ = converted(CORPUS / "archive")
    (record,) = [one for one in records if species in one.id]
    assert len(records) == 3
    assert record.seq == SeqIO.read(CORPUS / f"archive/{species}.fasta", "fasta").seq
    text = "".join(path.read_text() for path in CORPUS.glob("archive/*.gbf"))
    assert len(of_type(record, "match_part")) == text.count(f'id="{species}:0" type="query"')


@needs_shared
@needs("gffread")
def test_gffread_takes_the_curated_transcripts_that_we_extract(tmp_path):
    for name, more in (("a.gtf", {}), ("a.fa", {}), ("ours.fa", {"extract": "transcript"})):
        bioxmlio.convert(CORPUS / "archive", tmp_path / name, genes_from="Curated:*", **more)
    subprocess.run("gffread -w theirs.fa -g a.fa a.gtf".split(), cwd=tmp_path, check=True)
    ours, theirs = (
        {one.id: one.seq for one in SeqIO.parse(tmp_path / name, "fasta")}
        for name in ("ours.fa", "theirs.fa")
    )
    assert ours == theirs and len(ours) == 12 and "CHKT1|TES" in ours
