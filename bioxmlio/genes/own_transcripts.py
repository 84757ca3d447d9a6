"""Gives each CDS a transcript of its own, spliced as that CDS needs, as other programs expect."""

from __future__ import annotations

from ..records.feature_types import CODONS, EXONS, GENES, UTRS
from ..records.features import copied, span
from ..records.locations import joined
from .model.exon_chain import ExonChain
from .model.exon_order import without_overlaps
from .model.splicing import exons_for, is_codon_of
from .outline import Node, Outline

_ENDS = CODONS | UTRS
_SHARED = ("gene", "locus_tag", "source")


def give_own_transcripts(outline: Outline) -> None:
    """Exons, UTRs and codons that no transcript uses any more go to the gene."""
    transcripts = {node for node in outline.nodes if node.children and node.is_transcript()}
    for node in list(outline.nodes):
        if node.feature.type == "CDS":
            _one_parent_each(node, transcripts, outline)
    for node in list(outline.nodes):
        if coding := [child for child in node.children if child.feature.type == "CDS"]:
            _share_out(node, coding, outline)
        elif node.feature.type == "CDS" and not node.parents:
            _share_out(None, [node], outline)


def _one_parent_each(cds: Node, transcripts: set[Node], outline: Outline) -> None:
    own = [parent for parent in cds.parents if parent in transcripts]
    others = [parent for parent in cds.parents if parent.feature.type != "polypeptide"]
    parents = own or others[:1]
    cds.detach()
    for number, parent in enumerate(parents):
        parent.adopt(outline.twin(cds) if number else cds)


def _parts(node: Node) -> ExonChain:
    return ExonChain.of_feature(node.feature)


def _share_out(parent: Node | None, coding: list[Node], outline: Outline) -> None:
    """Deal with the CDS of one parent, which may be no transcript."""
    own = parent if parent and parent.is_transcript() else None
    genes = list(own.parents) if own else [parent] if parent else []
    # What lies under a chromosome, beside many CDS, belongs to none of them.
    is_one_gene = parent and (own or parent.feature.type in GENES or len(coding) == 1)
    children = parent.children if parent and is_one_gene else []
    exons = [child for child in children if child.feature.type in EXONS]
    ends = [one for one in children if one.feature.type in _ENDS and not (own and len(coding) == 1)]
    stated = ExonChain()
    if own:
        stated = own.as_transcript().exons
    elif parent and len(coding) == 1:
        # A gene's exons need not all be in one transcript.
        stated = ExonChain.of(without_overlaps(parent.as_transcript().stated_exons))
    exon_at = {_parts(exon)[0]: exon for exon in exons if len(_parts(exon)) == 1}
    others = list(exon_at)
    for child in (*exons, *ends, *coding):
        child.leave(parent)
    for number, cds in enumerate(coding):
        chain = exons_for(_parts(cds), stated, others)
        transcript = (outline.twin(own) if number else own) if own else _new_mrna(cds, outline)
        if transcript is not own:
            for gene in genes:
                gene.adopt(transcript)
        if chain != stated or not own:
            transcript.feature = copied(transcript.feature)
            transcript.feature.location = joined(chain.locations())
        for rank, part in enumerate(chain, 1):
            if part not in exon_at:
                exon_at[part] = outline.added("exon", span(*part), f"{transcript.key}:exon{rank}")
            transcript.adopt(exon_at[part])
        for child in (cds, *[end for end in ends if _suits(end, _parts(cds), chain)]):
            transcript.adopt(child)
    for unused in [one for one in (*exons, *ends) if not one.parents and genes]:
        genes[0].adopt(unused)


def _new_mrna(cds: Node, outline: Outline) -> Node:
    transcript = outline.added("mRNA", None, f"{cds.key}:mRNA")
    given = cds.feature.qualifiers
    transcript.feature.qualifiers = {key: given[key] for key in _SHARED if key in given}
    return transcript


def _suits(end: Node, cds: ExonChain, exons: ExonChain) -> bool:
    """Tell whether a codon or a UTR is that of a CDS."""
    parts = _parts(end)
    if end.feature.type in CODONS:
        return is_codon_of(end.feature.type, parts, cds)
    return exons.covers(parts) and not any(one.overlaps(other) for one in cds for other in parts)
