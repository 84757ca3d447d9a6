"""Notices CDS that need another genetic code, in a file that states none."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from Bio.SeqRecord import SeqRecord

from ...records.features import label
from ...records.residues import Bases
from ...reporting.findings import Verdicts
from ...reporting.log import Log, kinds
from .coding_sequence import has_exception
from .genetic_codes import GeneticCode, genetic_code
from .translation import Bounds, Translation, translate, translate_along

_BACTERIAL = 11
# The likeliest first, among codes that fit equally well.
_USUAL_CODES = (_BACTERIAL, 4, 2, 5, 3, 6, 9, 13, 14, 15, 10)
_ANIMAL_MITOCHONDRIA_FIRST = (_BACTERIAL, 2, 5, 4, 3, 6, 9, 13, 14, 15, 10)
_SIZES_OF_ANIMAL_MITOCHONDRIA = range(10_000, 30_000)


def advise_on_code(
    translations: Sequence[Translation],
    record: SeqRecord,
    bases: Bases,
    verdicts: Verdicts,
    log: Log,
) -> None:
    """Warn of the CDS of one record that another code would mend, and name that code.

    If no code would, and most are broken, the fault is likely in a supplied FASTA file.
    """
    if not _advise(translations, record, bases, verdicts, log) and record.id in verdicts.fasta_of:
        broken = sum(one.verdict is False or "*" in one.protein for one in translations)
        if broken > max(len(translations) / 2, 1):
            file = verdicts.fasta_of[record.id]
            detail = f"{broken:,} of {len(translations):,} on {record.id} in {file}"
            log.warn(kinds.WRONG_FASTA, detail)


def _advise(
    translations: Sequence[Translation],
    record: SeqRecord,
    bases: Bases,
    verdicts: Verdicts,
    log: Log,
) -> bool:
    unstated = [one for one in translations if not one.coding.has_stated_code]
    doubtful = [one for one in unstated if _is_doubtful(one, bases)]
    doubtful = [one for one in doubtful if not has_exception(one.coding.feature.qualifiers)]
    if not doubtful:
        return False
    # A code in which the other CDS lose their stop codons is no remedy.
    stop_codons = Counter(one.stop_codon for one in set(unstated) - set(doubtful) if one.stop_codon)
    is_small_circle = len(record) in _SIZES_OF_ANIMAL_MITOCHONDRIA
    remedies: dict[int, list[Translation]] = {}
    for number in _ANIMAL_MITOCHONDRIA_FIRST if is_small_circle else _USUAL_CODES:
        code = genetic_code(str(number))
        mended = list(filter(None, (_mended(one, code, bases) for one in doubtful)))
        spoilt = sum(stop_codons[codon] for codon in stop_codons.keys() - code.stops)
        # Among many broken CDS, some code will mend a few by chance.
        if len(mended) > max(spoilt, len(doubtful) / 2):
            remedies[number] = mended
    if not remedies:
        return False
    # Each CDS votes for the codes that mend it, and again for those that end it in a stop codon.
    votes = {
        number: len(mended) + sum(one.end.has_stop for one in mended)
        for number, mended in remedies.items()
    }
    verdicts.code_votes.update(votes)
    best = max(votes, key=lambda number: (votes[number], verdicts.code_votes[number]))
    as_good = [number for number in votes if votes[number] == votes[best] and number != best]
    others = f" (other codes that fit: {', '.join(map(str, as_good[:3]))})" if as_good else ""
    detail = "they hold stop codons"
    if best == _BACTERIAL and not any(one.coding.known_protein for one in remedies[best]):
        detail, others = "they start with GTG, as in bacteria and plastids", ""
    kind = kinds.UNSTATED_CODE.fill(code=best, sequence=record.id, others=others)
    for translation in remedies[best]:
        log.warn(kind, detail, feature=label(translation.coding.feature))
    if verdicts.code_votes[best] == max(verdicts.code_votes.values()):
        notice = log.repairs[kind.text]
        notice.example, notice.advice = detail, kind.advice
    return True


def _is_doubtful(translation: Translation, bases: Bases) -> bool:
    coding, protein = translation.coding, translation.protein
    if coding.open_start or coding.open_end or coding.frame or not protein:
        return False
    if coding.known_protein:
        # A stored protein is in no doubt, unless a stop codon interrupts it.
        is_cut_short = "*" in protein.rstrip("*") or len(protein) < len(coding.stored)
        return translation.verdict is False and is_cut_short
    return "*" in protein or _starts_with_valine(translation, bases)


def _starts_with_valine(translation: Translation, bases: Bases) -> bool:
    return translation.protein[:1] == "V" and bases.spliced(translation.parts.cut(0, 3)) == "GTG"


def _mended(translation: Translation, code: GeneticCode, bases: Bases) -> Translation | None:
    """Read a CDS by another code, if that leaves no doubt."""
    coding = replace(translation.coding, code=code, parts=translation.parts)
    if coding.known_protein:
        start = Bounds(coding.parts[0].first_base, coding.parts[0].strand)
        other = translate_along(translation.exons, coding, start, bases)
        return other if other and other.agrees else None
    other = translate(coding, bases)
    has_lost_its_stop = translation.end.has_stop and not other.end.has_stop
    if has_lost_its_stop or "*" in other.protein or _starts_with_valine(other, bases):
        return None
    # Read in the wrong frame, a CDS may lose its stop codons too, but it seldom gains both ends.
    has_start = bases.spliced(other.parts.cut(0, 3)) in code.starts
    last_bases = bases.spliced(other.parts.cut(other.parts.length // 3 * 3))
    has_end = other.end.has_stop or last_bases in ("T", "TA")
    return other if has_start and has_end else None
