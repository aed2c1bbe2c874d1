"""The time-indexed formulation: one binary for each job and each time at which it can end.

Every delay cost is linear in these, and the relaxation is tight, but the size grows with the durations.
"""

from collections.abc import Sequence

import numpy as np

from collective.scheduling.costs import Order, completion_times
from collective.scheduling.milp.program import Floats, Ints, Linear, Program
from collective.scheduling.milp.voters import DelayVoters, Weighting
from collective.scheduling.prerequisites import direct_links
from collective.scheduling.profile import Profile

_VIOLATED = 1e-3


def possible_ends(profile: Profile) -> list[Ints]:
    """For each job: its duration and its prerequisites', plus any sum of jobs that are free to precede it."""
    durations, precedes = profile.durations, profile.precedes
    ends = []
    for job, duration in enumerate(durations.tolist()):
        sums = 1
        for other in np.flatnonzero(~precedes[job] & ~precedes[:, job]):
            if other != job:
                sums |= sums << int(durations[other])
        digits = np.frombuffer(sums.to_bytes(sums.bit_length() // 8 + 1, "little"), np.uint8)
        earliest = duration + int(durations @ precedes[:, job])
        ends.append(earliest + np.flatnonzero(np.unpackbits(digits, bitorder="little")))
    return ends


class TimeIndexed:
    exact = True

    def __init__(self, program: Program, voters: DelayVoters, ends: list[Ints], max_cost: float) -> None:
        """Costs are clipped at `max_cost`, which no good schedule reaches, to keep the numbers close."""
        self._program, self._voters, self._max_cost = program, voters, max_cost
        self._durations = voters.profile.durations
        self._columns = [program.add_binaries(len(times)) for times in ends]
        self._ends = np.concatenate(ends)
        self._jobs = np.repeat(np.arange(len(ends)), [len(times) for times in ends])
        self._starts = self._column_starts()
        for columns in self._columns:
            program.require(Linear(columns) - 1, equality=True)
        self._require_capacity()
        self._prerequisites = np.argwhere(direct_links(voters.profile.precedes))
        for first, second in self._prerequisites:
            self._require_aggregated_precedence(self._columns[first], self._columns[second])
        self.lazy = len(self._prerequisites) > 0

    def _column_starts(self) -> Ints:
        return self._ends - self._durations[self._jobs]

    def _require_capacity(self) -> None:
        """Flow conservation: one job starts at time zero, and one starts whenever another ends."""
        columns = np.tile(np.arange(len(self._ends)), 2)
        times = np.concatenate([self._starts, self._ends])
        signs = np.repeat([1.0, -1.0], len(self._ends))
        by_time = np.argsort(times, kind="stable")
        moments = np.split(by_time, np.flatnonzero(np.diff(times[by_time])) + 1)
        for number, entries in enumerate(moments[:-1]):
            self._program.require(Linear(columns[entries], signs[entries], -(number == 0)), equality=True)

    def _require_aggregated_precedence(self, first: Ints, second: Ints) -> None:
        # second's start ≥ first's end. The ranks of the times say the same as the times, in smaller numbers.
        times = np.union1d(self._ends[first], self._starts[second])
        ended = np.searchsorted(times, self._ends[first])
        started = np.searchsorted(times, self._starts[second])
        self._program.require(Linear(second, started) - Linear(first, ended))

    def separate(self, values: Floats) -> None:
        """Disaggregated precedence: by any time, no more of `second` has started than of `first` ended."""
        for first, second in ((self._columns[a], self._columns[b]) for a, b in self._prerequisites):
            ended = np.searchsorted(self._ends[first], self._starts[second], side="right")
            violation = values[second].cumsum() - np.append(0, values[first].cumsum())[ended]
            worst = int(violation.argmax())
            if violation[worst] > _VIOLATED:
                self._program.require(Linear(first[: ended[worst]]) - Linear(second[: worst + 1]))

    def ranking(self, values: Floats) -> Ints:
        middles = (self._starts + self._ends) * values[: len(self._ends)]
        return np.argsort(np.bincount(self._jobs, middles), kind="stable")

    def point(self, order: Order) -> Floats:
        return (completion_times(self._durations, order)[self._jobs] == self._ends).astype(float)

    def not_last(self, job: int, among: Sequence[int]) -> Linear:
        columns = self._columns[job]
        return Linear(columns[self._ends[columns] == self._durations[list(among)].sum()], -1, 1)

    def voter_costs(self, values: Floats) -> Floats:
        used = np.flatnonzero(values[: len(self._ends)] > 1e-6)
        return self._voters.costs(self._jobs[used], self._ends[used].astype(float), values[used])

    def cost(self, weighting: Weighting, values: Floats) -> Linear:
        curve = self._voters.curve(weighting)
        costs = np.concatenate([curve(job, self._ends[columns]) for job, columns in enumerate(self._columns)])
        return Linear(np.arange(len(costs)), np.minimum(costs, self._max_cost))
