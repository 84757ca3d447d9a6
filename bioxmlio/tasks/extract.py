"""``extract`` and ``alignments``: the sequences that a source's features stand for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from Bio.SeqRecord import SeqRecord

from ..genes.alignments import STORED, alignment_of
from ..genes.products import Extractor
from ..records.features import label
from ..reporting.log import Log, kinds
from ..streams.options import Extract, ReadingOptions, Sources
from ..writing.private_notes import without_private_notes
from .read import checked_job

if TYPE_CHECKING:
    from Bio.Align import Alignment
    from typing_extensions import Unpack


def extract(
    record: Sources,
    what: Extract,
    *,
    name_by: str | None = None,
    flank: int | None = None,
    standard: bool = False,
    format: str | None = None,
    **options: Unpack[ReadingOptions],
) -> list[SeqRecord]:
    """Return the sequences that gene models stand for, each with an id of its own.

    A feature whose residues are not known is left out, with a warning.

    Args:
        record: A record, which is not changed, or any other source, as for ``parse``.
        what: "protein", "cds", "transcript", "gene", "exon", "intron", "utr5" or "utr3". Or
            "upstream" or "downstream", for the bases beside each transcript.
        name_by: The qualifier that gives each id, such as "locus_tag" or "ID". A feature that
            lacks it takes its transcript's or its gene's.
        flank: With "upstream" or "downstream", the number of bases. The default is 500.
        standard: Give the transcripts and ids of our GTF, as a ``Genome`` has them.
        format: The name of the files' format. By default each one's content tells.
        options: The keywords of ``parse``.

    Examples:
        >>> proteins = bioxmlio.extract("examples/data/tile1.game.xml", "protein")
        >>> [(protein.id, len(protein)) for protein in proteins]
        [('lantern-PA', 199), ('lantern-PB', 159), ('wick-PA', 119)]
    """
    log = Log()
    extractor = Extractor(what, log, name_by, standard, flank)
    job = checked_job(record, format, options)
    records = job.as_one_set(job.records(), log)
    if standard:
        records = without_private_notes(records, log)
    products: list[SeqRecord] = []
    names = set()
    for one in records:
        products += extractor.products(one)
        names.add(one.id)
    log.settle_losses(names)
    log.announce(losses=True)
    return products


def alignments(
    source: Sources, format: str | None = None, **options: Unpack[ReadingOptions]
) -> list[Alignment]:
    """Return a ``Bio.Align.Alignment`` for each match, or piece of one, that stores its alignment.

    Its ``target`` is the annotated sequence, and its ``query`` the EST or protein that was aligned.
    One that does not account for both of its spans is left out, with a warning.

    Args:
        source: As for ``parse``.
        format: The name of the files' format. By default each one's content tells.
        options: The keywords of ``parse``.

    Examples:
        >>> import io
        >>> row = "s\\t.\\tEST_match\\t11\\t20\\t.\\t-\\t.\\tTarget=est 1 8;Gap=M3 D2 M5"
        >>> (alignment,) = bioxmlio.alignments(io.StringIO(f"##gff-version 3\\n{row}"))
        >>> alignment.coordinates.tolist()
        [[10, 15, 17, 20], [8, 3, 3, 0]]
    """
    log = Log()
    found = [
        alignment
        for record in checked_job(source, format, options).records()
        for alignment in _alignments_in(record, log)
    ]
    log.announce()
    return found


def _alignments_in(record: SeqRecord, log: Log) -> Iterator[Alignment]:
    for feature in record.features:
        if any(key in feature.qualifiers for key in STORED):
            if (alignment := alignment_of(feature, record)) is not None:
                yield alignment
            else:
                log.warn(kinds.BAD_ALIGNMENT, label(feature))
