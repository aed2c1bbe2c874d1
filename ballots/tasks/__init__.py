"""What the worker does for this app. Importing a module registers its tasks and sweeps."""

from django.utils import timezone

from ballots.imports import tasks as imports
from ballots.models import Consultation, State
from ballots.setup.lifecycle import tasks as order_search
from ballots.setup.lifecycle.actions import close_if_overdue
from ballots.voters.email import tasks as mail
from ballots.voting import tasks as sealing
from collective.background.queues import sweep

__all__ = ["imports", "mail", "order_search", "sealing"]


@sweep
def close_overdue_votes() -> None:
    for consultation in Consultation.objects.filter(state=State.OPEN, closes_at__lte=timezone.now()):
        close_if_overdue(consultation)
