"""The reference cases in ../shared/cases. The lists are empty when that folder is absent."""

import json
from dataclasses import dataclass
from functools import cache, cached_property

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
    file: str
    durations: dict
    before: list
    plan: Plan
    bound: int  # it equals `best` where the optimum is known
    best: int

    @cached_property
    def profile(self):
        read = _read_pabulib if self.file.endswith(".pb") else _read_preflib
        return Profile(self.durations, *read(self.file), self.before, self.plan)


def _load(name):
    return json.loads((CASES / name).read_text()) if CASES.is_dir() else []


@cache
def _read_preflib(file):
    lines = [line.split(":") for line in (CASES / file).read_text().splitlines() if line[:1].isdigit()]
    orders = [json.loads(f"[{order.replace('{', '[').replace('}', ']')}]") for _, order in lines]
    return orders, [int(count) for count, _ in lines]


def _read_pabulib(file):
    projects, votes = (CASES / file).read_text().split("\nPROJECTS\n")[1].split("\nVOTES\n")
    numbers = {row.split(";")[0]: number for number, row in enumerate(projects.splitlines()[1:], 1)}
    heading, *rows = (row.split(";") for row in votes.splitlines())
    ballots = [[numbers[project] for project in row[heading.index("vote")].split(",")] for row in rows]
    return ballots, [1] * len(ballots)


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
            {rule: known for rule, known in case.get("expected", {}).items() if rule != "fewest-clashes"},
        )
        for case in [*_load("plans-small.json"), *_load("limits-small.json")]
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


def large_plan_cases(file="plans-large.json", rule="sum-T"):
    return [
        LargePlanCase(
            "krakow" if case["file"].endswith(".pb") else (CASES / case["file"]).stem.removeprefix("plan-"),
            case["file"],
            dict(enumerate(case["durations"], 1)),
            case["before"],
            Plan.from_json(case["plan"]),
            case[rule].get("bound", 0),
            case[rule]["best"],
        )
        for case in _load(file)
    ]
