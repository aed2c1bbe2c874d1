"""Whatever the team times, it takes as long whether Ada or Bob was the one who voted."""

from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from ballots.models import Delivery
from ballots.models.voters import MailPace
from ballots.voters.email import actions as email_voters
from ballots.voters.email import mailing
from collective.models import ONLY_ROW
from tests import making

pytestmark = pytest.mark.slow

ADA, BOB, OWN = "ada@example.org", "bob@example.org", "team@example.org"


class Clock:
    """Time passes only while the mailer sleeps or sends, and between the worker's runs."""

    def __init__(self):
        self.start, self.seconds = timezone.now(), 0

    def now(self):
        return self.start + timedelta(seconds=self.seconds)

    def monotonic(self):
        return self.seconds

    def sleep(self, seconds):
        self.seconds += seconds

    def run_until(self, condition):
        while making.run_worker() or not condition():
            self.sleep(2)
            assert self.seconds < 1000


@pytest.fixture
def clock(by_email, monkeypatch):
    clock, mail_server = Clock(), mailing.mail_server

    @contextmanager
    def slow_server(topic):
        with mail_server(topic) as send:
            yield lambda message: (clock.sleep(1.5), send(message))

    MailPace.objects.create(pk=ONLY_ROW, next_at=clock.now())  # Its default reads the real clock.
    monkeypatch.setattr(timezone, "now", clock.now)
    monkeypatch.setattr(mailing, "time", clock)
    monkeypatch.setattr(mailing, "mail_server", slow_server)
    return clock


@pytest.fixture
def either_way(owner, by_email, smtp, clock):
    """Bob is taken off the list, so the reminder is for Ada and for the team's own mailbox."""
    email_voters.add_voters(by_email, owner, f"{ADA} {BOB} {OWN}")
    making.run_worker()
    voters = email_voters.voters_of(by_email)

    def run(measure):
        seen, began = [], clock.seconds
        for address in (ADA, BOB):
            with transaction.atomic():
                clock.seconds = began
                making.vote(by_email, [1, 2, 3], smtp.code_for(address))
                email_voters.remove_voter(by_email, owner, voters.get(address=BOB).pk)
                del smtp.messages[3:]
                email_voters.remind_voters(by_email, owner)
                measure(voters)
                seen.append(clock.seconds - began)
                transaction.set_rollback(True)
        assert seen[0] == pytest.approx(seen[1], abs=1e-6)
        return seen[0]

    return run


@pytest.mark.parametrize(("address", "wait"), [(ADA, 10), (OWN, 50)], ids=["alone", "beside the team's own"])
def test_sending_a_link_again_after_a_reminder(owner, by_email, clock, either_way, settings, address, wait):
    settings.MAILS_PER_HOUR = 80

    def measure(voters):
        if address == ADA:
            email_voters.remove_voter(by_email, owner, voters.get(address=OWN).pk)
        until = clock.seconds + wait
        clock.run_until(lambda: clock.seconds >= until)
        email_voters.send_again(by_email, owner, voters.get(address=address).pk)
        clock.run_until(lambda: voters.get(address=address).delivery == Delivery.SENT)

    assert either_way(measure) >= 45


@pytest.mark.parametrize("mails_per_hour", [0, 80])
def test_the_next_reminder_in_the_round(smtp, clock, either_way, settings, mails_per_hour):
    settings.MAILS_PER_HOUR = mails_per_hour
    assert either_way(lambda voters: clock.run_until(lambda: smtp.recipients.count(OWN) == 2)) >= 3


def test_the_mail_of_another_consultation(owner, smtp, clock, either_way, settings):
    settings.MAILS_PER_HOUR = 80

    def measure(voters):
        email_voters.add_voters(making.opened(owner, access="email"), owner, "other@example.org")
        clock.run_until(lambda: "other@example.org" in smtp.recipients)

    assert either_way(measure) >= 45
