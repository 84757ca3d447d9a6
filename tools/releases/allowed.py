"""The wrong results of earlier releases. Only these may differ today.

Each is known by words of the changelog, and a test finds them there.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from .judging import ABSENT, Difference

Test = Callable[[Difference], bool]


@dataclass(frozen=True)
class Correction:
    """``fields`` is a pattern for the output and the path of a difference, without its numbers."""

    words: str
    # The last release that was wrong.
    until: str
    fields: str = ".*"
    test: Test = lambda difference: True

    def explains(self, difference: Difference) -> bool:
        steps = [step for step in difference.path if isinstance(step, str)]
        field = f"{difference.output} {'/'.join(steps)}"
        if difference.release > self.until or not re.fullmatch(self.fields, field):
            return False
        return self.test(difference)


def _in_cases(names: str) -> Test:
    """These small cases were written to show a wrong result, and the tests have the right one."""
    return lambda difference: re.split("[-.]", difference.source)[1] in names.split()


def _is_original(difference: Difference) -> bool:
    return difference.is_original


def _is_joined(difference: Difference) -> bool:
    return [",".join(difference.then)] == difference.now


def _is_opened(difference: Difference) -> bool:
    """No end has moved."""
    ends = [re.sub("Before|After", "Exact", text) for text in (difference.then, difference.now)]
    return ends[0] == ends[1] and difference.now.count("Exact") < difference.then.count("Exact")


def _is_reordered(difference: Difference) -> bool:
    if difference.path[-1] != "location":
        return difference.now == ABSENT
    parts = [
        re.findall(r"SimpleLocation.*?strand=-?1", one) for one in (difference.then, difference.now)
    ]
    positions = [sorted(re.findall("[0-9]+", " ".join(some))) for some in parts]
    return len(parts[0]) > 1 and positions[0] == positions[1]


def _has_become_site(difference: Difference) -> bool:
    then, now = (re.findall("[0-9]+", text)[:2] for text in (difference.then, difference.now))
    return not difference.is_marked and int(then[0]) + 1 == int(then[1]) and now == [then[1]] * 2


def _steps_in(gap: object) -> dict[str, int]:
    """Add up each kind of step, so that only their order may differ."""
    totals: Counter[str] = Counter()
    for step, size in re.findall("([MID])([0-9]+)", str(gap)):
        totals[step] += int(size)
    return totals


def _has_only_gained(difference: Difference) -> bool:
    then, now = difference.then, difference.now
    return then == ABSENT or (isinstance(then, list) and all(value in now for value in then))


def _is_added_to_unmarked(difference: Difference) -> bool:
    return not difference.is_marked and difference.then == ABSENT


def _reaches_291(difference: Difference) -> bool:
    """That is where the mRNA's row ends, and gffread's exon."""
    return bool(re.search(r"\(290\)|\b291\b", str(difference.now)))


def _is_of_genbank(difference: Difference) -> bool:
    return difference.source.endswith(".gb")


_UNMARKED = "is read as another program's would be"
CORRECTIONS = [
    Correction(
        _UNMARKED,
        "0.1.0",
        "a.(game|gff3) read/features/qualifiers/(gene|locus_tag|protein_id|translation)",
        _is_added_to_unmarked,
    ),
    Correction(
        _UNMARKED,
        "0.1.0",
        "a.gff3 read/features/qualifiers/translation",
        # Only its second sequence needed a mark.
        lambda difference: (
            _in_cases("cds_on_two_sequences")(difference) and difference.then == ABSENT
        ),
    ),
    Correction(
        "A protein that we work out has the qualifier `translation_from`",
        "0.1.0",
        "a.(game|gff3) read/features/qualifiers/translation_from",
        lambda difference: difference.then == ABSENT,
    ),
    Correction(
        "The rows of one CDS that a record has as features of their own are one CDS",
        "0.3.0",
        "a.(gff3|db) written/.*",
        _in_cases("gemoma_prediction rows_without_parent_row"),
    ),
    Correction(
        _UNMARKED,
        "0.1.0",
        "a.gff3 read/features/location",
        lambda difference: not difference.is_marked and _is_opened(difference),
    ),
    Correction(
        "Some CDS and proteins that 0.1.0 got wrong are now right",
        "0.1.0",
        test=_in_cases(
            """celera_codon_types code_on_transcript code_with_zero error_on_minus_strand multiline
            mrna_without_exons open_ends other_start_codon parent_is_also_protein
            part_in_another_entry partial_with_phase peptide_of_pseudogene same_row_twice
            selenocysteine stop_outside_cds values_of_each_row every_element fuzzy_operator
            trans_spliced_cds celera_workspace"""
        ),
    ),
    Correction("Commas inside `anticodon`", "0.1.0", r".*/anticodon", _in_cases("bare_commas")),
    Correction("A placeholder is no accession", "0.1.0", test=_in_cases("placeholder_accession")),
    Correction(
        "`Is_circular` goes on the feature that stands for the whole sequence",
        "0.1.0",
        "a.gff3 written/rows/count",
        lambda difference: difference.is_marked and difference.now == difference.then - 1,
    ),
    Correction(
        "Some proteins and CDS that were wrong are now right",
        "0.2.0",
        test=_in_cases("exons_share_an_id marks_of_prodigal read_through_row types_by_accession"),
    ),
    Correction(
        "partial genes from gene finders",
        "0.2.0",
        "standard.gff3 read/features/location",
        _is_opened,
    ),
    Correction(
        "partial genes from gene finders",
        "0.1.0",
        "a.gff3 written/rows/partial",
        lambda difference: not difference.is_marked and difference.now == "true",
    ),
    Correction(
        "GenBank isoforms that went to the wrong mRNA",
        "0.2.0",
        "a.db written/(links|rows/Parent)",
        _is_of_genbank,
    ),
    Correction(
        "A bare comma in `product`",
        "0.2.0",
        "(a|standard).gff3 read/features/qualifiers/product",
        lambda difference: not difference.is_marked and _is_joined(difference),
    ),
    Correction(
        "A bare comma in `product`",
        "0.1.0",
        "a.gff3 written/rows/product",
        lambda difference: not difference.is_marked,
    ),
    Correction(
        "were lost and are now read",
        "0.2.0",
        test=_in_cases("markup_in_a_name gene_in_a_wrapper two_root_clades"),
    ),
    Correction(
        "entries without an accession",
        "0.2.0",
        test=_in_cases("before_submission dot_accession"),
    ),
    Correction(
        "A comment that GAME marks as internal",
        "0.3.0",
        "a.(game|db) read/features/qualifiers/internal_note",
        lambda difference: difference.then == ABSENT,
    ),
    Correction(
        "A trans-spliced CDS without residues",
        "0.3.0",
        "standard.gff3 read/features/(location|qualifiers/(codon_start|trans_splicing))",
        _is_reordered,
    ),
    Correction(
        "exons are put in the order of its trans-spliced CDS",
        "0.3.0",
        "standard.gff3 read/features/qualifiers/trans_splicing",
        lambda difference: difference.then == ABSENT,
    ),
    Correction(
        "A transcript is spliced by its exon rows even where its own row ends elsewhere",
        "0.3.0",
        r"\w+.(gff3|db) (read/features/(location|qualifiers/stated_span)|written/rows/columns)",
        # Each of these real files has one such transcript.
        lambda difference: difference.source.endswith(("FBgn0031208.gff", "tair10.gff3")),
    ),
    Correction(
        "an `insertion_site` whose start equals its end has length zero",
        "0.3.0",
        r"\w+.gff3 read/features/location",
        _has_become_site,
    ),
    Correction(
        "FigTree's `!color` is a clade's `color`",
        "0.3.0",
        ".*/_color",
        lambda difference: difference.then == ABSENT,
    ),
    Correction(
        "More of GAME, Chaos, Chado and XFF is data",
        "0.3.0",
        "a.game read/.*",
        lambda difference: _in_cases("every_element")(difference) and _has_only_gained(difference),
    ),
    Correction(
        "the `Gap` of a sim4 match runs along the feature",
        "0.3.0",
        ".*/Gap",
        lambda difference: _steps_in(difference.then) == _steps_in(difference.now),
    ),
    Correction("a `locus_tag` of over 200 characters", "0.3.0", "a.(gff3|db) .*", _is_original),
    Correction(
        "A UTR row beyond the first or last exon is a part of its transcript",
        "0.4.0",
        r"\w+.(gff3|db) (read/features/location|written/rows/columns)",
        lambda difference: _in_cases("utr_beside_exon")(difference) and _reaches_291(difference),
    ),
    Correction(
        "Exons on both strands follow their `exon_number`",
        "0.4.0",
        "standard.gff3 read/features/location",
        lambda difference: _in_cases("mixed_strands")(difference) and _is_reordered(difference),
    ),
    Correction(
        "A CDS beside an mRNA that has none belongs to that mRNA",
        "0.1.0",
        "a.gff3 (read/features/(location|qualifiers/Parent)|written/.*)",
        lambda difference: (
            _in_cases("cds_beside_empty_mrna")(difference) and not difference.is_marked
        ),
    ),
    Correction(
        "the branch lengths of phyloXML 0.90",
        "0.4.0",
        "a.phyloxml read/.*/branch_length",
        lambda difference: _in_cases("distance")(difference) and difference.then == ABSENT,
    ),
]


def correction_for(difference: Difference) -> str | None:
    return next((one.words for one in CORRECTIONS if one.explains(difference)), None)
