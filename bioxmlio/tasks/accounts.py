"""What became of each input of a conversion: its genes, and its share of the notices."""

from __future__ import annotations

import hashlib
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.gene import Gene, describing_feature
from ..genes.naming import stated
from ..genes.record_genes import RecordGenes
from ..pipeline.readers import Reading
from ..reading.origins import Traced
from ..records.clipping import UNPLACED, placed_features, whole_features
from ..records.feature_types import MATCHES
from ..records.features import label
from ..reporting.comparison import Comparison
from ..reporting.log import Log
from ..reporting.notices import IN_DOUBT, Notice, add_notice
from ..reporting.report import Report
from ..reporting.wording import CUT, LOST
from ..streams.collector import collector_paused

_CONTRADICTED = "contradicted"
_NO_INPUT = -1
_CHUNK_BYTES = 1 << 20


@dataclass
class Account:
    """One input. ``genes_out`` is ``None`` if the output is not of a kind that has genes."""

    source: str
    target: str
    report: Report = field(default_factory=Report)
    error: str | None = None
    format: str | None = None
    # The names, in the output, of the sequences that it has a part in.
    sequences: list[str] = field(default_factory=list)
    genes_in: int = 0
    genes_out: int | None = None
    contradicted: list[dict[str, str]] = field(default_factory=list)
    # ``None`` unless the output was verified.
    differences: list[str] | None = None

    @property
    def notices(self) -> list[Notice]:
        return self.report.repairs + self.report.losses

    @property
    def affected_genes(self) -> list[dict[str, str]]:
        """Each gene or transcript that was left out, cut or contradicted, with the ``cause``."""
        lost = [one | {"cause": loss.kind} for loss in self.report.losses for one in loss.genes]
        order = [_CONTRADICTED, LOST, CUT]
        return sorted(self.contradicted + lost, key=lambda one: order.index(one["fate"]))

    @property
    def needs_a_look(self) -> bool:
        is_serious = any(notice.seriousness >= IN_DOUBT for notice in self.notices)
        return bool(is_serious or self.error or self.differences or self.contradicted)


def sha256_of(path: str) -> str | None:
    """A pipe has been used up."""
    with suppress(OSError):
        if os.path.isfile(path):
            digest = hashlib.sha256()
            with open(path, "rb") as handle:
                while chunk := handle.read(_CHUNK_BYTES):
                    digest.update(chunk)
            return digest.hexdigest()
    return None


@dataclass
class _Share:
    """What is counted for one input while records are written."""

    genes_in: int = 0
    genes_out: int = 0
    sequences: list[str] = field(default_factory=list)
    contradicted: list[dict[str, str]] = field(default_factory=list)
    repairs: dict[str, Notice] = field(default_factory=dict)
    losses: dict[str, Notice] = field(default_factory=dict)
    differences: list[str] = field(default_factory=list)


class _Owners:
    """The inputs of one record, and which of them has each gene."""

    def __init__(self, names_by_share: list[tuple[_Share, list[str]]]) -> None:
        self.shares = [share for share, _ in names_by_share]
        self._main = max(names_by_share, key=lambda pair: len(pair[1]))[0]
        self._by_name: dict[str | None, _Share] = {}
        for share, names in reversed(names_by_share) if len(names_by_share) > 1 else ():
            self._by_name.update(dict.fromkeys(names, share))

    def of(self, *names: Any) -> _Share:
        return next((self._by_name[name] for name in names if name in self._by_name), self._main)

    def of_gene(self, gene: Gene) -> _Share:
        return self.of(*_names_of(describing_feature(gene)), gene.id)


class Ledger:
    """Follows the records of one conversion from their inputs to the output."""

    def __init__(self) -> None:
        self.accounts: list[Account] = []
        self._shares: dict[int, _Share] = {}
        self._owners: list[_Owners] = []

    def noting(self, records: Iterable[Traced]) -> Iterator[SeqRecord]:
        """Pass on the records of a job, and note the names that each input has for features."""
        for record, origins in records:
            names: dict[int, list[str]] = {number: [] for number in origins.inputs}
            for feature in whole_features(record) if len(names) > 1 else ():
                if feature.type not in MATCHES:
                    names[origins.of(feature)[0]] += _names_of(feature)
            self._owners.append(_Owners([(self._share(key), own) for key, own in names.items()]))
            yield record

    def _share(self, key: int) -> _Share:
        return self._shares.setdefault(key, _Share())

    def following(self, records: Iterable[SeqRecord], log: Log) -> Iterator[SeqRecord]:
        """A writer asks for the next record only when it has told ``log`` all of the last."""
        repairs: dict[str, Notice] = {}
        losses: dict[str, Notice] = {}
        for number, record in enumerate(records):
            owners = self._owners[number]
            with collector_paused():
                _count_genes(record, owners)
            yield record
            for notice in log.repairs.values():
                add_notice(repairs, notice)
                add_notice(owners.of(*notice.features[:1]).repairs, notice)
            for notice in log.losses.values():
                add_notice(losses, notice)
                _deal_out(notice, owners)
            log.repairs, log.losses = {}, {}
        log.repairs, log.losses = repairs | log.repairs, losses | log.losses

    def take_comparisons(self, comparisons: list[Comparison], *, are_of_records: bool) -> None:
        """Extracted sequences have no records to go by."""
        for number, comparison in enumerate(comparisons):
            owners = _Owners([(self._share(_NO_INPUT), [])])
            if are_of_records and number < len(self._owners):
                owners = self._owners[number]
            for difference in comparison.differences:
                owners.of(difference.feature).differences.append(str(difference))
            for row in comparison.genes:
                if row["change"] == "removed":
                    owners.of(row["gene_name"], row["gene_id"]).genes_out -= 1

    def close(
        self, report: Report, readings: list[Reading], target: str, *, has_genes: bool
    ) -> None:
        """Divide a report among the inputs. The first gets what is about none of them."""
        reported = {notice.kind for notice in report.repairs}
        for reading in readings:
            log, facts, share = reading.log, reading.facts, self._share(reading.number)
            own = Report(features=facts.features, coding=facts.coding)
            own.records, own.trees = (0, facts.items) if report.trees else (facts.items, 0)
            own.repairs = [one for one in log.repairs.values() if one.kind in reported]
            own.repairs += share.repairs.values()
            own.losses = [*log.losses.values(), *share.losses.values()]
            account = Account(log.file or "", target, own, None, facts.format)
            account.sequences, account.contradicted = share.sequences, share.contradicted
            account.genes_in = share.genes_in
            account.genes_out = share.genes_out if has_genes else None
            account.differences = None if report.comparison is None else share.differences
            self.accounts.append(account)
        if len(self.accounts) == 1:
            self.accounts[0].report = report
        elif self.accounts:
            reports = [account.report for account in self.accounts]
            reports[0].repairs += _rest(report.repairs, [one.repairs for one in reports])
            reports[0].losses += _rest(report.losses, [one.losses for one in reports])
        if self.accounts and self.accounts[0].differences is not None:
            self.accounts[0].differences += self._share(_NO_INPUT).differences


def _names_of(feature: SeqFeature) -> set[str]:
    return {label(feature), stated(feature, "ID")} - {""}


def _count_genes(record: SeqRecord, owners: _Owners) -> None:
    for share in owners.shares:
        share.sequences.append(str(record.id))
    whole = [one for one in whole_features(record) if one.type not in MATCHES]
    with RecordGenes(record, whole) as genes:
        for gene in genes.genes:
            share = owners.of_gene(gene)
            share.genes_in += 1
            share.genes_out += UNPLACED not in record.annotations
            share.contradicted += _contradicted_in(gene, genes)
    if UNPLACED in record.annotations:
        with RecordGenes(record, placed_features(record, Log())) as genes:
            for gene in genes.genes:
                owners.of_gene(gene).genes_out += 1


def _contradicted_in(gene: Gene, genes: RecordGenes) -> Iterator[dict[str, str]]:
    for transcript in gene.transcripts:
        cds = transcript.cds_feature
        if cds is not None and (difference := genes.contradiction(cds)):
            name = transcript.name or transcript.id
            cause = f"a CDS of {gene.name or gene.id} does not give its stored protein"
            cause += f": {difference}"
            yield {"name": name, "type": "transcript", "fate": _CONTRADICTED, "cause": cause}


def _deal_out(loss: Notice, owners: _Owners) -> None:
    """Each input gets its own genes, and one gets the rest."""
    if len(owners.shares) == 1:
        add_notice(owners.shares[0].losses, loss)
        return
    rest = replace(loss, features=[], genes=[])
    for gene in loss.genes:
        cut, name = int(gene["fate"] == CUT), gene["name"]
        own = replace(loss, count=1, example=name, features=[name], genes=[gene], cut=cut)
        add_notice(owners.of(name).losses, own)
        rest.count, rest.cut = rest.count - 1, rest.cut - cut
    if rest.count:
        rest.seriousness = min(loss.seriousness, IN_DOUBT - 1) if loss.genes else loss.seriousness
        add_notice(owners.of().losses, rest)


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
