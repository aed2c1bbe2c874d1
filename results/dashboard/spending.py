"""What the schedule spends in each year of the budget."""

from collections import Counter
from datetime import date
from itertools import islice
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from ballots.plans.budget import budget_of
from ballots.plans.timetable import Timetable


class Year(NamedTuple):
    starts: date
    in_hand: int  # its budget, and what earlier years left
    spent: int

    @property
    def left(self) -> int:
        return self.in_hand - self.spent


class Spending(NamedTuple):
    years: list[Year]
    most: int


def spending_of(timetable: Timetable) -> Spending | None:
    """From the year in which the schedule starts to the last that pays for a job.

    Under an end it runs on while money comes in, so that what is never spent shows too.
    """
    budget, prices = budget_of(timetable.consultation), timetable.plan.prices
    if not (budget and prices):
        return None

    def year_of(moment: date) -> int:
        return max(relativedelta(date.fromordinal(moment.toordinal()), budget.first_day).years, 0)

    spent: Counter[int] = Counter()
    for slot in timetable.slots:
        if slot.job.number in prices:
            spent[year_of(slot.starts)] += prices[slot.job.number]
    first = year_of(timetable.consultation.start_date)
    last = max(first, *spent, year_of(timetable.planned.instalments[-1].day) if timetable.plan.end else 0)
    amounts = [amount for _day, amount in islice(budget.payments(), last + 1)]
    years, left = [], sum(amounts[:first])
    for year in range(first, last + 1):
        in_hand = left + (amounts[year] if year < len(amounts) else 0)
        years.append(Year(budget.first_day + relativedelta(years=year), in_hand, spent[year]))
        left = years[-1].left
    return Spending(years, max(year.in_hand for year in years))
