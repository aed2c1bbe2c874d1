"""The decided schedule against what has happened, as a baseline Gantt chart."""

from collections.abc import Sequence
from datetime import timedelta

from django.utils.translation import gettext as _

from results.charts.baseline import Pair, baseline_of_dates
from results.charts.chart import Chart
from results.progress.overview import Line
from results.progress.status import WorkState


def progress_chart(lines: Sequence[Line], unit: str) -> Chart | None:
    """None if there are no dates to draw."""
    pairs = [_pair(line) for line in lines]
    if not any(pair.outlined or pair.solid for pair in pairs):
        return None
    chart = baseline_of_dates(pairs, unit, (_("Decided"), _("What happened")), lines[0].today)
    for line, row in zip(lines, chart.rows, strict=True):
        # Such a bar stops today or where the work was given up, which is no end to compare.
        if not (line.status.end or line.expected):
            row.gap, row.cells[-1] = None, "–"
    return chart


def _pair(line: Line) -> Pair:
    status, name = line.status, line.job.local_name
    decided = None if line.is_left_out else line.decided
    if line.expected:
        is_running = status.state == WorkState.RUNNING
        unknown_from = line.today + timedelta(days=is_running and line.expected[1] > line.today)
        return Pair(name, decided, line.expected, line.label, unknown_from)
    if status.start:
        return Pair(
            name, decided, (status.start, status.end or status.cancelled_on or line.today), line.label
        )
    if status.end:
        return Pair(name, decided, (status.end, status.end), _("Finished; its start was not reported"))
    return Pair(name, decided, None, line.label)
