"""Finding an order that keeps a plan, or the limits that clash."""

import random
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

from collective.scheduling import Plan, Profile, solve
from collective.scheduling.clashes import ImpossiblePlan, Limit, LimitKind, UndecidedPlan
from collective.scheduling.plans import deadlines, feasibility
from collective.scheduling.plans.feasibility import find_order, quick_order
from collective.scheduling.plans.schedule import place_order
from tests.scheduling.plans.by_hand import Works, random_works, with_an_end, with_resources


def limits_of(works):
    plan = works.plan
    return [
        *(Limit(LimitKind.DEADLINE, job) for job in plan.deadlines),
        *(Limit(LimitKind.FIXED, job) for job in plan.fixed),
        *(Limit(LimitKind.EARLIEST, job) for job in plan.earliest),
        *(Limit(LimitKind.PREREQUISITE, job, first) for first, job in works.before),
        *(Limit(kind) for kind in (LimitKind.BUDGET, LimitKind.BREAKS, LimitKind.CREWS, LimitKind.END)),
        *(Limit(LimitKind.RESOURCE, resource=name) for name in plan.resources),
    ]


def can_keep(works, limits):
    def kept(kind, times):
        return {job: time for job, time in times.items() if Limit(kind, job) in limits}

    resources = works.plan.resources.items()
    plan = Plan(
        resources={
            name: count if Limit(LimitKind.RESOURCE, resource=name) in limits else 99
            for name, count in resources
        },
        uses=works.plan.uses,
        end=works.plan.end and works.plan.end + (0 if Limit(LimitKind.END) in limits else 90),
        crews=works.plan.crews if Limit(LimitKind.CREWS) in limits else 20,
        earliest=kept(LimitKind.EARLIEST, works.plan.earliest),
        deadlines=kept(LimitKind.DEADLINE, works.plan.deadlines),
        fixed=kept(LimitKind.FIXED, works.plan.fixed),
        breaks=works.plan.breaks if Limit(LimitKind.BREAKS) in limits else (),
        splittable=works.plan.splittable,
        prices=works.plan.prices,
        funds=works.plan.funds if Limit(LimitKind.BUDGET) in limits else (),
    )
    before = [(limit.after, limit.job) for limit in limits if limit.kind == LimitKind.PREREQUISITE]
    return bool(Works(works.durations, [], [], before, plan).schedules)


@pytest.fixture(params=["as it is", "by trials", "compiled"])
def method(request, monkeypatch):
    if request.param != "as it is":
        monkeypatch.setattr(deadlines, "_REPAIRS", 0)
        monkeypatch.setattr(deadlines, "_is_overloaded", lambda *_: False)
    if request.param == "compiled":
        monkeypatch.setattr(feasibility, "_TRIES", 0)


@pytest.mark.slow
@pytest.mark.usefixtures("method")
@pytest.mark.parametrize("draw", [random_works, with_resources, with_an_end])
def test_an_order_is_found_exactly_when_there_is_one(draw):
    possible = 0
    for seed in range(70):
        works = draw(seed, jobs=5, deadlines=0.6)
        try:
            order = find_order(works.durations, works.before, works.plan, 600)
        except ImpossiblePlan:
            assert not works.schedules, seed
        else:
            assert works.allows(works.placed(order)), seed
            possible += 1
    assert 10 < possible < 60


@pytest.mark.slow
@pytest.mark.parametrize("draw", [random_works, with_an_end])
def test_no_smaller_set_of_limits_clashes(draw):
    sizes = set()
    for seed in range(40):
        works = draw(seed, jobs=3, deadlines=0.7)
        if not works.schedules:
            with pytest.raises(ImpossiblePlan) as refusal:
                find_order(works.durations, works.before, works.plan, 600)
            sizes.add(size := len(refusal.value.limits))
            assert not can_keep(works, refusal.value.limits)
            assert all(can_keep(works, fewer) for fewer in combinations(limits_of(works), size - 1))
    assert len(sizes) > 2


def test_the_smallest_clash_is_named_and_not_the_first(monkeypatch):
    monkeypatch.setattr(feasibility, "_QUICK_SECONDS", 600)
    durations = dict.fromkeys(["a", "b", "c", "bridge", "roof"], 3)
    plan = Plan(earliest={"bridge": 20, "roof": 20}, deadlines={"a": 8, "b": 8, "c": 8, "roof": 22})
    with pytest.raises(ImpossiblePlan) as refusal:
        quick_order(durations, [], plan)
    assert str(refusal.value) == (
        "No schedule can keep these limits together: “roof” must end by 22. “roof” must not start before 20."
    )


@pytest.mark.parametrize("rule", ["sum-T", "psf-borda"])
@pytest.mark.parametrize(
    ("plan", "kinds"),
    [
        (Plan(prices={"a": 5, "b": 6}, funds=[(0, 10)]), [LimitKind.BUDGET]),
        (Plan(fixed={"a": 0, "b": 1}), [LimitKind.FIXED, LimitKind.FIXED, LimitKind.CREWS]),
        (Plan(fixed={"a": 0}, breaks=[1]), [LimitKind.FIXED, LimitKind.BREAKS]),
        (Plan(fixed={"a": 2}, end=3), [LimitKind.FIXED, LimitKind.END]),
        (Plan(fixed={"a": 0}, prices={"a": 2}, funds=[(0, 1)], end=9), [LimitKind.FIXED, LimitKind.BUDGET]),
        (Plan(resources={"crane": 1}, uses={"a": ["crane", "crane"]}), [LimitKind.RESOURCE]),
    ],
)
def test_every_rule_refuses_an_impossible_plan(rule, plan, kinds):
    with pytest.raises(ImpossiblePlan) as refusal:
        solve(Profile({"a": 2, "b": 2}, [["a"]], plan=plan), rule)
    assert [limit.kind for limit in refusal.value.limits] == kinds


def test_a_clash_names_the_resource():
    uses = {"bridge": ["Road crew"], "lane": ["Road crew"], "school": ["Builder"]}
    plan = Plan(2, deadlines=dict.fromkeys(uses, 5), resources={"Builder": 1, "Road crew": 1}, uses=uses)
    with pytest.raises(ImpossiblePlan) as refusal:
        find_order({"bridge": 3, "lane": 3, "school": 1}, [], plan, 600)
    assert str(refusal.value).endswith("“lane” must end by 5. There is only 1 of “Road crew”.")


def packed(jobs, crews, seed):
    """Deadlines that one hidden schedule keeps with nothing to spare."""
    rng = random.Random(seed)
    durations = {job: rng.randint(5, 40) for job in range(jobs)}
    earliest = {job: rng.randint(0, 20 * jobs // crews) for job in rng.sample(range(jobs), jobs // 3)}
    hidden = place_order(durations, rng.sample(range(jobs), jobs), [], Plan(crews, earliest))
    return durations, Plan(crews, earliest, {slot.job: -(-slot.end // 30) * 30 for slot in hidden.slots})


def test_a_long_tight_list_gets_its_order():
    for seed in range(3):
        durations, plan = packed(60, 4, seed)
        order = find_order(durations, [], plan, 600)
        assert Works(durations, [], [], [], plan).allows(place_order(durations, order, [], plan).starts)


@pytest.mark.slow
def test_two_jobs_are_named_among_a_hundred():
    durations = dict.fromkeys(range(100), 5)
    dates = {job: 10 * job for job in durations}
    plan = Plan(
        earliest=dates | {71: 702}, deadlines={job: time + 9 for job, time in dates.items()} | {71: 709}
    )
    with pytest.raises(ImpossiblePlan) as refusal:
        find_order(durations, [], plan, 600)
    assert {limit.job for limit in refusal.value.limits} == {70, 71, None}


def test_an_open_question_is_not_called_impossible(monkeypatch):
    monkeypatch.setattr(deadlines, "_REPAIRS", 0)
    monkeypatch.setattr(feasibility, "_TRIES", 0)
    durations, plan = packed(60, 4, 0)
    assert quick_order(durations, [], plan) is None
    with pytest.raises(UndecidedPlan):
        find_order(durations, [], plan, 1e-9)


def test_plans_in_a_web_process_load_no_compiler_and_no_solver():
    script = """
import sys
from collective.scheduling import Plan, Profile, measures
from collective.scheduling.plans import feasibility
plan = Plan(crews=2, deadlines={3: 3})
profile = Profile({1: 1, 2: 2, 3: 3}, [[1, 2]], plan=plan)
measures.voter_costs(profile, feasibility.quick_order(profile.lengths, [], plan))
print(sorted(sys.modules.keys() & {"numba", "scipy", "gurobipy", "pulp", "highspy", "django"}))
"""
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True) == "[]\n"
