"""Times the engines against their targets, and checks every objective against the reference cases.

    python -m benchmarks.speed [CASES] [--only TEXT]

Prints a Markdown table. Exits with 1 if a target is missed, and stops at a wrong objective.
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar

from tqdm import tqdm

from benchmarks.speed_cases import Case, read_cases
from collective.scheduling import Profile, solve
from collective.scheduling.rules import COSTS, DELAY_COSTS, listed_rules
from collective.scheduling.solving import warm_up

DELAY_SUMS = [f"sum-{cost}" for cost in DELAY_COSTS]
MAX_MEGABYTES = 1000
TIME_LIMIT = 60

T = TypeVar("T")


class WrongObjective(Exception):
    pass


class Measured(NamedTuple):
    target: str
    figure: str
    met: bool


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """The median of five runs, or of as many as start within half a second."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 0.5:
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return result, statistics.median(times)


def time_rule(
    profile: Profile, rule: str, engine: str, time_limit: float, optimum: int | None
) -> tuple[float, bool]:
    """Seconds, and whether the result was proven."""
    # A fresh copy has cached nothing from an earlier run.
    outcome, seconds = timed(lambda: solve(profile.replace(), rule, engine, time_limit))
    if optimum is not None and not (outcome.bound or 0) <= optimum <= (outcome.objective or 0):
        raise WrongObjective(f"The optimum of {rule} on {profile} is {optimum}, but we got {outcome}.")
    return seconds, outcome.status != "feasible" and engine in ("auto", outcome.engine)


def show(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def slowest(
    target: float | None, cases: Sequence[Case], rules: Sequence[str], engine: str = "search"
) -> Measured:
    """Without `rules`, each case runs those whose optimum it knows."""
    times, unproven = [], []
    for case in cases:
        profile = case.profile()
        for rule in rules or case.objectives:
            optimum = case.objectives.get(rule)
            if optimum is None and engine == "pulp":
                optimum = int(solve(profile, rule, "search").objective or 0)
            seconds, proven = time_rule(profile, rule, engine, TIME_LIMIT, optimum)
            times.append((seconds, rule))
            unproven += [] if proven else [f"`{rule}`"]
    seconds, rule = max(times)
    figure = show(seconds) + (f" (`{rule}`)" if len(rules) != 1 else "")
    figure += f"; not proven by `{engine}`: {', '.join(unproven)}" if unproven else ""
    if target is None:
        return Measured("proven", figure, not unproven)
    return Measured(f"{target:g} s", figure, seconds <= target and not unproven)


def against_paper(factor: int, rule: str) -> Measured:
    from benchmarks.paper_ilp import solve_paper_ilp

    profile = Case.drawn(10, 500).profile()
    optimum, theirs = solve_paper_ilp(profile, rule, TIME_LIMIT)
    ours, proven = time_rule(profile, rule, "search", TIME_LIMIT, optimum)
    figure = f"1/{theirs / ours:,.0f}: {show(ours)} against {show(theirs)}"
    figure += ", when the ILP was stopped unproven" if optimum is None else ""
    return Measured(f"1/{factor:,}", figure, proven and ours * factor <= theirs)


def building(jobs: int, from_lists: bool) -> Measured:
    def seconds(voters: int) -> float:
        case = Case.drawn(jobs, voters)
        durations, places = dict(enumerate(case.durations, 1)), case.places()
        if from_lists:
            return timed(partial(Profile, durations, places.tolist()))[1]
        return timed(partial(Profile.from_places, durations, places))[1]

    few, many = seconds(100_000), seconds(1_000_000)
    return Measured("linear (15×)", f"{many / few:.1f}×: {show(few)} and {show(many)}", many <= 15 * few)


def compiling() -> Measured:
    command = [sys.executable, "-c", "from collective.scheduling.solving import warm_up; warm_up()"]
    with TemporaryDirectory() as cache:
        run = partial(subprocess.run, command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True)
        cold, cached = timed(run)[1], timed(run)[1]
    return Measured("none", f"{show(cold)}, then {show(cached)} from the cache", True)


def rows(cases: dict[str, Case]) -> Iterator[tuple[str, Callable[[], Measured]]]:
    def row(
        target: float | None, case: Case, rules: Sequence[str], engine: str = "search"
    ) -> partial[Measured]:
        return partial(slowest, target, [case], rules, engine)

    optimal = [rule.id for rule in listed_rules() if not rule.procedure]
    optimal += [f"{norm}-{cost}" for norm in ("l1.5", "l3") for cost in COSTS]
    direct = [rule.id for rule in listed_rules() if rule.procedure and rule.id != "pta-dodgson"]
    ten, twenty, fifty = Case.drawn(10, 5000), cases["impartial-20x5000"], cases["mallows-50x1000"]
    yield "`sum-T`, 10 × 500, against the paper's ILP", partial(against_paper, 1000, "sum-T")
    yield "`max-T`, 10 × 500, against the paper's ILP", partial(against_paper, 100, "max-T")
    yield "Delay sums, 20 × 5,000", row(0.1, twenty, DELAY_SUMS)
    yield "Delay sums, 30 × 500", row(1, cases["impartial-30x500"], DELAY_SUMS)
    yield "Delay sums, 50 × 3", row(1, cases["impartial-50x3"], DELAY_SUMS)
    yield "Delay sums, 50 × 1,000", row(1, fifty, DELAY_SUMS)
    yield "Delay sums, 100 × 500", row(5, cases["mallows-100x500"], DELAY_SUMS)
    yield "`sum-T` alone, 100 × 500", row(5, cases["mallows-100x500"], ["sum-T"])
    yield "`max-T`, 20 × 5,000", row(1, twenty, ["max-T"])
    yield "`max-T`, 24 × 5,000", row(10, cases["mallows-24x5000"], ["max-T"])
    yield "`sum-K` and `pta-kemeny`, 50 × 1,000, `auto`", row(10, fifty, ["sum-K", "pta-kemeny"], "auto")
    yield "Every optimal rule (p = 1.5, 2, 3), 10 × 5,000", row(10, ten, optimal)
    yield "Direct rules but Dodgson, 100 × 100,000", row(5, Case.drawn(100, 100_000), direct, "auto")
    yield "`sum-T` and `max-T`, 10 × 5,000, `pulp`", row(30, ten, ["sum-T", "max-T"], "pulp")
    yield "Every known optimum of the cases, `auto`", partial(slowest, None, [*cases.values()], [], "auto")
    yield "Delay sums, 100 × 3", row(None, Case.drawn(100, 3), DELAY_SUMS)
    for jobs, pairs in ((50, 15), (100, 20)):
        linked = Case.drawn(jobs, 500).with_prerequisites(pairs)
        yield f"Delay sums, {jobs} × 500, {pairs} prerequisites", row(None, linked, DELAY_SUMS)
    yield "Delay sums, 20 × 5,000, 100,000 time units", row(None, Case.drawn(20, 5000, 100_000), DELAY_SUMS)
    largest = Case.drawn(100, 1_000_000, 100_000)
    yield "`sum-SD`, 100 × 1,000,000, 100,000 time units", row(None, largest, ["sum-SD"])
    yield "Profile of 100,000 and 1,000,000 lists, 10 jobs", partial(building, 10, True)
    yield "Profile of 100,000 and 1,000,000 array rows, 100 jobs", partial(building, 100, False)
    yield "Compiling every kernel, once per install", compiling


def with_peak_memory(measure: Callable[[], Measured]) -> tuple[Measured, float]:
    # Gurobi's licence forbids publishing its timings, so it must not run, under `auto` or in a check.
    os.environ["COLLECTIVE_SOLVER"] = "pulp"
    warm_up()
    measured = measure()
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return measured, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the engines against their targets.")
    parser.add_argument(
        "cases", nargs="?", type=Path, default="../shared/cases/large.json", help="large.json or its folder"
    )
    parser.add_argument("--only", default="", metavar="TEXT", help="run the rows whose name holds this text")
    arguments = parser.parse_args()
    path = arguments.cases / "large.json" if arguments.cases.is_dir() else arguments.cases
    try:
        chosen = [row for row in rows(read_cases(path)) if arguments.only.lower() in row[0].lower()]
    except (OSError, ValueError, KeyError, TypeError) as error:
        parser.error(f"{path} does not hold the reference cases: {error}")
    if not chosen:
        parser.error(f"no row has “{arguments.only}” in its name")
    return report(chosen)


def report(chosen: Sequence[tuple[str, Callable[[], Measured]]]) -> int:
    print("| Work (jobs × voters) | Target | Measured | Peak memory | Met |\n|---|---|---|---|---|")
    missed = False
    # Each row gets a new process, so that its peak memory is its own.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        pool.submit(warm_up).result()
        for name, measure in tqdm(chosen, leave=False, disable=None):
            (target, figure, met), megabytes = pool.submit(with_peak_memory, measure).result()
            met &= megabytes < MAX_MEGABYTES
            missed |= not met
            tqdm.write(
                f"| {name} | {target} | {figure} | {megabytes:.0f} MB | {'yes' if met else '**no**'} |"
            )
            sys.stdout.flush()
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
