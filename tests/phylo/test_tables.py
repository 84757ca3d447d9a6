"""``annotate``, and the format ``tsv``."""

import csv
import io

import pytest
from Bio import Phylo

import bioxmlio
from bioxmlio.phylo.plain_trees import CladeNames
from tests.helpers import DATA, EXAMPLES, corpus, each, no_warnings, run, warns
from tests.trees import converted, text_of, trees_of

CASES = DATA / "cases/trees"


def annotated(table, newick="(A,B);"):
    (tree,) = trees_of(newick)
    bioxmlio.annotate(tree, io.BytesIO(table if isinstance(table, bytes) else table.encode()))
    return tree


def properties(clade):
    return {one.ref.partition(":")[2]: (one.value, one.datatype[4:]) for one in clade.properties}


def rows_of(source):
    text = converted(io.StringIO(source) if isinstance(source, str) else source, "tsv")[0]
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


def test_rows_and_tips_without_a_match_are_reported():
    (tree,) = bioxmlio.parse_trees(CASES / "supports_to_reroot.nwk")
    with warns("matches no node.*Z"), warns("4 tips have no row in the table: C, D, E, F"):
        result = bioxmlio.annotate(tree, CASES / "hosts.tsv")
    assert properties(tree.find_any("B")) == {
        "host": ("civet", "string"),
        "year": ("2003", "integer"),
    }
    assert (result.attached, result.unmatched_records) == (["A", "B"], ["Z"])
    assert (result.unmatched_tips, result.tree) == ([*"CDEF"], tree)


@pytest.mark.parametrize(
    "table",
    [
        "id\thost\tmass\nA\tbat, é\t0.5\nB\t\t2\n".encode(),
        '\ufeffid,host,mass,\r\nA,"bat, é",0.5,\r\nB,,2,\r\n,,,\r\n'.encode(),
        'id\thost\tmass\rA\t"bat, é"\t0.5\rB\t\t2'.encode("utf-16"),
        "id;host;mass\nA;bat, é;0,5\nB;;2\n".encode("cp1252"),
        'sep=,\n"","host","mass"\n"A","bat, é",0.5\n"B","",2\n'.encode(),
    ],
    ids=["plain", "utf-8 csv", "unicode text", "semicolons", "stated separator"],
)
def test_tables_as_spreadsheets_save_them(table):
    tree = annotated(table)
    assert properties(tree.root[0]) == {"host": ("bat, é", "string"), "mass": ("0.5", "double")}
    assert properties(tree.root[1]) == {"mass": ("2", "double")}


@pytest.mark.parametrize(
    ("cells", "wanted"),
    [
        (("TRUE", "false"), ("true", "boolean")),
        (("2019-03-01", "2020-01-31"), ("2019-03-01", "date")),
        (("12", "007"), ("12", "string")),
        (("12", "NA"), ("12", "integer")),
        (("12", "many"), ("12", "string")),
    ],
)
def test_a_column_has_one_type(cells, wanted):
    assert properties(annotated("id,x\nA,{}\nB,{}".format(*cells)).root[0]) == {"x": wanted}


def test_columns_that_are_named_for_fields_of_phyloxml():
    table = "id,Scientific name,color,rank,name,duplications\nA b,Homo sapiens,red,species,a,\n"
    with warns("rank is 'big'"):
        tree = annotated(table + "B,,#0000ff,big,,\nn,,,,,2\n", "(A_b,B)n;")
    theirs = Phylo.read(io.StringIO(text_of(tree)), "phyloxml")
    first, second = theirs.root
    assert (first.name, first.color.to_hex(), first.properties) == ("a", "#ff0000", [])
    assert (first.taxonomy.scientific_name, first.taxonomy.rank) == ("Homo sapiens", "species")
    assert (second.color.blue, properties(second)) == (255, {"rank": ("big", "string")})
    assert theirs.root.events.duplications == 2
    assert bioxmlio.validate(io.StringIO(text_of(tree))) == []


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("", "empty"),
        ("A\nB\n", "one column"),
        ("id,x,x\nA,1,2\n", "two columns"),
        ("id,x\nA,1\nB,1,2\n", "line 3: a row has 3 cells"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16), "save the spreadsheet"),
    ],
)
def test_a_bad_table_is_an_error(table, words):
    with pytest.raises(bioxmlio.FormatError, match=words):
        annotated(table)


def test_of_two_rows_for_one_name_the_first_counts():
    with warns("several rows"):
        assert properties(annotated("id,x\nA,1\nB,2\nA,3").root[0])["x"][0] == "1"


def test_a_row_for_each_node_and_a_column_for_each_annotation():
    rows = rows_of("((A[&95%_HPD={1,2}]:1,B:2[&rate=3])95.2/100:.5,C[&rate=4]);(A,B);")
    assert [list(row.values()) for row in rows[:5]] == [
        ["1", "1", "", "", "", "", "", "", ""],
        ["1", "2", "1", "", "0.5", "95.2", "100", "", ""],
        ["1", "3", "2", "A", "1", "", "", "{1,2}", ""],
        ["1", "4", "2", "B", "2", "", "", "", "3"],
        ["1", "5", "1", "C", "", "", "", "", "4"],
    ]
    headings = "tree node parent name branch_length support support_2 95%_HPD rate"
    assert (list(rows[0]), rows[-1]["tree"]) == (headings.split(), "2")


def test_a_formula_stays_text_and_a_number_a_number():
    newick = "('=1+1':-1,'@a','-b'[&+k=\"+x\"],'''=c',-2);"
    rows = rows_of(newick)
    assert [row["name"] for row in rows[1:]] == ["'=1+1", "'@a", "'-b", "''=c", "-2"]
    assert (rows[1]["branch_length"], rows[3]["'+k"]) == ("-1", "'+x")
    with no_warnings():
        tree = annotated(converted(io.StringIO(newick), "tsv")[0], newick)
    assert text_of(tree) == text_of(trees_of(newick))


TREES = [path for path in sorted(CASES.iterdir()) if path.suffix != ".tsv"]


@each([*TREES, EXAMPLES / "family.phyloxml", *corpus("trees", "phyloxml")])
def test_annotating_from_our_own_table_changes_nothing(path, tmp_path):
    bioxmlio.convert(path, tmp_path / "own.tsv")
    output = io.StringIO()
    report = bioxmlio.convert(path, output, to_format="phyloxml", annotate=tmp_path / "own.tsv")
    assert output.getvalue() == converted(path, "phyloxml")[0]
    assert [notice for notice in report.repairs if notice.file.endswith(".tsv")] == []
    *_, last = bioxmlio.parse_trees(path)
    before = text_of(last)
    bioxmlio.annotate(last, tmp_path / "own.tsv")
    assert text_of(last) == before


NEWICK = "((A:1,B:2)90:3,C:4,D:5);"


def test_edits_to_our_own_table_count_in_any_order_of_rows():
    head, *rows = converted(io.StringIO(NEWICK), "tsv")[0].splitlines()
    rows = [row.replace("\t90", "\t95").replace("\tB", "\tb") + "\tx" for row in rows]
    tree = annotated("\n".join([head + "\tmark", *reversed(rows)]), NEWICK)
    assert (tree.root[0].confidence.value, tree.root[0][1].name) == (95, "b")
    assert all(properties(clade) == {"mark": ("x", "string")} for clade in tree.find_clades())


def test_our_table_of_another_shape_misplaces_nothing():
    head, *rows = converted(io.StringIO(NEWICK), "tsv")[0].splitlines()
    table = "\n".join([head + "\twas", *(f"{row}\t{row.split(chr(9))[3]}" for row in rows)])
    with warns("another shape"):
        tree = annotated(table, "((C:7,D:7)50:7,B:7,A:7);")
    assert {clade.branch_length for clade in tree.find_clades()} == {None, 7}
    assert tree.root[0].confidence.value == 50
    assert all(properties(tip)["was"][0] == tip.name for tip in tree.get_terminals())


def test_the_flag_puts_annotations_where_other_programs_find_them(tmp_path):
    dendropy = pytest.importorskip("dendropy")
    source, target = CASES / "supports_to_reroot.nwk", tmp_path / "out.nex"
    result = run("convert", source, target, "--annotate", CASES / "hosts.tsv", "--root", "F")
    assert "line 4, Z" in result.stderr
    tip = dendropy.Tree.get(path=target, schema="nexus").find_node_with_taxon_label("A")
    assert tip.annotations.get_value("host").strip('"') == "bat"


def test_the_table_is_never_the_output_and_is_only_for_trees(tmp_path):
    (table := tmp_path / "t.tsv").write_text("id\tx\nA\t1\n")
    with pytest.raises(ValueError, match="also an input"):
        bioxmlio.convert(CASES / "one_support.nwk", table, annotate=table)
    with pytest.raises(ValueError, match="for trees"):
        bioxmlio.convert(EXAMPLES / "tile1.game.xml", tmp_path / "a.gb", annotate=table)


def hosts_from(table, newick="(A,B,C);"):
    (tree,) = bioxmlio.parse_trees(io.StringIO(newick))
    bioxmlio.annotate(tree, io.StringIO(table))
    return {tip.name: [one.value for one in tip.properties] for tip in tree.get_terminals()}


@pytest.mark.parametrize("rest", ["C,dog\n", 'C,"dog"\n', ""])
def test_an_unclosed_quote_is_an_error_on_its_line(rest):
    with pytest.raises(bioxmlio.FormatError, match="line 3: a quote is not closed"):
        hosts_from(f'name,host\nA,bat\nB,"cat\n{rest}')


def test_a_cell_may_still_have_lines_and_quotes():
    found = hosts_from('name\thost\nA\t"two\nlines"\nB\t5" long\n')
    assert found == {"A": ["two\nlines"], "B": ['5" long'], "C": []}


@pytest.mark.parametrize(
    "table",
    [
        '"","name","host"\n"1","A","bat"\n"2","C","dog"\n',  # R's write.csv
        '"name"\t"host"\n"1"\t"A"\t"bat"\n"2"\t"C"\t"dog"\n',  # R's write.table
        ",name,host\n0,A,bat\n1,C,dog\n",  # pandas
    ],
)
def test_a_first_column_of_row_numbers_is_passed_over(table):
    assert hosts_from(table) == {"A": ["bat"], "B": [], "C": ["dog"]}


def test_numbers_that_name_the_tips_are_used():
    assert hosts_from('"","host"\n"1","bat"\n"2","dog"\n', "(2,1);") == {"1": ["bat"], "2": ["dog"]}


@pytest.mark.parametrize("as_batch", [False, True])
def test_each_of_many_trees_looks_only_at_its_own_rows(as_batch, tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()
    for number in range(50):
        (tmp_path / "in" / f"{number:02}.nwk").write_text(f"(a{number},b{number});")
    rows = "".join(f"{tip}{number},h{number}\n" for number in range(50) for tip in "ab")
    asked, find = [], CladeNames.find
    monkeypatch.setattr(CladeNames, "find", lambda *given: asked.append(1) or find(*given))
    table = io.StringIO("name,host\n" + rows)
    if as_batch:
        outcomes = bioxmlio.convert_many(tmp_path / "in", tmp_path, "phyloxml", annotate=table)
        assert [one.count for one in outcomes[49].report.repairs] == [98]
    else:
        bioxmlio.convert(tmp_path / "in", tmp_path / "49.phyloxml", annotate=table)
    *_, last = bioxmlio.parse_trees(tmp_path / "49.phyloxml")
    assert ([tip.properties[0].value for tip in last.root], len(asked)) == (["h49", "h49"], 100)
