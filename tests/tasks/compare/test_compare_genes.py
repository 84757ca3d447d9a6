"""What ``compare`` says has changed in each gene."""

import csv
import io
import json
from itertools import pairwise

import pytest
from Bio.Seq import Seq
from lxml import etree

import bioxmlio
from tests.documents import gff3
from tests.helpers import CORPUS, needs_shared, run
from tests.one_gene import BASES, at, converted, gene, on_both_strands, source, with_bases


def changes(one, other):
    rows = bioxmlio.compare(source(one), source(other)).genes
    return [(row["change"], row["gene_id"], row["other_gene_id"]) for row in rows]


def shifted(text, step):
    lines = [line.split("\t") for line in text.split("\n")]
    for row in [line for line in lines if len(line) == 9]:
        row[3:5] = [str(int(end) + step) for end in row[3:5]]
    text = "\n".join(map("\t".join, lines)).replace(">s\n", ">s\n" + "A" * step)
    return text.replace(f"s 1 {len(BASES)}", f"s 1 {len(BASES) + step}")


@on_both_strands
@pytest.mark.parametrize("bases", [BASES, ""])
@pytest.mark.parametrize(
    ("changed", "change"),
    [
        ({}, "unchanged"),
        (
            {"mRNA": "mRNA 5 66 + . ID=t;Parent=g", "exon2": "exon 43 66 + . Parent=t"},
            "utr_changed",
        ),
        ({"cds1": "CDS 14 22 + 0 ID=c;Parent=t"}, "protein_changed"),
        ({"cds1": None, "cds2": None}, "protein_changed"),
    ],
)
def test_one_gene(changed, change, bases, strand):
    assert changes(gene(strand, bases), gene(strand, bases, **changed)) == [(change, "g", "g")]


@on_both_strands
@pytest.mark.parametrize(("codon", "change"), [("GCC", "unchanged"), ("TGG", "protein_changed")])
@pytest.mark.parametrize("format", ["game", "genbank"])
def test_a_changed_codon(format, codon, change, strand):
    """The stored protein stays as it was."""
    one, other = (
        converted(gene(strand, bases), format)[0] for bases in (BASES, with_bases(14, codon))
    )
    assert changes(one, other.replace("MWKDGHW", "MAKDGHW")) == [(change, "g", "g")]


@on_both_strands
@pytest.mark.parametrize("bases", [BASES, ""])
def test_a_moved_gene(bases, strand):
    (row,) = bioxmlio.compare(
        source(gene(strand, bases)), source(shifted(gene(strand, bases), 10))
    ).genes
    start, end = at(strand, 1, 70)
    assert (row["change"], row["start"], row["end"]) == ("moved", start, end)
    assert (row["other_start"], row["other_end"]) == (start + 10, end + 10)
    assert row["strand"] == row["other_strand"] == ("+" if strand > 0 else "-")


@on_both_strands
def test_a_renamed_gene_is_found_by_its_place_or_else_by_its_protein(strand):
    renamed = gene(strand, cds1="CDS 14 22 + 0 ID=c;Parent=t").replace("=g", "=h")
    assert changes(gene(strand), renamed) == [("protein_changed", "g", "h")]
    assert changes(gene(strand), shifted(gene(strand).replace("=g", "=h"), 200)) == [
        ("moved", "g", "h")
    ]
    assert changes(gene(strand), shifted(renamed, 200)) == [
        ("removed", "g", None),
        ("added", None, "h"),
    ]


@pytest.mark.parametrize("sign", "+-")
@pytest.mark.parametrize("name", ["whole", "left"])
def test_split_and_merged(name, sign):
    def genes(*spans):
        rows = [
            f"s . gene {at} . {sign} . ID={key}\ns . CDS {at} . {sign} 0 Parent={key}"
            for key, at in spans
        ]
        return gff3(*"\n".join(rows).split("\n"))

    whole = genes(("whole", "1 90"), ("inside", "70 78"))
    pieces = genes((name, "1 48"), ("right", "61 90"), ("inside", "70 78"))
    same = ("unchanged", "inside", "inside")
    assert changes(whole, pieces) == [("split", "whole", name), ("split", "whole", "right"), same]
    assert changes(pieces, whole) == [("merged", name, "whole"), ("merged", "right", "whole"), same]


def test_the_command(tmp_path):
    rows = [f"s . gene {n}01 {n}90 . + . ID=g{n};Name==f{n}" for n in range(1, 41)]
    (tmp_path / "a.gff3").write_text(gff3(*rows))
    (tmp_path / "b.gff3").write_text(shifted(gff3(*rows[:-1]), 10))
    usual = run("compare", "a.gff3", "b.gff3", cwd=tmp_path)
    lines = usual.stdout.splitlines()
    assert (usual.returncode, lines[0], len(lines)) == (1, "genes: 39 moved, 1 removed", 12)
    assert lines[-1].startswith("and 30 more; --all")
    assert len(run("compare", "a.gff3", "b.gff3", "--all", cwd=tmp_path).stdout.splitlines()) == 40
    table = run("compare", "a.gff3", "b.gff3", "--by-gene", cwd=tmp_path).stdout
    *_, moved, removed = csv.DictReader(io.StringIO(table), delimiter="\t")
    assert (moved["other_start"], moved["strand"], moved["gene_name"]) == ("3911", "+", "'=f39")
    assert (removed["change"], removed["other_gene_id"]) == ("removed", "")
    data = json.loads(run("compare", "a.gff3", "b.gff3", "--json", cwd=tmp_path).stdout)
    assert len(data["genes"]) == len(data["differences"]) == 40


def plain_genes(root):
    """Read GAME with lxml alone: for each gene, the exons and the protein of each transcript."""
    bases = "".join(root.findtext("seq[@focus='true']/residues").split())
    genes = {}
    for annotation in root.xpath("annotation[not(starts-with(type, 'transpos'))]"):
        models = genes[annotation.get("id")] = set()
        for transcript in annotation.findall("feature_set"):
            exons, starts = (
                [
                    (int(one[0].text), int(one[1].text))
                    for one in transcript.xpath(f"feature_span[type = '{kind}']//span")
                ]
                for kind in ("exon", "translate offset")
            )
            step = 1 if exons[0][0] < exons[0][1] else -1
            places = [
                at for begin, end in sorted(exons)[::step] for at in range(begin, end + step, step)
            ]
            coding = places[places.index(starts[0][0]) :] if starts else []
            rna = Seq("".join(bases[at - 1 : at] for at in coding))
            rna = rna if step > 0 else rna.complement()
            models.add((tuple(places), str(rna[: len(rna) // 3 * 3].translate(to_stop=True))))
    return genes


def plain_change(name, before, after):
    def covered(genes, key):
        return {at for places, _ in genes.get(key, ()) for at in places}

    def shapes(models):
        return {tuple(at - places[0] for at in places) for places, _ in models}

    if before[name] == after.get(name):
        return "unchanged"
    new, gone = after.keys() - before.keys(), before.keys() - after.keys()
    if any(covered(before, name) & covered(after, one) for one in new):
        return "split"
    merged = [
        (one, key) for one in gone for key in after if covered(before, one) & covered(after, key)
    ]
    if any(name in pair for pair in merged):
        return "merged"
    if name in gone:
        return "removed"
    if {protein for _, protein in before[name]} != {protein for _, protein in after[name]}:
        return "protein_changed"
    return "moved" if shapes(before[name]) == shapes(after[name]) else "utr_changed"


def curate(root):
    """Make an edit of each kind, and then put ten bases in between two genes."""
    kinds = "count(*/feature_span[type = 'exon']) > 2 and */feature_span[type = 'translate offset']"
    simple = root.xpath(f"annotation[count(feature_set) = 1 and {kinds}]")
    simple.sort(key=lambda one: int(one.findtext(".//span/start")))
    first, second = next(
        pair
        for pair in pairwise(simple[4:])
        if len(
            {int(one.findtext(".//span/start")) < int(one.findtext(".//span/end")) for one in pair}
        )
        == 1
    )
    first.append(second.find("feature_set"))
    root.remove(second)
    root.remove(simple[0])
    for annotation, kind in ((simple[1], "exon"), (simple[2], "translate offset")):
        spans = annotation.xpath(f".//feature_span[type = '{kind}']//span")
        step = 1 if int(spans[0][0].text) < int(spans[0][1].text) else -1
        span = min(spans, key=lambda one: int(one[0].text) * step)
        for end in span[:1] if kind == "exon" else span:
            end.text = str(int(end.text) + (-5 if kind == "exon" else 3) * step)
    exons = simple[3].xpath(".//feature_span[type = 'exon']")
    exons.sort(key=lambda one: int(one.findtext(".//start")))
    is_forward = int(exons[0].findtext(".//start")) < int(exons[0].findtext(".//end"))
    last_exon = exons[-1 if is_forward else 0]
    etree.SubElement(etree.SubElement(root, "annotation", id="piece"), "feature_set").append(
        last_exon
    )
    point = max(int(one.text) for one in simple[-3].xpath(".//span/*")) + 20
    for end in root.xpath("annotation//seq_relationship[@type = 'query']/span/*"):
        end.text = str(int(end.text) + 10 * (int(end.text) > point))
    residues = root.find("seq[@focus='true']/residues")
    bases = "".join(residues.text.split())
    residues.text = bases[:point] + "ACGTACGTAC" + bases[point:]


@needs_shared
def test_a_plain_script_finds_the_same_changes_in_a_real_file():
    path = CORPUS / "game/flybase_AE003790.game.xml"
    root = etree.parse(path).getroot()
    before = plain_genes(root)
    curate(root)
    after = plain_genes(root)
    wanted = {name: plain_change(name, before, after) for name in before}
    assert set(wanted.values()) == set(
        "unchanged moved utr_changed protein_changed split merged removed".split()
    )
    result = bioxmlio.compare(path, io.BytesIO(etree.tostring(root)), analyses=False)
    ours = {row["gene_id"]: row["change"] for row in result.genes}
    assert len(wanted) > 40
    assert {name: ours[name] for name in wanted} == wanted
    assert len(str(result)) < 3000
