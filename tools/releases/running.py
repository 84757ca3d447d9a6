"""Runs programs on whichever bioxmlio it imports, and notes how each step ends.

A release runs this as a script, so it uses only what 0.1.0 offered.
"""

from __future__ import annotations

import ast
import io
import json
import os
import pickle
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from Bio import Phylo

import bioxmlio
from bioxmlio.cli import main as run_command

# The type of each part of a value, by its place.
Types = dict[str, set[str]]
# What went wrong if anything did, what was printed, and the types of the result.
Outcome = tuple[str | None, str, Types]
PLAIN_TYPES = (dict, list, tuple, set, str, bytes, bool, int, float, type(None))
REPORT = "report.json"
# A FASTA file that no input has a use for.
UNUSED_FASTA = "unused.fa"
# The keys below these names depend on the data, so they share one place.
_WITH_FREE_KEYS = ("qualifiers", "sequences", "features", "analyses", "compared", "_with")
# The layout of these annotations is private. They only have to stay plain.
_PRIVATE = ("game", "chaos", "xff", "gff3", "fingerprint")
_PRIVATE_PLACE = "SeqRecord.annotations[*]"
_PRELUDE = """set -eo pipefail
python() {{ "{0}" "$@"; }}
bioxmlio() {{ python -m bioxmlio "$@"; }}
"""


def types_in(value: Any) -> Types:
    """Return the types in a value. A list's items share a place, and so do a class's objects."""
    found: Types = {}
    seen = set()
    pending = [("value", value)]
    while pending:
        place, value = pending.pop()
        is_hidden = place == _PRIVATE_PLACE and type(value) in PLAIN_TYPES
        found.setdefault(place, set()).add("plain" if is_hidden else _type_name(value))
        if not isinstance(value, str | bytes | int | float | None) and id(value) not in seen:
            seen.add(id(value))
            pending += _parts_of(value, place)
    return found


def _parts_of(value: Any, place: str) -> list[tuple[str, Any]]:
    """List the items or the public attributes of a value, each with its place."""
    if isinstance(value, dict):
        return [(_place_of_item(key, place), item) for key, item in value.items()]
    if isinstance(value, list | tuple | set):
        return [(place if place == _PRIVATE_PLACE else f"{place}[]", item) for item in value]
    owner = _public_class_of(value)
    attributes = getattr(value, "__dict__", {}) if owner else {}
    return [(f"{owner}.{name}", item) for name, item in attributes.items() if name[0] != "_"]


def _place_of_item(key: Any, place: str) -> str:
    if place == _PRIVATE_PLACE or (place == "SeqRecord.annotations" and key in _PRIVATE):
        return _PRIVATE_PLACE
    has_free_keys = place.rstrip("']").endswith(_WITH_FREE_KEYS)
    return f"{place}[*]" if has_free_keys else f"{place}[{key!r}]"


def _type_name(value: Any) -> str:
    """Name a plain type exactly. A subclass of one is not plain: marshal and YAML refuse it."""
    if type(value) in PLAIN_TYPES:
        return type(value).__name__
    plain = next((kind for kind in PLAIN_TYPES if isinstance(value, kind)), None)
    return f"subclass of {plain.__name__}" if plain else "object"


def _public_class_of(value: Any) -> str | None:
    for kind in type(value).__mro__:
        package = kind.__module__.partition(".")[0]
        if package == "Bio" or (package == "bioxmlio" and kind.__name__ in bioxmlio.__all__):
            return kind.__name__
    return None


def _run_words(line: str, names: dict[str, Any]) -> Any:
    """Run one command in this process, which is far quicker, and return its JSON."""
    words = shlex.split(line)[1:]
    try:
        status = run_command(words)
    except SystemExit as ending:
        status = ending.code
    if status and words[0] == "validate":
        problems = json.loads(_text_of(sys.stdout) or "[]")
        errors = [problem["message"] for problem in problems if problem["severity"] == "error"]
        raise RuntimeError("\n".join(errors) or _text_of(sys.stderr))
    if status:
        raise RuntimeError(f"status {status}: {_text_of(sys.stderr)}{_text_of(sys.stdout)}")
    if "--json" in words:
        text = _text_of(sys.stdout)
        return json.loads(text if text.startswith("[") else f"[{','.join(text.splitlines())}]")
    return json.loads(Path(REPORT).read_text(encoding="utf-8")) if REPORT in words else None


def _run_shell(script: str, names: dict[str, Any]) -> None:
    command = ["bash", "-c", _PRELUDE.format(sys.executable) + script]
    result = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if result.returncode:
        raise RuntimeError(f"status {result.returncode}: {result.stderr}")


def _run_python(code: str, names: dict[str, Any]) -> Any:
    """Run some statements, and return the value of the last if it has one."""
    module = ast.parse(code)
    last = module.body.pop() if module.body and isinstance(module.body[-1], ast.Expr) else None
    exec(compile(module, "<example>", "exec"), names)
    return last and eval(compile(ast.Expression(last.value), "<example>", "eval"), names)


def _run_at_prompt(code: str, names: dict[str, Any]) -> Any:
    """Run one statement, and print what Python's prompt would."""
    shown = []

    def show(value: Any) -> None:
        if value is not None:
            shown.append(value)
            print(repr(value))

    usual, sys.displayhook = sys.displayhook, show
    try:
        exec(compile(code, "<example>", "single"), names)
    finally:
        sys.displayhook = usual
    return shown


_RUNNERS = {"command": _run_words, "sh": _run_shell, "python": _run_python, "pycon": _run_at_prompt}


def _text_of(stream: Any) -> str:
    stream.flush()
    return str(stream.buffer.getvalue().decode(errors="replace"))


def _run_step(language: str, code: str, names: dict[str, Any]) -> Outcome:
    out, errors = (io.TextIOWrapper(io.BytesIO(), "utf-8") for _ in range(2))
    try:
        with redirect_stdout(out), redirect_stderr(errors):
            value = _RUNNERS[language](code, names)
    except Exception as error:
        return f"{type(error).__name__}: {error}", "", {}
    # Only at the prompt does the manual promise each character.
    return None, _text_of(out) if language == "pycon" else "", types_in(value)


@contextmanager
def _workspace(examples: str | None) -> Iterator[None]:
    """Work in a new folder, and undo what an example may do to Bio.Phylo."""
    start, formats = os.getcwd(), dict(Phylo._io.supported_formats)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if examples:
            shutil.copytree(examples, "examples")
        Path(UNUSED_FASTA).write_text(">nowhere1\nACGT\n>nowhere2\nGGCC\n")
        try:
            yield
        finally:
            os.chdir(start)
            Phylo._io.supported_formats.update(formats)


def run_program(steps: list[tuple[str, str]], examples: str | None) -> list[Outcome]:
    """Run each step. An example goes on after a failure, for it may only lack another program."""
    names: dict[str, Any] = {"__name__": "example", "bioxmlio": bioxmlio}
    outcomes = []
    with _workspace(examples), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for language, code in steps:
            outcomes.append(_run_step(language, code, names))
            if outcomes[-1][0] and not examples:
                break
    return outcomes


def main() -> None:
    """Take the folder of the package, a pickle of programs, and the name for that of outcomes."""
    home, programs, outcomes = map(Path, sys.argv[1:])
    if Path(bioxmlio.__file__).parent.parent != home:
        sys.exit(f"{bioxmlio.__file__} is not in {home}")
    results = [run_program(*program) for program in pickle.loads(programs.read_bytes())]
    outcomes.write_bytes(pickle.dumps(results))


if __name__ == "__main__":
    main()
