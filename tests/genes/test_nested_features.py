"""Features in ``sub_features``, as bcbio-gff makes them, are written with their links."""

import io

import pytest
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.documents import gff3
from tests.helpers import of_type, record_of, spans, the, written

TEXT = (
    gff3(
        "s . gene 1 30 . + . ID=g",
        "s . mRNA 1 30 . + . ID=t;Parent=g",
        "s . mRNA 1 7 . + . ID=u;Parent=g",
        "s . exon 1 7 . + . ID=e1;Parent=t,u",
        "s . exon 22 30 . + . ID=e2;Parent=t",
        "s . CDS 1 7 . + 1 ID=c;Parent=t",
        "s . CDS 22 30 . + 0 ID=c;Parent=t",
    )
    + "##FASTA\n>s\nCATGAAAGTAAGTTTTTTCAGCCCTTTTAA\n"
)


@pytest.mark.parametrize("format", ["gff3", "genbank", "game", "chaos", "xff"])
def test_a_record_of_bcbio_gff(format):
    peer = pytest.importorskip("BCBio.GFF", reason="bcbio-gff is not installed")
    (given,) = peer.parse(io.StringIO(TEXT))
    record = record_of(written(given, format))
    links = {
        one.id: one.qualifiers.get("Parent") for one in record.features if one.id in "g t u e1 e2 c"
    }
    assert links == {"g": None, "t": ["g"], "u": ["g"], "e1": ["t", "u"], "e2": ["t"], "c": ["t"]}
    cds = the(record, "CDS")
    assert (spans(cds), cds.qualifiers["codon_start"]) == ([(0, 7, 1), (21, 30, 1)], ["2"])
    assert len(given.features) == 1
    assert [str(one.seq) for one in bioxmlio.extract(given, "protein")] == ["MKPF"]


def test_nested_features_without_ids_get_links():
    genes = [SeqFeature(SimpleLocation(at, at + 9, 1), type="gene") for at in (0, 10)]
    for gene in genes:
        gene.sub_features = [SeqFeature(gene.location, type="tRNA")]
    record = record_of(written(SeqRecord(Seq("A" * 20), "s", features=genes), "gff3"))
    graph = bioxmlio.FeatureGraph(record)
    assert [spans(graph.parents(one)[0]) for one in of_type(record, "tRNA")] == [
        [(0, 9, 1)],
        [(10, 19, 1)],
    ]
    assert genes[0].qualifiers == {}
