"""Takes the warnings that a library issues in this thread, and leaves the user's filters alone.

``warnings.catch_warnings`` swaps the filters of the whole process, so two threads can leave them
changed. In its place, the library's own name ``warnings`` is a stand-in while anyone listens.
"""

from __future__ import annotations

import re
import threading
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType
from typing import Any

_listener: ContextVar[tuple[str, list[str]] | None] = ContextVar("listener", default=None)
_listeners: Counter[ModuleType] = Counter()
_lock = threading.Lock()


class _StandIn:
    """Takes the place of the ``warnings`` module inside a library's module."""

    def __getattr__(self, name: str) -> Any:
        return getattr(warnings, name)

    def warn(self, message: Any, category: Any = None, stacklevel: int = 1, **more: Any) -> None:
        listener = _listener.get()
        if listener and re.match(listener[0], str(message)):
            listener[1].append(str(message))
        else:
            warnings.warn(message, category, stacklevel + 1, **more)


_STAND_IN = _StandIn()


@contextmanager
def heard_warnings(*modules: ModuleType, pattern: str = "") -> Iterator[list[str]]:
    """Collect the messages that begin with ``pattern``. Any other goes its usual way."""
    heard: list[str] = []
    token = _listener.set((pattern, heard))
    _count_listeners(modules, 1)
    try:
        yield heard
    finally:
        _count_listeners(modules, -1)
        _listener.reset(token)


def _count_listeners(modules: tuple[ModuleType, ...], change: int) -> None:
    with _lock:
        for module in modules:
            _listeners[module] += change
            if vars(module).get("warnings") in (warnings, _STAND_IN):
                vars(module)["warnings"] = _STAND_IN if _listeners[module] else warnings
