"""What users may have written against a release: its own examples, and seeded commands and calls.

No bioxmlio is used here. A release that lacks a flag or a function just fails that program.
"""

from __future__ import annotations

import ast
import doctest
import json
import random
import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .running import REPORT, UNUSED_FASTA
from .sources import Source

# A step is a language of ``running``, and some code.
Step = tuple[str, str]


class Program(NamedTuple):
    """Steps that run in one new folder. ``examples`` is a folder that is copied there."""

    source: str
    steps: tuple[Step, ...]
    examples: str | None = None


_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples_of(release: Path) -> Iterator[Program]:
    """Yield each page of a release's manual, each docstring, and each script and notebook."""

    def program(path: Path, *steps: Step) -> Program:
        return Program(str(path.relative_to(release)), steps, str(release / "examples"))

    for page in [release / "README.md", *sorted(release.glob("docs/**/*.md"))]:
        blocks = _BLOCK.findall(page.read_text(encoding="utf-8"))
        yield program(page, *(step for block in blocks for step in _steps_of_block(*block)))
    for module in sorted(release.glob("bioxmlio/**/*.py")):
        for node in ast.walk(ast.parse(module.read_text(encoding="utf-8"))):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                yield program(module, *_steps_of_block("pycon", ast.get_docstring(node) or ""))
    for script in sorted(release.glob("examples/*.py")):
        yield program(script, ("sh", f"python examples/{script.name}"))
    for notebook in sorted(release.glob("examples/*.ipynb")):
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        codes = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        codes.insert(0, "import os; os.chdir('examples')")
        yield program(notebook, *(("python", code) for code in codes))


def _steps_of_block(language: str, code: str) -> list[Step]:
    if language == "pycon":
        return [(language, found.source) for found in doctest.DocTestParser().get_examples(code)]
    if "python3 -m venv" in code:
        # The package is at hand already, and its tests are no example.
        last = code.rpartition("&& .venv/bin/")[2]
        return [] if "pytest" in last else [(language, last)]
    return [(language, code)] if language in ("sh", "python") else []


# Each program is a template. A line that begins with "bioxmlio " is a command, and any other is
# Python. ``{flags}`` and ``{options}`` stand for the same reading options.
_FOR_EVERY_ANNOTATION = [
    "list(bioxmlio.parse({a!r}, {options}))",
    "bioxmlio convert {a} out.gff3 {strict}",
    "bioxmlio validate {a} --json {strict}",
]
_FOR_EVERY_XML = ["from Bio import SeqIO\nSeqIO.read({a!r}, {format!r})"]
_FOR_ANY = [
    "bioxmlio convert {a} out.{ending} --report {report} {flags}",
    "bioxmlio convert {a} out.{standard} --standard {flags}",
    "bioxmlio convert {a} out.{ending} --verify {flags}",
    "bioxmlio convert {a} - --to {to} {flags}",
    "bioxmlio convert {a} {b} all.{ending} {flags}",
    "bioxmlio convert {a} {b} all.{own_ending} {flags}",
    "bioxmlio convert {a} {b} --out-dir out --to {to} --report {report} {flags}",
    "bioxmlio convert {a} out.{ending} {flags}\nbioxmlio compare {a} out.{ending} --json {strict}",
    "bioxmlio info {a} {flags}",
    "bioxmlio info {a} --json {flags}",
    "bioxmlio validate {a} --json {flags}",
    "bioxmlio.convert({a!r}, 'out.{ending}', {options})",
    "bioxmlio.convert([{a!r}, {b!r}], 'all.{ending}', {options})",
    "outcomes = bioxmlio.convert_many([{a!r}], 'out', {to!r}, {options}); "
    "assert not outcomes[0].error, outcomes[0].error; outcomes",
    "bioxmlio.info({a!r}, {options})",
    "bioxmlio.validate({a!r}, {options})",
    "bioxmlio.compare({a!r}, {b!r}, {options})",
]
_RECORDS = "records = list(bioxmlio.parse({a!r}, {options}))\n"
_FOR_ANNOTATIONS = [
    "bioxmlio convert {a} out.faa {flags}",
    "bioxmlio convert {a} out.fa --extract {extract} {flags}",
    "bioxmlio convert {a} {b} all.db --force {flags}",
    "bioxmlio convert {a} out.gff3 --rederive {flags}",
    "bioxmlio convert {a} out.tbl {flags}",
    "bioxmlio convert {a} out.tsv {flags}",
    "bioxmlio plot {a} out.html {flags}",
    "bioxmlio convert {a} out.{readable} {flags}\nbioxmlio convert out.{readable} back.gb {strict}",
    "bioxmlio.read({a!r}, {options})",
    "from Bio import SeqIO\nlist(SeqIO.parse({a!r}, {format!r}))",
    "from Bio import SeqIO\nSeqIO.convert({a!r}, {format!r}, 'out.gb', 'genbank')",
    "from Bio import SeqIO\ndict(SeqIO.index({a!r}, {format!r}))",
    "bioxmlio.to_db({a!r}, 'out.db', force=True, {options})\nlist(bioxmlio.from_db('out.db'))",
    "genome = bioxmlio.Genome({a!r}, {options})\ngenome.table()\n"
    "[dict(exons=t.exons, protein=t.protein, problems=t.problems) for t in genome.transcripts]",
    "bioxmlio.alignments({a!r}, {options})",
    _RECORDS + "import marshal; [marshal.dumps(record.annotations) for record in records]",
    _RECORDS + "import pickle; pickle.loads(pickle.dumps(records))",
    _RECORDS + "bioxmlio.write(records, 'out.{ending}')",
    _RECORDS + "bioxmlio.write(records, 'out.{standard}', standard=True)",
    _RECORDS + "[list(bioxmlio.extract(record, {extract!r})) for record in records]",
    _RECORDS + "[bioxmlio.FeatureGraph(record).roots() for record in records]",
    _RECORDS + "[bioxmlio.flip(bioxmlio.rederive(record)) for record in records]",
    _RECORDS + "[bioxmlio.crop(record, 0, len(record) // 2) for record in records]",
]
_FOR_EVERY_TREE = [
    "bioxmlio convert {a} out.{ending} {strict}",
    "bioxmlio validate {a} --json {strict}",
]
_FOR_TREES = [
    "bioxmlio convert {a} out.{ending} --root midpoint {flags}",
    "bioxmlio convert {a} out.tsv {flags}",
    "bioxmlio convert {a} out.fa {flags}",
    "list(bioxmlio.parse_trees({a!r}, {options}))",
    "bioxmlio.write(list(bioxmlio.parse_trees({a!r}, {options})), 'out.{ending}')",
    "from Bio import Phylo\nlist(Phylo.parse({a!r}, 'phyloxml-lossless'))",
]
# Each option as a flag, and as a keyword.
_OPTIONS_OF_ANNOTATIONS = {
    "--coordinates parent": "coordinates='parent'",
    "--sequences all": "sequences='all'",
    "--no-analyses": "analyses=False",
    "--isoforms longest": "isoforms='longest'",
    "--genetic-code 11": "genetic_code=11",
    "--rename c1=chr1": "rename={'c1': 'chr1'}",
    f"--fasta {UNUSED_FASTA}": f"fasta={UNUSED_FASTA!r}",
    "--genes-from '*'": "genes_from=['*']",
    "--locus-tag-prefix AB --organism Mus": "locus_tag_prefix='AB', organism='Mus'",
    "--merge": "merge=True",
    "--recover": "recover=True",
}
_OPTIONS_OF_TREES = {"--inner-labels names": "inner_labels='names'", "--recover": "recover=True"}
# The endings of outputs, those that have a standard form, and the names of some formats.
_OUTPUTS_OF_ANNOTATIONS = (
    "game chaos xff gff3 gb embl gtf bed fa",
    "gff3 gb embl fa",
    "gff3 genbank",
)
_OUTPUTS_OF_TREES = "phyloxml nwk nhx nex nexml", "nwk nex", "phyloxml newick"
# An output of each format, with an ending that no input has.
_OWN_ENDINGS = {"genbank": "gbk", "fasta": "fna", "newick": "tre", "nexus": "nxs", "chado": "chaos"}
_XML = ("game", "chaos", "chado", "xff")
_LARGE_FILE = 100_000


def seeded_programs(sources: list[Source], count: int, seed: int) -> Iterator[Program]:
    """Yield some programs that every source gets, and ``count`` that chance picks for it.

    Each is there with and without ``strict``, and has all its steps twice.
    """
    for source in sources:
        chance = random.Random(f"{seed} {source.name}")
        templates = list(_FOR_EVERY_TREE if source.holds_trees else _FOR_EVERY_ANNOTATION)
        templates += _FOR_EVERY_XML if source.format in _XML else []
        others = _FOR_ANY + (_FOR_TREES if source.holds_trees else _FOR_ANNOTATIONS)
        number = count if source.size < _LARGE_FILE else count // 4
        templates += chance.sample(others, min(number, len(others)))
        for template in templates:
            values = _values_for(source, sources, chance)
            texts = [_filled(template, values, is_strict=is_strict) for is_strict in (False, True)]
            for text in dict.fromkeys(texts):
                yield Program(source.name, tuple(map(_step_of, text.split("\n"))) * 2)


def _values_for(source: Source, sources: list[Source], chance: random.Random) -> dict[str, str]:
    """Choose a second input, the outputs and the options."""
    alike = [other for other in sources if other.format == source.format and other != source]
    small = [other for other in alike if other.path.stat().st_size < _LARGE_FILE]
    options = dict(_OPTIONS_OF_TREES if source.holds_trees else _OPTIONS_OF_ANNOTATIONS)
    chosen = chance.sample(sorted(options.items()), chance.choice([0, 0, 1, 1, 2]))
    fasta = _fasta_beside(source)
    if fasta and chance.random() < 0.7 and not any("--fasta" in flag for flag, _ in chosen):
        chosen.append((f"--fasta {shlex.quote(fasta)}", f"fasta={fasta!r}"))
    outputs = _OUTPUTS_OF_TREES if source.holds_trees else _OUTPUTS_OF_ANNOTATIONS
    ending, standard, to = (chance.choice(names.split()) for names in outputs)
    return {
        "a": str(source.path),
        "b": str(chance.choice(small or [source]).path),
        "format": source.format or "game",
        "ending": ending,
        # No release reads BED, though a row with numbers for names may pass for GFF3.
        "readable": "gff3" if ending == "bed" else ending,
        "standard": standard,
        "to": to,
        "own_ending": _OWN_ENDINGS.get(source.format or "", f"{source.format or 'gff3'}.gz"),
        "extract": chance.choice(["protein", "cds", "transcript", "gene"]),
        "report": REPORT,
        "flags": " ".join(flag for flag, _ in chosen),
        "options": "".join(f"{keyword}, " for _, keyword in chosen),
    }


def _fasta_beside(source: Source) -> str | None:
    """Find the residues of a file that has none of its own."""
    if source.format in (None, "fasta") or source.holds_trees:
        return None
    names = [f"{source.path.stem}.fa", f"{source.path.stem}.fasta", "genome.fa", "c1.fa"]
    return next((str(path) for path in map(source.path.with_name, names) if path.exists()), None)


def _filled(template: str, values: dict[str, str], *, is_strict: bool) -> str:
    flag, keyword = ("--strict", "strict=True") if is_strict else ("", "")
    values = values | {"strict": flag, "flags": f"{values['flags']} {flag}"}
    values["options"] += keyword
    quoted = values | {name: shlex.quote(values[name]) for name in ("a", "b")}
    lines = template.split("\n")
    return "\n".join(line.format(**quoted if _is_command(line) else values) for line in lines)


def _is_command(line: str) -> bool:
    return line.startswith("bioxmlio ")


def _step_of(line: str) -> Step:
    return ("command" if _is_command(line) else "python"), line.strip()
