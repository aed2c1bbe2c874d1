"""The time-indexed search, against brute force, a table over subsets and the reference optima."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from collective.scheduling import Profile
from collective.scheduling.costs import cost_table, table_lengths
from collective.scheduling.rules import DELAY_COSTS
from collective.scheduling.search.time_indexed import bounds, minimize_table, network, solver, sublimation
from collective.scheduling.search.time_indexed.lagrangian import Lagrangian
from collective.scheduling.search.time_indexed.nodes import list_nodes
from collective.scheduling.search.time_indexed.problem import Problem
from tests.scheduling.brute_force import random_instance


@dataclass
class Table:
    lengths: np.ndarray
    costs: np.ndarray
    before: list
    priority: list

    @classmethod
    def of(cls, profile, cost):
        before = np.argwhere(profile.precedes).tolist()
        return cls(table_lengths(profile, cost), cost_table(profile, cost), before, profile.priority.tolist())

    @cached_property
    def optimum(self):
        """By a table over subsets that shares no code with the product."""
        jobs = len(self.lengths)
        sets = np.arange(1 << jobs)
        ends = (sets[:, None] >> np.arange(jobs) & 1) @ self.lengths
        best = np.where(sets == 0, 0, 1 << 62)
        for size in range(1, jobs + 1):
            level = sets[np.bitwise_count(sets) == size]
            for job in range(jobs):
                waiting = sum({1 << second for first, second in self.before if first == job})
                last = level[level & (1 << job | waiting) == 1 << job]
                best[last] = np.minimum(best[last], best[last ^ 1 << job] + self.costs[job, ends[last]])
        return int(best[-1])

    def search(self, deadline=math.inf):
        """The result, once checked to be a schedule that costs what it says."""
        found = minimize_table(self.lengths, self.costs, self.before, self.priority, deadline)
        assert sorted(found.order) == list(range(len(self.lengths)))
        assert all(found.order.index(first) < found.order.index(second) for first, second in self.before)
        assert found.cost == sum(self.costs[found.order, self.lengths[found.order].cumsum()].tolist())
        return found

    def assert_proven(self):
        found = self.search()
        assert (found.cost, found.bound, found.proven) == (self.optimum, self.optimum, True)


def voted_table(seed, cost, jobs=13):
    """Few voters, ties and equal durations leave the widest gaps and the most equal optima."""
    instance = random_instance(seed, jobs, ballots=[2, 3, 30][seed % 3], longest=[1, 2, 9, 30][seed % 4])
    return Table.of(instance.profile(), cost)


def noise_table(seed, jobs=12, most=1000):
    """Costs without any shape, on which the relaxations are at their weakest."""
    shape = voted_table(seed, "T", jobs)
    return replace(shape, costs=np.random.default_rng(seed).integers(-most, most + 1, shape.costs.shape))


@pytest.fixture
def no_local_search(monkeypatch):
    """Local search finds most small optima by itself, and would hide a relaxation that cuts them off."""

    def cost_as_it_is(order, durations, table, _precedes):
        return int(table[order, durations[order].cumsum()].sum())

    monkeypatch.setattr(bounds, "descend", cost_as_it_is)
    monkeypatch.setattr(bounds, "iterated_local_search", lambda *_arguments: None)


@pytest.fixture
def narrow_beam(monkeypatch):
    """Leaves the proof to sublimation."""
    monkeypatch.setattr(solver, "_NARROWEST_BEAM", 1)
    monkeypatch.setattr(solver, "_WIDEST_BEAM", 1)


@pytest.mark.parametrize("cost", DELAY_COSTS)
def test_matches_brute_force(cost):
    for seed in range(12):
        instance = random_instance(seed, jobs=1 + seed % 6)
        found = Table.of(instance.profile(), cost).search()
        assert found.proven
        assert found.cost == instance.best(f"sum-{cost}")[1]


@pytest.mark.slow
@pytest.mark.parametrize("cost", [*DELAY_COSTS, "S"])
def test_matches_the_table_over_subsets(cost):
    for seed in range(12):
        voted_table(seed, cost).assert_proven()


@pytest.mark.slow
@pytest.mark.usefixtures("no_local_search")
@pytest.mark.parametrize("cost", DELAY_COSTS)
def test_no_relaxation_loses_the_optimum(cost):
    for seed in range(12, 20):
        voted_table(seed, cost).assert_proven()


@pytest.mark.usefixtures("no_local_search", "narrow_beam")
@pytest.mark.parametrize("most", [1, 1000])
@pytest.mark.slow
def test_sublimation_proves_any_table(most):
    for seed in range(16):
        noise_table(seed, most=most).assert_proven()


@pytest.mark.usefixtures("no_local_search")
def test_jobs_that_are_alike_keep_an_optimal_order():
    for seed in range(0, 160, 4):
        shape, random = voted_table(seed + seed % 8 // 4, "T", jobs=9), np.random.default_rng(seed)
        # A few kinds of job, whose costs differ by a steady rise or fall.
        kinds = random.integers(-9, 10, (2, shape.costs.shape[1]))
        slopes = random.integers(-1, 2, (9, 1)) * np.arange(shape.costs.shape[1])
        replace(shape, costs=kinds[random.integers(2, size=9)] + slopes).assert_proven()


@pytest.mark.usefixtures("no_local_search")
def test_costs_too_large_for_a_float_are_told_apart():
    for seed in range(10):
        coarse, fine = noise_table(seed, most=1), noise_table(seed, most=3)
        replace(coarse, costs=coarse.costs * 8 * 10**16 + fine.costs).assert_proven()


def test_rounding_never_lifts_a_schedule_above_its_cost():
    for seed in range(20):
        table = noise_table(seed, most=4 * 10**16)
        problem = Problem(table.lengths, table.costs, table.before, table.priority)
        best = bounds.Bounds(problem, math.inf)
        lagrangian, nodes = Lagrangian(problem, best), list_nodes(problem)
        weights = lagrangian.weigh(nodes, lagrangian.initial_multipliers())
        on_path = np.append(problem.ends(best.incumbent), 0)[nodes.job] == nodes.end
        assert best.upper * (1 - 1e-9) < sum(weights[on_path].tolist()) <= best.upper


def test_a_chain_of_prerequisites_leaves_one_schedule():
    chain = replace(noise_table(2), before=[(job + 1, job) for job in range(11)])
    assert chain.search().order == list(range(11, -1, -1))
    chain.assert_proven()


@pytest.mark.usefixtures("no_local_search")
def test_the_bound_is_true_whenever_time_runs_out(monkeypatch):
    gaps = set()
    for table in (noise_table(2), noise_table(7), voted_table(10, "U"), voted_table(3, "L")):
        for deadline in (0, 3, 10, 30, 60, 100, 150, 250):
            ticks = count()
            monkeypatch.setattr(bounds, "time", SimpleNamespace(monotonic=ticks.__next__))
            found = table.search(deadline)
            assert next(ticks) <= deadline + 1, "the search went on after its deadline"
            assert found.bound <= table.optimum <= found.cost
            gaps.add(found.cost - found.bound)
    assert len(gaps) > 10


@pytest.mark.usefixtures("no_local_search", "narrow_beam")
@pytest.mark.parametrize("limit", ["MAX_NODES", "MAX_ARCS"])
def test_the_bound_is_true_when_a_proof_does_not_fit_in_memory(monkeypatch, limit):
    unproven = 0
    for seed, room in enumerate([20, 60, 200, 600] * 3):
        for module in (network, sublimation):
            monkeypatch.setattr(module, limit, room)
        table = noise_table(seed + seed // 4)
        found = table.search()
        assert found.bound <= table.optimum <= found.cost
        unproven += not found.proven
    assert unproven


def test_the_same_input_gives_the_same_schedule_and_is_left_alone():
    table = voted_table(6, "U", jobs=30)
    costs = table.costs.copy()
    assert table.search() == table.search()
    assert (table.costs == costs).all()


def test_a_hundred_jobs_run_shortest_first_under_lateness():
    instance = replace(random_instance(1, jobs=100, longest=9), before=[])
    profile = instance.profile()
    found = Table.of(profile, "L").search()
    assert found.proven
    assert found.cost == instance.objective("sum-L", sorted(instance.durations, key=instance.durations.get))


def test_the_optimum_does_not_depend_on_how_the_jobs_are_numbered():
    """Beyond 63 jobs a set takes two words, and no table over subsets can check it."""
    table = voted_table(22, "D", jobs=70)
    one, other = table.search(), replace(table, priority=table.priority[::-1]).search()
    assert one.proven and other.proven
    assert one.cost == other.cost


def test_a_million_voters_and_the_longest_horizon_do_not_overflow():
    durations = dict(enumerate([99_979, 1, 2, 3, 4, 5, 6]))
    ballots = [list(durations), list(durations)[::-1], [3, 0]]
    Table.of(Profile(durations, ballots, [500_001, 499_998, 1]), "SD").assert_proven()
