"""With ``jobs``, the bytes, the order and the report are those of one process."""

import gzip
import io
import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from contextlib import closing

import pytest

import bioxmlio
from bioxmlio.genes.products import keep_what_cds_need
from bioxmlio.pipeline import parallel, workers
from tests.benchmarks import generate, genomes
from tests.documents import gff3
from tests.helpers import ENVIRONMENT, assert_same, corpus, each, needs_shared, parsed, run, written

COUNT = 6
INPUTS = ["a.gff3", "a.gtf", "a.gtf.gz", "a.gb", "a.embl", "a.db", "ours.gff3"]


@pytest.fixture(autouse=True)
def turns(monkeypatch):
    """Give each sequence to a worker of its own, and count who made each record."""
    monkeypatch.setattr(parallel, "_BATCH_BYTES", 1)
    counts, records = Counter(), parallel._Turn.records

    def counted(turn, *arguments):
        counts["worker" if turn.done else "main"] += turn.piece is not None
        return records(turn, *arguments)

    monkeypatch.setattr(parallel._Turn, "records", counted)
    return counts


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Each sequence has the same ids, and two have a gene that is contradicted."""
    folder, regions = tmp_path_factory.mktemp("jobs"), list(generate.regions(COUNT, 6000, 2, 5))
    for region in regions:
        region.genes = [(f"g{n}", *gene[1:]) for n, gene in enumerate(region.genes)]
    records = parsed("".join(generate.game(regions)))
    for record in records[1::3]:
        next(one for one in record.features if one.type == "CDS").qualifiers["translation"] = ["MK"]
    for name in ("a.gb", "a.embl", "a.db", "ours.gff3", "a.fa"):
        bioxmlio.write(records, folder / name)
    # A wrong phase, and a row that runs backwards.
    rows = "".join(generate.gtf(regions)).replace("\t+\t0\t", "\t+\t1\t", 1)
    rows += 'seq4\t.\tgene\t9\t1\t.\t+\t.\tgene_id "late";\n'
    (folder / "a.gtf").write_text(rows)
    (folder / "a.gtf.gz").write_bytes(gzip.compress(rows.encode()))
    bioxmlio.convert(folder / "a.gtf", folder / "a.gff3", standard=True, fasta=folder / "a.fa")
    return folder


def outcome(source, **options):
    out = io.StringIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            report = bioxmlio.convert(source, out, **options)
        except bioxmlio.FormatError as error:
            return out.getvalue(), str(error)
    notices = list(map(vars, report.repairs + report.losses))
    said = [str(one.message) for one in caught if one.category is not DeprecationWarning]
    return out.getvalue(), str(report), notices, said


@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.parametrize(
    "options",
    [{"to_format": "gff3"}, {"to_format": "tsv"}, {"extract": "protein"}],
    ids=["gff3", "tsv", "protein"],
)
def test_workers_give_what_one_process_gives(folder, name, options, turns):
    options = options | {"fasta": folder / "a.fa"}
    alone = outcome(folder / name, **options)
    assert outcome(folder / name, jobs=2, **options) == alone
    assert turns == {"worker": COUNT, "main": 0}
    assert f"{2 * COUNT} CDS" in alone[1]


@pytest.mark.parametrize("name", INPUTS)
def test_records_come_back_whole(folder, name):
    assert_same(list(bioxmlio.parse(folder / name, jobs=3)), list(bioxmlio.parse(folder / name)))


def test_odd_locations_travel_too(turns):
    locations = ["<1..>9", "order(1..3,5..9)", "join(X1.1:1..3,5..9)", "4^5", "complement(2..9)"]
    table = "".join(f"     misc_feature    {location}\n" for location in locations)
    locus = "LOCUS       s                        900 bp    DNA     linear   UNK 01-JAN-2000"
    text = f"{locus}\nFEATURES             Location/Qualifiers\n{table}ORIGIN\n//\n" * 3
    assert_same(parsed(text, jobs=2), parsed(text))
    assert turns["worker"] == 3


@pytest.mark.parametrize("strict", [False, True])
def test_the_first_fault_in_the_file_is_the_error(folder, tmp_path, strict):
    """The end of the file is found to be cut off before any worker has reached the third entry."""
    entries = (folder / "a.gb").read_text().split("\n//\n")
    entries[2] = entries[2].replace("ORIGIN", "ORIGIN\n        1 a%t")
    (tmp_path / "a.gb").write_text("\n//\n".join(entries[:4])[:-500])
    options = {"to_format": "gff3", "strict": strict}
    alone = outcome(tmp_path / "a.gb", **options)
    assert outcome(tmp_path / "a.gb", jobs=3, **options) == alone
    assert ("stored protein" if strict else "no residue") in alone[1]


def test_what_is_said_between_entries_keeps_its_place(folder, tmp_path):
    text = (folder / "a.gb").read_text()
    first, second, third, rest = text.split("\n//\n", 3)
    (tmp_path / "a.gb").write_text(f"{first}\n//\n{second}\n//\n{third}\n{rest}")
    alone = outcome(tmp_path / "a.gb", to_format="gff3")
    assert outcome(tmp_path / "a.gb", to_format="gff3", jobs=3) == alone
    first, second = (notice["kind"] for notice in alone[2][:2])
    assert first.startswith("a CDS does not translate") and second.startswith("an entry is whole")


def test_the_advice_on_a_genetic_code_rests_on_all_sequences(turns):
    rows = [f"s{n} . CDS 1 15 . + 0 ID=c{n}" for n in range(3)]
    text = gff3(*rows) + "##FASTA\n" + "".join(f">s{n}\nATGTGAAAATGATAA\n" for n in range(3))
    alone = outcome(io.StringIO(text), to_format="gff3")
    assert outcome(io.StringIO(text), to_format="gff3", jobs=2) == alone
    assert "genetic_code=4" in alone[1]
    assert turns["main"] == 3


def test_a_fasta_file_that_only_workers_used_is_not_called_unused(folder, tmp_path):
    (tmp_path / "other.fa").write_text(">other\nACGT\n")
    fasta = [folder / "a.fa", tmp_path / "other.fa"]
    report = bioxmlio.convert(folder / "a.gtf", tmp_path / "a.faa", fasta=fasta, jobs=2)
    assert [one.example for one in report.repairs if "not used" in one.kind] == [str(fasta[1])]


def test_nothing_is_left_behind_by_a_reader_that_is_closed_early(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    before = set(multiprocessing.active_children())
    with bioxmlio.parse(folder / "a.gtf", fasta=folder / "a.fa", jobs=2) as records:
        assert next(records).id == "seq0"
        assert len(os.listdir(tmp_path)) == 2
    assert (os.listdir(tmp_path), set(multiprocessing.active_children())) == ([], before)


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker has the change")
def test_a_worker_that_dies_is_an_error_and_the_output_stays(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(parallel._Worker, "__call__", lambda *_: os._exit(1))
    (tmp_path / "out.gb").write_text("earlier")
    result = run("convert", folder / "a.gtf", tmp_path / "out.gb", "--jobs", "2")
    assert (result.returncode, (tmp_path / "out.gb").read_text()) == (1, "earlier")
    assert "try fewer jobs" in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker has the change")
def test_a_worker_that_is_still_starting_is_ended_too(tmp_path, monkeypatch):
    def start_slowly():
        try:
            (tmp_path / "first").touch(exist_ok=False)
        except FileExistsError:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            time.sleep(5)
            (tmp_path / "outlived").touch()

    monkeypatch.setattr(workers, "serve_as_worker", start_slowly)
    with closing(workers.results_in_order(abs, [(-1,), (-2,), (-3,)], 2)) as results:
        assert next(results) == 1
        time.sleep(0.2)
    assert os.listdir(tmp_path) == ["first"]


SPAWNING = """
import multiprocessing, sys
import bioxmlio
from bioxmlio.pipeline import parallel

def only_of_workers(turn, stream, _):
    return turn.done.taken(stream) if turn.piece else ()

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    parallel._BATCH_BYTES, parallel._Turn.records = 1, only_of_workers
    bioxmlio.convert(sys.argv[1], sys.argv[2], fasta=sys.argv[3], jobs=2)
"""


def test_workers_that_start_anew_as_on_macos_and_windows(folder, tmp_path):
    (tmp_path / "script.py").write_text(SPAWNING)
    files = folder / "a.gtf", tmp_path / "a.faa", folder / "a.fa"
    subprocess.run([sys.executable, tmp_path / "script.py", *files], env=ENVIRONMENT, check=True)
    assert files[1].read_text() == outcome(files[0], extract="protein", fasta=files[2])[0]


@pytest.mark.parametrize("flags", [["out.gff3"], ["--out-dir", ".", "--to", "gff3"]])
def test_the_command_has_its_workers_share_one_input(folder, tmp_path, flags, turns):
    source, fasta = folder / "a.gtf", folder / "a.fa"
    assert not run(
        "convert", source, *flags, "--fasta", fasta, "--jobs", 2, cwd=tmp_path
    ).returncode
    assert turns["worker"] == COUNT
    (output,) = tmp_path.iterdir()
    assert output.read_text() == outcome(source, to_format="gff3", fasta=fasta)[0]


def test_jobs_must_be_one_or_more(folder):
    with pytest.raises(bioxmlio.UsageError, match="jobs must be 1 or more"):
        bioxmlio.parse(folder / "a.gtf", jobs=0)


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("format", ["gtf", "db"])
def test_progress_follows_the_work_and_adds_up_to_the_file(tmp_path, format, jobs):
    path, _ = genomes.large_gtf(tmp_path, 0.02 if format == "gtf" else 0.002, sequences=4)
    if format == "db":
        bioxmlio.convert(path, path := tmp_path / "a.db")
    told = []
    records = bioxmlio.parse(path, progress=told.append, jobs=jobs)
    shares = [sum(told) / path.stat().st_size for _ in records]
    assert shares == pytest.approx([0, 0.25, 0.5, 0.75], abs=0.14)
    assert sum(told) == path.stat().st_size


@needs_shared
@each(corpus("gff3", "other-tools", "genbank"))
def test_no_product_of_a_cds_needs_what_a_worker_leaves_out(path):
    def products(records):
        found = [bioxmlio.extract(records, what) for what in ("protein", "cds")]
        return [written(some, "fasta") for some in found]

    records = list(bioxmlio.parse(path, recover=True))
    whole = products(records)
    for record in records:
        keep_what_cds_need(record)
    assert products(records) == whole


def test_a_worker_leaves_out_exons_unless_they_are_parents():
    rows = ["s . mRNA 1 9 . + . ID=t", "s . exon 1 9 . + . ID=e;Parent=t"]
    for parent, kept in (("t", ["mRNA", "CDS"]), ("e", ["mRNA", "exon", "CDS"])):
        (record,) = parsed(gff3(*rows, f"s . CDS 1 9 . + 0 Parent={parent}"))
        keep_what_cds_need(record)
        assert [feature.type for feature in record.features] == kept
