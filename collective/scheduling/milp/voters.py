"""The ballots as the models see them: weightings of the voters, and what each job's end costs under one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from collective.scheduling.costs import job_costs
from collective.scheduling.milp.program import Floats, Ints, seconds_left
from collective.scheduling.plans.arrays import NEVER
from collective.scheduling.profile import Profile

# Up to this many ballots times jobs, the due windows are worked out once and kept.
KEPT_CELLS = 2_000_000

Curve = Callable[[int, Ints], Floats]


@dataclass(frozen=True)
class Weighting:
    """A weighted sum of voters' costs: of one distinct ballot, or with a weight for each of them."""

    weights: Floats
    ballot: int | None = None
    serial: int = field(default_factory=count().__next__)

    @classmethod
    def of_one(cls, ballot: int, weight: float = 1.0) -> "Weighting":
        return cls(np.array([weight]), ballot)


class DelayVoters:
    """Costs that depend on when each job ends.

    The sums are worked out here rather than taken from `costs.cost_table`, so that the models check the
    search's table instead of sharing its faults.
    """

    def __init__(self, profile: Profile, cost: str, deadline: float) -> None:
        self.profile = profile
        self.cost = cost
        self.horizon = profile.horizon
        self._deadline = deadline
        self._kept = [(slice(None), *profile.windows())] if profile.places.size <= KEPT_CELLS else None
        self._last_table: tuple[int, Floats] | None = None

    def costs(self, jobs: Ints, ends: Floats, shares: Floats) -> Floats:
        """Each distinct ballot's cost when the given share of each of these jobs ends at these times."""
        costs = np.zeros(len(self.profile.counts))
        for rows, lo, hi in self._windows():
            for first in range(0, len(jobs), lo.shape[1]):
                part = slice(first, first + lo.shape[1])
                some = jobs[part]
                each = job_costs(self.cost, ends[part], lo[:, some], hi[:, some])
                costs[rows] += np.einsum("vj,j", each, shares[part])
        return costs

    def curve(self, weighting: Weighting) -> Curve:
        """A function from a job and some end times to the weighted costs. Not for `L`, which is linear."""
        if weighting.ballot is None:
            table = self._table(weighting)
            return lambda job, ends: table[job, np.minimum(ends, self.horizon + 1)]
        (lo,), (hi,) = self.profile.windows(np.array([weighting.ballot]))
        return lambda job, ends: job_costs(self.cost, ends, lo[job], hi[job]) * weighting.weights[0]

    def _table(self, weighting: Weighting) -> Floats:
        if self._last_table is None or self._last_table[0] != weighting.serial:
            self._last_table = None
            table = np.zeros((len(self.profile.jobs), self.horizon + 1))
            if self.cost != "E":
                table += self._overruns(weighting, backwards=False)
            if self.cost not in ("T", "U"):
                table += self._overruns(weighting, backwards=True)[:, ::-1]
            if self.profile.planned:
                table = np.column_stack([table, self._costs_of_leaving_out(weighting)])
            self._last_table = weighting.serial, table
        return self._last_table[1]

    def _costs_of_leaving_out(self, weighting: Weighting) -> Floats:
        end, costs = np.array(self.profile.arrays.left_out), np.zeros(len(self.profile.jobs))
        for rows, lo, hi in self._windows() if self.profile.arrays.end < NEVER else ():
            costs += np.einsum("vj,v", job_costs(self.cost, end, lo, hi), weighting.weights[rows])
        return costs

    def _overruns(self, weighting: Weighting, backwards: bool) -> Floats:
        """[job, t]: the cost of having missed due dates by t. Earliness is the same in reversed time."""
        jobs = np.arange(len(self.profile.jobs))
        table = np.zeros((len(jobs), self.horizon + 2))
        for rows, lo, hi in self._windows():
            first_missed = (self.horizon - lo if backwards else np.minimum(hi, self.horizon)) + 1
            cells = first_missed + jobs * table.shape[1]
            np.add.at(table.ravel(), cells.ravel(), np.repeat(weighting.weights[rows], len(jobs)))
        if self.cost == "SD":
            # d² is the sum of two neighbouring triangular numbers.
            table[:, 1:] += table[:, :-1]
        for _ in range({"U": 1, "SD": 3}.get(self.cost, 2)):
            table.cumsum(axis=1, out=table)
        return table[:, :-1]

    def _windows(self) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
        for chunk in self._kept or self.profile.window_chunks():
            seconds_left(self._deadline)
            yield chunk
