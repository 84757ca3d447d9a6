"""A curator's private note stays in default output, with its flag, and is not published."""

import base64
import gzip
import io
import re

import pytest
from lxml import etree

import bioxmlio
from tests.documents import game, game_gene, game_span
from tests.helpers import record_of, the, written

SECRET = "probably contamination"
PRIVATE = [
    f'<comment internal="true"><text>{SECRET}</text></comment>',
    f"<comment><text>{SECRET}</text><person>ab</person><internal>true</internal></comment>",
]
PUBLIC = '<comment internal="false"><text>well supported</text></comment>'


def document(private):
    gene = game_gene(private, PUBLIC, game_span(1, 9), game_span(1, 3, "start_codon"))
    return game(gene, "ATGAAATAA")


@pytest.mark.parametrize("private", PRIVATE)
@pytest.mark.parametrize("name", ["a.game", "a.chaos", "a.xff", "a.gff3", "a.gb", "a.embl", "a.db"])
def test_default_output_keeps_it_and_its_flag(name, private, tmp_path):
    bioxmlio.convert(io.StringIO(document(private)), tmp_path / name)
    record = bioxmlio.read(tmp_path / name)
    assert the(record, "mRNA").qualifiers["note"] == [SECRET, "well supported"]
    root = etree.fromstring(written(record, "game").encode())
    assert root.xpath("//comment[@internal='true' or internal='true']/text/text()") == [SECRET]
    assert len(root.xpath("//comment")) == 2


@pytest.mark.parametrize("private", PRIVATE)
@pytest.mark.parametrize("format", ["genbank", "embl", "gff3", "gtf"])
def test_standard_output_leaves_it_out_and_says_so(format, private):
    record, out = record_of(document(private)), io.StringIO()
    report = bioxmlio.write(record, out, format, standard=True)
    assert "contamination" not in out.getvalue()
    assert format == "gtf" or "well supported" in out.getvalue()
    (loss,) = [one for one in report.losses if "internal comments" in one.kind]
    assert (loss.count, loss.example) == (1, "that of t-RA")
    assert SECRET in the(record, "mRNA").qualifiers["note"]


def test_so_does_the_browser_page(tmp_path):
    with pytest.warns(bioxmlio.BioXMLWarning, match="1 internal comment"):
        bioxmlio.plot(io.StringIO(document(PRIVATE[0])), tmp_path / "a.html")
    packed = re.search("H4sI[A-Za-z0-9+/=]+", (tmp_path / "a.html").read_text())[0]
    data = gzip.decompress(base64.b64decode(packed)).decode()
    assert ("well supported" in data, SECRET in data) == (True, False)
