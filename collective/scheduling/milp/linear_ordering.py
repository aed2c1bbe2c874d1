"""The paper's linear ordering formulation: one binary for each pair of jobs, saying which runs first.

The size does not depend on the durations. Reversed pairs and end times are linear in these binaries.
"""

from collections.abc import Hashable, Sequence
from itertools import combinations

import numpy as np

from collective.scheduling.costs import Order, pair_table
from collective.scheduling.milp.program import Floats, Ints, Linear, Program, dot, seconds_left, total
from collective.scheduling.milp.voters import Curve, DelayVoters, Weighting
from collective.scheduling.places import CHUNK
from collective.scheduling.profile import Profile

# Beyond this, all the triangles would crowd Gurobi's bundled licence, so they are lazy constraints.
_JOBS_WITH_ALL_TRIANGLES = 13
_NEW_TRIANGLES_PER_JOB = 8
_VIOLATED = 1e-3


class _LinearOrdering:
    def __init__(self, program: Program, profile: Profile) -> None:
        self._program, self._profile = program, profile
        self._jobs = np.arange(len(profile.jobs))
        # Pairs that the prerequisites settle need no column.
        self._first, self._second = np.nonzero(np.triu(~(profile.precedes | profile.precedes.T), 1))
        self._columns = program.add_binaries(len(self._first))
        triples = np.array(list(combinations(self._jobs.tolist(), 3)), np.int64).reshape(-1, 3)
        self._cycles = np.concatenate([triples, triples[:, ::-1]])
        self.lazy = len(self._jobs) > _JOBS_WITH_ALL_TRIANGLES
        if not self.lazy:
            self._forbid(self._cycles)

    def _weigh(self, weights: np.ndarray) -> Linear:
        """The sum of weights[k, l] over all pairs in which k runs before l."""
        forwards, backwards = weights[self._first, self._second], weights[self._second, self._first]
        constant = backwards.sum() + weights[self._profile.precedes].sum()
        differ = forwards != backwards
        return Linear(self._columns[differ], (forwards - backwards)[differ], constant)

    def _count(self, earlier: Ints | int, later: Ints | int, weights: Ints | int = 1) -> Linear:
        table = np.zeros(self._profile.precedes.shape)
        table[earlier, later] = weights
        return self._weigh(table)

    def _before(self, values: Floats) -> Floats:
        before = self._profile.precedes.astype(float)
        before[self._first, self._second] = values[self._columns]
        before[self._second, self._first] = 1 - values[self._columns]
        return before

    def _forbid(self, cycles: Ints) -> None:
        """Triangle inequalities: at least one pair of each cycle runs the other way."""
        for cycle in cycles:
            self._program.require(self._count(cycle[[1, 2, 0]], cycle) - 1)

    def separate(self, values: Floats) -> None:
        violation = self._before(values)[self._cycles, self._cycles[:, [1, 2, 0]]].sum(axis=1) - 2
        violated = np.flatnonzero(violation > _VIOLATED)
        # Shuffled, so that equally violated triangles are spread over all jobs.
        np.random.default_rng(0).shuffle(violated)
        worst = violated[np.argsort(-violation[violated].round(3), kind="stable")]
        self._forbid(self._cycles[worst[: _NEW_TRIANGLES_PER_JOB * len(self._jobs)]])

    def ranking(self, values: Floats) -> Ints:
        return np.argsort(self._before(values).sum(axis=0), kind="stable")

    def point(self, order: Order) -> Floats:
        positions = np.argsort(order)
        return (positions[self._first] < positions[self._second]).astype(float)

    def not_last(self, job: int, among: Sequence[int]) -> Linear:
        return self._count(job, np.array(among))


class ReversalOrdering(_LinearOrdering):
    """For `K`, and for the cost of `pta-kemeny`."""

    exact = True

    def __init__(self, program: Program, profile: Profile, cost: str, deadline: float) -> None:
        super().__init__(program, profile)
        self._cost, self._deadline = cost, deadline

    def voter_costs(self, values: Floats) -> Floats:
        before = self._before(values)
        costs = np.zeros(len(self._profile.counts))
        for first in range(0, len(costs), CHUNK):
            seconds_left(self._deadline)
            places = self._profile.places[first : first + CHUNK]
            for job in self._jobs:
                costs[first : first + CHUNK] += np.einsum("vj,j", places < places[:, job, None], before[job])
        return costs

    def cost(self, weighting: Weighting, values: Floats) -> Linear:
        places = self._profile.places[slice(None) if weighting.ballot is None else [weighting.ballot]]
        if weighting.ballot is None and np.array_equal(weighting.weights, self._profile.counts):
            return self._weigh(pair_table(self._profile, self._cost))
        reversals = np.zeros(self._profile.precedes.shape)
        for first in range(0, len(places), CHUNK):
            seconds_left(self._deadline)
            chunk, weights = places[first : first + CHUNK], weighting.weights[first : first + CHUNK]
            for job in self._jobs:
                reversals[job] += np.einsum("v,vj", weights, chunk < chunk[:, job, None])
        return self._weigh(reversals)


class DelayOrdering(_LinearOrdering):
    """For delay costs. Each job's cost is bounded below by cuts, added where a solution needs them."""

    def __init__(self, program: Program, voters: DelayVoters, unit: float) -> None:
        super().__init__(program, voters.profile)
        self._voters, self._unit = voters, unit
        self._durations = voters.profile.durations
        self._time_unit = max(1.0, voters.horizon / 1000)
        self.exact = voters.cost == "L"
        self.ends = [self._end(job) for job in self._jobs.tolist()]
        self._epigraphs: dict[Hashable, Linear] = {}
        self._indicators: list[dict[int, int]] = [{} for _ in self._jobs]

    def _end(self, job: int) -> Linear:
        end = self._count(self._jobs, job, self._durations) + self._durations[job]
        if self.exact:
            return end
        # A column of its own keeps short the many rows that speak of this end.
        column = self._program.add_continuous()
        self._program.require(column - end * (1 / self._time_unit), equality=True)
        return column * self._time_unit

    def _end_times(self, values: Floats) -> Floats:
        return np.einsum("k,kl", self._durations, self._before(values)) + self._durations

    def voter_costs(self, values: Floats) -> Floats:
        return self._voters.costs(self._jobs, self._end_times(values), np.ones(len(self._jobs)))

    def cost(self, weighting: Weighting, values: Floats) -> Linear:
        if self._voters.cost == "L":
            at_zero = self._voters.costs(self._jobs, np.zeros(len(self._jobs)), np.ones(len(self._jobs)))
            offsets = at_zero if weighting.ballot is None else at_zero[[weighting.ballot]]
            return total(self.ends) * weighting.weights.sum() + dot(weighting.weights, offsets)
        curve = self._voters.curve(weighting)
        ends = self._end_times(values).round().astype(np.int64).tolist()
        if self._voters.cost == "U":
            return total(self._step_function(curve, job, end) for job, end in enumerate(ends))
        return total(self._tangents(curve, weighting, job, end) for job, end in enumerate(ends))

    def _tangents(self, curve: Curve, weighting: Weighting, job: int, end: int) -> Linear:
        """An epigraph column: at least each tangent to the job's convex cost, one of them at `end`."""
        horizon, tangent_points = self._voters.horizon, [end]
        key: Hashable = (job, weighting.serial)
        if weighting.ballot is not None:
            # Voters who want a job at the same time share its column.
            lo, hi = self._profile.windows(np.array([weighting.ballot]))
            key = (job, lo[0, job], hi[0, job])
        if key not in self._epigraphs:
            self._epigraphs[key] = self._program.add_continuous()
            tangent_points += np.linspace(self._durations[job], horizon, 5).astype(int).tolist()
        for time in tangent_points:
            left = min(time, horizon - 1)
            here, after = curve(job, np.array([left, left + 1])).tolist()
            if here or after:
                line = (self.ends[job] - left) * (after - here) + here
                self._program.require(self._epigraphs[key] - line * (1 / self._unit))
        return self._epigraphs[key] * self._unit

    def _step_function(self, curve: Curve, job: int, end: int) -> Linear:
        """Late voters ≥ Σ rise · indicator, where a big-M row sets each step's indicator if end ≥ step."""
        horizon, indicators = self._voters.horizon, self._indicators[job]
        late = curve(job, np.arange(end + 1))
        step = int(np.searchsorted(late, late[-1]))
        if late[-1] and step not in indicators:
            (indicators[step],) = self._program.add_binaries(1).tolist()
            big_m = horizon - step + 1
            slack = Linear(indicators[step], big_m) + (step - 1) - self.ends[job]
            self._program.require(slack * (1 / big_m))
        steps = sorted(indicators)
        rises = np.diff(curve(job, np.array(steps, np.int64)), prepend=0)
        return Linear([indicators[step] for step in steps], rises)
