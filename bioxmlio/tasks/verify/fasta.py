"""Checks FASTA against the records that went into it, and extracted sequences against genes."""

from __future__ import annotations

from collections.abc import Callable

from Bio.SeqRecord import SeqRecord

from ...genes.coding.exons import ExonChain
from ...genes.inventory import Thing
from ...records.residues import residue_difference, same_letters, segments_of, seq_of, spliced_seq
from ...records.sequences import description_of, id_of
from ...reporting.comparison import Comparison, add_count, only_in
from ...reporting.counts import PROTEINS
from ...streams.target import Output
from ..declarations import Declared, kind_covering
from .qualifiers import plain_text
from .records import Checked


def check_entries(
    record: SeqRecord, declared: Declared, take: Callable[[], SeqRecord | None], output: Output
) -> Checked:
    """Check the entries of one record. ``take`` gives the next entry of the output."""
    result, seq = Checked(record, declared, Comparison()), seq_of(record)
    stretches = segments_of(seq)
    if kind := kind_covering("sequence", declared.of_record):
        if stretches and not kind_covering("residues", declared.of_record):
            result.add("residues", None, f"was declared to be among the {kind.text}, but is not")
        return result
    # Unless it is standard, FASTA has an entry for each stretch that is known.
    entries = {"": stretches}
    if not (output.standard or seq.defined):
        entries = {f":{at + 1}-{at + len(text)}": {0: text} for at, text in stretches.items()}
    for suffix, known in entries.items():
        entry, length = take(), len(known[0]) if suffix else len(seq)
        result.is_missing = result.is_missing or entry is None
        if words := _fault_of_entry(entry, record, suffix, known, length):
            result.add("residues", None, words)
        add_count(result.comparison.compared, "residues", sum(map(len, known.values())))
    add_count(result.comparison.compared, "sequences", 1)
    return result


def _fault_of_entry(
    entry: SeqRecord | None, record: SeqRecord, suffix: str, known: dict[int, str], length: int
) -> str:
    if entry is None:
        return only_in(is_first=True)
    if id_of(entry) != "_".join(plain_text(id_of(record)).split()) + suffix:
        return f"is named {entry.id} in the second"
    if len(entry) != length:
        return f"has {len(entry):,} residues, not {length:,}"
    ours, theirs = (_title(one) for one in (record, entry))
    if ours != theirs:
        return f"has the description {theirs!r}, not {ours!r}"
    return residue_difference(known, segments_of(seq_of(entry)))


def _title(record: SeqRecord) -> str:
    """Return a description without the name that it may begin with."""
    text, name = plain_text(description_of(record)), "_".join(plain_text(id_of(record)).split())
    while name and text.partition(" ")[0] == name:
        text = text.partition(" ")[2]
    return text


def is_other_product(thing: Thing, what: str, products: list[SeqRecord], record: SeqRecord) -> bool:
    """Tell whether no extracted sequence is the one that the ``Genome`` has for a whole thing."""
    if thing.transcript is None:
        return False
    if what == "protein":
        wanted = thing.transcript.protein
    elif thing.kind == PROTEINS:
        wanted = spliced_seq(seq_of(record), ExonChain.of_feature(thing.feature))
    else:
        # Its exons may be those that its CDS needs, and not those of its feature.
        is_plain = what == "transcript" and thing.transcript.location == thing.feature.location
        wanted = thing.transcript.seq if is_plain else None
    found = [same_letters(str(product.seq)) for product in products]
    return wanted is not None and same_letters(str(wanted)) not in found
