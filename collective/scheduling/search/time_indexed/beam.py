"""Beam search for feasible schedules in a network, from the end. A state is the set of jobs in a suffix.

A state's bound is its suffix's weight plus the forward label before it: no path through it weighs less.
So the first optimum is found, or is over the cutoff, or costs at least the least bound of a dropped state.
"""

import numpy as np

from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.time_indexed.bounds import Bounds
from collective.scheduling.search.time_indexed.network import ARCS, FLOAT_PAIR, Network
from collective.scheduling.search.time_indexed.nodes import NODES, Arrays
from collective.scheduling.search.time_indexed.problem import Problem

# The columns of a state. Its set of jobs takes the rest, from _SET on, in words of _WORD bits.
_NODE, _COST, _PARENT, _SET = range(4)
_WORD = 63
_CHILDREN_PER_STATE = 8
_SETS, _LAYER = "UniTuple(i8[:, ::1], 2)", "Tuple((i8[:, ::1], f8[::1]))"


def search_beam(problem: Problem, network: Network, weights: np.ndarray, bounds: Bounds, width: int) -> None:
    nodes = network.nodes
    forward = network.forward(weights)
    singles = _pack(np.eye(problem.size + 1, problem.size, dtype=np.bool_))
    # The source, whose job is the dummy, can be reached only when all jobs are scheduled.
    successors = _pack(np.vstack([problem.dominates, np.ones(problem.size, np.bool_)]))
    job_sets = tuple(np.zeros((2, len(nodes), singles.shape[1]), np.int64))
    _find_job_sets(nodes.job, network.arcs, singles, job_sets)
    graph = (nodes.arrays, network.arcs, (weights, forward), job_sets)
    rules = (problem.table, singles, successors)

    states, weight = np.zeros((1, _SET + singles.shape[1]), np.int64), np.zeros(1)
    states[0, _NODE] = len(nodes) - 1
    capacity = width * _CHILDREN_PER_STATE + problem.size
    children, child_weight = np.empty((capacity, states.shape[1]), np.int64), np.empty(capacity)
    layers = []
    least_bound, dropped_bound = forward[-1], np.inf
    for _ in range(problem.size):
        slots = np.full(1 << (2 * min(capacity, len(states) * problem.size)).bit_length(), -1, np.int32)
        count = _extend(graph, rules, bounds.cutoff, (states, weight), slots, (children, child_weight))
        if count == 0:
            break
        if count == capacity:  # Some states were not extended.
            dropped_bound = min(dropped_bound, least_bound)
        bound = child_weight[:count] - weights[children[:count, _NODE]] + forward[children[:count, _NODE]]
        chosen = _least(bound, width + 1)
        if count > width:
            chosen, dropped_bound = chosen[:width], min(dropped_bound, bound[chosen[width]])
        least_bound = bound[chosen[0]]
        states, weight = children[chosen], child_weight[chosen]
        layers.append((nodes.job[states[:, _NODE]], states[:, _PARENT].astype(np.int32)))
        bounds.check()

    bounds.offer(_trace(problem, bounds, layers))
    bounds.raise_lower(float(dropped_bound))


def _least(values: np.ndarray, count: int) -> np.ndarray:
    """The indices of the `count` least values, least first, without sorting all the others."""
    last = min(count, len(values)) - 1
    near = np.flatnonzero(values <= np.partition(values, last)[last])
    return near[np.argsort(values[near], kind="stable")[:count]]


def _trace(problem: Problem, bounds: Bounds, layers: list[tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
    """The best suffix found, after the jobs that it lacks in the incumbent's order."""
    suffix, state = [], 0
    for jobs, parents in reversed(layers):
        suffix.append(int(jobs[state]))
        state = parents[state]
    return np.array([job for job in bounds.incumbent.tolist() if job not in suffix] + suffix)


def _pack(sets: np.ndarray) -> np.ndarray:
    padded = np.pad(sets.astype(np.int64), ((0, 0), (0, -sets.shape[1] % _WORD)))
    return (padded.reshape(len(sets), -1, _WORD) << np.arange(_WORD)).sum(axis=2)


@kernel(f"void(u1[::1], {ARCS}, i8[:, ::1], {_SETS})")
def _find_job_sets(jobs: np.ndarray, arcs: Arrays, singles: np.ndarray, job_sets: Arrays) -> None:
    """For each node, the jobs on some path up to it, and the jobs on every such path."""
    (first, tails), (possible, certain) = arcs, job_sets
    for head in range(1, len(jobs)):
        for word in range(singles.shape[1]):
            some, every = 0, -1
            for arc in range(first[head], first[head + 1]):
                some |= possible[tails[arc], word]
                every &= certain[tails[arc], word]
            possible[head, word] = some | singles[jobs[head], word]
            certain[head, word] = every | singles[jobs[head], word]


@kernel(
    f"i8(Tuple(({NODES}, {ARCS}, {FLOAT_PAIR}, {_SETS})), UniTuple(i8[:, ::1], 3), f8,"
    f" {_LAYER}, i4[::1], {_LAYER})"
)
def _extend(
    graph: tuple[Arrays, ...], rules: Arrays, cutoff: float, layer: Arrays, slots: np.ndarray, out: Arrays
) -> int:
    """Put one more job in front of each state, and return the number of children.

    Suffixes of one set start at the same time and fit the same prefixes, so the cheapest dominates, by exact
    integer cost. A tie goes to the lower first job, as in the first optimum.
    """
    (jobs, ends, _), (first, tails), (weights, forward), (possible, certain) = graph
    (table, singles, successors), (states, weight), (children, child_weight) = rules, layer, out
    count, words = 0, singles.shape[1]
    for parent in range(len(states)):
        head = states[parent, _NODE]
        for arc in range(first[head], first[head + 1]):
            tail = tails[arc]
            job = jobs[tail]
            if weight[parent] + forward[tail] > cutoff:
                continue
            misfits = mixed = 0
            for word in range(words):
                done = states[parent, _SET + word]
                repeated, waiting = done & certain[tail, word], successors[job, word] & ~done
                misfits |= repeated | waiting | successors[-1, word] & ~(done | possible[tail, word])
                mixed += done | singles[job, word]
                mixed = (mixed ^ mixed >> 31) * 0x2545F4914F6CDD1D
            if misfits:
                continue
            cost = states[parent, _COST] + table[job, ends[tail]]
            slot = ((mixed ^ mixed >> 31) * 0x2545F4914F6CDD1D >> 32) & (len(slots) - 1)
            child = slots[slot]
            while child >= 0:
                differences = 0
                for word in range(words):
                    differences |= children[child, _SET + word] ^ (
                        states[parent, _SET + word] | singles[job, word]
                    )
                if not differences:
                    break
                slot = (slot + 1) & (len(slots) - 1)
                child = slots[slot]
            if child < 0:
                if count == len(children):
                    return count
                child = slots[slot] = count
                count += 1
            elif cost + (job > jobs[children[child, _NODE]]) > children[child, _COST]:
                continue
            for word in range(words):
                children[child, _SET + word] = states[parent, _SET + word] | singles[job, word]
            children[child, _NODE], children[child, _COST], children[child, _PARENT] = tail, cost, parent
            child_weight[child] = weight[parent] + weights[tail]
    return count
