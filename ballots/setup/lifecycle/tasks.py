"""Searching for an order that keeps a draft's plan, and closing votes on time."""

from typing import Any

from django.utils import timezone

from ballots.models import Consultation, OrderSearch, State
from ballots.states import close_if_overdue
from collective.background.leases import UNCLAIMED, lease
from collective.background.queues import sweep, urgent
from collective.scheduling import Plan
from collective.scheduling.clashes import ImpossiblePlan, UndecidedPlan
from collective.scheduling.plans.feasibility import find_order

_SECONDS = 45


@urgent.task(due=lambda: OrderSearch.objects.filter(UNCLAIMED, pending=True))
def search_order(search_id: int) -> None:
    with lease(OrderSearch.objects.filter(pk=search_id, pending=True)) as held:
        if held is not None and (search := held.first()):
            held.update(pending=False, **({} if search.is_out_of_attempts else _answer(**search.question)))


def _answer(durations: list[Any], before: list[list[int]], plan: dict[str, Any]) -> dict[str, Any]:
    try:
        return {"order": find_order(dict(durations), before, Plan.from_json(plan), _SECONDS)}
    except ImpossiblePlan as impossible:
        return {"clash": impossible.limits}
    except UndecidedPlan:
        return {}


@sweep
def close_overdue_votes() -> None:
    for consultation in Consultation.objects.filter(state=State.OPEN, closes_at__lte=timezone.now()):
        close_if_overdue(consultation)
