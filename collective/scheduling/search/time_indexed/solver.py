"""Runs ever tighter relaxations until the bound meets the best schedule."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .ascent import Ascent
from .beam import search_beam
from .network import Network, connect
from .nodes import list_nodes
from .prices import TUNE, Pricing
from .problem import Problem
from .progress import Finished, Progress
from .sublimation import track
from .timeline import Timeline

TUNE.update(w1=30, g1=0.1, w2=40, g2=0.05, w3=15, g3=0.1, k=3, shake=1)


@dataclass(frozen=True)
class TableSolution:
    order: list[int]
    cost: int
    bound: int

    @property
    def proven(self) -> bool:
        return self.bound == self.cost


def minimize_table(
    durations: np.ndarray,
    table: np.ndarray,
    before: Sequence[tuple[int, int]],
    priority: Sequence[int],
    deadline: float,
) -> TableSolution:
    """The order that minimises the sum of `table[job, end of job]` and obeys the pairs in `before`."""
    problem = Problem(durations, table, before, priority)
    progress = Progress(problem, deadline)
    with suppress(Finished):
        _search(problem, progress)
    return TableSolution(
        order=problem.labels[progress.order].tolist(),
        cost=problem.original_cost(progress.cost),
        bound=problem.original_cost(progress.bound),
    )


def _search(problem: Problem, progress: Progress) -> None:
    t0 = time.process_time()

    def log(what, r):
        if TUNE["verbose"]:
            print(
                f"  {time.process_time() - t0:.3f} {what} it={ascent.iterations} lb={ascent.value:.1f} ub={progress.cost} nodes={len(r.nodes)} size={len(r)}"
            )

    progress.check()
    progress.shake(TUNE["shake"])
    ascent = Ascent(Pricing(problem, progress), progress)
    timeline = ascent.climb(Timeline(list_nodes(problem), problem.durations), TUNE["w1"], TUNE["g1"])
    log("timeline", timeline)
    network = connect(problem, timeline, ascent.weights(timeline), progress.cost - 1)
    if network is None:
        return
    del timeline
    log("connect", network)
    network = ascent.prune(network)
    log("pruned", network)
    search_beam(problem, network, ascent.weights(network), progress, 100)
    log("beam", network)
    network = ascent.climb(network, TUNE["w2"], TUNE["g2"])
    log("network", network)
    untracked = np.ones(problem.size, np.bool_)
    while True:
        search_beam(problem, network, ascent.weights(network), progress, max(100, len(network) // 1000))
        progress.shake(1 + len(network) // 500000)
        log("beam", network)
        jobs = _worst_offenders(problem, network, ascent.weights(network), untracked)[: TUNE["k"]]
        untracked[jobs] = False
        network = track(problem, network, jobs, ascent.weights(network), progress.cost - 1)
        if network is None:
            return
        network = ascent.climb(network, TUNE["w3"], TUNE["g3"])
        log("tracked", network)


def _worst_offenders(
    problem: Problem, network: Network, weights: np.ndarray, untracked: np.ndarray
) -> np.ndarray:
    _, path = network.shortest_path(weights)
    jobs = network.nodes.job[path]
    runs = np.bincount(jobs, minlength=problem.size)
    backwards = np.tril(problem.precedes[np.ix_(jobs, jobs)])
    wrong = runs != 1
    wrong[jobs[backwards.any(axis=0) | backwards.any(axis=1)]] = True
    spread = np.bincount(network.nodes.job, minlength=problem.size + 1)[:-1]
    ranking = np.lexsort((spread, ~wrong))
    return ranking[untracked[ranking]]
