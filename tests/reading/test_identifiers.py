"""The options ``locus_tag_prefix`` and ``organism``."""

import os
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

import bioxmlio
from tests.documents import gff3
from tests.helpers import DATA, EXAMPLES, folder_of, of_type, parsed, run, the


def genes(*tags, sequence="s"):
    return [
        f"{sequence} . gene {100 * n + 1} {100 * n + 90} . + . ID={sequence}{n};Name={sequence}{n}"
        + (tag and f";locus_tag={tag}")
        for n, tag in enumerate(tags)
    ]


def tags_of(records):
    return [one.qualifiers["locus_tag"][0] for each in records for one in of_type(each, "gene")]


def test_a_tag_with_the_prefix_is_kept():
    record = bioxmlio.read(DATA / "cases/submission/already_tagged.gff3", locus_tag_prefix="ABCD")
    assert tags_of([record]) == ["ABCD_00002"]
    assert "old_locus_tag" not in the(record, "gene").qualifiers


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (["", "AB_00002"], ["AB_00007", ""], "00008 00002 00007 00009"),
        (["AB_7", "AB_t9"], ["ABC_00020", "AB_7"], "7 t9 00008 00009"),
        (["AB_000005"], [""], "000005 000006"),
        (["X_1;old_locus_tag=AB_00004"], [""], "00005 00006"),
    ],
)
def test_new_tags_take_no_old_number_of_any_sequence(first, second, expected):
    text = gff3(*genes(*first), *genes(*second, sequence="t"))
    assert tags_of(parsed(text, locus_tag_prefix="AB")) == [f"AB_{n}" for n in expected.split()]


def test_nor_that_of_a_gene_that_is_left_out():
    text = gff3(*genes("", "AB_00001"))
    assert tags_of(parsed(text, locus_tag_prefix="AB", genes=["s0"])) == ["AB_00002"]


def test_records_that_cannot_be_pickled_are_numbered_too():
    records = parsed(gff3(*genes(""), *genes("AB_00003", sequence="t")))
    records[0].annotations["maker"] = lambda: None
    assert tags_of(bioxmlio.parse(iter(records), locus_tag_prefix="AB")) == ["AB_00004", "AB_00003"]


@pytest.mark.parametrize("how", [{}, {"jobs": 2}, {"executor": ThreadPoolExecutor}])
def test_no_two_outputs_share_a_tag(how, tmp_path):
    files = {
        "a.gff3": gff3(*genes("", "AB_00002")),
        "b.gff3": "##gff-version 3\ns\t.\tgene\tx\t9\t.\t+\t.\tID=g\n",
        "c.gff3": gff3(*genes("AB_00002", "", "AB_00005")),
    }
    with ThreadPoolExecutor(2) as pool:
        how = {"executor": pool} if "executor" in how else how
        source = folder_of(tmp_path / "in", files)
        a, b, c = bioxmlio.convert_many(
            source, tmp_path / "out", "gff3", locus_tag_prefix="AB", **how
        )
    assert "line 2" in b.error or "b.gff3:2" in b.error
    tags = [tags_of(bioxmlio.parse(outcome.target)) for outcome in (a, c)]
    assert tags == [["AB_00006", "AB_00002"], ["AB_00007", "AB_00008", "AB_00005"]]


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="there is no /dev/fd")
def test_a_pipe_in_a_batch_is_numbered_alone_with_a_warning(tmp_path):
    reading, writing = os.pipe()
    with open(writing, "w") as pipe:
        pipe.write(gff3(*genes("")))
    with open(reading):
        sources = [f"/dev/fd/{reading}", EXAMPLES / "tile2.chaos.xml"]
        piped, other = bioxmlio.convert_many(sources, tmp_path, "gff3", locus_tag_prefix="AB")
    assert tags_of(bioxmlio.parse(piped.target)) == ["AB_00001"]
    assert ["a pipe" in str(outcome.report) for outcome in (piped, other)] == [True, False]


TWO = gff3(*genes(""), *genes("", sequence="t")) + "##FASTA\n>s\n" + "A" * 90 + "\n>t\n" + "C" * 90


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--organism", "t=Gallus gallus"], [None, "Gallus gallus"]),
        (["--organism", "t=Phage K=12", "--organism", "Mus"], ["Mus", "Phage K=12"]),
        (["--organism", "Phage K=12"], ["Phage K=12"] * 2),
        (["--organism", "Rattus", "--organism", "Mus"], ["Mus"] * 2),
        (["--organism", "t=Mus", "--region", "s"], [None]),
        (["--organism", "t=Mus", "--rename", "t=u"], [None, "Mus"]),
        (["--organism", "u=Mus", "--rename", "t=u"], [None, "Mus"]),
    ],
)
def test_seq_means_a_sequence_only_if_there_is_one(flags, expected):
    result = run("convert", "-", "-", "--to", "gff3", *flags, input=TWO)
    assert [one.annotations.get("organism") for one in parsed(result.stdout)] == expected


def test_in_a_batch_seq_may_be_in_another_file(tmp_path):
    files = {"a.gff3": gff3(*genes("")), "b.gff3": gff3(*genes("", sequence="t"))}
    source, out = folder_of(tmp_path / "in", files), tmp_path / "out"
    run("convert", source, "--out-dir", out, "--to", "gff3", "--organism", "t=Mus")
    organisms = [bioxmlio.read(out / name).annotations.get("organism") for name in files]
    assert organisms == [None, "Mus"]


@pytest.mark.parametrize("format", ["game", "chaos", "gff3", "genbank", "embl", "db", "fasta"])
def test_an_organism_is_corrected_in_every_output(format, tmp_path):
    target = tmp_path / f"a.{format}"
    organism = {"tile1": "Gallus gallus"}
    report = bioxmlio.convert(EXAMPLES / "tile1.game.xml", target, organism=organism, verify=True)
    assert b"Gallus gallus" in target.read_bytes() and b"Exemplum" not in target.read_bytes()
    assert report.comparison.differences == []


def test_the_taxon_of_the_wrong_organism_goes_with_it(tmp_path):
    text = (DATA / "cases/submission/mitochondrion.gb").read_text()
    text = text.replace("/organelle", f'/db_xref="taxon:7227"\n{"":21}/organelle')
    result = run("convert", "-", "-", "--to", "gb", "--organism", "mt=Mus", input=text)
    assert "taxon:" not in result.stdout and re.search("lineage and the taxon id", result.stderr)


def test_a_name_that_fits_no_sequence_is_told(tmp_path):
    report = bioxmlio.convert(EXAMPLES / "tile1.game.xml", tmp_path / "a.gb", organism={"x": "Mus"})
    assert "no sequence has a name that was given an organism: x" in str(report)
