"""Things break under a real server, and nothing is lost."""

import json
import re
import socket
from contextlib import closing, contextmanager
from email import message_from_bytes, policy
from urllib.parse import urlsplit

import pytest
from aiosmtpd.controller import Controller
from django.urls import reverse

from ballots.models import Access, MailingList
from ballots.setup.lifecycle.actions import close_consultation
from ballots.voters.email.actions import add_voters
from results.models import CountStage, Result
from tests import making
from tests.operations.databases import sqlite_locked
from tests.operations.relay import Relay
from tests.operations.servers import POSTGRESQL, Visitor, eventually, filled_ballot, hidden_fields
from tests.operations.voters import Crowd, ballot_path, key_hashes, stored_key_hashes


def test_every_acknowledged_ballot_survives_a_killed_server_exactly_once(serve, opened):
    server = serve(COLLECTIVE_BALLOTS_PER_ADDRESS="1000000")
    crowd = Crowd(server.url, opened)
    crowd.wait_for(40)
    server.kill()
    crowd.stop()
    assert set(key_hashes(opened, crowd.acknowledged)) <= set(stored_key_hashes(opened))

    url = serve(COLLECTIVE_BALLOTS_PER_ADDRESS="1000000").url
    for visitor, fields in crowd.in_doubt:
        visitor.turn_to(url)
        assert visitor.post(ballot_path(opened), fields).status == 302
    sent = crowd.acknowledged + [fields for _visitor, fields in crowd.in_doubt]
    assert stored_key_hashes(opened) == key_hashes(opened, sent)
    opened.refresh_from_db()
    assert opened.turnout == len(sent)


@pytest.fixture
def fragile(database_url):
    """An address of the test's database, and a block inside which that address is no use."""
    if not POSTGRESQL:
        yield f"{database_url}?timeout=2", sqlite_locked
        return
    url = urlsplit(database_url)
    with closing(Relay(url.hostname, url.port or 5432)) as relay:

        @contextmanager
        def cut():
            relay.cut()
            yield
            relay.mend()

        user = url.netloc.rpartition("@")[0]
        yield url._replace(netloc=f"{user}@127.0.0.1:{relay.port}").geturl(), cut


def test_a_lost_database_costs_a_voter_nothing_and_the_site_recovers(serve, owner, fragile):
    consultation = making.opened(owner, rule="psf-borda")
    url, lost = fragile
    server, path = serve(DATABASE_URL=url), ballot_path(consultation)
    processes = server.children()
    voter = Visitor(server.url)
    fields = filled_ballot(voter, path, [3, 1, 2])
    with lost():
        refusal = voter.post(path, fields)
        if POSTGRESQL:
            health = voter.get("/healthz")
            assert (health.status, json.loads(health.text)["database"]) == (503, "down")
            eventually(lambda: "Error reading from queue" in server.output, "the worker has noticed")
    assert refusal.status == 503
    assert "We could not confirm your ballot" in refusal.text
    assert stored_key_hashes(consultation) == []

    assert voter.post(path, hidden_fields(refusal.text)).status == 302
    assert stored_key_hashes(consultation) == key_hashes(consultation, [fields])
    assert bytes(consultation.ballots.get().places) == bytes([2, 3, 1])

    # No request meets this outage, so the connections that it breaks are still held afterwards.
    with lost():
        pass
    assert {Visitor(server.url).get(path).status for _each in range(20)} == {200}
    close_consultation(consultation, owner)
    eventually(Result.objects.filter(stage=CountStage.READY).exists, "the same worker has counted")
    assert server.children() == processes
    assert dict(fields)["key"] not in server.output


class Inbox(list):
    async def handle_DATA(self, server, session, envelope):
        body = message_from_bytes(envelope.content, policy=policy.default).get_body(["plain"])
        self.append((*envelope.rcpt_tos, body.get_content()))
        return "250 OK"


def test_mail_waits_for_a_lost_mail_server_and_links_to_the_real_port(serve, owner, owner_client):
    consultation = making.opened(owner, access=Access.EMAIL)
    addresses = [f"resident{number}@example.org" for number in range(3)]
    add_voters(consultation, owner, "\n".join(addresses))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    inbox = Inbox()
    mail_server = Controller(inbox, hostname="127.0.0.1", port=port, ready_timeout=60)
    mail_server.start()
    try:
        with closing(Relay("127.0.0.1", port)) as relay:
            relay.cut()
            server = serve(EMAIL_URL=f"smtp://127.0.0.1:{relay.port}")
            eventually(
                MailingList.objects.exclude(problem="").filter(lease_token=None).exists, "sending failed"
            )
            assert "mail server" in owner_client.get(reverse("voters", args=[consultation.slug])).text
            relay.mend()
            # Stands in for the minutes between attempts.
            MailingList.objects.update(due_at=consultation.opens_at)
            eventually(lambda: len(inbox) >= len(addresses), "the mail has come")
    finally:
        mail_server.stop()
    assert sorted(address for address, _body in inbox) == addresses
    link, code = re.search(rf"{server.url}(/\S+code=(\S+))", inbox[0][1]).groups()
    voter = Visitor(server.url)
    assert voter.post(ballot_path(consultation), filled_ballot(voter, link, [2, 1, 3])).status == 302
    assert code not in server.output
    assert "@example.org" not in server.output
