"""Kinds of crew, shared words, a last day and the kinds of budget, from the settings to the dates."""

from datetime import date

import pytest

from ballots.plans.planning import plan_of
from ballots.plans.setup_words import fit_in_words
from ballots.plans.timetable import Timetable
from collective.errors import InputError
from tests import making
from tests.ballots.halls import TWO_HOUR_DAYS

pytestmark = pytest.mark.django_db

KINDS = [{"name": "Road crew", "count": 1}, {"name": "Builder", "count": 2}]
TOWN = {
    "unit": "months",
    "end_date": date(2031, 12, 31),
    "pauses": [{"starts": "12-01", "ends": "02-29"}],
    "currency": "EUR",
}
BY_YEAR = {
    "budget_kind": "by-year",
    "budget_by_year": [1_200_000, 1_800_000, 1_200_000, 1_200_000, 1_200_000],
}


def placed(jobs, after=None, **chosen):
    consultation = making.draft(making.organizer(), jobs, after, **chosen)
    return Timetable(consultation, consultation.jobs.all(), range(1, len(jobs) + 1))


def job(duration, crew_kind="", *apart, **fields):
    return {"duration": duration, "crew_kind": crew_kind, "apart": list(apart), **fields}


def test_each_job_goes_to_its_own_kind_and_shared_words_take_turns():
    jobs = {
        "Hall": job(3, "builder", "Town centre detour"),
        "Street": job(2, "Road crew", "town  Centre detour", "Alone"),
        "School": job(2, "Builder"),
        "Lane": job(4, "Road crew"),
    }
    timetable = placed(jobs, crew_kinds=KINDS)
    assert timetable.plan.resources == {"Road crew": 1, "Builder": 2, "Town centre detour": 1}
    assert [(slot.start, slot.crew_name, slot.waits) for slot in timetable.slots] == [
        (0, "Builder 1", ""),
        (3, "Road crew", "Waits its turn for “Town centre detour”"),
        (0, "Builder 2", ""),
        (5, "Road crew", "Waits for “Road crew”"),
    ]


def test_a_word_that_is_also_a_kind_is_a_limit_of_its_own():
    jobs = {"A": job(2, "Builder", "Builder"), "B": job(2, "Builder"), "C": job(2, "Road crew", "Builder")}
    timetable = placed(jobs, crew_kinds=KINDS)
    assert [slot.start for slot in timetable.slots] == [0, 0, 2]
    assert timetable.slot(3).waits == "Waits its turn for “Builder”"


def test_what_does_not_fit_is_left_out_with_its_reason():
    jobs = {
        "Bridge": job(30, price=1_000_000),
        "Pool": job(2, price=7_000_000),
        "Sauna": job(1),
        "Tunnel": job(46),
        "Clinic": job(10, price=5_300_000),
        "Road": job(15),
        "Lane": job(16),
        "Roof": job(1, price=5_700_000),
        "Park": job(3, not_before=date(2031, 10, 1)),
    }
    timetable = placed(jobs, {"Sauna": [2]}, **TOWN, **BY_YEAR)
    assert {turn.job.name: turn.why for turn in timetable.left_out} == {
        "Pool": "Costs more than the whole budget",
        "Sauna": "Needs “Pool”, which is left out",
        "Tunnel": "Takes longer than the whole programme",
        "Clinic": "The money for it comes too late",
        "Lane": "Not enough time is left",
        "Roof": "Not enough money is left",
        "Park": "Cannot start before 1 Oct 2031, and so cannot end in time",
    }
    assert timetable.slot(6).ends == date(2031, 11, 30)
    assert (timetable.order, timetable.ends[2]) == (list(range(1, 10)), 90)
    assert fit_in_words(timetable) == "2 of 9 works fit by the end of 2031, for €1 million of €6.6 million."
    with pytest.raises(KeyError):
        timetable.slot(2)


@pytest.mark.parametrize(
    ("budget", "funds", "replanned"),
    [
        ({"budget": 5}, [(0, 5), (12, 5), (24, 5)], [(0, 3), (6, 5)]),
        ({"budget": 5, "budget_kind": "once"}, [(0, 5)], [(0, 3)]),
        (
            {"budget_kind": "by-year", "budget_by_year": [5, 0, 7, 9]},
            [(0, 5), (12, 0), (24, 7)],
            [(0, 3), (6, 7)],
        ),
    ],
)
def test_money_comes_in_until_the_last_day(budget, funds, replanned):
    timetable = placed({"A": job(1, price=100)}, unit="months", end_date=date(2029, 12, 31), **budget)
    assert list(timetable.plan.funds) == funds
    later = timetable.consultation
    later.budget_starts, later.start_date = later.start_date, date(2028, 9, 1)
    assert list(plan_of(later, timetable.jobs, in_hand=3).plan.funds) == replanned


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ({"budget": 60, "budget_kind": "once"}, "costs 100, and the budget has 60 in all. Give .* last day"),
        ({"budget_by_year": [60, 30], "budget_kind": "by-year"}, "has 90 in all"),
        ({"end_date": date(2027, 2, 28)}, "cannot come before the schedule starts"),
        ({"end_date": date(2027, 3, 6)}, "Nothing can end by the last day, 6 Mar 2027"),
        ({"end_date": date(2190, 1, 1)}, "at most 1,000 sittings and 100 years"),
        (
            {"end_date": date(2028, 1, 1), "budget": 9, "budget_starts": date(2028, 1, 2)},
            "only starts on 2 Jan",
        ),
    ],
)
def test_means_that_make_no_plan_say_why(chosen, message):
    with pytest.raises(InputError, match=message):
        placed({"A": job(1, price=100)}, **chosen)


def test_a_hall_fills_its_last_day_and_no_more():
    rooms = [{"name": "Aula", "count": 1}, {"name": "Lab", "count": 1}]
    talks = {"A": job(120, "Aula"), "B": job(60, "Aula"), "C": job(45, "Aula"), "D": job(1, "Aula")}
    timetable = placed(
        talks | {"E": job(30, "Lab")}, crew_kinds=rooms, end_date=date(2027, 3, 2), **TWO_HOUR_DAYS
    )
    assert [f"{slot.ends:%d %H:%M} {slot.crew_name}" for slot in timetable.slots] == [
        *("01 11:00 Aula", "02 10:00 Aula", "02 11:00 Aula", "01 09:30 Lab")
    ]
    assert timetable.turn(4).why == "“Aula” is not free in time"
    assert fit_in_words(timetable) == "4 of 5 events fit by 2 Mar 2027."
