"""How results show in a notebook."""

import io
import os

import pytest
from lxml import html

import bioxmlio
from tests.documents import gff3
from tests.helpers import EXAMPLES, ROOT, record_of

TILE = EXAMPLES / "tile1.game.xml"
MARKUP = "<b onclick=x>"


def shown(thing):
    return html.fromstring(f"<div>{thing._repr_html_()}</div>")


def cells(thing):
    return [[cell.text for cell in row] for row in shown(thing).iterfind(".//tbody/tr")]


def test_a_genome_shows_its_first_genes():
    genome = bioxmlio.Genome(
        record_of(gff3(*(f"s . gene {n} 1900 . - . ID=g{n}" for n in range(1, 26))))
    )
    assert cells(genome)[0][::3] == ["g1", "s:1..1,900 (-)"]
    assert cells(genome)[10:] == [["and 15 more"]]


def test_a_gene_has_a_picture_to_scale():
    gene = bioxmlio.Genome(TILE)["wick"]
    assert cells(gene) == [["wick-RA", "protein_coding", "2", "550", "119", "confirmed"]]
    boxes = [(float(one.get("x")), float(one.get("width"))) for one in shown(gene).iter("rect")]
    scale = 750 / (sum(boxes[1]) - boxes[0][0])
    spans = [(round(2100 + (x - boxes[0][0]) * scale), round(width * scale)) for x, width in boxes]
    assert spans == [(2100, 200), (2500, 350), (2160, 140), (2500, 220)]


def test_users_text_stays_text():
    name = MARKUP.replace(" ", "%20").replace("=", "%3D")
    text = gff3(f"s . mRNA 1 9 . + . ID=t;Name={name};gene={name};Parent={name}")
    report = bioxmlio.convert(io.StringIO(text), io.StringIO(), to_format="gtf")
    comparison = bioxmlio.compare(io.StringIO(text), io.StringIO(text.replace("\t9\t", "\t8\t")))
    genome = bioxmlio.Genome(io.StringIO(text))
    for thing in (report, comparison, genome, *genome):
        assert MARKUP in shown(thing).text_content()
        assert shown(thing).find(".//b") is None
        assert len(repr(thing)) < 100


def test_plot_draws_on_given_axes():
    from matplotlib.figure import Figure

    figure = Figure()
    above, below = figure.subplots(2)
    assert bioxmlio.plot(TILE, region="tile1:2001-2900", ax=above) is figure
    assert bioxmlio.plot(io.StringIO("(A:1,B:2);"), ax=below) is figure
    assert figure.axes == [above, below]
    assert above.get_xlim() == (2000, 2900)
    assert {"A", "B"} <= {text.get_text() for text in below.texts}


def test_the_notebook_runs_in_a_fresh_kernel(tmp_path, monkeypatch):
    client = pytest.importorskip("nbclient")
    notebook = pytest.importorskip("nbformat").read(ROOT / "examples/tour.ipynb", 4)
    pytest.importorskip("pandas")
    for name in ("archive", "data", "est.gff3"):
        (tmp_path / name).symlink_to(ROOT / "examples" / name)
    monkeypatch.setenv("PYTHONPATH", os.fspath(ROOT))
    monkeypatch.setenv("IPYTHONDIR", os.fspath(tmp_path / "ipython"))
    client.NotebookClient(
        notebook, timeout=300, resources={"metadata": {"path": tmp_path}}
    ).execute()
    outputs = [one for cell in notebook.cells for one in cell.get("outputs", ())]
    kinds = [kind for one in outputs for kind in one.get("data", ())]
    assert (kinds.count("text/html"), kinds.count("image/png")) == (4, 2)
    assert "57\t1\t" in "".join(one.get("text", "") for one in outputs)
