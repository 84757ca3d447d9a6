"""Signals, and the end of memory or of disk. A named pipe stands for a file that takes long."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

from tests.helpers import COMMAND, ENVIRONMENT, EXAMPLES, run_in_a_process

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's pipes and limits")
TILE = EXAMPLES / "tile1.game.xml"
PATIENCE = 60


@contextmanager
def converting(folder, *arguments, pipes):
    """Start the command, and wait until it reads each pipe."""
    for name in pipes:
        os.mkfifo(folder / name)
    process = subprocess.Popen(
        [*COMMAND, "convert", *arguments],
        cwd=folder,
        env=ENVIRONMENT,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test run in the background ignores these, and its children would too.
        preexec_fn=lambda: [signal.signal(one, signal.SIG_DFL) for one in (1, 2)],
    )
    handles = [open(folder / name, "wb") for name in pipes]  # noqa: SIM115
    try:
        yield process, handles
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
        for handle in handles:
            handle.close()


def batch(folder):
    for name in ("c.xml", "d.xml", "e.xml"):
        (folder / name).write_bytes(TILE.read_bytes())
    names = [f"{letter}.xml" for letter in "abcde"]
    return converting(
        folder, *names, "--out-dir", "out", "--to", "gb", "--jobs", "2", pipes=names[:2]
    )


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)
    # Two signals that wait at once count as one.
    time.sleep(1)


def test_one_ctrl_c_finishes_the_running_files_and_starts_no_more(tmp_path):
    with batch(tmp_path) as (process, pipes):
        press_ctrl_c(process)
        for pipe in pipes:
            pipe.write(TILE.read_bytes())
            pipe.close()
        assert process.wait(PATIENCE) == 130
        assert "Traceback" not in process.stderr.read()
    assert sorted(os.listdir(tmp_path / "out")) == ["a.gb", "b.gb"]


def test_a_second_ctrl_c_ends_the_run(tmp_path):
    with batch(tmp_path) as (process, _):
        press_ctrl_c(process)
        assert process.poll() is None
        press_ctrl_c(process)
        assert process.wait(PATIENCE) == 130
        assert "Traceback" not in process.stderr.read()
    assert os.listdir(tmp_path / "out") == []


@pytest.mark.parametrize("kill", [os.kill, os.killpg], ids=["the process", "its group"])
@pytest.mark.parametrize("has_jobs", [False, True])
def test_sighup_leaves_no_temporary_file(kill, has_jobs, tmp_path):
    (tmp_path / "out").mkdir()
    single = converting(tmp_path, "a.xml", "out/a.gb", pipes=["a.xml"])
    with batch(tmp_path) if has_jobs else single as (process, _):
        assert len(os.listdir(tmp_path / "out")) == 1 + has_jobs
        kill(process.pid, signal.SIGHUP)
        assert process.wait(PATIENCE) == 128 + signal.SIGHUP
        assert os.listdir(tmp_path / "out") == []


LOW_MEMORY = """
import resource, sys, bioxmlio.cli
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (40 << 20),) * 2)
sys.exit(bioxmlio.cli.main())
"""


@pytest.mark.parametrize(
    ("start", "repeated", "end"),
    [
        ("<game><mine>", "<a/>", "</mine></game>"),
        ('<phyloxml><phylogeny rooted="true" type="', "a" * 40, '"/></phyloxml>'),
    ],
    ids=["lxml", "expat"],
)
def test_running_out_of_memory_is_called_that(start, repeated, end, tmp_path):
    (tmp_path / "big.xml").write_text(start + repeated * 2_000_000 + end)
    command = [sys.executable, "-c", LOW_MEMORY, "info", tmp_path / "big.xml"]
    result = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    assert "not enough memory" in result.stderr and "malformed" not in result.stderr


def test_a_full_temporary_folder_is_named(tmp_path):
    import resource

    rows = (f"s\t.\tgene\t{n}\t{n}\t.\t+\t.\tID=g{n}\n" for n in range(1, 30_000))
    (tmp_path / "in.gff3").write_text("##gff-version 3\n" + "".join(rows))
    (tmp_path / "scratch").mkdir()
    result = run_in_a_process(
        *("convert", tmp_path / "in.gff3", tmp_path / "out.gb"),
        env=ENVIRONMENT | {"TMPDIR": str(tmp_path / "scratch")},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
    )
    assert result.stderr.startswith(f"error: {tmp_path / 'scratch'}: ")
    assert ("TMPDIR" in result.stderr, "out.gb" in result.stderr) == (True, False)
