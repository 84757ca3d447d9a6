"""Lets a process that is told to end remove its temporary files first."""

from __future__ import annotations

import signal
import threading


def _exit(number: int, _: object) -> None:
    raise SystemExit(128 + number)


def end_quietly_as_worker() -> None:
    """Ctrl-C reaches every worker, and only the main process should speak of it."""
    signal.signal(signal.SIGINT, _exit)
    end_cleanly_on_signals()


def end_cleanly_on_signals() -> None:
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, _exit)
