"""A hall's programme, one week at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import pairwise

from ballots.models import Job, Unit
from ballots.timetable import Timetable

_DAY = 24 * 60
_WEEK_PIXELS = 380


@dataclass
class Sitting:
    """The part of an event that falls on one day. `top` and `bottom` are minutes from midnight."""

    job: Job
    top: int
    bottom: int
    hours: str
    continued: bool
    span: int = 1


@dataclass
class Day:
    date: date
    closed: bool
    sittings: list[Sitting] = field(default_factory=list)


@dataclass(frozen=True)
class Line:
    """A row of the week's table. None is an empty cell; a cell that a sitting above covers is left out."""

    time: str
    height: int
    cells: list[Sitting | None]


def mondays(timetable: Timetable) -> list[date]:
    """The weeks of the programme. There are none unless it is a hall's, counted in days or less."""
    if not timetable.consultation.is_events or timetable.consultation.unit in (Unit.WEEKS, Unit.MONTHS):
        return []
    first, last = _day_of(timetable.slots[0].starts), _last_day(timetable.slots[-1].ends)
    first -= timedelta(days=first.weekday())
    return [first + timedelta(days=days) for days in range(0, (last - first).days + 1, 7)]


class Week:
    def __init__(self, timetable: Timetable, monday: date) -> None:
        self.monday, self.has_clock = monday, timetable.timeline.has_clock
        calendar = timetable.consultation.calendar
        dates = [monday + timedelta(days=days) for days in range(7)]
        self.days = [Day(day, calendar.is_closed(day)) for day in dates]
        for slot in timetable.slots:
            if _day_of(slot.starts) <= dates[-1] and _day_of(slot.ends) >= monday:
                for begins, ends in slot.sittings:
                    self._add(slot.job, begins, ends, begins != slot.starts)

    def lines(self) -> Iterator[Line]:
        sittings = [sitting for day in self.days for sitting in day.sittings]
        edges = sorted({edge for sitting in sittings for edge in (sitting.top, sitting.bottom)})
        for sitting in sittings:
            sitting.span = edges.index(sitting.bottom) - edges.index(sitting.top)
        for top, bottom in pairwise(edges):
            now = [
                next((one for one in day.sittings if one.top <= top < one.bottom), None) for day in self.days
            ]
            height = (bottom - top) * _WEEK_PIXELS // (edges[-1] - edges[0]) if self.has_clock else 0
            yield Line(_clock(top), height, [one for one in now if one is None or one.top == top])

    def _add(self, job: Job, begins: date, ends: date, continued: bool) -> None:
        for day in self.days:
            if not _day_of(begins) <= day.date <= _last_day(ends):
                continue
            top, bottom = _minute_on(day.date, begins, 0), _minute_on(day.date, ends, _DAY)
            hours = f"{_clock(top)}–{_clock(bottom)}" if self.has_clock else ""
            # When the clocks go back an hour repeats, and sittings must still follow one another.
            top = max([top, *(sitting.bottom for sitting in day.sittings)])
            later = continued or day.date > _day_of(begins)
            day.sittings.append(Sitting(job, top, max(bottom, top + 1), hours, later))


def _day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def _last_day(end: date) -> date:
    """What ends at midnight belongs to the day before."""
    return (end - timedelta(minutes=1)).date() if isinstance(end, datetime) else end


def _minute_on(day: date, moment: date, otherwise: int) -> int:
    if isinstance(moment, datetime) and moment.date() == day:
        return 60 * moment.hour + moment.minute
    return otherwise


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
