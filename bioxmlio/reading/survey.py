"""Works out which inputs describe one sequence, from a first look at each of them.

An input *defines* a sequence if it has its residues, or is Celera's axis for it. Any other only
*refers* to it by name, and is read with the residues of the one that defines it.
"""

from __future__ import annotations

import os
import re
from collections import ChainMap
from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from itertools import takewhile

from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from ..records.fasta_text import bare_name, database_of
from ..records.features import annotations_of
from ..records.placement import PLACEMENTS, Placement, cut_from_parent, lift, placed_length
from ..records.residues import (
    from_segments,
    md5,
    residue_difference,
    same_letters,
    segments_of,
    seq_of,
)
from ..records.sequences import UNNAMED, description_of, id_of
from ..reporting.findings import Facts
from ..reporting.log import Kind, Log, kinds
from ..reporting.notices import IN_DOUBT
from ..reporting.wording import some_names
from ..streams.options import Options
from ..streams.spooling import Slot, TextStore
from ..streams.target import COMPRESSORS
from .axes import Alignment, assembled, by_contig, further_placements
from .joining import species_of
from .rename import with_new_names
from .supplied import STATED_ID, Definition, fasta_path_of
from .workspaces import share_fates


@dataclass(eq=False)
class Mention:
    """One sequence, as one input describes it."""

    # The number of the input.
    input: int
    # Its id while it is read, and once the reading options have been applied.
    stated_id: str
    final_id: str
    # What it has in common with other mentions of the same sequence.
    name: str
    database: str
    length: int
    stretches: dict[int, Slot]
    digest: str
    description: str
    organism: str
    species: str
    placements: list[Placement]
    is_fasta: bool
    is_axis: bool
    fasta_path: str
    # Its placements as its input states them, and the fates that it gives to features.
    stated_placements: list[Placement]
    fates: dict[str, str]
    # The mention whose facts it is read with, and that whose residues it gets.
    definer: Mention | None = None
    donor: Mention | None = None
    # A FASTA sequence that has gone to other inputs gives no record of its own.
    is_absorbed: bool = False
    group: list[Mention] = field(default_factory=list)
    # The inputs that have residues under its name, if it gets none of them.
    unused: list[int] = field(default_factory=list)
    # What the files of a Celera archive say of it: that it lies on an axis, or is one with contigs,
    # and which of its features are obsolete.
    is_aligned: bool = False
    has_contigs: bool = False
    fates_elsewhere: list[dict[str, str]] = field(default_factory=list)

    @property
    def is_known_elsewhere(self) -> bool:
        of_archive = self.is_aligned or self.has_contigs or self.fates_elsewhere
        return bool(self.donor or self.group or self.unused or of_archive)

    @property
    def has_residues(self) -> bool:
        return bool(self.stretches or self.donor)


class Survey:
    """The sequences of all inputs. Their residues wait outside memory."""

    def __init__(self, options: Options, store: TextStore, log: Log) -> None:
        self._options, self._store, self._log = options, store, log
        self._files: dict[int, str] = {}
        self._logs: dict[int, Log] = {}
        self._mentions: dict[int, list[Mention]] = {}
        # By the folder of the file that has them.
        self._alignments: dict[str, list[Alignment]] = {}
        # The contigs that lie on each axis, however deep.
        self._contigs: dict[str, list[Mention]] = {}
        # Many files in a row refer to one sequence.
        self._latest: tuple[Mention, Seq] | None = None

    def add(self, number: int, log: Log, records: Iterable[SeqRecord], facts: Facts) -> None:
        """Take the unclipped records of an input, which need have no features."""
        self._files[number], self._logs[number] = log.file or "a record", log
        self._mentions[number] = [self._mention(number, record, facts) for record in records]
        if facts.alignments:
            self._alignments.setdefault(self._folder_of(number), []).extend(facts.alignments)

    def mentions_in(self, number: int) -> list[Mention]:
        return self._mentions.get(number, [])

    def _mention(self, number: int, record: SeqRecord, facts: Facts) -> Mention:
        annotations, stretches = annotations_of(record), segments_of(seq_of(record))
        stated_id = str(annotations.get(STATED_ID, record.id))
        whole = stretches[0] if stretches and seq_of(record).defined else ""
        return Mention(
            number,
            stated_id,
            final_id=self._final_id(record),
            name=bare_name(self._renamed(record)),
            database=database_of(self._renamed(record)),
            length=len(record),
            stretches={start: self._store.put(text) for start, text in stretches.items()},
            digest=whole and md5(same_letters(whole)),
            description=description_of(record),
            organism=str(annotations.get("organism") or ""),
            # On a mapping between two species, Celera's taxon names the other one.
            species="" if facts.dialect == "Celera" else species_of(record),
            placements=self._placements(record),
            is_fasta=facts.format == "fasta",
            is_axis=stated_id in facts.axes,
            fasta_path=fasta_path_of(record),
            stated_placements=annotations.get(PLACEMENTS, []),
            fates=facts.fates.get(stated_id, {}),
        )

    def _renamed(self, record: SeqRecord) -> str:
        names = self._options.rename
        return id_of(with_new_names(_outline(record), names, Facts()) if names else record)

    def _final_id(self, record: SeqRecord) -> str:
        return self._renamed(_lifted(record) if self._options.coordinates == "parent" else record)

    def _placements(self, record: SeqRecord) -> list[Placement]:
        """Name the chromosome as it will be named, for a file that knows nothing else of it."""
        steps = annotations_of(record).get(PLACEMENTS, [])
        if not steps or self._options.coordinates != "parent":
            return []
        return [*steps[:-1], steps[-1] | {"sequence": _lifted(record).id}]

    # Deciding.

    def decide(self) -> None:
        mentions = [one for some in self._mentions.values() for one in some]
        self._find_fasta_files([one for one in mentions if one.fasta_path and not one.stretches])
        by_name: dict[str, list[Mention]] = {}
        for mention in mentions:
            if mention.name != UNNAMED and not mention.is_absorbed:
                by_name.setdefault(mention.name, []).append(mention)
        if self._alignments:
            self._place_contigs(by_name)
        for namesakes in by_name.values():
            for same in self._by_database(namesakes):
                if len({one.input for one in same}) > 1:
                    self._sort_out(same)
            with_residues = list(dict.fromkeys(one.input for one in namesakes if one.has_residues))
            for mention in namesakes:
                if not mention.has_residues and mention.input not in with_residues:
                    mention.unused = with_residues
        if self._options.coordinates == "parent":
            self._find_chromosomes(mentions, by_name)
        share_fates(mentions)

    def _place_contigs(self, by_name: dict[str, list[Mention]]) -> None:
        """Add the steps that alignments give. Those in a file's own folder count first."""
        in_folder = {folder: by_contig(some) for folder, some in self._alignments.items()}
        anywhere = by_contig(one for some in self._alignments.values() for one in some)
        axes = {one.axis for some in self._alignments.values() for one in some}
        for namesakes in by_name.values():
            for mention in namesakes:
                alignments = ChainMap(in_folder.get(self._folder_of(mention.input), {}), anywhere)
                own, name = mention.stated_placements, mention.stated_id
                length = mention.length or max(one.length for one in namesakes)
                if own:
                    name, length = own[-1]["sequence"] or "", 0
                if steps := further_placements(name, length, alignments, self._logs[mention.input]):
                    mention.placements, mention.is_aligned = own + steps, True
                    if self._options.coordinates == "parent":
                        axis = steps[-1]["sequence"]
                        mention.final_id = self._renamed(SeqRecord(Seq(None, 0), axis, axis))
                for step in own + steps:
                    self._contigs.setdefault(step["sequence"], []).append(mention)
                mention.placements = mention.placements or own
                mention.has_contigs = mention.stated_id in axes

    def _find_fasta_files(self, axes: list[Mention]) -> None:
        """Only the base name counts, for the path began at the folder of Celera's browser."""
        by_base_name: dict[str, list[int]] = {}
        for number, mentions in self._mentions.items():
            if mentions and mentions[0].is_fasta:
                by_base_name.setdefault(_steps_of(self._files[number])[0], []).append(number)
        for axis in axes:
            candidates = by_base_name.get(_steps_of(axis.fasta_path)[0], [])
            entries = self._mentions[candidates[0]] if len(candidates) == 1 else []
            if len(candidates) > 1:
                entries = self._nearest(axis, candidates)
            if len(entries) > 1:
                entries = [entry for entry in entries if entry.name == axis.name]
            if entries:
                axis.donor, entries[0].is_absorbed = entries[0], True
            elif self._options.fasta is None:
                example = f"{axis.fasta_path} for {axis.stated_id}"
                self._logs[axis.input].note(kinds.AXIS_WITHOUT_FASTA, example)

    def _nearest(self, axis: Mention, candidates: list[int]) -> list[Mention]:
        """Of FASTA files with one name, take that beside the axis, or else in the stated folder."""

        def nearness(number: int) -> tuple[bool, int]:
            file, own = self._files[number], self._files[axis.input]
            pairs = zip(_steps_of(file), _steps_of(axis.fasta_path), strict=False)
            shared = list(takewhile(lambda pair: pair[0] == pair[1], pairs))
            return os.path.dirname(file) == os.path.dirname(own), len(shared)

        best, second = sorted(candidates, key=nearness, reverse=True)[:2]
        return [] if nearness(best) == nearness(second) else self._mentions[best]

    def _by_database(self, namesakes: list[Mention]) -> list[list[Mention]]:
        """Tell ``gnl|A|contig1`` from ``gnl|B|contig1``. ``contig1`` is the one in its folder."""
        if len({mention.database for mention in namesakes} - {""}) < 2:
            return [namesakes]
        in_folder: dict[str, set[str]] = {}
        for mention in namesakes:
            in_folder.setdefault(self._folder_of(mention.input), set()).add(mention.database)
        groups: dict[str, list[Mention]] = {}
        for mention in namesakes:
            beside = in_folder[self._folder_of(mention.input)] - {""}
            database = mention.database or (beside.pop() if len(beside) == 1 else "")
            groups.setdefault(database, []).append(mention)
        return list(groups.values())

    def _sort_out(self, namesakes: list[Mention]) -> None:
        sequences = self._by_residues([one for one in namesakes if one.has_residues])
        axes = [one for one in namesakes if one.is_axis]
        definers = [one for same in sequences for one in same] or axes
        if len(sequences) > 1:
            self._tell_of(kinds.SAME_NAME_OTHER_RESIDUES, namesakes)
            groups = sequences if self._options.merge else [[one] for one in definers]
            self._join_by_folder(groups, namesakes)
        elif self._options.merge:
            self._join(namesakes, max(definers, key=_definedness, default=None))
        elif len(definers) == 1 and len(axes) < 2 and _may_be_one(namesakes):
            self._join(namesakes, definers[0])
        else:
            self._tell_of(kinds.SAME_NAME, namesakes)
            if len(definers) > 1:
                self._join_by_folder([[one] for one in definers], namesakes)

    def _join_by_folder(self, groups: list[list[Mention]], namesakes: list[Mention]) -> None:
        """Add each mention that only refers to a sequence to the one definer in its own folder."""
        in_folder: dict[str, dict[int, list[Mention]]] = {}
        for number, group in enumerate(groups):
            for definer in group:
                in_folder.setdefault(self._folder_of(definer.input), {})[number] = group
        definers = {definer for group in groups for definer in group}
        for mention in namesakes:
            beside = in_folder.get(self._folder_of(mention.input), {})
            if mention not in definers and len(beside) == 1:
                next(iter(beside.values())).append(mention)
        for group in groups:
            if self._options.merge or (len(group) > 1 and _may_be_one(group)):
                self._join(group, group[0])

    def _folder_of(self, number: int) -> str:
        return os.path.dirname(os.path.abspath(self._files[number]))

    def _tell_of(self, kind: Kind, namesakes: list[Mention]) -> None:
        # On their chromosomes, all that have one name are joined or refused.
        if self._options.coordinates != "parent":
            files = list(dict.fromkeys(self._files[one.input] for one in namesakes))
            self._log.note(kind, f"{namesakes[0].final_id} in {some_names(files, most=3)}")
            if self._options.merge:
                self._log.repairs[kind.text].seriousness = IN_DOUBT

    def _by_residues(self, mentions: list[Mention]) -> list[list[Mention]]:
        """Sort them into sets whose residues agree."""
        twins: dict[object, list[Mention]] = {}
        for mention in mentions:
            twins.setdefault((mention.donor or mention).digest or mention, []).append(mention)
        sets: list[list[list[Mention]]] = []
        for same in twins.values():
            fits = (one for one in sets if all(self._agree(same[0], other[0]) for other in one))
            if found := next(fits, None):
                found.append(same)
            else:
                sets.append([same])
        return [[mention for same in one for mention in same] for one in sets]

    def _agree(self, one: Mention, other: Mention) -> bool:
        """At least one is known only in part, or else their digests differ."""
        one, other = one.donor or one, other.donor or other
        if one.digest and other.digest:
            return False
        return not residue_difference(self._stretches(one), self._stretches(other))

    def _join(self, members: list[Mention], definer: Mention | None) -> None:
        annotated = [one for one in members if not one.is_fasta] or members[:1]
        # The axis, or the file that has the residues, says what the sequence is.
        annotated.sort(key=lambda one: (not one.is_axis, one is not definer))
        for mention in members:
            mention.is_absorbed = mention.is_fasta and mention is not annotated[0]
        for mention in annotated:
            mention.group, mention.definer = annotated, annotated[0]
            if definer and definer.has_residues and not (mention.donor or mention.digest):
                mention.donor = None if mention is definer else definer.donor or definer
            if annotated[0].placements and not mention.placements:
                mention.final_id = annotated[0].final_id

    def _find_chromosomes(self, tiles: list[Mention], by_name: dict[str, list[Mention]]) -> None:
        """A tile without residues takes them from its chromosome, if one input has that."""
        for tile in tiles:
            placed = tile if tile.placements else tile.definer
            if placed and placed.placements and not tile.has_residues:
                namesakes = by_name.get(bare_name(placed.final_id), [])
                donors = [one.donor or one for one in namesakes if one.has_residues]
                if len(set(donors)) == 1:
                    tile.donor = donors[0]

    # What readers are given.

    def definitions_for(self, number: int) -> dict[str, Callable[[], Definition]]:
        """Say how to get what other inputs know of each sequence of one, by its id there."""
        mentions = [one for one in self.mentions_in(number) if one.is_known_elsewhere]
        return {one.stated_id: partial(self._definition, one) for one in mentions}

    def _definition(self, mention: Mention) -> Definition:
        definer, donor = mention.definer or mention, mention.donor
        placements = mention.placements or definer.placements
        known = Definition(
            definer.length,
            definer.organism,
            placements,
            fates=ChainMap(*mention.fates_elsewhere),
            has_contigs=mention.has_contigs,
        )
        if donor is None and mention.has_contigs and not mention.stretches:
            if (assembly := self._assembled(mention)) is not None:
                return known._replace(seq=assembly, file="its contigs")
        if donor is None:
            return known._replace(unused_files=tuple(map(self._files.__getitem__, mention.unused)))
        seq: Seq | None = self._seq(donor)
        is_of_chromosome = placements and donor.name == bare_name(definer.final_id) != mention.name
        if seq and is_of_chromosome:
            seq = cut_from_parent(seq, placements)
        title = f"{donor.stated_id} {donor.description}".strip()
        is_titled = donor.is_fasta and not is_of_chromosome and mention is definer
        return known._replace(
            seq=seq, file=self._files[donor.input], title=title, takes_title=is_titled
        )

    def _assembled(self, axis: Mention) -> Seq | None:
        """Return the residues that an axis has from its contigs, whichever inputs have those."""
        definer = axis.definer or axis
        if self._latest is None or self._latest[0] is not definer:
            contigs = (
                (self._seq(one.donor or one), one.placements)
                for one in self._contigs.get(axis.stated_id, ())
                if one.has_residues and (one.definer or one) is one
            )
            length = definer.length or placed_length(definer.placements)
            if (seq := assembled(axis.stated_id, length, contigs, self._log)) is None:
                return None
            self._latest = definer, seq
        return self._latest[1]

    def _seq(self, mention: Mention) -> Seq:
        if self._latest is None or self._latest[0] is not mention:
            self._latest = mention, from_segments(self._stretches(mention), mention.length)
        return self._latest[1]

    def _stretches(self, mention: Mention) -> dict[int, str]:
        return {start: self._store.get(slot) for start, slot in mention.stretches.items()}


def _outline(record: SeqRecord) -> SeqRecord:
    """Give a copy that has only names and places, and that can be changed."""
    result = copy(record)
    result.annotations = {key: copy(value) for key, value in record.annotations.items()}
    result.features, result.letter_annotations = [], {}
    result.seq = Seq(None, len(record))
    return result


def _lifted(record: SeqRecord) -> SeqRecord:
    result = _outline(record)
    lift(result, Log())
    return result


def _steps_of(path: str) -> list[str]:
    """Split a path of any system, from the file's name upwards."""
    stem, ending = os.path.splitext(path.casefold())
    return re.split(r"[/\\]", stem if ending in COMPRESSORS else stem + ending)[::-1]


def _definedness(mention: Mention) -> bool:
    return bool((mention.donor or mention).digest)


def _may_be_one(namesakes: list[Mention]) -> bool:
    """Two species may use one name, and so may two entries of one file."""
    is_repeated = len({one.input for one in namesakes}) < len(namesakes)
    return not is_repeated and len({one.species for one in namesakes} - {""}) < 2
