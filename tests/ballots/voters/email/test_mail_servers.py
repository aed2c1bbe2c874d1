"""Mail servers as they are: with quotas, rules about senders, and replies in words of their own."""

from datetime import timedelta

import pytest
from django.core import mail
from django.utils import timezone

from ballots.models import MailingList
from ballots.voters.email import mailing
from ballots.voters.email.actions import add_voters, remind_voters, voters_of
from collective.settings import environment
from tests import making
from tests.ballots.pages import text_of, url
from tests.ballots.voters.email.mail_server import run_worker_later

pytestmark = pytest.mark.slow

ADDRESSES = [f"resident{number:02}@example.org" for number in range(12)]


@pytest.fixture
def listed(owner, by_email, smtp):
    add_voters(by_email, owner, "\n".join(ADDRESSES))
    return by_email


def failed(consultation):
    return sorted(voters_of(consultation).filter(delivery="failed").values_list("address", flat=True))


@pytest.mark.parametrize(
    ("command", "reply", "cause"),
    [
        ("DATA", "550 5.4.5 Daily user sending quota exceeded", "quota is used up"),
        ("RCPT", "550 5.4.5 Tageskontingent erschoepft", "quota is used up"),
        ("DATA", "454 Throttling failure: Daily message quota exceeded", "quota is used up"),
        ("MAIL", "451 4.7.0 Too many messages", "quota is used up"),
        ("RCPT", "554 5.7.1 <{}>: Relay access denied", "will not relay"),
        ("RCPT", "530 5.7.0 Log in first", "password"),
        ("MAIL", "553 Not yours", "password or address"),
        ("DATA", "554 5.2.2 mailbox full", "one address after another"),
        ("RCPT", "550 No", "one address after another"),
    ],
)
def test_a_fault_of_the_server_pauses_the_list_and_all_are_reached_over_days(
    owner_client, listed, smtp, caplog, command, reply, cause
):
    smtp.quota, smtp.past_quota = 5, (command, reply)
    making.run_worker()
    page = text_of(owner_client.get(url("delivery", listed)))
    assert "5 of 12 sent" in page and cause in page and reply[:3] in page
    assert "resident" not in page + caplog.text
    smtp.quota = 10
    making.run_worker()
    assert len(smtp.messages) == 5  # it does not hammer the server
    for _try in range(4):
        run_worker_later()
    smtp.quota = 15
    run_worker_later()
    assert (sorted(smtp.recipients), failed(listed)) == (ADDRESSES, [])
    assert "paused" not in text_of(owner_client.get(url("delivery", listed)))


def test_a_pause_of_any_length_gives_up_on_no_one(monkeypatch, listed, smtp):
    monkeypatch.setattr(mailing, "MAX_REFUSALS", 1)
    smtp.quota = 0
    for _try in range(14):
        run_worker_later()
    assert failed(listed) == []
    assert MailingList.objects.get().due_at <= timezone.now() + timedelta(minutes=10)


def test_a_password_that_the_server_refuses_pauses_the_list(settings, owner_client, listed, smtp):
    smtp.options = {"auth_require_tls": False}
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "town", "outdated"
    making.run_worker()
    page = text_of(owner_client.get(url("delivery", listed)))
    assert "password" in page and "535" in page and failed(listed) == []


@pytest.mark.parametrize(
    ("reply", "how_many"),
    [
        ("550 5.1.1 <{}>: User unknown in relay recipient table", 8),
        ("552 5.2.2 Over quota", 8),
        ("550 No such user here", 8),
        ("550 5.7.1 Refused", 3),
    ],
)
def test_bad_addresses_in_a_row_pause_nothing(listed, smtp, reply, how_many):
    smtp.refusals = {address: reply.format(address) for address in ADDRESSES[:how_many]}
    making.run_worker()
    assert (failed(listed), smtp.recipients) == (ADDRESSES[:how_many], ADDRESSES[how_many:])


def test_an_unclear_refusal_of_the_last_few_is_tried_again(listed, smtp):
    smtp.quota, smtp.past_quota = 10, ("RCPT", "550 No")
    making.run_worker()
    smtp.quota = 20
    run_worker_later()
    assert sorted(smtp.recipients) == ADDRESSES


def test_rounds_of_reminders_reach_everyone_in_turn(owner, owner_client, listed, smtp):
    making.run_worker()
    smtp.messages.clear()
    for day in (1, 2, 3):
        smtp.quota = 5 * day
        MailingList.objects.update(reminded_at=None)
        remind_voters(listed, owner)
        run_worker_later()
        assert "quota is used up" in text_of(owner_client.get(url("voters", listed)))
    assert set(smtp.recipients) == set(ADDRESSES)


def test_a_new_invitation_goes_ahead_of_reminders(owner, listed, smtp):
    making.run_worker()
    remind_voters(listed, owner)
    add_voters(listed, owner, "zoe@example.org")
    making.run_worker()
    assert smtp.recipients[len(ADDRESSES)] == "zoe@example.org"


def test_all_lists_together_keep_to_the_operators_rate(settings, monkeypatch, owner):
    settings.MAILS_PER_HOUR = 60
    for town in ("one", "two"):
        add_voters(making.opened(owner, access="email"), owner, f"a@{town}.example b@{town}.example")
    start, sent = timezone.now(), []
    for seconds in range(0, 200, 20):
        monkeypatch.setattr(timezone, "now", lambda seconds=seconds: start + timedelta(seconds=seconds))
        making.run_worker()
        sent.append(len(mail.outbox))
    assert sent == [1, 1, 1, 2, 2, 2, 3, 3, 3, 4]
    assert [message.to[0][2:5] for message in mail.outbox] == ["one", "two", "one", "two"]


def test_a_domain_is_addressed_by_idna_2008(owner, by_email, smtp):
    add_voters(by_email, owner, "dev@straße.example\nben@xn--bcher-kva.example")
    assert add_voters(by_email, owner, "ben@bücher.example").count == 0
    making.run_worker()
    expected = ["ben@xn--bcher-kva.example", "dev@xn--strae-oqa.example"]
    assert [envelope.rcpt_tos[0] for envelope in smtp.envelopes] == smtp.recipients == expected


@pytest.mark.parametrize("name", ["Town hall: elections", "Hall, Town", "Urząd (wybory)", 'The "Hall"', ""])
def test_any_name_of_a_sender_works(settings, monkeypatch, owner, by_email, smtp, name):
    monkeypatch.setenv("COLLECTIVE_MAIL_FROM", f"{name} <vote@example.org>")
    settings.DEFAULT_FROM_EMAIL = environment.sender("COLLECTIVE_MAIL_FROM")
    add_voters(by_email, owner, ADDRESSES[0])
    making.run_worker()
    (sender,) = smtp.messages[0]["From"].addresses
    assert (sender.display_name, sender.addr_spec) == (name, "vote@example.org")
    assert smtp.envelopes[0].mail_from == "vote@example.org"


def test_one_mailbox_whose_refusal_reads_like_a_quota_holds_up_no_other(listed, smtp):
    smtp.refusals[ADDRESSES[0]] = "552 Quota exceeded"
    making.run_worker()
    assert smtp.recipients == ADDRESSES[1:]
