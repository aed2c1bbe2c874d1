"""The yardstick: the time-indexed model of `sum-T` as a textbook has it, given whole to HiGHS."""

import highspy
import numpy as np

from collective.scheduling import Profile
from collective.scheduling.plans.arrays import allowed_ends


def solve_plain_model(profile: Profile) -> int:
    """A binary for each job and start; a row for each job, payday, prerequisite, and resource and time unit.

    A job that may be left out has one more binary, which starts after the end.
    """
    arrays, (_, dues) = profile.arrays, profile.windows()
    allowed = list(allowed_ends(arrays, profile.horizon))
    jobs = np.repeat(np.arange(len(allowed)), [len(ends) for ends in allowed])
    ends, columns = np.concatenate(allowed), np.arange(len(jobs))
    starts = np.where(ends > arrays.end, ends, ends - arrays.durations[jobs])
    costs = [profile.counts @ (end - dues[:, job]).clip(0) for job, end in zip(jobs, ends, strict=True)]

    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    highs.addVars(len(jobs), np.zeros(len(jobs)), np.ones(len(jobs)))
    highs.changeColsCost(len(jobs), columns, np.array(costs, float))
    highs.changeColsIntegrality(len(jobs), columns, np.ones(len(jobs), np.uint8))

    def require(weights: np.ndarray, least: float, most: float) -> None:
        used = np.flatnonzero(weights)
        highs.addRow(least, most, len(used), used, weights[used].astype(float))

    for job in range(len(allowed)):
        require(jobs == job, 1, 1)
    for capacity, demands in zip(arrays.capacities, arrays.demands.T, strict=True):
        for time in range(profile.horizon):
            require(((starts <= time) & (time < ends)) * demands[jobs], 0, capacity)
    for payday, funds in zip(arrays.paydays[1:], arrays.funds, strict=False):
        require((starts < payday) * arrays.prices[jobs], 0, funds)
    for first, second in np.argwhere(arrays.precedes):
        require((jobs == second) * starts - (jobs == first) * ends, 0, np.inf)
    highs.run()
    return round(highs.getInfo().objective_function_value)
