from django.utils import timezone

from ballots import throttling
from ballots.actions.lifecycle import close_if_overdue
from ballots.models import Consultation, State
from collective.background import sweep

sweep(throttling.forget_past_windows)


@sweep
def close_overdue_votes() -> None:
    for consultation in Consultation.objects.filter(state=State.OPEN, closes_at__lte=timezone.now()):
        close_if_overdue(consultation)
