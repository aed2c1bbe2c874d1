"""A published vote under a plan with two crews, a budget and dates."""

from datetime import date

from tests.recount.making import published

JOBS = {"Tunnel": 6, "Bridge": 4, "Park": 2, "Roof": 3}
LIMITS = {
    "Tunnel": {"price": 700},
    "Bridge": {"price": 500, "must_end_by": date(2027, 8, 31)},
    "Park": {"not_before": date(2027, 5, 1)},
    "Roof": {"after": [2]},
}
ORDERS = [[1, 2, 3, 4], [1, 3, 2, 4], [3, 1], [2, 4, 1, 3]]


def planned(owner):
    return published(owner, ORDERS, JOBS, LIMITS, unit="months", crews=2, budget=1000, currency="EUR")
