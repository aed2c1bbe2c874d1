from uuid import UUID

from collective.background.leases import UNCLAIMED
from collective.background.queues import sweep, urgent
from results.counting.tally import tally
from results.models import COUNTING, Result


@urgent.task(priority=1)
def count_ballots(result_id: UUID) -> None:
    tally(result_id)


@sweep
def resume_counts() -> None:
    for result_id in Result.objects.filter(UNCLAIMED, stage__in=COUNTING).values_list("pk", flat=True):
        count_ballots(result_id)
