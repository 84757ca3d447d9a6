"""Builds the genes and transcripts of one finished record."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..errors import Log
from ..records.clipping import frame_of, placed_features
from ..records.feature_types import CODONS, EXONS, GENES, LANDMARKS, TRANSCRIPTS, UTRS
from ..records.features import NO_ID, copied, new_feature
from ..records.locations import Part, extent, has_remote_parts, joined, local_parts, parts_of
from ..records.residues import Bases, normal_protein, seq_of
from ..streams.ascii_text import encodable
from .coding.coding_sequence import Coding, stated_protein
from .coding.exons import ExonChain, exons_for, is_codon_of, parts_by_position, without_overlaps
from .coding.genetic_codes import code_for, code_of_record, genetic_code
from .coding.recoding import Recoding
from .coding.translation import Translation, translate
from .gene import Gene
from .hierarchy import Hierarchy, Lineage, is_transcript, lineage_of
from .matches import parts_of_match
from .naming import TakenIds, gene_named_by, keys_for
from .transcript import Transcript, shown_feature

# These belong to one CDS, where a transcript has several.
ENDS = CODONS | UTRS
_SHOWN_BY_TRANSCRIPT = EXONS | ENDS | {"CDS", "intron", "polypeptide"}
# What an implied transcript takes from its CDS.
_SHARED = ("gene", "locus_tag", "source")


class RecordGenes(Hierarchy):
    """The genes of one record, and the features that they are built from. None is changed.

    ``features`` are the record's, or a choice of them, with lists of strings as qualifiers. Each
    answer is worked out when it is first wanted.
    """

    def __init__(
        self, record: SeqRecord, features: list[SeqFeature], ids: TakenIds | None = None
    ) -> None:
        super().__init__(list(features))
        self.record = record
        self.ids = ids or TakenIds()
        self._lineages: dict[int, Lineage[SeqFeature]] = {}
        # Those of the features that we make up for transcripts, by identity.
        self._other_keys: dict[int, str] = {}

    def __enter__(self) -> RecordGenes:
        return self

    def __exit__(self, *_: object) -> None:
        """Genes and transcripts refer to each other, and would wait for the cycle collector."""
        for gene in vars(self).pop("genes", ()):
            gene._transcripts.clear()

    @property
    def features(self) -> list[SeqFeature]:
        return self._features

    def index(self, feature: SeqFeature) -> int:
        return self._find(feature)

    def replace(self, feature: SeqFeature, copy: SeqFeature) -> None:
        """Put a changed copy in a feature's place, with its links. Do so before ``genes``."""
        if "_parents" not in vars(self) and copy.location is not feature.location:
            self.refuse_cycles()  # Links are inferred from where the features lay.
        index = self._index[id(copy)] = self._index.pop(id(feature))
        self._features[index] = copy
        if feature.type != "CDS":
            vars(self).pop("_stated_transcripts", None)

    def refuse_cycles(self) -> None:
        self._refuse_cycles()

    # The features, as the record states them.

    @cached_property
    def _stated_transcripts(self) -> set[int]:
        found = {id(one) for one in self._features if one.type in TRANSCRIPTS}
        holders = {
            id(parent): parent
            for part in self._features
            if part.type in EXONS
            for parent in self.parents(part)
            if id(parent) not in found
        }
        for key, holder in holders.items():
            if is_transcript(holder, self.parents(holder), self.children(holder)):
                found.add(key)
        return found

    def is_transcript(self, feature: SeqFeature) -> bool:
        return id(feature) in self._stated_transcripts

    def is_gene(self, feature: SeqFeature) -> bool:
        return feature.type in GENES and not self.is_transcript(feature)

    def lineage(self, feature: SeqFeature) -> Lineage[SeqFeature]:
        return lineage_of(feature, self.parents, self.is_transcript, self._lineages)

    def stated_exons(self, feature: SeqFeature, *, inferred: bool = True) -> list[SimpleLocation]:
        """Say where its exon features lie. They may overlap, or disagree with its own location.

        An exon that names no parent is its child only as long as it fits.
        """
        exons = [child for child in self.children(feature) if child.type in EXONS]
        return parts_by_position(one for one in exons if inferred or "Parent" in one.qualifiers)

    def spliced_parts(self, feature: SeqFeature, *, inferred: bool = True) -> list[SimpleLocation]:
        """A transcript's own location may be only the span around its exons."""
        own = parts_of(feature.location)
        if len(own) == 1 and (exons := self.stated_exons(feature, inferred=inferred)):
            return without_overlaps(exons)
        return own

    # Coding sequences.

    @cached_property
    def bases(self) -> Bases:
        return Bases(seq_of(self.record))

    @cached_property
    def _record_code(self) -> str:
        return code_of_record(self.record, self._features)

    @cached_property
    def _only_cds_state_codes(self) -> bool:
        return not code_for((one for one in self._features if one.type != "CDS"), "")

    def stated_code(self, cds: SeqFeature) -> str:
        if self._only_cds_state_codes:
            return code_for([cds], self._record_code)
        return code_for(self.lineage(cds), self._record_code)

    def coding(self, cds: SeqFeature) -> Coding:
        stored = normal_protein(stated_protein(cds.qualifiers))
        code = self.stated_code(cds)
        coding = Coding(cds, genetic_code(code), Recoding.of(cds.qualifiers), stored, frame_of(cds))
        coding.has_stated_code = bool(code)
        coding.follow_location()
        return coding

    def translation(self, cds: SeqFeature) -> Translation | None:
        """Read a CDS as it stands, if the record has residues and all of the CDS is on it."""
        if not self.bases or cds.location is None or has_remote_parts(cds.location):
            return None
        return translate(self.coding(cds), self.bases)

    # Genes and transcripts.

    @cached_property
    def keys(self) -> list[str]:
        """A name for each feature that is unique in the output."""
        return keys_for(self._features, self.ids.keys, encodable)

    def key(self, feature: SeqFeature) -> str:
        return self._other_keys.get(id(feature)) or self.keys[self._find(feature)]

    @cached_property
    def _placed(self) -> list[SeqFeature]:
        self.refuse_cycles()
        return [one for one in self._parents_first(lambda _: None) if local_parts(one.location)]

    @cached_property
    def genes(self) -> list[Gene]:
        """In the order of the record. What is there only for the sake of a CDS comes last."""
        sorter, made = _GeneSorter(), []
        coding_of = self._coding_by_holder()
        for feature in self._placed:
            transcripts = self._transcripts_in(feature, coding_of.get(id(feature), []))
            if self.is_transcript(feature):
                sorter.add(transcripts.pop(0))
            elif feature.type in GENES:
                sorter.gene_of(feature)
            made += transcripts
        for transcript in made:
            sorter.add(transcript)
        for gene in sorter.genes:
            self._finish(gene)
        return sorter.genes

    @property
    def transcripts(self) -> list[Transcript]:
        return [transcript for gene in self.genes for transcript in gene._transcripts]

    def _coding_by_holder(self) -> dict[int, list[SeqFeature]]:
        coding_of: dict[int, list[SeqFeature]] = {}
        for cds in self._placed:
            if cds.type == "CDS":
                for holder in self._holders_of(cds):
                    coding_of.setdefault(id(holder), []).append(cds)
        return coding_of

    def _holders_of(self, cds: SeqFeature) -> list[SeqFeature]:
        """A CDS serves each of its transcripts. Without any, its first other parent holds it."""
        parents = [one for one in self.parents(cds) if local_parts(one.location)]
        others = [parent for parent in parents if parent.type != "polypeptide"]
        return list(filter(self.is_transcript, parents)) or others[:1]

    def _transcripts_in(self, feature: SeqFeature, coding: list[SeqFeature]) -> list[Transcript]:
        """Give one for each CDS that a feature holds, spliced as that CDS needs."""
        transcripts = []
        if feature.type == "CDS" and not self._holders_of(feature):
            transcripts.append(self._implied(feature, None, ExonChain(), []))
        is_stated = self.is_transcript(feature)
        if not (is_stated or coding):
            return transcripts
        parts = []
        if is_stated:
            parts = [one for one in self.spliced_parts(feature) if not has_remote_parts(one)]
        elif len(coding) == 1:
            # A gene's exons need not all be in one transcript.
            parts = without_overlaps(self.stated_exons(feature))
        if not coding:
            return [Transcript(feature, self.lineage(feature), parts)]
        exons = ExonChain.of(parts)
        chains = [ExonChain.of_feature(one) for one in self.held_parts(feature, EXONS, len(coding))]
        others = list(dict.fromkeys(chain[0] for chain in chains if len(chain) == 1))
        for number, cds in enumerate(coding):
            if not is_stated:
                transcripts.append(self._implied(cds, feature, exons, others))
                continue
            needed = exons_for(ExonChain.of_feature(cds), exons, others)
            transcript = Transcript(feature, self.lineage(feature), parts, cds)
            transcript._is_made = number > 0
            if transcript._is_made or needed != exons:
                self._give_own_feature(transcript, needed.locations() if needed != exons else [])
            transcripts.append(transcript)
        return transcripts

    def held_parts(
        self, holder: SeqFeature, types: frozenset[str], coding: int
    ) -> list[SeqFeature]:
        """What lies under a chromosome, beside several ``coding`` sequences, is of none of them."""
        if coding > 1 and not (self.is_transcript(holder) or holder.type in GENES):
            return []
        return [child for child in self.children(holder) if child.type in types]

    def _give_own_feature(self, transcript: Transcript, other_parts: list[SimpleLocation]) -> None:
        stated = shown_feature(transcript)
        own, key = copied(stated), self.key(stated)
        if other_parts:
            own.location, transcript._parts = joined(other_parts), other_parts
        self._index[id(own)] = self._index[id(stated)]
        self._other_keys[id(own)] = self.ids.keys.unique(key) if transcript._is_made else key
        transcript._lineage = Lineage(own, transcript._lineage.above, is_transcript=True)

    def _implied(
        self, cds: SeqFeature, holder: SeqFeature | None, exons: ExonChain, others: list[Part]
    ) -> Transcript:
        parts = exons_for(ExonChain.of_feature(cds), exons, others).locations()
        shared = {key: cds.qualifiers[key] for key in _SHARED if key in cds.qualifiers}
        mrna = new_feature(joined(parts), "mRNA", NO_ID, shared)
        self._other_keys[id(mrna)] = self.ids.keys.unique(f"{self.key(cds)}:mRNA")
        above = None if holder is None else self.lineage(holder)
        transcript = Transcript(None, Lineage(mrna, above, is_transcript=True), parts, cds)
        transcript._holder = holder
        return transcript

    def _finish(self, gene: Gene) -> None:
        """Give ids. A gene that has exons but no transcript stands for its own."""
        if gene.feature is None:
            first = gene._transcripts[0]
            shown = shown_feature(first)
            gene._id = self.ids.for_implied_gene(shown, first.cds_feature, self.key(shown))
        else:
            gene._id = self.ids.for_gene(gene.feature, self.key(gene.feature))
        for transcript in gene._transcripts:
            shown = shown_feature(transcript)
            transcript._id = self.ids.for_transcript(shown, self.key(shown))
        if gene.feature is not None and not gene._transcripts:
            if exons := without_overlaps(self.stated_exons(gene.feature)):
                transcript = Transcript(None, self.lineage(gene.feature), exons)
                transcript._holder = gene.feature
                transcript._id = self.ids.for_transcript(gene.feature, f"{gene.id}:transcript")
                gene._transcripts.append(transcript)
        for transcript in gene._transcripts:
            transcript._gene = gene

    @cached_property
    def members(self) -> dict[Transcript, list[SeqFeature]]:
        """The features that each transcript shows: its exons, CDS, codons, UTRs and the like."""
        members: dict[Transcript, list[SeqFeature]] = {}
        for holder, transcripts in self.by_holder():
            coding = len(transcripts)
            if holder is None:
                members |= {one: [one.cds_feature] for one in transcripts if one.cds_feature}
                continue
            if transcripts[0].cds_feature is None:
                members[transcripts[0]] = self.held_parts(holder, _SHOWN_BY_TRANSCRIPT, 0)
                continue
            exon_at = {
                tuple(ExonChain.of_feature(one)): one
                for one in self.held_parts(holder, EXONS, coding)
            }
            ends = self.held_parts(holder, ENDS, coding)
            for transcript in transcripts:
                members[transcript] = self._members(transcript, exon_at, ends, is_only=coding == 1)
        return members

    def _members(
        self,
        transcript: Transcript,
        exon_at: dict[tuple[Part, ...], SeqFeature],
        ends: list[SeqFeature],
        *,
        is_only: bool,
    ) -> list[SeqFeature]:
        cds, exons = transcript.cds_feature, ExonChain.of(transcript._parts)
        assert cds is not None, "only a CDS can have less than all of its holder's parts"
        found = [exon_at[part,] for part in exons if (part,) in exon_at]
        if transcript.feature is None or not is_only:
            ends = [end for end in ends if _suits(end, ExonChain.of_feature(cds), exons)]
        if transcript.feature is not None and not transcript._is_made:
            found += self.held_parts(transcript.feature, frozenset(("intron", "polypeptide")), 0)
        return [*found, cds, *ends]

    def by_holder(self) -> list[tuple[SeqFeature | None, list[Transcript]]]:
        """Group the transcripts by the feature that has their parts, in the record's order."""
        groups: dict[int, list[Transcript]] = {}
        for transcript in self.transcripts:
            anchor = transcript.cds_feature if transcript._holder is None else transcript._holder
            groups.setdefault(id(anchor), []).append(transcript)
        ordered = (groups[id(one)] for one in self._placed if id(one) in groups)
        return [(transcripts[0]._holder, transcripts) for transcripts in ordered]

    def others(self) -> list[SeqFeature]:
        """List what is no gene, no transcript, no part of one, and no part of a match."""
        shown = {id(gene.feature) for gene in self.genes}
        for transcript, members in self.members.items():
            shown.update(map(id, (transcript.feature, *members)))
        for feature in self._placed:
            shown.update(map(id, parts_of_match(feature, self)))
        return [feature for feature in self._placed if id(feature) not in shown]


def _suits(end: SeqFeature, cds: ExonChain, exons: ExonChain) -> bool:
    """Tell whether a codon or a UTR is that of a CDS."""
    parts = ExonChain.of_feature(end)
    if end.type in CODONS:
        return is_codon_of(end.type, parts, cds)
    return exons.covers(parts) and not any(one.overlaps(other) for one in cds for other in parts)


class _GeneSorter:
    """Sorts transcripts into genes."""

    def __init__(self) -> None:
        self.genes: list[Gene] = []
        self._by_holder: dict[int, Gene] = {}
        # For transcripts that lie in no gene: the last gene of each name.
        self._by_name: dict[str, Gene] = {}

    def _new(self, feature: SeqFeature | None) -> Gene:
        self.genes.append(Gene(feature))
        return self.genes[-1]

    def gene_of(self, holder: SeqFeature) -> Gene:
        if id(holder) not in self._by_holder:
            is_gene = holder.type in GENES and local_parts(holder.location)
            self._by_holder[id(holder)] = self._new(holder if is_gene else None)
        return self._by_holder[id(holder)]

    def add(self, transcript: Transcript) -> None:
        lineage = transcript._lineage
        holder = lineage.gene
        if holder is None:
            # Apollo lets a transposon, or a remark, hold transcripts as a gene does.
            holder = next((one for one in lineage.ancestors() if one.type not in LANDMARKS), None)
        gene = self._namesake_of(transcript) if holder is None else self.gene_of(holder)
        gene._transcripts.append(transcript)

    def _namesake_of(self, transcript: Transcript) -> Gene:
        """Transcripts that name one gene belong together, if they overlap."""
        name = gene_named_by(shown_feature(transcript))
        gene = self._by_name.get(name) if name else None
        if gene is None or not any(_overlap(transcript, other) for other in gene._transcripts):
            gene = self._by_name[name] = self._new(None)
        return gene


def _overlap(one: Transcript, other: Transcript) -> bool:
    spans = ExonChain.of(filter(None, (extent(one._parts), extent(other._parts))))
    return len(spans) == 2 and spans[0].overlaps(spans[1])


def genes_of_each(records: Iterable[SeqRecord], log: Log) -> Iterator[RecordGenes]:
    """Take the records of one output. Use each result before you ask for the next."""
    ids = TakenIds()
    for record in records:
        ids.pack()
        with RecordGenes(record, placed_features(record, log), ids) as genes:
            yield genes
