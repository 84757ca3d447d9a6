"""The options ``organism`` and ``locus_tag_prefix``: what a submission needs of old files."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..genes.gene import Gene, describing_feature, features_below
from ..genes.naming import locus_tag, stated
from ..genes.record_genes import RecordGenes
from ..genes.transcript import members_of
from ..records.clipping import whole_features, with_features
from ..records.fasta_text import with_modifiers
from ..records.feature_types import describes_sequence
from ..records.features import add_values, copied
from ..records.sequences import TAXON, description_of, safe, stated_organism
from ..reporting.errors import UsageError
from ..reporting.log import Log, kinds
from ..streams.collector import collector_paused
from ..streams.options import Options
from .origins import Traced
from .supplied import names_of_sequence

# By the name of a sequence. ``None`` stands for all that name no organism themselves.
Organisms = Mapping[str | None, str]
# An id that looks like a tag serves as one.
_MAY_BE_TAGS = frozenset(("locus_tag", "old_locus_tag", "ID", "gene_id", "uniquename"))


@dataclass
class Preview:
    """What the two options must know of all the records, before they change the first."""

    # The names of sequences that ``organism`` may mean.
    sequence_names: set[str] = field(default_factory=set)
    # The highest number in a tag with the prefix. New tags have as many digits, and at least five.
    last_number: int = 0
    digits: int = 5
    # For a batch: the tags with the prefix that genes have, and those that another output keeps.
    gene_count: int = 0
    tags: set[str] = field(default_factory=set)
    taken: set[str] = field(default_factory=set)

    def add(self, record: SeqRecord, options: Options) -> None:
        for name in _names_for_organism(record, options):
            if any(f"{text}=".startswith(f"{name}=") for text in options.organism or () if text):
                self.sequence_names.add(name)
        if not options.locus_tag_prefix:
            return
        numbered = re.compile(rf"{_start_of_tags(options)}([0-9]{{1,18}})")
        for feature in whole_features(record):
            for key in _MAY_BE_TAGS.intersection(feature.qualifiers):
                for found in filter(None, map(numbered.fullmatch, feature.qualifiers[key])):
                    self.last_number = max(self.last_number, int(found[1]))
                    self.digits = max(self.digits, len(found[1]))

    def add_genes(self, record: SeqRecord, options: Options) -> None:
        """Note what a batch needs to tell how many new tags a file will take."""
        if options.locus_tag_prefix:
            with collector_paused(), RecordGenes(record, whole_features(record)) as genes:
                self.gene_count += len(genes.genes)
                self.tags.update(
                    filter(None, (_tag_to_keep(gene, options) for gene in genes.genes))
                )


def share_previews(previews: Sequence[Preview]) -> None:
    """Let the previews of a batch know all its sequences, and give each its own tag numbers."""
    names = {name for preview in previews for name in preview.sequence_names}
    last_number = max((preview.last_number for preview in previews), default=0)
    digits = max((preview.digits for preview in previews), default=0)
    kept: set[str] = set()
    for preview in previews:
        preview.taken = preview.tags & kept
        kept |= preview.tags
        preview.sequence_names, preview.last_number, preview.digits = names, last_number, digits
        last_number += preview.gene_count - len(preview.tags - preview.taken)


# Organisms.


def organisms_of(options: Options, sequence_names: Container[str], log: Log) -> Organisms:
    """Return the organisms by sequence. SEQ=NAME is a whole name unless SEQ is a sequence's."""
    given = options.organism or {}
    if isinstance(given, Mapping):
        for name in given:
            if name is not None and name not in sequence_names:
                log.note(kinds.UNUSED_ORGANISM, name)
        return given
    organisms: dict[str | None, str] = {}
    for text in given:
        splits = [(text[: sign.start()], text[sign.end() :]) for sign in re.finditer("=", text)]
        fitting = [split for split in splits if split[0] in sequence_names]
        if splits and not fitting:
            log.note(kinds.ORGANISM_WITH_SIGN, text)
        if not fitting:
            organisms[None] = text
            continue
        name, organism = fitting[-1]
        if not organism.strip():
            raise UsageError(f"{text!r} names a sequence, and no organism")
        organisms[name] = organism
    return organisms


def _names_for_organism(record: SeqRecord, options: Options) -> list[str]:
    """List a sequence's names: its own, those before ``rename``, and that of standard output."""
    names = names_of_sequence(record, options)
    names += [old for old, new in (options.rename or {}).items() if new in names]
    return list(filter(None, [*names, safe(str(record.id))]))


def with_organism(record: SeqRecord, organisms: Organisms, options: Options, log: Log) -> SeqRecord:
    """Return a copy with the organism given for it, or with that for all if it names none."""
    own = stated_organism(record, record.features)
    named = [organisms[name] for name in _names_for_organism(record, options) if name in organisms]
    organism = named[0] if named else organisms.get(None)
    if not organism or (own and not named):
        if organism and own != organism:
            log.note(kinds.OWN_ORGANISM, f"{own} for {record.id}")
        return record
    record = copy(record)
    record.annotations = {
        key: value for key, value in record.annotations.items() if key != "source"
    }
    record.annotations["organism"] = organism
    record.features = [
        copied(feature) if describes_sequence(feature) else feature for feature in record.features
    ]
    for source in filter(describes_sequence, record.features):
        source.qualifiers["organism"] = [organism]
    if named and "[organism=" in description_of(record):
        record.description = with_modifiers(record.description, {"organism": organism})
    if own not in ("", organism) and _drop_taxon(record):
        log.note(kinds.TAXON_DROPPED, f"{own} for {record.id}")
    return record


def _drop_taxon(record: SeqRecord) -> bool:
    """Take the lineage and the taxon ids from a copy of a record. Tell whether it had any."""
    dropped: list[object] = [
        record.annotations.pop(key, None) for key in ("taxonomy", "ncbi_taxid")
    ]
    dropped += map(TAXON.match, record.dbxrefs)
    record.dbxrefs = [xref for xref in record.dbxrefs if not TAXON.match(xref)]
    for source in filter(describes_sequence, record.features):
        xrefs = source.qualifiers.pop("db_xref", [])
        dropped += map(TAXON.match, xrefs)
        if others := [xref for xref in xrefs if not TAXON.match(xref)]:
            source.qualifiers["db_xref"] = others
    return any(dropped)


# Locus tags.


def with_locus_tags(
    records: Iterable[Traced], options: Options, preview: Preview
) -> Iterator[Traced]:
    """Yield copies whose genes have tags with the prefix. Those without get the next numbers."""
    number, taken = preview.last_number, set(preview.taken)
    for record, origins in records:
        features = list(map(copied, whole_features(record)))
        with collector_paused(), RecordGenes(record, features) as genes:
            for gene in sorted(genes.genes, key=lambda gene: int(gene.location.start)):
                tag = _tag_to_keep(gene, options)
                if tag and tag not in taken:
                    taken.add(tag)
                else:
                    number += 1
                    tag = f"{_start_of_tags(options)}{number:0{preview.digits}}"
                _retag(gene, genes, tag)
        yield with_features(record, features), origins


def _start_of_tags(options: Options) -> str:
    return f"{str(options.locus_tag_prefix).removesuffix('_')}_"


def _old_tag(gene: Gene) -> str:
    speaker = describing_feature(gene)
    return stated(speaker, "locus_tag") if gene.feature is None else locus_tag(speaker)


def _tag_to_keep(gene: Gene, options: Options) -> str:
    """Return the tag with the prefix that a gene has, or else one of its transcripts or CDS."""
    tags = [_old_tag(gene), *(stated(feature, "locus_tag") for feature in features_below(gene))]
    with_prefix = re.compile(rf"{_start_of_tags(options)}\S+")
    return next(filter(with_prefix.fullmatch, tags), "")


def _retag(gene: Gene, genes: RecordGenes, tag: str) -> None:
    """Put the tag on the gene, its transcripts and its CDS, and on whatever had the old one."""
    old = _old_tag(gene)
    tagged: list[SeqFeature | None] = [gene.feature]
    below = [] if gene.feature is None else genes.children(gene.feature)
    for transcript in gene.transcripts:
        tagged += [transcript.feature, transcript.cds_feature]
        below += members_of(transcript)
    tagged += [one for one in below if "locus_tag" in one.qualifiers]
    for feature in [one for one in tagged if one is not None]:
        if old not in ("", tag) and (feature is gene.feature or gene.feature is None):
            feature.qualifiers["old_locus_tag"] = list(feature.qualifiers.get("old_locus_tag", ()))
            add_values(feature.qualifiers, {"old_locus_tag": [old]})
        feature.qualifiers["locus_tag"] = [tag]
