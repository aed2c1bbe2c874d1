"""Why one job comes where it does, in the terms of the official rule and the plan."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.timetable import DatedSlot
from collective.scheduling.costs import clearly_below
from collective.scheduling.schedule import Wait
from collective.web.wording import date_in_words
from results.display.baseline import baseline_of_timetables, in_time_order, place_of
from results.display.chart import Chart
from results.display.comparing import Change, Duel, duels, found_change
from results.display.wanted import Wanted
from results.display.words import (
    named,
    names_of,
    percent_in_words,
    place_in_words,
    sentence_with,
    time_in_words,
)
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
        return not self.found and not self._is_fixed and self.slot.start > 0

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
    def answer(self) -> str:
        sentence, values = self._verdict()
        place = place_in_words(place_of(self.slot))
        return sentence_with(sentence, name=named(self.slot.job), place=place, **values)

    @property
    def points(self) -> list[str]:
        return [point for point in (self._support(), self._length(), *self._limits()) if point]

    @property
    def _official(self) -> dict[str, Any]:
        return self.crowd.findings["official"] if self.crowd and self.crowd.findings else {}

    @property
    def _is_fixed(self) -> bool:
        return self.slot.job.number in self.slot.timetable.plan.fixed

    def _verdict(self) -> tuple[str, dict[str, Any]]:
        if self._is_fixed:
            return _("“%(name)s” comes %(place)s because the organizers fixed its time before the vote."), {}
        if self.slot.start == 0:
            return _("“%(name)s” comes %(place)s, and starts at once."), {}
        if not self.found:
            return _("“%(name)s” comes %(place)s."), {}
        if blocking := self.found.get("blocked_by"):
            sentence = _(
                "“%(name)s” comes %(place)s. It cannot go first without missing the date for: %(others)s."
            )
            jobs = [self.slot.timetable.jobs[number - 1] for number in blocking]
            return sentence, {"others": names_of(jobs)}
        if not self.sooner:
            return _("“%(name)s” comes %(place)s, which is as soon as it can."), {}
        return self._by_score() if self.result.consultation.scheduling_rule.optimal else self._by_procedure()

    def _by_score(self) -> tuple[str, dict[str, Any]]:
        rule, tried, score = (
            self.result.consultation.scheduling_rule,
            self.found["score"],
            self._official["score"],
        )
        if tried is not None and clearly_below(tried, score):
            return _(
                "“%(name)s” comes %(place)s. The count ran out of time, and missed a better "
                "schedule with it sooner."
            ), {}
        if tried is not None and not clearly_below(score, tried):
            return _(
                "“%(name)s” comes %(place)s by the tie-break: putting it first would be just as good."
            ), {}
        if tried is None or score <= 0:
            return _("“%(name)s” comes %(place)s because putting it first does no better under the rule."), {}
        sentence = {
            "sum-T": _(
                "“%(name)s” comes %(place)s because putting it first would make voters "
                "wait %(share)s longer in all."
            ),
            "max-T": _(
                "“%(name)s” comes %(place)s because putting it first would make the worst-off "
                "voter wait %(share)s longer."
            ),
        }.get(
            rule.id,
            _("“%(name)s” comes %(place)s because putting it first would be %(share)s worse under the rule."),
        )
        return sentence, {"share": percent_in_words(tried - score, score)}

    def _by_procedure(self) -> tuple[str, dict[str, Any]]:
        if self.duels:
            sentence = ngettext(
                "“%(name)s” comes %(place)s. Head to head, it wins against %(wins)s of %(count)s other item.",
                "“%(name)s” comes %(place)s. Head to head, it wins against %(wins)s of the "
                "%(count)s other items.",
                len(self.duels),
            )
            return sentence, {"wins": sum(duel.margin > 0 for duel in self.duels), "count": len(self.duels)}
        return _(
            "“%(name)s” comes %(place)s because the items with the most points from the ballots go first."
        ), {}

    def _support(self) -> str:
        if self._is_fixed or not self.wanted:
            return ""
        counts = {"share": self.wanted.first, "top": self.wanted.top_three}
        shares = {
            name: percent_in_words(n, self.result.voters) for name, n in counts.items() if n is not None
        }
        sentences = {
            ("share", "top"): _(
                "It was the first choice of %(share)s of voters, and in the top three of %(top)s."
            ),
            ("share",): _("It was the first choice of %(share)s of voters."),
            ("top",): _("It was in the top three of %(top)s of voters."),
        }
        return sentences.get(tuple(shares), "") % shares

    def _length(self) -> str:
        """For a long job that many wanted, this is usually the reason."""
        consultation, duration = self.result.consultation, self.slot.job.duration
        ahead = [slot.job.duration for slot in self.slot.timetable.slots if slot.start < self.slot.start]
        if consultation.scheduling_rule.cost in ("K", "S") or 2 * sum(one < duration for one in ahead) <= len(
            ahead
        ):
            return ""
        sentence = _(
            "It takes %(time)s, longer than most of the items ahead of it. They would have to wait for it."
        )
        return sentence % {"time": time_in_words(duration, consultation.unit)} if self.sooner else ""

    def _limits(self) -> list[str]:
        decided, job = self.slot.timetable, self.slot.job
        points: list[str] = []
        if self.slot.after:
            points.append(sentence_with(_("It has to wait for: %(names)s."), names=names_of(self.slot.after)))
        if job.not_before and job.number in decided.plan.earliest:
            points.append(_("It cannot start before %(date)s.") % {"date": date_in_words(job.not_before)})
        if self.slot.wait == Wait.BUDGET:
            points.append(
                _("Once the items ahead of it are paid for, it has to wait for another year’s budget.")
            )
        if self.slot.wait == Wait.BREAK:
            points.append(_("It must not be split, so it waits until after a break."))
        for slot in in_time_order(decided):
            if slot.job.must_end_by and (slot == self.slot or slot.start < self.slot.start):
                sentence = _("“%(name)s” must end by %(date)s, whatever the votes.")
                points.append(
                    sentence_with(sentence, name=named(slot.job), date=date_in_words(slot.job.must_end_by))
                )
        return points
