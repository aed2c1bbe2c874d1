from contextlib import closing
from typing import Any

from django.core.management import BaseCommand

from collective.operations import preparation, worker
from collective.operations.supervisor import Supervisor


class Command(BaseCommand):
    help = "Run a worker alone. It counts votes, reads imports, sends mail and closes votes on time."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        with preparation.startup_lock():
            preparation.prepare_database()
        self.stdout.write("The worker is running. Press Ctrl-C to stop.")
        self.stdout.flush()
        with closing(Supervisor()) as supervisor:
            worker.start(supervisor)
            supervisor.keep_running()
