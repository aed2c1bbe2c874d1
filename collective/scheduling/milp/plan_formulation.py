"""The time layout under a plan: a path through time for each crew, with idle time, and rows for the money."""

import numpy as np

from collective.scheduling.costs import Order, ends_of
from collective.scheduling.milp.knapsack import Knapsack
from collective.scheduling.milp.program import Floats, Ints, Linear
from collective.scheduling.milp.time_indexed import TimeIndexed


class PlanLayout(TimeIndexed):
    """Dates and breaks need no rows: the columns that would break them are left out."""

    def _require_capacity(self) -> None:
        self._require_crews()
        self._require_money()

    def _require_crews(self) -> None:
        """The crews that are idle after a moment are those idle before, plus the ends, less the starts."""
        moments = np.unique(self._starts)
        rows = np.searchsorted(moments, np.concatenate([self._starts, self._ends]))
        columns, signs = np.tile(np.arange(len(self._ends)), 2), np.repeat([-1.0, 1.0], len(self._ends))
        by_row = np.argsort(rows, kind="stable")
        crews = self._voters.profile.limits.crews
        idle = Linear(constant=crews)
        for entries in np.split(by_row, np.searchsorted(rows[by_row], np.arange(len(moments)), "right"))[:-1]:
            earlier, idle = idle, self._program.add_continuous(upper=crews)
            self._program.require(Linear(columns[entries], signs[entries]) + earlier - idle, equality=True)

    def _require_money(self) -> None:
        """A binary for each job that may or may not be paid for by a payday makes plain knapsack rows."""
        limits = self._voters.profile.limits
        unit = max(1, int(np.gcd.reduce(limits.prices)))
        prices = (limits.prices // unit).tolist()
        paid = {job: (Linear(), 0) for job in np.flatnonzero(prices).tolist()}
        self._knapsacks: list[Knapsack] = []
        for payday, funds in zip(limits.paydays[1:].tolist(), (limits.funds // unit).tolist(), strict=False):
            optional = {}
            for job, (earlier, counted) in paid.items():
                columns = self._columns[job]
                begun = int(np.searchsorted(self._starts[columns], payday))
                if begun == len(columns):
                    funds -= prices[job]
                    continue
                if begun > counted:
                    paid[job] = Linear(self._program.add_binaries(1)), begun
                    self._program.require(
                        earlier + Linear(columns[counted:begun]) - paid[job][0], equality=True
                    )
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
