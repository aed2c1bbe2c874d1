"""The list that people put in order: its rows, their dates, and the moves that it allows."""

from collections.abc import Sequence
from datetime import date
from random import Random
from typing import Any

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from ballots.models import Consultation
from ballots.timetable import DatedSlot, Timetable
from collective.errors import InputError
from collective.web.wording import date_pattern


class OrderList:
    """What `vote/order_list.html` draws. Unknown and repeated numbers are dropped; missing jobs go last."""

    def __init__(self, consultation: Consultation, order: Sequence[int]) -> None:
        self.consultation = consultation
        self._jobs = {job.number: job for job in consultation.jobs.all()}
        self.order = list(dict.fromkeys(number for number in [*order, *self._jobs] if number in self._jobs))
        self._timetable = Timetable(consultation, list(self._jobs.values()), self.order)
        self._timeline = self._timetable.timeline

    @property
    def starts(self) -> date:
        return self._timeline.start(0)

    def rows(self) -> list[DatedSlot]:
        return self._timetable.reordered(self.order).slots

    def for_browser(self) -> dict[str, Any]:
        pattern = date_pattern(self._timeline.has_clock)
        month = next(letter for letter in "MNb" if letter in pattern)
        return self._timeline.for_browser() | {
            "pattern": pattern.replace(month, "M"),
            "months": [date_format(date(2000, number, 1), month) for number in range(1, 13)],
            "weekdays": [str(name) for name in WEEKDAYS_ABBR.values()],
        }

    def move(self, command: str) -> None:
        """Applies a button's "up:3" or "down:3", for browsers without JavaScript."""
        direction, _colon, text = command.partition(":")
        job = next((job for job in self._jobs.values() if str(job.number) == text), None)
        if job is None:
            return
        upper = self.order.index(job.number) - (direction == "up")
        if 0 <= upper < len(self.order) - 1:
            first, then = self.order[upper : upper + 2]
            if [first, then] in self.consultation.before:
                raise InputError(
                    _("“%(first)s” must be finished before “%(then)s” can start.")
                    % {"first": self._jobs[first], "then": self._jobs[then]}
                )
            self.order[upper : upper + 2] = then, first


def shuffled_order(job_count: int, before: Sequence[Sequence[int]], seed: str) -> list[int]:
    """Every voter starts from an order of their own, so that no job gains from being listed first."""
    return allowed_order(Random(seed).sample(range(1, job_count + 1), job_count), before)


def allowed_order(wished: Sequence[int], before: Sequence[Sequence[int]]) -> list[int]:
    """The wished order, with each job held back until its prerequisites are done."""
    left, order = list(wished), []
    while left:
        waiting = {then for first, then in before if first in left}
        order.append(next(number for number in left if number not in waiting))
        left.remove(order[-1])
    return order
