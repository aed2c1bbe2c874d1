"""The nodes of the time-indexed network."""

from dataclasses import dataclass

import numpy as np

from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.time_indexed.problem import Problem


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

    def select(self, chosen: np.ndarray) -> "Nodes":
        return Nodes(self.job[chosen], self.end[chosen], self.cost[chosen])


def list_nodes(problem: Problem) -> Nodes:
    """Every job at every time that prerequisites and dominance leave open."""
    earliest, latest = problem.end_windows(problem.dominates)
    count = int((latest - earliest + 1).sum()) + 2
    nodes = Nodes(np.full(count, problem.size, np.uint8), np.zeros(count, np.int32), np.zeros(count))
    _fill(problem.table, earliest, latest, nodes.job, nodes.end, nodes.cost)
    nodes.end[-1] = problem.horizon
    return nodes


@kernel("void(i8[:, ::1], i8[::1], i8[::1], u1[::1], i4[::1], f8[::1])")
def _fill(
    table: np.ndarray,
    earliest: np.ndarray,
    latest: np.ndarray,
    jobs: np.ndarray,
    ends: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Write a node for each job and each end in its window, by end and then by job."""
    node = 1
    for end in range(table.shape[1]):
        for job in range(table.shape[0]):
            if earliest[job] <= end <= latest[job]:
                jobs[node], ends[node], costs[node] = job, end, table[job, end]
                node += 1
