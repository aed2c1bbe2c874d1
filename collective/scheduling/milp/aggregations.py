"""How voters' costs become the program's objective. Voters enter only once a solution has wronged them."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from collective.scheduling.costs import Order, norm_slopes
from collective.scheduling.milp.program import Floats, Ints, Linear, Program, dot, total
from collective.scheduling.milp.voters import Panel

_NEW_VOTERS = 8


class Layout(Protocol):
    """How a schedule is written in the program's first columns. `values` may be fractional."""

    @property
    def exact(self) -> bool:
        """Whether `cost` is right for every schedule, and not only near `values`."""

    @property
    def grows(self) -> bool:
        """Whether `tighten` can have anything to add."""

    def tighten(self, values: Floats) -> None:
        """Add rows that every schedule obeys and `values` breaks."""

    def ranking(self, values: Floats) -> Ints:
        """The jobs in the order that `values` suggests."""

    def point(self, order: Order) -> Floats:
        """The values that stand for this schedule."""

    def not_last(self, job: int, among: Sequence[int]) -> Linear:
        """Given that `among` are the first jobs to run: 0 if `job` is the last of them, else 1 or more."""

    def voter_costs(self, values: Floats) -> Floats:
        """The cost of each distinct ballot."""

    def cost(self, panel: Panel, values: Floats) -> Linear:
        """An expression that never has to exceed the panel's cost, and that must reach it at `values`."""


class Aggregation(Protocol):
    def tighten(self, values: Floats, level: float) -> None:
        """Make the objective tell the truth at `values`, where it now claims `level`."""


class Sum:
    def __init__(self, program: Program, layout: Layout, unit: float, counts: Ints) -> None:
        self._program, self._layout, self._unit = program, layout, unit
        self._everyone = Panel(counts.astype(float))

    def tighten(self, values: Floats, level: float) -> None:
        self._program.objective = self._layout.cost(self._everyone, values) * (1 / self._unit)


class Maximum:
    def __init__(self, program: Program, layout: Layout, unit: float, least: float) -> None:
        self._program, self._layout, self._unit = program, layout, unit
        program.objective = program.add_amount() + least / unit

    def tighten(self, values: Floats, level: float) -> None:
        costs = self._layout.voter_costs(values)
        for ballot in np.argsort(-costs, kind="stable")[:_NEW_VOTERS].tolist():
            if costs[ballot] > level:
                cost = self._layout.cost(Panel.of_one(ballot), values)
                self._program.require(self._program.objective - cost * (1 / self._unit))


class Norm:
    """By Hölder's inequality, the norm is at least a weighted sum of the costs: one row for all voters."""

    def __init__(self, program: Program, layout: Layout, unit: float, counts: Ints, p: float) -> None:
        self._program, self._layout, self._unit = program, layout, unit
        self._counts, self._p = counts, p
        program.objective = program.add_amount()

    def tighten(self, values: Floats, level: float) -> None:
        costs = self._layout.voter_costs(values)
        if costs.any():
            cost = self._layout.cost(Panel(norm_slopes(costs, self._counts, self._p)), values)
            self._program.require(self._program.objective - cost * (1 / self._unit))


class NormOfFew(Norm):
    """With a column for each ballot, each voter's curve is learnt separately, in far fewer rounds.

    z ≥ ‖c‖ exactly when the shares u_v ≥ count_v · z · (c_v / z)^p add up to at most z. That function is
    convex, so its tangents are valid rows.
    """

    def __init__(self, program: Program, layout: Layout, unit: float, counts: Ints, p: float) -> None:
        super().__init__(program, layout, unit, counts, p)
        self._costs = [program.add_amount() for _ in counts]
        self._shares = [program.add_amount() for _ in counts]
        self._touched: set[tuple[int, float]] = set()
        # The columns hold u_v / p, which keeps the rows in proportion for a large p.
        program.require(program.objective * (1 / p) - total(self._shares))

    def tighten(self, values: Floats, level: float) -> None:
        costs = self._layout.voter_costs(values).clip(0)
        if not costs.any():
            return
        if not self._layout.exact or not self._touched:
            for ballot, column in enumerate(self._costs):
                cost = self._layout.cost(Panel.of_one(ballot), values)
                self._program.require(column - cost * (1 / self._unit))
        slopes = norm_slopes(costs, self._counts, self._p)
        norm, z = dot(slopes, costs), self._program.objective
        self._program.require(
            z - total(cost * slope for cost, slope in zip(self._costs, slopes, strict=True))
        )
        for ballot in np.flatnonzero(slopes > 1e-4).tolist():
            # A tangent close to one that is there already would add little. The row above is exact here.
            nearby = (ballot, round(float(np.log(costs[ballot] / norm)) * self._p * 4))
            if nearby not in self._touched:
                self._touched.add(nearby)
                fall = (1 - 1 / self._p) * costs[ballot] / norm
                self._program.require(
                    self._shares[ballot] - (self._costs[ballot] - z * fall) * slopes[ballot]
                )
