"""Runs ever tighter relaxations until the lower bound meets the incumbent's cost.

Effort is measured in steps and sizes, never in seconds, so a search that ends in time is repeatable.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from collective.scheduling.search.time_indexed.beam import search_beam
from collective.scheduling.search.time_indexed.bounds import Bounds, Finished
from collective.scheduling.search.time_indexed.dominance import add_dominance
from collective.scheduling.search.time_indexed.dual import LagrangianDual
from collective.scheduling.search.time_indexed.lagrangian import Lagrangian
from collective.scheduling.search.time_indexed.network import Network, connect
from collective.scheduling.search.time_indexed.nodes import list_nodes
from collective.scheduling.search.time_indexed.paths import Paths
from collective.scheduling.search.time_indexed.problem import Problem
from collective.scheduling.search.time_indexed.sublimation import most_violated, sublimate

_NARROWEST_BEAM, _WIDEST_BEAM = 50, 100_000
# A beam of one state for this many nodes and arcs takes about as long as the rest of a round.
_SIZE_PER_STATE = 120
_SIZE_PER_KICK_BATCH = 500_000
_JOBS_ADDED_AT_ONCE = 3
_GROWTH_PER_ROUND = 1.6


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
    """The order that minimises the sum of `table[job, end of job]` and obeys the pairs in `before`.

    It comes back unproven at the deadline (on `time.monotonic`), or once a proof would not fit in memory.
    """
    problem = Problem(durations, table, before, priority)
    bounds = Bounds(problem, deadline)
    with suppress(Finished):
        _SuccessiveSublimation(problem, bounds).run()
    return TableSolution(
        order=problem.original_jobs[bounds.incumbent].tolist(),
        cost=problem.original_cost(bounds.upper),
        bound=problem.original_cost(bounds.lower),
    )


class _SuccessiveSublimation:
    """Ends only by `Finished`."""

    def __init__(self, problem: Problem, bounds: Bounds) -> None:
        self._problem = problem
        self._bounds = bounds
        bounds.check()
        bounds.improve_incumbent(1)
        add_dominance(problem)
        self._dual = LagrangianDual(Lagrangian(problem, bounds), bounds)
        self._relaxed = np.ones(problem.size, np.bool_)

    def run(self) -> None:
        network = self._first_network()
        self._dual.restart()
        self._beam(network, _NARROWEST_BEAM)
        while self._dual.ascend(network, steps=25, gain=0.07):
            self._beam(network, len(network) // (40 * _SIZE_PER_STATE))
        while True:
            self._dual.prune(network)
            self._beam(network, len(network) // _SIZE_PER_STATE)
            self._bounds.improve_incumbent(len(network) // _SIZE_PER_KICK_BATCH)
            if not self._tighten(network):
                self._beam(network, _WIDEST_BEAM)
                self._bounds.halve_gap()
            self._dual.restart()
            while self._dual.ascend(network, steps=15, gain=0.1):
                pass

    def _first_network(self) -> Network:
        dual, bounds = self._dual, self._bounds
        paths = Paths(list_nodes(self._problem), self._problem.durations)
        dual.shrink_initial(paths)
        dual.restart()
        # The more nodes there are, the more it pays to prune them well before listing their arcs.
        while dual.ascend(paths, steps=20, gain=0.15 if len(paths) < 300_000 else 0.02):
            pass
        dual.prune(paths)
        while (network := connect(self._problem, paths, dual.weights(paths), bounds.cutoff)) is None:
            bounds.halve_gap()
            dual.prune(paths)
        dual.prune(network)
        return network

    def _beam(self, network: Network, width: int) -> None:
        width = min(max(width, _NARROWEST_BEAM), _WIDEST_BEAM)
        search_beam(self._problem, network, self._dual.weights(network), self._bounds, width)

    def _tighten(self, network: Network) -> bool:
        """Sublimate on more jobs for as long as the network hardly grows. False if not even one fits."""
        size, relaxed = len(network), self._relaxed.sum()
        at_once = _JOBS_ADDED_AT_ONCE
        while at_once and self._relaxed.any() and len(network) <= _GROWTH_PER_ROUND * size:
            weights = self._dual.weights(network)
            ranking = most_violated(self._problem, network, weights)
            jobs = ranking[self._relaxed[ranking]][:at_once]
            if sublimate(self._problem, network, jobs, weights, self._bounds.cutoff):
                self._relaxed[jobs] = False
            else:
                at_once //= 2
            self._dual.prune(network)
        return bool(self._relaxed.sum() < relaxed)
