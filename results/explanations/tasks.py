from uuid import UUID

from collective.background.leases import UNCLAIMED
from collective.background.queues import deferred, sweep, urgent
from results.explanations.work import work_through
from results.models import Explanation, Topic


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
