"""``extract``."""

from __future__ import annotations

from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..genes.nested_features import flattened
from ..genes.products import Extractor
from ..options import Extract


def extract(
    record: SeqRecord, what: Extract, *, name_by: str | None = None, standard: bool = False
) -> list[SeqRecord]:
    """Return the sequences that a record's gene models stand for, each with an id of its own.

    A feature whose residues are not known is left out, with a warning.

    Args:
        record: The record. It is not changed.
        what: "protein", "cds", "transcript", "gene", "exon", "intron", "utr5" or "utr3".
        name_by: The qualifier that gives each id, such as "locus_tag" or "ID". A feature that
            lacks it takes its transcript's or its gene's.
        standard: Give the transcripts and ids of our GTF, as a ``Genome`` has them.

    Examples:
        >>> record = bioxmlio.read("examples/data/tile1.game.xml")
        >>> [(protein.id, len(protein)) for protein in bioxmlio.extract(record, "protein")]
        [('lantern-PA', 199), ('lantern-PB', 159), ('wick-PA', 119)]
    """
    log = Log()
    products = list(Extractor(what, log, name_by, standard).products(flattened(record, log)))
    log.settle_losses(())
    log.announce(losses=True)
    return products
