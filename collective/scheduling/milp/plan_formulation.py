"""The time-indexed formulation under a plan: a flow for each resource, and a knapsack for each payday."""

import numpy as np

from collective.scheduling.costs import Order, ends_of
from collective.scheduling.milp.knapsack import Knapsack
from collective.scheduling.milp.program import Floats, Ints, Linear
from collective.scheduling.milp.time_indexed import TimeIndexed


class PlanFormulation(TimeIndexed):
    """Dates and breaks need no rows: the columns that would break them are omitted.

    A job that may be left out has one more column, which starts and ends after all others and takes nothing.
    """

    def _column_starts(self) -> Ints:
        return np.where(self._ends > self._voters.horizon, self._ends, super()._column_starts())

    def _require_capacity(self) -> None:
        arrays = self._voters.profile.arrays
        for capacity, demands in zip(arrays.capacities.tolist(), arrays.demands.T, strict=True):
            self._require_flow(capacity, demands[self._jobs] * (self._starts < self._ends))
        self._require_money()

    def _require_flow(self, capacity: int, demands: Ints) -> None:
        """The units that are idle after a moment are those idle before, plus the ends, less the starts."""
        users = np.flatnonzero(demands)
        moments = np.unique(self._starts[users])
        rows = np.searchsorted(moments, np.concatenate([self._starts[users], self._ends[users]]))
        columns, change = np.tile(users, 2), np.outer([-1.0, 1.0], demands[users]).ravel()
        by_row, idle = np.argsort(rows, kind="stable"), Linear(constant=capacity)
        for entries in np.split(by_row, np.searchsorted(rows[by_row], np.arange(len(moments)), "right"))[:-1]:
            earlier, idle = idle, self._program.add_continuous(upper=capacity)
            self._program.require(Linear(columns[entries], change[entries]) + earlier - idle, equality=True)

    def _require_money(self) -> None:
        """A binary for each job that may or may not be paid for by a payday makes plain knapsack rows."""
        arrays = self._voters.profile.arrays
        unit = max(1, int(np.gcd.reduce(arrays.prices)))
        prices = (arrays.prices // unit).tolist()
        paid = {job: (Linear(), 0) for job in np.flatnonzero(prices).tolist()}
        self._knapsacks: list[Knapsack] = []
        for payday, funds in zip(arrays.paydays[1:].tolist(), (arrays.funds // unit).tolist(), strict=False):
            optional = {}
            for job, (earlier, counted) in paid.items():
                columns = self._columns[job]
                begun = int(np.searchsorted(self._starts[columns], payday))
                if begun == len(columns):
                    funds -= prices[job]
                    continue
                if begun > counted:
                    paid[job] = Linear(self._program.add_binaries(1)), begun
                    since = Linear(columns[counted:begun])
                    self._program.require(earlier + since - paid[job][0], equality=True)
                if begun:
                    optional[int(paid[job][0].columns[0])] = prices[job]
            if sum(optional.values()) > funds:
                self._knapsacks.append(Knapsack(self._program, optional, funds))

    def forbid_overspending(self, values: Floats) -> bool:
        """Whether this solution spends too much, and rows were added against that."""
        overfull = [knapsack for knapsack in self._knapsacks if knapsack.is_overfull(values)]
        for knapsack in overfull:
            knapsack.require_exactly()
            self._knapsacks.remove(knapsack)
        return bool(overfull)

    def ranking(self, values: Floats) -> Ints:
        starts = np.bincount(self._jobs, self._starts * values[: len(self._ends)])
        return np.argsort(starts, kind="stable")

    def point(self, order: Order) -> Floats:
        return (ends_of(self._voters.profile, order)[self._jobs] == self._ends).astype(float)

    def ends_before(self, job: int, time: int) -> Linear:
        columns = self._columns[job]
        return Linear(columns[self._ends[columns] < time])
