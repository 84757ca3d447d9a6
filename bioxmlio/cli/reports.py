"""``--report``: what became of each input."""

from __future__ import annotations

import argparse
import json
import os
import shlex
import sys
from dataclasses import asdict, replace
from typing import Any

from ..pipeline.inputs import Folders
from ..pipeline.registry import uncompressed_name
from ..reporting.counts import GENES, causes_of, counts_of
from ..reporting.errors import error_text
from ..reporting.log import kinds
from ..reporting.notices import Notice, notice_of, text_of
from ..reporting.report import Report
from ..streams.options import Limits
from ..streams.source import name_of
from ..streams.target import open_output
from ..tasks.accounts import Account, sha256_of
from ..tasks.ledger import Accounts
from ..tasks.plot import is_page
from .arguments import with_wildcards_expanded
from .proof import Proof, page_of, state_of
from .terminal import say, with_flags


def write_reports(
    accounts: Accounts, total: Report, given: argparse.Namespace, error: str | None = None
) -> None:
    others = [("--fasta", path) for path in with_wildcards_expanded(given.fasta)]
    others += [("--annotate", given.annotate)] if given.annotate else []
    proof = Proof(accounts, total, shlex.join(["bioxmlio", *given.words]), others, error)
    for path in given.report:
        with open_output(sys.stdout.buffer if path == "-" else path) as out:
            if is_page(path):
                out(page_of(proof))
            else:
                out(json.dumps(list(map(_facts, _with_general(accounts))), indent=1) + "\n")
        if not (given.quiet or is_page(path) or _may_be_json(path)):
            say(f"warning: {notice_of(kinds.REPORT_IS_JSON, 1, path)}")


def _may_be_json(path: str) -> bool:
    return os.path.splitext(uncompressed_name(path))[1].lower() in ("", ".json")


def report_failure(
    error: Exception, names: list[str], output: str, given: argparse.Namespace
) -> None:
    """Write the reports of a conversion that an error has stopped."""
    files = list(Folders(given.from_format, Limits()).opened(names))
    blamed = getattr(error, "file", None) or getattr(error, "filename", None)
    blamed = "-" if blamed == name_of(sys.stdin.buffer) else blamed
    accounts = [Account(name, output) for name in files]
    # An error that names no input is that of each.
    for account in [one for one in accounts if one.source == blamed] or accounts:
        account.error, account.is_to_blame = error_text(error, account.source), blamed in files
    write_reports(Accounts(accounts), Report(), given, error_text(error, output))


def _with_general(accounts: Accounts) -> list[Account]:
    """List the accounts for JSON, where the first also has what is about no one input."""
    if not accounts.inputs:
        return []
    first, general = accounts.inputs[0], accounts.general
    report = replace(first.report, repairs=first.report.repairs + general.repairs)
    report.losses = first.report.losses + general.losses
    differences = None if first.differences is None else first.differences + accounts.differences
    return [replace(first, report=report, differences=differences), *accounts.inputs[1:]]


def _facts(account: Account) -> dict[str, Any]:
    report, counts = account.report, counts_of(account.tally)
    return {
        "source": account.source,
        "target": account.target,
        "records": report.records,
        "features": report.features,
        "trees": report.trees,
        "repairs": list(map(_facts_of_notice, report.repairs)),
        "losses": list(map(_facts_of_notice, report.losses)),
        "coding": asdict(report.coding),
        "error": account.error and with_flags(account.error),
        "sha256": sha256_of(account.source),
        "sequences": account.sequences,
        "genes_in": counts[GENES]["read"],
        "genes_out": counts[GENES]["written"] if account.has_genes else None,
        "verdict": account.verdict,
        "counts": counts,
        "causes": causes_of(account.tally),
        "state": state_of(account),
        "affected_genes": account.affected_genes,
        "differences": account.differences,
        "needs_a_look": account.needs_a_look,
    }


def _facts_of_notice(notice: Notice) -> dict[str, Any]:
    words = {"kind": with_flags(notice.kind), "advice": with_flags(notice.advice)}
    return asdict(notice) | words | {"message": text_of(notice, with_flags)}
