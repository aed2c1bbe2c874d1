from types import SimpleNamespace

import numba

from collective.scheduling import Plan, solve
from collective.scheduling.search import branch_and_bound, clock, sum_kernels, sums, voter_kernels
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.planned import annealing, relaxation
from collective.scheduling.search.planned import branch_and_bound as plan_branching
from collective.scheduling.solving import warm_up
from tests.scheduling.checking import impartial, searched

KERNELS = [
    *(sum_kernels.descend, sum_kernels.fill_subsets, sum_kernels.pack_triangles, sum_kernels.shortest_paths),
    *(voter_kernels.anneal, voter_kernels.branch),
    *(voter_kernels.fill_costs, voter_kernels.add_power_bounds, voter_kernels.best_join),
    *(annealing._anneal, relaxation._ascend, relaxation._shortest_paths, plan_branching._branch),
]


def test_after_warming_up_no_solve_compiles_anything(monkeypatch):
    warm_up()
    compiled = [len(function.overloads) for function in KERNELS]
    assert compiled == [1, 1, 1, 1, 1, 2, 2, 2, 2, 1, 1, 1, 1]
    monkeypatch.setattr(branch_and_bound, "_SLICE", 5)
    monkeypatch.setattr(sums, "MAX_SUBSETS", 2)
    for rule in ("max-SD", "l2-K", "l1.5-SD"):
        searched(impartial([9000, 1, 2, 3, 4, 5, 6], 300, before=[(1, 2)]), rule)
    searched(impartial(range(1, 12), 3), "max-T")
    searched(impartial([1] * 21, 9), "sum-K")
    solve(impartial(range(1, 26), 3), "l2-T", "search", 0.01)
    plan = Plan(2, {1: 3}, {2: 90}, {3: 7}, [30], [4], {5: 10}, [(4, 10)])
    for rule in ("sum-L", "max-U", "l2-T"):
        solve(impartial(range(1, 9), 9, before=[(1, 2)]).replace(plan=plan), rule, "search")
    solve(impartial(range(1, 13), 9).replace(plan=plan), "sum-T", "gurobi")
    assert [len(function.overloads) for function in KERNELS] == compiled


def test_kernels_release_the_gil_and_are_cached():
    assert all(function.targetoptions["nogil"] and function.stats.cache_path for function in KERNELS)


def double(number):
    return 2 * number


def test_a_kernel_is_cached_elsewhere_when_its_own_folder_cannot_be_written(tmp_path, monkeypatch):
    def refuse(_locator):
        raise PermissionError

    monkeypatch.setattr(numba.core.caching.InTreeCacheLocator, "ensure_cache_path", refuse)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert kernel("i8(i8)")(double)(4) == 8
    assert kernel("i8(i8)")(double).stats.cache_hits

    monkeypatch.setattr(numba.core.caching.UserWideCacheLocator, "ensure_cache_path", refuse)
    assert kernel()(double)(4) == 8


def test_compiling_is_not_charged_to_the_time_limit(monkeypatch):
    now = SimpleNamespace(seconds=0)
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now.seconds))

    def slow_kernel(seconds):
        slow_kernel.overloads["compiled"] = True
        now.seconds += seconds

    slow_kernel.overloads = {}
    limit = clock.Clock(10)
    limit.run(slow_kernel, 60)
    assert limit.left == 10
    limit.run(slow_kernel, 4)
    assert limit.left == 6
