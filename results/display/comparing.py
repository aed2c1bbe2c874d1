"""Other schedules and other jobs, set against the decided ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ballots.timetable import DatedSlot, Timetable
from collective.scheduling.places import CHUNK
from collective.scheduling.rules import find_rule
from results.delays import ends_of, wished_ends
from results.explanations.crowd import estimated_delay
from results.models import Explanation, Result, Topic
from results.privacy import singles_out
from results.snapshot import counted_ballots

# Distinct ballots times jobs. Past this, going through them all would be too slow for a page.
_MAX_CELLS = 2_500_000


@dataclass(frozen=True)
class Change:
    """What another schedule would do to the voters. Who gains and loses may be unknown, or withheld."""

    voters: int
    more_delay: int
    gain: int | None = None
    lose: int | None = None

    @property
    def same(self) -> int:
        return self.voters - (self.gain or 0) - (self.lose or 0)

    @property
    def size(self) -> int:
        return abs(self.more_delay)


@dataclass(frozen=True)
class Duel:
    """One job against another. `ours` and `theirs` count the voters who put each earlier."""

    own: DatedSlot
    other: DatedSlot
    ours: int
    theirs: int

    @property
    def voters(self) -> int:
        return self.ours + self.theirs

    @property
    def withheld(self) -> bool:
        return singles_out(self.own.job.consultation, self.ours, self.theirs)

    @property
    def both_durations(self) -> int:
        return self.own.job.duration + self.other.job.duration

    @property
    def margin(self) -> int:
        return self.ours * self.both_durations - self.own.job.duration * self.voters

    @property
    def needed(self) -> int:
        """The fewest votes that win."""
        return self.own.job.duration * self.voters // self.both_durations + 1

    @property
    def overruled(self) -> bool:
        return self.margin * (self.own.place - self.other.place) > 0


@dataclass(frozen=True)
class Rival:
    """A schedule in the comparison of rules."""

    title: str
    summary: str
    findings: dict[str, Any] | None
    topic: str = ""  # empty for the official one


def duels(timetable: Timetable, pairs: list[list[int]], own: DatedSlot) -> list[Duel]:
    ours = own.job.number - 1
    return [
        Duel(own, other, pairs[ours][other.job.number - 1], pairs[other.job.number - 1][ours])
        for other in timetable.slots
    ]


def rivals(result: Result, official: dict[str, Any], explanations: Sequence[Explanation]) -> list[Rival]:
    rule = result.consultation.scheduling_rule
    listed = [Rival(rule.title, rule.summary, official)]
    for explanation in explanations:
        if explanation.topic == Topic.RULE:
            rule = find_rule(explanation.subject)
            listed.append(Rival(rule.title, rule.summary, explanation.findings, explanation.topic))
        else:
            summary = _("The official rule, counting as if every item took the same time.")
            listed.append(Rival(_("Ignoring durations"), summary, explanation.findings, explanation.topic))
    return listed


def can_score_exactly(result: Result) -> bool:
    """Exact answers to many questions add up to the ballots themselves, so those must be public."""
    return result.consultation.ballots_public and counted_ballots(result).places.size <= _MAX_CELLS


def exact_change(result: Result, timetable: Timetable, order: Sequence[int]) -> Change:
    counted, latest = counted_ballots(result), _latest_wishes(result, tuple(timetable.durations.tolist()))
    ends = ends_of(timetable.durations, order).astype(np.int32)
    more = np.maximum(ends - latest, 0).sum(axis=1) - counted.delays
    gain, lose = (int(counted.counts[which].sum()) for which in (more < 0, more > 0))
    return Change(result.voters, int(more @ counted.counts), gain, lose)


def estimated_change(
    result: Result, timetable: Timetable, order: Sequence[int], crowd: dict[str, Any]
) -> Change:
    tried, decided = (
        estimated_delay(crowd, ends_of(timetable.durations, one)) for one in (order, timetable.order)
    )
    return Change(result.voters, tried - decided)


@lru_cache(maxsize=2)
def _latest_wishes(result: Result, durations: tuple[int, ...]) -> NDArray[np.int32]:
    places = counted_ballots(result).places
    chunks = (places[first : first + CHUNK] for first in range(0, len(places), CHUNK))
    return np.concatenate([wished_ends(chunk, np.array(durations))[1].astype(np.int32) for chunk in chunks])
