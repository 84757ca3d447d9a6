"""Neither the output nor the report replaces an input, and a command can be run again."""

import json
import os
from pathlib import Path

import pytest

import bioxmlio
from tests.documents import gff3
from tests.helpers import EXAMPLES, folder_of, run, run_in_a_process


def genes_on(*names, residues=""):
    fasta = "".join(f">{name}\n{residues}\n" for name in names)
    rows = gff3(*(f"{name} . gene 1 9 . + . ID=on_{name}" for name in names))
    return rows + (f"##FASTA\n{fasta}" if residues else "")


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {f"{name}.gff": genes_on(name, residues="ATGAAATAA") for name in "xy"}
    files |= {"x.tre": "(A,B);", "y.tre": "((A,B),C);", "x.fa": ">x\nACGT\n", "y.fa": ">y\nGG\n"}
    folder_of(tmp_path, files | {"in/genes.gff3": genes_on("x"), "in/sub/more.gff3": genes_on("y")})
    for name in "xy":
        bioxmlio.convert(f"{name}.gff", f"{name}.gbk")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "x.gff y.gff all.gff3",
        "x.gff y.gff all.gff3.gz --standard --verify",
        "x.gff y.gff all.gff3 --rename x=chrX --report report.json",
        "x.gff y.gff all.gff3 --region y",
        "x.gff x.gff all.gff3",
        "x.gbk y.gbk all.gb",
        "x.gbk y.gbk all.gb --extract gene",
        "x.fa y.fa all.fasta",
        "x.fa y.fa all.tbl",
        "x.tre y.tre all.nwk",
        "x.tre y.tre all.nhx",
    ],
)
def test_a_command_can_be_run_again(command):
    first = run("convert", *command.split())
    before = contents()
    again = run("convert", *command.split())
    assert (first.returncode, again.returncode, again.stderr) == (0, 0, first.stderr)
    assert contents() == before
    assert [name for name in os.listdir() if name.startswith(".")] == []


def test_a_second_run_writes_what_the_inputs_have_now():
    Path("x.gff").write_text(genes_on("x"))
    assert run("convert", "x.gff", "y.gff", "all.gff3").returncode == 0
    os.chmod("all.gff3", 0o640)
    Path("x.gff").write_text(gff3("x . gene 20 90 . + . ID=later"))
    assert run("convert", "y.gff", "x.gff", "all.gff3").returncode == 0
    assert "ID=later" in Path("all.gff3").read_text()
    assert os.name != "posix" or os.stat("all.gff3").st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("command", "last"),
    [
        ("x.gff y.gff z.gff3", genes_on("z", residues="ATGAAATAA")),
        ("x.gff y.gff z.gff3", genes_on("x", residues="ATGAAATAA")),
        ("x.gff y.gff z.gff3", genes_on("x", "y", "z", residues="ATGAAATAA")),
        ("x.gff y.gff z.gff3", genes_on("x", "y", residues="ATGCCCTAA")),
        ("x.gff y.gff z.gff3", genes_on("x", "y")),
        ("x.gff y.gff z.gff3", "##gff-version 3\nx\tdamaged\n"),
        ("x.gff y.gff z.gff3 --to bed", genes_on("x", "y")),
        ("x.gff y.gff z.gff", genes_on("x", "y", residues="ATGAAATAA")),
        ("x.tre y.tre z.nwk", "(A,B);"),
        ("x.tre y.tre z.nhx", "(A,B);"),
        ("x.fa y.fa z.fasta --to tbl", ">x\nACGT\n>y\nGG\n"),
        ("x.tre y.tre z.nwk --to phyloxml", "(A,B);\n((A,B),C);\n"),
        ("x.gff y.gff z.gff3 --to genbank", genes_on("x", "y", residues="ATGAAATAA")),
        ("x.fa y.fa z.fasta --fasta z.fasta", ">x\nACGT\n>y\nGG\n"),
    ],
)
def test_an_output_that_may_be_an_input_stays(command, last):
    output = command.split()[2]
    Path(output).write_text(last)
    before = contents()
    result = run("convert", *command.split())
    assert (result.returncode, f" {output} " in result.stderr) == (2, True)
    assert contents() == before
    assert [name for name in os.listdir() if name.startswith(".")] == []


@pytest.mark.parametrize("output", ["o.gb", "--out-dir out --to gb", "o.gb --from gff3"])
@pytest.mark.parametrize("report", ["in/genes.gff3", "in/sub/../sub/more.gff3"])
def test_a_report_does_not_replace_a_file_of_a_folder(report, output):
    before = contents()
    result = run("convert", "in", *output.split(), "--report", report)
    assert (result.returncode, f"the report {report} is also" in result.stderr) == (2, True)
    assert contents() == before


@pytest.mark.skipif(os.name != "posix", reason="it needs links")
def test_nor_a_file_that_a_folder_links_to():
    os.symlink("../x.gff", "in/link.gff")
    assert run("convert", "in", "o.gb", "--report", "x.gff").returncode == 2


def test_nor_an_output_of_a_batch():
    result = run("convert", "x.gff", "--out-dir", "out", "--to", "gb", "--report", "out/x.gb")
    assert (result.returncode, bioxmlio.read("out/x.gb").id) == (2, "x")


def test_nor_the_file_on_standard_input():
    with open("x.gff") as handle:
        result = run_in_a_process("convert", "-", "o.gb", "--report", "x.gff", stdin=handle)
    assert (result.returncode, bioxmlio.read("x.gff").id) == (2, "x")


@pytest.mark.parametrize("output", ["o.gb", "--out-dir out --to gb", "o.gb --from gff3"])
@pytest.mark.parametrize("report", ["in/report.json", "in/proof.html", "in/report.xml"])
def test_a_report_of_an_earlier_run_is_replaced(report, output):
    assert run("convert", "in", *output.split(), "--report", report).returncode == 0
    Path("in/tile.gff3").write_text(genes_on("tile"))
    assert run("convert", "in", *output.split(), "--report", report).returncode == 0
    text = Path(report).read_text(encoding="utf-8")
    assert "tile.gff3" in text and (report.endswith("html") or len(json.loads(text)) == 3)


def test_write_and_out_dir_replace_what_they_are_told_to():
    bioxmlio.write(bioxmlio.read(EXAMPLES / "tile1.game.xml"), "x.gff")
    for _ in range(2):
        assert run("convert", "x.gff", "--out-dir", "in", "--to", "gff3").returncode == 0
    assert bioxmlio.read("in/x.gff3").id == "tile1"
