"""The reading option ``find_cds``, which gives a transcript its longest open reading frame."""

from __future__ import annotations

import re

from Bio.SeqFeature import SeqFeature
from Bio.SeqRecord import SeqRecord

from .. import __version__
from ..records.feature_types import GENES, LANDMARKS, MATCHES, TRANSCRIPTS
from ..records.features import NO_ID, Qualifiers, first, label, new_feature
from ..records.locations import has_remote_parts
from ..records.ontology import kinds_of
from ..records.residues import UNKNOWN
from ..records.unique_names import UniqueNames
from ..reporting.log import Log, kinds
from .coding.coding_sequence import ORF_INFERENCE, Coding, mark_as_worked_out
from .coding.exons import ExonChain
from .coding.genetic_codes import GeneticCode, code_number, genetic_code
from .coding.recoding import Recoding
from .coding.translation import Bounds, translate_along
from .hierarchy import BIOTYPE_KEYS, Lineage, is_trans_spliced, stated_biotype
from .record_genes import RecordGenes
from .transcript import Transcript, lineage_of_transcript, members_of, parts_of_transcript

# Without the stop codon, as EMBOSS's getorf counts.
_FEWEST_CODONS = 30
_MAY_CODE = kinds_of("mRNA") | {
    "transcript",
    "mature_transcript",
    "NMD_transcript_variant",
    "nonsense_mediated_decay",
    "non_stop_decay",
}
# In a type or a biotype, such as Ensembl's.
_NOT_CODING = re.compile(
    r"(?<!m)RNA|tmRNA|non.?coding|ribozyme|retained_intron|processed_transcript|sense_|antisense"
    r"|transposable_element$|transposon|mobile|repeat",
    re.IGNORECASE,
)


def add_longest_orfs(record: SeqRecord, default_code: str, log: Log) -> int:
    """Give a CDS to each transcript of an unclipped record that lacks one, and count the new CDS.

    ``default_code`` is the genetic code where neither a gene nor the record states one.
    """
    ids = UniqueNames()
    ids.taken.update(first(feature.qualifiers, "ID") for feature in record.features)
    # The new CDS that follow each feature, by its identity.
    following: dict[int, list[SeqFeature]] = {}
    features = [feature for feature in record.features if feature.type not in MATCHES]
    with RecordGenes(record, features) as genes:
        default_code = default_code or genes.shared_code()
        for transcript in genes.transcripts:
            if transcript.cds_feature is not None or not _may_code(transcript):
                continue
            lineage = lineage_of_transcript(transcript)
            code = genes.stated_code(lineage.feature) or default_code
            if (cds := _longest_orf_of(transcript, code, genes, log)) is not None:
                _link(cds, lineage, ids)
                last = max([lineage.feature, *members_of(transcript)], key=genes.index)
                following.setdefault(id(last), []).append(cds)
    if following:
        record.features = [
            feature for old in record.features for feature in (old, *following.get(id(old), ()))
        ]
    return sum(map(len, following.values()))


def _may_code(transcript: Transcript) -> bool:
    """Tell whether nothing says that a transcript is non-coding, a pseudogene, or of no gene."""
    lineage = lineage_of_transcript(transcript)
    kind = lineage.feature.type
    if lineage.is_pseudo() or (kind in TRANSCRIPTS and kind not in _MAY_CODE):
        return False
    # Apollo gives a transposon, or a remark, a transcript only to say where it lies.
    if lineage.gene is None and any(above.type not in LANDMARKS for above in lineage.ancestors()):
        return False
    # In standard GFF3 it cannot keep such a parent.
    if lineage.above is None and "original_parent" in lineage.feature.qualifiers:
        return False
    for feature in lineage:
        source_type = first(feature.qualifiers, "source_type") if feature.type in GENES else ""
        biotype, key = stated_biotype(feature, BIOTYPE_KEYS), first(feature.qualifiers, "gbkey")
        has_class = "ncrna_class" in map(str.lower, feature.qualifiers)
        if has_class or any(map(_NOT_CODING.search, (feature.type, source_type, biotype, key))):
            return False
    return True


def _longest_orf_of(
    transcript: Transcript, code: str, genes: RecordGenes, log: Log
) -> SeqFeature | None:
    """Return a transcript's longest open reading frame as a CDS, or warn that it has none."""
    feature, parts = lineage_of_transcript(transcript).feature, parts_of_transcript(transcript)
    exons = ExonChain.of(parts)
    bases = genes.bases.spliced(exons) or UNKNOWN
    is_whole = not (has_remote_parts(feature.location) or genes.lacks_exons(feature))
    if UNKNOWN in bases or not is_whole or not all(part.strand for part in parts):
        log.warn(kinds.ORF_NOT_SOUGHT, feature=label(feature))
        return None
    start, codons = longest_orf(bases, genetic_code(code))
    if codons < _FEWEST_CODONS:
        log.warn(kinds.NO_ORF, feature=label(feature))
        return None
    qualifiers: Qualifiers = {"codon_start": ["1"], "inference": [f"{ORF_INFERENCE}:{__version__}"]}
    if number := code_number(code):
        qualifiers["transl_table"] = [str(number)]
    cds = new_feature(None, "CDS", NO_ID, qualifiers)
    path = exons.cut(start)
    coding = Coding(cds, genetic_code(code), Recoding.of(qualifiers))
    translation = translate_along(path, coding, Bounds(path[0].first_base), genes.bases)
    assert translation, "the frame begins where its path does"
    cds.location, qualifiers["translation"] = translation.location, [translation.protein]
    mark_as_worked_out(qualifiers)
    return cds


def longest_orf(bases: str, code: GeneticCode) -> tuple[int, int]:
    """Return the offset and the codons of the longest frame from an ATG to a stop, or to the end.

    Of several that are equally long, the first counts.
    """
    found = [(0, 0)]
    for frame in range(3):
        for stretch in re.finditer(r"[^*]+", code.translate(bases[frame:])):
            begin, end = frame + 3 * stretch.start(), frame + 3 * stretch.end()
            start = bases.find("ATG", begin, end)
            while start >= 0 and start % 3 != frame:
                start = bases.find("ATG", start + 1, end)
            if start >= 0:
                found.append((start, (end - start) // 3))
    return max(found, key=lambda orf: (orf[1], -orf[0]))


def _link(cds: SeqFeature, lineage: Lineage[SeqFeature], ids: UniqueNames) -> None:
    """Make a new CDS that of its transcript. In a flat record, its place and its tags do that."""
    transcript, shared = lineage.feature, {}
    if parent := first(transcript.qualifiers, "ID"):
        cds.id = ids.unique(f"{parent}:CDS")
        shared = {"ID": [cds.id], "Parent": [parent]}
    for key in ("gene", "locus_tag"):
        if value := lineage.inherited(key):
            shared[key] = [value]
    if is_trans_spliced(transcript):
        shared["trans_splicing"] = [""]
    cds.qualifiers = shared | cds.qualifiers
    if transcript.type == "transcript":
        transcript.type = "mRNA"
