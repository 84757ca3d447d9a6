"""The features of the standard output, which has only INSDC's keys and qualifiers."""

from __future__ import annotations

from itertools import chain

from Bio.SeqFeature import SeqFeature

from ...genes.coding.exons import ExonChain
from ...genes.hierarchy import BIOTYPE_KEYS, is_pseudo, parents_before_children, stated_biotype
from ...genes.naming import stated
from ...genes.record_genes import RecordGenes
from ...records.feature_types import CODONS, EXONS
from ...records.features import Qualifiers, add_values, first, label
from ...records.locations import Part, is_plain, local_parts, to_text
from ...records.ontology import FLAGS
from ...reporting.log import Log, kinds
from ...streams.text import flat_text
from ...writing.stray_codons import cds_with_codon, stray_codons
from .databases import in_insdc_spelling
from .keys import ELEMENTS, REPEATABLE, is_valid, missing_qualifiers, rules, standard_key
from .standard_names import LocusTags, has_id_as_name, with_standard_names
from .table import Entry

# These mean nothing outside the file that they come from.
_LINKS = frozenset(
    """ID Parent Derives_from row_ID original_ID source_ID source_Parent id feature_id produces_seq
    analysis is_analysis gbkey translation_from""".split()
)
# A note breaks long words, so that these would be of no use there.
_RESIDUES = ("alignment", "target_alignment", "stored_translation", "source_translation", "na_seq")
OTHER_PROTEIN = "the source stored another protein"
# What an exon or a codon may have, and still say nothing but where it is.
_BOOKKEEPING = _LINKS | set(
    """Name uniquename number exon_number exon_id exon_version exonNumber rank source score phase
    gene locus_tag seqlen md5checksum timeaccessioned timelastmodified""".split()
)
_LEADING = ("organism", "mol_type", "gene", "locus_tag", "gene_synonym")
_TRAILING = (
    "note",
    "codon_start",
    "transl_table",
    "product",
    "protein_id",
    "db_xref",
    "translation",
)
_PLACE = {name: n - len(_LEADING) for n, name in enumerate(_LEADING)}
_PLACE |= {name: n for n, name in enumerate(_TRAILING, 1)}


def standard_entries(genes: RecordGenes, tags: LocusTags, log: Log) -> list[Entry]:
    """The first feature stays first."""
    features = genes.features
    parents_before_children(genes)
    parts_of_transcripts = {
        id(one): set(ExonChain.of_feature(one)) for one in features if genes.is_transcript(one)
    }
    if repeats := [one for one in features if _only_repeats(one, genes, parts_of_transcripts)]:
        log.lose(kinds.REDUNDANT_EXONS, label(repeats[0]), len(repeats), of=repeats)
    if linked := [one for one in features if "ID" in one.qualifiers]:
        example = first(linked[0].qualifiers, "ID")
        log.lose(kinds.IDS_AND_LINKS, example, len(linked), of=linked, keys=["ID"])
        log.declare(kinds.IDS_AND_LINKS, list(filter(has_id_as_name, linked)), ["Name"])
    log.declare(kinds.IDS_AND_LINKS, list(features), [*_LINKS, "uniquename"])
    left_out = set(map(id, repeats + stray_codons(genes, log)))
    kept = [one for one in features[1:] if id(one) not in left_out]
    root_of = {id(one): genes.lineage(one).root for one in kept}
    index_of = {id(one): index for index, one in enumerate(features)}

    def place(feature: SeqFeature) -> tuple[int, ...]:
        root = root_of[id(feature)]
        level = 0 if feature is root else 1 if genes.is_transcript(feature) else 2
        return _start(root), index_of[id(root)], level, _start(feature)

    tags.begin(genes)
    entries = [_entry(one, genes, tags, log) for one in (*features[:1], *sorted(kept, key=place))]
    _tell_isoforms_apart(entries, genes, log)
    return _each_once(entries, log)


def _wording(entry: Entry) -> object:
    return place_of(entry), str(entry.qualifiers)


def _tell_isoforms_apart(entries: list[Entry], genes: RecordGenes, log: Log) -> None:
    """Name the transcript in a note, where two isoforms would have the same entry."""
    alike: dict[object, list[Entry]] = {}
    for entry in entries:
        if entry.feature.type == "CDS" or genes.is_transcript(entry.feature):
            alike.setdefault(_wording(entry), []).append(entry)
    for group in [group for group in alike.values() if len(group) > 1]:
        names = [_isoform_name(entry.feature, genes) for entry in group]
        if len(set(names)) < len(names):
            names = [first(entry.feature.qualifiers, "ID") for entry in group]
        for entry, name in zip(group, names, strict=True):
            if name and len(set(names)) > 1:
                add_values(entry.qualifiers, {"note": [flat_text(f"transcript: {name}", log)]})


def _isoform_name(feature: SeqFeature, genes: RecordGenes) -> str:
    transcript = genes.lineage(feature).transcript_below
    return (
        "" if transcript is None else stated(transcript, "Name", "transcript_id", "ID", "product")
    )


def _each_once(entries: list[Entry], log: Log) -> list[Entry]:
    """Leave out the repeats among entries. ENA refuses a feature that is given twice."""
    distinct: dict[object, Entry] = {}
    for entry in entries:
        if distinct.setdefault(_wording(entry), entry) is not entry:
            log.lose(
                kinds.DUPLICATE_FEATURES, f"{entry.key} {label(entry.feature)}", of=entry.feature
            )
    return list(distinct.values())


def place_of(entry: Entry) -> tuple[str, object]:
    """Give its key and where it lies. INSDC has no feature without a strand."""
    parts = ExonChain.of_feature(entry.feature) if is_plain(entry.feature.location) else None
    return entry.key, tuple(parts) if parts else to_text(entry.feature.location)


def _start(feature: SeqFeature) -> int:
    return min(int(part.start) for part in local_parts(feature.location))


def _only_repeats(
    feature: SeqFeature, genes: RecordGenes, parts_of_transcripts: dict[int, set[Part]]
) -> bool:
    if feature.type not in EXONS and feature.type not in CODONS:
        return False
    parts, transcripts = (
        ExonChain.of_feature(feature),
        list(filter(genes.is_transcript, genes.parents(feature))),
    )
    coding = []
    if feature.type in EXONS:
        chains = [parts_of_transcripts[id(one)] for one in transcripts]
        is_shown = len(parts) == 1 and any(parts[0] in exons for exons in chains)
    else:
        coding = cds_with_codon(feature, genes)
        is_shown = bool(coding)
    ancestors = genes.lineage(feature).ancestors()
    name = first(feature.qualifiers, "Name")
    return is_shown and all(
        not value
        or (key == "db_xref" and name and name in value)
        or any(
            value in one.qualifiers.get(key, ()) for one in chain(coding, transcripts, ancestors)
        )
        for key, values in feature.qualifiers.items()
        if key not in _BOOKKEEPING
        for value in values
    )


def _is_pseudo_by_biotype(feature: SeqFeature, genes: RecordGenes) -> bool:
    """INSDC has no biotypes, so these need its flag."""
    lineage = genes.lineage(feature)
    if not lineage.is_pseudo() or not {"pseudo", "pseudogene"}.isdisjoint(feature.qualifiers):
        return False
    return any(is_pseudo(one) and stated_biotype(one, BIOTYPE_KEYS) for one in lineage)


def _entry(feature: SeqFeature, genes: RecordGenes, tags: LocusTags, log: Log) -> Entry:
    key, implied = standard_key(feature, is_transcript=genes.is_transcript(feature))
    given = with_standard_names(feature, key, genes, tags)
    if key == "mobile_element":
        given = {name: values for name, values in given.items() if name not in ELEMENTS}
    if key == "CDS":
        implied["codon_start"] = ["1"]
    allowed = rules()[key].allowed
    if "pseudo" in allowed and _is_pseudo_by_biotype(feature, genes):
        given["pseudo"] = [""]
        if given.pop("translation", None):
            log.lose(kinds.PSEUDOGENE_TRANSLATION, label(feature), of=feature, keys=["translation"])
    qualifiers: Qualifiers = {}
    facts: dict[str, list[str]] = {}
    for name, values in given.items():
        for text in dict.fromkeys(flat_text(value, log) for value in values if name not in _LINKS):
            has_room = name in REPEATABLE or name not in qualifiers
            spelt = in_insdc_spelling(text, key) if name == "db_xref" else text
            if name in allowed and has_room and is_valid(name, spelt):
                add_values(qualifiers, {name: [spelt]})
            elif text and name in _RESIDUES:
                log.lose(
                    kinds.ALIGNED_RESIDUES, f"{name} of {label(feature)}", of=feature, keys=[name]
                )
                if name == "stored_translation":
                    facts[OTHER_PROTEIN] = []
            elif text or name in FLAGS:
                facts.setdefault(flat_text(name, log), []).append(text)
    notes = [flat_text(text, log) for text in implied.pop("note", ())]
    for name, (value,) in (missing_qualifiers(key, feature, qualifiers) | implied).items():
        qualifiers.setdefault(name, [flat_text(value, log)])
    if key == "source":
        qualifiers.setdefault("mol_type", ["unassigned DNA"])
    notes += [f"{name}: {', '.join(texts)}".removesuffix(": ") for name, texts in facts.items()]
    if notes and "note" in allowed:
        qualifiers.setdefault("note", []).append("; ".join(notes))
    elif notes:
        log.lose(kinds.FACTS_WITHOUT_NOTE, "; ".join(notes), of=feature)
    return Entry(
        key, feature, dict(sorted(qualifiers.items(), key=lambda item: _PLACE.get(item[0], 0)))
    )
