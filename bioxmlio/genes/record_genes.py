"""Builds the genes and transcripts of one finished record."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from ..pickles import pickled_by_name
from ..records.clipping import at_full_span, frame_of, has_lost_middle, placed_features
from ..records.feature_types import CODONS, EXONS, GENES, LANDMARKS, TRANSCRIPTS, UTRS
from ..records.features import NO_ID, Location, copied, new_feature
from ..records.locations import (
    Place,
    are_places_of,
    extent,
    has_place,
    has_remote_parts,
    joined,
    overlapping,
    parts_of,
    plain_places,
)
from ..records.renaming import renamed, with_safe_names
from ..records.residues import Bases, normal_protein, seq_of
from ..records.sequences import id_of
from ..reporting.log import Log, kinds
from ..streams.collector import collector_paused
from ..streams.text import encodable
from .coding.coding_sequence import (
    Coding,
    has_exception,
    is_found_orf,
    is_worked_out,
    mark_as_worked_out,
    stated_protein,
)
from .coding.exons import ExonChain, exons_for, is_codon_of, parts_by_position, without_overlaps
from .coding.genetic_codes import code_for, code_number, code_of_record, genetic_code
from .coding.recoding import Recoding
from .coding.translation import Codon, Translation, codon_at, protein_difference, translate
from .gene import Gene
from .hierarchy import (
    Hierarchy,
    Lineage,
    is_transcript,
    lineage_of,
    parent_numbers,
    parents_before_children,
)
from .matches import parts_of_match
from .naming import TakenIds, gene_named_by, stated
from .problems import other_stated_length
from .transcript import Transcript, shown_feature

# These belong to one CDS, where a transcript has several.
ENDS = CODONS | UTRS
_SHOWN_BY_TRANSCRIPT = EXONS | ENDS | {"CDS", "intron", "polypeptide"}
# What an implied transcript takes from its CDS.
_SHARED = ("gene", "locus_tag", "source", "gene_id", "gene_name", "gene_symbol", "label")
# As NCBI's GFF3 names them.
_ORGANELLES = {"mitochondrion", "chloroplast", "plastid", "apicoplast", "kinetoplast"}
_start_of = attrgetter("location.start")


class Verdict(NamedTuple):
    """Whether the residues give a CDS's stored protein, and how they differ if not."""

    is_confirmed: bool | None
    difference: str = ""
    translation: Translation | None = None


class Family(NamedTuple):
    """The transcripts of one feature that has exons or CDS as its children, or of a lone CDS."""

    holder: SeqFeature | None
    transcripts: list[Transcript]
    # The holder's exons, codons and UTRs that were dealt out among the transcripts.
    shared_parts: list[SeqFeature]


class Provenance(NamedTuple):
    """Where the genes of one record of a ``Genome`` come from, for when some are written."""

    # Stands for the ``Genome``. A database gives another record at each look-up.
    genome: object
    # Under the name that it has in its source.
    record: SeqRecord
    number: int = 0
    # These read what a look-up in a database has passed over.
    read_annotations: Callable[[], dict[str, Any]] | None = None
    read_number: Callable[[], int] | None = None

    def place(self) -> int:
        """Return the record's place among those of its genome."""
        return self.number if self.read_number is None else self.read_number()

    def whole_record(self) -> SeqRecord:
        """Return the record with all its annotations."""
        if self.read_annotations is None:
            return self.record
        record = copy(self.record)
        record.annotations = record.annotations | self.read_annotations()
        return record


@pickled_by_name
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
        self.provenance = Provenance(None, record)
        self._lineages: dict[int, Lineage[SeqFeature]] = {}
        # Those of the features that we make up for transcripts, by identity.
        self._other_keys: dict[int, str] = {}

    def __enter__(self) -> RecordGenes:
        return self

    def __exit__(self, *_: object) -> None:
        """Genes and transcripts refer to each other, and would wait for the cycle collector."""
        for gene in vars(self).pop("genes", ()):
            gene._transcripts.clear()
        vars(self).pop("families", None)
        vars(self).pop("_first_of_each_shape", None)

    def __getstate__(self) -> dict[str, Any]:
        """Only what cannot be built again. Much else here goes by identity."""
        provenance = self.provenance
        return {
            "record": self.record,
            "features": self._features,
            "provenance": (provenance.genome, provenance.whole_record(), provenance.place()),
            "gene_ids": [gene.id for gene in self.genes],
            "transcript_ids": [transcript.id for transcript in self.transcripts],
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        RecordGenes.__init__(self, state["record"], state["features"])
        self.provenance = Provenance(*state.get("provenance", (object(), self.record)))
        # Up to 0.4.0, only this list told the proteins that we had worked out.
        for cds, was_confirmed in state.get("verdicts", ()):
            if was_confirmed is None and self.verdict(cds).is_confirmed:
                mark_as_worked_out(cds.qualifiers)
        for gene, name in zip(self.genes, state["gene_ids"], strict=False):
            gene._id = name
        for transcript, name in zip(self.transcripts, state["transcript_ids"], strict=False):
            transcript._id = name

    def gene_with_id(self, name: str) -> Gene:
        """A pickled gene is found again by this."""
        return next(gene for gene in self.genes if gene.id == name)

    def transcript_with_id(self, name: str) -> Transcript:
        return next(transcript for transcript in self.transcripts if transcript.id == name)

    @property
    def features(self) -> list[SeqFeature]:
        return self._features

    def index(self, feature: SeqFeature) -> int:
        return self._find(feature)

    def replace(self, feature: SeqFeature, copy: SeqFeature) -> None:
        """Put a changed copy in a feature's place, with its links. Do so before ``genes``."""
        if "_parents" not in vars(self) and copy.location is not feature.location:
            parent_numbers(self)  # Links are inferred from where the features lay.
        index = self._index[id(copy)] = self._index.pop(id(feature))
        self._features[index] = copy
        if feature.type != "CDS":
            vars(self).pop("_stated_transcripts", None)

    # The features, as the record states them.

    @cached_property
    def _stated_transcripts(self) -> set[int]:
        found = {id(one) for one in self._features if one.type in TRANSCRIPTS}
        features, parents = self._features, self._parents
        holders = {
            parent
            for index, part in enumerate(features)
            if part.type in EXONS or part.type == "CDS"
            for parent in parents[index]
        }
        for holder in map(features.__getitem__, holders):
            if id(holder) not in found:
                if is_transcript(holder, self.parents(holder), self.children(holder)):
                    found.add(id(holder))
        return found

    @cached_property
    def stated_ids(self) -> set[str]:
        return {stated(feature, "ID") for feature in self._features}

    @cached_property
    def derived_from(self) -> dict[str, list[SeqFeature]]:
        """The features, such as polypeptides, that name each ID in ``Derives_from``."""
        derived: dict[str, list[SeqFeature]] = {}
        for feature in self._features:
            for name in feature.qualifiers.get("Derives_from", ()):
                derived.setdefault(name, []).append(feature)
        return derived

    def transcripts_and_cds(self) -> list[SeqFeature]:
        transcripts = self._stated_transcripts
        return [one for one in self._features if one.type == "CDS" or id(one) in transcripts]

    def is_transcript(self, feature: SeqFeature) -> bool:
        return id(feature) in self._stated_transcripts

    def is_gene(self, feature: SeqFeature) -> bool:
        return feature.type in GENES and not self.is_transcript(feature)

    def lineage(self, feature: SeqFeature) -> Lineage[SeqFeature]:
        return lineage_of(feature, self._above, self.is_transcript, self._lineages)

    def _above(self, feature: SeqFeature) -> list[SeqFeature]:
        """Prokka links a CDS to both its gene and its mRNA, and not the mRNA to the gene."""
        parents = self.parents(feature)
        if parents or not self.is_transcript(feature):
            return parents
        others = (parent for child in self.children(feature) for parent in self.parents(child))
        return list(filter(self.is_gene, others))[:1]

    def stated_exons(self, feature: SeqFeature, *, inferred: bool = True) -> list[SimpleLocation]:
        """Say where its exon features lie. They may overlap, or disagree with its own location.

        An exon that names no parent is its child only as long as it fits.
        """
        exons = [child for child in self.children(feature) if child.type in EXONS]
        return parts_by_position(one for one in exons if inferred or "Parent" in one.qualifiers)

    def plain_exons(self, transcript: SeqFeature) -> list[Place]:
        """Give its ``plain_places``, unless its exon features or its length say otherwise."""
        places = plain_places(parts_of(transcript.location))
        exons = [one for one in self.children(transcript) if one.type in EXONS]
        if exons:
            return places if are_places_of(exons, places) else []
        return [] if "seqlen" in transcript.qualifiers else places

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

    @property
    def circumference(self) -> int:
        """The length of a circular sequence, and else 0."""
        return len(self.record) if self.record.annotations.get("topology") == "circular" else 0

    @cached_property
    def is_of_organelle(self) -> bool:
        landmarks = [one for one in self._features if one.type in LANDMARKS]
        genomes = {stated(one, "genome") for one in landmarks} & _ORGANELLES
        return bool(genomes) or any("organelle" in one.qualifiers for one in landmarks)

    @cached_property
    def record_code(self) -> str:
        return code_of_record(self.record, self._features)

    @cached_property
    def _only_cds_state_codes(self) -> bool:
        return not code_for((one for one in self._features if one.type != "CDS"), "")

    def stated_code(self, cds: SeqFeature) -> str:
        if self._only_cds_state_codes:
            return code_for([cds], self.record_code)
        return code_for(self.lineage(cds), self.record_code)

    @cached_property
    def stated_codes(self) -> set[str]:
        """The number of each CDS's genetic code, which is empty where none is stated."""
        codes = {self.stated_code(cds) for cds in self._features if cds.type == "CDS"}
        return {str(code_number(code) or "") for code in codes}

    def shared_code(self) -> str:
        """Return the genetic code that all CDS state, if there is one."""
        return min(self.stated_codes) if len(self.stated_codes) == 1 else ""

    def coding(self, cds: SeqFeature) -> Coding:
        return _coding(cds, self.stated_code(cds))

    def translation(self, cds: SeqFeature) -> Translation | None:
        """Read a CDS as it stands, if the record has residues and all of the CDS is on it."""
        if not (self.bases and self._is_in_one_frame(cds)):
            return None
        return translate(self.coding(cds), self.bases)

    def translation_as(self, cds: SeqFeature, shown: SeqFeature) -> Translation:
        """Read a CDS as an output shows it, by that location and those qualifiers alone."""
        return translate(_coding(shown, self.stated_code(cds), stored=""), self.bases)

    def verdict(self, cds: SeqFeature) -> Verdict:
        """Hold a CDS against its stored protein. One that was clipped is judged whole."""
        if "stored_translation" in cds.qualifiers:
            return Verdict(False)
        whole = at_full_span(cds, self.record)
        if not (stated_protein(whole.qualifiers) and _is_all_here(whole)):
            return Verdict(None)
        # Even without residues, its length may rule the protein out.
        translation = translate(_coding(whole, self.stated_code(cds)), self.bases)
        if has_exception(cds.qualifiers) and not translation.verdict:
            return Verdict(None)
        difference = translation.warnings.get(kinds.MISMATCH, "")
        return Verdict(earned(translation.verdict, cds), difference, translation)

    def contradiction(self, cds: SeqFeature) -> str:
        """Say where its protein departs from the stored one, if it does."""
        verdict = self.verdict(cds)
        if verdict.is_confirmed is not False:
            return ""
        return verdict.difference or of_protein_set_aside(cds) or "they differ"

    def protein(self, cds: SeqFeature) -> str:
        """Give the one that it states, or else that of the residues. A pseudogene has none."""
        if "translation" in cds.qualifiers or not self.can_translate(cds):
            return normal_protein(stated_protein(cds.qualifiers))
        translation = self.translation(cds)
        return normal_protein(translation.protein) if translation else ""

    def codon_at(self, cds: SeqFeature, position: int) -> Codon | None:
        """Return the codon of a CDS at a position. Only a CDS that has a protein has codons."""
        has_protein = "translation" in cds.qualifiers or self.can_translate(cds)
        if has_protein and self._is_in_one_frame(cds):
            return codon_at(self.coding(cds), self.bases, position)
        return None

    def _is_in_one_frame(self, cds: SeqFeature) -> bool:
        """Tell whether the parts that a CDS has here follow each other with no base missing."""
        return _is_all_here(cds) and not has_lost_middle(cds, self.record)

    def can_translate(self, cds: SeqFeature) -> bool:
        lineage = self.lineage(cds)
        is_span = len(parts_of(cds.location)) == 1
        return not (lineage.is_pseudo() or (is_span and self.lacks_exons(lineage.transcript)))

    def lacks_exons(self, transcript: SeqFeature | None) -> bool:
        """Tell whether it is only a span, whose stated length shows that it has introns."""
        if transcript is None or not other_stated_length(transcript):
            return False
        return not self.stated_exons(transcript)

    # Genes and transcripts.

    @cached_property
    def keys(self) -> list[str]:
        """A name for each feature that is unique in the output."""
        return self.ids.keys_for(self._features)

    def key(self, feature: SeqFeature) -> str:
        return self._other_keys.get(id(feature)) or self.keys[self._find(feature)]

    @cached_property
    def _placed(self) -> list[SeqFeature]:
        return list(filter(has_place, parents_before_children(self)))

    @cached_property
    def families(self) -> list[Family]:
        """In the order of the record."""
        coding_of: dict[int, list[SeqFeature]] = {}
        lone = set()
        for cds in [feature for feature in self._placed if feature.type == "CDS"]:
            holders = self._holders_of(cds)
            for holder in holders:
                coding_of.setdefault(id(holder), []).append(cds)
            if not holders:
                lone.add(id(cds))
        families = []
        wanted = lone | coding_of.keys() | self._stated_transcripts
        for feature in [one for one in self._placed if id(one) in wanted]:
            if id(feature) in lone:
                families.append(self._family(None, [feature]))
            if id(feature) in coding_of or self.is_transcript(feature):
                families.append(self._family(feature, coding_of.get(id(feature), [])))
        return families

    @cached_property
    def genes(self) -> list[Gene]:
        """In the order of the record. What is there only for the sake of a CDS comes last."""
        transcripts = [one for family in self.families for one in family.transcripts]
        own = {id(one.feature): one for one in transcripts if not one._is_made}
        sorter = _GeneSorter(self)
        for feature in self._placed:
            if id(feature) in own:
                sorter.add(own[id(feature)])
            elif feature.type in GENES:
                sorter.gene_of(feature)
        for transcript in transcripts:
            if transcript._is_made:
                sorter.add(transcript)
        for gene in sorter.genes:
            self._finish(gene)
        return sorter.genes

    @property
    def transcripts(self) -> list[Transcript]:
        return [transcript for gene in self.genes for transcript in gene._transcripts]

    @cached_property
    def _first_of_each_shape(self) -> dict[object, Transcript]:
        return {_shape(transcript): transcript for transcript in reversed(self.transcripts)}

    def first_like(self, transcript: Transcript) -> Transcript:
        """Give the first transcript that has the same exons and CDS, which may be this one."""
        return self._first_of_each_shape[_shape(transcript)]

    def _holders_of(self, cds: SeqFeature) -> list[SeqFeature]:
        """A CDS serves each of its transcripts. Without any, its first other parent holds it."""
        parents = list(filter(has_place, self.parents(cds)))
        if transcripts := list(filter(self.is_transcript, parents)):
            return transcripts
        return [parent for parent in parents if parent.type != "polypeptide"][:1]

    def _family(self, holder: SeqFeature | None, coding: list[SeqFeature]) -> Family:
        """Give a transcript for each CDS that a feature holds, spliced as that CDS needs."""
        if holder is not None and len(coding) == 1:
            if plain := self._as_it_stands(holder, coding[0]):
                return plain
        own, children, parts = None, [], []
        if holder is not None and self.is_transcript(holder):
            own = holder
            parts = [part for part in self.spliced_parts(holder) if not has_remote_parts(part)]
        elif holder is not None and len(coding) == 1:
            # A gene's exons need not all be in one transcript.
            parts = without_overlaps(self.stated_exons(holder))
        # What lies under a chromosome, beside many CDS, belongs to none of them.
        if holder is not None and (holder is own or holder.type in GENES or len(coding) == 1):
            children = [one for one in self.children(holder) if one.type in _SHOWN_BY_TRANSCRIPT]
        if own is not None and not coding:
            return Family(holder, [Transcript(own, self.lineage(own), parts, children)], [])
        exons = [child for child in children if child.type in EXONS]
        chains = [(ExonChain.of_feature(exon), exon) for exon in exons]
        exon_at = {chain[0]: exon for chain, exon in chains if len(chain) == 1}
        # All the codons and UTRs of a transcript with one CDS are that CDS's.
        is_shared = own is None or len(coding) > 1
        ends = [child for child in children if is_shared and child.type in ENDS]
        family = Family(holder, [], exons + ends)
        # Exons decide, unless they leave a choice, or a second CDS needs a transcript of its own.
        are_stated = len(parts) > 1 or any("Parent" in exon.qualifiers for exon in exons)
        are_final = own is not None and are_stated and not overlapping(self.stated_exons(own))
        for cds in coding:
            needed = ExonChain.of(parts)
            if family.transcripts or not are_final:
                needed = exons_for(ExonChain.of_feature(cds), needed, list(exon_at))
            members = [exon_at[part] for part in needed if part in exon_at]
            # An exon across the origin has two parts.
            members += [exon for chain, exon in chains if len(chain) > 1 and {*chain} <= {*needed}]
            members.append(cds)
            members += [end for end in ends if _suits(end, ExonChain.of_feature(cds), needed)]
            own_parts = (
                parts if own is not None and needed == ExonChain.of(parts) else needed.locations()
            )
            if own is not None and not family.transcripts:
                dealt_out = {id(one) for one in (*family.shared_parts, *coding)}
                members += [child for child in children if id(child) not in dealt_out]
            is_made = own is None or bool(family.transcripts)
            location = None if own_parts is parts else joined(own_parts)
            lineage = self._lineage_to_show(holder, cds, location, is_made=is_made)
            family.transcripts.append(Transcript(own, lineage, own_parts, members, cds, is_made))
        return family

    def _as_it_stands(self, holder: SeqFeature, cds: SeqFeature) -> Family | None:
        """Most transcripts have one CDS, and lie just where their exons do."""
        exons, others = [], []
        for child in self.children(holder):
            if child.type in EXONS and "Parent" in child.qualifiers:
                exons.append(child)
            elif child.type in EXONS:
                return None
            elif child.type in _SHOWN_BY_TRANSCRIPT and child is not cds:
                others.append(child)
        parts = parts_of(holder.location)
        places = plain_places(parts)
        if not (places and self.is_transcript(holder) and are_places_of(exons, places)):
            return None
        members = [*sorted(exons, key=_start_of, reverse=places[0][2] < 0), cds, *others]
        transcript = Transcript(holder, self.lineage(holder), list(parts), members, cds)
        return Family(holder, [transcript], exons)

    def _lineage_to_show(
        self,
        holder: SeqFeature | None,
        cds: SeqFeature,
        location: Location | None,
        *,
        is_made: bool,
    ) -> Lineage[SeqFeature]:
        """Make up a feature for a transcript, unless its holder will do as it is."""
        above = None if holder is None else self.lineage(holder)
        if above is None or not self.is_transcript(above.feature):
            shared = {key: cds.qualifiers[key] for key in _SHARED if key in cds.qualifiers}
            shown, key = new_feature(location, "mRNA", NO_ID, shared), f"{self.key(cds)}:mRNA"
            if not self.parents(cds):
                # It may name a transcript that has no row.
                key = encodable(stated(cds, "Parent")) or key
        elif is_made or location is not None:
            shown, key = copied(above.feature), self.key(above.feature)
            shown.location = shown.location if location is None else location
            self._index[id(shown)] = self.index(above.feature)
            above = above.above
        else:
            return above
        self._other_keys[id(shown)] = self.ids.keys.unique(key) if is_made else key
        return Lineage(shown, above, is_transcript=True)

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
            transcript._id = self.ids.for_transcript(
                shown,
                self.key(shown),
                is_copy=transcript._is_made and transcript.feature is not None,
            )
        if gene.feature is not None and not gene._transcripts:
            if exons := without_overlaps(self.stated_exons(gene.feature)):
                members = [
                    one for one in self.children(gene.feature) if one.type in _SHOWN_BY_TRANSCRIPT
                ]
                transcript = Transcript(None, self.lineage(gene.feature), exons, members)
                transcript._id = self.ids.for_gene_as_transcript(gene.id)
                gene._transcripts.append(transcript)
        for transcript in gene._transcripts:
            transcript._gene = gene

    def others(self) -> list[SeqFeature]:
        """List what is no gene, no transcript, no part of one, and no part of a match."""
        shown = {id(gene.feature) for gene in self.genes}
        for transcript in self.transcripts:
            shown.update(map(id, (transcript.feature, *transcript._members)))
        for feature in self._placed:
            shown.update(map(id, parts_of_match(feature, self)))
        return [feature for feature in self._placed if id(feature) not in shown]


def _coding(cds: SeqFeature, code: str, stored: str | None = None) -> Coding:
    if stored is None:
        stored = normal_protein(stated_protein(cds.qualifiers))
    coding = Coding(cds, genetic_code(code), Recoding.of(cds.qualifiers), stored, frame_of(cds))
    coding.has_stated_code = bool(code)
    coding.follow_location()
    return coding


def earned(agrees: bool | None, cds: SeqFeature) -> bool | None:
    """Return a CDS's verdict. A protein that we worked out can only contradict it."""
    is_ours = is_worked_out(cds.qualifiers) or is_found_orf(cds.qualifiers)
    return None if agrees and is_ours else agrees


def of_protein_set_aside(cds: SeqFeature) -> str:
    """Say how a CDS's protein differs from a stored one that its reader has replaced."""
    stored = stated(cds, "stored_translation")
    return stored and protein_difference(stated(cds, "translation"), stored)


def _is_all_here(feature: SeqFeature) -> bool:
    return feature.location is not None and not has_remote_parts(feature.location)


def _shape(transcript: Transcript) -> tuple[object, ...]:
    cds = transcript.cds_feature
    coding = () if cds is None else (frame_of(cds), *ExonChain.of_feature(cds))
    return tuple(ExonChain.of(transcript._parts)), coding


def _suits(end: SeqFeature, cds: ExonChain, exons: ExonChain) -> bool:
    """Tell whether a codon or a UTR is that of a CDS."""
    parts = ExonChain.of_feature(end)
    if end.type in CODONS:
        return is_codon_of(end.type, parts, cds)
    return exons.covers(parts) and not any(one.overlaps(other) for one in cds for other in parts)


class _GeneSorter:
    """Sorts transcripts into genes."""

    def __init__(self, owner: RecordGenes) -> None:
        self._owner = owner
        self.genes: list[Gene] = []
        self._by_holder: dict[int, Gene] = {}
        # For transcripts that lie in no gene: the last gene of each name.
        self._by_name: dict[str, Gene] = {}

    def _new(self, feature: SeqFeature | None) -> Gene:
        self.genes.append(Gene(feature, self._owner))
        return self.genes[-1]

    def gene_of(self, holder: SeqFeature) -> Gene:
        if id(holder) not in self._by_holder:
            is_gene = holder.type in GENES and has_place(holder)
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


def genes_of_genome(records: list[SeqRecord], genome: object) -> list[RecordGenes]:
    """Build the genes of all records, on sequences that are named as in standard output."""
    ids, built = TakenIds(), []
    named = with_safe_names(records, Log(), lambda: map(id_of, records))
    with collector_paused():
        for number, (record, with_name) in enumerate(zip(records, named, strict=True)):
            # The features are the record's own, so that a change to one is written with it.
            genes = RecordGenes(
                renamed(record, id_of(with_name)), placed_features(record, Log()), ids
            )
            genes.provenance = Provenance(genome, record, number)
            _ = genes.genes  # Ids are given in the order of the records.
            built.append(genes)
    return built


def genes_of_each(records: Iterable[SeqRecord], log: Log) -> Iterator[RecordGenes]:
    """Take the records of one output. Use each result before you ask for the next."""
    ids = TakenIds(log)
    for record in records:
        ids.pack()
        with RecordGenes(record, placed_features(record, log), ids) as genes:
            yield genes
