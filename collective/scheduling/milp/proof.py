"""Asks a solver for a better schedule until there is none, and then for a better tie-break.

The solver only proposes schedules and bounds. Every schedule is judged in exact arithmetic, and one that
the solver could not tell from a better one gets a no-good cut, so rounding costs time but not truth.
"""

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from collective.scheduling.costs import NORM_TOLERANCE, objective
from collective.scheduling.milp.local_search import LocalSearch
from collective.scheduling.milp.model import Model, in_lowest_terms, trivial_bound
from collective.scheduling.milp.program import Constraint, GiveUp, Query, Solver, SolverResult, seconds_left
from collective.scheduling.prerequisites import first_available
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.solution import Solution, is_preferred

_TIE_BREAK_JOBS_FOR_SUMS = 20
_TIE_BREAK_JOBS_OTHERWISE = 10
_CUT_ROUNDS = 60
_STALLED_ROUNDS = 3


class Proof:
    _nonnegative_costs = False

    def __init__(self, profile: Profile, rule: Rule, deadline: float, start: tuple[int, ...] | None) -> None:
        self._priority = profile.priority
        self._profile, self._rule, self._factor = in_lowest_terms(profile, rule)
        self._incumbent = start or first_available(self._priority, profile.precedes)
        began = time.monotonic()
        self._value = objective(self._profile, self._rule, self._incumbent)
        # A pass over the ballots cannot be stopped: leave time for one under way, and for the caller's.
        self._deadline = deadline - 2 * (time.monotonic() - began)
        self._trivial = trivial_bound(self._profile, self._rule)
        self._bound: float = self._trivial
        self._solver_bound = -math.inf
        self._improvement_cuts: list[Constraint] = []
        jobs = len(profile.jobs)
        self._proven = self._ties_broken = bool(profile.precedes.sum() == jobs * (jobs - 1) // 2)

    def run(self, solver: Solver) -> Solution:
        self._solver = solver
        if not self._proven:
            with suppress(GiveUp):
                self._prove()
                self._proven = True
                self._break_ties()
        if self._proven or self._value <= self._trivial:
            return Solution(self._incumbent, self._value * self._factor, True, self._ties_broken)
        bound = min(self._bound, self._value)
        bound = float(bound) if self._rule.aggregation == "norm" else math.ceil(bound)
        return Solution(self._incumbent, bound * self._factor, False, False)

    def _prove(self) -> None:
        seconds_left(self._deadline)
        self._local_search = LocalSearch(self._profile, self._rule, self._deadline)
        self._offer(self._local_search.improve(self._incumbent))
        seconds_left(self._deadline)
        self._model = model = self._build_model()
        self._bound = max(self._bound, model.bound)
        model.separate(model.formulation.point(self._incumbent))
        if model.lazy:
            self._cut_relaxation()
        while not self._gap_closed():
            if model.next_below(self._value) + model.margin >= self._value:
                model.add_nogood(self._incumbent)
            result = self._solve(self._cutoff(), self._improvement_cuts)
            self._raise_bound(result)
            self._add_cuts(result, self._cutoff())

    def _build_model(self) -> Model:
        return Model(self._profile, self._rule, self._incumbent, self._value, self._trivial, self._deadline)

    def _cutoff(self) -> float:
        return (self._model.next_below(self._value) + self._model.margin) / self._model.unit

    def _gap_closed(self) -> bool:
        return self._value <= self._trivial or self._solver_bound >= self._cutoff()

    def _raise_bound(self, result: SolverResult) -> None:
        self._solver_bound = max(self._solver_bound, result.bound)
        self._bound = max(self._bound, result.bound * self._model.unit - self._model.margin)

    def _cut_relaxation(self) -> None:
        """Cutting planes on the LP relaxation: quick, and they are most of the rows that will be needed."""
        model, stalled = self._model, 0
        for _ in range(_CUT_ROUNDS):
            if self._gap_closed() or stalled == _STALLED_ROUNDS:
                return
            result = self._solver.solve(Query(model.program, self._cutoff(), self._deadline, relaxed=True))
            rise, gap = result.bound - self._solver_bound, self._cutoff() - result.bound
            stalled = stalled + 1 if rise < gap / 100 else 0
            self._raise_bound(result)
            if result.values is None:
                return
            self._offer(self._rounded(result.values))
            rows = len(model.program.rows)
            model.separate(result.values, result.bound * model.unit + model.margin)
            if len(model.program.rows) == rows:
                return

    def _solve(self, cutoff: float, rows: list[Constraint]) -> SolverResult:
        program, stop_at_first = self._model.program, self._model.lazy or self._proven
        query = Query(program, cutoff, self._deadline, tuple(rows), stop_at_first=stop_at_first)
        return self._solver.solve(replace(query, nonnegative_costs=self._nonnegative_costs))

    def _add_cuts(self, result: SolverResult, cutoff: float) -> None:
        """Take the solver's schedule if it is better, and add cuts so that it never comes back in vain."""
        if result.bound >= cutoff:
            return
        if result.values is None:
            raise GiveUp
        model, rows = self._model, len(self._model.program.rows)
        previous, order = self._incumbent, self._rounded(result.values)
        claimed = model.program.objective.at(result.values) * model.unit
        value = self._offer(order)
        seconds_left(self._deadline)
        if model.lazy:
            model.formulation.separate(result.values)
            model.separate(model.formulation.point(order), claimed)
            improved = self._local_search.improve(order)
            self._offer(improved)
            model.separate(model.formulation.point(improved), model.next_below(self._value))
        elif self._proven:
            self._offer(self._local_search.improve(order))
        not_cut_off = len(model.program.rows) == rows or value <= claimed + model.margin
        if self._incumbent == previous and not_cut_off:
            model.add_nogood(order)
            if self._rule.aggregation == "norm" and not self._proven and self._ties(value):
                self._improvement_cuts += model.improvement_cuts(order)
            if len(model.program.rows) == rows:
                raise GiveUp  # The solver has violated a row, and would do so again.

    def _rounded(self, values: np.ndarray) -> tuple[int, ...]:
        return first_available(self._model.formulation.ranking(values), self._profile.precedes)

    def _ties(self, value: float) -> bool:
        if self._rule.aggregation == "norm":
            return abs(value - self._value) <= self._value * NORM_TOLERANCE
        return value == self._value

    def _offer(self, order: tuple[int, ...]) -> float:
        if order == self._incumbent:
            return self._value
        value = self._local_search.objective(np.array(order))
        if self._ties(value):
            if is_preferred(self._profile, order, self._incumbent):
                self._incumbent, self._value = order, value
        elif value < self._value:
            self._incumbent, self._value = order, value
            if self._proven:
                # The solver had ruled this schedule out, so none of its bounds can be believed.
                self._proven, self._bound = False, self._trivial
                raise GiveUp
        return value

    def _break_ties(self) -> None:
        jobs, summed = len(self._incumbent), self._rule.aggregation == "sum"
        if jobs <= (_TIE_BREAK_JOBS_FOR_SUMS if summed else _TIE_BREAK_JOBS_OTHERWISE):
            self._optimize_tie_break((self._value + self._model.margin) / self._model.unit)
            self._ties_broken = True

    def _optimize_tie_break(self, cutoff: float) -> None:
        """From the last position to the first: could a job of lower priority stand here at no cost?"""
        model, jobs = self._model, len(self._incumbent)
        fixed: list[Constraint] = []
        for count in range(jobs, 1, -1):
            while rows := self._lower_priority_last(count):
                result = self._solve(cutoff, fixed + rows)
                if result.bound >= cutoff:
                    break
                self._add_cuts(result, cutoff)
            last = model.formulation.not_last(self._incumbent[count - 1], self._incumbent[:count])
            fixed.append(Constraint(last, equality=True))

    def _lower_priority_last(self, count: int) -> list[Constraint]:
        """Rows that end the first `count` jobs with one of lower priority, if there is one."""
        among = self._incumbent[:count]
        free = [job for job in self._priority.tolist() if job in among and not self._blocked(job, among)]
        refused = free[: free.index(among[-1]) + 1]
        if refused == free:
            return []
        return [Constraint(self._model.formulation.not_last(job, among) - 1) for job in refused]

    def _blocked(self, job: int, among: tuple[int, ...]) -> bool:
        return bool(self._profile.precedes[job, list(among)].any())
