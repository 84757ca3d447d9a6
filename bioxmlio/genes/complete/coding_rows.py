"""Makes one feature of several rows, and decides which rows of CDS belong together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from ...records.drafts import Draft, StatedPart
from ...records.feature_types import GENES
from ...records.features import Qualifiers, add_values, first, new_feature, place_of
from ...records.locations import Place, in_transcription_order, joined
from ...reporting.log import kinds
from ..coding.exons import ExonChain, is_frameshift
from ..coding.genetic_codes import code_for, genetic_code
from .completion import Completion, Parent

# Qualifiers that have one value for each part, where the parts differ.
PER_PART = ("Target", "Gap", "score")
# Rows that differ in one of these are different products.
_PRODUCT_KEYS = ("protein_id", "proteinId", "product", "locus_tag", "Derives_from")
# The IDs of a feature's other rows.
ROW_ID = "row_ID"


def combined(pieces: Sequence[Draft]) -> Draft:
    """Give one draft for drafts of one part each, in the file's order.

    The parts are in order of position, unless the file numbers them.
    """
    is_numbered = all(_number_of(one) is not None for one in pieces)
    if is_numbered:
        pieces = sorted(pieces, key=lambda one: _number_of(one) or 0)
    stated = [_stated_part(one) for one in pieces if one.parts]
    in_order, parts = list(pieces), [one.location for one in stated]
    if not is_numbered and parts:
        piece_of = {id(part): one for one in pieces for part in one.parts}
        parts = in_transcription_order(parts)
        in_order = [piece_of[id(part)] for part in parts]
    qualifiers = _merged([one.feature.qualifiers for one in in_order])
    head = in_order[0]
    feature = new_feature(joined(parts), head.feature.type, head.feature.id, qualifiers)
    patches = next((one.patches for one in in_order if one.patches), head.patches)
    draft = Draft(feature, patches, head.markup, pieces[0].line)
    draft.stated_parts, draft.is_numbered = stated, is_numbered
    return draft


def _stated_part(piece: Draft) -> StatedPart:
    phase = piece.stated_parts[0].phase if piece.stated_parts else None
    return StatedPart(piece.parts[0], phase, piece.feature.qualifiers)


def _merged(each: list[Qualifiers]) -> Qualifiers:
    if are_alike(each):
        return {key: list(values) for key, values in each[0].items()}
    qualifiers: Qualifiers = {}
    for key in dict.fromkeys(chain.from_iterable(each)):
        values = [found.get(key, []) for found in each]
        if are_alike(values):
            qualifiers[key] = list(values[0])
        elif key != "part":
            merged = [value for some in values for value in some]
            qualifiers[key] = merged if key in PER_PART else list(dict.fromkeys(merged))
    return qualifiers


def are_alike(of_each_row: Sequence[object]) -> bool:
    return of_each_row.count(of_each_row[0]) == len(of_each_row)


def _number_of(piece: Draft) -> int | None:
    """Read an attribute such as part=2/3."""
    number = first(piece.qualifiers, "part").partition("/")[0]
    return int(number) if number.isdecimal() and len(number) < 10 else None


def join_coding_rows(completion: Completion) -> None:
    """Replace the rows of each CDS by one draft. A row may serve several transcripts.

    A draft that the file does not name may have an empty ``id``, and still has afterwards.
    """
    _join(_coding_rows(completion), completion)


def join_unshared_coding_rows(completion: Completion) -> None:
    """In XML, a CDS with several parents is a span that the exons of each will cut."""
    _join([row for row in _coding_rows(completion) if len(_owners(row)) == 1], completion)


def _coding_rows(completion: Completion) -> list[Draft]:
    return [one for one in completion.of_type("CDS") if len(one.parts) == 1 and not one.patches]


def _join(rows: list[Draft], completion: Completion) -> None:
    owned: dict[Parent, list[Draft]] = defaultdict(list)
    # The owners of each row that has several, and those that have made it a part of a CDS.
    shared: dict[Draft, set[Parent]] = {}
    used_by: dict[Draft, set[Parent]] = defaultdict(set)
    for row in rows:
        owners = _owners(row)
        for owner in owners:
            owned[owner].append(row)
        if len(owners) > 1:
            shared[row] = set(owners)
    # The joined CDS that go before each row, and the one that takes a used-up row's place.
    before: dict[Draft, list[Draft]] = {}
    replaced: dict[Parent, Draft] = {}
    for owner, members in owned.items():
        for pieces in _products(owner, members, completion):
            # A piece that other transcripts share does not give its name to one of them.
            own = [piece for piece in pieces if piece not in shared]
            join = _joined(owner, pieces, own or pieces, completion)
            before.setdefault(pieces[0], []).append(join)
            replaced.update(dict.fromkeys(own, join))
            for piece in filter(shared.__contains__, pieces):
                used_by[piece].add(owner)
                if used_by[piece] == shared[piece]:
                    replaced[piece] = join
    for row, users in used_by.items():
        if row not in replaced:
            row.parents = [parent for parent in row.parents if parent not in users]
            row.links = [link for link in row.links if link[0] != "Parent" or link[1] not in users]
    if before:
        completion.drafts = _with_joins(completion.drafts, before, replaced)


def _with_joins(
    drafts: list[Draft], before: dict[Draft, list[Draft]], replaced: dict[Parent, Draft]
) -> list[Draft]:
    kept: list[Draft] = []
    for draft in drafts:
        if draft in before:
            kept += before[draft]
        if draft not in replaced:
            kept.append(draft)
    used_up = replaced.keys()
    for draft in kept:
        if not used_up.isdisjoint(draft.parents):
            draft.parents = list(dict.fromkeys(replaced.get(up, up) for up in draft.parents))
        if draft.links:
            draft.links = [(key, replaced.get(other, other)) for key, other in draft.links]
    return kept


def _owners(piece: Draft) -> list[Parent]:
    """A protein that is a second parent, as in TAIR's files, makes no second CDS."""
    if len(piece.parents) == 1 and not piece.links:
        return [*piece.parents]
    others = [parent for parent in piece.parents if parent.type != "polypeptide"]
    return list(dict.fromkeys([*others, *piece.missing_parents()] or piece.parents))


def _products(owner: Parent, members: list[Draft], completion: Completion) -> Iterator[list[Draft]]:
    """Yield each set of two or more rows, of one parent, that make one CDS."""
    if len(members) < 2:
        return
    kind = "mRNA" if isinstance(owner, str) else owner.type
    is_one_gene = kind == "polypeptide" or completion.relatives.is_one_gene(owner)
    for group in _by_shared_keys(members):
        if len(group) < 2:
            continue
        spans = sorted(set(ExonChain.of([one.parts[0] for one in group])))
        overlaps = [(a, b) for a, b in pairwise(spans) if b.start < a.end and a.overlaps(b)]
        whole_codons = all(span.length % 3 == 0 for span in spans)
        if len(spans) == 1:
            yield group
        elif whole_codons and (not is_one_gene or all(_is_whole(one, completion) for one in group)):
            continue
        elif all(is_frameshift(*pair) for pair in overlaps):
            could_be_apart = whole_codons and kind in GENES
            for rows in _by_product(group, could_be_apart=could_be_apart):
                if could_be_apart and not completion.bases:
                    if len({one.feature.id for one in rows} - {""}) > 1:
                        completion.warn(kinds.CDS_ROWS_JOINED, "", rows[0])
                yield rows
        elif not whole_codons:
            completion.warn(kinds.CDS_ROWS_OVERLAP, "", group[0])


def _by_shared_keys(rows: list[Draft]) -> list[list[Draft]]:
    """Divide rows by what all of them say of their product."""
    keys = [key for key in _PRODUCT_KEYS if key in rows[0].qualifiers]
    keys = [key for key in keys if all(key in row.qualifiers for row in rows)]
    if not keys:
        return [rows]
    groups: dict[tuple[str, ...], list[Draft]] = {}
    for row in rows:
        groups.setdefault(tuple([first(row.qualifiers, key) for key in keys]), []).append(row)
    return list(groups.values())


def _by_product(rows: list[Draft], *, could_be_apart: bool) -> list[list[Draft]]:
    """Divide rows of which some name no product. A file may name it on only one row of a CDS."""
    keys, stated = [], set().union(*[row.feature.qualifiers for row in rows])
    for key in filter(stated.__contains__, _PRODUCT_KEYS):
        values = {first(row.qualifiers, key) for row in rows}
        if len(values - {""}) > 1 or (could_be_apart and key == "product" and len(values) > 1):
            keys.append(key)
    if not keys:
        return [rows]
    groups: dict[tuple[str, ...], list[Draft]] = {}
    for row in rows:
        facts = tuple(first(row.qualifiers, key) for key in keys)
        name = "" if any(facts) else first(row.qualifiers, "Name")
        groups.setdefault((name, *facts), []).append(row)
    return [group for group in groups.values() if len(group) > 1]


def _is_whole(piece: Draft, completion: Completion) -> bool:
    """Tell whether the residues show a row to be a CDS, from its start codon to its stop."""
    row = ExonChain.of(piece.parts)
    if row.length < 6:
        return False
    # The bacterial code has the usual stops, and every start that is common in any code.
    code = genetic_code(code_for(completion.lineage(piece), completion.record_code) or "11")
    start, stop = (
        completion.bases.spliced(row.cut(0, 3)),
        completion.bases.spliced(row.cut(row.length - 3)),
    )
    return start in code.starts and stop in code.stops


def _joined(owner: Parent, pieces: list[Draft], own: list[Draft], completion: Completion) -> Draft:
    """``own`` are the pieces that give it its name and its links."""
    distinct: dict[Place, Draft] = {}
    repeats = []
    for piece in pieces:
        start, end, strand = place_of(piece.parts[0])
        if distinct.setdefault((start, end, strand or 1), piece) is not piece:
            repeats.append(piece)
    join = combined(list(distinct.values()))
    qualifiers = join.qualifiers
    for piece in repeats:
        completion.warn(kinds.REPEATED_ROW, "", piece)
        add_values(qualifiers, piece.qualifiers)
    join.feature.id = join.name = own[0].feature.id
    others = [name for name in qualifiers.get("ID", ()) if name not in ("", join.feature.id)]
    qualifiers["ID"] = [join.feature.id]
    if others:
        qualifiers[ROW_ID] = others
    proteins = [up for up in own[0].parents if up.type == "polypeptide" and up is not owner]
    join.parents = proteins if isinstance(owner, str) else [owner, *proteins]
    links = dict.fromkeys([link for one in own for link in one.links if link[0] != "Parent"])
    join.links = [("Parent", owner), *links] if isinstance(owner, str) else list(links)
    join.residues = next((piece.residues for piece in pieces if piece.residues), "")
    join.markup = dict(own[0].markup)
    if kept := [xml for piece in pieces for xml in piece.markup.get("kept", ())]:
        join.markup["kept"] = kept
    return join
