"""For each job, the ends that the voters who ranked it wished for, and the one that was decided."""

from django.utils.translation import gettext as _

from ballots.plans.timetable import Timetable
from results.charts.axis import axis_as_far_as
from results.charts.baseline import in_time_order, tip_for
from results.charts.chart import Bar, Chart, ChartRow, Look
from results.charts.words import percent_in_words
from results.dashboard.wanted import Wanted


def spread_chart(
    decided: Timetable, spread: list[dict[str, int]], wanted: list[Wanted], voters: int
) -> Chart:
    """`spread` has, by job index, the time by which each percentage of those voters wanted it to end."""
    ranges: list[tuple[Look, str, str, str]] = [("range", _("The middle half of voters"), "25", "75")]
    if decided.consultation.ballots_public:
        ranges.append(("faint", _("Four in five voters"), "10", "90"))
    mark, rows = _("Decided end"), []
    for slot in in_time_order(decided):
        if slot.job.number in decided.plan.fixed:
            continue
        wished, ends = spread[slot.job.number - 1], decided.end_in_words(slot.end)
        row = ChartRow(slot.job.local_name, "" if wished else _("Too few ranked it"), cells=[ends])
        if wished and (unranked := wanted[slot.job.number - 1].unranked):
            row.note = _("Ranked by %(share)s") % {"share": percent_in_words(voters - unranked, voters)}
        for look, label, low, high in ranges:
            if wished:
                row.cells.append(
                    f"{decided.end_in_words(wished[low])} – {decided.end_in_words(wished[high])}"
                )
                row.bars.insert(0, Bar(wished[low], wished[high], look, tip_for(label, row.cells[-1])))
            else:
                row.cells.append("–")
        row.bars.append(Bar(slot.end, slot.end, "mark", tip_for(mark, ends)))
        rows.append(row)
    legend: list[tuple[Look, str]] = [("mark", mark), *((look, label) for look, label, _low, _high in ranges)]
    axis = axis_as_far_as(decided, max((bar.end for row in rows for bar in row.bars), default=decided.total))
    return Chart("spread", axis, rows, [_("Item"), *(label for _look, label in legend)], legend)
