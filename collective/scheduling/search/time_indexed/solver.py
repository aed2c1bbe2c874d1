"""Runs ever tighter relaxations until the bound meets the best schedule.

Effort is measured in steps and sizes, never in seconds, so a search that ends in time is repeatable.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from collective.scheduling.search.time_indexed.beam import search_beam
from collective.scheduling.search.time_indexed.bounds import Finished, SearchState
from collective.scheduling.search.time_indexed.dominance import settle_pairs
from collective.scheduling.search.time_indexed.dual import Ascent
from collective.scheduling.search.time_indexed.lagrangian import Pricing
from collective.scheduling.search.time_indexed.network import Network, connect
from collective.scheduling.search.time_indexed.nodes import list_nodes
from collective.scheduling.search.time_indexed.paths import Paths
from collective.scheduling.search.time_indexed.problem import Problem
from collective.scheduling.search.time_indexed.sublimation import track, worst_offenders

_NARROWEST_BEAM, _WIDEST_BEAM = 50, 100_000
# A beam of one state for this many nodes and arcs takes about as long as the rest of a round.
_SIZE_PER_STATE = 120
_SIZE_PER_SHAKE = 500_000
_JOBS_TRACKED_AT_ONCE = 3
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
    search = SearchState(problem, deadline)
    with suppress(Finished):
        _Search(problem, search).run()
    return TableSolution(
        order=problem.labels[search.order].tolist(),
        cost=problem.original_cost(search.cost),
        bound=problem.original_cost(search.bound),
    )


class _Search:
    """Ends only by `Finished`."""

    def __init__(self, problem: Problem, search: SearchState) -> None:
        self._problem = problem
        self._search = search
        search.check()
        search.shake(1)
        settle_pairs(problem)
        self._ascent = Ascent(Pricing(problem, search), search)
        self._untracked = np.ones(problem.size, np.bool_)

    def run(self) -> None:
        network = self._first_network()
        self._ascent.restart()
        self._beam(network, _NARROWEST_BEAM)
        while self._ascent.climb(network, steps=25, gain=0.07):
            self._beam(network, len(network) // (40 * _SIZE_PER_STATE))
        while True:
            self._ascent.prune(network)
            self._beam(network, len(network) // _SIZE_PER_STATE)
            self._search.shake(len(network) // _SIZE_PER_SHAKE)
            if not self._tighten(network):
                self._last_resort(network)
            self._ascent.restart()
            while self._ascent.climb(network, steps=15, gain=0.1):
                pass

    def _first_network(self) -> Network:
        ascent, search = self._ascent, self._search
        paths = Paths(list_nodes(self._problem), self._problem.durations)
        ascent.temper(paths)
        ascent.restart()
        # The more nodes there are, the more it pays to prune them well before listing their arcs.
        while ascent.climb(paths, steps=20, gain=0.15 if len(paths) < 300_000 else 0.02):
            pass
        ascent.prune(paths)
        while (network := connect(self._problem, paths, ascent.weights(paths), search.cutoff)) is None:
            search.lower_cutoff()
            ascent.prune(paths)
        ascent.prune(network)
        return network

    def _beam(self, network: Network, width: int) -> None:
        width = min(max(width, _NARROWEST_BEAM), _WIDEST_BEAM)
        search_beam(self._problem, network, self._ascent.weights(network), self._search, width)

    def _tighten(self, network: Network) -> bool:
        """Track more jobs for as long as the network hardly grows. False if not even one fits."""
        size, left = len(network), self._untracked.sum()
        at_once = _JOBS_TRACKED_AT_ONCE
        while at_once and self._untracked.any() and len(network) <= _GROWTH_PER_ROUND * size:
            weights = self._ascent.weights(network)
            ranking = worst_offenders(self._problem, network, weights)
            jobs = ranking[self._untracked[ranking]][:at_once]
            if track(self._problem, network, jobs, weights, self._search.cutoff):
                self._untracked[jobs] = False
            else:
                at_once //= 2
            self._ascent.prune(network)
        return bool(self._untracked.sum() < left)

    def _last_resort(self, network: Network) -> None:
        self._beam(network, _WIDEST_BEAM)
        self._search.lower_cutoff()
