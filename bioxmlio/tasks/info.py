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
from ..pipeline.job import Job
from ..pipeline.readers import Reading
from ..records.clipping import CLIPPED, UNPLACED, whole_features
from ..records.feature_types import MATCHES
from ..records.features import annotations_of, first
from ..records.placement import PLACEMENTS
from ..records.residues import segments_of, seq_of
from ..records.sequences import SEQUENCES
from ..reporting.log import Log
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
    job = Job(source, format, Options.of(options, checks_genes=True))
    job.refuse_no_files("describe")
    files = [facts_of(reading, items) for reading, items in job.each_input(describe)]
    warnings = [str(notice) for notice in job.log.repairs.values()]
    if len(files) == 1 and not job.is_several:
        files[0]["warnings"] += warnings
        return files[0]
    skipped, coding = job.folders.skipped, asdict(job.coding)
    return {"files": files, "skipped": skipped, "coding": coding, "warnings": warnings}


def describe(item: Any, log: Log) -> dict[str, Any]:
    return _record(item) if isinstance(item, SeqRecord) else _tree(item)


def facts_of(reading: Reading, described: list[dict[str, Any]]) -> dict[str, Any]:
    facts = reading.facts
    has_trees = (
        registry.named(facts.format).holds_trees if facts.format else is_tree(reading.source)
    )
    return {
        "file": reading.log.file,
        **{key: getattr(facts, key) for key in ("format", "dialect", "numbering", "compression")},
        "trees" if has_trees else "sequences": described,
        "coding": asdict(facts.coding),
        "warnings": [str(notice) for notice in reading.log.repairs.values()],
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
