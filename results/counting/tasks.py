"""What the worker does for results."""

from uuid import UUID

from django.db.models import Q

from collective.background.leases import UNCLAIMED
from collective.background.queues import deferred, sweep, urgent
from results.counting.tally import tally
from results.demo import following
from results.explanations.work import work_through
from results.models import COUNTING, CountStage, Downloads, Explanation, Result, Topic
from results.models.revision import Revision
from results.recount import files
from results.revisions.counting import count_revision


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
    for revision_id in Revision.objects.filter(UNCLAIMED, stage__in=COUNTING).values_list("pk", flat=True):
        count_revision(revision_id)


@urgent.task()
def follow_demo(result_id: UUID) -> None:
    for result in following.demos_to_follow().filter(pk=result_id):
        following.follow_demo(result)


@sweep
def find_demos_to_follow() -> None:
    for result_id in following.demos_to_follow().values_list("pk", flat=True):
        follow_demo(result_id)


@deferred.task(priority=1)
def write_downloads(result_id: UUID) -> None:
    files.write_downloads(result_id)


@sweep
def find_unwritten_downloads() -> None:
    large = Result.objects.filter(stage=CountStage.READY, voters__gt=files.FEW_BALLOTS)
    unfinished = Downloads.objects.filter(UNCLAIMED, files.INCOMPLETE)
    waiting = large.filter(Q(downloads=None) | Q(downloads__in=unfinished))
    for result_id in waiting.values_list("pk", flat=True):
        write_downloads(result_id)
