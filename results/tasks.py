"""What the worker does for results."""

from uuid import UUID

from huey.contrib.djhuey import task

from collective.background import UNCLAIMED, sweep
from results.models import COUNTING, Result
from results.tally import tally


@task()
def count_ballots(result_id: UUID) -> None:
    tally(result_id)


@sweep
def resume_counts() -> None:
    for result_id in Result.objects.filter(UNCLAIMED, stage__in=COUNTING).values_list("pk", flat=True):
        count_ballots(result_id)
