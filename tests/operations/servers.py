"""Real `collective` processes on loopback, and a voter who speaks HTTP to them. Benchmarks use these too."""

import os
import re
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

import psycopg

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 180
POSTGRESQL = os.environ.get("TEST_DATABASE_URL", "")


def eventually(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting until {what}."
        time.sleep(0.05)
    return found


def postgresql_url(name):
    return urlsplit(POSTGRESQL)._replace(path=f"/{name}").geturl()


@contextmanager
def scratch_database(folder):
    if not POSTGRESQL:
        yield f"sqlite:///{folder}/scratch.sqlite3"
        return
    name = f"collective_test_{uuid.uuid4().hex}"
    with psycopg.connect(POSTGRESQL, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield postgresql_url(name)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def environment_for(folder, **settings):
    ours = ("COLLECTIVE_", "DJANGO_", "DATABASE_URL", "EMAIL_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {"COLLECTIVE_DATA_DIR": str(folder), "PYTHONPATH": str(ROOT)} | settings


def run(folder, *arguments, **settings):
    command = [sys.executable, "-m", "collective", *map(str, arguments)]
    environment = environment_for(folder, **settings)
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=PATIENCE)


class Process:
    """One `collective` command, in a process group of its own."""

    def __init__(self, folder, *arguments, **settings):
        folder.mkdir(exist_ok=True)
        self.log = folder / f"output-{time.monotonic_ns()}"
        with self.log.open("w") as log:
            self.popen = subprocess.Popen(
                [sys.executable, "-m", "collective", *map(str, arguments)],
                env=environment_for(folder, **settings),
                stdout=log,
                stderr=log,
                process_group=0,
            )

    @property
    def output(self):
        return self.log.read_text()

    @property
    def url(self):
        return re.findall(r"(?:running at|listens on) (\S+)/", self.output)[-1]

    def ready(self):
        eventually(lambda: "Ctrl-C" in self.output or self.popen.poll() is not None, "it has started")
        assert self.popen.poll() is None, self.output
        return self

    def wait_for_warm_up(self):
        """What then stays of `serve` is a consumer for each queue, and the web server."""
        # Benchmarks import this module before Django is set up.
        from collective.background.queues import QUEUES

        eventually(lambda: len(self.children()) == len(QUEUES) + 1, "the warm-up has ended")

    def family(self):
        """The parent of each live process in the group, by process id."""
        parents = {}
        for path in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                state, parent, group = path.read_text().rpartition(")")[2].split()[:3]
                if int(group) == self.popen.pid and state != "Z":
                    parents[int(path.parent.name)] = int(parent)
        return parents

    def children(self):
        """For `serve`, the consumer of each queue and then the web server."""
        pids = [pid for pid, parent in self.family().items() if parent == self.popen.pid]
        # Process ids start again from the bottom when they run out.
        return sorted(pids, key=lambda pid: (pid < self.popen.pid, pid))

    def kill(self):
        """Ends the whole group at once, as a power cut would."""
        if self.family():
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()
        eventually(lambda: not self.family(), "its processes have gone")


class Answer(NamedTuple):
    status: int
    text: str


class Visitor:
    """Keeps cookies and one connection, and follows no redirect."""

    def __init__(self, url):
        self.cookies = {}
        self.turn_to(url)

    def turn_to(self, url):
        self.connection = HTTPConnection(urlsplit(url).netloc, timeout=PATIENCE)

    def get(self, path):
        return self._ask("GET", path, None, {})

    def post(self, path, fields):
        return self._ask(
            "POST", path, urlencode(fields), {"Content-Type": "application/x-www-form-urlencoded"}
        )

    def upload(self, path, name, data):
        head = f'--part\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
        headers = {
            "Content-Type": "multipart/form-data; boundary=part",
            "X-CSRFToken": self.cookies["csrftoken"],
        }
        return self._ask("POST", path, head.encode() + data + b"\r\n--part--\r\n", headers)

    def _ask(self, method, path, body, headers):
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        self.connection.request(method, path, body, headers | {"Cookie": cookies})
        response = self.connection.getresponse()
        for cookie in response.headers.get_all("Set-Cookie", []):
            name, _equals, value = cookie.partition(";")[0].partition("=")
            self.cookies[name] = value
        return Answer(response.status, response.read().decode())


def hidden_fields(page):
    """Those of the page's first form."""
    return re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.partition("</form>")[0])


def filled_ballot(visitor, path, order):
    """Opens the ballot, and returns the fields that its form would send for this order."""
    page = visitor.get(path)
    assert page.status == 200, page.text
    kept = [(name, value) for name, value in hidden_fields(page.text) if name not in ("order", "touched")]
    return [*kept, ("touched", "1"), *(("order", str(number)) for number in order)]
