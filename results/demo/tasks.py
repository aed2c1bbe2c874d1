from uuid import UUID

from collective.background.queues import sweep, urgent
from results.demo import following


@urgent.task()
def follow_demo(result_id: UUID) -> None:
    for result in following.demos_to_follow().filter(pk=result_id):
        following.follow_demo(result)


@sweep
def find_demos_to_follow() -> None:
    for result_id in following.demos_to_follow().values_list("pk", flat=True):
        follow_demo(result_id)
