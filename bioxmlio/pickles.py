"""Keeps users' pickles loading, wherever our classes move and whatever fields they gain.

A pickle names the module of each class in it. Public classes give the package as theirs, so only
the pickles of 0.1.0 to 0.3.0, and the clades of trees, name a module inside it.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import MISSING, fields
from types import ModuleType
from typing import Any, TypeVar, get_type_hints

_PACKAGE = "bioxmlio"
# The modules that released pickles name, each with the classes that have left it since.
# Add a row when you move such a class; the pickles in tests/data/released fail until you do.
_CLASSES_THAT_LEFT = {
    "bioxmlio.batch": ["Outcome"],
    "bioxmlio.errors": [
        *("BioXMLWarning", "FormatError", "UsageError"),
        *("CodingChecks", "Loss", "Notice", "Problem", "Report"),
    ],
    "bioxmlio.genes.graph": ["FeatureGraph"],
    "bioxmlio.genes.model.feature_graph": ["FeatureGraph"],
    "bioxmlio.model.graph": ["FeatureGraph"],
    "bioxmlio.options": ["Limits"],
    "bioxmlio.phylo.objects": ["Phylogeny"],
    "bioxmlio.tasks.compare.results": ["Comparison", "Difference"],
}
# Of those and the folders above them, these still exist.
_STILL_THERE = {
    "bioxmlio",
    "bioxmlio.genes",
    "bioxmlio.phylo",
    "bioxmlio.phylo.objects",
    "bioxmlio.tasks.compare",
}

Class = TypeVar("Class", bound=type)


def pickled_by_name(cls: Class) -> Class:
    """Let a class be pickled as ``bioxmlio.Name``. The package must know that name."""
    if "__dataclass_fields__" in vars(cls):
        # Tools look the types of fields up in the module that the class names.
        # Python 3.10 cannot look up an ``InitVar``, which is no field.
        stated = {one.name: cls.__annotations__[one.name] for one in fields(cls)}
        holder = type("Fields", (), {"__module__": cls.__module__, "__annotations__": stated})
        cls.__annotations__ = get_type_hints(holder)
        cls.__setstate__ = _restore_fields  # type: ignore[attr-defined]
    cls.__module__ = _PACKAGE
    return cls


def _restore_fields(self: Any, state: dict[str, Any]) -> None:
    """A field that is newer than the pickle gets its default."""
    for field in fields(self):
        if field.default_factory is not MISSING:
            vars(self)[field.name] = field.default_factory()
    vars(self).update(state)


def classes_that_left(module: str) -> Callable[[str], Any]:
    """Give a ``__getattr__`` for a module. It loads nothing until a class is asked of it."""

    def find(name: str) -> Any:
        if name not in _CLASSES_THAT_LEFT.get(module, ()):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(sys.modules[_PACKAGE], name)

    return find


def register_moved_modules() -> None:
    """Put a stand-in where each module was that is gone, and each folder above it."""
    for name in _CLASSES_THAT_LEFT:
        while name not in _STILL_THERE:
            stand_in = sys.modules[name] = ModuleType(name)
            vars(stand_in)["__getattr__"] = classes_that_left(name)
            name = name.rpartition(".")[0]
