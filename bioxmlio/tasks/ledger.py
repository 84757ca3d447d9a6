"""``Ledger``: follows a conversion, and charges each thing, notice and difference to its input."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.inventory import Thing
from ..genes.naming import stated
from ..genes.record_genes import RecordGenes
from ..pipeline.job import Job
from ..pipeline.registry import Format
from ..reading.origins import Origins, Traced
from ..records.clipping import host_of, whole_features
from ..records.feature_types import MATCHES
from ..records.features import annotations_of, label
from ..records.residues import has_residues, is_protein
from ..records.sequences import SEQUENCES as STORED_SEQUENCES
from ..records.sequences import id_of
from ..reporting.comparison import Comparison, Difference, only_in
from ..reporting.counts import SEQUENCES, TREES, WHOLE, Tally
from ..reporting.log import Declaration, Log, kinds
from ..reporting.notices import Notice, add_notice
from ..reporting.report import Report, give_verdict
from ..reporting.wording import CUT, LOST
from ..streams.collector import collector_paused
from ..streams.options import Options
from ..streams.target import Output
from .accounts import (
    CHANGED,
    CONTRADICTED,
    Account,
    Fate,
    RecordAccount,
    contradiction_in,
    genes_to_name,
    not_extracted,
)
from .compare import format_of
from .declarations import (
    EXTRACTED,
    Declared,
    Fates,
    Numbering,
    may_declare,
    original_of,
    output_names,
)
from .verify import Verifier, as_one
from .verify.fasta import is_other_product
from .verify.records import Checked

_FATES_IN_ORDER = (CONTRADICTED, CHANGED, LOST, CUT)


@dataclass
class _Inputs:
    """The inputs of one record, and of each of its features."""

    origins: Origins
    # By the number of the feature. It is empty if one input has them all.
    of_features: list[list[int]] = field(default_factory=list)
    # The input of each name of a feature, once that is wanted.
    of_names: dict[str, int] | None = None

    def of_feature(self, number: int) -> list[int]:
        return self.of_features[number] if self.of_features else self.origins.inputs[:1]

    @property
    def main(self) -> int:
        """The input that has the most features."""
        counts = Counter(inputs[0] for inputs in self.of_features)
        return counts.most_common(1)[0][0] if counts else self.origins.inputs[0]

    def of_name(self, name: str | None, numbering: Numbering) -> int:
        if self.of_names is None:
            self.of_names = {"": self.main} | self.origins.details
            for feature, inputs in zip(numbering.whole, self.of_features, strict=False):
                for known_as in (stated(feature, "ID"), label(feature)):
                    self.of_names.setdefault(known_as, inputs[0])
        return self.of_names.get(name or "", self.of_names[""])


@dataclass
class _Share:
    """What is gathered for one input while the output is written."""

    log: Log = field(default_factory=Log)
    tally: Tally = field(default_factory=Counter)
    sequences: list[str] = field(default_factory=list)
    affected: list[dict[str, str]] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)
    # Whether it has matches on a sequence that has no genes.
    has_results: bool = False


class Ledger:
    """Keeps the account of one conversion. With a ``verifier``, the output is checked too."""

    def __init__(
        self,
        job: Job,
        format: Format,
        output: Output,
        options: Options,
        extract: str | None,
        verifier: Verifier | None,
    ) -> None:
        self._job, self._log, self._extract, self._verifier = job, output.log, extract, verifier
        self._outputs = output_names(format, standard=output.standard)
        self._holds_trees = format.holds_trees
        self._has_stored_sequences = options.sequences == "all"
        self._declarations: list[Declaration] = []
        self._log.declarations = self._declarations
        self._waiting: deque[_Inputs] = deque()
        self._current = 0
        self._shares: dict[int, _Share] = {}
        self._tree_inputs: list[tuple[int, Fate]] = []
        # What two inputs have is counted once here.
        self.tally: Tally = Counter()
        self.comparisons: list[Comparison] = []

    def _share(self, number: int) -> _Share:
        return self._shares.setdefault(number, _Share())

    def noting(self, records: Iterable[Traced]) -> Iterator[SeqRecord]:
        """Pass on the records of a job. Later steps keep their order, and that of the features."""
        for record, origins in records:
            features = whole_features(record) if len(origins.inputs) > 1 else []
            self._waiting.append(_Inputs(origins, list(map(origins.of, features))))
            yield record

    def following(self, records: Iterable[SeqRecord]) -> Iterator[SeqRecord]:
        """Pass records on. A writer asks for the next only when it has declared all of the last."""
        verifier = None if self._extract else self._verifier
        outputs = frozenset([EXTRACTED]) if self._extract else self._outputs
        for record in records:
            inputs, numbering = self._waiting.popleft(), Numbering(record)
            self._current = inputs.main
            if verifier:
                verifier.keep_record(record)
            yield record
            with collector_paused():
                declared = Declared.of(self._declarations, numbering, outputs, self._log)
                self._charge_notices(inputs, numbering)
                if verifier:
                    verifier.keep_declared(declared, inputs)
                else:
                    self._count(RecordAccount(Fates(record, numbering, declared)), inputs)

    def following_products(self, products: Iterable[SeqRecord]) -> Iterator[SeqRecord]:
        """Pass extracted sequences on. What the writer declares is of them, not of their source."""
        for product in products:
            start, numbering = len(self._declarations), Numbering(product)
            if self._verifier:
                self._verifier.keep_record(product)
            yield product
            own = self._declarations[start:]
            self._declarations[start:] = [
                Declaration(None, (), one.notice) for one in own if one.notice
            ]
            if self._verifier:
                declared = Declared.of(own, numbering, self._outputs, self._log)
                self._verifier.keep_declared(declared, _Inputs(Origins([self._current])))

    def following_trees(self, trees: Iterable[Any]) -> Iterator[Any]:
        for tree in trees:
            number = len(self._job.readings) - 1
            yield tree
            declarations = [
                one._replace(subjects=[original_of(subject, self._log) for subject in one.subjects])
                for one in self._declarations
                if one.kind and may_declare(one.kind, self._outputs)
            ]
            self._charge_notices(_Inputs(Origins([number])), Numbering(SeqRecord(None)))
            self._tree_inputs.append((number, _fate_of_tree(declarations)))
            if self._verifier:
                self._verifier.keep_tree(tree, declarations)

    # Notices.

    def _charge_notices(self, inputs: _Inputs, numbering: Numbering) -> None:
        """Give each notice since the last record to the input that had its subject."""
        for declaration in self._declarations:
            if (notice := declaration.notice) is None:
                continue
            subjects: dict[int, list[Any]] = {}
            for subject in declaration.subjects or [None]:
                subjects.setdefault(self._input_of(subject, inputs, numbering), []).append(subject)
            for number, own in subjects.items():
                if len(subjects) > 1:
                    notice = replace(notice, count=len(own), example=label(own[0]))
                _add_to(self._share(number).log, notice, declaration.unless_written)
        self._declarations.clear()
        self._log.originals.clear()

    def _input_of(self, subject: Any, inputs: _Inputs, numbering: Numbering) -> int:
        if len(inputs.origins.inputs) == 1 and len(inputs.origins.holders) < 2:
            return inputs.origins.inputs[0]
        if isinstance(subject, SeqRecord):
            return inputs.origins.of_sequence()[-1]
        if isinstance(subject, SeqFeature):
            if numbers := numbering.find(original_of(subject, self._log)):
                return inputs.of_feature(numbers[0])[0]
        return inputs.of_name(subject if isinstance(subject, str) else "", numbering)

    # Things.

    def _add(self, thing: str, fate: Fate, inputs: Iterable[int], count: int = 1) -> None:
        key = thing, fate.fate, fate.cause.text if fate.cause else ""
        self.tally[key] += count
        for number in inputs:
            self._share(number).tally[key] += count

    def _count(self, account: RecordAccount, inputs: _Inputs) -> None:
        record = account.record
        for number in dict.fromkeys(inputs.origins.inputs):
            self._share(number).sequences.append(str(record.id))
        fate = account.of_sequence()
        if self._extract == "protein" and is_protein(record):
            fate = fate if has_residues(record) else Fate(LOST, kinds.NO_RESIDUES)
        elif self._extract:
            fate = not_extracted(self._extract)
        self._add(SEQUENCES, fate, inputs.origins.of_sequence())
        hosts = (
            annotations_of(record).get(STORED_SEQUENCES, ()) if self._has_stored_sequences else ()
        )
        named: dict[tuple[int, str], tuple[dict[str, str], list[int]]] = {}
        with RecordGenes(record, account.numbering.whole) as genes:
            fates = (
                account.of_extracted(genes, self._extract)
                if self._extract
                else account.of_things(genes)
            )
            for thing, fate in fates:
                # It is counted with the record that it lies on.
                if hosts and host_of(thing.feature) in hosts:
                    continue
                own = inputs.of_feature(account.numbering[thing.feature])
                self._add(thing.kind, fate, own)
                self._share(own[0]).has_results |= thing.feature.type in MATCHES and not genes.genes
                for entry in [
                    *contradiction_in(thing, genes),
                    *genes_to_name(thing, fate, account),
                ]:
                    subject = thing.gene if entry["type"] == "gene" else thing.transcript
                    key = entry["fate"] if entry["fate"] in (CONTRADICTED, CHANGED) else ""
                    named.setdefault((id(subject or thing.feature), key), (entry, own))
                if self._extract and self._verifier:
                    self._check_product(thing, fate, account, own[0])
        for entry, own in named.values():
            for number in own:
                self._share(number).affected.append(entry)

    def _check_product(self, thing: Thing, fate: Fate, account: RecordAccount, input: int) -> None:
        record = account.record
        words = only_in(is_first=True) if fate.cause == kinds.NOT_FOUND else ""
        if fate.fate == WHOLE and is_other_product(
            thing, str(self._extract), account.products_of(thing), record
        ):
            words = "what was extracted is not its sequence"
        if words:
            difference = Difference("residues", id_of(record), label(thing.feature), words)
            self.comparisons.append(Comparison([difference]))
            self._share(input).differences.append(str(difference))

    # After the output has been written.

    def finish(self, report: Report) -> None:
        """Count all that is left to count. If the output is verified, give the report a verdict."""
        verifier = self._verifier
        if self._holds_trees:
            self._finish_trees()
        elif verifier:
            source_format = None if self._extract else format_of(self._job)
            for checked, inputs in verifier.checked_records(source_format):
                self._finish_record(checked, inputs)
        for reading in self._job.readings:
            for (thing, cause), count in (+reading.facts.left_out).items():
                self._add(thing, Fate(LOST, kinds.find(cause)), [reading.number], count)
            repeats = reading.log.repairs.get(kinds.REPEATED_FASTA_NAME.text)
            if repeats and reading.facts.format == "fasta":
                fate = Fate(LOST, kinds.REPEATED_FASTA_NAME)
                self._add(SEQUENCES, fate, [reading.number], repeats.count)
        for (inputs, thing, cause), count in (+self._job.left_out).items():
            self._add(thing, Fate(LOST, kinds.find(cause)), inputs, count)
        if verifier:
            if not any(one.differences for one in (verifier.rest, *self.comparisons)):
                verifier.check_checksum()
            report.comparison = as_one([verifier.rest, *self.comparisons])
            give_verdict(report, self.tally)

    def _finish_record(self, checked: Checked, inputs: _Inputs) -> None:
        """Charge each difference to its input, and count the things that were found again."""
        self.comparisons.append(checked.comparison)
        for difference in checked.comparison.differences:
            if difference in checked.features:
                number = inputs.of_feature(checked.features[difference])[0]
            elif difference.feature is None:
                number = inputs.origins.of_sequence()[-1]
            else:
                number = inputs.of_name(difference.feature, checked.fates.numbering)
            self._share(number).differences.append(str(difference))
        if not self._extract:
            account = RecordAccount(checked.fates, checked.missing, is_missing=checked.is_missing)
            self._count(account, inputs)

    def _finish_trees(self) -> None:
        results = list(self._verifier.checked_trees()) if self._verifier else []
        self.comparisons += results
        for place, (number, fate) in enumerate(self._tree_inputs):
            if results and results[place].differences:
                self._share(number).differences += map(str, results[place].differences)
                if "trees" not in results[place].compared:
                    fate = Fate(LOST, kinds.NOT_FOUND)
            self._add(TREES, fate, [number])

    def accounts(self, report: Report, target: str, *, has_genes: bool) -> Accounts:
        """Divide a report among the inputs."""
        reported = {notice.kind: notice for notice in report.repairs}
        names = {name for share in self._shares.values() for name in share.sequences}
        accounts = []
        for reading in self._job.readings:
            log, facts, share = reading.log, reading.facts, self._share(reading.number)
            share.log.settle_losses(names)
            own = Report(features=facts.features, coding=facts.coding)
            own.records, own.trees = (0, facts.items) if report.trees else (facts.items, 0)
            if log is not self._job.log:
                own.repairs = [one for one in log.repairs.values() if one.kind in reported]
                own.losses = list(log.losses.values())
            own.repairs += share.log.repairs.values()
            own.losses += share.log.losses.values()
            if share.has_results and kinds.ONLY_RESULTS.text in reported:
                own.repairs.append(reported[kinds.ONLY_RESULTS.text])
            elif share.has_results and facts.dialect == "Celera":
                own.repairs += filter(None, [reported.get(kinds.SEQUENCE_OF_RESULTS.text)])
            affected = sorted(share.affected, key=lambda one: _FATES_IN_ORDER.index(one["fate"]))
            account = Account(log.file or "", target, own, is_converted=True, format=facts.format)
            account.sequences, account.tally = share.sequences, share.tally
            account.has_genes, account.affected_genes = has_genes, affected
            account.differences = share.differences if self._verifier else None
            accounts.append(account)
        rest = list(map(str, self._verifier.rest.differences)) if self._verifier else []
        if len(accounts) == 1:
            accounts[0].report = report
            if accounts[0].differences is not None:
                accounts[0].differences += rest
            return Accounts(accounts, self.tally)
        shares = [account.report for account in accounts]
        general = Report(
            repairs=list(_rest(report.repairs, [share.repairs for share in shares])),
            losses=list(_rest(report.losses, [share.losses for share in shares])),
        )
        return Accounts(accounts, self.tally, general, rest)


@dataclass
class Accounts:
    """The account of each input, the counts of all, and what belongs to no one input."""

    inputs: list[Account]
    tally: Tally = field(default_factory=Counter)
    general: Report = field(default_factory=Report)
    differences: list[str] = field(default_factory=list)


def _add_to(log: Log, notice: Notice, unless_written: str) -> None:
    kind = kinds.find(notice.kind)
    if kind.is_loss or unless_written:
        log.add_loss(kind, notice, of=None, unless_written=unless_written)
    else:
        add_notice(log.repairs, notice)


def _fate_of_tree(declarations: list[Declaration]) -> Fate:
    """Return the fate of a tree. It is cut only if it loses a support, a length or residues."""
    for kind, subjects, _, keys, *_ in declarations:
        if kind is None or not kind.cause:
            continue
        if "tree" in kind.covers:
            return Fate(LOST, kind)
        if not keys or ("sequence" in keys and any(one.mol_seq for one in subjects[0].sequences)):
            return Fate(CUT, kind)
    return Fate()


def _rest(notices: list[Notice], shares: list[list[Notice]]) -> Iterator[Notice]:
    """Yield what the shares leave of some notices."""
    given: Counter[str] = Counter()
    for notice in [notice for share in shares for notice in share]:
        given[notice.kind] += notice.count
    for notice in notices:
        taken = min(given[notice.kind], notice.count)
        given[notice.kind] -= taken
        if taken < notice.count:
            rest = replace(notice, count=notice.count - taken, genes=[], cut=0)
            yield rest if taken else notice
