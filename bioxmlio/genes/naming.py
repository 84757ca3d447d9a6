"""Ids, names and biotypes of genes and transcripts. Every output takes them from here."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from Bio.SeqFeature import SeqFeature

from ..errors import Log
from ..records.feature_types import GENES
from ..records.features import NO_ID, first
from ..records.unique_names import UniqueNames
from ..streams.text import flat_text
from .hierarchy import Lineage, is_pseudo

PROTEIN_CODING, PSEUDOGENE = "protein_coding", "pseudogene"
# GTF has no way to escape these, and programs split BED's names at a space.
_UNSAFE = re.compile(r'[\s";,=\\]+')


def stated(feature: SeqFeature | None, *keys: str) -> str:
    """Give the value of the first of some qualifiers that a feature has."""
    if feature is not None:
        for key in keys:
            if value := first(feature.qualifiers, key):
                return value
    return ""


def plain_id(text: str) -> str:
    return _UNSAFE.sub("_", flat_text(text, Log()).strip()) or "_"


def keys_for(
    features: Sequence[SeqFeature], taken: UniqueNames, fit: Callable[[str], str]
) -> list[str]:
    """Give each feature a key that is unique in an output. Those with an ID choose first."""
    keys = [name and taken.unique(fit(name)) for name in (stated(one, "ID") for one in features)]
    pairs = zip(keys, features, strict=True)
    return [key or taken.unique(fit(_invented_key(feature))) for key, feature in pairs]


def _invented_key(feature: SeqFeature) -> str:
    if feature.id and feature.id != NO_ID:
        return str(feature.id)
    if tag := stated(feature, "locus_tag", "gene"):
        return f"{feature.type}-{tag}"
    return str(feature.type) or "feature"


class TakenIds:
    """The keys and ids of one output so far. No two genes, and no two transcripts, get one id."""

    def __init__(self) -> None:
        self.keys, self._genes, self._transcripts = UniqueNames(), UniqueNames(), UniqueNames()

    def pack(self) -> None:
        for names in (self.keys, self._genes, self._transcripts):
            names.pack()

    def for_gene(self, gene: SeqFeature, key: str) -> str:
        return self._genes.unique(
            plain_id(stated(gene, "gene_id", "ID", "locus_tag", "gene") or key)
        )

    def for_implied_gene(self, transcript: SeqFeature, cds: SeqFeature | None, key: str) -> str:
        """The arguments are those of its first transcript."""
        name = gene_named_by(transcript) or f"gene-{stated(cds, 'protein_id') or key}"
        return self._genes.unique(plain_id(name))

    def for_transcript(self, transcript: SeqFeature, key: str) -> str:
        return self._transcripts.unique(plain_id(stated(transcript, "transcript_id") or key))


def gene_named_by(transcript: SeqFeature) -> str:
    """Give what a transcript that lies in no gene calls its gene."""
    return stated(transcript, "gene_id", "geneID", "locus_tag", "gene")


def gene_name(gene: SeqFeature | None, transcript: SeqFeature | None) -> str:
    """A gene that the source only implies is named by its first transcript."""
    speaker = transcript if gene is None else gene
    return stated(gene, "Name") or stated(speaker, "gene_name", "gene", "locus_tag")


def transcript_name(transcript: SeqFeature) -> str:
    return stated(transcript, "Name", "transcript_name")


def gene_biotype(gene: SeqFeature | None, speaker: SeqFeature, of_transcripts: list[str]) -> str:
    if biotype := stated(speaker, "gene_biotype", "gene_type") or stated(gene, "biotype"):
        return biotype
    if is_pseudo(speaker):
        return PSEUDOGENE
    if gene is not None:
        # One dead transcript does not make a pseudogene.
        of_transcripts = [one for one in of_transcripts if not one.endswith(PSEUDOGENE)]
    if PROTEIN_CODING in of_transcripts:
        return PROTEIN_CODING
    return next(iter(of_transcripts), "other")


def transcript_biotype(lineage: Lineage[SeqFeature], cds: SeqFeature | None, is_made: bool) -> str:
    """``is_made`` says that the transcript is there only for the sake of its CDS."""
    transcript = lineage.feature
    if biotype := stated(transcript, "transcript_biotype", "transcript_type", "biotype"):
        return biotype
    if lineage.is_pseudo() or (is_made and cds is not None and is_pseudo(cds)):
        return PSEUDOGENE
    if cds is not None and not is_pseudo(cds):
        return PROTEIN_CODING
    if transcript.type in GENES:
        return "transcript"
    return stated(transcript, "ncRNA_class") or str(transcript.type)
