"""Why one job comes where it does, or is left out, in the terms of the official rule and the plan."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from django.utils.translation import gettext as _

from ballots.models import Job
from ballots.plans.timetable import DatedSlot
from collective.scheduling.costs import clearly_below
from results.charts.baseline import Turn, baseline_of_timetables, in_time_order
from results.charts.chart import Chart
from results.charts.words import percent_in_words
from results.dashboard.comparing import Change, Duel, Exchange, duels, exchange, found_change
from results.dashboard.wanted import Wanted
from results.models import Explanation, Result


@dataclass
class Case:
    result: Result
    slot: Turn
    wanted: Wanted | None
    crowd: Explanation | None
    first: Explanation | None  # the best schedule in which it comes as soon as it can, or comes in

    @cached_property
    def found(self) -> dict[str, Any]:
        return (self.first and self._official and self.first.findings) or {}

    @property
    def explanation(self) -> Explanation | None:
        return self.first if self._official else self.crowd

    @property
    def awaits(self) -> bool:
        return not self.found and not self.is_fixed and not self.starts_at_once

    @property
    def starts_at_once(self) -> bool:
        return isinstance(self.slot, DatedSlot) and self.slot.start == 0

    @cached_property
    def moved(self) -> Turn:
        order = self.found.get("order")
        return self.slot.timetable.reordered(order).turn(self.slot.job.number) if order else self.slot

    @property
    def could_gain(self) -> bool:
        return self.moved.end < self.slot.end

    @property
    def sooner(self) -> int:
        return 0 if self.slot.is_left_out else max(self.slot.end - self.moved.end, 0)

    @property
    def exchange(self) -> Exchange:
        """Among the other jobs."""
        gained, lost = exchange(self.slot.timetable, self.moved.timetable.schedule.starts)
        return Exchange([job for job in gained if job != self.slot.job], lost)

    @property
    def trial_label(self) -> str:
        if self.slot.is_left_out and self.result.consultation.scheduling_rule.judges_dates:
            return _("If room were made for it")
        waits = isinstance(self.moved, DatedSlot) and self.moved.start
        return _("If it came as early as it can") if waits else _("If it came first")

    @property
    def change(self) -> Change:
        return found_change(self.result, self.found, self._official)

    @property
    def chart(self) -> Chart:
        labels = _("Decided"), self.trial_label
        chart = baseline_of_timetables(self.slot.timetable, self.moved.timetable, labels)
        rows = [row for row in chart.rows if not row.gap or row.gap.start != row.gap.end]
        return replace(chart, rows=rows, footnote="")

    @cached_property
    def duels(self) -> list[Duel]:
        """Only where the official rule goes by them."""
        if not (self.result.consultation.rule.startswith("pta-") and self.crowd and self.crowd.findings):
            return []
        everyone = duels(self.result, self.crowd.findings["pairs"], self.slot)
        return [duel for duel in everyone if duel.other != self.slot]

    @property
    def wins(self) -> int | None:
        return None if any(duel.hides_winner for duel in self.duels) else sum(d.is_won for d in self.duels)

    @property
    def is_fixed(self) -> bool:
        return self.slot.job.number in self.slot.timetable.plan.fixed

    @property
    def blocked_by(self) -> list[Job]:
        return [self.slot.timetable.job(number) for number in self.found.get("blocked_by", [])]

    @property
    def would_score(self) -> Literal["better", "the same", "worse", "no better"]:
        """The last is for a score that is withheld, or too low to take a share of."""
        tried, score = self.found["score"], self._official["score"]
        if not self.result.consultation.ballots_public:
            if self.found["is_better"]:
                return "better"
            return "worse" if tried is not None and tried > score > 0 else "no better"
        if not clearly_below(score, tried):
            return "better" if clearly_below(tried, score) else "the same"
        return "worse" if score > 0 else "no better"

    @property
    def worse_by(self) -> str:
        return percent_in_words(self.found["score"] - self._official["score"], self._official["score"])

    @property
    def is_long(self) -> bool:
        """For a job that many wanted this is usually the reason, unless the rule ignores durations."""
        if not self.sooner or self.result.consultation.scheduling_rule.cost in ("K", "S"):
            return False
        ahead = [job.duration for job in self._ahead]
        return 2 * sum(duration < self.slot.job.duration for duration in ahead) > len(ahead)

    @property
    def deadlines(self) -> list[Job]:
        """Its own, and those of the jobs ahead of it."""
        return [job for job in (*self._ahead, self.slot.job) if job.must_end_by]

    @property
    def _ahead(self) -> list[Job]:
        start = self.slot.start if isinstance(self.slot, DatedSlot) else self.slot.end
        return [slot.job for slot in in_time_order(self.slot.timetable) if slot.start < start]

    @property
    def _official(self) -> dict[str, Any]:
        return self.crowd.findings["official"] if self.crowd and self.crowd.findings else {}
