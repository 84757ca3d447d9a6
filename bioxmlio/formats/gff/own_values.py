"""What each row of a feature says of its own, such as its ID or its ``exon_number``.

The feature has the values of all its rows. Markup keeps which row had which, so that GFF3 can
say so again.
"""

from __future__ import annotations

from itertools import chain

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...genes.complete.coding_rows import PER_PART, ROW_ID, are_alike
from ...records.drafts import Draft
from ...records.features import Qualifiers, ends_of, first
from ...records.locations import local_parts
from ...records.markup import Markup
from ...roundtrip.header import Header
from .rows import MANY_ROWS, is_for_one_row

_ROWS = "rows"
_MANY_ROWS_OF_VERSION_3 = 30


def remember_own_values(draft: Draft, header: Header | None) -> None:
    """Call it on a feature of several rows, once its parts are final.

    ``header`` is that of its record, if we wrote the rows.
    """
    each = [one.qualifiers for one in draft.stated_parts]
    if are_alike(each):
        return
    merged = draft.feature.qualifiers
    keys = [
        key
        for key in dict.fromkeys(chain.from_iterable(each))
        if not are_alike([one.get(key) for one in each])
        and not (key in PER_PART and all(len(one.get(key, ())) == 1 for one in each))
        and not _stands_for_all(key, each, header)
    ]
    if ROW_ID not in merged and "ID" in keys:
        keys.remove("ID")
    if not keys:
        return
    # A stop codon may have moved one end of a row, or be a part of its own.
    places = [ends_of(one.location) for one in draft.stated_parts]
    by_both = dict(zip(places, each, strict=True))
    by_start = {start: qualifiers for (start, _), qualifiers in by_both.items()}
    by_end = {end: qualifiers for (_, end), qualifiers in by_both.items()}
    row_ids = set(merged.get(ROW_ID, ()))
    own, rows = each[0], []
    for start, end in map(ends_of, draft.parts):
        stated = by_both.get((start, end)) or by_start.get(start) or by_end.get(end)
        own = stated or own | {"ID": []}
        values = {key: list(own.get(key, ())) for key in sorted(keys)}
        if "ID" in values and first(values, "ID") not in row_ids:
            values["ID"] = []
        rows.append([[key, some] for key, some in values.items()])
    draft.markup[_ROWS] = rows


def _stands_for_all(key: str, each: list[Qualifiers], header: Header | None) -> bool:
    """Tell whether we put a value on the first row only because it was too long to repeat."""
    if header is None or header["version"] < 3:
        return False
    if key not in each[0] or any(key in other for other in each[1:]):
        return False
    many = _MANY_ROWS_OF_VERSION_3 if header["version"] == 3 else MANY_ROWS
    return is_for_one_row(each[0][key], len(each), many)


def stored_values(feature: SeqFeature, markup: Markup) -> list[tuple[SimpleLocation, Qualifiers]]:
    """Give each part with its own qualifiers. An edit to the feature wins over them."""
    parts = local_parts(feature.location)
    each = [dict(row) for row in markup.get(_ROWS, ())]
    if len(each) != len(parts):
        return []
    for key in list(each[0]):
        merged = feature.qualifiers.get(ROW_ID if key == "ID" else key)
        # The order of the parts stands for their numbers.
        is_implied = key == "part" and merged is None
        if not is_implied and {value for own in each for value in own[key]} != set(merged or ()):
            for own in each:
                del own[key]
    if "ID" in each[0]:
        each = [own | {ROW_ID: []} for own in each]
    return list(zip(parts, each, strict=True))
