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

from ballots.actions.accounts import first_organizer_link
from collective import data_folder, environment
from collective.logs import DATABASE_AWAY, database_refusal
from collective.operations import preparation, web, worker
from collective.operations.supervisor import Supervisor
from results.demo import create_demo


class Command(BaseCommand):
    help = "Run the site and its worker."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--demo", action="store_true", help="add two consultations with generated ballots"
        )
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine alone")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 takes any free port")

    def handle(self, *args: Any, demo: bool, host: str, port: int, **options: Any) -> None:
        address = web.free_address(host, port)
        if not settings.PUBLIC_URL:
            _go_by(address)
        # What is loaded before the forks is loaded once.
        import_module(settings.ROOT_URLCONF)
        receiver, sender = Pipe(duplex=False)
        with closing(Supervisor()) as supervisor:
            # Apart, so that the web server inherits nothing that start-up loads.
            supervisor.run("Start-up", partial(_prepare, demo, sender))
            web.free_address(*address)
            supervisor.start("The worker", worker.work)
            supervisor.start("The web server", partial(web.serve, address), ready=address.answers)
            self._announce(address, receiver.recv())
            supervisor.keep_running()

    def _announce(self, address: web.Address, link: str | None) -> None:
        lines = [f"Collective is running at {settings.SITE_URL}/"]
        if address.url != settings.SITE_URL:
            lines.append(f"It listens on {address.url}/")
        elif ip_address(address.ip).is_unspecified:
            lines.append("If others know this machine by another address, set COLLECTIVE_URL to that.")
        if link:
            lines.append(f"Create the first organizer with this one-time link: {settings.SITE_URL}{link}")
        self.stdout.write("\n".join([*lines, "Press Ctrl-C to stop."]))
        self.stdout.flush()


def _go_by(address: web.Address) -> None:
    """With no public address set, links lead to where we listen."""
    settings.SITE_URL = address.url
    data_folder.keep_address(settings.DATA_DIR, address.url)
    # A trial on the local network is reached by names that we cannot know.
    host = environment.host_of(address.url) if ip_address(address.ip).is_loopback else "*"
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, host]


def _prepare(demo: bool, answer: Connection) -> None:
    try:
        with preparation.alone():
            preparation.prepare_database()
            if demo:
                create_demo()
            answer.send(first_organizer_link())
    except DATABASE_AWAY as error:
        raise database_refusal(error) from None
    preparation.collect_static_files()
