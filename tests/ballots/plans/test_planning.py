"""From the organizer's dates, hours and money to the library's plan, and back to dates."""

from datetime import date, datetime, time, timedelta
from itertools import combinations
from random import Random

import pytest

from ballots.models import Consultation, Job
from ballots.plans.calendar import CalendarTooLong, Timeline
from ballots.plans.planning import calendar_of, plan_of
from ballots.plans.timetable import Timetable
from collective.errors import InputError
from collective.scheduling import Plan
from tests import towns

HALL = {"kind": "events", "unit": "minutes", "day_opens": time(9), "day_closes": time(17)}
LUNCH = [{"starts": "12:30", "ends": "13:30"}]
WINTER = [{"starts": "12-01", "ends": "02-29"}]


def at(text):
    return datetime.fromisoformat(f"2027-03-{text}")


def set_up(*jobs, **chosen):
    """Unsaved. A job is a duration, or its fields."""
    consultation = Consultation(**{"start_date": date(2027, 3, 1), "time_zone": "Europe/Paris"} | chosen)
    fields = [job if isinstance(job, dict) else {"duration": job} for job in jobs]
    return consultation, [Job(number=n, name=f"Job {n}", **job) for n, job in enumerate(fields, 1)]


def times(consultation, jobs):
    slots = Timetable(consultation, jobs, [job.number for job in jobs]).slots
    return [" + ".join(f"{begin:%d %H:%M}-{end:%H:%M}" for begin, end in slot.sittings) for slot in slots]


def test_the_towns_dates_and_money_become_offsets(owner):
    town = towns.town(owner, "draft")
    plan = plan_of(town, town.jobs.all()).plan
    assert (plan.crews, plan.deadlines, plan.earliest) == (2, {1: 15}, {3: 3})
    assert plan.funds == ((0, 1_500_000), (12, 1_500_000), (24, 1_500_000))


def test_a_date_inside_a_week_is_rounded_to_the_safe_side():
    job = {"duration": 1, "not_before": date(2027, 3, 9), "must_end_by": date(2027, 4, 3)}
    plan = plan_of(*set_up(job)).plan
    assert (plan.earliest, plan.deadlines) == ({1: 2}, {1: 4})
    job = {"duration": 1, "not_before": date(2027, 3, 8), "must_end_by": date(2027, 4, 4)}
    plan = plan_of(*set_up(job)).plan
    assert (plan.earliest, plan.deadlines) == ({1: 1}, {1: 5})


@pytest.mark.parametrize(
    "arguments",
    [
        set_up({"duration": 2, "price": 5, "not_before": date(2026, 1, 1)}, 3, pauses=WINTER),
        set_up(200, 280, **HALL),
        set_up({"duration": 400, "splittable": True}, {"duration": 400, "splittable": True}, **HALL),
    ],
)
def test_what_limits_nothing_makes_no_plan(arguments):
    assert plan_of(*arguments).plan == Plan()


def test_an_event_waits_for_a_sitting_that_holds_it_unless_it_may_be_split():
    chosen = HALL | {"daily_breaks": LUNCH}
    assert times(*set_up(180, 120, 120, 30, **chosen)) == [
        *("01 09:00-12:00", "01 13:30-15:30", "02 09:00-11:00", "01 12:00-12:30")
    ]
    split = times(*set_up(180, {"duration": 120, "splittable": True}, **chosen))
    assert split[1] == "01 12:00-12:30 + 01 13:30-15:00"


def test_a_changeover_lies_between_events_but_not_before_a_break():
    keynote = {"duration": 30, "fixed_start": at("01 13:30")}
    chosen = HALL | {"daily_breaks": LUNCH, "changeover": 10}
    assert times(*set_up(100, 100, 60, keynote, **chosen)) == [
        *("01 09:00-10:40", "01 10:50-12:30", "01 14:10-15:10", "01 13:30-14:00")
    ]


@pytest.mark.parametrize(
    ("unit", "duration", "last_day"),
    [("months", 10, date(2028, 3, 31)), ("weeks", 40, date(2028, 3, 5)), ("days", 275, date(2027, 11, 30))],
)
def test_works_stop_for_a_season(unit, duration, last_day):
    [slot] = Timetable(*set_up(duration, unit=unit, pauses=WINTER), [1]).slots
    assert slot.sittings[0] == (date(2027, 3, 1), date(2027, 11, 30))
    assert slot.ends == last_day


def test_a_slot_says_why_it_waits():
    jobs = [{"duration": 2, "price": 90}, 3, 1, {"duration": 1, "price": 20}]
    jobs += [{"duration": 1, "not_before": date(2027, 9, 1)}, 1]
    consultation, jobs = set_up(
        *jobs, unit="months", crews=2, budget=100, before=[[5, 6]], crew_names=["Ours"]
    )
    slots = Timetable(consultation, jobs, range(1, 7)).slots
    assert [slot.waits for slot in slots] == [
        *("", "", "Waits for a free crew", "Waits for 2028’s budget"),
        *("Not before 1 Sep 2027", "Waits for “Job 5”"),
    ]
    assert [slot.crew_name for slot in slots[:2]] == ["Ours", "Crew 2"]


def test_a_replan_starts_with_the_money_in_hand_and_what_is_running():
    chosen = {"unit": "months", "budget": 100, "budget_starts": date(2026, 1, 1), "before": [[1, 2]]}
    consultation, jobs = set_up(1, 2, {"duration": 1, "price": 150}, **chosen)
    planned = plan_of(consultation, jobs[1:], in_hand=30, running=[2])
    assert (planned.plan.funds, planned.plan.fixed) == (((0, 30), (10, 100), (22, 100)), {2: 0})
    assert planned.before == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (set_up(240, **HALL, daily_breaks=LUNCH), "240 minutes, and the longest sitting is 210 minutes"),
        (set_up({"duration": 1, "must_end_by": date(2027, 1, 1)}), "only starts on 1 Mar 2027"),
        (set_up({"duration": 1, "fixed_start": date(2027, 1, 1)}), "only starts on 1 Mar 2027"),
        (set_up({"duration": 1, "fixed_start": date(2027, 3, 10)}), "are 8 Mar 2027 and 15 Mar 2027"),
        (set_up({"duration": 9, "fixed_start": at("01 18:00")}, **HALL), "and Tue 2 Mar 2027, 09:00"),
        (set_up({"duration": 1, "price": 10**9}, budget=1), "more than 100 years"),
        (set_up({"duration": 1, "not_before": date(2030, 1, 1)}, unit="minutes"), "Count in a longer unit"),
    ],
)
def test_what_does_not_fit_the_calendar_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        plan_of(*arguments)


def test_an_absurd_calendar_is_refused_but_one_that_is_already_open_keeps_its_dates():
    hall = HALL | {"unit": "hours", "day_closes": time(10)}
    consultation, jobs = set_up({"duration": 3000, "splittable": True}, **hall)
    with pytest.raises(CalendarTooLong, match="at most 1,000 sittings and 100 years"):
        plan_of(consultation, jobs)
    assert Timeline(calendar_of(consultation), 1000).sitting_count(0, 1000) == 1000

    consultation.state = "published"
    timetable = Timetable(consultation, jobs, [1])
    [(starts, ends)] = timetable.slots[0].sittings
    assert (ends.date() - starts.date(), ends.time()) == (timedelta(days=2999), time(10))
    assert timetable.timeline.for_browser()["stretches"] == []
    assert Timetable(consultation, jobs, [1]).timeline is timetable.timeline


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_any_order_keeps_the_halls_hours_as_read_from_the_clock(seed):
    chance = Random(seed)
    unit, minutes = chance.choice([("minutes", 1), ("minutes", 1), ("hours", 60)])
    changeover = chance.choice([0, 5, 60]) // minutes
    jobs = [
        {
            "duration": chance.randint(1, (700 if splittable else 210) // minutes),
            "splittable": splittable,
            "not_before": chance.choice([None, None, at("29 10:20"), date(2027, 3, 30)]),
            "must_end_by": chance.choice([None, at("29 14:10"), date(2027, 3, 30)]),
        }
        for splittable in chance.choices([False, False, True], k=chance.randint(1, 9))
    ]
    chosen = HALL | {"unit": unit, "daily_breaks": LUNCH, "changeover": changeover, "closed_weekdays": [5]}
    chosen |= {"crews": chance.randint(1, 3), "start_date": date(2027, 3, 26), "start_time": time(11, 15)}
    consultation, jobs = set_up(*jobs, **chosen)

    timetable = Timetable(consultation, jobs, chance.sample(range(1, len(jobs) + 1), len(jobs)))

    assert timetable.total <= timetable.timeline.total
    for slot in timetable.slots:
        job, starts, ends = slot.job, slot.starts.replace(tzinfo=None), slot.ends.replace(tzinfo=None)
        assert sum((end - begin).seconds for begin, end in slot.sittings) == 60 * minutes * job.duration
        assert job.splittable or len(slot.sittings) == 1
        for begin, end in slot.sittings:
            assert begin.date() == end.date() and begin.weekday() != 5
            morning = time(9) <= begin.time() and end.time() <= time(12, 30)
            assert morning or (time(13, 30) <= begin.time() and end.time() <= time(17))
        assert starts.isoformat() >= (job.not_before or at("26 11:15")).isoformat()
        if job.must_end_by:
            due = job.must_end_by if isinstance(job.must_end_by, datetime) else at("31 00:00")
            assert slot.is_late == (ends > due) or (job.splittable and changeover and slot.is_late)
    for first, then in combinations(sorted(timetable.slots, key=lambda slot: slot.start), 2):
        if first.crew == then.crew:
            assert then.starts - first.ends >= timedelta(minutes=minutes * changeover)
