from datetime import timedelta

import pytest
from django.utils import timezone

from ballots.models import Consultation
from ballots.setup.lifecycle.actions import close_consultation
from ballots.voters.email.actions import add_voters, remind_voters, voters_of
from collective.models import Branding
from results.counting.actions import publish_result
from tests import making
from tests.ballots.pages import text_of, url
from tests.ballots.voters.email.mail_server import run_worker_later

ADA, BOB, CY = ALL = ["ada@example.org", "bob@example.org", "cy@example.org"]


@pytest.fixture
def counted(owner, smtp):
    """Ada has voted, Bob has not, and the invitation to Cy was refused."""
    consultation = making.opened(owner, access="email", rule="psf-borda", erase_after_days=0)
    smtp.refusals[CY] = "552 5.2.2 Mailbox full"
    add_voters(consultation, owner, " ".join(ALL))
    making.run_worker()
    making.vote(consultation, [1, 2, 3], smtp.code_for(ADA))
    remind_voters(consultation, owner)
    close_consultation(consultation, owner)
    smtp.messages, smtp.refusals = [], {}
    making.run_worker()
    return consultation


def test_everyone_gets_the_same_mail_once_and_is_then_erased(owner, counted, smtp):
    assert smtp.messages == []
    publish_result(counted, owner)
    for _ in range(3):
        run_worker_later()
    assert smtp.recipients == ALL and not voters_of(counted).exists()
    ((subject, body),) = {(message["Subject"], message.get_content()) for message in smtp.messages}
    assert subject == "The result is in: Town works"
    assert smtp.links_for(BOB) == [url("results", counted)] and "code" not in body


@pytest.mark.slow
def test_erasure_waits_for_a_quota_but_not_for_ever(owner, owner_client, counted, smtp):
    smtp.quota = 1
    publish_result(counted, owner)
    for _ in range(2):
        run_worker_later()
    page = text_of(owner_client.get(url("voters", counted)))
    assert "Still to go: 2." in page and "quota is used up" in page
    Consultation.objects.update(published_at=timezone.now() - timedelta(days=30))
    making.run_worker()
    assert not voters_of(counted).exists()


def test_an_owners_erasure_waits_for_the_mail(owner, owner_client, counted, smtp):
    Consultation.objects.update(erase_after_days=30)
    publish_result(counted, owner)
    assert "as soon as everyone" in text_of(owner_client.post(url("erase-addresses", counted), follow=True))
    for _ in range(2):
        making.run_worker()
    assert smtp.recipients == ALL and not voters_of(counted).exists()
    assert counted.log.get(action="addresses-erased").actor == owner.get_full_name()


def test_an_owner_may_choose_not_to_wait(owner, owner_client, counted, smtp):
    publish_result(counted, owner)
    owner_client.post(url("erase-addresses", counted), {"at_once": ""})
    assert not voters_of(counted).exists()
    making.run_worker()
    assert smtp.messages == []


def test_every_mail_names_who_runs_it_and_follows_the_translations(owner, smtp):
    consultation = making.opened(owner, access="email", rule="psf-borda", language="fr")
    Consultation.objects.update(
        run_by="Parks & <Roads>",
        contact="01 23 45 67 89",
        description="In English",
        translations={"fr": {"title": "Travaux", "description": "En **français**"}},
    )
    add_voters(consultation, owner, f"{ADA} {BOB}")
    making.run_worker()
    making.vote(consultation, [1, 2, 3], smtp.code_for(ADA))
    remind_voters(consultation, owner)
    making.run_worker()
    close_consultation(consultation, owner)
    making.run_worker()
    publish_result(consultation, owner)
    making.run_worker()
    assert smtp.recipients == [ADA, BOB, BOB, ADA, BOB] and "En français" in smtp.messages[0].get_content()
    for message in smtp.messages:
        assert message["Subject"].endswith("Travaux")
        assert all(text in message.get_content() for text in ("Travaux", "Parks & <Roads>", "01 23 45 67 89"))


def test_without_a_name_of_its_own_the_site_or_the_owners_sign(owner, by_email, smtp):
    for address in (ADA, BOB):
        add_voters(by_email, owner, address)
        making.run_worker()
        Branding.objects.get_or_create(name="Town of Example")
    names = [message.get_content().strip().rpartition("run by ")[2] for message in smtp.messages]
    assert names == [f"{owner.get_full_name()}.", "Town of Example."]
