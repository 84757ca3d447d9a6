"""Ids, names, other names and biotypes of genes and transcripts. These are the only rules for them.

An *id* is unique in an output and needs no escaping. A *name* is what people call a gene, and may
be shared. A *key* is the ``ID`` that a writer gives any feature.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Sequence

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from ..records.feature_types import GENES, TRANSCRIPTS
from ..records.features import NO_ID
from ..records.sequences import safe, without_database
from ..records.unique_names import UniqueNames
from ..reporting.log import Log, kinds
from ..streams.text import encodable, flat_text
from .hierarchy import Lineage, is_pseudo, stated_biotype

PROTEIN_CODING, PSEUDOGENE = "protein_coding", "pseudogene"
# Symbols come first: as its Name, GadFly has an annotation's number, and Web Apollo a description.
GENE_NAMES = ("gene", "symbol", "Name", "gene_name", "gene_symbol", "label")
SYNONYMS = ("gene_synonym", "synonym", "Alias")
# What a transcript or a CDS calls its gene.
_NAMES_OF_ITS_GENE = ("gene_name", "gene_symbol", "gene", "locus_tag")
_IDS = ("ID", "gene_id", "geneID", "transcript_id", "locus_tag", "uniquename", "standard_name")
_OTHER_NAMES = (*GENE_NAMES, "transcript_name", "transcript_symbol", "protein_id")
_SYSTEMATIC_NAME = re.compile(r"[A-Z][A-Za-z0-9_.]*[0-9]{3}[A-Za-z]?")
_VERSION = re.compile(r"\.[0-9]+$")
# With what we add to one that two inputs have.
_ROW_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)*")
# Web Apollo names a feature so until a curator does. Its first versions left out the hyphens.
_UUID = re.compile(r"[0-9a-f]{8}-[0-9a-f]{4}(?![0-9a-z])|[0-9a-f]{32}", re.IGNORECASE)
# GTF has no way to escape these, and programs split BED's names at a space.
_UNSAFE = re.compile(r'[\s";,=\\]+')


def stated(feature: SeqFeature | None, *keys: str) -> str:
    """Give the value of the first of some qualifiers that a feature has."""
    if feature is not None:
        qualifiers = feature.qualifiers
        for key in keys:
            if key in qualifiers and (values := qualifiers[key]) and values[0]:
                return str(values[0])
    return ""


# Ids and keys.


def plain_id(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = flat_text(text, Log())
    return _UNSAFE.sub("_", text.strip()) or "_"


def lasting_id(feature: SeqFeature) -> str:
    """An ``ID`` that is only a number is often a row of a database, as in Chaos."""
    own = stated(feature, "ID")
    if own[:1].isdigit() and _ROW_NUMBER.fullmatch(own):
        return stated(feature, "uniquename") or own
    return own


def keys_for(
    features: Sequence[SeqFeature], taken: UniqueNames, fit: Callable[[str], str]
) -> list[str]:
    """Give the keys of a default output. Features that have an ID choose first."""
    keys = [name and taken.unique(fit(name)) for name in (stated(one, "ID") for one in features)]
    pairs = zip(keys, features, strict=True)
    return [key or taken.unique(fit(_invented_key(feature))) for key, feature in pairs]


def _invented_key(feature: SeqFeature) -> str:
    if feature.id and feature.id != NO_ID:
        return str(feature.id)
    if tag := stated(feature, "locus_tag", "gene"):
        return f"{feature.type}-{tag}"
    return str(feature.type) or "feature"


def _stated_transcript_id(transcript: SeqFeature) -> str:
    """Ensembl's GenBank has it as ``/standard_name``."""
    name = stated(transcript, "transcript_id") or lasting_id(transcript)
    if not name and len(stated(transcript, "standard_name").split()) == 1:
        name = stated(transcript, "standard_name")
    return name or stated(transcript, "label")


class TakenIds:
    """The keys and ids of one standard output so far.

    An id that two features state gets ``_2``, because ``.2`` would pass for a version.
    """

    def __init__(self, log: Log | None = None) -> None:
        self.keys, self._genes, self._transcripts = UniqueNames(), UniqueNames(), UniqueNames()
        self._log = log or Log()

    def pack(self) -> None:
        for names in (self.keys, self._genes, self._transcripts):
            names.pack()

    def keys_for(self, features: Sequence[SeqFeature]) -> list[str]:
        names = [encodable(lasting_id(feature)) for feature in features]
        if self.keys.take_all(names):
            return names
        keys = [name and self.keys.unique(name, "_") for name in names]
        pairs = zip(keys, features, strict=True)
        return [key or self.keys.unique(encodable(_invented_key(one))) for key, one in pairs]

    def _unique(self, names: UniqueNames, wanted: str, noun: str) -> str:
        wanted = plain_id(wanted)
        given = names.unique(wanted, "_")
        if given != wanted:
            self._log.warn(kinds.REPEATED_GENE_ID.fill(feature=noun), f"{wanted} is also {given}")
        return given

    def for_gene(self, gene: SeqFeature, key: str) -> str:
        wanted = (
            stated(gene, "gene_id")
            or lasting_id(gene)
            or stated(gene, "locus_tag", "gene", "label")
        )
        return self._unique(self._genes, wanted or key, "gene")

    def for_implied_gene(self, transcript: SeqFeature, cds: SeqFeature | None, key: str) -> str:
        """The arguments are those of its first transcript."""
        if name := gene_named_by(transcript):
            return self._unique(self._genes, name, "gene")
        name = stated(cds, "protein_id") or stated(transcript, "label") or key
        return self._genes.unique(plain_id(f"gene-{name}"))

    def for_transcript(self, transcript: SeqFeature, key: str, *, is_copy: bool = False) -> str:
        """A transcript with several CDS has a copy for each after the first."""
        wanted = _stated_transcript_id(transcript)
        if wanted and not is_copy:
            return self._unique(self._transcripts, wanted, "transcript")
        return self._transcripts.unique(plain_id(stated(transcript, "transcript_id") or key))

    def for_gene_as_transcript(self, gene_id: str) -> str:
        return self._transcripts.unique(f"{gene_id}:transcript")


# Names.


def is_uuid(name: str) -> bool:
    return bool(_UUID.match(name))


def gene_named_by(transcript: SeqFeature) -> str:
    """Give the id that a transcript which lies in no gene has for its gene."""
    return stated(transcript, "gene_id", "geneID", "locus_tag", "gene")


def gene_name(gene: SeqFeature) -> str:
    return stated(gene, *GENE_NAMES, "locus_tag")


def gene_name_given_by(transcript: SeqFeature) -> str:
    """This names a gene that the source only implies."""
    return stated(transcript, *_NAMES_OF_ITS_GENE, "label")


def own_gene_name(transcript: SeqFeature) -> str:
    """StringTie joins genes of several names, and each transcript keeps that of its own."""
    return stated(transcript, "gene_name", "gene_symbol")


def synonyms_of(gene: SeqFeature) -> list[str]:
    names = [name for key in (*GENE_NAMES, *SYNONYMS) for name in gene.qualifiers.get(key, ())]
    return [name for name in dict.fromkeys(names) if name not in ("", gene_name(gene))]


def locus_tag(gene: SeqFeature) -> str:
    """An id that looks like a tag serves as one. So does any id, if the gene has no name."""
    name = stated(gene, *GENE_NAMES)
    ids = [stated(gene, key) for key in ("uniquename", "gene_id", "ID")]
    systematic = [one for one in ids if _SYSTEMATIC_NAME.fullmatch(one)]
    systematic.sort(key=name.__eq__)
    last_resort = [] if name else ["_".join(one.split()) for one in ids if one]
    return stated(gene, "locus_tag") or next(iter(systematic + last_resort), "")


def transcript_name(transcript: SeqFeature) -> str:
    return stated(transcript, "Name", "transcript_name", "transcript_symbol", "label")


def ids_in(feature: SeqFeature) -> Iterator[str]:
    """Yield the values from which a feature's id may come."""
    for key in _IDS:
        yield from feature.qualifiers.get(key, ())


def names_in(feature: SeqFeature) -> Iterator[str]:
    """Yield the ids and names by which a gene is found through one of its features."""
    yield from ids_in(feature)
    for key in _OTHER_NAMES:
        yield from feature.qualifiers.get(key, ())


def other_names_in(feature: SeqFeature) -> Iterator[str]:
    """Yield the synonyms and accessions by which it is found if no gene has that as a name."""
    qualifiers = feature.qualifiers
    for key in (*SYNONYMS, "old_locus_tag"):
        for value in qualifiers.get(key, ()):
            # GenBank puts several in one value.
            yield from value.split("; ")
    for key in ("gene_id", "transcript_id", "protein_id"):
        yield from (_VERSION.sub("", value) for value in qualifiers.get(key, ()))
    # Those of a CDS are mostly of its domains, which many genes share.
    if feature.type != "CDS":
        for reference in qualifiers.get("db_xref", ()):
            yield from (reference, reference.partition(":")[2])


def search_form(name: str) -> str:
    """Spell a name so that all its spellings meet."""
    return plain_id(name).casefold()


# The ids of default FASTA, which stay as the releases gave them.


def own_name(feature: SeqFeature, shared: Container[str] = ()) -> str:
    name = stated(feature, "Name")
    # Some annotators, such as Bakta, put a description there.
    if len(name.split()) > 1 or name in feature.qualifiers.get("product", ()) or name in shared:
        name = ""
    accession = "protein_id" if feature.type == "CDS" else "transcript_id"
    return name or stated(feature, accession, "produces_seq")


class UsualIds:
    """Names the sequences of one output. A ``Name`` that several genes share is no id."""

    def __init__(self) -> None:
        # The names so far, and each with its gene.
        self._seen = UniqueNames()

    def of(self, lineages: list[Lineage[SeqFeature]], record: SeqRecord) -> list[str]:
        self._seen.pack()
        named = [[one.feature, *self._transcripts_above(one)] for one in lineages]
        shared = set()
        for lineage, features in zip(lineages, named, strict=True):
            gene = lineage.root if lineage.gene is None else lineage.gene
            owner = stated(gene, "ID") or str(id(gene))
            for name in {stated(feature, "Name") for feature in features}:
                if name and self._is_of_other_gene(name, owner):
                    shared.add(name)
                elif name:
                    self._seen.taken.update((name, f"{name}\t{owner}"))
        pairs = zip(lineages, named, strict=True)
        return [self._usual(lineage, features, shared, record) for lineage, features in pairs]

    def _is_of_other_gene(self, name: str, gene: str) -> bool:
        # Tiles that overlap have the same gene, whose ID has been numbered.
        return name in self._seen and not any(
            f"{name}\t{one}" in self._seen for one in (gene, _VERSION.sub("", gene))
        )

    def _transcripts_above(self, lineage: Lineage[SeqFeature]) -> list[SeqFeature]:
        if lineage.transcript is None:
            return []
        ancestors = lineage.ancestors()
        return [one for one in ancestors if one is lineage.transcript or one.type in TRANSCRIPTS]

    def _usual(
        self,
        lineage: Lineage[SeqFeature],
        features: list[SeqFeature],
        shared: set[str],
        record: SeqRecord,
    ) -> str:
        """A feature without a name takes its transcript's, or else its gene's."""
        for feature in features:
            if name := own_name(feature, shared):
                return name
        for feature in (*features[1:], features[0]):
            if name := stated(feature, "ID"):
                return name
        name = (
            lineage.inherited("locus_tag")
            or lineage.inherited("gene")
            or lineage.inherited("label")
        )
        return name or f"{safe(without_database(record))}_{lineage.feature.type}"


# Biotypes.


def gene_biotype(speaker: SeqFeature, of_transcripts: list[str], *, is_implied: bool) -> str:
    """``speaker`` is the gene's feature, or the first transcript of an implied gene."""
    keys = ("gene_biotype", "gene_type") if is_implied else ("gene_biotype", "gene_type", "biotype")
    if biotype := stated_biotype(speaker, keys):
        return biotype
    if is_pseudo(speaker):
        return PSEUDOGENE
    if not is_implied:
        # One dead transcript does not make a pseudogene.
        of_transcripts = [one for one in of_transcripts if not one.endswith(PSEUDOGENE)]
    if PROTEIN_CODING in of_transcripts:
        return PROTEIN_CODING
    telling = [one for one in of_transcripts if one not in ("mRNA", "transcript")]
    return next(iter(telling + of_transcripts), "other")


def transcript_biotype(lineage: Lineage[SeqFeature], cds: SeqFeature | None, is_made: bool) -> str:
    """``is_made`` says that the transcript is there only for the sake of its CDS."""
    transcript = lineage.feature
    if biotype := stated_biotype(transcript, ("transcript_biotype", "transcript_type", "biotype")):
        return biotype
    if lineage.is_pseudo() or (is_made and cds is not None and is_pseudo(cds)):
        return PSEUDOGENE
    if cds is not None and not is_pseudo(cds):
        return PROTEIN_CODING
    if transcript.type in GENES:
        return "transcript"
    return stated(transcript, "ncRNA_class") or str(transcript.type)
