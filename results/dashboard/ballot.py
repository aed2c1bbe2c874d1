"""One ballot against the decided schedule."""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.plans.timetable import DatedSlot, Timetable
from collective.scheduling.plans.schedule import place_ballot
from collective.web.wording import span_in_words
from results.charts.axis import axis_of
from results.charts.baseline import Turn, add_bar, add_turn, columns_for, gap_between, legend_for, mark_gap
from results.charts.chart import Chart, ChartRow
from results.charts.words import gap_in_words, position_in_words
from results.figures.delays import durations_by_lot


class Wish(NamedTuple):
    """One job on the ballot. Tied jobs share a place, and a stretch of time from `start` to `end`."""

    slot: Turn  # in the decided schedule
    placed: Turn  # in the ballot's own
    position: int  # 0 if it is not ranked
    tied: bool
    start: int
    end: int
    fits: bool  # in the ballot's own order, with all that it is tied with. If not, `end` is no date

    @property
    def is_pick(self) -> bool:
        return bool(self.position) and self.fits

    @property
    def shift(self) -> int:
        """How late the decided schedule ends it or, below zero, how early. That takes two dates."""
        if not (self.fits and isinstance(self.slot, DatedSlot) and isinstance(self.placed, DatedSlot)):
            return 0
        soonest = self.start + self.placed.end - self.placed.start
        return self.slot.end - min(max(self.slot.end, soonest), self.end)

    @property
    def verdict(self) -> str:
        if not isinstance(self.slot, DatedSlot):
            return _("Left out")
        unit, timeline = self.slot.timetable.consultation.unit, self.slot.timetable.timeline
        if not self.shift:
            return _("On time")
        if timeline.has_clock:
            # By the clock: a night or a lunch in between is part of the wait, and a changeover is not.
            return gap_between(timeline.end(self.slot.end - self.shift), self.slot.ends, unit)
        return gap_in_words(self.shift, unit)

    @property
    def summary(self) -> str:
        if self.slot.is_left_out:
            return _("%(rank)s. It is left out.") % {"rank": self.rank}
        if not self.fits:
            return self.rank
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
        """In the ballot's order, with the jobs that it does not rank last, and without the fixed ones."""
        free = [slot for slot in self.wished.turns if slot.job.number not in self.decided.plan.fixed]
        groups = [self.places[slot.job.number - 1] for slot in free]
        sizes, wishes = Counter(groups), []
        for group, size in sizes.items():
            first = groups.index(group)
            slots = free[first : first + size]
            starts = [slot.start for slot in slots if isinstance(slot, DatedSlot)]
            span = min(starts, default=0), max(slot.end for slot in slots), len(starts) == size
            position = first + 1 if group else 0
            found = [Wish(self.decided.turn(one.job.number), one, position, size > 1, *span) for one in slots]
            wishes += sorted(found, key=lambda wish: _as_listed(wish.slot))
        return wishes

    @cached_property
    def ranked(self) -> list[Wish]:
        return [wish for wish in self.wishes if wish.position]

    @cached_property
    def picks(self) -> list[Wish]:
        return [wish for wish in self.ranked if wish.is_pick]

    @property
    def first_choice(self) -> Wish | None:
        return self.ranked[0] if self.ranked else None

    @property
    def on_time(self) -> int:
        return sum(wish.shift <= 0 and not wish.slot.is_left_out for wish in self.picks)

    @property
    def lost(self) -> int:
        return sum(wish.slot.is_left_out for wish in self.picks)

    @property
    def late(self) -> int:
        return len(self.picks) - self.on_time - self.lost

    @property
    def late_by(self) -> int:
        return sum(max(wish.shift, 0) for wish in self.picks)

    @property
    def delay(self) -> int:
        """As the rule counts it. Under an end that is a score, and `late_by` is the time waited."""
        return sum(max(wish.slot.end - wish.end, 0) for wish in self.wishes)

    def chart(self, wanted_label: str, why_url: str = "") -> Chart:
        labels = wanted_label, _("Decided")
        rows = [self._pick_row(wish, labels, why_url) for wish in self.picks]
        beyond = [(wish.slot, wish.rank) for wish in self.ranked if not wish.fits]
        unranked = [(wish.slot, "") for wish in self.wishes if not wish.position]
        done = [(turn, note) for turn, note in unranked if not turn.is_left_out]
        fixed = [(slot, "") for slot in self.decided.slots if slot.job.number in self.decided.plan.fixed]
        for heading, turns in (
            (_("No room in this order"), beyond),
            (_("Not ranked"), done),
            (_("Fixed by the organizers"), fixed),
        ):
            for index, (turn, note) in enumerate(turns):
                row = _row(turn, note, why_url)
                row.heading, row.cells = "" if index else heading, [heading]
                add_turn(row, turn, "solid", labels[1])
                row.cells.append("–")
                rows.append(row)
        axis = axis_of(self.decided, self.wished)
        chart = Chart("baseline", axis, rows, columns_for(labels), legend_for(labels))
        if others := len(unranked) - len(done):
            chart.footnote = ngettext(
                "%(count)s item that was not ranked is left out.",
                "%(count)s items that were not ranked are left out.",
                others,
            ) % {"count": others}
        return chart

    def _pick_row(self, wish: Wish, labels: tuple[str, str], why_url: str) -> ChartRow:
        row, timeline = _row(wish.slot, wish.rank, why_url), self.wished.timeline
        wanted = span_in_words(timeline.start(wish.start), timeline.end(wish.end))
        add_bar(row, wish.start, wish.end, "outlined", labels[0], wanted)
        add_turn(row, wish.slot, "solid", labels[1])
        if wish.slot.is_left_out:
            row.cells.append("–")
        else:
            mark_gap(row, wish.slot.end - wish.shift, wish.slot.end, wish.verdict)
        return row


def _as_listed(turn: Turn) -> tuple[int, int]:
    return turn.start if isinstance(turn, DatedSlot) else turn.end, turn.position


def _row(turn: Turn, note: str, why_url: str) -> ChartRow:
    link, badge = why_url and f"{why_url}?job={turn.job.number}", _("Left out") if turn.is_left_out else ""
    return ChartRow(turn.job.local_name, note, link=link, badge=badge)
