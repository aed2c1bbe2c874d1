"""For each job, the ends that the voters who ranked it wished for, and the one that was decided."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.plans.timetable import DatedSlot, Timetable
from results.charts.axis import axis_as_far_as, axis_of
from results.charts.baseline import as_listed, tip_for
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
    mark, rows, unwished = _("Decided end"), [], 0
    too_few = _("Too few picked it") if decided.plan.end else _("Too few ranked it")
    for slot in as_listed(decided):
        if slot.job.number in decided.plan.fixed:
            continue
        wished = spread[slot.job.number - 1]
        if slot.is_left_out and not wished:
            unwished += 1
            continue
        row = ChartRow(slot.job.local_name, "" if wished else too_few)
        if isinstance(slot, DatedSlot):
            row.cells.append(decided.end_in_words(slot.end))
            row.bars.append(Bar(slot.end, slot.end, "mark", tip_for(mark, row.cells[0])))
        else:
            row.badge, row.cells = _("Left out"), [_("Left out")]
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
        rows.append(row)
    legend: list[tuple[Look, str]] = [("mark", mark), *((look, label) for look, label, _low, _high in ranges)]
    ends = [bar.end for row in rows for bar in row.bars]
    axis = axis_as_far_as(decided, max(ends)) if ends else axis_of(decided)
    chart = Chart("spread", axis, rows, [_("Item"), *(label for _look, label in legend)], legend)
    if unwished:
        chart.footnote = ngettext(
            "Not shown: %(count)s item that is left out, and that too few picked.",
            "Not shown: %(count)s items that are left out, and that too few picked.",
            unwished,
        ) % {"count": unwished}
    return chart
