"""The worker: one of Huey's consumers for each queue."""

import os
from functools import partial
from typing import Any

from django.db import connections
from huey import consumer

from collective.background.queues import QUEUES, Queue, deferred
from collective.operations import processes
from collective.operations.supervisor import Supervisor
from collective.operations.task_watch import TaskWatch


class Scheduler(consumer.Scheduler):
    periodic_task_seconds = 2

    def initialize(self) -> None:
        processes.exit_with_parent()


class Worker(consumer.Worker):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.watch = TaskWatch()

    def initialize(self) -> None:
        self.watch.follow(self.huey)
        processes.exit_with_parent(last_words=self.watch.report_dropped)


class Consumer(consumer.Consumer):
    scheduler_class = Scheduler
    worker_class = Worker

    def check_worker_health(self) -> None:
        before = list(self.worker_threads)
        super().check_worker_health()
        for worker, process in before:
            if (worker, process) not in self.worker_threads:
                worker.watch.report_ended(process.exitcode)
            elif worker.watch.is_stuck():
                process.kill()

    def _set_signal_handlers(self) -> None:
        """The supervisor stops us. Unfinished tasks are then dropped, and taken up when their leases end."""


def start(supervisor: Supervisor) -> None:
    for queue in QUEUES:
        supervisor.start(f"The worker for {queue.name} tasks", partial(_consume, queue))
    supervisor.start("The warm-up", _warm_up, restart=False)


def _consume(queue: Queue) -> None:
    os.nice(queue.niceness)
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
