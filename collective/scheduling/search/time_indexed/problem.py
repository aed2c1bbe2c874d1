"""The instance in the form that the kernels read."""

from collections.abc import Sequence

import numpy as np

from collective.scheduling.prerequisites import direct_links


class Problem:
    """Jobs renumbered by priority, with costs shifted and scaled to the least whole numbers from 0."""

    def __init__(
        self,
        durations: np.ndarray,
        table: np.ndarray,
        before: Sequence[tuple[int, int]],
        priority: Sequence[int],
    ) -> None:
        self.original_jobs = np.asarray(priority, dtype=np.int64)
        self.size = len(self.original_jobs)
        self.durations = np.asarray(durations, dtype=np.int64)[self.original_jobs]
        self.horizon = int(self.durations.sum())

        rank = np.argsort(self.original_jobs)
        self.precedes = np.zeros((self.size, self.size), np.bool_)
        for first, second in before:
            self.precedes[rank[first], rank[second]] = True
        close_transitively(self.precedes)
        # [a, b]: a is known to run before b in the first optimum, by a prerequisite or by dominance.
        self.dominates = self.precedes.copy()
        # The transitive reduction: only these prerequisites need multipliers, or can stop a swap.
        self.links = direct_links(self.precedes)
        self.earliest_end, self.latest_end = self.end_windows(self.precedes)

        self.table = np.ascontiguousarray(np.asarray(table, dtype=np.int64)[self.original_jobs])
        self._offset, self._unit = self._normalize()

    def end_windows(self, precedes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.durations + self.durations @ precedes, self.horizon - precedes @ self.durations

    def _normalize(self) -> tuple[int, int]:
        """Divide out any common factor, since a proof has to close the gap only to within one unit."""
        offset = unit = 0
        for row, first, last in zip(self.table, self.earliest_end, self.latest_end, strict=True):
            least = int(row[first : last + 1].min())
            offset += least
            row -= least
            row[:first] = row[first]
            row[last:] = row[last]
            if unit != 1:
                unit = int(np.gcd(unit, np.gcd.reduce(row)))
        if unit > 1:
            self.table //= unit
        return offset, max(unit, 1)

    def ends(self, order: np.ndarray) -> np.ndarray:
        """When each job ends, indexed by job."""
        ends = np.empty(self.size, dtype=np.int64)
        ends[order] = self.durations[order].cumsum()
        return ends

    def cost(self, order: np.ndarray) -> int:
        return int(self.table[order, self.durations[order].cumsum()].sum())

    def original_cost(self, cost: int) -> int:
        return self._offset + self._unit * cost


def close_transitively(precedes: np.ndarray) -> None:
    for job in np.flatnonzero(precedes.any(axis=0) & precedes.any(axis=1)):
        precedes |= np.outer(precedes[:, job], precedes[job])
