"""Asks a solver for a better schedule until there is none, and then for a better tie-break.

The solver only proposes schedules and bounds. Every schedule is judged in exact arithmetic, and one that
the solver could not tell from a better one is excluded by name, so rounding costs time but not truth.
"""

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from collective.scheduling.costs import NORM_TOLERANCE, objective
from collective.scheduling.milp.local_search import LocalSearch
from collective.scheduling.milp.model import Model, in_lowest_terms, obvious_bound
from collective.scheduling.milp.program import Answer, Constraint, GiveUp, Question, Solver, seconds_left
from collective.scheduling.prerequisites import first_available
from collective.scheduling.profile import Profile
from collective.scheduling.rules import Rule
from collective.scheduling.solution import Solution, is_preferred

_TIE_BREAK_JOBS_FOR_SUMS = 20
_TIE_BREAK_JOBS_OTHERWISE = 10
_RELAXED_ROUNDS = 60
_STALLED_ROUNDS = 3


class Proof:
    _zero_is_cheapest = False

    def __init__(self, profile: Profile, rule: Rule, deadline: float, start: tuple[int, ...] | None) -> None:
        self._priority = profile.priority
        self._profile, self._rule, self._factor = in_lowest_terms(profile, rule)
        self._order = start or first_available(self._priority, profile.precedes)
        began = time.monotonic()
        self._value = objective(self._profile, self._rule, self._order)
        # A pass over the ballots cannot be stopped: leave time for one under way, and for the caller's.
        self._deadline = deadline - 2 * (time.monotonic() - began)
        self._least = obvious_bound(self._profile, self._rule)
        self._bound: float = self._least
        self._solver_bound = -math.inf
        self._gain_rows: list[Constraint] = []
        jobs = len(profile.jobs)
        self._proven = self._ties_broken = bool(profile.precedes.sum() == jobs * (jobs - 1) // 2)

    def run(self, solver: Solver) -> Solution:
        self._solver = solver
        if not self._proven:
            with suppress(GiveUp):
                self._prove()
                self._proven = True
                self._break_ties()
        if self._proven or self._value <= self._least:
            return Solution(self._order, self._value * self._factor, True, self._ties_broken)
        bound = min(self._bound, self._value)
        whole = self._rule.aggregation != "norm"
        return Solution(
            self._order, (math.ceil(bound) if whole else float(bound)) * self._factor, False, False
        )

    def _prove(self) -> None:
        seconds_left(self._deadline)
        self._local_search = LocalSearch(self._profile, self._rule, self._deadline)
        self._offer(self._local_search.improve(self._order))
        seconds_left(self._deadline)
        self._model = model = self._build_model()
        self._bound = max(self._bound, model.bound)
        model.tighten(model.layout.point(self._order))
        if model.grows:
            self._tighten_relaxation()
        while not self._settled():
            if model.next_below(self._value) + model.margin >= self._value:
                model.exclude(self._order)
            answer = self._ask(self._cutoff(), self._gain_rows)
            self._raise_bound(answer)
            self._learn(answer, self._cutoff())

    def _build_model(self) -> Model:
        return Model(self._profile, self._rule, self._order, self._value, self._least, self._deadline)

    def _cutoff(self) -> float:
        return (self._model.next_below(self._value) + self._model.margin) / self._model.unit

    def _settled(self) -> bool:
        return self._value <= self._least or self._solver_bound >= self._cutoff()

    def _raise_bound(self, answer: Answer) -> None:
        self._solver_bound = max(self._solver_bound, answer.bound)
        self._bound = max(self._bound, answer.bound * self._model.unit - self._model.margin)

    def _tighten_relaxation(self) -> None:
        """Linear programs are quick, and find most of the rows that the integer program will need."""
        model, stalled = self._model, 0
        for _ in range(_RELAXED_ROUNDS):
            if self._settled() or stalled == _STALLED_ROUNDS:
                return
            answer = self._solver.answer(
                Question(model.program, self._cutoff(), self._deadline, relaxed=True)
            )
            rise, gap = answer.bound - self._solver_bound, self._cutoff() - answer.bound
            stalled = stalled + 1 if rise < gap / 100 else 0
            self._raise_bound(answer)
            if answer.values is None:
                return
            self._offer(self._rounded(answer.values))
            rows = len(model.program.rows)
            model.tighten(answer.values, answer.bound * model.unit + model.margin)
            if len(model.program.rows) == rows:
                return

    def _ask(self, cutoff: float, rows: list[Constraint]) -> Answer:
        model = self._model
        first_will_do = model.grows or self._proven
        question = Question(model.program, cutoff, self._deadline, tuple(rows), first_will_do=first_will_do)
        return self._solver.answer(replace(question, zero_is_cheapest=self._zero_is_cheapest))

    def _learn(self, answer: Answer, cutoff: float) -> None:
        """Take the solver's schedule if it is better, and see that it is never proposed in vain again."""
        if answer.bound >= cutoff:
            return
        if answer.values is None:
            raise GiveUp
        model, rows = self._model, len(self._model.program.rows)
        best, order = self._order, self._rounded(answer.values)
        claimed = model.program.objective.at(answer.values) * model.unit
        value = self._offer(order)
        seconds_left(self._deadline)
        if model.grows:
            model.layout.tighten(answer.values)
            model.tighten(model.layout.point(order), claimed)
            improved = self._local_search.improve(order)
            self._offer(improved)
            model.tighten(model.layout.point(improved), model.next_below(self._value))
        elif self._proven:
            self._offer(self._local_search.improve(order))
        if self._order == best and (len(model.program.rows) == rows or value <= claimed + model.margin):
            model.exclude(order)
            if self._rule.aggregation == "norm" and not self._proven and self._ties(value):
                self._gain_rows += model.someone_gains(order)
            if len(model.program.rows) == rows:
                raise GiveUp  # The solver has broken a row, and would do so again.

    def _rounded(self, values: np.ndarray) -> tuple[int, ...]:
        return first_available(self._model.layout.ranking(values), self._profile.precedes)

    def _ties(self, value: float) -> bool:
        if self._rule.aggregation == "norm":
            return abs(value - self._value) <= self._value * NORM_TOLERANCE
        return value == self._value

    def _offer(self, order: tuple[int, ...]) -> float:
        if order == self._order:
            return self._value
        value = self._local_search.objective(np.array(order))
        if self._ties(value):
            if is_preferred(self._profile, order, self._order):
                self._order, self._value = order, value
        elif value < self._value:
            self._order, self._value = order, value
            if self._proven:
                # The solver had ruled this schedule out, so none of its bounds can be believed.
                self._proven, self._bound = False, self._least
                raise GiveUp
        return value

    def _break_ties(self) -> None:
        jobs, summed = len(self._order), self._rule.aggregation == "sum"
        if jobs <= (_TIE_BREAK_JOBS_FOR_SUMS if summed else _TIE_BREAK_JOBS_OTHERWISE):
            self._settle_ties((self._value + self._model.margin) / self._model.unit)
            self._ties_broken = True

    def _settle_ties(self, cutoff: float) -> None:
        """From the last place to the first: could a job of lower priority stand here at no extra cost?"""
        model, jobs = self._model, len(self._order)
        fixed: list[Constraint] = []
        for count in range(jobs, 1, -1):
            while rows := self._lower_priority_last(count):
                answer = self._ask(cutoff, fixed + rows)
                if answer.bound >= cutoff:
                    break
                self._learn(answer, cutoff)
            last = model.layout.not_last(self._order[count - 1], self._order[:count])
            fixed.append(Constraint(last, equality=True))

    def _lower_priority_last(self, count: int) -> list[Constraint]:
        """Rows that end the first `count` jobs with one of lower priority, if there is one."""
        among = self._order[:count]
        free = [job for job in self._priority.tolist() if job in among and not self._blocked(job, among)]
        refused = free[: free.index(among[-1]) + 1]
        if refused == free:
            return []
        return [Constraint(self._model.layout.not_last(job, among) - 1) for job in refused]

    def _blocked(self, job: int, among: tuple[int, ...]) -> bool:
        return bool(self._profile.precedes[job, list(among)].any())
