"""The options that every reader takes."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import IO, Any, Literal, Protocol, TypedDict

from Bio.Data import CodonTable
from Bio.SeqRecord import SeqRecord

from ..pickles import pickled_by_name
from ..reporting.errors import UsageError

Source = str | os.PathLike[str] | IO[Any]


class FeatureDB(Protocol):
    """What we need of gffutils' class, which has no types."""

    dbfn: Any
    conn: Any


class IndexedFasta(Protocol):
    """What we need of ``pyfaidx.Fasta``."""

    faidx: Any


class Frame(Protocol):
    """A data frame of pandas or polars."""

    @property
    def columns(self) -> Any: ...


class AnyGenome(Protocol):
    """What we need of a ``Genome``."""

    @property
    def records(self) -> list[SeqRecord]: ...


class GeneOrTranscript(Protocol):
    """Stands for a ``Gene`` or a ``Transcript``."""

    @property
    def biotype(self) -> str: ...

    @property
    def feature(self) -> Any: ...


# What is in memory already, and can be written as it is.
InMemory = SeqRecord | AnyGenome | GeneOrTranscript
OneSource = Source | InMemory | FeatureDB
# What every function takes.
Sources = OneSource | Iterable[OneSource] | Mapping[str, InMemory]
# A FASTA file, sequences by name, a record, or several of those.
OneFasta = Source | Mapping[str, Any] | IndexedFasta | SeqRecord
Fasta = OneFasta | Iterable[OneFasta]
Rows = Iterable[Mapping[str, object]] | Frame
Organism = str | Mapping[str, str] | Mapping[str | None, str]
Version = Literal["1.00", "1.10", "1.20"]
Extract = Literal[
    "protein",
    "cds",
    "CDS",
    "transcript",
    "gene",
    "exon",
    "intron",
    "utr5",
    "utr3",
    "upstream",
    "downstream",
]

PARSER_DEPTH = 2048  # libxml2 goes no deeper
ONE_BASED = "1-based"
INTERBASE = "interbase"
_NUMBERINGS = {
    ONE_BASED: ONE_BASED,
    "one-based": ONE_BASED,
    INTERBASE: INTERBASE,
    "0-based": INTERBASE,
    "zero-based": INTERBASE,
}


@pickled_by_name
@dataclass(frozen=True)
class Limits:
    """The sizes at which input is refused. Each lies above real use."""

    depth: int = 200
    tree_depth: int = 100_000
    entity_bytes: int = 10_000_000
    text_bytes: int = 400_000_000
    decompressed_bytes: int = 4_000_000_000


class _SharedOptions(TypedDict, total=False):
    """The keywords of every function that reads. ``None`` stands for the default."""

    coordinates: Literal["local", "parent"] | None
    sequences: Literal["annotated", "all"] | None
    fasta: Fasta | None
    analyses: bool | None
    numbering: Literal["1-based", "one-based", "interbase", "0-based", "zero-based"] | None
    strict: bool | None
    recover: bool | None
    limits: Limits | None
    progress: Callable[[int], object] | None
    rename: Mapping[str, str] | None
    genetic_code: int | Mapping[str, int] | Mapping[str | None, int] | None
    isoforms: Literal["all", "longest"] | None
    inner_labels: Literal["names", "supports"] | None
    genes: str | Iterable[str] | None
    genes_from: str | Iterable[str] | None
    find_cds: bool | None
    merge: bool | None
    organism: Organism | None
    locus_tag_prefix: str | None


class WholeFileOptions(_SharedOptions, total=False):
    """Those of ``plot``, which has a ``region`` of its own."""

    jobs: int | None


class _RegionOptions(_SharedOptions, total=False):
    """Those of ``convert_many``, which has ``jobs`` of its own."""

    region: str | tuple[str, int, int] | None


class ReadingOptions(WholeFileOptions, _RegionOptions, total=False):
    """All the keywords of reading."""


class ConvertingOptions(_RegionOptions, total=False):
    """The keywords of reading, and those of writing."""

    force: bool
    version: Version | None
    standard: bool
    extract: Extract | None
    name_by: str | None
    flank: int | None
    root: str | Iterable[str] | None
    annotate: Source | Rows | None
    rederive: bool
    verify: bool


@dataclass(frozen=True)
class Options:
    """The reading options, checked and with their defaults."""

    coordinates: str = "local"
    sequences: str = "annotated"
    # As the caller gave it, until ``sharing_fasta`` puts a ``SuppliedFasta`` here.
    fasta: Any = None
    analyses: bool = True
    numbering: str | None = None
    strict: bool = False
    recover: bool = False
    limits: Limits = field(default_factory=Limits)
    # Called with the number of bytes of the source that were just dealt with.
    progress: Callable[[int], object] | None = None
    rename: Mapping[str, str] | None = None
    # By the name of a sequence. ``None`` stands for all others.
    genetic_code: Mapping[str | None, int] | None = None
    isoforms: str = "all"
    inner_labels: str | None = None
    genes: tuple[str, ...] | None = None
    genes_from: tuple[str, ...] = ()
    find_cds: bool = False
    merge: bool = False
    # By the name of a sequence, where ``None`` stands for all others. Or the command line's texts,
    # while it is not known which of them are SEQ=NAME.
    organism: Mapping[str | None, str] | tuple[str, ...] | None = None
    locus_tag_prefix: str | None = None
    region: str | tuple[str, int, int] | None = None
    jobs: int = 1
    # These are set by tasks, not by users. With the first, each gene is checked and counted.
    checks_genes: bool = False
    counts_left_out: bool = False
    validates: bool = False
    # The ``Preview`` of all the records, once ``needs_preview`` has been answered.
    preview: Any = None

    @property
    def keeps_records_as_stored(self) -> bool:
        """Tell whether no option changes, adds or drops anything."""
        return self == replace(
            Options(),
            strict=self.strict,
            limits=self.limits,
            progress=self.progress,
            jobs=self.jobs,
        )

    @property
    def changes_features(self) -> bool:
        """Tell whether an option that readers apply moves, changes, adds or drops some."""
        adds_genes = self.find_cds or bool(self.genes_from)
        return self.coordinates == "parent" or not self.analyses or adds_genes

    @property
    def needs_preview(self) -> bool:
        """Tell whether the first record can be finished only when all have been seen."""
        return bool(self.locus_tag_prefix) or any(key is not None for key in self.organism or ())

    @property
    def needs_all_records(self) -> bool:
        """Tell whether what becomes of a record depends on the others of its input."""
        return self.coordinates == "parent" or self.sequences == "all"

    @property
    def joins_all(self) -> bool:
        """Tell whether even the caller's own records are joined to others."""
        return self.merge or self.coordinates == "parent"

    def check_for_trees(self) -> None:
        if self.region is not None or self.rename:
            raise UsageError("region and rename are for sequences, not for trees")
        if self.isoforms != "all":
            raise UsageError("isoforms is for genes, not for trees")
        if self.genes is not None:
            raise UsageError("genes is for annotations, not for trees")

    @classmethod
    def of(cls, given: Mapping[str, Any], *, checks_genes: bool = False) -> Options:
        """Check a caller's keyword arguments. ``None`` stands for the default."""
        known = [one.name for one in fields(cls) if one.name in ReadingOptions.__annotations__]
        for name in given:
            if name not in known:
                raise TypeError(f"unknown option {name!r}; the options are {', '.join(known)}")
        values = {name: value for name, value in given.items() if value is not None}
        for name, choices in (
            ("coordinates", ("local", "parent")),
            ("sequences", ("annotated", "all")),
            ("isoforms", ("all", "longest")),
            ("inner_labels", ("names", "supports")),
            ("numbering", tuple(_NUMBERINGS)),
        ):
            if name in values and values[name] not in choices:
                raise UsageError(f"{name} is {values[name]!r}; use one of {', '.join(choices)}")
        if isinstance(values.get("fasta"), Iterator) and not hasattr(values["fasta"], "read"):
            values["fasta"] = list(values["fasta"])
        if isinstance(values.get("fasta"), list | tuple) and not values["fasta"]:
            del values["fasta"]
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", values.get("locus_tag_prefix", "none")):
            raise UsageError(
                "a locus tag's prefix has letters and digits, and begins with a letter"
            )
        if values.get("jobs", 1) < 1:
            raise UsageError("jobs must be 1 or more")
        if "numbering" in values:
            values["numbering"] = _NUMBERINGS[values["numbering"]]
        for name in values.keys() & ("genes", "genes_from"):
            names = values[name]
            values[name] = (names,) if isinstance(names, str) else tuple(names)
        if "rename" in values:
            values["rename"] = dict(values["rename"])
            for old, new in values["rename"].items():
                if not (isinstance(old, str) and isinstance(new, str) and new):
                    raise UsageError(f"rename takes old names to new ones, not {old!r} to {new!r}")
        if "genetic_code" in values:
            values["genetic_code"] = _codes_by_name(values["genetic_code"])
        if "organism" in values:
            values["organism"] = _organisms_by_name(values["organism"])
        return cls(**values, checks_genes=checks_genes)


def _organisms_by_name(given: Any) -> Mapping[str | None, str] | tuple[str, ...] | None:
    """Check ``organism``. A list has the command line's texts, where the last plain name counts."""
    if isinstance(given, list):
        if any("=" in text for text in given):
            return tuple(given)
        given = given[-1] if given else ""
    if not isinstance(given, Mapping):
        return {None: given} if given else None
    for name, organism in given.items():
        if not (isinstance(name, str | None) and isinstance(organism, str) and organism.strip()):
            raise UsageError(f"organism takes sequences to names, not {name!r} to {organism!r}")
    return dict(given) or None


def _codes_by_name(given: object) -> dict[str | None, int]:
    codes = dict(given) if isinstance(given, Mapping) else {None: given}
    known = [str(number) for number in CodonTable.unambiguous_dna_by_id]
    for name, code in codes.items():
        if not isinstance(name, str | None):
            raise UsageError(f"genetic_code takes the names of sequences, not {name!r}")
        if str(code) not in known:
            raise UsageError(f"there is no genetic code {code!r}; use one of {', '.join(known)}")
    return {name: int(str(code)) for name, code in codes.items()}
