from typing import Any

from django.db import transaction
from django.dispatch import receiver

from ballots.models import Compaction
from ballots.states import ballots_settled
from ballots.voting import sealing
from collective.background.leases import UNCLAIMED
from collective.background.queues import sweep, urgent


@urgent.task(priority=2)
def seal_votes() -> None:
    for consultation in sealing.votes_to_seal():
        sealing.seal(consultation)
    sealing.compact_if_asked(patience=600)


@sweep
def find_votes_to_seal() -> None:
    if sealing.votes_to_seal().exists() or Compaction.objects.filter(UNCLAIMED).exists():
        seal_votes()


@receiver(ballots_settled)
def _seal_at_once(**signal: Any) -> None:
    transaction.on_commit(seal_votes, robust=True)
