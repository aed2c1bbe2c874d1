"""Many HTTP clients in one thread, light enough to leave the processor to the server."""

import asyncio
import re
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from urllib.parse import urlsplit

_LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)

# The requests that one voter makes, each with the status that it should get.
Visit = list[tuple[bytes, int]]


@dataclass
class Measured:
    visits: int = 0
    errors: int = 0
    seconds: float = 0
    latencies: list[float] = field(default_factory=list)

    @property
    def rate(self) -> float:
        return self.visits / self.seconds

    def milliseconds(self, share: float) -> float:
        return 1000 * sorted(self.latencies)[int(share * (len(self.latencies) - 1))]


def request(path: str, headers: str, body: str = "") -> bytes:
    form = (
        f"Content-Type: application/x-www-form-urlencoded\r\nContent-Length: {len(body)}\r\n" if body else ""
    )
    method = "POST" if body else "GET"
    return f"{method} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n{headers}{form}\r\n{body}".encode()


def drive(url: str, clients: int, seconds: float, next_visit: Callable[[], Visit], into: Measured) -> None:
    """Each client starts its next visit as soon as the last is answered."""
    started = time.monotonic()

    async def client() -> None:
        reader, writer = await asyncio.open_connection(urlsplit(url).hostname, urlsplit(url).port)
        while time.monotonic() < started + seconds:
            failed = False
            for message, status in next_visit():
                sent = time.monotonic()
                writer.write(message)
                head = await reader.readuntil(b"\r\n\r\n")
                await _read_body(reader, head)
                into.latencies.append(time.monotonic() - sent)
                failed |= int(head[9:12]) != status
            into.errors += failed
            into.visits += not failed
        writer.close()

    async def crowd() -> None:
        await asyncio.wait_for(asyncio.gather(*(client() for _each in range(clients))), seconds + 60)

    asyncio.run(crowd())
    into.seconds += time.monotonic() - started


async def _read_body(reader: asyncio.StreamReader, head: bytes) -> None:
    if length := _LENGTH.search(head):
        await reader.readexactly(int(length[1]))
    else:
        await reader.readuntil(b"0\r\n\r\n")
