"""Numba compiles a kernel for the types of its first call, so tiny problems stand in for real ones."""

from importlib import import_module

import numpy as np

from collective.scheduling.plans.plan import Plan
from collective.scheduling.profile import Profile
from collective.scheduling.rules import find_rule
from collective.scheduling.search import annealing, enumeration
from collective.scheduling.search.branch_and_bound import minimize_over_voters
from collective.scheduling.search.clock import Clock
from collective.scheduling.search.incumbent import Incumbent
from collective.scheduling.search.planned import search_plan
from collective.scheduling.search.reduced_costs import find_reduced_costs
from collective.scheduling.search.relaxation import Surrogate
from collective.scheduling.search.sum_kernels import pack_triangles
from collective.scheduling.search.sums import SumProblem


def compile_kernels() -> None:
    """Those that most consultations need come first."""
    clock, rule = Clock(3600), find_rule("l2-SD")
    # The long job makes costs that need the wider float.
    narrow, wide = (Profile({1: 1, 2: longest}, [[1, 2], [2, 1]]) for longest in (2, 9999))
    minimize_over_voters(narrow, rule, clock)
    search_plan(narrow.replace(plan=Plan(earliest={1: 1})), find_rule("sum-T"), (0, 1), clock)
    annealing.improve(Incumbent(narrow, rule), 100, clock)
    for profile in (narrow, wide):
        incumbent = Incumbent(profile, rule)
        enumeration.enumerate_orders(incumbent, Surrogate(incumbent, clock), clock)
    minimize_over_voters(wide, rule, clock)
    find_reduced_costs(SumProblem.of(narrow, "T"), (0, 1), clock)
    pack_triangles(np.zeros((1, 1), np.int64))
    import_module("collective.scheduling.search.time_indexed")
