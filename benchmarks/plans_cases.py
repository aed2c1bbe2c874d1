"""The problems that `benchmarks.plans` times. The public ones are read from ../shared."""

import json
from typing import NamedTuple

import numpy as np

from collective.scheduling import Plan, Profile
from tests.scheduling.cases import large_plan_cases
from tests.shared import SHARED


class Case(NamedTuple):
    name: str
    profile: Profile
    best: int  # the least `sum-T` that is published


def large_plans(file: str = "plans-large.json") -> list[Case]:
    return [Case(case.name, case.profile, case.best) for case in large_plan_cases(file)]


def cost_tables() -> list[Case]:
    """Weighted tardiness as a vote: a job of weight w has its due date from w voters, and no other."""
    cases = []
    for case in json.loads((SHARED / "data/parallel-tardiness.json").read_text()):
        durations, weights = dict(enumerate(case["durations"])), np.array(case["weights"])
        ballots = [[job] for job in range(weights.max())]
        profile = Profile(durations, ballots, plan=Plan(crews=case["crews"]))
        profile.dues = np.where(np.arange(len(ballots))[:, None] < weights, case["due"], profile.horizon)
        profile.step = 1
        cases.append(Case(case["name"], profile, case["optimum"]))
    return cases


def impartial(jobs: int, voters: int, plan: Plan, seed: int, longest: int = 24) -> Profile:
    random = np.random.default_rng(seed)
    durations = dict(enumerate(random.integers(1, longest + 1, jobs).tolist(), 1))
    places = random.permuted(np.tile(np.arange(1, jobs + 1, dtype=np.uint8), (voters, 1)), axis=1)
    return Profile.from_places(durations, places, plan=plan)
