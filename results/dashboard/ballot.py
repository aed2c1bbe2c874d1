"""One ballot against the decided schedule."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from ballots.plans.timetable import DatedSlot, Timetable
from collective.scheduling.plans.schedule import place_ballot
from collective.web.wording import span_in_words
from results.charts.axis import axis_of
from results.charts.baseline import add_bar, columns_for, gap_between, legend_for, mark_gap, period_of
from results.charts.chart import Chart, ChartRow
from results.charts.words import gap_in_words, position_in_words
from results.figures.delays import durations_by_lot


class Wish(NamedTuple):
    """One job on the ballot. Tied jobs share a place, and a stretch of time from `start` to `end`."""

    slot: DatedSlot  # in the decided schedule
    placed: DatedSlot  # in the ballot's own
    position: int  # 0 if it is not ranked
    tied: bool
    start: int
    end: int

    @property
    def shift(self) -> int:
        """How late the decided schedule ends it or, below zero, how early."""
        soonest = self.start + self.placed.end - self.placed.start
        return self.slot.end - min(max(self.slot.end, soonest), self.end)

    @property
    def verdict(self) -> str:
        unit, timeline = self.slot.timetable.consultation.unit, self.placed.timetable.timeline
        if not self.shift:
            return _("On time")
        if timeline.has_clock:
            # By the clock: a night or a lunch in between is part of the wait, and a changeover is not.
            return gap_between(timeline.end(self.slot.end - self.shift), self.slot.ends, unit)
        return gap_in_words(self.shift, unit)

    @property
    def summary(self) -> str:
        # Translators: such as "2nd choice. It comes 5 months later than wanted."
        sentence = (
            _("%(rank)s. It comes %(shift)s than wanted.") if self.shift else _("%(rank)s. It is on time.")
        )
        return sentence % {"rank": self.rank, "shift": self.verdict}

    @property
    def rank(self) -> str:
        words = _("Joint %(place)s choice") if self.tied else _("%(place)s choice")
        return words % {"place": position_in_words(self.position)}


class BallotView:
    def __init__(self, decided: Timetable, places: bytes) -> None:
        self.decided, self.places = decided, places

    @cached_property
    def wished(self) -> Timetable:
        decided, durations = self.decided, durations_by_lot(self.decided)
        groups = [self.places[number - 1] for number in durations]
        schedule = place_ballot(durations, groups, decided.consultation.before, decided.plan)
        return Timetable(decided.consultation, decided.jobs, [], decided.planned, schedule)

    @cached_property
    def wishes(self) -> list[Wish]:
        """In the ballot's order, with the jobs that it leaves out last, and without the fixed ones."""
        free = [slot for slot in self.wished.slots if slot.job.number not in self.decided.plan.fixed]
        groups = [self.places[slot.job.number - 1] for slot in free]
        sizes, wishes = Counter(groups), []
        for group, size in sizes.items():
            first = groups.index(group)
            slots = free[first : first + size]
            start, end = min(slot.start for slot in slots), max(slot.end for slot in slots)
            position = first + 1 if group else 0
            found = [
                Wish(self.decided.slot(one.job.number), one, position, size > 1, start, end) for one in slots
            ]
            wishes += sorted(found, key=lambda wish: (wish.slot.start, wish.slot.position))
        return wishes

    @cached_property
    def ranked(self) -> list[Wish]:
        return [wish for wish in self.wishes if wish.position]

    @property
    def first_choice(self) -> Wish | None:
        return self.ranked[0] if self.ranked else None

    @property
    def on_time(self) -> int:
        return sum(wish.shift <= 0 for wish in self.ranked)

    @property
    def delay(self) -> int:
        return sum(max(wish.shift, 0) for wish in self.wishes)

    def chart(self, wanted_label: str, why_url: str = "") -> Chart:
        labels, timeline = (wanted_label, _("Decided")), self.wished.timeline
        rows = []
        for wish in self.ranked:
            row = ChartRow(wish.slot.job.local_name, wish.rank, link=_link(why_url, wish.slot))
            starts = timeline.start(wish.start)
            add_bar(
                row,
                wish.start,
                wish.end,
                "outlined",
                labels[0],
                span_in_words(starts, timeline.end(wish.end)),
            )
            add_bar(row, wish.slot.start, wish.slot.end, "solid", labels[1], period_of(wish.slot))
            mark_gap(row, wish.slot.end - wish.shift, wish.slot.end, wish.verdict)
            rows.append(row)
        unranked = [wish.slot for wish in self.wishes if not wish.position]
        fixed = [slot for slot in self.decided.slots if slot.job.number in self.decided.plan.fixed]
        for heading, slots in ((_("Not ranked"), unranked), (_("Fixed by the organizers"), fixed)):
            for slot in slots:
                row = ChartRow(slot.job.local_name, cells=[heading], link=_link(why_url, slot))
                add_bar(row, slot.start, slot.end, "solid", labels[1], period_of(slot))
                row.heading, row.cells = heading if slot is slots[0] else "", [*row.cells, "–"]
                rows.append(row)
        axis = axis_of(self.decided, self.wished)
        return Chart("baseline", axis, rows, columns_for(labels), legend_for(labels))


def _link(why_url: str, slot: DatedSlot) -> str:
    return why_url and f"{why_url}?job={slot.job.number}"
