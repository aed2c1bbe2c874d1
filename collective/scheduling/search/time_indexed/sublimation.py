"""Tightens a network by adding to its states whether some jobs have run.

Every path of the result runs those jobs exactly once, after their prerequisites and before the jobs
that wait for them.
"""

import numpy as np

from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.time_indexed.network import ARCS, MAX_ARCS, MAX_NODES, Network
from collective.scheduling.search.time_indexed.nodes import Arrays
from collective.scheduling.search.time_indexed.problem import Problem


def most_violated(problem: Problem, network: Network, weights: np.ndarray) -> np.ndarray:
    """All jobs: first those that the shortest path gets wrong, and those with few nodes before the rest."""
    jobs = network.nodes.job[network.shortest_path(weights)[1]]
    violated = np.bincount(jobs, minlength=problem.size) != 1
    positions = np.zeros(problem.size, np.int64)
    positions[jobs] = np.arange(len(jobs))
    reversed_pairs = problem.precedes & (positions[:, None] > positions) & ~(violated[:, None] | violated)
    violated |= reversed_pairs.any(axis=0) | reversed_pairs.any(axis=1)
    node_counts = np.bincount(network.nodes.job, minlength=problem.size + 1)[:-1]
    return np.lexsort((node_counts, ~violated))


def sublimate(
    problem: Problem, network: Network, jobs: np.ndarray, weights: np.ndarray, cutoff: float
) -> bool:
    """Split each node by which of `jobs` are done. False, with nothing changed, if that would not fit."""
    bits = 1 << np.arange(len(jobs))
    # Per job, the dummy included: the bit it sets, the bits it needs, and the bits it must not find.
    own, required, forbidden = masks = np.zeros((3, problem.size + 1), np.int64)
    own[jobs] = bits
    required[:] = *(bits @ problem.dominates[jobs]), bits.sum()
    forbidden[:-1] = own[:-1] | problem.dominates[:, jobs] @ bits

    most_nodes = min(MAX_NODES, len(network.nodes) << len(jobs))
    origins, first = np.zeros(most_nodes, np.int32), np.zeros(most_nodes + 1, np.uint32)
    tails = np.empty(min(MAX_ARCS, len(network.tails) << len(jobs)), np.uint32)
    old = (network.nodes.job, network.first, network.tails, weights, network.backward(weights))
    count = _split(old, cutoff, masks, origins, (first, tails))
    if count == 0:
        return False
    network.nodes = network.nodes.select(origins[:count])
    network.first, network.tails = first[: count + 1], tails[: first[count]]
    return True


@kernel(f"i8(Tuple((u1[::1], u4[::1], u4[::1], f8[::1], f8[::1])), f8, i8[:, ::1], i4[::1], {ARCS})")
def _split(old: Arrays, cutoff: float, masks: np.ndarray, origins: np.ndarray, new: Arrays) -> int:
    """Invariant: every path to a new node has run exactly the jobs in `done`, and `forward` is the shortest.

    Returns the number of new nodes, or 0 if they or their arcs do not fit.
    """
    (jobs, first, tails, weights, backward), (new_first, new_tails) = old, new
    own, required, forbidden = masks[0], masks[1], masks[2]
    states = required[-1] + 1
    # The copies of old node v are the new nodes from copies[v] up to copies[v + 1].
    copies = np.empty(len(jobs) + 1, np.int32)
    done = np.empty(len(origins), np.int32)
    forward = np.empty(len(origins), np.float64)
    # One old node's incoming arcs, sorted by the state that they bring.
    arrivals = np.empty((states, len(own)), np.int32)
    arrived = np.empty(states, np.int64)
    copies[0], copies[1], done[0], forward[0] = 0, 1, 0, weights[0]
    count, arcs = 1, 0
    for head in range(1, len(jobs)):
        job = jobs[head]
        for state in range(states):
            arrived[state] = 0
        for arc in range(first[head], first[head + 1]):
            for copy in range(copies[tails[arc]], copies[tails[arc] + 1]):
                if forward[copy] + backward[head] <= cutoff:
                    state = done[copy]
                    arrivals[state, arrived[state]] = copy
                    arrived[state] += 1
        for state in range(states):
            if state & required[job] != required[job] or state & forbidden[job]:
                continue
            if arrived[state] == 0 and head != len(jobs) - 1:
                continue
            if count == len(origins) or arcs + arrived[state] > len(new_tails):
                return 0
            least = np.inf
            for index in range(arrived[state]):
                new_tails[arcs] = arrivals[state, index]
                least = min(least, forward[arrivals[state, index]])
                arcs += 1
            origins[count], done[count], forward[count] = head, state | own[job], least + weights[head]
            count += 1
            new_first[count] = arcs
        copies[head + 1] = count
    return count
