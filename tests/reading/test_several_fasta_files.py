"""Every FASTA file serves every input, and is blamed when it is the wrong one."""

import io
import os
import random
import re
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest
from Bio import SeqIO

import bioxmlio
from bioxmlio.cli import main
from bioxmlio.reading import supplied
from tests.benchmarks.generate import SENSE
from tests.documents import gff3
from tests.helpers import run_in_a_process

RESIDUES = {"a": "ATGAAATAA", "b": "ATGCCCTAA", "c": "ATGTTTTAA"}
BOTH = ["--fasta", "a.fa", "--fasta", "b.fa"]


@pytest.fixture(autouse=True)
def archive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("in")
    for name, residues in RESIDUES.items():
        Path(f"{name}.fa").write_text(f">{name}\n{residues}\n")
    for name in "ab":
        Path(f"in/{name}.gff3").write_text(gff3(f"{name} . CDS 1 9 . + 0 ID={name}1"))


def proteins(*paths):
    return [str(one.seq) for path in paths for one in SeqIO.parse(path, "fasta")]


@pytest.mark.skipif(not os.path.exists("/dev/stdin"), reason="there is no /dev/stdin")
@pytest.mark.parametrize(
    "rest", ["all.faa", "--out-dir . --extract protein", "--out-dir . --extract protein --jobs 2"]
)
def test_a_pipe_serves_every_input(rest):
    text = Path("a.fa").read_text() + Path("b.fa").read_text()
    arguments = "convert", "in", *rest.split(), "--fasta", "/dev/stdin"
    assert run_in_a_process(*arguments, input=text).returncode == 0
    assert proteins(*sorted(Path().glob("*.faa"))) == ["MK", "MP"]


def test_a_second_fasta_adds_to_the_first(capsys):
    assert main(["convert", "in", "all.faa", *BOTH]) == 0
    assert proteins("all.faa") == ["MK", "MP"]
    assert "warning" not in capsys.readouterr().err


@pytest.mark.parametrize(
    "command",
    [
        "convert in all.gb",
        "convert in --out-dir out --to gb",
        "convert in --out-dir out --to gb --jobs 2",
        "info in",
        "validate in",
        "compare in/a.gff3 in/b.gff3",
        "plot in all.html",
    ],
)
@pytest.mark.parametrize("strict", [[], ["--strict"]])
def test_one_that_is_not_used_is_named_and_is_no_error(command, strict, capsys):
    status = main([*command.split(), *BOTH, "--fasta", "c.fa", *strict])
    assert status == command.startswith("compare")  # The two files differ.
    (line,) = [line for line in capsys.readouterr().err.splitlines() if "not used" in line]
    assert re.findall(r"\w+\.fa", line) == ["c.fa"]


def test_one_that_a_whole_record_does_not_need_is_named():
    text = gff3("a . CDS 1 9 . + 0 ID=a1") + "##FASTA\n>a\nATGAAATAA\n"
    with pytest.warns(bioxmlio.BioXMLWarning, match=r"was not used.*: c\.fa"):
        bioxmlio.read(io.StringIO(text), fasta="c.fa", strict=True)


def test_two_that_differ_in_a_sequence():
    Path("other.fa").write_text(">a\nATGGGGTAA\n")
    report = bioxmlio.convert("in", "all.faa", fasta=["a.fa", "other.fa", {"b": RESIDUES["b"]}])
    assert proteins("all.faa") == ["MK", "MP"]
    assert [one.example for one in report.repairs] == ["a is in a.fa and other.fa", "other.fa"]


@pytest.mark.parametrize(
    "command", ["convert in all.gb", "convert in --out-dir out --to gb", "info in", "validate in"]
)
def test_each_is_read_once_for_a_whole_folder(command, monkeypatch):
    read, entries = [], supplied.fasta_entries
    monkeypatch.setattr(
        supplied,
        "fasta_entries",
        lambda lines, log: read.append(log.file) or entries(lines, log),
    )
    assert main([*command.split(), *BOTH]) == 0
    assert read == ["a.fa", "b.fa"]


def test_the_workers_of_an_executor_are_served_and_nothing_is_left_behind():
    with ProcessPoolExecutor(1) as executor:
        bioxmlio.convert_many(
            "in", "out", "fasta", executor=executor, fasta=["a.fa", "b.fa"], extract="protein"
        )
    assert sorted(os.listdir("out")) == ["a.faa", "b.faa"]
    assert proteins("out/a.faa", "out/b.faa") == ["MK", "MP"]


def test_one_that_cannot_be_read_fails_each_file_of_a_batch():
    outcomes = bioxmlio.convert_many("in", "out", "gb", fasta="missing.fa")
    assert [one.error for one in outcomes] == ["missing.fa: No such file or directory"] * 2


def genome():
    """Give the rows and residues of 82 genes of 93 bases."""
    chance = random.Random(1)
    genes = ["ATG" + "".join(chance.choices(SENSE, k=29)) + "TAA" for _ in range(82)]
    rows = [f"s . CDS {100 * n + 8} {100 * n + 100} . + 0 ID=c{n}" for n in range(82)]
    return gff3(*rows), "".join(f"CCCCCCC{gene}" for gene in genes)


@pytest.mark.parametrize(
    ("directive", "change", "blame"),
    [
        ("##sequence-region s 1 8200\n", lambda text: text[1:], "is not as long as its record"),
        ("", lambda text: "C" + text, "most CDS do not fit the residues of the FASTA file"),
        ("", lambda text: text[:4000], "ends before its features do"),
    ],
)
def test_a_wrong_fasta_is_blamed_and_no_code_is_advised(directive, change, blame, capsys):
    rows, residues = genome()
    Path("s.gff3").write_text(rows + directive)
    Path("wrong.fa").write_text(f">s\n{change(residues)}\n")
    assert main(["convert", "s.gff3", "s.gb", "--fasta", "wrong.fa"]) == 0
    shown = capsys.readouterr().err
    first = next(line for line in shown.splitlines() if line.startswith("warning"))
    assert (blame in first, "wrong.fa" in first, "genetic" in shown) == (True, True, False)
