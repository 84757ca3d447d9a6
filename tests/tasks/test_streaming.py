"""Many sequences are read one at a time."""

import gc
import subprocess
import sys

import pytest
from Bio.SeqRecord import SeqRecord

import bioxmlio
from tests.benchmarks import generate
from tests.documents import gff3
from tests.helpers import ENVIRONMENT, parsed, spans, warns

COUNT = 12


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    folder, regions = tmp_path_factory.mktemp("many"), list(generate.regions(COUNT, 2000, 1, 5))
    records = parsed("".join(generate.game(regions)))
    for name in ("a.gb", "a.embl", "a.db", "a.gff3", "a.gff3.gz", "a.fa"):
        bioxmlio.write(records, folder / name)
    (folder / "a.gtf").write_text("".join(generate.gtf(regions)))
    return folder, regions


def records_alive():
    return sum(type(one) is SeqRecord for one in gc.get_objects())


@pytest.mark.parametrize("name", ["a.gb", "a.embl", "a.db", "a.gff3", "a.gff3.gz", "a.gtf"])
def test_few_records_are_alive_at_once_even_with_options(many, name):
    folder, regions = many
    gc.collect()
    before = records_alive()
    records = bioxmlio.parse(folder / name, fasta=folder / "a.fa", analyses=False)
    for number, (record, region) in enumerate(zip(records, regions, strict=True)):
        (protein,) = bioxmlio.extract(record, "protein")
        assert (record.id, protein.seq) == (region.name, region.genes[0][3])
        if number in (0, COUNT - 1):
            assert records_alive() - before < COUNT / 2


def test_rows_of_sequences_that_interleave_keep_their_sequence_and_their_line():
    rows = [f"{'ab'[n % 2]} . gene {n + 1} {n + 9} . + . ID=g{n}" for n in range(1400)]
    rows += [f"a . gene {n + 1} {n + 9} . + . ID=g{n}" for n in range(1400, 2600)]
    rows += ["# note", "", "a . gene 9 1 . + . ID=last"]
    with warns("runs backwards.*line 2604"):
        first, second = parsed(gff3(*rows) + "##FASTA\n>b\n" + "C" * 3000 + "\n>a\n" + "A" * 3000)
    assert (first.id, first.seq[0], second.id, second.seq[0]) == ("a", "A", "b", "C")
    assert [spans(one)[0][0] for one in second.features] == list(range(1, 1400, 2))
    assert len(first.features) == 700 + 1200 + 1


def test_import_loads_no_format():
    names = "name for name, one in sys.modules.items() if 'xml' in name[:7] and one.__spec__"
    code = f"import bioxmlio, sys; print(*sorted({names}))"
    loaded = subprocess.check_output([sys.executable, "-c", code], env=ENVIRONMENT, text=True)
    ours = [name for name in loaded.split() if name[:3] != "xml"]
    assert ours == ["bioxmlio", "bioxmlio.pickles", "bioxmlio.plugin"]


def test_the_version_is_told_without_loading_a_command():
    command = [sys.executable, "-X", "importtime", "-m", "bioxmlio", "--version"]
    result = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    assert result.stdout == f"bioxmlio {bioxmlio.__version__}\n"
    loaded = set(result.stderr.split())
    assert "bioxmlio.cli" in loaded
    assert loaded.isdisjoint(["bioxmlio.pipeline", "bioxmlio.reporting", "lxml"])


def test_each_public_name_is_there_when_asked_for():
    assert set(bioxmlio.__all__) <= set(dir(bioxmlio))
    assert [getattr(bioxmlio, name).__name__ for name in bioxmlio.__all__] == bioxmlio.__all__
    assert not hasattr(bioxmlio, "parse_all")
