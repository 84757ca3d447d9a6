import io

from Bio import SeqIO
from Bio.Phylo import BaseTree

import bioxmlio
from tests.helpers import DATA, EXAMPLES, spans, the, warns, written
from tests.trees import CASES, case, text_of


def test_sequences_as_records():
    record = SeqIO.read(CASES / "domain.xml", "phyloxml")
    assert (record.id, record.seq, spans(the(record, "polypeptide_domain"))) == (
        "P1",
        "MKLVAG",
        [(1, 4, None)],
    )
    for name, residues in (("nomolseq", ""), ("noaccession", "MK")):
        other = SeqIO.read(CASES / f"{name}.xml", "phyloxml")
        assert other.id in ("n", "sequence")
        assert SeqIO.read(io.StringIO(written(other, "genbank")), "genbank").seq == residues
    assert not SeqIO.read(CASES / "nolength.xml", "phyloxml").seq.defined
    first, _ = SeqIO.parse(EXAMPLES / "family.phyloxml", "phyloxml")
    assert (first.annotations["organism"], first.dbxrefs) == (
        "Exemplum fictum",
        ["ExampleDB:P0001"],
    )


def test_records_return_to_a_tree_through_genbank():
    record = SeqIO.read(
        io.StringIO(written(SeqIO.read(CASES / "domain.xml", "phyloxml"), "genbank")), "genbank"
    )
    stray = bioxmlio.read(DATA / "cases/genbank/join.gb")
    plain = BaseTree.Tree(
        BaseTree.Clade(clades=[BaseTree.Clade(name="P1"), BaseTree.Clade(name="P2")])
    )
    with warns("matches no clade"):
        result = bioxmlio.attach_records(plain, [record, stray])
    assert (result.attached, result.unmatched_records, result.unmatched_tips) == (
        ["P1"],
        ["c1"],
        ["P2"],
    )
    assert '<domain from="2" to="4" id="d1">D</domain>' in text_of(result.tree)
    tree = case("domain")
    bioxmlio.attach_records(tree, [record])
    assert len(tree.root.sequences) == 1
