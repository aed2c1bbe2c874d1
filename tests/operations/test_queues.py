"""Work that an earlier release queued, under names that began with modules which have since moved."""

import pytest
from huey.api import Task
from huey.registry import Registry

from ballots.setup.lifecycle.actions import close_consultation
from collective.background import queues
from results.models import Result
from tests import making

RELEASED = {
    "clock": ["collective.background.queues.run_sweeps"],
    "mail": [
        *("ballots.tasks.mail.send_voter_mail", "ballots.tasks.mail.announce_result"),
        *("ballots.tasks.mail.erase_addresses", "collective.tasks.send_reset_mail"),
    ],
    "urgent": [
        *("ballots.tasks.imports.read_file", "ballots.tasks.order_search.search_order"),
        *("ballots.tasks.sealing.seal_votes", "results.revisions.counting.count_revision"),
        *("results.tasks.count_ballots", "results.tasks.try_durations", "results.tasks.follow_demo"),
    ],
    "deferred": [
        *("collective.api.profiles.solve_posted", "results.tasks.explain_result"),
        "results.tasks.write_downloads",
    ],
}


def left_waiting(queue, name, *arguments):
    """Stores the message that Huey's own registry makes for a task of this name."""
    module, _dot, function = name.rpartition(".")
    task, registry = type(function, (Task,), {"__module__": module}), Registry()
    registry.register(task)
    queue.flush()
    queue.storage.enqueue(queue.serializer.serialize(registry.create_message(task(arguments))))


@pytest.mark.parametrize(("queue", "name"), [(key, name) for key in RELEASED for name in RELEASED[key]])
def test_every_released_task_is_found_on_its_queue(queue, name):
    left_waiting(getattr(queues, queue), name, 7)
    task = getattr(queues, queue).dequeue()
    assert (task.name, task.args) == (name.rpartition(".")[2], (7,))


def test_a_waiting_count_is_done_once_and_needs_no_sweep(owner, opened):
    making.vote(opened, [3, 2, 1])
    close_consultation(opened, owner)
    result = Result.objects.get()
    left_waiting(queues.urgent, "results.tasks.count_ballots", result.pk)
    [waiting] = queues.urgent.pending()
    queues.urgent.enqueue(type(waiting)(waiting.args))
    queues.urgent.dequeue().execute()
    assert Result.objects.get().order == [3, 2, 1]
    assert not queues.urgent.pending()
