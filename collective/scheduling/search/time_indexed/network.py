"""The second relaxation: paths that obey the dominance of adjacent pairwise interchange.

An arc is left out if its two jobs may be swapped and the swap costs less, or costs the same and puts the
higher priority first. No other job moves, so the first optimum uses no such arc.
"""

from dataclasses import dataclass

import numpy as np

from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.time_indexed.nodes import NODES, Arrays, Nodes
from collective.scheduling.search.time_indexed.paths import Paths
from collective.scheduling.search.time_indexed.problem import Problem

# These two keep the memory of a solve under 1 GB.
MAX_ARCS = 25_000_000
MAX_NODES = 2_500_000
# Numba's types for `Network.arcs`, and for two arrays with a float for each node.
ARCS, FLOAT_PAIR = "UniTuple(u4[::1], 2)", "UniTuple(f8[::1], 2)"


@dataclass
class Network:
    """The arcs into node v come from the nodes `tails[first[v]:first[v + 1]]`."""

    nodes: Nodes
    first: np.ndarray
    tails: np.ndarray

    def __len__(self) -> int:
        return len(self.nodes) + len(self.tails)

    @property
    def arcs(self) -> Arrays:
        return self.first, self.tails

    def forward(self, weights: np.ndarray) -> np.ndarray:
        """For each node, the least weight of a path from the source, its own included."""
        labels = np.empty(len(self.nodes))
        _forward(self.first, self.tails, weights, labels)
        return labels

    def backward(self, weights: np.ndarray) -> np.ndarray:
        """For each node, the least weight of a path to the sink, its own included."""
        labels = np.full(len(self.nodes), np.inf)
        _backward(self.first, self.tails, weights, labels)
        return labels

    def shortest_path(self, weights: np.ndarray) -> tuple[float, np.ndarray]:
        """The least weight from source to sink, and the nodes in between."""
        labels = self.forward(weights)
        path = np.empty(self.nodes.end[-1] + 1, np.int64)
        steps = _trace(self.first, self.tails, labels, path)
        return float(labels[-1]), path[:steps][::-1]

    def prune(self, weights: np.ndarray, cutoff: float) -> None:
        """Drop each node and arc whose shortest path, from forward and backward labels, is over `cutoff`."""
        forward, backward = self.forward(weights), self.backward(weights)
        kept = forward + backward - weights <= cutoff
        kept[0] = kept[-1] = True
        numbers = np.cumsum(kept, dtype=np.int32) - 1
        first, tails = np.zeros(numbers[-1] + 2, np.uint32), np.empty_like(self.tails)
        _keep_arcs(self.arcs, (forward, backward), cutoff, kept, numbers, (first, tails))
        self.nodes, self.first, self.tails = self.nodes.select(kept), first, tails[: first[-1]]


def connect(problem: Problem, paths: Paths, weights: np.ndarray, cutoff: float) -> Network | None:
    """The network on the nodes of `paths`, or None if it would be too large."""
    nodes = paths.nodes
    if len(nodes) > MAX_NODES:
        return None
    forward, backward = weights.copy(), weights.copy()
    paths.add_paths(weights, forward, backwards=False)
    paths.add_paths(weights, backward, backwards=True)
    by_end = np.searchsorted(nodes.end[:-1], np.arange(problem.horizon + 2))
    # No job follows itself, a job that it must precede, or one that must leave room for a third.
    dominates = problem.dominates
    forbidden = np.eye(problem.size, dtype=np.bool_) | dominates.T | dominates @ dominates
    first = np.zeros(len(nodes) + 1, np.uint32)
    tails = np.empty(min(MAX_ARCS, len(nodes) * problem.size), np.uint32)
    rules = (problem.durations, problem.table, np.ascontiguousarray(forbidden), problem.links)
    if not _connect(nodes.arrays, by_end, rules, (forward, backward), cutoff, (first, tails)):
        return None
    return Network(nodes, first, tails[: first[-1]])


@kernel(
    f"b1({NODES}, i8[::1], Tuple((i8[::1], i8[:, ::1], b1[:, ::1], b1[:, ::1])), {FLOAT_PAIR}, f8, {ARCS})"
)
def _connect(
    nodes: Arrays, by_end: np.ndarray, rules: Arrays, labels: Arrays, cutoff: float, out: Arrays
) -> bool:
    """List each node's undominated arcs with forward[tail] + backward[head] ≤ cutoff. False if full."""
    (jobs, ends, _), (forward, backward), (first, tails) = nodes, labels, out
    durations, table, forbidden, links = rules
    arcs, sink = 0, len(jobs) - 1
    for head in range(1, sink + 1):
        job, end = jobs[head], ends[head]
        start = end if head == sink else end - durations[job]
        if arcs + by_end[start + 1] - by_end[start] > len(tails):
            return False
        for tail in range(by_end[start], by_end[start + 1]):
            if forward[tail] + backward[head] > cutoff:
                continue
            if tail != 0 and head != sink:
                other = jobs[tail]
                if forbidden[other, job]:
                    continue
                as_is = table[other, start] + table[job, end]
                swapped = table[job, end - durations[other]] + table[other, end]
                if as_is + (other > job) > swapped and not links[other, job]:
                    continue
            tails[arcs] = tail
            arcs += 1
        first[head + 1] = arcs
    return True


@kernel("void(u4[::1], u4[::1], f8[::1], f8[::1])")
def _forward(first: np.ndarray, tails: np.ndarray, weights: np.ndarray, labels: np.ndarray) -> None:
    """labels[v] = weights[v] + the least label of its tails, which are numbered before v."""
    labels[0] = weights[0]
    for head in range(1, len(labels)):
        least = np.inf
        for arc in range(np.uint64(first[head]), np.uint64(first[head + 1])):
            least = min(least, labels[tails[arc]])
        labels[head] = least + weights[head]


@kernel("void(u4[::1], u4[::1], f8[::1], f8[::1])")
def _backward(first: np.ndarray, tails: np.ndarray, weights: np.ndarray, labels: np.ndarray) -> None:
    """labels[v] = weights[v] + the least label of its heads, all of which have pushed theirs by then."""
    labels[-1] = 0.0
    for head in range(len(labels) - 1, -1, -1):
        label = labels[head] = labels[head] + weights[head]
        for arc in range(np.uint64(first[head]), np.uint64(first[head + 1])):
            labels[tails[arc]] = min(labels[tails[arc]], label)


@kernel("i8(u4[::1], u4[::1], f8[::1], i8[::1])")
def _trace(first: np.ndarray, tails: np.ndarray, labels: np.ndarray, path: np.ndarray) -> int:
    """Follow the least forward labels back from the sink. Returns the number of nodes written."""
    steps, head = 0, len(labels) - 1
    while True:
        least, best = np.inf, 0
        for arc in range(first[head], first[head + 1]):
            if labels[tails[arc]] < least:
                least, best = labels[tails[arc]], int(tails[arc])
        if best == 0:
            return steps
        path[steps] = head = best
        steps += 1


@kernel(f"void({ARCS}, {FLOAT_PAIR}, f8, b1[::1], i4[::1], {ARCS})")
def _keep_arcs(
    old: Arrays, labels: Arrays, cutoff: float, kept: np.ndarray, numbers: np.ndarray, new: Arrays
) -> None:
    """Copy, renumbered, the arcs between kept nodes with forward[tail] + backward[head] ≤ cutoff."""
    (first, tails), (forward, backward), (new_first, new_tails) = old, labels, new
    arcs = 0
    for head in range(len(kept)):
        if kept[head]:
            for arc in range(first[head], first[head + 1]):
                tail = tails[arc]
                if forward[tail] + backward[head] <= cutoff and kept[tail]:
                    new_tails[arcs] = numbers[tail]
                    arcs += 1
            new_first[numbers[head] + 1] = arcs
