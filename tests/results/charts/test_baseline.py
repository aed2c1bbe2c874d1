"""The baseline chart of any two sets of dates, as progress and revisions use it."""

from datetime import date, datetime

from results.charts.baseline import Pair, baseline_of_dates

LABELS = ("Decided", "What happened")
DAY = 24 * 60


def test_what_is_only_expected_is_never_drawn_or_listed_as_a_fact():
    today, planned = date(2027, 3, 1), (date(2027, 1, 1), date(2027, 2, 28))
    pairs = [
        Pair("Late", planned, (date(2027, 2, 1), date(2027, 4, 30)), expected_from=today),
        Pair("Nearly", planned, (date(2027, 1, 1), date(2027, 2, 25))),
        Pair("Cancelled", planned, None),
    ]
    chart = baseline_of_dates(pairs, "months", LABELS, today)
    late, nearly, cancelled = chart.rows
    assert [(bar.start // DAY, bar.end // DAY, bar.look) for bar in late.bars] == [
        (0, 59, "outlined"),
        (31, 59, "solid"),
        (59, 120, "expected"),
    ]
    assert late.cells[1:] == ["1 Feb 2027 – 30 Apr 2027 (expected)", "2 months later"]
    assert (nearly.gap.label, cancelled.gap, cancelled.cells[1:]) == ("3 days sooner", None, ["–", "–"])
    assert (chart.today, chart.axis.total) == (59 * DAY, 120 * DAY)
    assert [tick.label for tick in chart.axis.ticks] == ["Jan 2027", "Feb 2027", "Mar 2027", "Apr 2027"]


def test_clock_times_and_the_far_ends_of_the_calendar():
    def at(hour):
        return datetime.fromisoformat(f"2027-06-07T{hour}")

    (row,) = baseline_of_dates(
        [Pair("Talk", (at("09"), at("10")), (at("10:30"), at("11:30")))], "minutes", LABELS
    ).rows
    assert row.gap == (60, 150, "90 minutes later")
    far = baseline_of_dates([Pair("Wall", (date(2027, 1, 1), date(9999, 12, 30)), None)], "months", LABELS)
    assert 1 <= len(far.axis.ticks) <= 7
