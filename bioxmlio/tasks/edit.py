"""``crop``, ``flip`` and ``rederive``."""

from __future__ import annotations

from Bio.SeqRecord import SeqRecord

from ..errors import Log, UsageError
from ..genes.consistency import placed_rightly, with_unique_ids
from ..genes.nested_features import flattened
from ..genes.rederivation import Rederiver
from ..records.reframing import clip_like, reframed, unclipped_copy
from ..records.residues import is_protein, seq_of


def _checked(record: SeqRecord) -> SeqRecord:
    log = Log()
    record = placed_rightly(flattened(record, log), log)
    log.announce()
    return record


def crop(record: SeqRecord, start: int | None, end: int | None) -> SeqRecord:
    """Return a stretch of a record, in which no gene has moved on its chromosome.

    Features that reach out of it are clipped, and those outside it go to ``unplaced_features``.

    Args:
        record: The record. It is not changed.
        start: Zero-based, as in a slice.
        end: The position after the last base.

    Examples:
        >>> piece = bioxmlio.crop(bioxmlio.read("examples/data/tile1.game.xml"), 2000, 3000)
        >>> piece.features[0].id, piece.annotations["placements"][0]["start"]
        ('wick', 12000)
    """
    low, high, _ = slice(start, end).indices(len(seq_of(record)))
    if low >= high:
        raise UsageError(
            f"{start}:{end} is no stretch of {record.id}, which has {len(seq_of(record)):,} bases"
        )
    return reframed(_checked(record), low, high, 1)


def flip(record: SeqRecord) -> SeqRecord:
    """Return the reverse complement of a record, in which no gene has moved on its chromosome.

    Args:
        record: The record. It is not changed.

    Examples:
        >>> flipped = bioxmlio.flip(bioxmlio.read("examples/data/tile1.game.xml"))
        >>> print(flipped.features[0].location, flipped.annotations["placements"][0]["strand"])
        [1200:2700](+) -1
    """
    if is_protein(record):
        raise UsageError(f"{record.id} is a protein, which has no other strand")
    return reframed(_checked(record), 0, len(seq_of(record)), -1)


def rederive(record: SeqRecord) -> SeqRecord:
    """Return a record whose transcripts, CDS and translations follow its exons and residues.

    A CDS keeps its start, and is read along the exons to the first stop codon.

    Args:
        record: The record. It is not changed.

    Examples:
        >>> record = bioxmlio.read("examples/data/tile1.game.xml")
        >>> record.seq = record.seq[:2166] + "TAA" + record.seq[2169:]
        >>> graph = bioxmlio.FeatureGraph(bioxmlio.rederive(record))
        >>> print(graph.children("wick-RA", "CDS")[0].location)
        [2160:2169](+)
    """
    log = Log()
    result = rederived(record, log)
    log.announce()
    return result


def rederived(record: SeqRecord, log: Log) -> SeqRecord:
    record = with_unique_ids(placed_rightly(flattened(record, log), log), log)
    result = unclipped_copy(record)
    Rederiver(result, log).run()
    return clip_like(result, record)
