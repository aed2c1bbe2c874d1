from datetime import date, time

from ballots.models import Consultation, Job
from ballots.timetable import Timetable
from results.display.week import Week, mondays
from tests.results.counting import published
from tests.results.reading import Shown

HALL = {"kind": "events", "unit": "hours", "time_zone": "Europe/Paris"}


def timetable_of(durations, **chosen):
    jobs = [
        Job(number=number, name=name, duration=length)
        for number, (name, length) in enumerate(durations.items(), 1)
    ]
    return Timetable(Consultation(**HALL | chosen), jobs, range(1, len(jobs) + 1))


def sittings(timetable):
    return [
        (day.date.day, sitting.job.name, sitting.hours, sitting.continued)
        for monday in mondays(timetable)
        for day in Week(timetable, monday).days
        for sitting in day.sittings
    ]


def test_an_event_goes_on_at_the_next_opening():
    hours = {"start_time": time(10), "day_opens": time(9), "day_closes": time(13), "closed_weekdays": [6]}
    timetable = timetable_of({"A": 2, "B": 6, "C": 1}, start_date=date(2027, 3, 5), **hours)
    assert sittings(timetable) == [
        (5, "A", "10:00–12:00", False),
        (5, "B", "12:00–13:00", False),
        (6, "B", "09:00–13:00", True),
        (8, "B", "09:00–10:00", True),
        (8, "C", "10:00–11:00", False),
    ]
    lines = Week(timetable, date(2027, 3, 1)).lines()
    grid = [(line.time, [cell and (cell.job.name, cell.span) for cell in line.cells[4:]]) for line in lines]
    assert grid == [
        ("09:00", [None, ("B", 3), None]),
        ("10:00", [("A", 1), None]),
        ("12:00", [("B", 1), None]),
    ]


def test_midnight_splits_an_event_and_starts_no_empty_week():
    timetable = timetable_of({"A": 3, "B": 23}, start_date=date(2027, 3, 6), start_time=time(22))
    assert mondays(timetable) == [date(2027, 3, 1)]
    assert sittings(timetable) == [
        (6, "A", "22:00–24:00", False),
        (7, "A", "00:00–01:00", True),
        (7, "B", "01:00–24:00", False),
    ]


def test_the_hour_that_repeats_loses_no_event():
    timetable = timetable_of({"A": 1, "B": 1, "C": 1}, start_date=date(2027, 10, 31), start_time=time(1))
    assert [hours for _day, _name, hours, _continued in sittings(timetable)] == [
        "01:00–02:00",
        "02:00–02:00",
        "02:00–03:00",
    ]
    lines = Week(timetable, date(2027, 10, 25)).lines()
    assert [line.cells[-1].job.name for line in lines] == ["A", "B", "C"]


def test_whole_days_skip_closed_ones():
    timetable = timetable_of(
        {"A": 3, "B": 1}, unit="days", start_date=date(2027, 3, 4), closed_weekdays=[5, 6]
    )
    assert sittings(timetable) == [
        (4, "A", "", False),
        (5, "A", "", True),
        (8, "A", "", True),
        (9, "B", "", False),
    ]


def test_works_and_long_units_have_no_week_view():
    assert (
        mondays(timetable_of({"A": 1, "B": 1}, kind="works"))
        == mondays(timetable_of({"A": 1, "B": 1}, unit="weeks"))
        == []
    )


def test_the_page_shows_one_week_at_a_time(owner, client):
    hours = {"day_opens": time(9), "day_closes": time(10)}
    consultation = published(owner, [[1, 2]], {"Talks": 7, "Party": 1}, explained=False, **HALL, **hours)
    first, second = (Shown(client, "results", consultation, page=page).text for page in (1, 2))
    assert "“Talks” opens the programme on 1 Mar 2027, and “Party” closes it." in first
    assert "Party 1 hour Mon 8 Mar 2027, 09:00 – 10:00" in first
    assert "Mon 1 09:00–10:00 Talks Tue 2 09:00–10:00 Talks continued" in first
    assert "Week of 8 Mar 2027 Mon 8 09:00–10:00 Party" in second
