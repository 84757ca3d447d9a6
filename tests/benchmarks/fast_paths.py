"""Each fast path against the general way. A path stays only while it is 1.5 times as fast."""

import warnings
from functools import partial
from unittest.mock import patch

import bioxmlio

from .measure import seconds
from .speed import inputs, row


def without(name, task):
    with patch(f"bioxmlio.formats.{name}", lambda *_: None):
        return task()


def rows(folder, size):
    warnings.simplefilter("ignore")
    yield "Task", "General way", "Against", "Theirs", "Ratio"
    files = inputs(folder, size)
    records = bioxmlio.read(files["game"])
    for title, name, task in (
        ("Read game", "game.document.read_quickly", partial(bioxmlio.read, files["game"])),
        (
            "Read chaos",
            "chaos.quick_read.QuickReader._matched",
            partial(bioxmlio.read, files["chaos"]),
        ),
        (
            "Write game",
            "game.writer.write_quickly",
            partial(bioxmlio.write, records, folder / "out", "game"),
        ),
        (
            "Write xff",
            "xff.writer.write_quickly",
            partial(bioxmlio.write, bioxmlio.read(files["xff"]), folder / "out", "xff"),
        ),
    ):
        general, fast = seconds(partial(without, name, task), task)
        yield row(title, general, "the fast path", fast)
