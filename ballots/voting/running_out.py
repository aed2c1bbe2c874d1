"""How far the money and the time go in one voter's order. `static/js/running_out.js` follows this."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ballots.plans.timetable import DatedSlot, LeftOutJob, Timetable
from collective.web.wording import duration_in_words, money_in_words, number_in_words, share_of_width

_SAMPLE = 1_234_567


@dataclass(frozen=True)
class Gauge:
    used: int
    total: int
    total_in_words: str
    pattern: str = "{amount}"

    @property
    def used_in_words(self) -> str:
        return self.pattern.replace("{amount}", number_in_words(self.used), 1)

    @property
    def width(self) -> str:
        return share_of_width(self.used, self.total)


class RunningOut:
    """For a plan with an end, of whose timetable the first `ranked` turns are the voter's."""

    def __init__(self, timetable: Timetable, ranked: int) -> None:
        self._timetable = timetable
        self.turns: Sequence[DatedSlot | LeftOutJob] = timetable.turns[:ranked]
        # Fixed jobs take their money and their time whatever the voter does.
        self._done = [slot for slot in timetable.slots if slot.position <= ranked or slot.job.fixed_start]

    @property
    def fitting(self) -> int:
        return sum(not turn.is_left_out for turn in self.turns)

    @cached_property
    def first_below(self) -> int:
        """The position above which the line goes, or 0. A cheap job can fit after a dear one that did not."""
        last = max((turn.position for turn in self.turns if not turn.is_left_out), default=0)
        return last + 1 if last < len(self.turns) else 0

    @property
    def money(self) -> Gauge | None:
        planned, currency = self._timetable.planned, self._timetable.consultation.currency
        if not planned.plan.prices:
            return None
        spent = sum(planned.plan.prices.get(slot.job.number, 0) for slot in self._done)
        total = self._timetable.funds
        pattern = money_in_words(_SAMPLE, currency).replace(number_in_words(_SAMPLE), "{amount}")
        return Gauge(spent, total, money_in_words(total, currency), pattern)

    @property
    def time(self) -> Gauge:
        open_time = self._timetable.timeline.open_time
        total = open_time(self._timetable.plan.end or 0)
        used = max((open_time(slot.end) for slot in self._done), default=0)
        return Gauge(used, total, duration_in_words(total, self._timetable.consultation.unit))
