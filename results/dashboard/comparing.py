"""Other schedules and other jobs, set against the decided ones."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ballots.models import Job
from ballots.plans.timetable import Timetable
from collective.scheduling.rules import find_rule
from results.charts.baseline import Turn, as_listed
from results.charts.words import percent_in_words
from results.explanations.crowd import estimated_delay
from results.figures.delays import ends_of, wished_ends
from results.figures.privacy import hides_winner, public_counts
from results.figures.snapshot import counted_ballots
from results.models import Explanation, Result, Topic

# Distinct ballots times jobs. Past this, going through them all would be too slow for a page.
_MAX_CELLS = 2_500_000
_MAX_PLANNED_CELLS = 100_000


@dataclass(frozen=True)
class Change:
    """What another schedule would do to the voters."""

    delay: int  # under the decided one, over all voters
    more_delay: int
    sides: list[int] | None = None  # who is better off, the same and worse off, unless unknown or withheld
    estimated: bool = False

    @property
    def sentence(self) -> str:
        if self.more_delay == 0:
            about = _("Voters would wait about as long in all.")
            return about if self.estimated else _("Voters would wait just as long in all.")
        if self.delay == 0:
            return _("Some voters would have to wait, where now hardly any do.")
        sentence = {
            (False, True): _("Voters would wait %(share)s longer in all."),
            (False, False): _("Voters would wait %(share)s less in all."),
            (True, True): _("Voters would wait about %(share)s longer in all."),
            (True, False): _("Voters would wait about %(share)s less in all."),
        }[self.estimated, self.more_delay > 0]
        return sentence % {"share": percent_in_words(abs(self.more_delay), self.delay)}

    @property
    def score_sentence(self) -> str:
        """In place of `sentence` under an end, where not all of the sum is waiting."""
        if self.more_delay == 0:
            about = _("The voters’ score would be about the same.")
            return about if self.estimated else _("The voters’ score would be the same.")
        if self.delay == 0:
            return _("Some voters would be worse off, where now hardly any lose anything.")
        sentence = {
            (False, True): _("The voters’ score would be %(share)s worse."),
            (False, False): _("The voters’ score would be %(share)s better."),
            (True, True): _("The voters’ score would be about %(share)s worse."),
            (True, False): _("The voters’ score would be about %(share)s better."),
        }[self.estimated, self.more_delay > 0]
        return sentence % {"share": percent_in_words(abs(self.more_delay), self.delay)}


class Exchange(NamedTuple):
    """The jobs that another schedule would bring in, and those that it would leave out."""

    gained: list[Job]
    lost: list[Job]


@dataclass(frozen=True)
class Duel:
    """One job against another. `ours` and `theirs` count the voters who put each earlier."""

    own: Turn
    other: Turn
    ours: int
    theirs: int
    shown: list[int] | None  # the two, as they may be published

    @property
    def choosers(self) -> int:
        return sum(self.shown or [])

    @property
    def length(self) -> int:
        return int(self.own.timetable.durations[self.own.job.number - 1])

    @property
    def both_lengths(self) -> int:
        return self.length + int(self.own.timetable.durations[self.other.job.number - 1])

    @property
    def margin(self) -> int:
        return self.ours * self.both_lengths - self.length * (self.ours + self.theirs)

    @property
    def hides_winner(self) -> bool:
        lengths = self.length, self.both_lengths - self.length
        return hides_winner(self.own.timetable.consultation, (self.ours, self.theirs), lengths)

    @property
    def is_won(self) -> bool:
        return self.margin > 0 and not self.hides_winner

    @property
    def winner(self) -> Turn | None:
        return None if self.margin == 0 or self.hides_winner else self.own if self.margin > 0 else self.other


@dataclass(frozen=True)
class Rival:
    """A schedule in the comparison of rules."""

    title: str
    summary: str
    findings: dict[str, Any] | None
    topic: str = ""  # empty for the official one


def duels(result: Result, pairs: list[list[int]], own: Turn) -> list[Duel]:
    def against(other: Turn) -> Duel:
        one, two = own.job.number - 1, other.job.number - 1
        votes = pairs[one][two], pairs[two][one]
        return Duel(own, other, *votes, public_counts(result.consultation, result.voters, *votes))

    return [against(other) for other in as_listed(own.timetable)]


def exchange(decided: Timetable, done: Container[int]) -> Exchange:
    """`done` has the numbers of the jobs that the other schedule does."""
    return Exchange(
        [turn.job for turn in decided.left_out if turn.job.number in done],
        [slot.job for slot in decided.slots if slot.job.number not in done],
    )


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


def found_change(result: Result, found: dict[str, Any], official: dict[str, Any]) -> Change:
    sides = found["gain"], result.voters - found["gain"] - found["lose"], found["lose"]
    shown = public_counts(result.consultation, result.voters, *sides)
    more_delay = found["total"] - official["total"]
    return Change(official["total"], more_delay, shown, estimated=not result.consultation.ballots_public)


def can_score_exactly(result: Result, decided: Timetable) -> bool:
    """Exact answers to many questions add up to the ballots themselves, so those must be public."""
    most = _MAX_PLANNED_CELLS if decided.plan.is_limiting else _MAX_CELLS
    return result.consultation.ballots_public and counted_ballots(result).places.size <= most


def exact_change(result: Result, tried: Timetable) -> Change:
    counted, ends = counted_ballots(result), ends_of(tried).astype(np.int32)
    more = np.maximum(ends - _latest_wishes(result), 0).sum(axis=1) - counted.delays
    sides = [int(counted.counts[which].sum()) for which in (more < 0, more == 0, more > 0)]
    return Change(int(counted.delays @ counted.counts), int(more @ counted.counts), sides)


def estimated_change(decided: Timetable, tried: Timetable, crowd: dict[str, Any]) -> Change:
    before, after = (estimated_delay(crowd, ends_of(timetable)) for timetable in (decided, tried))
    return Change(before, after - before, estimated=True)


@lru_cache(maxsize=2)
def _latest_wishes(result: Result) -> NDArray[np.int32]:
    chunks = wished_ends(result.timetable(), counted_ballots(result).places)
    return np.concatenate([latest.astype(np.int32) for _rows, latest in chunks])
