"""What the schedule spends in each year of the budget."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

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
    """From the year in which the schedule starts to the last in which a job is paid for."""
    if not (timetable.plan.funds and timetable.plan.prices):
        return None
    _offset, budget, first_day = timetable.planned.instalments[0]

    def year_of(moment: date) -> int:
        return max(relativedelta(date.fromordinal(moment.toordinal()), first_day).years, 0)

    spent: Counter[int] = Counter()
    for number, price in timetable.plan.prices.items():
        spent[year_of(timetable.slot(number).starts)] += price
    first = min(year_of(timetable.consultation.start_date), *spent)
    years, left = [], first * budget
    for year in range(first, max(spent) + 1):
        years.append(Year(first_day + relativedelta(years=year), left + budget, spent[year]))
        left = years[-1].left
    return Spending(years, max(year.in_hand for year in years))
