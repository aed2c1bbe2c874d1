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
        """For each time: two labels, the nodes that they come through, and the better one's job."""
        times = int(self.nodes.end[-1]) + 1
        labels = np.full((times, 2), np.inf)
        label_nodes = np.zeros((times, 2), np.int32)
        best_job = np.full(times, len(self._durations), np.uint8)
        labels[-1 if backwards else 0, 0] = 0.0 if backwards else weights[0]
        _sweep(
            self.nodes.job, self.nodes.end, self._durations, weights, backwards, labels, label_nodes, best_job
        )
        return labels, label_nodes, best_job

    def shortest_path(self, weights: np.ndarray) -> tuple[float, np.ndarray]:
        """The least weight from source to sink, and the nodes in between."""
        labels, label_nodes, best_job = self._labels(weights, backwards=False)
        path = np.empty(len(labels), np.int64)
        steps = _trace(self.nodes.job, self._durations, label_nodes, best_job, path)
        return float(labels[-1, 0]), path[:steps][::-1]

    def add_paths(self, weights: np.ndarray, totals: np.ndarray, backwards: bool) -> None:
        """Add to each node's total the least weight of a path up to it (or on from it), without its own."""
        labels, _, best_job = self._labels(weights, backwards)
        _add_labels(self.nodes.job, self.nodes.end, self._durations, backwards, labels, best_job, totals)

    def prune(self, weights: np.ndarray, cutoff: float) -> None:
        """Drop each node with forward label + weight + backward label > cutoff: all its paths are over."""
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
    labels: np.ndarray,
    label_nodes: np.ndarray,
    best_job: np.ndarray,
) -> None:
    """labels[t] = the shortest path to (or from) time t, and the shortest that meets t with another job.

    Nodes come in order of time, so the labels at a node's origin are final when it is read.
    """
    last = len(jobs) - 1
    for step in range(1, last):
        # Unsigned indices spare the check for negative ones, in the hottest loop of the search.
        node = np.uint64(last - step if backwards else step)
        job = jobs[node]
        end, start = np.uint64(ends[node]), np.uint64(ends[node] - durations[job])
        origin, target = (end, start) if backwards else (start, end)
        label = weights[node] + labels[origin, np.uint64(best_job[origin] == job)]
        if label < labels[target, 1]:
            # No job meets a time twice, so the two best always differ in their job.
            if label < labels[target, 0]:
                labels[target, 1], label_nodes[target, 1] = labels[target, 0], label_nodes[target, 0]
                labels[target, 0], label_nodes[target, 0], best_job[target] = label, node, job
            else:
                labels[target, 1], label_nodes[target, 1] = label, node


@kernel("i8(u1[::1], i8[::1], i4[:, ::1], u1[::1], i8[::1])")
def _trace(
    jobs: np.ndarray, durations: np.ndarray, label_nodes: np.ndarray, best_job: np.ndarray, path: np.ndarray
) -> int:
    """Write the shortest path's nodes, last first, and return their number."""
    steps, time = 0, len(label_nodes) - 1
    node = label_nodes[time, 0]
    while node:
        path[steps] = node
        steps += 1
        time -= durations[jobs[node]]
        node = label_nodes[time, 1 if best_job[time] == jobs[node] else 0]
    return steps


@kernel("void(u1[::1], i4[::1], i8[::1], b1, f8[:, ::1], u1[::1], f8[::1])")
def _add_labels(
    jobs: np.ndarray,
    ends: np.ndarray,
    durations: np.ndarray,
    backwards: bool,
    labels: np.ndarray,
    best_job: np.ndarray,
    totals: np.ndarray,
) -> None:
    """totals[node] += the best label at its start (or end) that does not repeat its job."""
    for node in range(1, len(jobs) - 1):
        time = ends[node] if backwards else ends[node] - durations[jobs[node]]
        totals[node] += labels[time, 1 if best_job[time] == jobs[node] else 0]
