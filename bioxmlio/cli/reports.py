"""``--report``: what became of each input."""

from __future__ import annotations

import argparse
import json
import sys
from dataclasses import asdict
from typing import Any

from ..reporting.notices import Notice, text_of
from ..streams.target import open_output
from ..tasks.accounts import Account, sha256_of
from ..tasks.plot import is_page
from .proof import Proof, page_of
from .terminal import with_flags


def write_reports(proof: Proof, given: argparse.Namespace) -> None:
    for path in given.report:
        with open_output(sys.stdout.buffer if path == "-" else path) as out:
            if is_page(path):
                out(page_of(proof))
            else:
                out(json.dumps(list(map(_facts, proof.accounts)), indent=1) + "\n")


def _facts(account: Account) -> dict[str, Any]:
    report = account.report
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
        "genes_in": account.genes_in,
        "genes_out": account.genes_out,
        "affected_genes": account.affected_genes,
        "differences": account.differences,
        "needs_a_look": account.needs_a_look,
    }


def _facts_of_notice(notice: Notice) -> dict[str, Any]:
    words = {"kind": with_flags(notice.kind), "advice": with_flags(notice.advice)}
    return asdict(notice) | words | {"message": text_of(notice, with_flags)}
