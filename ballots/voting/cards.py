"""What is the same on every voter's ballot, so that requests can share it."""

import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.formats import date_format, get_format
from django.utils.translation import get_language

from ballots.models import Consultation, Job
from ballots.plans.timetable import DatedSlot, Timetable
from ballots.presentation.gallery import Gallery
from ballots.voting.reasons import reasons_to_leave_out, reasons_to_wait
from collective.scheduling import Plan
from collective.scheduling.plans.arrays import placeable_arrays
from collective.web.wording import date_in_words, date_pattern

LONG_LIST = 10  # from here on a list has a search and a compact view
VERY_LONG_LIST = 21  # and from here on it starts in that view


class Cards:
    """A consultation's jobs as voters see them. Nothing is read until it is needed."""

    def __init__(self, consultation: Consultation, jobs: Sequence[Job] = ()) -> None:
        """Give `jobs` to show other than the stored ones."""
        self.consultation, self._given = consultation, jobs
        self._dates: dict[tuple[str | None, date], str] = {}

    @cached_property
    def jobs(self) -> dict[int, Job]:
        return {job.number: job for job in self._given or self.consultation.jobs.all()}

    @cached_property
    def movable(self) -> list[int]:
        return [number for number, job in self.jobs.items() if not job.fixed_start]

    @cached_property
    def fewest_ranked(self) -> int:
        return self.consultation.fewest_ranked(len(self.movable))

    @property
    def allows_partial(self) -> bool:
        return self.fewest_ranked < len(self.movable)

    @property
    def is_long(self) -> bool:
        return len(self.movable) >= LONG_LIST

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable(self.consultation, list(self.jobs.values()), list(self.jobs))

    @property
    def first_start(self) -> date:
        return self.timetable.timeline.start(0)

    @cached_property
    def fixed(self) -> list[DatedSlot]:
        slots = (slot for slot in self.timetable.slots if slot.job.fixed_start)
        return sorted(slots, key=lambda slot: slot.start)

    @cached_property
    def needs(self) -> dict[int, list[int]]:
        """The prerequisites of each job, direct or not."""
        return {number: job["needs"] for number, job in self._placing["jobs"].items()}

    @cached_property
    def gallery(self) -> Gallery:
        return Gallery(self.consultation)

    def matches(self, number: int, search: str) -> bool:
        job = self.jobs[number]
        text = _folded(f"{job.local_name} {job.place}")
        return all(word in text for word in _folded(search).split())

    def dates_of(self, slot: DatedSlot) -> tuple[str, str]:
        """Its start, where a plan makes that worth saying, and its end."""
        ends = slot.ends
        if not self.shows_starts:
            return "", self._in_words(ends)
        starts = slot.starts
        is_same_day = isinstance(ends, datetime) and ends.toordinal() == starts.toordinal()
        return self._in_words(starts), f"{ends:%H:%M}" if is_same_day else self._in_words(ends)

    def for_browser(self) -> dict[str, Any]:
        timeline = self.timetable.timeline
        pattern = date_pattern(timeline.has_clock)
        month = next(letter for letter in "MNb" if letter in pattern)
        calendar = timeline.for_browser() | {
            "pattern": pattern.replace(month, "M"),
            "months": [date_format(date(2000, number, 1), month) for number in range(1, 13)],
            "weekdays": [str(name) for name in WEEKDAYS_ABBR.values()],
        }
        resources = self._placing["resources"]
        data = {
            "calendar": calendar,
            "plan": self._placing,
            "showsStarts": self.shows_starts,
            "lengths": {number: job.duration for number, job in self.jobs.items()},
            "waits": reasons_to_wait(self.timetable, resources),
            "kinds": {
                number: resources.index(job.crew_kind)
                for number, job in self.jobs.items()
                if job.crew_kind in resources
            },
        }
        if self.has_end:
            data |= reasons_to_leave_out(self.timetable, resources)
            data |= {"funds": self.timetable.funds, "thousands": get_format("THOUSAND_SEPARATOR")}
        return data

    @cached_property
    def has_end(self) -> bool:
        return self.timetable.plan.end is not None

    @property
    def ignores_left_out(self) -> bool:
        """What a voter leaves out can never be late for them. Other rules still count its place."""
        return self.consultation.scheduling_rule.cost in ("T", "U")

    @cached_property
    def shows_starts(self) -> bool:
        return self.timetable.plan.is_limiting

    @cached_property
    def _placing(self) -> dict[str, Any]:
        planned = self.timetable.planned
        return plan_for_browser(planned.durations, planned.before, planned.plan)

    def _in_words(self, moment: date) -> str:
        key = get_language(), moment
        if key not in self._dates:
            self._dates[key] = date_in_words(moment)
        return self._dates[key]


def plan_for_browser(
    durations: Mapping[int, int], before: Sequence[Sequence[int]], plan: Plan
) -> dict[str, Any]:
    """What `static/js/placing.js` reads."""
    arrays, numbers = placeable_arrays(durations, before, plan), list(durations)
    resources = np.arange(len(arrays.resources))
    jobs = {
        number: {
            "duration": durations[number],
            "needs": [numbers[first] for first in np.flatnonzero(arrays.precedes[:, index])],
            "earliest": int(arrays.releases[index]),
            "deadline": plan.deadlines.get(number),
            "fixed": plan.fixed.get(number),
            "units": np.repeat(
                resources, arrays.demands[index]
            ).tolist(),  # a resource for each that it takes
            "whole": bool(arrays.whole[index]),
            "price": int(arrays.prices[index]),
        }
        for index, number in enumerate(numbers)
    }
    return {
        "jobs": jobs,
        "resources": arrays.resources,
        "capacities": arrays.capacities.tolist(),
        "breaks": list(plan.breaks),
        "paydays": arrays.paydays.tolist(),
        "funds": arrays.funds.tolist(),
        "end": plan.end,
    }


def _folded(text: str) -> str:
    """Without case and accents, as in `static/js/search.js`."""
    letters = unicodedata.normalize("NFKD", text.lower()).replace("ł", "l")
    return "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")
