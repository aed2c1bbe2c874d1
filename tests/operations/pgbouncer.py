"""A real PgBouncer on loopback, in transaction mode, in front of the tests' PostgreSQL server."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from collective.operations.web import Listener
from tests.operations.servers import eventually

PROGRAM = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")


def unused_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def pooled(database_url):
    """Yields the port. The pool is small, so that clients must share its connections."""
    server, port = urlsplit(database_url), unused_port()
    password = f"password={server.password}" if server.password else ""
    with tempfile.TemporaryDirectory() as name:
        settings = Path(name) / "pgbouncer.ini"
        settings.parent.chmod(0o755)
        settings.write_text(
            f"[databases]\n* = host={server.hostname} port={server.port or 5432} user={server.username} "
            f"{password}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\ndefault_pool_size = 3\nmax_client_conn = 200\n"
            "server_round_robin = 1\n"
        )
        settings.chmod(0o644)
        # It refuses to run as root.
        as_user = ["--user", "nobody"] if os.geteuid() == 0 else []
        process = subprocess.Popen([PROGRAM, "--quiet", *as_user, settings])
        try:
            eventually(lambda: process.poll() or Listener("127.0.0.1", port).answers(), "PgBouncer listens")
            assert process.poll() is None
            yield port
        finally:
            process.kill()
            process.wait()
