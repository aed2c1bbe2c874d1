"""The problems that `benchmarks.plans` times. The public ones are read from ../shared."""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

from collective.scheduling import Plan, Profile

SHARED = Path(__file__).resolve().parents[2] / "shared"


class Case(NamedTuple):
    name: str
    profile: Profile
    best: int  # the least `sum-T` that is published


def large_plans() -> list[Case]:
    cases = []
    for case in json.loads((SHARED / "cases/plans-large.json").read_text()):
        path = SHARED / "cases" / case["file"]
        ballots, counts = _read_pabulib(path) if path.suffix == ".pb" else _read_preflib(path)
        durations = dict(enumerate(case["durations"], 1))
        profile = Profile(durations, ballots, counts, case["before"], Plan.from_json(case["plan"]))
        name = "krakow" if path.suffix == ".pb" else path.stem.removeprefix("plan-")
        cases.append(Case(name, profile, case["sum-T"]["best"]))
    return cases


def _read_preflib(path: Path) -> tuple[list[list[int]], list[int]]:
    lines = [line.split(":") for line in path.read_text().splitlines() if line[:1].isdigit()]
    orders = [json.loads(f"[{order.replace('{', '[').replace('}', ']')}]") for _, order in lines]
    return orders, [int(count) for count, _ in lines]


def _read_pabulib(path: Path) -> tuple[list[list[int]], list[int]]:
    projects, votes = path.read_text().split("\nPROJECTS\n")[1].split("\nVOTES\n")
    numbers = {row.split(";")[0]: number for number, row in enumerate(projects.splitlines()[1:], 1)}
    heading, *rows = (row.split(";") for row in votes.splitlines())
    ballots = [[numbers[project] for project in row[heading.index("vote")].split(",")] for row in rows]
    return ballots, [1] * len(ballots)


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
