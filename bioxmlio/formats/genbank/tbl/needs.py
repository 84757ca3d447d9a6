"""Lists what the validator will refuse, and only the submitter can supply or decide."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator

from ....genes.coding.coding_sequence import is_worked_out
from ....genes.coding.exons import ExonChain
from ....genes.problems import Finding, findings_of
from ....reading.evidence import is_computed
from ....reading.results import program_of
from ....records.locations import Part, has_remote_parts
from ....records.residues import has_residues, segments_of, seq_of
from ....records.unique_names import UniqueNames
from ....reporting.log import Log, kinds
from .genes import Isoform, Locus, Table
from .products import UNKNOWN_TRNA, rrna_name
from .rows import Row
from .titles import EUKARYOTE, PROKARYOTE, organism_of

_VALID_PREFIX = re.compile("[A-Za-z][A-Za-z0-9]{2,11}")
_RUN_OF_N = re.compile("N{10,}|^N+|N+$", re.IGNORECASE)
_MITOCHONDRIAL_CODES = set("2 3 5 9 13 14 16 21 22 23 24 33".split())
_LINKED_GAPS = ("within scaffold", "repeat within scaffold")
# The validator lets these pass, or the table has dealt with them.
_HARMLESS = (
    kinds.ODD_SPLICE_SITE,
    kinds.REPEATED_TRANSCRIPT,
    kinds.OTHER_ENDS,
    kinds.OVERLAPPING_EXONS,
    kinds.WRONG_PHASE,
)
# The key of a feature, and that of another in which it lies.
_NEVER_NESTED = {("CDS", key) for key in ("misc_RNA", "ncRNA", "rRNA", "tRNA")} | {("rRNA", "rRNA")}
_ONLY_IN_EUKARYOTES = {("tRNA", "CDS"), ("CDS", "CDS")}
_REFUSED_WORDS = re.compile(
    r"\b(?:pseudo(?:gene)?|remnant|doubtful|refseq|open reading frame|incomplete ORF|start codon"
    r"|low quality protein|authentic point mutation"
    r"|human|drosophila|arabidopsis|yeast|escherichia|bacillus)\b",
    re.IGNORECASE,
)
_SHORTEST_PROTEIN = 4
# The fewest bases that the validator allows a whole rRNA, by the first word of its name.
_SHORTEST_RRNA = {"5S": 90, "5.8S": 130, "23S": 2000, "28S": 3300} | dict.fromkeys(
    ("16S", "18S", "25S", "26S", "large", "small"), 1000
)


class Needs:
    """Sees the table of each sequence of one output."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._tags = UniqueNames()
        self._prefix = self._organism = ""

    def see(self, table: Table) -> None:
        self._check_sequence(table)
        self._check_code(table)
        self._check_gaps(table)
        self._tags.pack()
        for locus in table.loci:
            self._check_tag(locus)
            if problem := next(_problems_of(locus, table), ""):
                self._log.warn(kinds.NEEDS_MENDING, problem, feature=locus.name)
        for row in table.rows:
            self._check_rna(row)
            self._check_product(row)
        for inner, outer in _nested(table):
            detail = f"it lies in the {outer.key} {outer.name}"
            could_pass = table.needs_mrnas and (inner.key, outer.key) in _ONLY_IN_EUKARYOTES
            kind = kinds.NEEDS_LINEAGE if could_pass else kinds.NEEDS_CHOICE
            self._log.warn(kind, detail, feature=inner.name)
        results = [row.feature for row in table.rows if is_computed(row.feature)]
        programs = Counter(program_of(one) for one in results if "Parent" not in one.qualifiers)
        for program, count in programs.items():
            self._log.note(kinds.UNWANTED_EVIDENCE, program and f"those of {program}", count)

    def _check_sequence(self, table: Table) -> None:
        record, log = table.genes.record, self._log
        if not has_residues(record):
            log.warn(kinds.NEEDS_RESIDUES, feature=record.id)
        elif not (organism := organism_of(record)):
            log.warn(kinds.NEEDS_ORGANISM, feature=record.id)
        elif organism != (self._organism or organism):
            detail = f"{organism}, where the first has {self._organism}"
            log.warn(kinds.NEEDS_ONE_ORGANISM, detail, feature=record.id)
        else:
            self._organism = organism

    def _check_code(self, table: Table) -> None:
        name, stated = table.genes.record.id, table.genes.stated_codes
        coding = [row.feature for row in table.rows if row.key == "CDS"]
        if len(codes := {code or "1" for code in stated}) > 1:
            self._log.warn(kinds.NEEDS_ONE_CODE, ", ".join(sorted(codes)), feature=name)
        elif not table.is_of_organelle and codes & _MITOCHONDRIAL_CODES:
            self._log.warn(kinds.NEEDS_ORGANELLE, feature=name)
        elif table.is_of_organelle and not any(stated):
            # In GenBank, a stored protein and no code mean the standard one.
            if any(is_worked_out(cds.qualifiers) for cds in coding):
                self._log.warn(kinds.NEEDS_CODE, feature=name)

    def _check_gaps(self, table: Table) -> None:
        record, gaps = table.genes.record, set()
        for row in [row for row in table.rows if row.key in ("gap", "assembly_gap")]:
            start, end, _ = row.chain[0]
            gaps.add((start, end))
            is_linked = row.get("gap_type") in _LINKED_GAPS
            if row.key == "gap" or (is_linked and not row.get("linkage_evidence")):
                self._log.warn(kinds.NEEDS_GAP_EVIDENCE, feature=f"{record.id}:{start + 1}..{end}")
        for start, end in _runs_of_n(segments_of(seq_of(record)), len(record)):
            if (start, end) not in gaps or start == 0 or end == len(record):
                self._log.warn(kinds.NEEDS_GAP, feature=f"{record.id}:{start + 1}..{end}")

    def _check_tag(self, locus: Locus) -> None:
        tag = "" if locus.row is None else locus.row.get("locus_tag")
        is_valid = bool(_VALID_PREFIX.fullmatch(locus.prefix))
        if is_valid:
            self._prefix = self._prefix or locus.prefix
        if not is_valid or locus.prefix != self._prefix or self._tags.unique(tag) != tag:
            self._log.warn(kinds.NEEDS_TAGS, tag, feature=locus.name)

    def _check_product(self, row: Row) -> None:
        product = row.get("product")
        if row.key == "CDS" and not row.is_pseudo and _REFUSED_WORDS.search(product):
            self._log.warn(kinds.NEEDS_PRODUCT, product, feature=row.name)

    def _check_rna(self, row: Row) -> None:
        product = row.get("product")
        if row.key == "tRNA" and product == UNKNOWN_TRNA:
            self._log.warn(kinds.NEEDS_AMINO_ACID, feature=row.name)
        if row.key != "rRNA" or row.is_pseudo:
            return
        is_whole = not (row.is_open(five_prime=True) or row.is_open(five_prime=False))
        if not rrna_name(product):
            self._log.warn(kinds.NEEDS_RRNA, "its name does not say which it is", feature=row.name)
        elif is_whole and row.chain.length < _SHORTEST_RRNA.get(product.split()[0], 0):
            self._log.warn(
                kinds.NEEDS_RRNA, f"it has only {row.chain.length} bases", feature=row.name
            )


def _runs_of_n(segments: dict[int, str], length: int) -> Iterator[tuple[int, int]]:
    """Yield the runs that the validator refuses. What is not known is written as N."""
    reached = 0
    for offset, text in segments.items():
        if offset > reached:
            yield reached, offset
        reached = offset + len(text)
        if "N" in text or "n" in text:
            for run in _RUN_OF_N.finditer(text):
                yield offset + run.start(), offset + run.end()
    if segments and reached < length:
        yield reached, length


def _problems_of(locus: Locus, table: Table) -> Iterator[str]:
    """Say in which ways a gene is broken."""
    for row in locus.untranslatable:
        yield f"the residues of {row.name} do not give its stored protein"
    if locus.row and not locus.row.is_pseudo and any(one.is_pseudo for one in locus.isoforms):
        yield "only some of its transcripts are those of a pseudogene"
    for isoform in locus.isoforms:
        rna, cds = isoform.rna, isoform.cds
        if rna and rna.key == "mRNA" and cds is None and table.domain == PROKARYOTE:
            yield "a prokaryote may have no mRNA, and this has no CDS to stand for it"
        if cds and has_remote_parts(cds.feature.location):
            yield "a part of its CDS lies in another entry"
        if cds and not cds.is_pseudo and table.genes.bases:
            protein = cds.get("translation") or "X"
            if "X" in (protein[0], protein[-1]) or 2 * protein.count("X") > len(protein):
                yield "its protein is not known, in its greater part or at an end"
            elif len(protein) < _SHORTEST_PROTEIN:
                yield "its protein has only a few residues"
        for finding in findings_of(isoform.transcript, table.genes):
            if not _is_dealt_with(finding, isoform):
                yield finding.kind.text


def _is_dealt_with(finding: Finding, isoform: Isoform) -> bool:
    if finding.kind in (kinds.NO_START, kinds.NO_STOP) and isoform.cds is not None:
        return isoform.cds.is_open(five_prime=finding.kind == kinds.NO_START)
    return finding.kind in _HARMLESS


def _nested(table: Table) -> Iterator[tuple[Row, Row]]:
    """Yield each row that lies in another where the validator allows none, with that other."""
    refused = _NEVER_NESTED if table.domain == EUKARYOTE else _NEVER_NESTED | _ONLY_IN_EUKARYOTES
    keys = {key for pair in refused for key in pair}
    rows = [row for row in table.rows if row.key in keys and not row.is_pseudo]
    rows.sort(key=lambda row: min(row.chain).start)
    starts = [min(row.chain).start for row in rows]
    found = set()
    for outer, start in zip(rows, starts, strict=True):
        if not any(key == outer.key for _, key in refused):
            continue
        end, holder = max(outer.chain).end, _without_strands(outer)
        for inner in rows[bisect_left(starts, start) : bisect_left(starts, end)]:
            if inner is not outer and inner not in found and (inner.key, outer.key) in refused:
                if holder.covers(_without_strands(inner)):
                    found.add(inner)
                    yield inner, outer


def _without_strands(row: Row) -> ExonChain:
    return ExonChain(Part(start, end, 1) for start, end, _ in row.chain)
