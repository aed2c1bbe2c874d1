"""The integer program of Pascual, Rzadca and Skowron on HiGHS: the yardstick for the search.

It has a binary for each ordered pair of jobs, a constraint for each triple, and a tardiness for each
voter and job. Ballots must be complete.
"""

import time
from itertools import combinations, permutations

import highspy

from collective.scheduling import Profile


def solve_paper_ilp(profile: Profile, rule: str, time_limit: float) -> tuple[int | None, float]:
    """The optimum of `sum-T` or `max-T`, or None if time ran out, and the seconds spent in the solver."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.setOptionValue("time_limit", time_limit)
    costs = _add_voters(highs, profile, _add_schedule(highs, profile.durations.tolist()))
    if rule == "sum-T":
        objective = highs.qsum(
            count * cost for count, cost in zip(profile.counts.tolist(), costs, strict=True)
        )
    else:
        objective = highs.expr(highs.addVariable())
        for cost in costs:
            highs.addConstr(objective >= cost)
    highs.setObjective(objective)

    started = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - started
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(highs.getObjectiveValue()) if proven else None, seconds


def _add_schedule(highs: highspy.Highs, durations: list[int]) -> list[highspy.highs_linear_expression]:
    """Returns when each job ends."""
    jobs = range(len(durations))
    precedes = {pair: highs.addBinary() for pair in permutations(jobs, 2)}
    for i, j in combinations(jobs, 2):
        highs.addConstr(precedes[i, j] + precedes[j, i] == 1)
    for i, j, k in permutations(jobs, 3):
        highs.addConstr(precedes[i, j] + precedes[j, k] - precedes[i, k] <= 1)
    return [highs.qsum(durations[i] * precedes[i, j] for i in jobs if i != j) + durations[j] for j in jobs]


def _add_voters(
    highs: highspy.Highs, profile: Profile, ends: list[highspy.highs_linear_expression]
) -> list[highspy.highs_linear_expression]:
    """Returns each ballot's tardiness."""
    costs = []
    for dues in profile.windows()[1].tolist():
        delays = [highs.addVariable() for _ in ends]
        for delay, end, due in zip(delays, ends, dues, strict=True):
            highs.addConstr(delay >= end - due)
        costs.append(highs.qsum(delays))
    return costs
