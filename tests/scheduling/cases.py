"""The reference cases in ../shared/cases. The lists are empty when that folder is absent."""

import json
from dataclasses import dataclass
from functools import cache

from benchmarks.plans_cases import large_plans
from collective.scheduling import Plan, Profile
from tests.scheduling.brute_force import Instance
from tests.shared import SHARED

CASES = SHARED / "cases"


@dataclass
class SmallCase:
    name: str
    instance: Instance
    expected: dict  # rule id -> {"order": ..., "objective": ...}; a direct rule has no objective


@dataclass
class LargeCase:
    name: str
    file: str
    durations: dict
    objectives: dict  # rule id -> optimal objective

    @property
    def instance(self):
        return Instance(self.durations, *_read_preflib(self.file))


@dataclass
class PlanCase:
    name: str
    durations: dict
    ballots: list  # pairs of a count and an order
    before: list
    plan: Plan
    wishes: list  # for each ballot, the due dates
    expected: dict  # rule id -> {"starts": ..., "objective": ...}; empty if the plan is impossible

    @property
    def profile(self):
        counts, orders = zip(*self.ballots, strict=True)
        return Profile(self.durations, orders, counts, self.before, self.plan)


@dataclass
class LargePlanCase:
    name: str
    profile: Profile
    bound: int  # on `sum-T`; it equals `best` where the optimum is known
    best: int


def _load(name):
    return json.loads((CASES / name).read_text()) if CASES.is_dir() else []


@cache
def _read_preflib(file):
    lines = [line.split(":") for line in (CASES / file).read_text().splitlines() if line[:1].isdigit()]
    orders = [json.loads(f"[{order.replace('{', '[').replace('}', ']')}]") for _, order in lines]
    return orders, [int(count) for count, _ in lines]


def small_cases():
    return [
        SmallCase(
            case["name"],
            Instance(
                dict(enumerate(case["durations"], 1)),
                [order for _, order in case["ballots"]],
                [count for count, _ in case["ballots"]],
                case["before"],
            ),
            case["expected"],
        )
        for case in _load("small.json")
    ]


def plan_cases():
    return [
        PlanCase(
            case["name"],
            dict(enumerate(case["durations"], 1)),
            case["ballots"],
            case["before"],
            Plan.from_json(case["plan"]),
            case["wishes"],
            case.get("expected", {}),
        )
        for case in _load("plans-small.json")
    ]


def large_cases():
    return [
        LargeCase(
            (CASES / case["file"]).stem,
            case["file"],
            dict(enumerate(case["durations"], 1)),
            case["objectives"],
        )
        for case in _load("large.json")
    ]


@cache
def large_plan_cases():
    stored = _load("plans-large.json")
    return [
        LargePlanCase(case.name, case.profile, figures["sum-T"]["bound"], case.best)
        for case, figures in zip(large_plans() if stored else [], stored, strict=True)
    ]
