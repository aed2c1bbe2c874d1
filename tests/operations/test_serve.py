import os
import re
import signal
import socket
from contextlib import suppress
from pathlib import Path

import pytest

from collective.background.queues import QUEUES
from tests.operations.servers import Visitor, eventually, hidden_fields, run


def test_two_machines_start_at_once_on_an_empty_database(start, empty_database_url):
    options = {"DATABASE_URL": empty_database_url, "wait": False}
    servers = [start("serve", "--demo", "--port", 0, machine=name, **options) for name in ("one", "two")]
    for server in servers:
        front = Visitor(server.ready().url).get("/")
        assert front.text.count('href="/c/metro/"') == 1
        assert "ERROR" not in server.output


def test_the_first_link_makes_an_organizer_and_a_restart_prints_none(serve, start, tmp_path):
    server = serve()
    link = re.search(rf"{server.url}(/\S+=\S+)", server.output)[1]
    visitor = Visitor(server.url)
    page = visitor.get(link).text
    account = {"name": "Town clerk", "email": "clerk@example.org", "password": "correct horse battery"}
    assert visitor.post(link, [*hidden_fields(page), *account.items()]).status == 302
    assert "Sign out" in visitor.get("/organize/").text
    stylesheet = re.search(r'href="(/static/css/site\.\w+\.css)"', page)[1]
    assert "--accent" in visitor.get(stylesheet).text
    for pid in server.family():
        with suppress(OSError):
            assert not re.search("numba|gurobi|highs", Path(f"/proc/{pid}/maps").read_text())

    os.killpg(server.popen.pid, signal.SIGINT)
    assert server.popen.wait(60) == 0
    assert server.family() == {}
    assert "Traceback" not in server.output

    manifest = tmp_path / "first/static/staticfiles.json"
    collected_at = manifest.stat().st_mtime_ns
    again = start("serve", "--port", server.url.rpartition(":")[2])
    assert "one-time link" not in again.output
    assert manifest.stat().st_mtime_ns == collected_at
    again.popen.terminate()
    assert again.popen.wait(60) == 0
    assert again.family() == {}


def test_what_dies_is_restarted_and_a_killed_parent_leaves_no_orphan(serve):
    server = serve()
    services = server.children()
    for child in services:
        os.kill(child, signal.SIGKILL)
    eventually(lambda: server.output.count("is started again") == len(services), "all are started again")

    def healthy():
        with suppress(OSError):
            return Visitor(server.url).get("/healthz").status == 200

    eventually(healthy, "the site is healthy")
    assert len(server.children()) == len(services)
    server.popen.kill()
    eventually(lambda: not server.family(), "its children have gone")


def test_a_process_whose_parent_died_before_it_could_start_does_not_stay(serve, tmp_path):
    server = serve(COLLECTIVE_WEB_PROCESSES="1")
    # Each queue's scheduler and workers, and the web process.
    count = sum(1 + queue.workers for queue in QUEUES) + 1

    def grandchildren():
        services = server.children()
        return {pid for pid, parent in server.family().items() if parent in services}

    eventually(lambda: len(grandchildren()) == count, "all have started")
    gate = tmp_path / "fork"
    gate.touch()
    killed = grandchildren()
    for pid in killed:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)

    def held():
        return set(map(int, gate.read_text().split())) - killed

    eventually(lambda: len(held()) == count, "their replacements are held up")
    server.popen.kill()
    eventually(lambda: set(server.family()) == held(), "their parents have gone")
    gate.unlink()
    eventually(lambda: not server.family(), "they have gone too")


def test_a_taken_port_is_named_even_when_its_holder_would_share_it(tmp_path):
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as holder:
        port = holder.getsockname()[1]
        refusal = run(tmp_path, "serve", "--port", port)
    assert refusal.returncode == 1
    assert refusal.stderr == (
        f"collective: Port {port} is in use. Stop what runs there, or choose another with --port.\n"
    )


@pytest.mark.parametrize("command", [("serve", "--port", 0), ("worker",)])
def test_a_database_that_does_not_answer_is_one_line(tmp_path, command):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"postgres://clerk:hunter2@127.0.0.1:{closed.getsockname()[1]}/votes"
        refusal = run(tmp_path, *command, DATABASE_URL=url)
    assert refusal.returncode == 1
    [line] = refusal.stderr.splitlines()
    assert line.startswith("collective: The database cannot be used")
    assert "hunter2" not in line
