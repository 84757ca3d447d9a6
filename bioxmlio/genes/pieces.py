"""Makes one feature of several rows, and decides which rows of CDS belong together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from Bio.SeqFeature import SimpleLocation

from ..records.feature_types import GENES, TRANSCRIPTS
from ..records.features import Qualifiers, add_values, first, new_feature
from ..records.locations import in_transcription_order, joined
from ..records.residues import Part
from ..roundtrip.drafts import Draft
from .codes import code_number, genetic_code, stated_code
from .context import Context
from .exon_chains import as_parts
from .family import missing_parents, parts_in

# Qualifiers that have one value for each part, where the parts differ.
PER_PART = ("Target", "Gap", "score")
# Rows that differ in one of these are different products.
_PRODUCT_KEYS = ("protein_id", "product", "locus_tag", "Derives_from")
# A ribosome slips back by one base, or by two.
_LONGEST_SLIP = 2
# The IDs of a feature's other rows.
ROW_ID = "row_ID"
REPEATED_ROW = "a row is given twice, and was kept once"


def combined(pieces: Sequence[Draft]) -> Draft:
    """Give one draft for drafts of one part each, in the file's order.

    The parts are in order of position, unless the file numbers them.
    """
    numbers = [first(one.feature.qualifiers, "part").partition("/")[0] for one in pieces]
    is_numbered = all(number.isdecimal() and len(number) < 10 for number in numbers)
    if is_numbered:
        pieces = [
            one for _, one in sorted(zip(numbers, pieces, strict=True), key=lambda p: int(p[0]))
        ]
        in_order = list(pieces)
    else:
        piece_of = {id(part): one for one in pieces for part in parts_in(one)}
        by_position = in_transcription_order([part for one in pieces for part in parts_in(one)])
        in_order = [piece_of[id(part)] for part in by_position] or list(pieces)
    each = [one.feature.qualifiers for one in in_order]
    qualifiers: Qualifiers = {}
    for key in dict.fromkeys(key for found in each for key in found):
        values = [found.get(key, []) for found in each]
        merged = [value for some in values for value in some]
        if all(some == values[0] for some in values):
            qualifiers[key] = list(values[0])
        elif key != "part":
            qualifiers[key] = merged if key in PER_PART else list(dict.fromkeys(merged))
    head = in_order[0]
    location = joined([part for one in in_order for part in parts_in(one)])
    feature = new_feature(location, head.feature.type, head.feature.id, qualifiers)
    draft = Draft(feature, head.patches, head.markup, pieces[0].line)
    draft.pieces = [stated for one in pieces for stated in one.pieces]
    draft.rows = [(part, one.feature.qualifiers) for one in in_order for part in parts_in(one)]
    draft.is_numbered = is_numbered
    return draft


def reorder(draft: Draft, order: list[SimpleLocation]) -> bool:
    """Put a feature's parts in order, with what it says of each. Tell whether any moved."""
    feature = draft.feature
    place_of = {id(part): n for n, part in enumerate(parts_in(draft))}
    places = [place_of[id(part)] for part in order]
    if places == sorted(places):
        return False
    for key in PER_PART:
        if len(values := feature.qualifiers.get(key, ())) == len(places):
            feature.qualifiers[key] = [values[place] for place in places]
    feature.location = joined(order)
    return True


def join_coding_pieces(drafts: list[Draft], context: Context) -> list[Draft]:
    """Replace the pieces of each CDS by one draft. A piece may serve several transcripts.

    A draft that the file does not name may have an empty ``id``, and still has afterwards.
    """
    states_parts = context.conventions.states_parts
    if not (context.completes or states_parts):
        return drafts
    owned: dict[Draft | str, list[Draft]] = {}
    # The owners of each piece that have yet to make it part of a CDS.
    waiting: dict[Draft, list[Draft | str]] = {}
    for draft in drafts:
        if draft.feature.type == "CDS" and len(parts_in(draft)) == 1 and not draft.patches:
            owners = _owners(draft)
            if len(owners) == 1 or states_parts:
                waiting[draft] = owners
                for owner in owners:
                    owned.setdefault(owner, []).append(draft)
    sets = [
        (owner, pieces)
        for owner, members in owned.items()
        if len(members) > 1
        for pieces in _products(owner, members, context)
        if len(pieces) > 1
    ]
    joins = [_joined(owner, pieces, context) for owner, pieces in sets]
    before: dict[Draft, list[Draft]] = {}
    replaced: dict[Draft | str, Draft] = {}
    for (owner, pieces), join in zip(sets, joins, strict=True):
        before.setdefault(pieces[0], []).append(join)
        for piece in pieces:
            waiting[piece].remove(owner)
            piece.parents = [parent for parent in piece.parents if parent is not owner]
            piece.links = [link for link in piece.links if link != ("Parent", owner)]
            if not waiting[piece]:
                replaced[piece] = join
    if not joins:
        return drafts
    kept = [
        one for draft in drafts for one in (*before.get(draft, ()), draft) if one not in replaced
    ]
    for draft in kept:
        if not replaced.keys().isdisjoint(draft.parents):
            draft.parents = list(dict.fromkeys(replaced.get(up, up) for up in draft.parents))
        if draft.links:
            draft.links = [(key, replaced.get(other, other)) for key, other in draft.links]
    return kept


def _owners(piece: Draft) -> list[Draft | str]:
    """A protein that is a second parent, as in TAIR's files, makes no second CDS."""
    others = [parent for parent in piece.parents if parent.feature.type != "polypeptide"]
    return [*others, *missing_parents(piece)] or [*piece.parents]


def _products(owner: Draft | str, members: list[Draft], context: Context) -> Iterator[list[Draft]]:
    """Sort the CDS rows of one parent into those of each product."""
    keys = [key for key in _PRODUCT_KEYS if all(key in one.feature.qualifiers for one in members)]
    groups: dict[tuple[str, ...], list[Draft]] = {}
    for member in members:
        facts = tuple(first(member.feature.qualifiers, key) for key in keys)
        groups.setdefault(facts, []).append(member)
    kind = "mRNA" if isinstance(owner, str) else owner.feature.type
    is_one_gene = kind in TRANSCRIPTS or kind in GENES or kind == "polypeptide"
    for group in groups.values():
        spans = sorted(set(as_parts([parts_in(one)[0] for one in group])))
        overlaps = [low[1] - high[0] for low, high in pairwise(spans) if low[2] == high[2]]
        whole_codons = all((end - start) % 3 == 0 for start, end, _ in spans)
        if len(spans) == 1:
            yield group
        elif (whole_codons and not is_one_gene) or all(_is_whole(one, context) for one in group):
            continue
        elif max(overlaps, default=0) <= _LONGEST_SLIP:
            names = {one.feature.id for one in group} - {""}
            if whole_codons and kind in GENES and len(names) > 1 and not context.bases:
                doubt = "CDS rows of one gene were joined, though each could be a CDS of its own"
                context.warn(doubt, "", group[0])
            yield group
        elif not whole_codons:
            doubt = "CDS rows of one parent overlap, and each was read as a CDS of its own"
            context.warn(doubt, "", group[0])


def _is_whole(piece: Draft, context: Context) -> bool:
    """Tell whether the residues show a row to be a CDS, from its start codon to its stop."""
    (part,) = parts_in(piece)
    if len(part) % 3 or len(part) < 6:
        return False
    bases = context.bases.spliced(as_parts([part])) or ""
    # The bacterial code has the usual stops, and every start that is common in any code.
    code = genetic_code(code_number(stated_code(piece.feature.qualifiers)) or 11)
    return bases[:3] in code.starts and bases[-3:] in code.stops


def _joined(owner: Draft | str, pieces: list[Draft], context: Context) -> Draft:
    distinct: dict[Part, Draft] = {}
    repeats = [
        one for one in pieces if distinct.setdefault(as_parts(parts_in(one))[0], one) is not one
    ]
    join = combined(list(distinct.values()))
    qualifiers = join.feature.qualifiers
    for piece in repeats:
        context.warn(REPEATED_ROW, "", piece)
        add_values(qualifiers, piece.feature.qualifiers)
    # A piece that other transcripts share does not give its name to one of them.
    own = [piece for piece in pieces if len(_owners(piece)) == 1] or pieces
    join.feature.id = join.name = own[0].feature.id
    others = [name for name in qualifiers.get("ID", ()) if name not in ("", join.feature.id)]
    qualifiers["ID"] = [join.feature.id]
    if others:
        qualifiers[ROW_ID] = others
    proteins = [up for up in own[0].parents if up.feature.type == "polypeptide" and up is not owner]
    join.parents = proteins if isinstance(owner, str) else [owner, *proteins]
    links = dict.fromkeys(link for one in own for link in one.links if link[0] != "Parent")
    join.links = [("Parent", owner), *links] if isinstance(owner, str) else list(links)
    join.residues = next(filter(None, (piece.residues for piece in pieces)), "")
    join.markup = dict(own[0].markup)
    if kept := [xml for piece in pieces for xml in piece.markup.get("kept", ())]:
        join.markup["kept"] = kept
    return join
