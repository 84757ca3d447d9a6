"""Says what a file is and what it holds."""

from __future__ import annotations

from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from Bio.SeqRecord import SeqRecord

from ..errors import CodingChecks
from ..options import Options, ReadingOptions, Source
from ..phylo.losses import used_fields
from ..phylo.plain_trees import walk
from ..phylo.schema import CLADE
from ..pipeline import new_log, opened, records_in, trees_in
from ..records.clipping import CLIPPED, UNPLACED, whole_features
from ..records.feature_types import MATCHES
from ..records.features import annotations_of, first
from ..records.placement import PLACEMENTS
from ..records.residues import segments_of, seq_of
from ..records.sequences import SEQUENCES

if TYPE_CHECKING:
    from typing_extensions import Unpack


def info(
    source: Source, format: str | None = None, **options: Unpack[ReadingOptions]
) -> dict[str, Any]:
    """Describe a file as plain data, with 1-based positions.

    Args:
        source: A path, or a text or binary handle.
        format: The name of its format. By default the content tells.
        options: The keywords of ``parse``.

    Examples:
        >>> facts = bioxmlio.info("examples/data/tile1.game.xml")
        >>> facts["dialect"], facts["sequences"][0]["features"]["CDS"]
        ('Apollo', 3)
    """
    checked = Options.of(options)
    log = new_log(source, checked, counts_coding=True)
    with opened(source, format, checked, log) as (found, stream):
        if found.holds_trees:
            content = {"trees": [_tree(tree) for tree in trees_in(found, stream)]}
        else:
            content = {"sequences": [_record(record) for record in records_in(found, stream)]}
    facts = {key: log.facts.get(key) for key in ("format", "dialect", "numbering", "compression")}
    warnings = [str(notice) for notice in log.repairs.values()]
    coding = asdict(log.coding or CodingChecks())
    return {"file": log.file, **facts, **content, "coding": coding, "warnings": warnings}


def _record(record: SeqRecord) -> dict[str, Any]:
    annotations = annotations_of(record)
    features = whole_features(record)
    analyses = Counter(
        ":".join(filter(None, (first(one.qualifiers, key) for key in ("program", "database"))))
        or "unnamed"
        for one in features
        if one.type in MATCHES and "Parent" not in one.qualifiers
    )
    return {
        "id": record.id,
        "description": record.description,
        "length": len(record),
        "residues": sum(map(len, segments_of(seq_of(record)).values())),
        "molecule_type": annotations.get("molecule_type"),
        "organism": annotations.get("organism"),
        "placements": [
            step | {"start": step["start"] + 1} for step in annotations.get(PLACEMENTS, ())
        ],
        "features": dict(Counter(feature.type for feature in features).most_common()),
        "clipped": len(annotations.get(CLIPPED, ())),
        "unplaced": len(annotations.get(UNPLACED, ())),
        "analyses": dict(analyses.most_common()),
        "other_sequences": len(annotations.get(SEQUENCES, ())),
    }


def _tree(tree: Any) -> dict[str, Any]:
    clades = list(walk(tree.root))
    tips = [clade for clade in clades if not clade.clades]
    carried = Counter(name for tip in tips for name in used_fields(CLADE, tip))
    carried.update(
        "domains" for tip in tips if any(one.domain_architecture for one in tip.sequences)
    )
    carried.update("residues" for tip in tips if any(one.mol_seq for one in tip.sequences))
    inner = Counter(name for clade in clades if clade.clades for name in used_fields(CLADE, clade))
    del inner["clade"]
    return {
        "name": tree.name,
        "rooted": tree.rooted,
        "clades": len(clades),
        "tips": len(tips),
        "tips_with": dict(carried.most_common()),
        "inner_clades_with": dict(inner.most_common()),
    }
