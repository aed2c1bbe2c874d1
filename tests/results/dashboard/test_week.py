from datetime import date, time
from itertools import pairwise

from ballots.models import Consultation, Job
from ballots.plans.timetable import Timetable
from results.dashboard.week import Week, mondays
from tests import towns
from tests.results.counted import published
from tests.results.reading import Shown

HALL = {"kind": "events", "unit": "hours", "time_zone": "Europe/Paris"}


def timetable_of(durations, **chosen):
    jobs = [
        Job(number=number, name=name, duration=length, splittable=True)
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
    assert [day.date.day for day in Week(timetable, date(2027, 3, 1)).days] == [5, 6]


def test_events_are_to_scale_in_the_column_of_their_room(owner):
    consultation = towns.programme(owner, "draft", crews=2, crew_names=["Hall", "Studio"])
    timetable = Timetable(consultation, list(consultation.jobs.all()), range(1, 10))
    (day,) = Week(timetable, date(2027, 6, 7)).days
    scale = day.sittings[0].height / day.sittings[0].job.duration
    assert [room.name for room in day.rooms] == ["Hall", "Studio"] and len(day.sittings) == 9
    for room in day.rooms:
        for sitting in room.sittings:
            slot = timetable.slot(sitting.job.number)
            assert slot.crew_name == room.name
            assert abs(sitting.height - scale * slot.job.duration) < 3
            assert (
                abs(
                    sitting.top - day.hours[0][0] - scale * (60 * slot.starts.hour + slot.starts.minute - 540)
                )
                < 6
            )
    ((top, height),) = day.breaks
    assert all(one.top + one.height <= top or one.top >= top + height for one in day.sittings)


def test_weeks_with_nothing_in_them_are_left_out():
    closed = [f"2027-03-{day:02}" for day in range(2, 22)]
    timetable = timetable_of({"A": 1, "B": 1}, unit="days", start_date=date(2027, 3, 1), closed_dates=closed)
    assert mondays(timetable) == [date(2027, 3, 1), date(2027, 3, 22)]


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
    (day,) = Week(timetable, date(2027, 10, 25)).days
    assert all(0 < one.height <= after.top - one.top for one, after in pairwise(day.sittings))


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
    talks = {f"Talk {number}": 1 for number in range(1, 9)}
    consultation = published(owner, [list(range(1, 9))], talks, explained=False, **HALL, **hours)
    first, second = (Shown(client, "results", consultation, page=page).text for page in (1, 2))
    assert "“Talk 1” opens the programme on 1 Mar 2027, and “Talk 8” closes it." in first
    assert "Talk 8 Mon 8 Mar 2027, 09:00–10:00 1 hour" in first
    assert "Sunday 7 Mar 2027 09:00 10:00 09:00–10:00 Talk 7" in first and "Monday 8" not in first
    assert "Monday 8 Mar 2027 09:00 10:00 09:00–10:00 Talk 8" in second and "Tuesday" not in second
