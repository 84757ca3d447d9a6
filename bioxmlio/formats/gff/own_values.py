"""What each row of a feature says of its own, such as its ID or its ``exon_number``.

The feature has the values of all its rows. Markup keeps which row had which, so that GFF3 can
say so again.
"""

from __future__ import annotations

from Bio.SeqFeature import SeqFeature, SimpleLocation

from ...genes.exon_chains import as_parts
from ...genes.family import parts_in
from ...genes.pieces import PER_PART, ROW_ID
from ...records.features import Qualifiers, first
from ...records.locations import local_parts
from ...records.markup import Markup
from ...roundtrip.drafts import Draft

_ROWS = "rows"


def remember_own_values(draft: Draft) -> None:
    """Call it on a feature of several rows, once its parts are final."""
    each = [qualifiers for _, qualifiers in draft.rows]
    merged = draft.feature.qualifiers
    keys = [
        key
        for key in dict.fromkeys(key for one in each for key in one)
        if any(one.get(key) != each[0].get(key) for one in each)
        and not (key in PER_PART and all(len(one.get(key, ())) == 1 for one in each))
    ]
    if ROW_ID not in merged and "ID" in keys:
        keys.remove("ID")
    if not keys:
        return
    # A stop codon may have moved one end of a row, or be a part of its own.
    by_start = {int(part.start): qualifiers for part, qualifiers in draft.rows}
    by_end = {int(part.end): qualifiers for part, qualifiers in draft.rows}
    by_both = {(int(part.start), int(part.end)): qualifiers for part, qualifiers in draft.rows}
    own, rows = each[0], []
    for start, end, _ in as_parts(parts_in(draft)):
        own = (
            by_both.get((start, end)) or by_start.get(start) or by_end.get(end) or own | {"ID": []}
        )
        values = {key: list(own.get(key, ())) for key in sorted(keys)}
        if "ID" in values and first(values, "ID") not in merged[ROW_ID]:
            values["ID"] = []
        rows.append([[key, some] for key, some in values.items()])
    draft.markup[_ROWS] = rows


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
