"""Lets a process that is told to end remove its temporary files first."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


def _exit(number: int, _: object) -> None:
    raise SystemExit(128 + number)


def end_quietly_as_worker() -> None:
    """Ctrl-C reaches every worker, and only the main process should speak of it."""
    signal.signal(signal.SIGINT, _exit)
    signal.signal(signal.SIGTERM, _exit)


@contextmanager
def ending_cleanly() -> Iterator[None]:
    # A handler that Python did not install is ``None``, and could not be put back.
    earlier = signal.getsignal(signal.SIGTERM)
    if earlier is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGTERM, _exit)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)
