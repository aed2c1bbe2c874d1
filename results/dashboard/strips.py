"""Whole schedules, a strip each, under the decided one. Colour says how soon that one does a job."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.plans.timetable import DatedSlot, Timetable
from results.charts.axis import axis_of
from results.charts.baseline import Turn, in_time_order, period_of
from results.charts.chart import Bar, Chart, ChartRow, Look
from results.dashboard.ballot import BallotView


class Strips:
    def __init__(self, decided: Timetable, name: str = "", note: str = "") -> None:
        self._left_out = {turn.job.number: turn.job.local_name for turn in decided.left_out}
        self._timetables: list[Timetable] = []
        self._rows: list[ChartRow] = []
        self.add_schedule(decided, name or _("Decided"), note)

    def add_schedule(self, timetable: Timetable, name: str, note: str) -> None:
        slots = in_time_order(timetable)
        bars = [self._bar(slot, "shaded", period_of(slot)) for slot in slots]
        row = ChartRow(name, note, bars, cells=[_listed(enumerate(slots, 1))])
        if left_out := [turn.job.number for turn in timetable.left_out]:
            row.undated = {_("Left out"): left_out}
            count = ngettext("%(count)s item left out", "%(count)s items left out", len(left_out))
            row.note = " · ".join(filter(None, [note, count % {"count": len(left_out)}]))
        self._timetables.append(timetable)
        self._rows.append(row)

    def add_ballot(
        self, ballot: BallotView, name: str, note: str, actions: Sequence[tuple[str, str]]
    ) -> None:
        bars = [
            self._bar(wish.placed, "tied" if wish.tied else "shaded", wish.summary)
            for wish in ballot.ranked
            if isinstance(wish.placed, DatedSlot)
        ]
        # Under an end, a bar for these would promise them a time.
        if (unranked := len(ballot.wishes) - len(ballot.ranked)) and not ballot.decided.plan.end:
            rest = ngettext("%(count)s item not ranked", "%(count)s items not ranked", unranked)
            start = max((bar.end for bar in bars), default=0)
            bars.append(Bar(start, max(start, ballot.wished.total), "unranked", rest % {"count": unranked}))
        fixed = [ballot.wished.slot(number) for number in ballot.decided.plan.fixed]
        bars += [self._bar(slot, "shaded", _("Fixed by the organizers")) for slot in fixed]
        order = _listed((wish.position, wish.slot) for wish in ballot.ranked)
        row = ChartRow(name, note, bars, cells=[order], actions=list(actions))
        if beyond := [wish.slot.job.number for wish in ballot.ranked if wish.placed.is_left_out]:
            row.undated = {_("No room in this order"): beyond}
        self._timetables.append(ballot.wished)
        self._rows.append(row)

    def chart(self) -> Chart:
        legend: list[tuple[Look, str]] = [("shaded", _("From first to last in the decided schedule"))]
        others: list[tuple[Look, str]] = [("tied", _("Tied")), ("left-out", _("Left out of the result"))]
        looks = {bar.look for row in self._rows for bar in row.bars}
        legend += [(look, label) for look, label in others if look in looks]
        names = {slot.job.number: slot.job.local_name for slot in in_time_order(self._timetables[0])}
        axis, columns = axis_of(*self._timetables), [_("Whose"), _("Order")]
        return Chart("strips", axis, self._rows, columns, legend, names=names, left_out=self._left_out)

    def _bar(self, slot: DatedSlot, look: Look, tip: str) -> Bar:
        number = slot.job.number
        return Bar(
            slot.start, slot.end, "left-out" if number in self._left_out else look, tip, number, slot.crew
        )


def _listed(positions: Iterable[tuple[int, Turn]]) -> str:
    """The marks around each name keep it in its own direction."""
    return " · ".join(f"{position}.\u00a0\u2068{turn.job.local_name}\u2069" for position, turn in positions)
