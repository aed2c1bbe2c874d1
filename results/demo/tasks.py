from uuid import UUID

from collective.background.queues import urgent
from results.demo import following


@urgent.task(due=following.demos_to_follow)
def follow_demo(result_id: UUID) -> None:
    for result in following.demos_to_follow().filter(pk=result_id):
        following.follow_demo(result)
