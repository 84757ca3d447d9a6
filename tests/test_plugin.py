"""The habits of Biopython's own formats."""

import io

import pytest
from Bio import AlignIO, SeqIO
from Bio.Align import MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.helpers import EXAMPLES, no_warnings, parsed, warns

TILE = EXAMPLES / "tile1.game.xml"
PARSERS = [SeqIO.parse, bioxmlio.parse, bioxmlio.parse_trees]
WRITTEN = ["game", "chaos", "xff", "gff3"]


def alignment(*names):
    rows = [SeqRecord(Seq("ACGT"), name, annotations={"molecule_type": "DNA"}) for name in names]
    return MultipleSeqAlignment(rows)


@pytest.mark.parametrize(
    ("parse", "name", "error"),
    [
        *((parse, "typo.xml", FileNotFoundError) for parse in PARSERS),
        (SeqIO.parse, "", OSError),
    ],
)
def test_a_missing_file_fails_before_an_output_is_emptied(tmp_path, parse, name, error):
    kept = tmp_path / "keep.fa"
    kept.write_text(">kept\nACGT\n")
    with pytest.raises(error):
        SeqIO.write(parse(tmp_path / name, "phyloxml"), kept, "fasta")
    assert kept.read_text() == ">kept\nACGT\n"


@pytest.mark.parametrize("format", ["genbank", "embl", *WRITTEN])
def test_convert_honours_the_molecule_type(format):
    out = io.StringIO()
    assert SeqIO.convert(TILE, "game", out, format, molecule_type="mRNA") == 1
    record = SeqIO.read(io.StringIO(out.getvalue()), format)
    assert record.annotations["molecule_type"] == "mRNA"


@pytest.mark.parametrize("format", WRITTEN)
def test_a_second_alignment_is_refused(tmp_path, format):
    path = tmp_path / "rows"
    with pytest.raises(ValueError, match="one alignment to each"):
        AlignIO.write([alignment("a", "b"), alignment("c", "d")], path, format)
    assert [record.id for record in parsed(path.read_text(), format)] == ["a", "b"]


def test_a_second_document_in_a_handle_is_warned_of_unless_it_starts_afresh():
    handle, records = io.StringIO(), list(alignment("a"))
    with no_warnings():
        SeqIO.write(records, handle, "chaos")
        handle.seek(0)
        SeqIO.write(records, handle, "chaos")
    with warns("already holds a document"):
        SeqIO.write(records, handle, "chaos")
