"""Gives each CDS a transcript of its own, spliced as that CDS needs."""

from __future__ import annotations

from itertools import pairwise

from Bio.SeqFeature import SimpleLocation

from ..records.feature_types import CODONS, EXONS, GENES, TRANSCRIPTS, UTRS
from ..records.features import copied, span
from ..records.locations import joined, local_parts
from ..records.residues import Part
from ..roundtrip.scaffolding import Node, Outline
from .exon_chains import as_parts, end_base, exon_chain, fused, offset_of, without_overlaps
from .models import spliced_parts

_ENDS = CODONS | UTRS
_SHARED = ("gene", "locus_tag", "source")


def give_own_transcripts(outline: Outline) -> None:
    """Exons, UTRs and codons that no transcript uses any more go to the gene."""
    for node in list(outline.nodes):
        if node.feature.type == "CDS":
            _one_parent_each(node, outline)
    for node in list(outline.nodes):
        if coding := [child for child in node.children if child.feature.type == "CDS"]:
            _share_out(node, coding, outline)
        elif node.feature.type == "CDS" and not node.parents:
            _share_out(None, [node], outline)


def _one_parent_each(cds: Node, outline: Outline) -> None:
    transcripts = [parent for parent in cds.parents if parent.feature.type in TRANSCRIPTS]
    others = [parent for parent in cds.parents if parent.feature.type != "polypeptide"]
    parents = transcripts or others[:1]
    cds.detach()
    for number, parent in enumerate(parents):
        parent.adopt(outline.twin(cds) if number else cds)


def _parts(node: Node) -> list[Part]:
    return as_parts(local_parts(node.feature.location))


def _share_out(parent: Node | None, coding: list[Node], outline: Outline) -> None:
    """Deal with the CDS of one parent, which may be no transcript."""
    own = parent if parent and parent.feature.type in TRANSCRIPTS else None
    genes = list(own.parents) if own else [parent] if parent else []
    # What lies under a chromosome, beside many CDS, belongs to none of them.
    is_one_gene = parent and (own or parent.feature.type in GENES or len(coding) == 1)
    children = parent.children if parent and is_one_gene else []
    exons = [child for child in children if child.feature.type in EXONS]
    ends = [one for one in children if one.feature.type in _ENDS and not (own and len(coding) == 1)]
    places = [exon.feature.location for exon in exons]
    if own:
        stated = as_parts(spliced_parts(local_parts(own.feature.location), places))
    else:
        # A gene's exons need not all be in one transcript.
        stated = as_parts(without_overlaps(exon_chain(places))) if len(coding) == 1 else []
    exon_at = {_parts(exon)[0]: exon for exon in exons if len(_parts(exon)) == 1}
    choices = [*stated, *exon_at]
    for child in (*exons, *ends, *coding):
        child.leave(parent)
    for number, cds in enumerate(coding):
        chain = chain_for(local_parts(cds.feature.location), stated, choices)
        transcript = (outline.twin(own) if number else own) if own else _new_mrna(cds, outline)
        for gene in genes if transcript is not own else ():
            gene.adopt(transcript)
        if chain != stated or not own:
            transcript.feature = copied(transcript.feature)
            transcript.feature.location = joined([span(*part) for part in chain])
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


def _suits(end: Node, coding: list[Part], chain: list[Part]) -> bool:
    """Tell whether a codon or a UTR is that of a CDS."""
    parts = _parts(end)
    if end.feature.type in CODONS:
        five_prime = end.feature.type == "start_codon"
        outermost = end_base(coding[0 if five_prime else -1], five_prime=five_prime)
        return offset_of(parts, outermost) is not None
    is_inside = all(_holder(chain, part) is not None for part in parts)
    return is_inside and not any(
        low < end and start < high for low, high, _ in coding for start, end, _ in parts
    )


def _holder(exons: list[Part], part: Part) -> int | None:
    start, end, strand = part
    found = (
        n
        for n, (low, high, way) in enumerate(exons)
        if low <= start and end <= high and way == strand
    )
    return next(found, None)


def fits(chain: list[Part], coding: list[Part]) -> bool:
    """Tell whether the exons are spliced like a CDS, but for its slips of a base or two."""
    holders = [_holder(chain, part) for part in coding]
    for (before, one), (after, other) in pairwise(zip(holders, coding, strict=True)):
        if before is None or after is None:
            return False
        if before == after:
            if max(other[0] - one[1], one[0] - other[1]) > 2:
                return False
        elif after != before + 1 or not (
            _same_end(chain[before], one, False) and _same_end(chain[after], other, True)
        ):
            return False
    return holders[0] is not None


def _same_end(exon: Part, part: Part, five_prime: bool) -> bool:
    return end_base(exon, five_prime=five_prime) == end_base(part, five_prime=five_prime)


def chain_for(parts: list[SimpleLocation], stated: list[Part], choices: list[Part]) -> list[Part]:
    """Give the stated exons if they fit. Else give the CDS's own, with what UTRs there are."""
    if fits(stated, as_parts(parts)):
        return stated
    chain = as_parts(fused(parts, overlaps=True))
    is_spliced = len(chain) > 1
    for five_prime, index in ((True, 0), (False, -1)):
        start, end, strand = part = chain[index]
        base = end_base(part, five_prime=five_prime)
        holders = [one for one in choices if offset_of([one], base, strand) is not None]
        if not holders:
            continue
        low, high, _ = max(
            holders, key=lambda one: is_spliced and _same_end(one, part, not five_prime)
        )
        if (strand > 0) == five_prime:
            chain[index], beyond = (low, end, strand), [one for one in stated if one[1] < low]
        else:
            chain[index], beyond = (start, high, strand), [one for one in stated if one[0] > high]
        beyond = [one for one in beyond if one[2] == strand and one not in chain]
        chain = beyond + chain if five_prime else chain + beyond
    return chain
