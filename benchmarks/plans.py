"""Times the engines under plans against their targets, and checks every objective that is published.

    python -m benchmarks.plans [--only TEXT]

Prints a Markdown table, and the single cases on standard error. Exits with 1 if a target is missed.
"""

import argparse
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import TypeVar

from benchmarks.plans_cases import Case, cost_tables, impartial, large_plans
from benchmarks.plans_plain_model import solve_plain_model
from benchmarks.speed import Measured, WrongObjective, report
from collective.scheduling import Outcome, Plan, Profile, solve
from collective.scheduling.clashes import broken_limits
from collective.scheduling.confirm import Reason, confirm
from collective.scheduling.solving import warm_up
from tests.scheduling.cases import large_plan_cases
from tests.shared import SHARED

# What is left of a time limit goes into the last look at the clock, and into scoring the result.
SPARE = 0.5

T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """In processor time, which other programs disturb less. Every engine runs on one thread."""
    started = time.process_time()
    return work(), time.process_time() - started


def solved(profile: Profile, rule: str, seconds: float) -> tuple[Outcome, float]:
    outcome, spent = timed(partial(solve, profile, rule, "auto", seconds - SPARE))
    if broken := broken_limits(profile.lengths, outcome.starts, profile.before, profile.plan):
        raise WrongObjective(f"{rule} breaks {broken}")
    return outcome, spent


def check(case: Case, objective: float | None, proven: bool) -> None:
    if objective is None or objective < case.best or (proven and objective != case.best):
        raise WrongObjective(f"{case.name}: {objective}, and not {case.best}")


def beside_the_plain_model(file: str, times_as_fast: int) -> Measured:
    ours, plain, proven = [], [], 0
    for case in (case for case in large_plans(file) if len(case.profile.jobs) < 100):
        outcome, seconds = solved(case.profile, "sum-T", 10)
        check(case, outcome.objective, outcome.status == "optimal")
        objective, plain_seconds = timed(partial(solve_plain_model, case.profile))
        check(case, objective, True)
        print(f"{case.name}: {seconds:.2f} s, and the plain model {plain_seconds:.1f} s", file=sys.stderr)
        ours, plain, proven = (
            [*ours, seconds],
            [*plain, plain_seconds],
            proven + (outcome.status == "optimal"),
        )
    return Measured(
        f"each proven in 10 s; together 1/{times_as_fast} of the plain model's time",
        f"{proven} of {len(ours)} proven, the slowest in {max(ours):.2f} s; "
        f"{sum(ours):.2f} s against {sum(plain):.1f} s",
        proven == len(ours) and max(ours) <= 10 and times_as_fast * sum(ours) <= sum(plain),
    )


def kinds_of_crew() -> Measured:
    proofs, gaps, met = [], [], True
    for case in large_plan_cases("resources-large.json"):
        outcome, seconds = solved(case.profile, "sum-T", 10)
        if outcome.objective < case.bound or outcome.bound > case.best:
            raise WrongObjective(f"{case.name}: {outcome.bound} to {outcome.objective}")
        gap = outcome.objective / outcome.bound - 1
        met &= seconds <= 10 and outcome.objective <= case.best and gap <= 0.02 * (case.bound < case.best)
        if outcome.status == "optimal":
            proofs.append(seconds)
        else:
            gaps.append(f"{case.name}: {outcome.objective:,} for {case.best:,}, within {gap:.2%}")
    return Measured(
        "10 s each; proven where the reference is, or else no worse and within 2% of its bound",
        "; ".join([f"{len(proofs)} proven, the slowest in {max(proofs):.2f} s", *gaps]),
        met,
    )


def yearly_budgets() -> Measured:
    runs = [solved(case.profile, "sum-T", 10) for case in large_plan_cases("real-yearly.json", "l2-T")]
    proofs = [seconds for outcome, seconds in runs if outcome.status == "optimal"]
    gap = max(outcome.objective / outcome.bound - 1 for outcome, _ in runs)
    return Measured(
        "none", f"{len(proofs)} proven, the slowest in {max(proofs):.2f} s; all within {gap:.2%}", True
    )


def confirmed(file: str) -> Measured:
    cases = [case for case in large_plans(file) if len(case.profile.jobs) < 100]
    checks = [timed(partial(confirm, case.profile, solve(case.profile), 14)) for case in cases]
    proven = sum(found.reason == Reason.PROVEN for found, _ in checks)
    slowest = max(seconds for _, seconds in checks)
    return Measured("none", f"{proven} of {len(cases)}, the slowest in {slowest:.1f} s", True)


def hundred_jobs() -> Measured:
    [case] = [case for case in large_plans() if len(case.profile.jobs) == 100]
    outcome, seconds = solved(case.profile, "sum-T", 28)
    gap = outcome.objective / outcome.bound - 1
    return Measured(
        f"28 s; at most {case.best:,}; within 1.5% of its bound",
        f"{seconds:.1f} s; {outcome.objective:,}; {gap:.2%}",
        seconds <= 28 and outcome.objective <= case.best and gap <= 0.015,
    )


def ten_jobs(rule: str) -> Measured:
    runs = [solved(impartial(10, 1000, Plan(crews=2), seed), rule, 10) for seed in range(10)]
    proven, slowest = sum(outcome.tie_break_exact for outcome, _ in runs), max(seconds for _, seconds in runs)
    return Measured("proven in 10 s", f"{proven} of 10 draws, the slowest in {slowest:.2f} s", proven == 10)


def one_table(case: Case) -> tuple[bool, bool]:
    outcome, seconds = solved(case.profile, "sum-T", 10)
    check(case, outcome.objective, outcome.status == "optimal")
    print(
        f"{case.name}: {outcome.objective} for {case.best}, {outcome.status}, {seconds:.1f} s",
        file=sys.stderr,
    )
    return outcome.objective == case.best, outcome.status == "optimal"


def tables() -> Measured:
    with ProcessPoolExecutor(2, initializer=warm_up) as pool:
        reached, proven = map(sum, zip(*pool.map(one_table, cost_tables()), strict=True))
    return Measured("the optimum on 64, in 10 s each", f"{reached}; {proven} also proven", reached >= 64)


def busy_plan(unit: int) -> Plan:
    """Every kind of limit that placing heeds, for 30 jobs of up to 24 units."""
    return Plan(
        crews=3,
        earliest={job: job * unit for job in range(2, 31, 5)},
        fixed={1: 30 * unit},
        breaks=range(30 * unit, 300 * unit, 30 * unit),
        prices={job: 10 + 7 * job % 50 for job in range(1, 31)},
        funds=[(12 * year * unit, 120) for year in range(12)],
    )


def wishes() -> Measured:
    def seconds_for(ballots: int) -> float:
        profile = impartial(30, ballots, busy_plan(1), seed=0).replace(before=[(2, 3), (3, 9), (20, 11)])
        return timed(lambda: profile.dues)[1]

    few, many = seconds_for(100_000), seconds_for(1_000_000)
    return Measured(
        "3 s; a million in about ten times as long",
        f"{few:.2f} s; {many:.1f} s",
        few <= 3 and many <= 13 * few,
    )


def fine_units(jobs: int, longest: int, plan: Plan) -> Measured:
    profile = impartial(jobs, 1000, plan, seed=0, longest=longest)
    outcome, seconds = solved(profile, "sum-T", 10)
    found = confirm(profile, outcome, 10)
    gap = f"within {outcome.objective / outcome.bound - 1:.2%}" if outcome.bound else "no bound"
    gap = "proven" if outcome.status == "optimal" else gap
    return Measured("1 GB", f"{gap} in {seconds:.1f} s; the model’s check is {found.verdict}", True)


WEEK = Plan(crews=2, breaks=range(720, 10_080, 720))
DECADE = Plan(
    crews=5, prices=dict.fromkeys(range(1, 101), 10), funds=[(365 * year, 100) for year in range(10)]
)
CITY = Plan(
    crews=12,
    resources=dict.fromkeys("abcd", 3),
    uses={job: ["abcd"[job % 4]] for job in range(1, 201)},
    prices={job: 10 + 37 * job % 281 for job in range(1, 201)},
    funds=[(12 * year, 2_000) for year in range(5)],
    end=60,
)
ROWS = {
    "`sum-T`, the 8 large plans up to 60 jobs": partial(beside_the_plain_model, "plans-large.json", 3),
    "The model confirms those in 14 s each, `pulp`": partial(confirmed, "plans-large.json"),
    "`sum-T`, 10 real votes with one budget and an end": partial(
        beside_the_plain_model, "real-one-budget.json", 10
    ),
    "The model confirms those votes in 14 s each, `pulp`": partial(confirmed, "real-one-budget.json"),
    "`sum-T`, the same votes with that budget every year, and no end": yearly_budgets,
    "`sum-T`, 6 plans with kinds of crew": kinds_of_crew,
    "`sum-T`, 100 jobs, 10 crews and a budget": hundred_jobs,
    "`max-T`, 10 × 1,000, 2 crews": partial(ten_jobs, "max-T"),
    "`l2-T`, 10 × 1,000, 2 crews": partial(ten_jobs, "l2-T"),
    "The 67 cost tables": tables,
    "Wishes, 30 × 100,000, with every kind of limit": wishes,
    "Minutes over a week, 60 × 1,000, 2 crews": partial(fine_units, 60, 600, WEEK),
    "Days over ten years, 100 × 1,000, 5 crews and a budget": partial(fine_units, 100, 360, DECADE),
    "Months over five years, 200 × 1,000, 4 kinds of crew, a third of the money": partial(
        fine_units, 200, 12, CITY
    ),
    "A wait of 200,000 units, 200 × 1,000, one crew": partial(
        fine_units, 200, 900, Plan(earliest={1: 200_000})
    ),
}


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the engines under plans against their targets.")
    parser.add_argument("--only", default="", metavar="TEXT", help="run the rows whose name holds this text")
    only = parser.parse_args().only
    if not SHARED.is_dir():
        parser.error(f"the reference cases are not in {SHARED}")
    chosen = [row for row in ROWS.items() if only.lower() in row[0].lower()]
    if not chosen:
        parser.error(f"no row has “{only}” in its name")
    return report(chosen)


if __name__ == "__main__":
    sys.exit(main())
