import gzip
import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from Bio import SeqIO

import bioxmlio
from tests.helpers import EXAMPLES, feature_facts, no_warnings, of_type, record_of, warns, written

SOURCES = {"game": EXAMPLES / "tile1.game.xml", "chaos": EXAMPLES / "tile2.chaos.xml"}


@pytest.mark.parametrize("format", SOURCES)
@pytest.mark.parametrize("mode", [None, "r", "rb"])
def test_seqio_with_paths_and_handles(format, mode, tmp_path):
    with open(SOURCES[format], mode or "r") as handle, no_warnings():
        record = SeqIO.read(handle if mode else str(SOURCES[format]), format)
        assert not handle.closed
    cds = of_type(record, "CDS")[0]
    assert cds.extract(record.seq).translate(cds=True) == cds.qualifiers["translation"][0]
    piece = record[int(cds.location.start) - 5 : int(cds.location.end)]
    assert of_type(piece, "CDS")[0].extract(piece.seq) == cds.extract(record.seq)
    assert feature_facts(record_of(piece.format(format))) == feature_facts(piece)

    with (
        open(SOURCES[format], mode or "r") as handle,
        open(tmp_path / "a", (mode or "r").replace("r", "w")) as out,
    ):
        arguments = (handle, format, out) if mode else (SOURCES[format], format, tmp_path / "b")
        assert SeqIO.convert(*arguments, "genbank") == 1
    assert (tmp_path / ("a" if mode else "b")).read_text() == written(record, "genbank")


def test_seqio_warns_of_what_a_report_would_list():
    with warns("not kept: left out the residues of 1 sequence"):
        SeqIO.write(
            bioxmlio.read(SOURCES["chaos"], "chaosxml", analyses=False)[:90], io.StringIO(), "xff"
        )


@pytest.mark.parametrize(
    ("name", "format"),
    [
        *[("a.gb", "genbank"), ("a.GBK", "genbank"), ("a.embl", "embl"), ("a.gff", "gff3")],
        *[("a.fa", "fasta"), ("a.game.xml", "game"), ("a.chaos", "chaos"), ("a.xff", "xff")],
    ],
)
def test_the_name_picks_the_format(name, format, tmp_path):
    for target in (tmp_path / name, tmp_path / f"{name}.gz"):
        bioxmlio.convert(SOURCES["game"], target)
        assert bioxmlio.info(target)["format"] == format
    assert gzip.decompress(target.read_bytes()) == (tmp_path / name).read_bytes()


def test_bad_usage():
    with pytest.raises(ValueError, match="did you mean 'chaos'"):
        bioxmlio.parse(SOURCES["game"], "choas")
    with pytest.raises(TypeError, match="unknown option 'stirct'"):
        bioxmlio.parse(SOURCES["game"], stirct=True)
    with pytest.raises(ValueError, match="local, parent"):
        bioxmlio.parse(SOURCES["game"], coordinates="global")
    with pytest.raises(bioxmlio.FormatError, match="<game> document, not Chaos"):
        bioxmlio.read(SOURCES["game"], "chaos")
    with pytest.raises(bioxmlio.FormatError, match="more than one record"):
        bioxmlio.read(EXAMPLES / "domains.gff3")


def test_a_batch_runs_on_any_executor(tmp_path):
    with ThreadPoolExecutor(2) as executor:
        outcomes = bioxmlio.convert_many(
            [*SOURCES.values(), tmp_path / "no.xml"], tmp_path, "gb", executor=executor
        )
    assert [one.report and one.report.features for one in outcomes] == [16, 5, None]
    assert "No such file" in outcomes[2].error
    assert sorted(path.name for path in tmp_path.iterdir()) == ["tile1.gb", "tile2.gb"]
