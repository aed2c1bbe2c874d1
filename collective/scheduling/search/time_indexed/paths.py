"""The first relaxation: any sequence of jobs that fills the time and runs no job twice in a row."""

import numpy as np

from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.time_indexed.nodes import NODES, Arrays, Nodes

_LABELS = "Tuple((f8[:, ::1], i4[:, ::1], u1[::1]))"


class Paths:
    """Arcs are not stored: a node may follow any node of another job that ends when it starts."""

    def __init__(self, nodes: Nodes, durations: np.ndarray) -> None:
        self.nodes = nodes
        self._durations = durations

    def __len__(self) -> int:
        return len(self.nodes)

    def _labels(self, weights: np.ndarray, backwards: bool) -> Arrays:
        """For each time: two distances, the nodes that they come through, and the shorter one's job."""
        times = int(self.nodes.end[-1]) + 1
        distance = np.full((times, 2), np.inf)
        distance[-1 if backwards else 0, 0] = 0.0 if backwards else weights[0]
        labels = distance, np.zeros((times, 2), np.int32), np.full(times, len(self._durations), np.uint8)
        _sweep(self.nodes.arrays, self._durations, weights, backwards, labels)
        return labels

    def shortest_path(self, weights: np.ndarray) -> tuple[float, np.ndarray]:
        """The least weight from source to sink, and the nodes in between."""
        distance, via, best_job = self._labels(weights, backwards=False)
        path = np.empty(len(distance), np.int64)
        steps = _trace(self.nodes.job, self._durations, via, best_job, path)
        return float(distance[-1, 0]), path[:steps][::-1]

    def add_paths(self, weights: np.ndarray, totals: np.ndarray, backwards: bool) -> None:
        """Add to each node's total the least weight of a path up to it (or on from it), without its own."""
        _add_labels(self.nodes.arrays, self._durations, backwards, self._labels(weights, backwards), totals)

    def prune(self, weights: np.ndarray, cutoff: float) -> None:
        """Drop each node with forward label + weight + backward label > cutoff: all its paths are over.

        It overwrites `weights`, since a copy would take the longest lists past 1 GB.
        """
        for backwards, labels in [(way, self._labels(weights, way)) for way in (False, True)]:
            _add_labels(self.nodes.arrays, self._durations, backwards, labels, weights)
        kept = weights <= cutoff
        kept[0] = kept[-1] = True
        self.nodes = self.nodes.select(kept)


@kernel(f"void({NODES}, i8[::1], f8[::1], b1, {_LABELS})")
def _sweep(
    nodes: Arrays, durations: np.ndarray, weights: np.ndarray, backwards: bool, labels: Arrays
) -> None:
    """distance[t] = the shortest path to (or from) time t, and the shortest that meets t with another job.

    Nodes come in order of time, so the labels at a node's origin are final when it is read.
    """
    (jobs, ends, _), (distance, via, best_job) = nodes, labels
    last = len(jobs) - 1
    for step in range(1, last):
        # Unsigned indices spare the check for negative ones, in the hottest loop of the search.
        node = np.uint64(last - step if backwards else step)
        job = jobs[node]
        end, start = np.uint64(ends[node]), np.uint64(ends[node] - durations[job])
        origin, target = (end, start) if backwards else (start, end)
        candidate = weights[node] + distance[origin, np.uint64(best_job[origin] == job)]
        if candidate < distance[target, 1]:
            # No job meets a time twice, so the two best always differ in their job.
            if candidate < distance[target, 0]:
                distance[target, 1], via[target, 1] = distance[target, 0], via[target, 0]
                distance[target, 0], via[target, 0], best_job[target] = candidate, node, job
            else:
                distance[target, 1], via[target, 1] = candidate, node


@kernel("i8(u1[::1], i8[::1], i4[:, ::1], u1[::1], i8[::1])")
def _trace(
    jobs: np.ndarray, durations: np.ndarray, via: np.ndarray, best_job: np.ndarray, path: np.ndarray
) -> int:
    """Write the shortest path's nodes, last first, and return their number."""
    steps, time = 0, len(via) - 1
    node = via[time, 0]
    while node:
        path[steps] = node
        steps += 1
        time -= durations[jobs[node]]
        node = via[time, 1 if best_job[time] == jobs[node] else 0]
    return steps


@kernel(f"void({NODES}, i8[::1], b1, {_LABELS}, f8[::1])")
def _add_labels(
    nodes: Arrays, durations: np.ndarray, backwards: bool, labels: Arrays, totals: np.ndarray
) -> None:
    """totals[node] += the best label at its start (or end) that does not repeat its job."""
    (jobs, ends, _), (distance, _, best_job) = nodes, labels
    for node in range(1, len(jobs) - 1):
        time = ends[node] if backwards else ends[node] - durations[jobs[node]]
        totals[node] += distance[time, 1 if best_job[time] == jobs[node] else 0]
