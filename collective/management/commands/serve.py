import logging
import time
from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from ipaddress import ip_address
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from collective import data_folder, environment
from collective.logs import DATABASE_AWAY, database_refusal
from collective.operations import preparation, processes, web, worker

logger = logging.getLogger(__name__)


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
        processes.exit_on_signals()
        address = web.free_address(host, port)
        if not settings.PUBLIC_URL:
            _go_by(address)
        children: dict[str, BaseProcess] = {}
        try:
            link = _prepare_apart(children, demo)
            web.free_address(*address)
            services = {"The worker": worker.work, "The web server": partial(web.serve, address)}
            children |= {name: processes.fork(name, service) for name, service in services.items()}
            while not address.answers():
                if wait([children["The web server"].sentinel], 0.05):
                    raise SystemExit(1)
            self._announce(address, link)
            _keep_running(children, services)
        finally:
            processes.stop(children.values(), patience=8)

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


def _prepare_apart(children: dict[str, BaseProcess], demo: bool) -> str | None:
    """Returns the first organizer's link. The web server must inherit nothing that start-up loads."""
    receiver, sender = Pipe(duplex=False)
    children["Start-up"] = processes.fork("Start-up", partial(_prepare, demo, sender))
    children["Start-up"].join()
    if children.pop("Start-up").exitcode:
        raise SystemExit(1)
    link: str | None = receiver.recv()
    return link


def _prepare(demo: bool, answer: Connection) -> None:
    from ballots.actions.accounts import first_organizer_link

    try:
        with preparation.alone():
            preparation.prepare_database()
            if demo:
                from results.demo import create_demo

                create_demo()
            answer.send(first_organizer_link())
    except DATABASE_AWAY as error:
        raise database_refusal(error) from None
    preparation.collect_static_files()


def _keep_running(children: dict[str, BaseProcess], services: dict[str, Callable[[], None]]) -> None:
    while True:
        wait([child.sentinel for child in children.values()], 1)
        for name, child in children.items():
            if not child.is_alive():
                time.sleep(1)
                logger.error("%s stopped with status %s, and is started again", name, child.exitcode)
                children[name] = processes.fork(name, services[name])
