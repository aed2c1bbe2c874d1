"""The first relaxation: any sequence of jobs that fills the time and runs no job twice in a row."""

import numpy as np

from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.time_indexed.nodes import Nodes


class Paths:
    """Arcs are not stored: a node may follow any node of another job that ends when it starts."""

    def __init__(self, nodes: Nodes, durations: np.ndarray) -> None:
        self.nodes = nodes
        self._durations = durations

    def __len__(self) -> int:
        return len(self.nodes)

    def _labels(self, weights: np.ndarray, backwards: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each time: the two best paths up to it (or on from it) that meet it with different jobs."""
        times = int(self.nodes.end[-1]) + 1
        values = np.full((times, 2), np.inf)
        via = np.zeros((times, 2), np.int32)
        best_job = np.full(times, len(self._durations), np.uint8)
        values[-1 if backwards else 0, 0] = 0.0 if backwards else weights[0]
        _sweep(self.nodes.job, self.nodes.end, self._durations, weights, backwards, values, via, best_job)
        return values, via, best_job

    def shortest_path(self, weights: np.ndarray) -> tuple[float, np.ndarray]:
        """The least weight from source to sink, and the nodes in between."""
        values, via, best_job = self._labels(weights, backwards=False)
        path = np.empty(len(values), np.int64)
        steps = _trace(self.nodes.job, self._durations, via, best_job, path)
        return float(values[-1, 0]), path[:steps][::-1]

    def add_paths(self, weights: np.ndarray, totals: np.ndarray, backwards: bool) -> None:
        """Add to each node's total the least weight of a path up to it (or on from it), without its own."""
        values, _, best_job = self._labels(weights, backwards)
        _read(self.nodes.job, self.nodes.end, self._durations, backwards, values, best_job, totals)

    def prune(self, weights: np.ndarray, cutoff: float) -> None:
        """Drop the nodes that lie on no path of weight at most `cutoff`."""
        through = weights.copy()
        self.add_paths(weights, through, backwards=False)
        self.add_paths(weights, through, backwards=True)
        kept = through <= cutoff
        del through
        kept[0] = kept[-1] = True
        self.nodes = self.nodes.select(kept)


@kernel("void(u1[::1], i4[::1], i8[::1], f8[::1], b1, f8[:, ::1], i4[:, ::1], u1[::1])")
def _sweep(
    jobs: np.ndarray,
    ends: np.ndarray,
    durations: np.ndarray,
    weights: np.ndarray,
    backwards: bool,
    values: np.ndarray,
    via: np.ndarray,
    best_job: np.ndarray,
) -> None:
    last = len(jobs) - 1
    for step in range(1, last):
        # Unsigned indices spare the check for negative ones, in the hottest loop of the search.
        node = np.uint64(last - step if backwards else step)
        job = jobs[node]
        end, start = np.uint64(ends[node]), np.uint64(ends[node] - durations[job])
        origin, target = (end, start) if backwards else (start, end)
        value = weights[node] + values[origin, np.uint64(best_job[origin] == job)]
        if value < values[target, 1]:
            # No job meets a time twice, so the two best always differ in their job.
            if value < values[target, 0]:
                values[target, 1], via[target, 1] = values[target, 0], via[target, 0]
                values[target, 0], via[target, 0], best_job[target] = value, node, job
            else:
                values[target, 1], via[target, 1] = value, node


@kernel("i8(u1[::1], i8[::1], i4[:, ::1], u1[::1], i8[::1])")
def _trace(
    jobs: np.ndarray, durations: np.ndarray, via: np.ndarray, best_job: np.ndarray, path: np.ndarray
) -> int:
    steps, time = 0, len(via) - 1
    node = via[time, 0]
    while node:
        path[steps] = node
        steps += 1
        time -= durations[jobs[node]]
        node = via[time, 1 if best_job[time] == jobs[node] else 0]
    return steps


@kernel("void(u1[::1], i4[::1], i8[::1], b1, f8[:, ::1], u1[::1], f8[::1])")
def _read(
    jobs: np.ndarray,
    ends: np.ndarray,
    durations: np.ndarray,
    backwards: bool,
    values: np.ndarray,
    best_job: np.ndarray,
    totals: np.ndarray,
) -> None:
    for node in range(1, len(jobs) - 1):
        time = ends[node] if backwards else ends[node] - durations[jobs[node]]
        totals[node] += values[time, 1 if best_job[time] == jobs[node] else 0]
