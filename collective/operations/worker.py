"""The worker: one of Huey's consumers for each queue."""

import os
from functools import partial

from django.db import connections
from django.utils.module_loading import autodiscover_modules
from huey import consumer

from collective.background.queues import QUEUES, Queue, deferred
from collective.operations import processes
from collective.operations.supervisor import Supervisor


class Scheduler(consumer.Scheduler):
    periodic_task_seconds = 2

    def initialize(self) -> None:
        processes.exit_with_parent()


class Consumer(consumer.Consumer):
    scheduler_class = Scheduler

    def _set_signal_handlers(self) -> None:
        """The supervisor stops us. Unfinished tasks are then dropped, and taken up when their leases end."""


def start(supervisor: Supervisor) -> None:
    autodiscover_modules("tasks")
    for queue in QUEUES:
        supervisor.start(f"The worker for {queue.name} tasks", partial(_consume, queue))
    supervisor.start("The warm-up", _warm_up, restart=False)


def _consume(queue: Queue) -> None:
    os.nice(queue.niceness)
    queue.on_startup("exit with the consumer")(processes.exit_with_parent)
    queue.on_shutdown("close the connection")(connections.close_all)
    Consumer(
        queue,
        workers=queue.workers,
        worker_type="process",
        max_tasks=queue.max_tasks,
        max_delay=0.4,
        health_check_interval=0.1,
    ).run()


def _warm_up() -> None:
    os.nice(deferred.niceness)
    from collective.scheduling.solving import warm_up

    warm_up()
