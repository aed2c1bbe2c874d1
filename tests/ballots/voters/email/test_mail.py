from datetime import timedelta

import pytest
from django.core.mail.backends.smtp import EmailBackend
from django.test import Client
from django.utils import timezone, translation

from ballots.models import Consultation, MailingList
from ballots.voters.email import actions as email_voters
from ballots.voters.email import mailing as voter_mail
from ballots.voters.email.actions import add_voters, remind_voters, voters_of
from collective.background import mail as sending
from collective.errors import InputError
from collective.web.wording import moment_in_words
from tests import making
from tests.ballots.pages import text_of, url
from tests.ballots.visiting import send_ballot, stored_orders
from tests.ballots.voters.email.mail_server import run_worker_later

ADA, BOB, CY = ALL = ["ada@example.org", "bob@example.org", "cy@example.org"]


@pytest.fixture
def listed(owner, by_email, smtp):
    add_voters(by_email, owner, "\n".join(ALL))
    return by_email


def deliveries(consultation):
    return list(voters_of(consultation).order_by("address").values_list("delivery", flat=True))


def test_each_voter_gets_one_link_that_a_mail_scanner_does_not_spend(listed, smtp):
    making.run_worker()
    making.run_worker()
    assert smtp.recipients == ALL and len({smtp.code_for(address) for address in ALL}) == 3
    assert smtp.messages[0]["Subject"] == "You are invited to vote: Town works"
    (link,) = smtp.links_for(ADA)
    assert Client().get(link).status_code == 200
    send_ballot(Client(), listed, [2, 3, 1], link.removeprefix(url("vote", listed)))
    assert stored_orders(listed) == [[2, 3, 1]] and deliveries(listed) == ["sent"] * 3


def test_mail_goes_out_only_while_voting_is_under_way(owner, smtp):
    now, day = timezone.now(), timedelta(days=1)
    draft, scheduled, overdue = (
        making.draft(owner, access="email"),
        making.opened(owner, access="email", opens_at=now + day),
        making.opened(owner, access="email"),
    )
    for consultation, address in zip((draft, scheduled, overdue), ALL, strict=True):
        add_voters(consultation, owner, address)
    Consultation.objects.filter(pk=overdue.pk).update(closes_at=now)
    assert not voter_mail.lists_with_mail_due().exists()
    Consultation.objects.filter(pk=scheduled.pk).update(opens_at=now)
    for mailing_list in MailingList.objects.all():
        voter_mail.send_due_mail(mailing_list.pk)
    assert smtp.recipients == [BOB]


def test_a_long_list_goes_out_in_turns(monkeypatch, listed, smtp):
    monkeypatch.setattr(voter_mail, "MAILS_PER_TURN", 2)
    making.run_worker()
    assert smtp.recipients == [ADA, BOB]
    making.run_worker()
    assert smtp.recipients == ALL


def test_mail_is_in_the_consultations_language_and_zone(owner, smtp):
    deadline = (timezone.now() + timedelta(days=400)).replace(month=7, day=1, hour=10, minute=0)
    add_voters(making.opened(owner, access="email", language="fr", closes_at=deadline), owner, ADA)
    with translation.override("pl"):
        making.run_worker()
    with translation.override("fr"):
        in_french = moment_in_words(deadline, "Europe/Paris")
    assert in_french != moment_in_words(deadline, "Europe/Paris") and "12:00 CEST" in in_french
    assert in_french in smtp.messages[0].get_content()


@pytest.mark.parametrize(
    "title",
    ["Łódź & <b>co</b> 100%s", "Works\r\nBcc: eve@example.org", "=?utf-8?q?Other=0Atext?= " * 5, "é" * 200],
)
def test_a_title_stays_text(owner, smtp, title):
    consultation = making.opened(owner, access="email", title=title)
    add_voters(consultation, owner, ADA)
    making.run_worker()
    (message,) = smtp.messages
    assert message["Subject"].strip() == f"You are invited to vote: {consultation.title}"
    assert message["Bcc"] is None and consultation.title in message.get_content()


def test_a_dead_server_loses_nothing_however_long_it_is_down(monkeypatch, owner_client, listed, smtp):
    monkeypatch.setattr(voter_mail, "MAX_REFUSALS", 2)
    smtp.is_down = True
    for _ in range(3):
        run_worker_later()
    assert "the mail server cannot be used" in text_of(owner_client.get(url("voters", listed)))
    smtp.is_down = False
    making.run_worker()
    assert smtp.messages == [] and deliveries(listed) == ["waiting"] * 3
    run_worker_later()
    assert sorted(smtp.recipients) == ALL
    assert "cannot be used" not in text_of(owner_client.get(url("voters", listed)))


def test_the_wait_doubles_up_to_a_limit():
    waits = [
        sending.next_try(failures, timedelta(minutes=3)) - timezone.now() for failures in (1, 2, 3, 4, 999)
    ]
    assert [wait.total_seconds() for wait in waits] == pytest.approx([30, 60, 120, 180, 180], abs=10)


def test_a_mail_that_ends_the_connection_holds_up_no_other(listed, smtp):
    smtp.refusals[ADA] = "421 Closing"
    making.run_worker()
    MailingList.objects.update(due_at=timezone.now())
    making.run_worker()
    assert deliveries(listed) == ["waiting", "sent", "sent"]


def test_refusals_are_shown_and_only_passing_ones_are_retried(owner_client, listed, smtp):
    smtp.refusals = {ADA: "450 Greylisted", BOB: "550 No such user"}
    making.run_worker()
    page = text_of(owner_client.get(url("voters", listed)))
    assert f"{ADA} Waiting 450 Greylisted" in page and f"{BOB} Failed 550 No such user" in page
    smtp.refusals = {}
    making.run_worker()
    assert smtp.recipients == [CY]
    run_worker_later()
    assert deliveries(listed) == ["sent", "failed", "sent"]
    owner_client.post(url("resend-failed", listed))
    making.run_worker()
    assert smtp.recipients == [CY, ADA, BOB]


def test_a_mailbox_that_stays_full_fails_in_the_end(monkeypatch, listed, smtp):
    monkeypatch.setattr(voter_mail, "MAX_REFUSALS", 3)
    smtp.refusals[ADA] = "452 Mailbox full"
    for _ in range(3):
        run_worker_later()
    assert deliveries(listed) == ["failed", "sent", "sent"]


def test_a_killed_worker_repeats_one_mail_at_most_with_the_same_link(monkeypatch, listed, smtp):
    def die_after_sending_to_bob(backend, messages):
        send(backend, messages)
        if messages[0].to == [BOB]:
            raise KeyboardInterrupt

    send = EmailBackend.send_messages
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(EmailBackend, "send_messages", die_after_sending_to_bob)
        making.run_worker()
    making.run_worker()
    assert smtp.recipients == [ADA, BOB]  # the dead worker's lease still holds
    run_worker_later()
    assert sorted(smtp.recipients) == [ADA, BOB, BOB, CY] and len(set(smtp.links_for(BOB))) == 1


def test_reminders_go_only_to_those_who_have_not_voted_and_repeat_the_link(owner, listed, smtp):
    making.run_worker()
    making.vote(listed, [1, 2, 3], smtp.code_for(ADA))
    remind_voters(listed, owner)
    making.vote(listed, [1, 2, 3], smtp.code_for(BOB))
    making.run_worker()
    assert smtp.recipients == [*ALL, CY]
    assert smtp.messages[-1]["Subject"] == "Reminder to vote: Town works"
    assert len(set(smtp.links_for(CY))) == 1
    with pytest.raises(InputError, match="already sent"):
        remind_voters(listed, owner)


def test_a_link_sent_again_works_after_the_secret_key_has_changed(settings, owner, listed, smtp):
    making.run_worker()
    settings.SECRET_KEY = "another key"
    email_voters.send_again(listed, owner, voters_of(listed).get(address=ADA).pk)
    making.run_worker()
    making.vote(listed, [1, 2, 3], smtp.links_for(ADA)[1].partition("code=")[2])
    making.vote(listed, [3, 2, 1], smtp.code_for(BOB))
    assert stored_orders(listed) == [[1, 2, 3], [3, 2, 1]]
