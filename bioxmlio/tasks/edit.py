"""``crop``, ``flip`` and ``rederive``."""

from __future__ import annotations

from Bio.SeqRecord import SeqRecord

from ..genes.rederivation import Rederiver
from ..pipeline.own_records import as_read
from ..records.cropping import unrolled, with_features_near, without_outside
from ..records.features import annotations_of
from ..records.placement import PLACEMENTS
from ..records.reframing import clip_like, reframed, unclipped_copy, with_fingerprint
from ..records.residues import is_protein, seq_of
from ..reporting.errors import UsageError
from ..reporting.log import Log, kinds, warn_now
from ..streams.options import Sources
from .read import read


def _checked(source: Sources) -> SeqRecord:
    log = Log()
    record = as_read(source if isinstance(source, SeqRecord) else read(source), log)
    log.announce()
    return record


def crop(
    record: Sources, start: int | None, end: int | None, *, keep_outside: bool = True
) -> SeqRecord:
    """Return a stretch of a record, in which no gene has moved on its chromosome.

    Features that reach out of it are clipped, and those outside it go to ``unplaced_features``.

    Args:
        record: The record, which is not changed, or a source that has one.
        start: Zero-based, as in a slice.
        end: The position after the last base. On a circle it may lie before ``start``.
        keep_outside: False drops all that lies outside the stretch, and is much quicker.

    Examples:
        >>> piece = bioxmlio.crop(bioxmlio.read("examples/data/tile1.game.xml"), 2000, 3000)
        >>> piece.features[0].id, piece.annotations["placements"][0]["start"]
        ('wick', 12000)
    """
    whole = _checked(record)
    length = len(seq_of(whole))
    low, high, _ = slice(start, end).indices(length)
    if annotations_of(whole).get("topology") == "circular":
        if low > high:
            whole, high = unrolled(whole, low, high), high + length
    elif (start or 0) < 0 < (end or 0):
        warn_now(kinds.NEGATIVE_START, f"{start} is position {low:,} of {whole.id}")
    if low >= high:
        raise UsageError(f"{start}:{end} is no stretch of {whole.id}, which has {length:,} bases")
    piece = reframed(whole if keep_outside else with_features_near(whole, low, high), low, high, 1)
    if high > length:
        # One step cannot tell the place of a stretch that crosses the origin.
        del piece.annotations[PLACEMENTS]
        with_fingerprint(piece)
    return piece if keep_outside else without_outside(piece)


def flip(record: Sources) -> SeqRecord:
    """Return the reverse complement of a record, in which no gene has moved on its chromosome.

    Args:
        record: The record, which is not changed, or a source that has one.

    Examples:
        >>> flipped = bioxmlio.flip(bioxmlio.read("examples/data/tile1.game.xml"))
        >>> print(flipped.features[0].location, flipped.annotations["placements"][0]["strand"])
        [1200:2700](+) -1
    """
    record = _checked(record)
    if is_protein(record):
        raise UsageError(f"{record.id} is a protein, which has no other strand")
    return reframed(record, 0, len(seq_of(record)), -1)


def rederive(record: Sources) -> SeqRecord:
    """Return a record whose transcripts, CDS and translations follow its exons and residues.

    A CDS keeps its start, and is read along the exons to the first stop codon.

    Args:
        record: The record, which is not changed, or a source that has one.

    Examples:
        >>> record = bioxmlio.read("examples/data/tile1.game.xml")
        >>> record.seq = record.seq[:2166] + "TAA" + record.seq[2169:]
        >>> graph = bioxmlio.FeatureGraph(bioxmlio.rederive(record))
        >>> print(graph.children("wick-RA", "CDS")[0].location)
        [2160:2169](+)
    """
    log = Log()
    result = rederived(_checked(record), log)
    log.announce()
    return result


def rederived(record: SeqRecord, log: Log) -> SeqRecord:
    result = unclipped_copy(record)
    Rederiver(result, log).run()
    return clip_like(result, record)
