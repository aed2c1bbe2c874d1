"""Placing an order, and what a ballot wishes for."""

import math
import random

import numpy as np
import pytest

from collective.errors import InputError
from collective.scheduling import Plan, Profile, measures
from collective.scheduling.clashes import broken_limits
from collective.scheduling.plans.placing import Wait
from collective.scheduling.plans.schedule import LeftOut, Slot, place_ballot, place_order
from collective.scheduling.prerequisites import first_available
from tests.scheduling.cases import plan_cases
from tests.scheduling.plans.by_hand import random_works, with_an_end, with_resources
from tests.shared import needs_shared

every_draw = pytest.mark.parametrize("draw", [random_works, with_resources, with_an_end])


def placeable(seeds, draw=random_works, **options):
    """Those in which the fixed jobs do not clash among themselves, or with the end."""
    for seed in seeds:
        works = draw(seed, **options)
        fixed, end = works.plan.fixed, works.plan.end or math.inf
        if all(
            works.fits(fixed, job) and start + works.durations[job] <= end for job, start in fixed.items()
        ):
            yield works


@needs_shared
def test_the_stored_wishes():
    for case in plan_cases():
        assert set(map(tuple, case.profile.windows()[1].tolist())) == set(map(tuple, case.wishes)), case.name


@pytest.mark.slow
@every_draw
def test_any_order_is_placed_as_defined(draw):
    rng = random.Random(0)
    for works in placeable(range(150), draw, jobs=9):
        order = rng.sample(list(works.durations), 9)
        schedule = place_order(works.durations, order, works.before, works.plan)
        assert schedule.starts == works.placed(order)
        assert [turn.job for turn in schedule.turns] == order
        for one in schedule.slots:
            beside = [other.crew for other in schedule.slots if other.start <= one.start < other.end]
            assert len(set(beside)) == len(beside)
            assert set(range(1, one.crew)) <= set(beside)
        broken = broken_limits(works.durations, schedule.starts, works.before, works.plan)
        assert works.allows(schedule.starts) == (not broken)


@every_draw
def test_shifted_schedules_break_the_limits_that_they_break_by_hand(draw):
    rng = random.Random(0)
    for works in placeable(range(200), draw, deadlines=0.05):
        starts = {
            job: max(0, start + rng.choice([-2, 0, 0, 1]))
            for job, start in works.placed(works.durations).items()
            if rng.random() < 0.95
        }
        assert works.allows(starts) == (not broken_limits(works.durations, starts, works.before, works.plan))


@pytest.mark.slow
@every_draw
def test_no_order_ends_after_the_horizon(draw):
    rng = random.Random(0)
    for works in placeable(range(300), draw, jobs=7, voters=1):
        profile = works.profile()
        for _ in range(10):
            order = first_available(rng.sample(range(7), 7), profile.precedes)
            ends = profile.placing.ends_of(order)
            assert ends[ends <= profile.arrays.end].max(initial=0) <= profile.horizon


@pytest.mark.slow
@pytest.mark.parametrize("draw", [with_resources, with_an_end])
def test_wishes_under_resources_and_an_end(draw):
    for works in placeable(range(150), draw, jobs=9):
        profile = works.profile()
        assert set(map(tuple, profile.dues)) == {tuple(map(dues.get, profile.jobs)) for dues in works.wishes}


def test_wishes_are_as_defined():
    for works in placeable(range(80), jobs=9):
        expected = {tuple(dues[job] for job in works.durations) for dues in works.wishes}
        assert set(map(tuple, works.profile().windows()[1].tolist())) == expected
        [ballot, *_], dues = works.ballots, works.wishes[0]
        [places] = Profile(works.durations, [ballot]).places.tolist()
        slots = place_ballot(works.durations, places, works.before, works.plan).slots
        assert all(slot.end <= dues[slot.job] for slot in slots)
        assert set(dues.values()) <= {slot.end for slot in slots}


def test_each_slot_says_why_it_waits():
    durations = dict.fromkeys(["first", "beside", "third", "spring", "dear", "roof", "talk", "keynote"], 2)
    plan = Plan(
        crews=2,
        earliest={"spring": 10, "talk": 29},
        fixed={"keynote": 40},
        breaks=[30],
        prices={"first": 5, "dear": 5},
        funds=[(0, 5), (20, 5)],
    )
    assert place_order(durations, list(durations)[:-1], [("dear", "roof")], plan).slots == (
        Slot("first", 0, 2, 1),
        Slot("beside", 0, 2, 2),
        Slot("third", 2, 4, 1, Wait.CREW),
        Slot("spring", 10, 12, 1, Wait.EARLIEST),
        Slot("dear", 20, 22, 1, Wait.BUDGET),
        Slot("roof", 22, 24, 1, Wait.PREREQUISITE, "dear"),
        Slot("talk", 30, 32, 1, Wait.BREAK),
        Slot("keynote", 40, 42, 1, Wait.FIXED),
    )


def test_each_job_gets_a_crew_of_its_kind_or_says_why_it_is_left_out():
    kinds = {"street": "roads", "school": "buildings", "lift": "buildings", "lane": "roads", "path": "roads"}
    durations = dict.fromkeys([*kinds, "pool", "sauna"], 3) | {"lane": 4}
    uses = {job: [kind] for job, kind in kinds.items()} | {"lift": ["buildings", "detour"]}
    uses["street"] += ["detour"]
    resources = {"roads": 1, "buildings": 2, "detour": 1}
    plan = Plan(crews=3, resources=resources, uses=uses, prices={"pool": 2}, funds=[(0, 1)], end=6)
    pools = {job: [3] if kind == "roads" else [1, 2] for job, kind in kinds.items()}
    assert place_order(durations, durations, [("pool", "sauna")], plan).with_crews(pools).turns == (
        Slot("street", 0, 3, 3),
        Slot("school", 0, 3, 1),
        Slot("lift", 3, 6, 1, Wait.CREW, resource="detour"),
        LeftOut("lane", 12, Wait.CREW, resource="roads"),
        Slot("path", 3, 6, 3, Wait.CREW, resource="roads"),
        LeftOut("pool", 12, Wait.BUDGET),
        LeftOut("sauna", 12, Wait.PREREQUISITE, "pool"),
    )


@pytest.mark.parametrize("plan", [Plan(), Plan(crews=2, end=5)])
def test_an_empty_list_has_an_empty_schedule(plan):
    assert place_order({}, [], [], plan).turns == ()


def test_measures_follow_the_plan():
    profile = Profile({"a": 2, "b": 3, "c": 4}, [["a", "b", "c"]], plan=Plan(crews=2))
    # The voter wants the ends 2, 3 and 6, and gets 5, 3 and 4.
    assert [measures.voter_costs(profile, "cba", cost).tolist() for cost in "TULK"] == [[3], [1], [1], [3]]
    with pytest.raises(InputError, match="not defined under a plan"):
        measures.voter_costs(profile, "cba", "E")


def test_replacing_a_plan_changes_the_wishes_and_restricting_keeps_them():
    profile = Profile({"a": 2, "b": 4}, [["a", "b"], ["b", "a"]], plan=Plan(earliest={"a": 1}))
    assert profile.windows()[1].tolist() == [[3, 7], [6, 4]]
    assert profile.replace(plan=Plan(crews=2)).windows()[1].tolist() == [[2, 4], [2, 4]]
    assert profile.replace(plan=Plan()).windows()[1].tolist() == [[2, 6], [6, 4]]
    unlimited = profile.restricted(plan=Plan()).replace(counts=np.array([3, 0]))
    assert (unlimited.windows()[1].tolist(), unlimited.step) == ([[3, 7]], 1)
