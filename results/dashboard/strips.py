"""Whole schedules, a strip each, under the decided one. Colour says how soon that one does a job."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.plans.timetable import DatedSlot, Timetable
from results.charts.axis import axis_of
from results.charts.baseline import in_time_order, period_of
from results.charts.chart import Bar, Chart, ChartRow, Look
from results.dashboard.ballot import BallotView


class Strips:
    def __init__(self, decided: Timetable, name: str = "", note: str = "") -> None:
        self._timetables: list[Timetable] = []
        self._rows: list[ChartRow] = []
        self.add_schedule(decided, name or _("Decided"), note)

    def add_schedule(self, timetable: Timetable, name: str, note: str) -> None:
        slots = in_time_order(timetable)
        bars = [_bar(slot, "shaded", period_of(slot)) for slot in slots]
        self._timetables.append(timetable)
        self._rows.append(ChartRow(name, note, bars, cells=[_listed(enumerate(slots, 1))]))

    def add_ballot(
        self, ballot: BallotView, name: str, note: str, actions: Sequence[tuple[str, str]]
    ) -> None:
        bars = [_bar(wish.placed, "tied" if wish.tied else "shaded", wish.summary) for wish in ballot.ranked]
        if left_out := len(ballot.wishes) - len(ballot.ranked):
            rest = ngettext("%(count)s item not ranked", "%(count)s items not ranked", left_out)
            start = max((bar.end for bar in bars), default=0)
            bars.append(Bar(start, max(start, ballot.wished.total), "unranked", rest % {"count": left_out}))
        fixed = [ballot.wished.slot(number) for number in ballot.decided.plan.fixed]
        bars += [_bar(slot, "shaded", _("Fixed by the organizers")) for slot in fixed]
        order = _listed((wish.position, wish.slot) for wish in ballot.ranked)
        self._timetables.append(ballot.wished)
        self._rows.append(ChartRow(name, note, bars, cells=[order], actions=list(actions)))

    def chart(self) -> Chart:
        legend: list[tuple[Look, str]] = [("shaded", _("From first to last in the decided schedule"))]
        if any(bar.look == "tied" for row in self._rows for bar in row.bars):
            legend.append(("tied", _("Tied")))
        names = {slot.job.number: slot.job.local_name for slot in in_time_order(self._timetables[0])}
        columns = [_("Whose"), _("Order")]
        return Chart("strips", axis_of(*self._timetables), self._rows, columns, legend, names=names)


def _bar(slot: DatedSlot, look: Look, tip: str) -> Bar:
    return Bar(slot.start, slot.end, look, tip, slot.job.number, slot.crew)


def _listed(positions: Iterable[tuple[int, DatedSlot]]) -> str:
    """The marks around each name keep it in its own direction."""
    return " · ".join(f"{position}.\u00a0\u2068{slot.job.local_name}\u2069" for position, slot in positions)
