"""A consultation's jobs on its calendar, in any order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from typing import ClassVar, Self

import numpy as np
from django.utils.translation import gettext as _

from ballots.models import Consultation, Job
from ballots.plans.planning import Planned, plan_of
from ballots.plans.resources import Resource
from collective.scheduling.plans.placing import Wait
from collective.scheduling.plans.schedule import Schedule, Slot, place_order
from collective.web.wording import date_in_words, isolated, share_of_width


@dataclass(frozen=True)
class DatedSlot:
    job: Job
    position: int
    start: int
    end: int  # after its changeover, as the rule counts it
    crew: int
    timetable: "Timetable"
    wait: Wait | None = None
    waits_for: int | None = None  # the number of the prerequisite, if that is the reason
    resource: str | None = None  # the plan's name for what was busy, if that is the reason
    is_left_out: ClassVar[bool] = False

    @property
    def starts(self) -> date:
        return self.timetable.timeline.start(self.start)

    @property
    def ends(self) -> date:
        return self.timetable.timeline.span(self.start, self.start + self.job.duration)[1]

    @property
    def left(self) -> str:
        return share_of_width(self.start, self.timetable.total)

    @property
    def width(self) -> str:
        return share_of_width(self.job.duration, self.timetable.total)

    @property
    def after(self) -> list[Job]:
        return self.timetable.prerequisites_of(self.job)

    @cached_property
    def sittings(self) -> list[tuple[date, date]]:
        """Each is two datetimes, or its first and its last day."""
        return self.timetable.timeline.pieces(self.start, self.start + self.job.duration)

    @property
    def crew_name(self) -> str:
        kinds = self.timetable.consultation.kind_names
        # Only in a draft can a job still lack its kind.
        return "" if kinds and self.job.crew_kind not in kinds else self.timetable.crew_name(self.crew)

    @property
    def is_late(self) -> bool:
        """Placing ignores deadlines, so a voter's order can miss one. A result cannot."""
        return self.end > self.timetable.plan.deadlines.get(self.job.number, self.end)

    @property
    def waits(self) -> str:
        """Why it starts no earlier. Taking turns on one crew needs no explaining."""
        timetable = self.timetable
        match self.wait:
            case Wait.FIXED:
                return _("Fixed start")
            case Wait.EARLIEST if self.job.not_before:
                return _("Not before %(date)s") % {"date": date_in_words(self.job.not_before)}
            case Wait.PREREQUISITE if self.waits_for and timetable.plan.crews > 1:
                return _("Waits for “%(name)s”") % {
                    "name": isolated(timetable.job(self.waits_for).local_name)
                }
            case Wait.BUDGET:
                year = max(
                    paid.day.year for paid in timetable.planned.instalments if paid.offset <= self.start
                )
                return _("Waits for %(year)s’s budget") % {"year": year}
            case Wait.CREW if timetable.plan.crews > 1:
                if busy := _busy(self):
                    words = _("Waits for “%(name)s”") if busy.crews else _("Waits its turn for “%(name)s”")
                    return words % {"name": isolated(busy.label)}
                is_events = timetable.consultation.is_events
                return _("Waits for a free room") if is_events else _("Waits for a free crew")
            case Wait.BREAK:
                return _("Does not fit before the break")
        return ""


@dataclass(frozen=True)
class LeftOutJob:
    job: Job
    position: int
    end: int  # as the rule counts it. It is no date
    timetable: "Timetable"
    wait: Wait | None = None  # these three say, as for a slot, what was the last to push it past the end
    waits_for: int | None = None
    resource: str | None = None
    is_left_out: ClassVar[bool] = True

    @property
    def after(self) -> list[Job]:
        return self.timetable.prerequisites_of(self.job)

    @property
    def why(self) -> str:
        """What stood in its way when its turn came. `static/js/running_out.js` says the same."""
        if self.wait == Wait.PREREQUISITE and self.waits_for:
            is_lacking = self.timetable.turn(self.waits_for).is_left_out
        else:
            is_lacking = self._lacks_money()
        return self.never_fits or self.obstacle(is_lacking)

    @property
    def never_fits(self) -> str:
        """The reason, if it is one that holds in any order."""
        timetable, plan, number = self.timetable, self.timetable.plan, self.job.number
        last_start = (plan.end or 0) - timetable.planned.durations[number]
        if last_start < 0:
            return _("Takes longer than the whole programme")
        if plan.prices.get(number, 0) > timetable.funds:
            return _("Costs more than the whole budget")
        if self.job.not_before and plan.earliest.get(number, 0) > last_start:
            words = _("Cannot start before %(date)s, and so cannot end in time")
            return words % {"date": date_in_words(self.job.not_before)}
        return ""

    def obstacle(self, is_lacking: bool) -> str:
        """`is_lacking` if the prerequisite or the money that it waits for never comes at all."""
        match self.wait:
            case Wait.PREREQUISITE if self.waits_for:
                if is_lacking:
                    words = _("Needs “%(name)s”, which is left out")
                else:
                    words = _("Too little time is left after “%(name)s”")
                return words % {"name": isolated(self.timetable.job(self.waits_for).local_name)}
            case Wait.BUDGET if is_lacking:
                return _("Not enough money is left")
            case Wait.BUDGET:
                return _("The money for it comes too late")
            case Wait.CREW if busy := _busy(self):
                if busy.crews:
                    words = _("“%(name)s” is not free in time")
                else:
                    words = _("Other items take up “%(name)s” for too long")
                return words % {"name": isolated(busy.label)}
        return _("Not enough time is left")

    def _lacks_money(self) -> bool:
        timetable, prices = self.timetable, self.timetable.plan.prices
        paid = sum(
            prices.get(slot.job.number, 0)
            for slot in timetable.slots
            if slot.position < self.position or slot.wait == Wait.FIXED
        )
        return paid + prices.get(self.job.number, 0) > timetable.funds


def _busy(turn: DatedSlot | LeftOutJob) -> Resource | None:
    """When all crews are busy, so are those of its own kind."""
    return turn.timetable.planned.resources.get(turn.resource or turn.job.crew_kind)


class Timetable:
    """The library's schedule for one order of the jobs, with its dates. It reads nothing from the database.

    Turns are in the order given, followed by any fixed jobs that it omits. `slots` are those that are done.
    """

    def __init__(
        self,
        consultation: Consultation,
        jobs: Sequence[Job],
        order: Sequence[int],
        planned: Planned | None = None,
        schedule: Schedule | None = None,
    ) -> None:
        """Give `schedule` for one that is already placed, such as a voter's wishes."""
        self.consultation, self.jobs = consultation, list(jobs)
        self._by_number = {job.number: job for job in self.jobs}
        self.planned = planned = planned or plan_of(consultation, self.jobs)
        self.plan, self.timeline = planned.plan, planned.timeline
        self.schedule = schedule or place_order(planned.durations, order, planned.before, planned.plan)
        if pools := planned.crews_of:
            self.schedule = self.schedule.with_crews(pools)
        self.order = [turn.job for turn in self.schedule.turns]
        self.total = self.schedule.end

    def reordered(self, order: Sequence[int]) -> Self:
        return type(self)(self.consultation, self.jobs, order, self.planned)

    @cached_property
    def durations(self) -> np.ndarray:
        return np.array([self.planned.durations[job.number] for job in self.jobs], np.int64)

    @cached_property
    def end_in_words(self) -> Callable[[int], str]:
        return cache(lambda offset: date_in_words(self.timeline.end(offset)))

    @cached_property
    def turns(self) -> list[DatedSlot | LeftOutJob]:
        turns: list[DatedSlot | LeftOutJob] = []
        for position, turn in enumerate(self.schedule.turns, 1):
            job, reason = self.job(turn.job), (turn.wait, turn.after, turn.resource)
            if isinstance(turn, Slot):
                turns.append(DatedSlot(job, position, turn.start, turn.end, turn.crew, self, *reason))
            else:
                turns.append(LeftOutJob(job, position, turn.end, self, *reason))
        return turns

    @cached_property
    def slots(self) -> list[DatedSlot]:
        return [turn for turn in self.turns if isinstance(turn, DatedSlot)]

    @cached_property
    def left_out(self) -> list[LeftOutJob]:
        return [turn for turn in self.turns if isinstance(turn, LeftOutJob)]

    @cached_property
    def ends(self) -> dict[int, int]:
        """By number, as the rule counts them. That of a job that is left out is no date."""
        return {turn.job: turn.end for turn in self.schedule.turns}

    @property
    def funds(self) -> int:
        return sum(instalment.amount for instalment in self.planned.instalments)

    @property
    def spent(self) -> int:
        """Out of `funds`."""
        return sum(self.plan.prices.get(slot.job, 0) for slot in self.schedule.slots)

    def job(self, number: int) -> Job:
        return self._by_number[number]

    def prerequisites_of(self, job: Job) -> list[Job]:
        return [self.job(first) for first, then in self.planned.before if then == job.number]

    def turn(self, number: int) -> DatedSlot | LeftOutJob:
        return self.turns[self.order.index(number)]

    def slot(self, number: int) -> DatedSlot:
        """Raises `KeyError` for a job that is left out."""
        turn = self.turn(number)
        if isinstance(turn, LeftOutJob):
            raise KeyError(number)
        return turn

    def crew_name(self, crew: int) -> str:
        """Empty for a single crew or room that was given no name."""
        consultation = self.consultation
        is_named = consultation.crews > 1 or consultation.crew_names or consultation.crew_kinds
        return consultation.crew_name(crew) if is_named else ""
