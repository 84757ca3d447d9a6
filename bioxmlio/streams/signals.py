"""Lets a process that is told to end remove its temporary files first."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# A terminal that closes sends SIGHUP, which Windows does not have.
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def _exit(number: int, _: object) -> None:
    # A second signal must not cut the cleaning up short.
    for ending in _ENDINGS:
        if signal.getsignal(ending) is _exit:
            signal.signal(ending, signal.SIG_IGN)
    raise SystemExit(128 + number)


def _handle_endings() -> dict[int, Any]:
    """Give the earlier handlers. One that is ignored, as under nohup, stays so.

    So does one that Python did not install, for that could not be put back.
    """
    earlier = {ending: signal.getsignal(ending) for ending in _ENDINGS}
    earlier = {ending: old for ending, old in earlier.items() if old not in (None, signal.SIG_IGN)}
    for ending in earlier:
        signal.signal(ending, _exit)
    return earlier


def serve_as_worker() -> None:
    """Ctrl-C reaches every worker, but the main process decides what comes of it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _handle_endings()
    signal.signal(signal.SIGTERM, _exit)


@contextmanager
def ending_cleanly() -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    earlier = _handle_endings() if is_main else {}
    try:
        yield
    finally:
        for ending, handler in earlier.items():
            signal.signal(ending, handler)
