"""The reading option ``genes_from``, which takes the results of some analyses for transcripts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..genes.hierarchy import Hierarchy
from ..genes.matches import parts_of_match, subject_of
from ..genes.naming import plain_id, stated
from ..records.feature_types import GENES, MATCHES, TRANSCRIPTS, UNTYPED
from ..records.features import first, label
from ..records.locations import (
    in_transcription_order,
    is_empty_span,
    joined,
    local_parts,
    overlapping,
)
from ..records.unique_names import UniqueNames
from ..reporting.findings import Facts
from ..reporting.log import Log, kinds
from ..reporting.wording import some_names

# A gene finder lists these beside the exons. GenScan writes Prom and PlyA.
_NO_EXON = re.compile(r"codon|prom|plya|poly.?a|intron|signal|splice", re.IGNORECASE)


def program_of(result: SeqFeature) -> str:
    return stated(result, "program", "source")


def _is_chosen(program: str, database: str, patterns: Iterable[str]) -> bool:
    """A pattern may add the database, as ``info`` shows it."""
    names = [name.casefold() for name in (program, f"{program}:{database}")]
    wanted = [pattern.casefold().replace("[", "[[]") for pattern in patterns]
    return any(fnmatchcase(name, pattern) for name in names for pattern in wanted)


def _results_in(features: Hierarchy) -> list[SeqFeature]:
    """A result may be only a wrapper around others."""
    return [
        one
        for one in features
        if one.type in MATCHES
        and one.type != "match_part"
        and all(child.type == "match_part" for child in features.children(one))
    ]


def _linked_matches(record: SeqRecord) -> Hierarchy:
    return Hierarchy([one for one in record.features if one.type in MATCHES])


def results_to_transcripts(
    record: SeqRecord, patterns: Sequence[str], log: Log
) -> set[tuple[str, str]]:
    """Change the chosen results of an unclipped record, and return the analyses of all."""
    matches, ids = _linked_matches(record), UniqueNames("_")
    ids.taken.update(first(one.qualifiers, "ID") for one in record.features)
    chosen, analyses = [], set()
    for result in _results_in(matches):
        analysis = program_of(result), stated(result, "database")
        analyses.add(analysis)
        if _is_chosen(*analysis, patterns):
            chosen.append((result, parts_of_match(result, matches), _name_of(result, matches)))
    for result, pieces, name in chosen:
        exons = list(filter(_is_exon, pieces))
        spans = exons if pieces else [result]
        parts = [part for one in spans for part in local_parts(one.location) if len(part)]
        if not parts or overlapping(parts) or len({part.strand for part in parts}) > 1:
            log.warn(kinds.RESULT_STAYS_MATCH, feature=label(result))
            continue
        is_own_id = name == stated(result, "ID")
        _make_transcript(result, parts, name if is_own_id else ids.unique(name))
        for piece in pieces:
            piece.type = "exon" if any(piece is exon for exon in exons) else UNTYPED
            piece.qualifiers["Parent"] = [result.id]
            piece.qualifiers.pop("is_analysis", None)
    return analyses


def _is_exon(piece: SeqFeature) -> bool:
    """Tell an exon from a signal, and from the empty span of an exon that did not align."""
    return not (_NO_EXON.search(stated(piece, "result_type")) or is_empty_span(piece.location))


def _name_of(result: SeqFeature, matches: Hierarchy) -> str:
    """Celera's results have no name. Their description begins with one, as a FASTA title does."""
    title = stated(result, "description").removeprefix(">").split()
    name = stated(result, "Name") or "".join(title[:1]) or subject_of(result, matches)
    return plain_id(name or label(result))


def _make_transcript(result: SeqFeature, exons: list[SimpleLocation], name: str) -> None:
    qualifiers = result.qualifiers
    if stated(result, "ID") not in ("", name):
        qualifiers["result_id"] = qualifiers["ID"]
    for key in ("Parent", "is_analysis"):
        qualifiers.pop(key, None)
    result.type, result.id, qualifiers["ID"] = "transcript", name, [name]
    result.location = joined(in_transcription_order(exons))
    qualifiers.setdefault("Name", [name])
    qualifiers.setdefault("gene_name", [name])


def report_unused_patterns(patterns: Sequence[str], inputs: Iterable[Facts], log: Log) -> None:
    """Warn of each pattern that fits no result of any input."""
    analyses = {analysis for facts in inputs for analysis in facts.analyses}
    programs = sorted({program for program, _ in analyses if program})
    for pattern in patterns:
        if not any(_is_chosen(program, database, [pattern]) for program, database in analyses):
            there_are = f"only {some_names(programs)}" if programs else "and there are no results"
            log.warn(kinds.NO_CHOSEN_RESULT, f"{pattern}, {there_are}")


class GeneWatch:
    """Sees the records of an output. If none has a gene, it says which results could be genes."""

    def __init__(self) -> None:
        self._has_genes = False
        self._spliced: Counter[str] = Counter()
        # Celera stores genes as results, so these are of note even if other sequences have genes.
        self.of_celera: list[str] = []

    def see(self, record: SeqRecord, *, is_of_celera: bool) -> None:
        if self._has_genes and not is_of_celera:
            return
        types = {feature.type for feature in record.features}
        if "CDS" in types or not types.isdisjoint(GENES | TRANSCRIPTS):
            self._has_genes = True
            return
        matches, before = _linked_matches(record), self._spliced.total()
        for result in _results_in(matches):
            pieces = parts_of_match(result, matches) or local_parts(result.location)
            if len(pieces) > 1 and program_of(result):
                self._spliced[program_of(result)] += 1
        if is_of_celera and self._spliced.total() > before:
            self.of_celera.append(str(record.id))

    def programs(self) -> str:
        """Name the programs that have spliced results, if there are no genes."""
        counts = [] if self._has_genes else self._spliced.most_common()
        return some_names([f"{name} ({count:,})" for name, count in counts])
