"""Holds today's code to how programs ended under a release."""

from __future__ import annotations

import hashlib
import os
import pickle
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .programs import Program
from .running import Outcome, Types
from .sources import SHARED

_RUNNING = Path(__file__).with_name("running.py")


@dataclass(frozen=True)
class Change:
    """A step that succeeded under a release, and now fails or gives something else."""

    release: str
    source: str
    code: str
    is_second_run: bool
    # It begins with "fails", "prints" or the place of a value.
    what: str

    @property
    def kind(self) -> object:
        """Only the first change of each kind is shown. Names and numbers do not count."""
        return re.sub(r"\S*[/.0-9]\S*", "", self.what)[:70]

    def __str__(self) -> str:
        again = " (run again)" if self.is_second_run else ""
        text = f"{self.release} {self.source}: {self.code.strip()}{again}: {self.what.strip()}"
        return " | ".join(text.replace(f"{SHARED}{os.sep}", "").splitlines())[:600]


def outcomes_of(programs: list[Program], home: Path, folder: Path) -> list[list[Outcome]]:
    """Run programs on the package in ``home``, unless ``folder`` has kept their outcomes."""
    given = pickle.dumps([(program.steps, program.examples) for program in programs])
    name = hashlib.sha256(repr(programs).encode() + _RUNNING.read_bytes()).hexdigest()
    folder.mkdir(parents=True, exist_ok=True)
    asked, answered = folder / f"{name}.programs", folder / f"{name}.outcomes"
    if not answered.exists():
        asked.write_bytes(given)
        environment = os.environ | {"PYTHONPATH": str(home), "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, _RUNNING, home, asked, answered]
        subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, check=True)
    return list(pickle.loads(answered.read_bytes()))


def changes_in(
    release: str, program: Program, then: list[Outcome], now: list[Outcome]
) -> Iterator[Change]:
    """Yield what changed in the steps that succeeded under the release."""
    for number, (old, new) in enumerate(zip(then, now, strict=False)):
        (old_error, old_text, old_types), (error, text, types) = old, new
        if old_error:
            continue
        step = program.steps[number]
        if error:
            # Each error that validate lists needs a reason of its own.
            causes = error.splitlines() if step[1].startswith("bioxmlio validate") else [error]
            found = [f"fails: {cause}" for cause in causes]
        else:
            found = list(_changed_types(old_types, types))
            found += [f"prints {text!r}, not {old_text!r}"] if text != old_text else []
        is_second_run = not program.examples and number >= len(program.steps) // 2
        for what in found:
            yield Change(release, program.source, step[1], is_second_run, what)


def _changed_types(then: Types, now: Types) -> Iterator[str]:
    """Yield each place that has a new type, or is gone. Any may be ``None``, or gain places."""
    for place, old in then.items():
        known = old - {"NoneType"}
        bases = {name.removeprefix("subclass of ") for name in known}
        new = now.get(place, set()) - known - bases - {"NoneType", "plain"}
        if known and new:
            yield f"{place} is {' or '.join(sorted(new))}, not {' or '.join(sorted(known))}"
        elif place not in now and _is_missed(place, now):
            yield f"{place} is gone"


def _is_missed(place: str, types: Types) -> bool:
    """Tell whether there still is a dict, or an object, that should have a key or an attribute."""
    if place.endswith("']"):
        return "dict" in types.get(place.rpartition("[")[0], ())
    owner = place.partition(".")[0]
    return "[" not in place and any(other.startswith(f"{owner}.") for other in types)
