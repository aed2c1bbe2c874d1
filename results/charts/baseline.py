"""The baseline Gantt chart: a row for each item, one bar outlined and one solid, and the gap between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.plans.calendar import CLOCK_UNITS
from ballots.plans.timetable import DatedSlot, LeftOutJob, Timetable
from collective.web.wording import span_in_words
from results.charts.axis import axis_of, calendar_axis, minutes_between
from results.charts.chart import Bar, Chart, ChartRow, Gap, Look
from results.charts.words import gap_in_words

# As on a timeline: the first and last day, or two datetimes on the consultation's clock.
Period = tuple[date, date]
Turn = DatedSlot | LeftOutJob

_MINUTES = {"months": 43_830, "weeks": 10_080, "days": 1_440}


@dataclass(frozen=True)
class Pair:
    """One item on two calendars. From `expected_from` on, its solid bar is hatched: that is no fact yet."""

    name: str
    outlined: Period | None
    solid: Period | None
    note: str = ""
    expected_from: date | None = None
    badge: str = ""


def baseline_of_timetables(outlined: Timetable, solid: Timetable, labels: tuple[str, str]) -> Chart:
    """For two schedules that start together. `labels` name the outlined one and the solid one."""
    rows = []
    for turn in as_listed(solid):
        other = outlined.turn(turn.job.number)
        if turn.is_left_out and other.is_left_out:
            continue
        row = ChartRow(turn.job.local_name, turn.crew_name if isinstance(turn, DatedSlot) else "")
        add_turn(row, other, "outlined", labels[0])
        add_turn(row, turn, "solid", labels[1])
        if turn.is_left_out or other.is_left_out:
            row.badge = _("Would be left out") if turn.is_left_out else _("Would come in")
            row.cells.append("–")
        else:
            mark_gap(row, other.end, turn.end, gap_in_words(turn.end - other.end, solid.consultation.unit))
        rows.append(row)
    chart = Chart("baseline", axis_of(outlined, solid), rows, columns_for(labels), legend_for(labels))
    if neither := len(solid.jobs) - len(rows):
        chart.footnote = ngettext(
            "%(count)s item is left out either way.", "%(count)s items are left out either way.", neither
        ) % {"count": neither}
    return chart


def baseline_of_dates(
    pairs: Sequence[Pair], unit: str, labels: tuple[str, str], today: date | None = None
) -> Chart:
    """For periods from any source. `labels` name the outlined ones and the solid ones."""
    periods = [period for pair in pairs for period in (pair.outlined, pair.solid) if period]
    first, last = (
        min(_begins(starts) for starts, _ends in periods),
        max(_over(ends) for _starts, ends in periods),
    )
    if today and abs(_begins(today) - first) <= 10 * (last - first):
        first, last = min(first, _begins(today)), max(last, _begins(today))
    else:
        today = None  # So far off, its line would squeeze every bar into a corner.
    rows = [_dated_row(pair, first, unit, labels) for pair in pairs]
    legend = legend_for(labels)
    if any(bar.look == "expected" for row in rows for bar in row.bars):
        legend.append(("expected", _("Expected")))
    now = minutes_between(first, _begins(today)) if today else None
    return Chart("baseline", calendar_axis(first, last, unit), rows, columns_for(labels), legend, now)


def in_time_order(timetable: Timetable) -> list[DatedSlot]:
    """Under a plan, an item may fill a gap before one that was placed earlier."""
    return sorted(timetable.slots, key=lambda slot: slot.start)


def as_listed(timetable: Timetable) -> list[Turn]:
    return [*in_time_order(timetable), *timetable.left_out]


def position_of(slot: DatedSlot) -> int:
    return 1 + sum(
        (other.start, other.position) < (slot.start, slot.position) for other in slot.timetable.slots
    )


def period_of(slot: DatedSlot) -> str:
    return span_in_words(slot.starts, slot.ends)


def gap_between(wanted_end: date, end: date, unit: str) -> str:
    return _rounded_gap(minutes_between(_over(wanted_end), _over(end)), unit)


def mark_gap(row: ChartRow, start: int, end: int, label: str) -> None:
    row.gap = Gap(start, end, label)
    row.cells.append(label)


def columns_for(labels: tuple[str, str]) -> list[str]:
    return [_("Item"), *labels, _("Difference")]


def legend_for(labels: tuple[str, str]) -> list[tuple[Look, str]]:
    return [("outlined", labels[0]), ("solid", labels[1])]


def tip_for(label: str, period: str) -> str:
    # Translators: such as "Decided: 1 Mar 2027 – 30 Jun 2027".
    return _("%(label)s: %(period)s") % {"label": label, "period": period}


def add_bar(row: ChartRow, start: int, end: int, look: Look, label: str, period: str) -> None:
    row.bars.append(Bar(start, end, look, tip_for(label, period)))
    row.cells.append(period)


def add_turn(row: ChartRow, turn: Turn, look: Look, label: str) -> None:
    if isinstance(turn, DatedSlot):
        add_bar(row, turn.start, turn.end, look, label, period_of(turn))
    else:
        row.cells.append(_("Left out"))


def _dated_row(pair: Pair, first: datetime, unit: str, labels: tuple[str, str]) -> ChartRow:
    def offsets(period: Period) -> tuple[int, int]:
        return minutes_between(first, _begins(period[0])), minutes_between(first, _over(period[1]))

    row = ChartRow(pair.name, pair.note, badge=pair.badge)
    if pair.outlined:
        add_bar(row, *offsets(pair.outlined), "outlined", labels[0], span_in_words(*pair.outlined))
    else:
        row.cells.append("–")
    if pair.solid:
        start, end = offsets(pair.solid)
        known = minutes_between(first, _begins(pair.expected_from)) if pair.expected_from else end
        known, words = min(max(known, start), end), span_in_words(*pair.solid)
        words = _("%(period)s (expected)") % {"period": words} if known < end else words
        parts = [Bar(start, known, "solid", ""), Bar(known, end, "expected", "")]
        row.bars += [bar._replace(tip=tip_for(labels[1], words)) for bar in parts if bar.start < bar.end]
        row.cells.append(words)
    else:
        row.cells.append("–")
    if pair.outlined and pair.solid:
        planned, end = offsets(pair.outlined)[1], offsets(pair.solid)[1]
        mark_gap(row, planned, end, _rounded_gap(end - planned, unit))
    else:
        row.cells.append("–")
    return row


def _rounded_gap(minutes: int, unit: str) -> str:
    """In the consultation's unit, unless the gap is smaller than that. Long ones of a hall are in days."""
    if unit in CLOCK_UNITS and abs(minutes) < _MINUTES["days"]:
        return gap_in_words(minutes, "minutes")
    fitting = unit if unit not in CLOCK_UNITS and abs(minutes) >= 0.9 * _MINUTES[unit] else "days"
    return gap_in_words(round(minutes / _MINUTES[fitting]), fitting)


def _begins(moment: date) -> datetime:
    return moment.replace(tzinfo=None) if isinstance(moment, datetime) else datetime.combine(moment, time.min)


def _over(moment: date) -> datetime:
    return _begins(moment) + timedelta(days=not isinstance(moment, datetime))
