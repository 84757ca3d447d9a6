"""Each fast path against the general way. A path stays only while it is 1.5 times as fast."""

from functools import partial
from unittest.mock import patch

import bioxmlio

from .inputs import annotations
from .measure import row, seconds


def without(name, task):
    with patch(f"bioxmlio.{name}", lambda *_: None):
        return task()


def rows(folder, effort):
    def timed(title, name, task):
        general, fast = seconds(partial(without, name, task), task, repeats=effort.repeats)
        return row(title, general, "the fast path", fast)

    file = partial(annotations, folder, effort)
    yield "Task", "General way", "Against", "Fast", "Ratio"
    for shape, format in (("evidence", "game"), ("half", "chaos")):
        read = partial(bioxmlio.read, file(shape, format))
        yield timed(f"Read {shape} from {format}", "streams.xml.document.Document.use", read)
    for shape, source, format in (
        ("evidence", "game", "game"),
        ("mixed", "game", "chaos"),
        ("flat", "xff", "xff"),
    ):
        write = partial(bioxmlio.write, bioxmlio.read(file(shape, source)), folder / "out", format)
        yield timed(f"Write {shape} to {format}", f"formats.{format}.writer.write_quickly", write)
