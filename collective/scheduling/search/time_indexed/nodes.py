"""The nodes of the time-indexed network."""

from dataclasses import dataclass

import numpy as np

from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.time_indexed.problem import Problem

Arrays = tuple[np.ndarray, ...]
NODES = "Tuple((u1[::1], i4[::1], f8[::1]))"  # Numba's type for `Nodes.arrays`.


@dataclass(frozen=True)
class Nodes:
    """Node v says that `job[v]` ends at `end[v]`, at `cost[v]`. Nodes are sorted by their ends.

    The first node is the source and the last the sink. Both hold a free dummy job, numbered after
    the real ones.
    """

    job: np.ndarray
    end: np.ndarray
    cost: np.ndarray

    def __len__(self) -> int:
        return len(self.job)

    @property
    def arrays(self) -> Arrays:
        return self.job, self.end, self.cost

    def select(self, chosen: np.ndarray) -> "Nodes":
        return Nodes(self.job[chosen], self.end[chosen], self.cost[chosen])


def list_nodes(problem: Problem) -> Nodes:
    """Every job at every time that prerequisites and dominance leave open."""
    earliest, latest = problem.end_windows(problem.dominates)
    count = int((latest - earliest + 1).sum()) + 2
    nodes = Nodes(np.full(count, problem.size, np.uint8), np.zeros(count, np.int32), np.zeros(count))
    _fill(problem.table, earliest, latest, nodes.arrays)
    nodes.end[-1] = problem.horizon
    return nodes


@kernel(f"void(i8[:, ::1], i8[::1], i8[::1], {NODES})")
def _fill(table: np.ndarray, earliest: np.ndarray, latest: np.ndarray, nodes: Arrays) -> None:
    """Write a node for each job and each end in its window, by end and then by job."""
    jobs, ends, costs = nodes
    node = 1
    for end in range(table.shape[1]):
        for job in range(table.shape[0]):
            if earliest[job] <= end <= latest[job]:
                jobs[node], ends[node], costs[node] = job, end, table[job, end]
                node += 1
