"""What the worker does for results."""

from uuid import UUID

from huey.contrib.djhuey import task

from collective.background import UNCLAIMED, sweep
from results.extras.work import work_through
from results.models import COUNTING, Extra, Result, Topic
from results.tally import tally


@task()
def count_ballots(result_id: UUID) -> None:
    tally(result_id)


@task(priority=-1)
def explain_result(result_id: UUID) -> None:
    work_through(result_id, Extra.objects.exclude(topic=Topic.DURATION))


# An organizer waits for this one, so it does not queue behind the explanations of other results.
@task(priority=-1)
def try_durations(result_id: UUID) -> None:
    work_through(result_id, Extra.objects.filter(topic=Topic.DURATION))


@sweep
def resume_extras() -> None:
    waiting = Extra.objects.filter(UNCLAIMED, pending=True).values_list("result", "topic")
    for result_id, asked in {(result_id, topic == Topic.DURATION) for result_id, topic in waiting}:
        (try_durations if asked else explain_result)(result_id)


@sweep
def resume_counts() -> None:
    for result_id in Result.objects.filter(UNCLAIMED, stage__in=COUNTING).values_list("pk", flat=True):
        count_ballots(result_id)
