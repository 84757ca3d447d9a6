"""Says what a file is and what it holds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.record_genes import RecordGenes
from ..phylo.losses import used_fields
from ..phylo.phylogeny import Tree
from ..phylo.plain_trees import is_tree, walk
from ..phylo.schema import CLADE
from ..pipeline import registry
from ..pipeline.job import Archive, Member
from ..records.clipping import CLIPPED, UNPLACED, whole_features
from ..records.feature_types import MATCHES
from ..records.features import annotations_of, first
from ..records.placement import PLACEMENTS
from ..records.residues import segments_of, seq_of
from ..records.sequences import SEQUENCES
from ..reporting.report import CodingChecks
from ..streams.options import Options, ReadingOptions, Sources

if TYPE_CHECKING:
    from typing_extensions import Unpack


def info(
    source: Sources | Tree | Iterable[Tree],
    format: str | None = None,
    **options: Unpack[ReadingOptions],
) -> dict[str, Any]:
    """Describe a file as plain data, with 1-based positions.

    For a folder or several files, ``files`` has such a description of each.

    Args:
        source: As for ``parse``, or trees.
        format: The name of its format. By default the content tells.
        options: The keywords of ``parse``.

    Examples:
        >>> facts = bioxmlio.info("examples/data/tile1.game.xml")
        >>> facts["dialect"], facts["sequences"][0]["features"]["CDS"]
        ('Apollo', 3)
    """
    archive = Archive(source, format, Options.of(options), counts_coding=True)
    archive.refuse_no_files("describe")
    with archive.members() as members:
        files = list(map(facts_of, members))
    if len(files) == 1 and not archive.is_several:
        files[0]["warnings"] += map(str, archive.log.repairs.values())
        return files[0]
    coding = sum((log.coding for log in archive.logs if log.coding), CodingChecks())
    return {
        "files": files,
        "skipped": archive.folders.skipped,
        "coding": asdict(coding),
        "warnings": [str(notice) for notice in archive.log.repairs.values()],
    }


def facts_of(member: Member) -> dict[str, Any]:
    log = member.log
    described = [
        _record(item) if isinstance(item, SeqRecord) else _tree(item) for item in member.items()
    ]
    format = log.facts.get("format")
    has_trees = registry.named(format).holds_trees if format else is_tree(member.source)
    facts = {key: log.facts.get(key) for key in ("format", "dialect", "numbering", "compression")}
    return {
        "file": log.file,
        **facts,
        "trees" if has_trees else "sequences": described,
        "coding": asdict(log.coding or CodingChecks()),
        "warnings": [str(notice) for notice in log.repairs.values()],
    }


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
        "genes": _count_genes(record, features),
        "clipped": len(annotations.get(CLIPPED, ())),
        "unplaced": len(annotations.get(UNPLACED, ())),
        "analyses": dict(analyses.most_common()),
        "other_sequences": len(annotations.get(SEQUENCES, ())),
    }


def _count_genes(record: SeqRecord, features: list[SeqFeature]) -> int:
    with RecordGenes(record, [one for one in features if one.type not in MATCHES]) as genes:
        return len(genes.genes)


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
