"""The library's plan, from the organizer's dates, hours and money. Nothing here reads the database."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from ballots.models import JOB_DATES, Consultation, Job, Kind, State, Unit
from ballots.plans.budget import Budget, budget_of
from ballots.plans.calendar import CLOCK_UNITS, MAX_YEARS, Calendar, CalendarTooLong, Timeline, timeline_of
from ballots.plans.resources import Resource, resources_of
from collective.errors import InputError
from collective.scheduling import Plan
from collective.scheduling.plans.arrays import horizon, placeable_arrays
from collective.scheduling.plans.plan import MAX_TIME
from collective.web.wording import date_in_words, duration_in_words, isolated, money_in_words, number_in_words


class Instalment(NamedTuple):
    offset: int
    amount: int
    day: date


@dataclass(frozen=True)
class Planned:
    """All that placing and solving need, by job number. Requests share it: do not change it."""

    plan: Plan
    durations: dict[int, int]  # each with its changeover
    before: list[tuple[int, int]]
    timeline: Timeline  # as far as any order can reach
    instalments: Sequence[Instalment] = ()  # the plan's funds, with their days
    resources: Mapping[str, Resource] = field(default_factory=dict)  # by their names in the plan

    @property
    def crews_of(self) -> dict[int, tuple[int, ...]]:
        """The numbers of the crews that can do each job. Empty without kinds."""
        return {job: kind.crews for kind in self.resources.values() if kind.crews for job in kind.jobs}


class _Item(NamedTuple):
    number: int
    name: str
    duration: int
    price: int
    is_whole: bool
    is_running: bool
    not_before: date | None
    must_end_by: date | None
    fixed_start: date | None


class _Means(NamedTuple):
    crews: int
    resources: tuple[Resource, ...]
    budget: Budget | None
    currency: str
    in_hand: int | None
    last_day: date | None


def calendar_of(consultation: Consultation) -> Calendar:
    start = datetime.combine(consultation.start_date, consultation.start_time, consultation.zone)
    if consultation.kind == Kind.WORKS:
        pauses = tuple(
            (_day_of_year(one["starts"]), _day_of_year(one["ends"])) for one in consultation.pauses
        )
        return Calendar(consultation.unit, start, pauses=pauses)
    if consultation.unit in (Unit.WEEKS, Unit.MONTHS):
        return Calendar(consultation.unit, start)
    closed_dates = frozenset(map(date.fromisoformat, consultation.closed_dates))
    calendar = Calendar(consultation.unit, start, None, frozenset(consultation.closed_weekdays), closed_dates)
    if consultation.unit not in CLOCK_UNITS:
        return calendar
    hours = None
    if consultation.day_opens is not None and consultation.day_closes is not None:
        hours = (consultation.day_opens, consultation.day_closes)
    breaks = tuple(
        (time.fromisoformat(one["starts"]), time.fromisoformat(one["ends"]))
        for one in consultation.daily_breaks
    )
    return replace(calendar, opening_hours=hours, daily_breaks=breaks, changeover=consultation.changeover)


def _day_of_year(text: str) -> tuple[int, int]:
    day = date.fromisoformat(f"2000-{text}")
    return day.month, day.day


def plan_of(
    consultation: Consultation, jobs: Iterable[Job], in_hand: int | None = None, running: Collection[int] = ()
) -> Planned:
    """Takes any of the jobs. Raises `InputError` if a date or a duration does not fit the calendar.

    For a re-plan, `in_hand` replaces what the budget has paid in by the first day, and the jobs numbered in
    `running` are fixed at the start.
    """
    calendar, jobs = calendar_of(consultation), list(jobs)
    whole = whole_events(consultation, jobs) if consultation.is_events and calendar.has_closed_times else ()
    items = tuple(
        _Item(
            *(job.number, isolated(job.local_name), job.duration, job.price or 0),
            *(job.number in whole, job.number in running),
            *(getattr(job, name) for name in JOB_DATES),
        )
        for job in jobs
    )
    if calendar.changeover or any(item.is_whole for item in items):
        calendar = replace(calendar, whole_units=True)
    numbers = {item.number for item in items}
    before = tuple((first, then) for first, then in consultation.before if {first, then} <= numbers)
    resources, budget = tuple(resources_of(consultation, jobs).values()), budget_of(consultation)
    means = _Means(
        consultation.crews, resources, budget, consultation.currency, in_hand, consultation.end_date
    )
    return _planned(calendar, consultation.time_zone, means, items, before, consultation.state != State.DRAFT)


def longest_sitting(consultation: Consultation) -> int | None:
    """How long an event can be if it is kept whole. None where there is no limit."""
    calendar = calendar_of(consultation)
    if not (consultation.is_events and calendar.has_closed_times):
        return None
    return max(_sitting_lengths(timeline_of(replace(calendar, whole_units=True))))


def whole_events(consultation: Consultation, jobs: Sequence[Job]) -> set[int]:
    """The numbers of those that no break may split. One that does not say is whole only where it can be."""
    whole = {job.number for job in jobs if job.splittable is False}
    unstated = [job for job in jobs if job.splittable is None]
    if unstated and whole_unless_stated(consultation, jobs):
        longest = longest_sitting(consultation) or 0
        if not consultation.scheduling_rule.refusal(Plan(breaks=[1])):
            whole |= {job.number for job in unstated if job.duration <= longest}
    return whole


def whole_unless_stated(consultation: Consultation, jobs: Iterable[Job]) -> bool:
    """Release 1.0.0 split every event, and its programs use none of the limits that came later."""
    if consultation.state != State.DRAFT:
        return consultation.whole_unless_stated
    later = ("crew_kinds", "has_budget", "end_date", "daily_breaks", "changeover")
    if consultation.crews > 1 or any(getattr(consultation, name) for name in later):
        return True
    return any(
        job.splittable is False or job.apart or any(getattr(job, name) for name in JOB_DATES) for job in jobs
    )


def jobs_as_shown(consultation: Consultation) -> list[Job]:
    """Where every event that does not say may be split, these say so. Never save them."""
    jobs = list(consultation.jobs.all())
    if consultation.is_events and not whole_unless_stated(consultation, jobs):
        for job in jobs:
            job.splittable = job.splittable is not False
    return jobs


def too_long_for_a_sitting(name: str, duration: int, longest: int, unit: str) -> str:
    message = _(
        "“%(name)s” takes %(duration)s, and the longest sitting is %(longest)s. Shorten it, or let it be "
        "split."
    )
    lengths = {"duration": duration_in_words(duration, unit), "longest": duration_in_words(longest, unit)}
    return message % {"name": name, **lengths}


@lru_cache(maxsize=256)
def _planned(
    calendar: Calendar,
    zone: str,  # only for the cache, to which one instant in two zones is the same start
    means: _Means,
    items: tuple[_Item, ...],
    before: tuple[tuple[int, int], ...],
    is_opened: bool,
) -> Planned:
    has_dates = any(
        item.not_before or item.must_end_by or item.fixed_start or item.is_running for item in items
    )
    has_means = means.budget or means.crews > 1 or means.resources or means.last_day
    if not (items and (has_dates or calendar.whole_units or has_means)):
        durations = {item.number: item.duration for item in items}
        timeline = timeline_of(calendar, sum(durations.values()), allow_outsize=is_opened)
        return Planned(Plan(), durations, list(before), timeline)

    reach = timeline_of(calendar)
    _check_sittings(reach, items)
    durations = {item.number: item.duration + _changeovers(reach, item) for item in items}
    end = _end(reach, means.last_day) if means.last_day else None
    instalments = _instalments(reach, means, sum(item.price for item in items), end)
    waiting = [item for item in items if not item.is_running]
    plan = Plan(
        crews=means.crews,
        earliest={
            item.number: offset
            for item in waiting
            if item.not_before and (offset := _start_from(reach, item.not_before))
        },
        deadlines={
            item.number: _deadline(reach, item, item.must_end_by) for item in items if item.must_end_by
        },
        fixed={item.number: _fixed(reach, item, item.fixed_start) for item in waiting if item.fixed_start}
        | {item.number: 0 for item in items if item.is_running},
        prices={item.number: item.price for item in items if item.price and instalments},
        funds=[(instalment.offset, instalment.amount) for instalment in instalments],
        resources={resource.name: resource.capacity for resource in means.resources},
        uses={
            number: names
            for number in durations
            if (names := [resource.name for resource in means.resources if number in resource.jobs])
        },
        end=end,
    )
    whole = {item.number for item in items if item.is_whole}
    if end:
        # A job that is fixed too late is a clash, which is still drawn.
        last_end = max([end, *(start + durations[number] for number, start in plan.fixed.items())])
    elif whole:
        last_end = _last_end_in_sittings(reach.sitting_offsets, durations, whole, plan)
    else:
        last_end = horizon(placeable_arrays(durations, before, plan))
    _check_distance(reach, last_end)
    if whole and (breaks := [edge for edge in reach.sitting_offsets if 0 < edge < last_end]):
        plan = replace(
            plan, breaks=breaks, splittable=[number for number in durations if number not in whole]
        )
    resources = {resource.name: resource for resource in means.resources}
    return Planned(plan, durations, list(before), timeline_of(calendar, last_end), instalments, resources)


def _sitting_lengths(reach: Timeline) -> list[int]:
    return [end - begin - reach.calendar.changeover for begin, end in pairwise(reach.sitting_offsets)]


def _check_sittings(reach: Timeline, items: Sequence[_Item]) -> None:
    if whole := [item for item in items if item.is_whole]:
        longest, unit = max(_sitting_lengths(reach)), reach.calendar.unit
        if too_long := [item for item in whole if item.duration > longest]:
            raise InputError(
                " ".join(too_long_for_a_sitting(item.name, item.duration, longest, unit) for item in too_long)
            )


def _changeovers(reach: Timeline, item: _Item) -> int:
    """Its own, and for an event that may be split, that of each sitting whose end it could run across."""
    changeover = reach.calendar.changeover
    if not changeover or item.is_whole or not reach.calendar.has_closed_times:
        return changeover
    open_before = [edge - index * changeover for index, edge in enumerate(reach.sitting_offsets)]
    crossed = max(
        bisect_right(open_before, edge + item.duration - 1) - index for index, edge in enumerate(open_before)
    )
    return changeover * (1 + crossed)


def _end(reach: Timeline, last_day: date) -> int:
    end = reach.last_end_by(last_day)
    if end <= reach.calendar.changeover:
        message = _("Nothing can end by the last day, %(date)s, as the schedule only starts on %(start)s.")
        raise InputError(message % {"date": date_in_words(last_day), "start": date_in_words(reach.start(0))})
    _check_distance(reach, end + 1)
    return end


def _instalments(reach: Timeline, means: _Means, needed: int, end: int | None) -> list[Instalment]:
    """All that comes in by the last day, or without one, until everything can be paid for."""
    if not means.budget:
        return []
    today = reach.calendar.start.date()
    instalments = [] if means.in_hand is None else [Instalment(0, means.in_hand, today)]
    received = means.in_hand or 0
    for day, amount in means.budget.payments():
        is_enough = bool(instalments) and received >= needed
        if (day > means.last_day) if means.last_day else is_enough:
            break
        if not end and day.year >= today.year + MAX_YEARS:
            message = _("This budget would take more than %(years)s years to pay for everything.")
            raise InputError(message % {"years": MAX_YEARS})
        if means.in_hand is None or day > today:
            offset = min(reach.first_start_from(day), end) if end else _start_from(reach, day)
            instalments.append(Instalment(offset, amount, day))
            received += amount
    if not instalments:
        message = _("The budget only starts on %(date)s, after the programme’s last day.")
        raise InputError(message % {"date": date_in_words(means.budget.first_day)})
    if not end and received < needed:
        message = _(
            "The list costs %(cost)s, and the budget has %(budget)s in all. Give the programme a last day, "
            "so that what does not fit is left out, or raise the budget."
        )
        amounts = {"cost": needed, "budget": received}
        raise InputError(
            message % {name: money_in_words(one, means.currency) for name, one in amounts.items()}
        )
    return instalments


def _start_from(reach: Timeline, moment: date) -> int:
    offset = reach.first_start_from(moment)
    _check_distance(reach, offset + 1)
    return offset


def _deadline(reach: Timeline, item: _Item, moment: date) -> int:
    if offset := reach.last_end_by(moment):
        return offset
    message = _("“%(name)s” cannot end by %(date)s, as the schedule only starts on %(start)s.")
    dates = {"date": date_in_words(moment), "start": date_in_words(reach.start(0))}
    raise InputError(message % {"name": item.name, **dates})


def _fixed(reach: Timeline, item: _Item, moment: date) -> int:
    offset = _start_from(reach, moment)
    start = reach.start(offset)
    if isinstance(start, datetime) and isinstance(moment, datetime):
        if start.replace(tzinfo=None) == moment:
            return offset
    elif start.toordinal() == moment.toordinal():
        return offset
    words = {"name": item.name, "date": date_in_words(moment), "later": date_in_words(start)}
    if not offset:
        message = _("“%(name)s” is fixed for %(date)s, but the schedule only starts on %(later)s.")
        raise InputError(message % words)
    earlier = reach.start(max(offset - reach.calendar.changeover - 1, 0))
    message = _(
        "“%(name)s” is fixed for %(date)s, when nothing can start. The nearest starts are %(earlier)s and "
        "%(later)s."
    )
    raise InputError(message % (words | {"earlier": date_in_words(earlier)}))


def _last_end_in_sittings(edges: list[int], durations: dict[int, int], whole: set[int], plan: Plan) -> int:
    """No order ends later than it would in one room, starting once all dates and money have come."""
    fixed_ends = [start + durations[number] for number, start in plan.fixed.items()]
    free_from = max([0, *plan.earliest.values(), *fixed_ends, *(offset for offset, _amount in plan.funds)])
    work = sum(duration for number, duration in durations.items() if number not in plan.fixed)
    longest = max(durations[number] for number in whole)
    # A sitting that can hold any event idles for less than one, and finishes one or is full of split ones.
    turns = len(durations) + sum(durations[number] for number in durations.keys() - whole) // longest
    for begin, end in pairwise([free_from, *edges[bisect_right(edges, free_from) :]]):
        if work <= end - begin:
            return begin + work
        if end - begin >= longest:
            work -= end - begin - longest + 1
            turns -= 1
            if not turns:
                return end
    raise CalendarTooLong


def _check_distance(reach: Timeline, offset: int) -> None:
    if offset > MAX_TIME:
        message = _(
            "With these dates the schedule could pass %(most)s units of time. Count in a longer unit."
        )
        raise InputError(message % {"most": number_in_words(MAX_TIME)})
    if offset > reach.total:
        raise CalendarTooLong
