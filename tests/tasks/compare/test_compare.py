import io
import json
import random
from copy import deepcopy

import pytest
from Bio import Phylo
from Bio.SeqFeature import SimpleLocation

import bioxmlio
from tests.benchmarks import generate
from tests.documents import gff3
from tests.helpers import (
    CORPUS,
    DATA,
    EXAMPLES,
    corpus,
    each,
    needs_shared,
    of_type,
    parsed,
    record_of,
    run,
    written,
)

TILE = EXAMPLES / "tile1.game.xml"


def differences(one, other, **options):
    inputs = [io.StringIO(thing) if isinstance(thing, str) else thing for thing in (one, other)]
    return [str(difference) for difference in bioxmlio.compare(*inputs, **options).differences]


@needs_shared
@each(corpus("game", "chaos", "genbank", "gff3", "other-tools"))
@pytest.mark.parametrize("format", ["genbank", "gff3"])
def test_a_real_file_equals_its_conversion(path, format):
    records = list(bioxmlio.parse(path))
    assert differences(records, written(records, format), qualifiers=True) == []


@needs_shared
@each(corpus("chaos"))
@pytest.mark.parametrize("format", ["genbank", "gff3"])
def test_standard_output_has_the_same_genes(path, format):
    records = list(bioxmlio.parse(path))
    assert differences(records, written(records, format, standard=True)) == []


@needs_shared
def test_one_gene_in_two_formats():
    result = bioxmlio.compare(
        CORPUS / "game/flybase_NPFR1.game.xml", CORPUS / "chaos/flybase_NPFR1.chaos.xml"
    )
    assert [str(one) for one in result.differences if one.kind != "feature"] == []
    assert (result.compared["residues"], result.compared["proteins"] > 0) == (13374, True)


@each([path for path in sorted((DATA / "cases").glob("g*/*")) if path.suffix != ".tsv"])
@pytest.mark.parametrize("format", ["genbank", "gff3", "game"])
def test_a_case_equals_its_conversion(path, format):
    records = list(bioxmlio.parse(path))
    assert differences(records, written(records, format)) == []


def generated(seed):
    (region,) = generate.regions(1, 12_000, 5, 20, seed)
    return region


def game_of(region):
    return "".join(generate.game([region]))


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("change", ["base", "strand", "dropped exon", "moved exon"])
def test_one_change_is_found_and_nothing_else(change, seed):
    chance, region = random.Random(seed), generated(seed)
    before = game_of(region)
    number = chance.randrange(len(region.genes))
    name, strand, exons, protein = region.genes[number]
    rank = chance.randrange(1, len(exons))
    low, high = exons[rank]
    if change == "base":
        at = chance.choice([chance.randrange(12_000), low + 10])
        old = region.residues[at]
        new = chance.choice([base for base in "ACGT" if base != old])
        region.residues = region.residues[:at] + new + region.residues[at + 1 :]
        wanted = f"position {at + 1} is {new}, not {old}"
    elif change == "strand":
        region.genes[number] = (name, -strand, exons[::-1], protein)
        wanted = f"{name}: mRNA {name}-RA: is on the {'minus' if strand > 0 else 'plus'} strand"
    elif change == "dropped exon":
        del exons[rank]
        wanted = f"{name}: mRNA {name}-RA: exon {rank + 1}, {low + 1}..{high}, is only in the first"
    else:
        exons[rank] = (low + 1, high)
        wanted = f"{name}: mRNA {name}-RA: exon {rank + 1} starts at {low + 2}, not {low + 1}"
    after = written(parsed(game_of(region)), chance.choice(["genbank", "gff3", "chaos"]))
    (found,) = differences(before, after)
    assert wanted in found


def test_an_exon_feature_that_moves_alone_is_found():
    record = bioxmlio.read(TILE)
    edited = deepcopy(record)
    of_type(edited, "exon")[-1].location = SimpleLocation(2501, 2800, 1)
    (found,) = differences(record, edited)
    assert "wick: mRNA wick-RA: exon 2 starts at 2502, not 2501" in found


def test_other_features_and_qualifiers():
    rows = ["s . repeat_region 1 9 . + . ID=r;note=a", "s . STS 20 29 . + . ID=t"]
    changed = [rows[0].replace("=a", "=b"), "s . SNP 40 40 . + . ID=v", "s . STS 20 30 . + . ID=t"]
    assert differences(gff3(*rows), gff3(*changed)) == [
        "s: STS t: ends at 30, not 29",
        "s: SNP v: at 40 is only in the second",
    ]
    assert differences(gff3(*rows), gff3(*changed), qualifiers=True)[2:] == [
        "s: repeat_region r: note is 'b', not 'a'"
    ]


def test_a_cds_that_changes_its_transcript_is_found():
    rows = [
        "s . mRNA 1 90 . + . ID=a",
        "s . mRNA 4 90 . + . ID=b",
        "s . CDS 10 18 . + 0 ID=c;Parent=a",
    ]
    (found,) = differences(gff3(*rows), gff3(*rows).replace("Parent=a", "Parent=b"))
    assert "CDS c: belongs to b, not a" in found


def test_a_protein_that_changes_alone_is_found():
    record = bioxmlio.read(TILE)
    edited = deepcopy(record)
    qualifiers = of_type(edited, "CDS")[0].qualifiers
    qualifiers["translation"] = ["W" + qualifiers["translation"][0][1:]]
    assert differences(record, edited) == [
        "tile1: lantern: CDS lantern-PA: residue 1 of the protein is W, not M"
    ]


def test_sequences_pair_by_residues_and_else_by_name():
    assert differences(">a\nACGT\n>b\nCCCC\n>c\nAA\n", ">x\ncccc\n>a\nACGA\n>y\nTT\n") == [
        "c: is only in the first",
        "y: is only in the second",
        "a: position 4 is A, not T",
    ]
    assert differences(">a\nACGT\n", ">a\nACT\n") == [
        "a: has 3 residues, not 4, and differs from position 3"
    ]


def test_what_is_not_compared_is_counted():
    piece = bioxmlio.crop(bioxmlio.read(TILE), 2000, 3000)
    result = bioxmlio.compare(piece, record_of(written(piece, "gff3", standard=True)))
    outside = len(piece.annotations["unplaced_features"])
    assert (result.equal, result.not_compared["features outside the sequence"]) == (True, outside)
    assert result.not_compared["residues that only one has"] == 1000


def random_tree(chance, count):
    nodes = [f"t{number}:{chance.random():.4f}" for number in range(count)]
    while len(nodes) > 1:
        some = [nodes.pop(chance.randrange(len(nodes))) for _ in range(2)]
        nodes.append(f"({','.join(some)}){chance.randrange(100)}:{chance.random():.4f}")
    return nodes[0] + ";"


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("with_branch", [False, True])
def test_a_swapped_tip_is_found_and_nothing_else(seed, with_branch):
    chance = random.Random(seed)
    text = random_tree(chance, chance.randrange(6, 40))
    tree = Phylo.read(io.StringIO(text), "newick")
    assert differences(text, tree) == []
    while True:
        one, other = chance.sample(tree.get_terminals(), 2)
        # Close tips have the same splits, whichever is where.
        if len(tree.trace(one, other)) > 4:
            break
        if seed % 7 == 0 or len(tree.get_terminals()) < 8:
            text = random_tree(chance, 12)
            tree = Phylo.read(io.StringIO(text), "newick")
    one.name, other.name = other.name, one.name
    if with_branch:
        one.branch_length, other.branch_length = other.branch_length, one.branch_length
    (found,) = differences(text, tree)
    assert {one.name, other.name} <= set(found.replace(")", "").split())
    assert "changed places" in found


@pytest.mark.parametrize(
    ("other", "wanted"),
    [
        ("((D:4,C:3)80:1,E:5,(B:2,A:1)90:1);", []),
        ("(((A:1,B:2)90:1,E:5):0.25,(C:3,D:4)80:0.75);", []),
        ("((A:1,B:2.5)90:1,(C:3,D:4)80:1,E:5);", ["the branch to B: has length 2.5, not 2"]),
        ("((A:1,B:2)91:1,(C:3,D:4)80:1,E:5);", ["the branch to A, B: has support 91, not 90"]),
        ("((A:1,B:2)90:1,(C:3,D:4)80:1);", ["tip E: is only in the first"]),
        ("(A:1,B:2,(C:3,D:4)80:1,E:5);", ["the branch to A, B: is only in the first"]),
    ],
)
def test_trees(other, wanted):
    found = differences("((A:1,B:2)90:1,(C:3,D:4)80:1,E:5);", other)
    assert found == [f"tree 1: {line}" for line in wanted]


def test_the_command_exits_as_diff_does(tmp_path):
    bioxmlio.convert(TILE, tmp_path / "a.gb")
    same = run("compare", TILE, tmp_path / "a.gb", "--qualifiers")
    assert (same.returncode, same.stdout, same.stderr.startswith("equal\n")) == (0, "", True)
    (tmp_path / "b.gb").write_text((tmp_path / "a.gb").read_text().replace("2501..", "2502.."))
    result = run("compare", TILE, tmp_path / "b.gb", "--json")
    (difference,) = json.loads(result.stdout)["differences"]
    assert (result.returncode, difference["feature"]) == (1, "wick")
    assert "exon 2 starts at 2502, not 2501" in difference["message"]
    (tmp_path / "bad.xml").write_text("<game>")
    for other in (tmp_path / "bad.xml", tmp_path / "none", EXAMPLES / "family.phyloxml"):
        assert run("compare", TILE, other).returncode == 2
