"""Registers the formats with Biopython. No other module touches its private tables.

It runs at import, so it loads nothing else of ours until a format is used.
"""

from __future__ import annotations

import io
import sys
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from Bio import SeqIO
from Bio.Phylo import _io as phylo_io
from Bio.SeqIO import _index
from Bio.SeqRecord import SeqRecord

if TYPE_CHECKING:
    from .streams.options import Source

_READ_AND_WRITTEN = ("game", "chaos", "chaosxml", "xff", "gff3", "gtf")
_READ = (*_READ_AND_WRITTEN, "chado", "phyloxml")
_WRITTEN = (*_READ_AND_WRITTEN, "bed", "tbl")
_BUILT_IN = ("genbank", "gb", "embl", "fasta")


class _RecordIterator:
    """A plain class, because Biopython's base classes changed in 1.85 and 1.86."""

    format: ClassVar[str]
    modes = "bt"

    def __init__(self, source: Source) -> None:
        from .tasks.for_biopython import parse_records

        self._records = parse_records(source, self.format)

    def __iter__(self) -> _RecordIterator:
        return self

    def __next__(self) -> SeqRecord:
        return next(self._records)

    def __enter__(self) -> _RecordIterator:
        return self

    def __exit__(self, *_: object) -> None:
        self._records.close()


class _RecordWriter:
    """What ``SeqIO.write`` expects of a writer."""

    format: ClassVar[str]
    modes = "t"

    def __init__(self, target: Source) -> None:
        self._target = target

    def write_file(self, records: Iterable[SeqRecord]) -> int:
        from .tasks.for_biopython import write_records

        return write_records(records, self._target, self.format)

    @classmethod
    def to_string(cls, record: SeqRecord) -> str:
        handle = io.StringIO()
        cls(handle).write_file([record])
        return handle.getvalue()


def _convert(from_format: str, to_format: str, source: Source, target: Source) -> int:
    from .tasks.for_biopython import convert_records

    # SeqIO.convert checks this argument, and does not pass it on to a converter.
    molecule_type = sys._getframe(1).f_locals.get("molecule_type")
    return convert_records(source, target, from_format, to_format, molecule_type)


def _random_access(filename: str, format: str) -> Any:
    from .tasks.indexing import RandomAccess

    return RandomAccess(filename, format)


class _TreeFormat:
    """Stands for a module of Bio.Phylo."""

    def __init__(self, name: str) -> None:
        self._name = name

    def parse(self, handle: Source, **options: Any) -> Any:
        from .tasks.for_biopython import parse_trees

        return parse_trees(handle, self._name, options)

    def write(self, trees: Any, handle: Source, **options: Any) -> int:
        from .tasks.for_biopython import write_trees

        return write_trees(trees, handle, self._name, **options)


# Biopython's tables are declared to hold its own modules and classes, and take any like them.
_PHYLOXML: Any = _TreeFormat("phyloxml")
_NHX: Any = _TreeFormat("nhx")
_RANDOM_ACCESS: Any = _random_access


def use_lossless_phyloxml() -> None:
    """Make Bio.Phylo's format name ``phyloxml`` use our reader and writer, in this process.

    Examples:
        >>> from Bio import Phylo
        >>> bioxmlio.use_lossless_phyloxml()
        >>> tree = Phylo.read("examples/data/family.phyloxml", "phyloxml")
        >>> tree.find_any(name="glow1").taxonomy.authority
        'this example'
    """
    phylo_io.supported_formats["phyloxml"] = _PHYLOXML


def register() -> None:
    for name in _READ:
        reader = type(f"{name.capitalize()}Iterator", (_RecordIterator,), {"format": name})
        SeqIO._FormatToIterator.setdefault(name, reader)
        _index._FormatToRandomAccess.setdefault(name, _RANDOM_ACCESS)
    for name in _WRITTEN:
        writer: Any = type(f"{name.capitalize()}Writer", (_RecordWriter,), {"format": name})
        SeqIO._FormatToWriter.setdefault(name, writer)
    for source in (*_READ, *_BUILT_IN):
        for target in (*_WRITTEN, *_BUILT_IN):
            if source in _READ or target in _WRITTEN:
                SeqIO._converter.setdefault((source, target), partial(_convert, source, target))
    phylo_io.supported_formats["phyloxml-lossless"] = _PHYLOXML
    phylo_io.supported_formats.setdefault("nhx", _NHX)
