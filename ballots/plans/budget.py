"""When a budget's money comes in."""

from collections.abc import Iterator
from datetime import date
from itertools import repeat
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from ballots.models import BudgetKind, Consultation


class Budget(NamedTuple):
    first_day: date
    amounts: tuple[int, ...]  # for consecutive years
    repeats: bool  # its one amount comes every year

    def payments(self) -> Iterator[tuple[date, int]]:
        """Each day and amount, in order. They never stop if the budget repeats."""
        for years, amount in enumerate(repeat(self.amounts[0]) if self.repeats else self.amounts):
            yield self.first_day + relativedelta(years=years), amount


def budget_of(consultation: Consultation) -> Budget | None:
    if not consultation.has_budget:
        return None
    kind = consultation.budget_kind
    amounts = consultation.budget_by_year if kind == BudgetKind.BY_YEAR else [consultation.budget or 0]
    return Budget(consultation.first_payday, tuple(amounts), kind == BudgetKind.YEARLY)
