from uuid import UUID

from collective.background.leases import UNCLAIMED
from collective.background.queues import urgent
from results.counting.tally import tally
from results.models import COUNTING, Result


@urgent.task(priority=1, due=lambda: Result.objects.filter(UNCLAIMED, stage__in=COUNTING))
def count_ballots(result_id: UUID) -> None:
    tally(result_id)
