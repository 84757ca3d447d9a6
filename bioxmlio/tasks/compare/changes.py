"""Says what changed between features that are partners: parts, proteins, names and qualifiers."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence

from ...formats.genbank.features import flat_key
from ...formats.genbank.keys import key_for, rules, standard_key
from ...formats.genbank.standard_names import in_insdc_words
from ...formats.genbank.table import UNQUOTED
from ...records.feature_types import GENES, describes_sequence
from ...records.features import Qualifiers
from ...records.locations import Part
from ...records.ontology import FLAGS
from ...reporting.comparison import only_in
from ...reporting.log import Log
from ...reporting.wording import printable
from ...streams.text import flat_text
from .items import MODEL_ROLES, Item, Parts
from .pairing import Pairing, Place

# A fact, by which the same change is known in another feature, and its words.
Change = tuple[Hashable, str]
_STRANDS = {1: "plus", -1: "minus"}
_KEYS = ("Name", "gene", "locus_tag", "standard_name", "product", "transcript_id", "protein_id")
# Links, and what is compared with the gene model.
_NOT_COMPARED = frozenset(
    """ID Parent Derives_from row_ID original_ID original_type original_parent translation
    codon_start translation_from stored_translation stated_span stated_phase""".split()
)
_NCBI_ADDS = frozenset(
    "gbkey source Name gene_biotype biotype genome partial regulatory_class ncRNA_class".split()
)
_ADDED_TO_SOURCE = ("organism", "mol_type", "db_xref", "chromosome")


def changes(one: Item, other: Item) -> Iterator[Change]:
    if one.is_pseudo != other.is_pseudo and one.role == other.role:
        yield "pseudo", f"is pseudo only in the {'first' if one.is_pseudo else 'second'}"
    elif one.term != other.term and not _is_same_kind(one, other):
        yield (one.term, other.term), f"is {other.term}, not {one.term}"
    noun = "exon" if one.role == "transcript" else "part"
    yield from _of_parts(one.parts, other.parts, noun)
    if one.role == other.role and (one.exons, other.exons) != (one.parts, other.parts):
        yield from _of_parts(one.exons, other.exons, noun)
    if (one.row or other.row) and one.stated_span != other.stated_span:
        yield from _of_part(one.stated_span, other.stated_span, "its own row ")
    if one.phases != other.phases:
        before, after = (item.phases or "the right ones" for item in (one, other))
        yield ("phases", before, after), f"has the phases {after}, not {before}"
    if one.subject and other.subject and plain_name(one.subject) != plain_name(other.subject):
        yield "subject", f"is a match to {other.subject}, not to {one.subject}"
    if one.remote != other.remote:
        yield (one.remote, other.remote), "has other parts in other entries"
    if one.frame != other.frame:
        yield (one.frame, other.frame), f"has codon_start {other.frame + 1}, not {one.frame + 1}"


def _is_same_kind(one: Item, other: Item) -> bool:
    """One format says by a flag or a biotype what another says by the type."""
    alive = {re.sub("^pseudo(genic_)?", "", item.term) for item in (one, other)}
    if len(alive) == 1 and (one.is_pseudo == other.is_pseudo or one.role not in MODEL_ROLES):
        return True
    # FlyBase and Ensembl give a transcript the type of its gene, which GTF cannot.
    types = {one.feature.type, other.feature.type}
    if one.role == other.role == "transcript" and "transcript" in types and types & GENES:
        return True
    return _is_broader(one, other) or _is_broader(other, one)


def _is_broader(one: Item, other: Item) -> bool:
    """Tell whether one's type is what INSDC, with one key for many terms, makes of the other's."""
    key, narrowing = standard_key(other.feature, is_transcript=other.role == "transcript")
    narrowing.pop("note", None)
    is_narrowed = narrowing.items() <= one.feature.qualifiers.items()
    return is_narrowed and one.feature.type == key != other.feature.type


def _of_parts(ours: Parts, theirs: Parts, noun: str) -> Iterator[Change]:
    if ours == theirs:
        return
    strands = [{part.strand for part in parts} for parts in (ours, theirs)]
    is_turned = len(strands[0]) == len(strands[1]) == 1 and strands[0] != strands[1]
    if is_turned:
        yield "strand", _on_strand(theirs[0], ours[0])
        theirs = tuple(Part(start, end, -way) for start, end, way in theirs[::-1])
    if len(ours) == len(theirs) == 1:
        yield from _of_part(ours[0], theirs[0], "exon 1 " if noun == "exon" else "")
        return
    pairing = Pairing(enumerate(ours, 1), enumerate(theirs, 1))
    pairing.by(lambda one: one[1], lambda one: (one[1].start, one[1].end))
    pairing.by_overlap(lambda one: Place("", one[1].start, one[1].end))
    pairs = sorted(pairing.pairs)
    for (number, part), (_, partner) in pairs:
        yield from _of_part(part, partner, f"{noun} {number} ")
    for (number, part), is_first in pairing.unpaired():
        yield (
            (is_first, part[:2]),
            f"{noun} {number}, {part.start + 1}..{part.end}, {only_in(is_first)}",
        )
    places = [number for _, (number, _) in pairs]
    if places != sorted(places) and not is_turned:
        yield "order", f"has its {noun}s in another order"


def _of_part(ours: Part, theirs: Part, subject: str) -> Iterator[Change]:
    if ours.start != theirs.start:
        words = f"{subject}starts at {theirs.start + 1}, not {ours.start + 1}"
        yield ("start", ours.start, theirs.start), words
    if ours.end != theirs.end:
        yield ("end", ours.end, theirs.end), f"{subject}ends at {theirs.end}, not {ours.end}"
    if ours.strand != theirs.strand:
        yield ("strand", ours[:2]), subject + _on_strand(theirs, ours)


def _on_strand(theirs: Part, ours: Part) -> str:
    return f"is on the {_STRANDS[theirs.strand]} strand, not the {_STRANDS[ours.strand]}"


def protein_change(ours: str, theirs: str, noun: str) -> str:
    pairs = enumerate(zip(ours, theirs, strict=False), 1)
    for number, (residue, changed) in pairs:
        if residue != changed:
            return f"residue {number} of the {noun} is {changed}, not {residue}"
    return f"the {noun} has {len(theirs)} residues, not {len(ours)}"


def plain_name(name: str) -> str:
    """Spell a name as every format can."""
    return "".join(flat_text(name, Log()).split())


def moved_names(pairs: Sequence[tuple[Item, Item]]) -> Iterator[tuple[Item, str]]:
    """Yield each item of the first file whose name another one has in the second, with the words.

    A name that only one file has is no difference, nor is one that several features share.
    """
    models = [pair for pair in pairs if pair[0].role in MODEL_ROLES]
    changed = [pair for pair in models if _all_names(pair[0]) != _all_names(pair[1])]
    if not changed:
        return
    told = set()
    # A format may have a name under another key, so the last try takes all keys together.
    for keys in [*([key] for key in _KEYS), _KEYS]:
        ours, theirs = (_only_bearers([pair[side] for pair in models], keys) for side in (0, 1))
        for (role, name), number in ours.items():
            other = theirs.get((role, name))
            if number is not None and other is not None and number != other and number not in told:
                told.add(number)
                place = models[other][1].place_text
                yield (
                    models[number][0],
                    f"its name {name} is that of the one at {place} in the second",
                )


def _all_names(item: Item) -> list[object]:
    return [item.feature.qualifiers.get(key) for key in _KEYS]


def _only_bearers(items: list[Item], keys: Sequence[str]) -> dict[tuple[str, str], int | None]:
    """Map a role and a name to the number of the item that has them, or ``None`` if several do."""
    bearers: dict[tuple[str, str], int | None] = {}
    for number, item in enumerate(items):
        for key in keys:
            for name in filter(None, map(plain_name, item.feature.qualifiers.get(key, ()))):
                if bearers.setdefault((item.role, name), number) != number:
                    bearers[item.role, name] = None
    return bearers


def _values(item: Item) -> Qualifiers:
    """Give the qualifiers under the names that GenBank has for them."""
    key, _ = standard_key(item.feature, is_transcript=item.role == "transcript")
    found: Qualifiers = {}
    for stated, values in in_insdc_words(item.feature.qualifiers, key).items():
        texts = [flat_text(value, Log()) for value in values if value.strip() or stated in FLAGS]
        name = flat_key(stated)
        name = name.removesuffix("_text") if name.removesuffix("_text") in UNQUOTED else name
        if texts and stated not in _NOT_COMPARED:
            found.setdefault(name, []).extend(texts)
    return found


def _without_ncbis_additions(ours: Qualifiers, theirs: Qualifiers) -> Qualifiers:
    """NCBI's GFF3 says of each row what its GenBank file leaves to the key, or says elsewhere."""
    if "gbkey" not in ours or "gbkey" in theirs:
        return ours
    kept = {key: values for key, values in ours.items() if key in theirs or key not in _NCBI_ADDS}
    accessions = {one for key in ("protein_id", "transcript_id") for one in ours.get(key, ())}
    kept["db_xref"] = [
        xref
        for xref in ours.get("db_xref", ())
        if xref.partition(":")[2] not in accessions or xref in theirs.get("db_xref", ())
    ]
    return kept


def _pieces(values: list[str]) -> set[str]:
    """GenBank breaks a long word, and joins with semicolons what GFF3 lists with commas."""
    return {piece for value in values for piece in re.split("[;,]", value.replace(" ", ""))}


def _may_be_added(name: str, item: Item) -> bool:
    key, narrowing = key_for(item.term)
    # NCBI's GenBank repeats a gene's synonyms on its parts, and its GFF3 does not.
    if name == "gene_synonym" and item.role in ("transcript", "CDS") and item.parents:
        return True
    if describes_sequence(item.feature):
        return name in _ADDED_TO_SOURCE
    return name in narrowing or name in rules()[key].mandatory or name == "transl_table"


def qualifier_changes(one: Item, other: Item) -> Iterator[tuple[str, str]]:
    """Yield the key of each qualifier that differs, and the words that say how."""
    if one.feature.qualifiers == other.feature.qualifiers:
        return
    first, second = _values(one), _values(other)
    ours, theirs = _without_ncbis_additions(first, second), _without_ncbis_additions(second, first)
    for name in ours | theirs:
        before, after = ours.get(name, []), theirs.get(name, [])
        if _pieces(before) == _pieces(after):
            continue
        if before and after:
            yield name, f"{name} is {_shown(after)}, not {_shown(before)}"
        elif not (_may_be_added(name, one) or (name == "pseudo" and one.role in MODEL_ROLES)):
            yield name, f"{name}, {_shown(before or after)}, {only_in(bool(before))}"


def _shown(values: list[str]) -> str:
    return ", ".join(repr(printable(value, 200)) for value in values)
