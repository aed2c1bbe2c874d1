"""How voters' costs become the program's objective z. Voters enter by lazy constraints."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from collective.scheduling.costs import Order, norm_slopes
from collective.scheduling.milp.program import Floats, Ints, Linear, Program, dot, total
from collective.scheduling.milp.voters import Weighting

_CUTS_PER_ROUND = 8


class Formulation(Protocol):
    """How a schedule is written in the program's first columns. `values` may be fractional."""

    @property
    def exact(self) -> bool:
        """Whether `cost` is right for every schedule, and not only near `values`."""

    @property
    def lazy(self) -> bool:
        """Whether some rows are left for `separate` to add."""

    def separate(self, values: Floats) -> None:
        """Add cuts: rows that every schedule obeys and `values` violates."""

    def ranking(self, values: Floats) -> Ints:
        """The jobs in the order that `values` suggests."""

    def point(self, order: Order) -> Floats:
        """The values that stand for this schedule."""

    def not_last(self, job: int, among: Sequence[int]) -> Linear:
        """Given that `among` are the first jobs to run: 0 if `job` is the last of them, else 1 or more."""

    def voter_costs(self, values: Floats) -> Floats:
        """The cost of each distinct ballot."""

    def cost(self, weighting: Weighting, values: Floats) -> Linear:
        """An expression that never has to exceed the weighted cost, and that must reach it at `values`."""


class Aggregation(Protocol):
    def separate(self, values: Floats, level: float) -> None:
        """Add cuts that make the objective exact at `values`, where it is now `level`."""


class Sum:
    def __init__(self, program: Program, formulation: Formulation, unit: float, counts: Ints) -> None:
        self._program, self._formulation, self._unit = program, formulation, unit
        self._everyone = Weighting(counts.astype(float))

    def separate(self, values: Floats, level: float) -> None:
        self._program.objective = self._formulation.cost(self._everyone, values) * (1 / self._unit)


class Maximum:
    """z ≥ each ballot's cost. The most violated of these rows are added."""

    def __init__(self, program: Program, formulation: Formulation, unit: float, lower_bound: float) -> None:
        self._program, self._formulation, self._unit = program, formulation, unit
        program.objective = program.add_continuous() + lower_bound / unit

    def separate(self, values: Floats, level: float) -> None:
        costs = self._formulation.voter_costs(values)
        for ballot in np.argsort(-costs, kind="stable")[:_CUTS_PER_ROUND].tolist():
            if costs[ballot] > level:
                cost = self._formulation.cost(Weighting.of_one(ballot), values)
                self._program.require(self._program.objective - cost * (1 / self._unit))


class Norm:
    """Outer approximation: z ≥ ‖c‖ ≥ gradient · c, for the norm's gradient at any point (Hölder)."""

    def __init__(
        self, program: Program, formulation: Formulation, unit: float, counts: Ints, p: float
    ) -> None:
        self._program, self._formulation, self._unit = program, formulation, unit
        self._counts, self._p = counts, p
        program.objective = program.add_continuous()

    def separate(self, values: Floats, level: float) -> None:
        costs = self._formulation.voter_costs(values)
        if costs.any():
            cost = self._formulation.cost(Weighting(norm_slopes(costs, self._counts, self._p)), values)
            self._program.require(self._program.objective - cost * (1 / self._unit))


class NormOfFew(Norm):
    """An extended formulation, with columns for each ballot, that needs far fewer rounds of cuts.

    z ≥ ‖c‖ exactly when terms u_v ≥ count_v · z · (c_v / z)^p add up to at most z. That is the perspective
    of a convex function, so its tangents are valid rows.
    """

    def __init__(
        self, program: Program, formulation: Formulation, unit: float, counts: Ints, p: float
    ) -> None:
        super().__init__(program, formulation, unit, counts, p)
        self._costs = [program.add_continuous() for _ in counts]
        self._terms = [program.add_continuous() for _ in counts]
        self._tangent_points: set[tuple[int, float]] = set()
        # The columns hold u_v / p, which keeps the rows in proportion for a large p.
        program.require(program.objective * (1 / p) - total(self._terms))

    def separate(self, values: Floats, level: float) -> None:
        costs = self._formulation.voter_costs(values).clip(0)
        if not costs.any():
            return
        if not self._formulation.exact or not self._tangent_points:
            for ballot, column in enumerate(self._costs):
                cost = self._formulation.cost(Weighting.of_one(ballot), values)
                self._program.require(column - cost * (1 / self._unit))
        gradient = norm_slopes(costs, self._counts, self._p)
        norm, z = dot(gradient, costs), self._program.objective
        self._program.require(
            z - total(cost * slope for cost, slope in zip(self._costs, gradient, strict=True))
        )
        for ballot in np.flatnonzero(gradient > 1e-4).tolist():
            # A tangent close to one that is there already would add little. The row above is exact here.
            bucket = (ballot, round(float(np.log(costs[ballot] / norm)) * self._p * 4))
            if bucket not in self._tangent_points:
                self._tangent_points.add(bucket)
                offset = (1 - 1 / self._p) * costs[ballot] / norm
                self._program.require(
                    self._terms[ballot] - (self._costs[ballot] - z * offset) * gradient[ballot]
                )
