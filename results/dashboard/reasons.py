"""Why one job comes where it does, in the terms of the official rule and the plan."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from django.utils.translation import gettext as _

from ballots.models import Job
from ballots.plans.timetable import DatedSlot
from collective.scheduling.costs import clearly_below
from results.charts.baseline import baseline_of_timetables, in_time_order
from results.charts.chart import Chart
from results.charts.words import percent_in_words
from results.dashboard.comparing import Change, Duel, duels, found_change
from results.dashboard.wanted import Wanted
from results.models import Explanation, Result


@dataclass
class Case:
    result: Result
    slot: DatedSlot
    wanted: Wanted | None
    crowd: Explanation | None
    first: Explanation | None  # the best schedule in which it comes as soon as it can

    @cached_property
    def found(self) -> dict[str, Any]:
        return (self.first and self._official and self.first.findings) or {}

    @property
    def explanation(self) -> Explanation | None:
        return self.first if self._official else self.crowd

    @property
    def awaits(self) -> bool:
        return not self.found and not self.is_fixed and self.slot.start > 0

    @cached_property
    def moved(self) -> DatedSlot:
        order = self.found.get("order")
        return self.slot.timetable.reordered(order).slot(self.slot.job.number) if order else self.slot

    @property
    def sooner(self) -> int:
        return max(self.slot.end - self.moved.end, 0)

    @property
    def trial_label(self) -> str:
        return _("If it came as early as it can") if self.moved.start else _("If it came first")

    @property
    def change(self) -> Change:
        return found_change(self.result, self.found, self._official)

    @property
    def chart(self) -> Chart:
        labels = _("Decided"), self.trial_label
        chart = baseline_of_timetables(self.slot.timetable, self.moved.timetable, labels)
        return replace(chart, rows=[row for row in chart.rows if row.gap and row.gap.start != row.gap.end])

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
        ahead = [slot.job.duration for slot in self.slot.timetable.slots if slot.start < self.slot.start]
        return 2 * sum(duration < self.slot.job.duration for duration in ahead) > len(ahead)

    @property
    def deadlines(self) -> list[Job]:
        """Its own, and those of the jobs ahead of it."""
        slots = (one for one in in_time_order(self.slot.timetable) if one.start < self.slot.start)
        return [slot.job for slot in (*slots, self.slot) if slot.job.must_end_by]

    @property
    def _official(self) -> dict[str, Any]:
        return self.crowd.findings["official"] if self.crowd and self.crowd.findings else {}
