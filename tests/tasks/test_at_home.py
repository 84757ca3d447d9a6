"""What a programmer does next: Biopython's habits, and one kind of source for every function."""

import copy
import gzip
import inspect
import io
import json
import marshal
import pickle

import pytest
from Bio import Phylo, SeqIO

import bioxmlio
from tests.documents import gff3
from tests.helpers import (
    CORPUS,
    DATA,
    EXAMPLES,
    assert_same,
    needs_shared,
    no_warnings,
    record_of,
    the,
    warns,
    written,
)

TILE = EXAMPLES / "tile1.game.xml"
# The rows of each sequence do not stand together.
MIXED = gff3(
    "a . gene 1 9 . + . ID=g1",
    "b . CDS 1 9 . - 0 ID=c2",
    "a . CDS 1 9 . + 0 ID=c1;Parent=g1",
    "c%20d . gene 2 5 . + . ID=g3",
) + "##FASTA\n>b\nTTATTTCAT\n>a\nATGGCCTAA\n"  # fmt: skip


@pytest.mark.parametrize(
    ("path", "format"),
    [
        (TILE, "game"),
        (EXAMPLES / "tile2.chaos.xml", "chaos"),
        (EXAMPLES / "promoter.xff", "xff"),
        (EXAMPLES / "domains.gff3", "gff3"),
        (EXAMPLES / "family.phyloxml", "phyloxml"),
        (DATA / "cases/documents/root_chadoxml.chado.xml", "chado"),
    ],
)
def test_an_index_has_the_records_that_parse_gives(path, format):
    records = list(SeqIO.parse(path, format))
    index = SeqIO.index(str(path), format)
    assert list(index) == [one.id for one in records]
    assert_same([index[one.id] for one in records[::-1]], records[::-1])
    if format != "gff3":
        with pytest.raises(NotImplementedError, match=r"record\.format"):
            index.get_raw(records[0].id)
    index.close()


@pytest.mark.parametrize("format", ["gff3", "gtf"])
@pytest.mark.parametrize("is_ours", [False, True])
def test_a_table_is_indexed_by_sequence(format, is_ours, tmp_path):
    text = MIXED
    if is_ours or format == "gtf":
        text = written(list(bioxmlio.parse(io.StringIO(MIXED))), format)
    (tmp_path / "a.gz").write_bytes(gzip.compress(text.encode()))
    records = list(SeqIO.parse(io.StringIO(text), format))
    index = SeqIO.index(str(tmp_path / "a.gz"), format, key_function=str.upper)
    index["A"].features.clear()
    assert_same([index[one.id.upper()] for one in records[::-1]], records[::-1])
    assert ("B" in index, "b" in index, len(index)) == (True, False, 3)
    rows = [line for line in text.splitlines(keepends=True) if line.startswith("a\t")]
    assert index.get_raw("A") == "".join(rows).encode()


def test_a_look_up_reads_only_the_rows_of_its_sequence(tmp_path):
    (tmp_path / "a.gff3").write_text(gff3("a . gene 1 9 . + . ID=g", "b . gene one 9 . + . ID=h"))
    index = SeqIO.index(str(tmp_path / "a.gff3"), "gff3")
    assert index["a"].features[0].id == "g"
    with pytest.raises(bioxmlio.FormatError, match="line 3"):
        index["b"]


def test_an_index_in_a_database_is_opened_again(tmp_path):
    (tmp_path / "a.gff3").write_text(MIXED)
    SeqIO.index_db(str(tmp_path / "a.idx"), str(tmp_path / "a.gff3"), "gff3").close()
    index = SeqIO.index_db(str(tmp_path / "a.idx"))
    assert the(index["b"], "CDS").extract(index["b"].seq) == "ATGAAATAA"
    index.close()


def test_parse_closes_its_file_after_a_block(tmp_path, monkeypatch):
    (tmp_path / "a.fa").write_text(">a\nAC\n>b\nGT\n>c\nGT\n")
    opened, real = [], open
    monkeypatch.setattr("builtins.open", lambda *given: opened.append(real(*given)) or opened[-1])
    with bioxmlio.parse(tmp_path / "a.fa") as records:
        assert (next(records).id, opened[-1].closed) == ("a", False)
    assert opened[-1].closed


@pytest.mark.parametrize("format", ["gff3", "gtf"])
def test_to_biopython_an_empty_table_has_no_records(format, tmp_path):
    (tmp_path / "a").touch()
    assert list(SeqIO.parse(tmp_path / "a", format)) == []
    assert len(SeqIO.index(str(tmp_path / "a"), format)) == 0
    assert SeqIO.convert(tmp_path / "a", format, tmp_path / "b", "fasta") == 0


@pytest.mark.parametrize(
    "call",
    [
        lambda handle: list(SeqIO.parse(handle, "gff3")),
        lambda handle: SeqIO.read(handle, "gff3"),
        lambda handle: bioxmlio.read(handle, "gff3"),
        lambda handle: bioxmlio.Genome(handle, "gff3"),
        lambda handle: bioxmlio.convert(handle, io.StringIO(), "gff3", "game"),
    ],
)
def test_a_warning_points_at_the_callers_line(call):
    with warns("gff-version") as caught:
        call(io.StringIO("s\t.\tgene\t1\t9\t.\t+\t.\tID=g\n"))
    assert (caught[0].filename, caught[0].lineno) == (__file__, call.__code__.co_firstlineno)


def test_phylo_knows_nhx():
    tree = Phylo.read(io.StringIO("((A[&&NHX:S=human],B)[&&NHX:B=90],C);"), "nhx")
    assert tree.find_any(name="A").taxonomy.scientific_name == "human"
    assert "[&&NHX:B=90]" in tree.format("nhx")


def test_read_tree_wants_exactly_one():
    assert type(bioxmlio.read_tree(io.StringIO("(A,B);"))) is bioxmlio.Phylogeny
    with pytest.raises(bioxmlio.FormatError, match="more than one tree; use parse_trees"):
        bioxmlio.read_tree(io.StringIO("(A,B);(C,D);"))


SOURCES = {
    "path": lambda folder: TILE,
    "handle": lambda folder: io.BytesIO(TILE.read_bytes()),
    "folder": lambda folder: (folder / "a.xml").write_bytes(TILE.read_bytes()) and folder,
    "record": lambda folder: bioxmlio.read(TILE),
    "database": lambda folder: bioxmlio.to_db(TILE, ":memory:"),
    "list": lambda folder: [TILE],
    "records": lambda folder: bioxmlio.parse(TILE),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_every_function_takes_every_source(kind, tmp_path):
    def source():
        return SOURCES[kind](tmp_path)

    assert len(bioxmlio.read(source()).features) == 16
    assert [len(one) for one in bioxmlio.extract(source(), "CDS")] == [600, 480, 360]
    assert [gene.id for gene in bioxmlio.Genome(source())] == ["lantern", "wick"]
    assert bioxmlio.validate(source()) == []
    assert '"CDS": 3' in json.dumps(bioxmlio.info(source()))
    assert bioxmlio.convert(source(), io.StringIO(), to_format="gff3").features == 16
    assert bioxmlio.compare(source(), TILE).equal
    assert bioxmlio.to_db(source(), ":memory:")["wick"].start == 2101
    assert bioxmlio.alignments(source()) == []
    assert bioxmlio.crop(source(), 2000, 3000).features[0].id == "wick"
    assert bioxmlio.plot(source()).axes[0].get_xlabel() == "position on tile1"


def test_convert_reroots_a_copy_of_any_tree():
    text = "((A:1,B:1)90:1,C:1,D:1);"
    for tree in (Phylo.read(io.StringIO(text), "newick"), bioxmlio.read_tree(io.StringIO(text))):
        before, output = tree.format("newick"), io.StringIO()
        bioxmlio.convert(tree, output, to_format="newick", root="A")
        assert output.getvalue() == "(((C:1,D:1)90:1,B:1):1,A:0);\n"
        assert tree.format("newick") == before
        assert bioxmlio.info(tree)["trees"][0]["tips"] == 4


@pytest.mark.parametrize("kind", ["iterator", "list", "values", "record", "pyfaidx"])
def test_residues_come_from_any_records(kind, tmp_path):
    (tmp_path / "a.fa").write_text(">other\nACGT\n>s\nATGGCCTAA\n")
    records = list(SeqIO.parse(tmp_path / "a.fa", "fasta"))
    fasta = {
        "iterator": lambda: SeqIO.parse(tmp_path / "a.fa", "fasta"),
        "list": lambda: records,
        "values": lambda: SeqIO.to_dict(records).values(),
        "record": lambda: records[1],
        "pyfaidx": lambda: pytest.importorskip("pyfaidx").Fasta(str(tmp_path / "a.fa")),
    }[kind]()
    (protein,) = bioxmlio.extract(
        io.StringIO(gff3("s . CDS 1 9 . + 0 ID=c")), "protein", fasta=fasta
    )
    assert protein.seq == "MA"


@pytest.mark.parametrize("is_database", [False, True])
def test_what_is_in_memory_takes_residues_and_a_genetic_code(is_database):
    record = record_of(gff3("s . CDS 1 9 . + 0 ID=c"))
    source = bioxmlio.to_db(record, ":memory:") if is_database else record
    (protein,) = bioxmlio.extract(source, "protein", fasta={"s": "ATGTGATAA"}, genetic_code=4)
    assert protein.seq == "MW"
    assert not record.seq.defined and "transl_table" not in record.features[0].qualifiers


def test_the_proteins_of_a_record_are_checked():
    record = bioxmlio.read(TILE)
    record.seq = record.seq[:2163] + "TGGTGG" + record.seq[2169:]
    (problem,) = bioxmlio.validate(record)
    assert (problem.feature, "does not translate" in problem.kind) == ("wick-PA", True)
    assert bioxmlio.info(record)["coding"] == {"confirmed": 2, "contradicted": 1, "unchecked": 0}


@pytest.mark.parametrize("kind", ["dicts", "pandas", "pandas with an index", "polars"])
def test_annotate_takes_rows_and_frames(kind):
    table = [{"name": "A", "year": 2019, "host": "b\tat"}, {"name": "B", "year": None, "host": "x"}]
    if kind != "dicts":
        table = pytest.importorskip(kind.split()[0]).DataFrame(table)
    if "index" in kind:
        table = table.set_index("name")
    tree = bioxmlio.annotate(bioxmlio.read_tree(io.StringIO("(A,B);")), table).tree
    found = [[(one.value, one.datatype) for one in tip.properties] for tip in tree.root]
    assert found == [[("2019", "xsd:integer"), ("b\tat", "xsd:string")], [("x", "xsd:string")]]


def test_a_graph_takes_several_types():
    graph = bioxmlio.FeatureGraph(bioxmlio.read(TILE))
    found = graph.descendants("wick", ("mRNA", "CDS"))
    assert [one.type for one in found] == ["mRNA", "CDS"]


def test_nothing_public_is_any():
    assert issubclass(bioxmlio.UsageError, ValueError)
    for name in filter(str.islower, bioxmlio.__all__):
        signature = inspect.signature(getattr(bioxmlio, name))
        types = [
            signature.return_annotation,
            *(one.annotation for one in signature.parameters.values()),
        ]
        assert [one for one in types if "Any" in str(one).split(" | ")] == [], name


@pytest.mark.parametrize("how", ["to_phylogeny", "from_clade"])
def test_a_subtree_is_rerooted_as_a_tree_is(how):
    tree = bioxmlio.read_tree(io.StringIO("((((A:1,B:1)90:1,C:1)80:1,D:1,E:1):1,F:1);"))
    clade = tree.root[0]
    subtree = clade.to_phylogeny() if how == "to_phylogeny" else type(tree).from_clade(clade)
    subtree.root_with_outgroup("A", outgroup_branch_length=0)
    assert written(subtree, "newick") == "((((D:1,E:1)80:1,C:1)90:1,B:1):1,A:0):1;\n"


def test_two_supports_on_one_branch():
    tree = bioxmlio.read_tree(io.StringIO("((A:1,B:1)95.2/100:1,C:1);"))
    assert tree.root[0].confidence.value == 100
    again = bioxmlio.read_tree(io.StringIO(tree.format("newick")))
    assert [one.value for one in again.root[0].confidences] == [95.2, 100]
    assert tree.root[0].name is None


def test_extract_warns_of_a_protein_that_the_residues_no_longer_give():
    record = bioxmlio.read(TILE)
    with no_warnings():
        bioxmlio.extract(record, "protein")
    record.seq = record.seq[:2163] + "TGGTGG" + record.seq[2169:]
    with warns("does not translate.*rederive.*wick-PA"):
        bioxmlio.extract(record, "protein")


@pytest.mark.parametrize("format", ["game", "chaos", "xff", "gff3", "genbank", "gtf"])
def test_a_changed_id_is_not_dropped_in_silence(format):
    record = bioxmlio.read(TILE)
    record.features[0].id = "torch"
    (notice,) = bioxmlio.write(record, io.StringIO(), format).repairs
    assert "torch is written as lantern; to rename" in str(notice)


def test_the_tutorial_on_slicing():
    record = SeqIO.read(TILE, "game")
    piece = record[2000:3000]
    cds = the(piece, "CDS")
    assert cds.extract(piece.seq).translate(to_stop=True) == cds.qualifiers["translation"][0]
    assert len((record[2000:] + record[:2000]).features) == len(record.features)
    turned = piece.reverse_complement(id="turned", annotations=True)
    assert the(turned, "CDS").extract(turned.seq) == cds.extract(piece.seq)


@pytest.mark.parametrize("format", ["nhx", "phyloxml-lossless"])
def test_the_tutorial_on_trees(format):
    text = bioxmlio.read_tree(io.StringIO("(((A:1,B:1):1,(C:1,D:1):1):1,(E:1,F:1,G:1):1);"))
    tree = Phylo.read(io.StringIO(text.format(format)), format)
    assert (tree.count_terminals(), tree.distance("A", "E")) == (7, 5)
    tree.common_ancestor({"name": "E"}, {"name": "F"}).color = "salmon"
    tree.clade[0, 1].color = "blue"
    tree.ladderize()
    tree.prune("G")
    assert tree.is_bifurcating()
    drawing = io.StringIO()
    Phylo.draw_ascii(tree, drawing)
    assert "_ F" in drawing.getvalue()
    again = Phylo.read(io.StringIO(tree.as_phyloxml().format("phyloxml")), "phyloxml")
    assert again.common_ancestor("C", "D").color.to_hex() == "#0000ff"


@pytest.mark.parametrize("name", ["tile1.game.xml", "tile2.chaos.xml", "promoter.xff"])
def test_annotations_are_plain_data_by_every_route(name, tmp_path):
    """marshal refuses a subclass of dict or list, as yaml.safe_dump does."""
    path, format = EXAMPLES / name, name.split(".")[1]
    record = bioxmlio.read(path)
    bioxmlio.to_db(path, tmp_path / "a.db")
    records = [record, copy.deepcopy(record), bioxmlio.crop(record, 2, 90), bioxmlio.flip(record)]
    records += [*SeqIO.parse(path, format), *SeqIO.index(str(path), format).values()]
    records += [*bioxmlio.from_db(tmp_path / "a.db"), *bioxmlio.parse([TILE, path, path])]
    for each in records:
        assert marshal.loads(marshal.dumps(each.annotations)) == each.annotations
    assert b"bioxmlio" not in pickle.dumps(record)


@needs_shared
def test_the_annotations_of_a_real_file_are_plain_data():
    record = bioxmlio.read(CORPUS / "game/apollo_example.xml")
    assert len(marshal.dumps(record.annotations)) > 1_000_000
