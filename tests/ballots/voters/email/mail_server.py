"""A real SMTP server on loopback, which keeps what it gets and refuses what it is told to."""

import asyncio
import math
import re
import socket
import threading
from datetime import timedelta
from email import message_from_bytes, policy

from aiosmtpd.smtp import SMTP
from django.utils import timezone

from ballots.models import EmailVoter, MailingList
from tests import making


def run_worker_later():
    """When every wait for another try is over. The queue keeps its order."""
    now = timezone.now()
    MailingList.objects.update(due_at=now, lease_until=now - timedelta(minutes=1))
    EmailVoter.objects.filter(due_at__gt=now).update(due_at=now)
    making.run_worker()


class MailServer:
    def __init__(self):
        self.messages = []
        self.refusals = {}  # address: reply
        self.quota = math.inf  # how many messages it takes in all
        self.past_quota = ("DATA", "550 5.4.5 Daily user sending limit exceeded")
        self.envelopes = []
        self.options = {}  # for aiosmtpd
        self._socket = socket.socket()
        self._socket.bind(("127.0.0.1", 0))
        self.port = self._socket.getsockname()[1]
        self.is_down = False
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        listening = self._loop.create_server(self._protocol, sock=self._socket)
        self._server = asyncio.run_coroutine_threadsafe(listening, self._loop).result()

    def stop(self):
        asyncio.run_coroutine_threadsafe(self._close(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    @property
    def recipients(self):
        return [message["To"] for message in self.messages]

    def links_for(self, address):
        bodies = [message.get_content() for message in self.messages if message["To"] == address]
        return [re.search(r"https?://[^/]+(/\S+)", body)[1] for body in bodies]

    def code_for(self, address):
        return self.links_for(address)[0].partition("code=")[2]

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self._refusal_at("MAIL") or "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self._refusal_at("RCPT", address) or self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if refusal := self._refusal_at("DATA"):
            return refusal
        self.envelopes.append(envelope)
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def _refusal_at(self, command, address=""):
        at, reply = self.past_quota
        return at == command and len(self.messages) >= self.quota and reply.format(address)

    def _protocol(self):
        return (
            _HangUp() if self.is_down else SMTP(self, hostname="localhost", loop=self._loop, **self.options)
        )

    async def _close(self):
        self._server.close()
        others = asyncio.all_tasks() - {asyncio.current_task()}
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)


class _HangUp(asyncio.Protocol):
    def connection_made(self, transport):
        transport.close()
