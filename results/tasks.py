"""What the worker does for results."""

from uuid import UUID

from django.db.models import Q

from collective.background.leases import UNCLAIMED
from collective.background.queues import deferred, sweep, urgent
from results.explanations.work import work_through
from results.models import COUNTING, CountStage, Downloads, Explanation, Result, Topic
from results.recount import files
from results.tally import tally


@urgent.task(priority=1)
def count_ballots(result_id: UUID) -> None:
    tally(result_id)


@deferred.task()
def explain_result(result_id: UUID) -> None:
    work_through(result_id, Explanation.objects.exclude(topic=Topic.DURATION))


@urgent.task(priority=-1)
def try_durations(result_id: UUID) -> None:
    work_through(result_id, Explanation.objects.filter(topic=Topic.DURATION))


@sweep
def resume_explanations() -> None:
    waiting = Explanation.objects.filter(UNCLAIMED, pending=True).values_list("result", "topic")
    for result_id, asked in {(result_id, topic == Topic.DURATION) for result_id, topic in waiting}:
        (try_durations if asked else explain_result)(result_id)


@sweep
def resume_counts() -> None:
    for result_id in Result.objects.filter(UNCLAIMED, stage__in=COUNTING).values_list("pk", flat=True):
        count_ballots(result_id)


@deferred.task(priority=1)
def write_downloads(result_id: UUID) -> None:
    files.write_downloads(result_id)


@sweep
def find_unwritten_downloads() -> None:
    large = Result.objects.filter(stage=CountStage.READY, voters__gt=files.FEW_BALLOTS)
    abandoned = Downloads.objects.filter(UNCLAIMED, digest="")
    for result_id in large.filter(Q(downloads=None) | Q(downloads__in=abandoned)).values_list(
        "pk", flat=True
    ):
        write_downloads(result_id)
