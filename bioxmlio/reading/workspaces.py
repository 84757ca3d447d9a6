"""Lets a Celera workspace delete and replace the features of other inputs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..reporting.findings import Facts
from ..reporting.log import Log, kinds

if TYPE_CHECKING:
    from .survey import Mention


def share_fates(mentions: list[Mention]) -> None:
    """Tell each mention of the features that other inputs delete or replace on its axis."""
    workspaces: dict[str, list[Mention]] = {}
    for mention in mentions:
        if mention.fates:
            workspaces.setdefault(_axis_of(mention), []).append(mention)
    for mention in mentions if workspaces else ():
        for other in workspaces.get(_axis_of(mention), ()):
            # Two archives may use one name for different sequences.
            definers = {one.definer for one in (mention, other)} - {None}
            is_apart = mention.name == other.name and len(definers) > 1
            is_related = mention.name in _names_outwards(other) or other.name in _names_outwards(
                mention
            )
            if other.input != mention.input and is_related and not is_apart:
                mention.fates_elsewhere.append(other.fates)


def _names_outwards(mention: Mention) -> list[str]:
    """List the name of a sequence, and of each that it lies on."""
    steps = mention.placements or mention.stated_placements
    return [mention.name, *filter(None, (step["sequence"] for step in steps))]


def _axis_of(mention: Mention) -> str:
    return _names_outwards(mention)[-1]


def report_unmatched_fates(inputs: list[Facts], log: Log) -> None:
    """Warn of each id that a workspace deletes or replaces, and that no GAME input has."""
    named = [name for facts in inputs for fates in facts.fates.values() for name in fates]
    for name in dict.fromkeys(named):
        if not any(name in facts.feature_ids for facts in inputs):
            log.warn(kinds.UNMATCHED_FATE, feature=name)
