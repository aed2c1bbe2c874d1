"""What a plan accepts, and what the rules make of one."""

import json
import re
from dataclasses import replace

import pytest

from collective.errors import InputError
from collective.scheduling import Outcome, Plan, Profile, solve
from collective.scheduling.confirm import Reason, confirm
from collective.scheduling.rules import listed_rules
from tests.scheduling.brute_force import random_instance

DURATIONS = {1: 2, 2: 3, 3: 4}
BALLOTS = [[1, 2, 3], [1, 3, 2], [3, 1, 2]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "must be a JSON object"),
        ({"crew": 2}, "has no “crew”. Use crews, earliest"),
        ({"crews": 0}, "“crews” takes whole numbers from 1 to 20. It has 0."),
        ({"crews": 21}, "It has 21."),
        ({"crews": True}, "It has True."),
        ({"crews": "2"}, "It has '2'."),
        ({"earliest": [3]}, "“earliest” must give a number for each job"),
        ({"earliest": {"1": -1}}, "“earliest[1]” takes whole numbers from 0"),
        ({"fixed": {"1": 10**9}}, "“fixed[1]” takes whole numbers from 0 to 200000"),
        ({"prices": {"1": 9.99}}, "It has 9.99."),
        ({"deadlines": {"bridge": 3}}, "must name jobs by their numbers. It has “bridge”."),
        ({"deadlines": {"4": 3}}, "“deadlines” names “4”, which is not in the list of jobs."),
        ({"splittable": [7]}, "“splittable” names “7”"),
        ({"splittable": "1"}, "“splittable” must be a list."),
        ({"breaks": 5}, "“breaks” must be a list."),
        ({"breaks": list(range(10_001))}, "too many entries. The limit is 10000."),
        ({"funds": [500]}, "must be a pair: a time and an amount."),
        ({"funds": [[0, -5]]}, "It has -5."),
        ({"resources": ["roads"]}, "must give a number for each resource’s name."),
        ({"resources": {"roads": 0}}, "“resources[roads]” takes whole numbers from 1"),
        ({"resources": dict.fromkeys(map(str, range(201)), 1)}, "The limit is 200."),
        ({"uses": ["roads"]}, "must give a list of resources for each job"),
        ({"resources": {"roads": 1}, "uses": {"1": "roads"}}, "“uses[1]” must be a list."),
        ({"resources": {"roads": 1}, "uses": {"1": ["road"]}}, "“1” uses “road”, which is not among"),
        ({"resources": {"roads": 1}, "uses": {"1": [["roads"]]}}, "which is not among the resources."),
        ({"resources": {"roads": 1}, "uses": {"4": ["roads"]}}, "“uses” names “4”"),
        ({"end": 0}, "“end” takes whole numbers from 1"),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(data, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Profile(DURATIONS, BALLOTS, plan=Plan.from_json(data))


def test_a_mapping_is_not_taken_for_a_plan():
    with pytest.raises(InputError, match="Give the plan as a Plan"):
        Profile(DURATIONS, BALLOTS, plan={"crews": 2})


def test_a_plan_survives_json():
    plan = Plan(
        2, {1: 3}, {2: 9}, {3: 0}, [8, 4], [2], {1: 900}, [(2, 500), (0, 500)], {"7": 2}, {1: ["7", "7"]}, 30
    )
    assert Plan.from_json(json.loads(json.dumps(plan.as_json()))) == plan


@pytest.mark.parametrize("rule", ["sum-T", "max-E", "l2-SD", "pta-copeland"])
def test_a_plan_that_limits_nothing_changes_nothing(rule):
    instance = random_instance(3)
    first = next(iter(instance.durations))
    idle = Plan(earliest={first: 0}, prices={first: 5}, splittable=[first])
    plain, planned = solve(instance.profile(), rule), solve(instance.profile().replace(plan=idle), rule)
    assert replace(planned, seconds=0) == replace(plain, seconds=0)
    assert [plain.starts[job] for job in plain.order] == [
        sum(instance.durations[job] for job in plain.order[:at]) for at in range(len(plain.order))
    ]


def refused(plan, before=()):
    return {rule.id for rule in listed_rules() if rule.refusal(plan, before)}


def test_which_rules_are_refused():
    idling = {f"{way}-{cost}" for way in ("sum", "max", "l2") for cost in ("E", "D", "SD")} | {"l2-L"}
    dated = {f"{way}-{cost}" for way in ("sum", "max", "l2") for cost in "TU"} | {"sum-L", "max-L"}
    others = {rule.id for rule in listed_rules()} - dated
    assert refused(Plan()) == set()
    assert refused(Plan(crews=2)) == refused(Plan(fixed={1: 5}), [(1, 2)]) == idling
    assert refused(Plan(deadlines={1: 5})) == refused(Plan(fixed={2: 5}), [(1, 2)]) == others
    with pytest.raises(InputError, match="would reward leaving crews idle"):
        solve(Profile(DURATIONS, BALLOTS, plan=Plan(crews=2)), "sum-D")
    with pytest.raises(InputError, match="cannot keep a deadline"):
        solve(Profile(DURATIONS, BALLOTS, plan=Plan(deadlines={1: 9})), "psf-borda")


@pytest.mark.parametrize("rule", ["psf-sqrt", "pta-dodgson", "pta-ranked-pairs", "max-K", "l2-S"])
def test_a_rule_about_order_gives_the_same_order_under_a_plan(rule):
    profile = Profile(DURATIONS, BALLOTS, plan=Plan(crews=2, earliest={1: 5}))
    outcome, plain = solve(profile, rule), solve(Profile(DURATIONS, BALLOTS), rule)
    assert (outcome.order, outcome.objective) == (plain.order, plain.objective)
    assert outcome.starts == profile.place_order(outcome.order).starts
    assert outcome.starts[1] == 5
    assert confirm(profile, outcome, 600).reason in (Reason.PROVEN, Reason.DIRECT_RULE)


def test_a_ballot_need_not_rank_fixed_jobs_to_be_complete():
    durations, plan = DURATIONS | {4: 1, 5: 1}, Plan(fixed={4: 20, 5: 30})
    outcome = solve(Profile(durations, [*BALLOTS, [1, 2]], plan=plan), "pta-dodgson")
    assert outcome.order[0] == 1
    with pytest.raises(InputError, match="needs ballots that order every job"):
        solve(Profile(durations, [[1]], plan=plan), "pta-dodgson")


@pytest.mark.parametrize("start", [None, [3, 1, 2], [1, 2, 3]])
def test_a_start_is_only_a_hint(start):
    outcome = solve(Profile(DURATIONS, BALLOTS, plan=Plan(deadlines={3: 4})), start=start)
    assert outcome.starts == {3: 0, 1: 4, 2: 6}


@pytest.mark.parametrize(
    ("order", "objective", "status", "reason"),
    [
        ([3, 1, 2], 12, "optimal", Reason.PROVEN),
        ([3, 2, 1], 19, "optimal", Reason.BETTER_SCHEDULE),
        ([3, 2, 1], 19, "feasible", Reason.IMPROVED),
        ([3, 1, 2], 11, "optimal", Reason.WRONG_OBJECTIVE),
        ([1, 3, 2], 6, "optimal", Reason.INVALID_SCHEDULE),
    ],
)
def test_confirming_under_a_plan(order, objective, status, reason):
    profile = Profile(DURATIONS, BALLOTS, plan=Plan(deadlines={3: 4}))
    claim = Outcome("sum-T", order, objective, 0, status, False, "search", 0, "")
    assert confirm(profile, claim, 600).reason == reason


def test_confirming_checks_the_tie_break_of_a_plan():
    profile = Profile({"a": 1, "b": 1}, [["a", "b"], ["b", "a"]], plan=Plan(deadlines={"a": 9}))
    assert solve(profile).order == ["a", "b"]
    claim = Outcome("sum-T", ["b", "a"], 1, 1, "optimal", True, "search", 0, "")
    assert confirm(profile, claim, 600).reason == Reason.WRONG_TIE_BREAK
