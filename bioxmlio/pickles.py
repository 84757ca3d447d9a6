"""Keeps users' pickles loading, wherever our classes move and whatever fields they gain.

A pickle names the module of each class in it. Public classes give the package as theirs, so only
the pickles of 0.1.0 to 0.3.0, and those of trees, name a module inside it.
"""

from __future__ import annotations

import sys
from dataclasses import MISSING, fields
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar, get_type_hints

_PACKAGE = "bioxmlio"
# Each module that a released pickle names and that is gone, and the one that has its classes now.
# Add a row when you move such a module; the pickles in tests/data/released fail until you do.
_MOVED = {
    "bioxmlio.batch": _PACKAGE,
    "bioxmlio.genes.graph": _PACKAGE,
    "bioxmlio.model": _PACKAGE,
    "bioxmlio.model.graph": _PACKAGE,
}

Class = TypeVar("Class", bound=type)


def pickled_by_name(cls: Class) -> Class:
    """Let a class be pickled as ``bioxmlio.Name``. The package must know that name."""
    if "__dataclass_fields__" in vars(cls):
        # Tools look the types of fields up in the module that the class names.
        cls.__annotations__ = get_type_hints(cls)
        cls.__setstate__ = _restore_fields  # type: ignore[attr-defined]
    cls.__module__ = _PACKAGE
    return cls


def _restore_fields(self: Any, state: dict[str, Any]) -> None:
    """A field that is newer than the pickle gets its default."""
    for field in fields(self):
        if field.default_factory is not MISSING:
            vars(self)[field.name] = field.default_factory()
    vars(self).update(state)


class _MovedModule(ModuleType):
    """Stands where a module was, and loads nothing until a class is asked of it."""

    def __getattr__(self, name: str) -> Any:
        if not name[:1].isupper():
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MOVED[self.__name__]), name)


def register_moved_modules() -> None:
    for name in _MOVED:
        sys.modules.setdefault(name, _MovedModule(name))
