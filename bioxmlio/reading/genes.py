"""Keeps some genes or transcripts: the caller's own, or those of ``genes`` and ``isoforms``."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.checks import state_default_code
from ..genes.coding.exons import ExonChain
from ..genes.coding.genetic_codes import code_of_record
from ..genes.gene import (
    Gene,
    all_names,
    are_one_gene,
    describing_feature,
    features_below,
    fits_several,
    gene_of,
    genes_named,
    owner_of,
)
from ..genes.naming import TakenIds, ids_in, search_form, stated
from ..genes.record_genes import ENDS, RecordGenes
from ..genes.transcript import Transcript, lineage_of_transcript, members_of, parts_of_transcript
from ..records.clipping import (
    CLIPPED,
    UNPLACED,
    at_full_span,
    farthest_end,
    whole_features,
    with_unplaced,
)
from ..records.default_code import DEFAULT_CODE
from ..records.feature_types import GENES, LANDMARKS
from ..records.features import (
    UPWARD_LINKS,
    annotations_of,
    copied,
    first,
    parse_target,
    with_string_lists,
)
from ..records.locations import parts_of
from ..records.placement import PLACEMENTS
from ..records.reframing import FINGERPRINT, with_only
from ..records.residues import segments_of, seq_of
from ..records.sequences import SEQUENCES, id_of, product_name
from ..reporting.errors import UsageError
from ..reporting.findings import Verdicts
from ..streams.collector import collector_paused
from .origins import Traced

# What goes with one CDS, where a transcript has several.
_OF_ONE_CDS = ENDS | {"CDS"}
# The annotations of a record that depend on which of its genes were chosen.
_OF_CHOSEN_GENES = {CLIPPED, FINGERPRINT, SEQUENCES, UNPLACED}
# What was chosen of one sequence, by the identity of the look-up that gave it.
_LookUps = dict[int, list[Gene | Transcript]]


def with_only_genes(
    records: Iterable[Traced], names: Sequence[str], where: str
) -> Iterator[Traced]:
    """Yield the records that have some genes, with only those. Any record may fit a name best."""
    candidates: dict[str, list[Gene]] = {search_form(name): [] for name in names}
    ids, holders = TakenIds(), []
    for record, origins in records:
        ids.pack()
        with collector_paused():
            genes, has_any = RecordGenes(record, whole_features(record), ids), False
            for gene in genes.genes:
                for form in candidates.keys() & map(search_form, all_names(gene)):
                    candidates[form].append(gene)
                    has_any = True
        if has_any:
            holders.append((genes, origins))
    chosen = {
        gene for name in names for gene in _meant_by(name, candidates[search_form(name)], where)
    }
    for genes, origins in holders:
        if own := [gene for gene in genes.genes if gene in chosen]:
            kept = {id(feature) for gene in own for feature in _features_of_gene(gene)}
            yield _without(set(map(id, genes.features)) - kept, genes), origins


def _meant_by(name: str, genes: list[Gene], where: str) -> list[Gene]:
    found = genes_named(name, genes)
    if not found:
        raise UsageError(
            f"the input has no gene {name!r}{where}; the format tsv lists those that it has"
        )
    # Inputs that are looked at one by one may each have the gene.
    if not are_one_gene(found):
        raise UsageError(fits_several(name, found))
    # The file may give one id to copies of a gene, as on X and Y, which we have numbered.
    copies = [gene for gene in genes if name in ids_in(describing_feature(gene))]
    return found + copies if found[0].id == name else found


def _features_of_gene(gene: Gene) -> list[SeqFeature]:
    """Return all that lies in a gene, and the polypeptides made from it."""
    tops = [*features_below(gene), *([] if gene.feature is None else [gene.feature])]
    for transcript in gene.transcripts:
        tops += members_of(transcript)
        if gene.feature is None:
            tops += _holders_of(transcript)
    return _with_all_below(tops, owner_of(gene))


def _features_of_transcript(transcript: Transcript) -> list[SeqFeature]:
    """Return all that lies in a transcript, without the other CDS that its feature may have."""
    tops = [*members_of(transcript), *([] if transcript.feature is None else [transcript.feature])]
    others = {key for other in transcript.gene.transcripts for key in _own_features(other)}
    return _with_all_below(tops, owner_of(transcript.gene), others.difference(map(id, tops)))


def _holders_of(transcript: Transcript) -> list[SeqFeature]:
    """Return the features that a transcript lies in, up to its gene and beyond."""
    lineage = lineage_of_transcript(transcript)
    holders = [feature for feature in lineage.ancestors() if feature.type not in LANDMARKS]
    return holders if transcript.gene.feature is None else [*holders, transcript.gene.feature]


def _with_all_below(
    tops: list[SeqFeature], genes: RecordGenes, left_out: Container[int] = ()
) -> list[SeqFeature]:
    found = {id(feature): feature for feature in tops}
    pending = list(found.values())
    while pending:
        holder = pending.pop()
        derived = genes.derived_from.get(stated(holder, "ID"), ())
        for feature in (*genes.children(holder), *derived):
            if id(feature) not in found and id(feature) not in left_out:
                found[id(feature)] = feature
                pending.append(feature)
    return list(found.values())


def records_of_genes(chosen: Iterable[Gene | Transcript]) -> list[SeqRecord]:
    """Return the sequences that some genes and transcripts lie on, with only those."""
    # By genome, and then by sequence.
    groups: dict[int, dict[str, _LookUps]] = {}
    first_seen: dict[tuple[int, Gene], Gene] = {}
    for item in chosen:
        gene = gene_of(item)
        genome = id(owner_of(gene).provenance.genome)
        gene = first_seen.setdefault((genome, gene), gene)
        same = gene if isinstance(item, Gene) else gene.transcripts[gene.transcripts.index(item)]
        look_ups = groups.setdefault(genome, {}).setdefault(gene.sequence_id, {})
        look_ups.setdefault(id(owner_of(gene)), []).append(same)
    with collector_paused():
        return _with_same_sequences_joined(
            _as_one(list(map(_record_of, look_ups.values())))
            for sequences in groups.values()
            for look_ups in _in_order_of_genome(list(sequences.values()))
        )


def _in_order_of_genome(sequences: list[_LookUps]) -> list[_LookUps]:
    """Sort the sequences of one genome, since their order decides which namesake keeps its id."""

    def place(look_ups: _LookUps) -> int:
        chosen = next(iter(look_ups.values()))
        return owner_of(gene_of(chosen[0])).provenance.place()

    return sorted(sequences, key=place) if len(sequences) > 1 else sequences


def _with_same_sequences_joined(records: Iterable[SeqRecord]) -> list[SeqRecord]:
    """Put together different genes that several genomes have on the same sequence."""
    joined: list[list[SeqRecord]] = []
    by_id: dict[str, list[list[SeqRecord]]] = {}
    for record in records:
        namesakes = by_id.setdefault(id_of(record), [])
        group = next((group for group in namesakes if _can_join(record, group)), None)
        if group is None:
            namesakes.append(group := [])
            joined.append(group)
        group.append(record)
    return list(map(_as_one, joined))


def _can_join(record: SeqRecord, group: list[SeqRecord]) -> bool:
    """Tell whether a record has other genes than some others, and the same sequence."""
    own, other = annotations_of(record), annotations_of(group[0])
    names = _feature_names(record)
    # The residues come last, since a database may have to read a chromosome for them.
    return (
        len(record) == len(group[0])
        and all(own.get(key) == other.get(key) for key in {*own, *other} - _OF_CHOSEN_GENES)
        and all(names.isdisjoint(_feature_names(known)) for known in group)
        and segments_of(seq_of(record)) == segments_of(seq_of(group[0]))
    )


def _feature_names(record: SeqRecord) -> set[str]:
    features = whole_features(record)
    return {stated(feature, "ID", "locus_tag", "gene") for feature in features} - {""}


def _record_of(chosen: list[Gene | Transcript]) -> SeqRecord:
    """Return the record that some genes or transcripts were built from, with only those."""
    inside: list[SeqFeature] = []
    holders: list[SeqFeature] = []
    for item in chosen:
        if isinstance(item, Gene):
            inside += _features_of_gene(item)
        else:
            inside += _features_of_transcript(item)
            holders += _holders_of(item)
    genes = owner_of(gene_of(chosen[0]))
    record = genes.provenance.whole_record()
    kept = sorted({id(part): part for part in inside + holders}.values(), key=genes.index)
    if annotations_of(record).get(UNPLACED) or len(record.features) != len(genes):
        features = with_unplaced(list(record.features), record)
        kept = _with_parts_off_sequence(kept, inside, features, genes)
    whole = [copied(at_full_span(with_string_lists(feature), record)) for feature in kept]
    _keep_numbers(whole, kept, genes)
    result = _with_only(whole, genes, record)
    _keep_stored_sequences(result, _sequences_named_in(whole, record))
    return result


def _with_parts_off_sequence(
    kept: list[SeqFeature], inside: list[SeqFeature], features: list[SeqFeature], genes: RecordGenes
) -> list[SeqFeature]:
    """Add the parts and the parents that a ``Genome`` does not show, since they have no place."""
    identities = set(map(id, kept))
    ids = {stated(feature, "ID") for feature in inside}
    parents = {name for feature in kept for name in feature.qualifiers.get("Parent", ())}
    for feature in features:
        if feature not in genes:
            links = [name for key in UPWARD_LINKS for name in feature.qualifiers.get(key, ())]
            if not ids.isdisjoint(links):
                ids.add(stated(feature, "ID"))
                identities.add(id(feature))
            elif stated(feature, "ID") in parents:
                identities.add(id(feature))
    return [feature for feature in features if id(feature) in identities]


def _sequences_named_in(features: list[SeqFeature], record: SeqRecord) -> set[str]:
    """Return the sequences that a record lies on, and those that some features make or name."""
    names = {step["sequence"] for step in annotations_of(record).get(PLACEMENTS, ())}
    for feature in features:
        names.update([product_name(feature)], (part.ref for part in parts_of(feature.location)))
        if target := parse_target(stated(feature, "Target")):
            names.add(target.name)
    return names


def _keep_numbers(
    copies: list[SeqFeature], originals: list[SeqFeature], genes: RecordGenes
) -> None:
    """Keep the number of an isoform that has no ID, which would else take the id of the first."""
    for copy, original, key in zip(copies, originals, TakenIds().keys_for(copies), strict=True):
        is_named = copy.type == "CDS" or copy.type in GENES or genes.is_transcript(original)
        if (
            is_named
            and original in genes
            and "ID" not in copy.qualifiers
            and key != genes.key(original)
        ):
            copy.id = genes.key(original)


def _as_one(records: list[SeqRecord]) -> SeqRecord:
    """Join what several look-ups have given of one sequence."""
    if len(records) == 1:
        return records[0]
    features: dict[object, SeqFeature] = {}
    stored = {}
    for record in sorted(records, key=lambda record: farthest_end(record.features[:1])):
        stored.update(annotations_of(record).get(SEQUENCES, {}))
        for feature in whole_features(record):
            # Two genes may share an exon.
            features.setdefault(stated(feature, "ID") or id(feature), feature)
    result = with_only(records[0], list(features.values()))
    if stored:
        annotations_of(result)[SEQUENCES] = stored
    return result


def with_longest_isoforms(records: Iterable[SeqRecord]) -> Iterator[SeqRecord]:
    """Keep the transcript with the longest CDS, else the longest one, else the first."""
    unused_products: set[str] = set()
    for record in records:
        # With sequences="all", the cDNA and the peptide of each isoform follow as records.
        if record.id in unused_products and not record.features:
            continue
        with collector_paused(), RecordGenes(record, whole_features(record)) as genes:
            left_out = _with_their_parts(_other_isoforms(genes), genes)
        if left_out:
            stored = set(annotations_of(record).get(SEQUENCES, ()))
            record = _without(left_out, genes)
            unused_products |= stored.difference(annotations_of(record).get(SEQUENCES, ()))
        yield record


def _other_isoforms(genes: RecordGenes) -> set[int]:
    every: set[int] = set()
    chosen: set[int] = set()
    for gene in genes.genes:
        if len(gene.transcripts) > 1:
            longest = max(gene.transcripts, key=_lengths)
            chosen.update(map(id, lineage_of_transcript(longest)), _own_features(longest))
            for transcript in gene.transcripts:
                every.update(_own_features(transcript))
    return every - chosen


def _lengths(transcript: Transcript) -> tuple[int, int]:
    cds = transcript.cds_feature
    coding = 0 if cds is None else ExonChain.of_feature(cds).length
    return coding, ExonChain.of(parts_of_transcript(transcript)).length


def _own_features(transcript: Transcript) -> list[int]:
    parts = [member for member in members_of(transcript) if member.type in _OF_ONE_CDS]
    return [id(feature) for feature in (transcript.feature, *parts) if feature is not None]


def _with_their_parts(left_out: set[int], genes: RecordGenes) -> set[int]:
    """Add each feature that belongs to none but those left out. All are given by identity."""
    if not left_out:
        return left_out
    by_id = {first(feature.qualifiers, "ID"): feature for feature in genes.features}
    holders_of: dict[int, list[SeqFeature]] = {}
    dependants: dict[int, list[SeqFeature]] = {}
    for feature in genes.features:
        holders = genes.parents(feature)
        if feature.type == "polypeptide" and not holders:
            holders = [
                by_id[one] for one in feature.qualifiers.get("Derives_from", ()) if one in by_id
            ]
        holders_of[id(feature)] = holders
        for holder in holders:
            dependants.setdefault(id(holder), []).append(feature)
    waiting = list(left_out)
    while waiting:
        for feature in dependants.get(waiting.pop(), ()):
            if id(feature) not in left_out and left_out.issuperset(
                map(id, holders_of[id(feature)])
            ):
                left_out.add(id(feature))
                waiting.append(id(feature))
    return left_out


def _without(left_out: set[int], genes: RecordGenes) -> SeqRecord:
    kept = [copied(feature) for feature in genes.features if id(feature) not in left_out]
    result = _with_only(kept, genes, genes.record)
    if stored := annotations_of(result).get(SEQUENCES):
        unused = set(map(product_name, genes)) - set(map(product_name, kept))
        _keep_stored_sequences(result, stored.keys() - unused)
    return result


def _keep_stored_sequences(record: SeqRecord, names: set[str]) -> None:
    """Drop all but some of the cDNAs, peptides and subjects that a new record stores."""
    if stored := annotations_of(record).get(SEQUENCES):
        annotations_of(record)[SEQUENCES] = {
            name: entry for name, entry in stored.items() if name in names
        }


def _with_only(kept: list[SeqFeature], genes: RecordGenes, record: SeqRecord) -> SeqRecord:
    """Return a copy of a record with copies of some features, whose links to the others are cut."""
    kept_ids = {stated(feature, "ID") for feature in kept}
    for feature in kept:
        for key in feature.qualifiers.keys() & UPWARD_LINKS:
            # A name that led nowhere stays, since it may be the id of an implied transcript.
            names = feature.qualifiers[key]
            feature.qualifiers[key] = [
                name for name in names if name in kept_ids or name not in genes.stated_ids
            ]
            if not feature.qualifiers[key]:
                del feature.qualifiers[key]
    result = with_only(record, kept)
    if genes.record_code != code_of_record(result, kept):
        # The feature that stated it for the whole sequence is gone.
        annotations_of(result)[DEFAULT_CODE] = genes.record_code
        state_default_code(result, Verdicts())
    return result
