"""``Gene``, and how one is found by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import methodcaller
from typing import TYPE_CHECKING, Any, TypeVar

from Bio.SeqFeature import SeqFeature

from ..pickles import pickled_by_name
from ..records.feature_types import CODONS, EXONS
from ..records.features import Location, label, span
from ..records.locations import extent, local_parts, wrapped
from ..records.residues import seq_of, spliced_seq
from ..reporting.log import Log, kinds
from . import naming
from .coding.exons import ExonChain
from .hierarchy import is_pseudo
from .picture import gene_html
from .transcript import (
    Transcript,
    ends_of_transcript,
    is_in_order,
    members_of,
    own_feature,
    parts_of_transcript,
    shown_feature,
)

if TYPE_CHECKING:
    from .record_genes import RecordGenes

_MOST_LISTED = 20
Named = TypeVar("Named", "Gene", Transcript)


@pickled_by_name
class Gene:
    """A gene with its transcripts.

    A ``Genome`` gives it. What is absent is ``None``. It can be written, as its sequence with only
    this gene. Two genes are equal if their ids, places, transcripts and residues are.
    """

    __slots__ = ("_feature", "_id", "_owner", "_transcripts")
    _id: str

    def __init__(self, feature: SeqFeature | None, owner: RecordGenes) -> None:
        self._feature = feature
        self._owner = owner
        self._transcripts: list[Transcript] = []

    def __repr__(self) -> str:
        title = self.id if self.name in (None, self.id) else f"{self.id} {self.name}"
        return f"<Gene {title} ({self.biotype}) at {self.sequence_id} {self.location}>"

    def _repr_html_(self) -> str:
        return gene_html(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Gene):
            return NotImplemented
        return self is other or (self._id == other._id and self._facts() == other._facts())

    def __hash__(self) -> int:
        return hash(self._id)

    def _facts(self) -> tuple[object, ...]:
        parts = ExonChain.of(local_parts(self.location))
        residues = str(spliced_seq(seq_of(self._owner.record), parts)).upper()
        return self.sequence_id, self.location, self._transcripts, residues

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("gene_with_id", self.id), (self._owner,)

    @property
    def id(self) -> str:
        """Its ``gene_id`` in GTF. No other gene of the genome has it."""
        return self._id

    @property
    def name(self) -> str | None:
        """Its symbol, or else its locus tag."""
        if self._feature is not None:
            return naming.gene_name(self._feature) or None
        return naming.gene_name_given_by(describing_feature(self)) or None

    @property
    def biotype(self) -> str:
        """What kind it is, such as "protein_coding", "tRNA" or "pseudogene"."""
        of_transcripts = [transcript.biotype for transcript in self._transcripts]
        speaker = describing_feature(self)
        return naming.gene_biotype(speaker, of_transcripts, is_implied=self._feature is None)

    @property
    def is_pseudo(self) -> bool:
        """Whether its type, a flag or its biotype says that it is a pseudogene."""
        if self._feature is not None:
            return is_pseudo(self._feature)
        return is_pseudo(describing_feature(self)) or self.biotype == naming.PSEUDOGENE

    @property
    def sequence_id(self) -> str:
        """The name of its sequence, as in GTF and other standard output."""
        return str(self._owner.record.id)

    @property
    def location(self) -> Location:
        """That of its feature, or else the stretch that its transcripts cover."""
        location = None if self._feature is None else self._feature.location
        if location is None:
            location = self._around_transcripts()
        assert location is not None, "only what lies on the sequence becomes a gene"
        return location

    @property
    def strand(self) -> int | None:
        """That of its location: 1 or -1, unless it has none or both."""
        strand: int | None = self.location.strand
        return strand

    @property
    def feature(self) -> SeqFeature | None:
        """The feature of the record, unless the source only implies this gene."""
        return self._feature

    @property
    def transcripts(self) -> list[Transcript]:
        return list(self._transcripts)

    def _around_transcripts(self) -> Location | None:
        circle, spans = self._owner.circumference, []
        for transcript in self._transcripts:
            start, end = ends_of_transcript(transcript)
            strands = {part.strand for part in parts_of_transcript(transcript)}
            strand = strands.pop() if len(strands) == 1 else None
            spans.append(span(start, end + circle if end < start else end, strand))
        return wrapped(extent(spans), circle)


def describing_feature(gene: Gene) -> SeqFeature:
    """The first transcript speaks for a gene that has no feature."""
    return shown_feature(gene._transcripts[0]) if gene.feature is None else gene.feature


def features_below(gene: Gene) -> Iterator[SeqFeature]:
    """Yield those of its transcripts and their CDS."""
    for transcript in gene._transcripts:
        for feature in (transcript.feature, transcript.cds_feature):
            if feature is not None:
                yield feature


def gene_of(item: Gene | Transcript) -> Gene:
    """Return a transcript's gene, or a gene itself."""
    return item.gene if isinstance(item, Transcript) else item


def owner_of(gene: Gene) -> RecordGenes:
    """Return the genes of the record that a gene lies on."""
    return gene._owner


def transcripts_in_order(gene: Gene, log: Log) -> list[Transcript]:
    """Give those that GTF and BED can hold, and report the rest."""
    kept = []
    for transcript in gene.transcripts:
        if is_in_order(transcript):
            kept.append(transcript)
        else:
            log.lose_gene(
                kinds.TRANS_SPLICED, transcript.id, "transcript", of=own_feature(transcript)
            )
            log.declare(kinds.TRANS_SPLICED, transcript.cds_feature)
    if gene.transcripts and not kept:
        log.declare(kinds.TRANS_SPLICED, gene.feature)
    return kept


def transcript_parts(genes: RecordGenes) -> list[SeqFeature]:
    """List the exons, codons, UTRs and the like of all transcripts, each once, but no CDS."""
    members = (one for transcript in genes.transcripts for one in members_of(transcript))
    return list({id(one): one for one in members if one.type != "CDS"}.values())


def report_parts(genes: RecordGenes, log: Log) -> None:
    """Report the parts of transcripts, for a format that has only their exons and CDS."""
    parts = transcript_parts(genes)
    log.declare(kinds.TRANSCRIPT_PARTS, parts)
    if lost := [part for part in parts if part.type not in EXONS and part.type not in CODONS]:
        log.lose(kinds.TRANSCRIPT_PARTS, f"{lost[0].type} {label(lost[0])}", len(lost), of=lost)


def _own_names(gene: Gene) -> Iterable[str]:
    return [gene.name or ""] if gene.feature is None else naming.names_in(gene.feature)


def _names_below(gene: Gene) -> Iterator[str]:
    yield from (transcript.id for transcript in gene._transcripts)
    for feature in features_below(gene):
        yield from naming.names_in(feature)


def _other_names(gene: Gene) -> Iterator[str]:
    own = [] if gene.feature is None else [gene.feature]
    for feature in (*own, *features_below(gene)):
        yield from naming.other_names_in(feature)


# One gene's name counts for more than another's synonym.
_KINDS_OF_NAME: list[Callable[[Gene], Iterable[str]]] = [
    lambda gene: [gene.id],
    _own_names,
    _names_below,
    _other_names,
]


def names_by_rank(gene: Gene) -> list[list[str]]:
    return [list(dict.fromkeys(filter(None, names_of(gene)))) for names_of in _KINDS_OF_NAME]


def all_names(gene: Gene) -> set[str]:
    return {name for names_of in _KINDS_OF_NAME for name in names_of(gene)} - {""}


def genes_named(name: str, genes: list[Gene]) -> list[Gene]:
    """Return the genes that a name fits best."""
    return _best_named(name, genes, _KINDS_OF_NAME)


def transcripts_named(name: str, genes: list[Gene]) -> list[Transcript]:
    """Return the transcripts of some genes that a name fits best."""
    transcripts = [transcript for gene in genes for transcript in gene._transcripts]
    return _best_named(name, transcripts, [lambda transcript: [transcript.id], _transcript_names])


def _transcript_names(transcript: Transcript) -> set[str]:
    """Return its names and those of its protein, but not those that it repeats from its gene."""
    names: set[str] = set()
    for feature in (transcript.feature, transcript.cds_feature):
        if feature is not None:
            names.update(naming.names_in(feature), naming.other_names_in(feature))
    return names.difference([transcript.gene.id], _own_names(transcript.gene))


def _best_named(
    name: str, candidates: list[Named], kinds_of_name: list[Callable[[Named], Iterable[str]]]
) -> list[Named]:
    """Return those that have a name as its best kind. Case counts only if it tells them apart."""
    for spell in (str, str.casefold):
        wanted = spell(name)
        for names_of in kinds_of_name:
            found = [named for named in candidates if wanted in map(spell, names_of(named))]
            if found and name:
                return found
    return []


def are_one_gene(genes: list[Gene]) -> bool:
    """Tell whether some genes all lie at one place, and each is in a record of its own."""
    places = {(gene.sequence_id, str(gene.location)) for gene in genes}
    return len(places) == 1 and len({id(gene._owner) for gene in genes}) == len(genes)


def fits_several(name: str, found: Sequence[Gene | Transcript]) -> str:
    """Return the message about a name that fits several genes, or several transcripts."""
    noun = "genes" if isinstance(found[0], Gene) else "transcripts"
    ids = ", ".join(named.id for named in found[:_MOST_LISTED])
    more = " and more" if len(found) > _MOST_LISTED else ""
    return f"{name!r} fits {len(found):,} {noun}: {ids}{more}; give one of those ids"
