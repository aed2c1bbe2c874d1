from argparse import ArgumentParser
from contextlib import closing
from functools import partial
from importlib import import_module
from ipaddress import ip_address
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.module_loading import import_string

from collective.operations import preparation, web, worker
from collective.operations.supervisor import Supervisor
from collective.settings import data_folder, environment


class Command(BaseCommand):
    help = "Run the site and its worker."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--demo", action="store_true", help="add three consultations with generated ballots"
        )
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine alone")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 takes any free port")

    def handle(self, *args: Any, demo: bool, host: str, port: int, **options: Any) -> None:
        listener = web.free_listener(host, port)
        if not settings.PUBLIC_URL:
            _go_by(listener)
        # What is loaded before the forks is loaded once.
        import_module(settings.ROOT_URLCONF)
        receiver, sender = Pipe(duplex=False)
        with closing(Supervisor()) as supervisor:
            # Apart, so that the web server inherits nothing that start-up loads.
            supervisor.run("Start-up", partial(_prepare, demo, sender))
            web.free_listener(*listener)
            worker.start(supervisor)
            supervisor.start("The web server", partial(web.serve, listener), ready=listener.answers)
            self._announce(listener, receiver.recv())
            supervisor.keep_running()

    def _announce(self, listener: web.Listener, link: str | None) -> None:
        lines = [f"Collective is running at {settings.SITE_URL}/"]
        if listener.url != settings.SITE_URL:
            lines.append(f"It listens on {listener.url}/")
        elif ip_address(listener.ip).is_unspecified:
            lines.append("If others know this machine by another address, set COLLECTIVE_URL to that.")
        if link:
            lines.append(f"Create the first organizer with this one-time link: {settings.SITE_URL}{link}")
        self.stdout.write("\n".join([*lines, "Press Ctrl-C to stop."]))
        self.stdout.flush()


def _go_by(listener: web.Listener) -> None:
    """With no public URL set, links lead to where we listen."""
    settings.SITE_URL = listener.url
    data_folder.keep_url(settings.DATA_DIR, listener.url)
    # A trial on the local network is reached by names that we cannot know.
    host = environment.host_of(listener.url) if ip_address(listener.ip).is_loopback else "*"
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, host]


def _prepare(demo: bool, answer: Connection) -> None:
    with preparation.startup_lock():
        preparation.prepare_database()
        if demo:
            import_string(settings.CREATE_DEMO)()
        answer.send(import_string(settings.FIRST_ORGANIZER_LINK)())
    preparation.collect_static_files()
