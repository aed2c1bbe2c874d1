from datetime import UTC, date, datetime, time, timedelta
from random import Random
from zoneinfo import ZoneInfo

import pytest
from django.utils import translation

from ballots.plans.calendar import Calendar, Timeline
from collective.errors import InputError
from collective.web.wording import duration_in_words, moment_in_words

PARIS = ZoneInfo("Europe/Paris")


def paris(*parts):
    return datetime(*parts, tzinfo=PARIS)


@pytest.mark.parametrize(
    ("unit", "offset", "last_day", "next_start"),
    [
        ("days", 1, date(2027, 1, 31), date(2027, 2, 1)),
        ("weeks", 2, date(2027, 2, 13), date(2027, 2, 14)),
        ("months", 1, date(2027, 2, 27), date(2027, 2, 28)),
        ("months", 2, date(2027, 3, 30), date(2027, 3, 31)),
    ],
)
def test_a_job_ends_on_the_day_before_the_next_starts(unit, offset, last_day, next_start):
    timeline = Timeline(Calendar(unit, paris(2027, 1, 31, 9)), 10)
    assert (timeline.end(offset), timeline.start(offset)) == (last_day, next_start)


def test_hours_are_real_hours_when_the_clocks_change():
    spring = Timeline(Calendar("hours", paris(2027, 3, 28, 0)), 10)
    autumn = Timeline(Calendar("hours", paris(2027, 10, 31, 0)), 10)
    assert (spring.end(4).hour, autumn.end(4).hour) == (5, 3)


def test_a_hall_opens_at_the_same_hour_after_the_clocks_change():
    timeline = Timeline(Calendar("hours", paris(2027, 3, 27, 9), (time(9), time(17))), 16)
    assert timeline.start(8).isoformat() == "2027-03-28T09:00:00+02:00"


def test_an_event_goes_on_at_the_next_opening():
    closed_monday = frozenset({date(2027, 3, 8)})
    friday = Calendar("minutes", paris(2027, 3, 5, 16), (time(9), time(17)), frozenset({5, 6}), closed_monday)
    timeline = Timeline(friday, 200)
    assert timeline.pieces(30, 120) == [
        (paris(2027, 3, 5, 16, 30), paris(2027, 3, 5, 17)),
        (paris(2027, 3, 9, 9), paris(2027, 3, 9, 10)),
    ]
    assert (timeline.end(60), timeline.start(60)) == (paris(2027, 3, 5, 17), paris(2027, 3, 9, 9))


@pytest.mark.parametrize("seed", range(20))
def test_dates_match_a_walk_through_every_hour(seed):
    random = Random(seed)
    opens, closes = random.sample([0, 4, 9, 13, 18, 22], 2)
    closed = frozenset(random.sample(range(7), random.randrange(4)))
    start = paris(2027, *random.choice([(3, 26), (10, 29)]), random.randrange(24))
    timeline = Timeline(Calendar("hours", start, (time(opens), time(closes)), closed), 60)

    def is_open(local):
        if opens < closes:
            return opens <= local.hour < closes and local.weekday() not in closed
        opened_on = local.weekday() if local.hour >= opens else (local.weekday() - 1) % 7
        return not closes <= local.hour < opens and opened_on not in closed

    hours = (start.astimezone(UTC) + timedelta(hours=hour) for hour in range(3000))
    open_hours = [hour.timestamp() for hour in hours if is_open(hour.astimezone(PARIS))][:60]
    assert [timeline.start(offset).timestamp() for offset in range(60)] == open_hours
    assert [timeline.end(offset + 1).timestamp() - 3600 for offset in range(60)] == open_hours


def test_a_schedule_past_the_end_of_the_calendar_is_refused():
    with pytest.raises(InputError, match="9999"):
        Timeline(Calendar("months", paris(2027, 1, 1)), 100_000)


def test_a_deadline_names_its_zone_in_winter_and_in_summer():
    with translation.override("en"):
        winter = moment_in_words(datetime(2027, 3, 28, 0, 30, tzinfo=UTC), "Europe/Paris")
        summer = moment_in_words(datetime(2027, 3, 28, 1, 30, tzinfo=UTC), "Europe/Paris")
        assert duration_in_words(1200, "weeks") == "1,200 weeks"
    assert winter == "Sun 28 Mar 2027, 01:30 CET (Europe/Paris)"
    assert summer == "Sun 28 Mar 2027, 03:30 CEST (Europe/Paris)"
