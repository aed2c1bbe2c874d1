from datetime import timedelta
from io import StringIO

import pytest
from axes.models import AccessAttempt
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from ballots.models import Consultation, Invitation
from ballots.team import actions as team
from ballots.team.accounts import actions as accounts
from collective.accounts import forms as account_forms
from collective.accounts.actions import RESETS_PER_ACCOUNT, request_reset
from collective.errors import InputError
from collective.models import ResetMail
from tests import making
from tests.ballots.pages import logged, shown_link, sign_up, text_of

pytestmark = pytest.mark.django_db
NEW_PASSWORD = "quite another password"


def sign_in(email, password=making.PASSWORD, client=None, **headers):
    return (client or Client()).post(reverse("sign-in"), {"username": email, "password": password}, **headers)


def invite(*arguments):
    call_command("invite", *arguments, stdout=(printed := StringIO()))
    return "/" + printed.getvalue().split()[-1].split("/", 3)[3]


def choose_password(client, link):
    form_page = client.get(link).url
    return client.post(form_page, {"new_password": NEW_PASSWORD})


def test_the_first_link_makes_an_administrator_who_owns_the_demo(client):
    demo = Consultation.objects.create(slug="demo", title="Demo", is_demo=True)
    link = accounts.first_organizer_link()
    assert link.partition("=")[2] not in str(list(Invitation.objects.values()))
    assert sign_up(client, link).url == "/organize/"
    user = get_user(client)
    assert (user.username, user.get_full_name()) == ("ada@example.org", "Ada")
    assert user.is_staff and user.is_superuser
    assert list(demo.team.values_list("user", "role")) == [(user.pk, "owner")]
    assert accounts.first_organizer_link() is None


def test_a_mail_scanner_spends_no_invitation(client):
    link = accounts.first_organizer_link()
    assert [Client().get(link).status_code, Client().head(link).status_code] == [200, 200]
    assert sign_up(client, link).status_code == 302


def test_of_several_first_links_only_one_can_be_used():
    links = [accounts.first_organizer_link() for _ in range(2)]
    rival = accounts.find_invitation(links[1].partition("=")[2])
    sign_up(Client(), links[0])
    assert [sign_up(Client(), link, "eve@example.org").status_code for link in links] == [404, 404]
    with pytest.raises(InputError, match="already been used"):
        accounts.sign_up(rival, "Eve", "eve@example.org", NEW_PASSWORD)
    assert User.objects.count() == 1


def test_a_first_link_is_void_once_an_organizer_came_another_way(client):
    link = accounts.first_organizer_link()
    making.organizer()
    assert client.get(link).status_code == 404


def test_an_invitation_expires(client):
    link = invite()
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "no longer works" in text_of(sign_up(client, link))


@pytest.mark.parametrize(
    ("entered", "message"),
    [
        ({"password": "short"}, "too short"),
        ({"password": "password123"}, "too common"),
        ({"name": "ada@example.org"}, "appears in the public log"),
        ({"email": "TAKEN@example.org"}, "already exists"),
    ],
)
def test_a_refused_sign_up_keeps_the_invitation(client, owner, entered, message):
    User.objects.create_user("taken@example.org")
    link = invite()
    response = sign_up(client, link, **entered)
    assert message in str(response.context["form"].errors)
    assert sign_up(client, link).status_code == 302


@pytest.mark.parametrize("arguments", [[], ["--administrator"]])
def test_the_command_invites_further_organizers(client, owner, arguments):
    sign_up(client, invite(*arguments))
    assert (get_user(client).is_staff, get_user(client).is_superuser) == (True, bool(arguments))


def test_signing_in_ignores_case_and_spaces(client, owner):
    assert sign_in(f" {owner.email.upper()} ", client=client).url == "/organize/"
    assert get_user(client) == owner


def test_wrong_passwords_lock_one_account_on_one_network_behind_a_proxy(settings, owner):
    settings.TRUSTED_PROXIES = 1
    for attempt in range(8):
        email = owner.email.upper() if attempt % 2 else owner.email
        sign_in(email, "wrong", HTTP_X_FORWARDED_FOR=f"192.0.2.{attempt}, 198.51.100.1")
    town_hall, home = {"HTTP_X_FORWARDED_FOR": "198.51.100.1"}, {"HTTP_X_FORWARDED_FOR": "198.51.100.2"}
    assert sign_in(making.organizer().email, **town_hall).status_code == 302
    assert sign_in(owner.email, **home).status_code == 302
    assert sign_in(owner.email, **town_hall).status_code == 429
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert sign_in(owner.email, **town_hall).status_code == 302


def test_one_network_cannot_try_every_account(monkeypatch, owner):
    monkeypatch.setattr(account_forms, "WRONG_PASSWORDS_PER_IP", 3)
    for number in range(3):
        assert "is wrong" in text_of(sign_in(f"guess{number}@example.org"))
    assert "Too many" in text_of(sign_in(owner.email))


def test_a_failed_sign_in_stores_neither_password_nor_invitation(client, owner):
    link = invite()
    client.post(reverse("sign-in", query={"next": link}), {"username": owner.email, "password": "misspelt"})
    stored = str(AccessAttempt.objects.values().get())
    assert link.partition("=")[2] not in stored and "misspelt" not in stored


def test_the_worker_mails_a_reset_link_that_works_once(client, owner, smtp):
    answers = [
        text_of(client.post(reverse("forgot-password"), {"email": email}, follow=True))
        for email in (owner.email.upper(), "nobody@example.org")
    ]
    assert answers[0] == answers[1] and smtp.messages == []
    making.run_worker()
    (link,) = smtp.links_for(owner.email)
    Client().get(link, follow=True)  # a mail scanner
    assert choose_password(client, link).url == "/organize/"
    assert get_user(client) == owner
    assert sign_in(owner.email, NEW_PASSWORD).status_code == 302
    assert "no longer works" in text_of(Client().get(link, follow=True))


def test_a_reset_mail_outlasts_a_dead_mail_server(owner, smtp):
    request_reset(owner.email, "127.0.0.1")
    smtp.is_down = True
    making.run_worker()
    smtp.is_down = False
    making.run_worker()
    assert smtp.messages == []
    ResetMail.objects.update(due_at=timezone.now())
    making.run_worker()
    assert smtp.recipients == [owner.email] and not ResetMail.objects.exists()


def test_resets_cannot_flood_a_mailbox(owner, smtp):
    for _ in range(5):
        request_reset(owner.email, "127.0.0.1")
        making.run_worker()
    assert len(smtp.messages) == RESETS_PER_ACCOUNT


def test_without_a_mail_server_the_command_resets_a_password_and_lifts_the_lock(client, owner):
    for _ in range(8):
        sign_in(owner.email, "wrong")
    assert "collective invite" in text_of(client.get(reverse("forgot-password")))
    choose_password(client, invite(owner.email.upper()))
    assert sign_in(owner.email, NEW_PASSWORD).status_code == 302
    with pytest.raises(InputError, match="No account has the address"):
        invite("nobody@example.org")


def test_a_name_changes_freely_and_an_address_needs_the_password(owner, owner_client):
    def save(**details):
        response = owner_client.post(reverse("account"), {"form": "details", "name": "Ada L."} | details)
        owner.refresh_from_db()
        return response

    save(email=owner.email)
    assert owner.get_full_name() == "Ada L."
    assert "not your current password" in text_of(save(email="new@example.org"))
    assert "already exists" in text_of(save(email=making.organizer().email, password=making.PASSWORD))
    save(email="New@example.org", password=making.PASSWORD)
    assert owner.username == owner.email == "new@example.org"


def test_a_new_password_signs_other_browsers_out(owner, owner_client):
    elsewhere = making.signed_in(owner)
    form = {"form": "password", "old_password": "wrong", "new_password": NEW_PASSWORD}
    assert "not your current password" in text_of(owner_client.post(reverse("account"), form))
    owner_client.post(reverse("account"), form | {"old_password": making.PASSWORD})
    assert [browser.get("/organize/").status_code for browser in (owner_client, elsewhere)] == [200, 302]


def test_only_an_administrator_invites_and_revokes(owner_client):
    administrator = making.signed_in(making.organizer(is_superuser=True))
    assert owner_client.post(reverse("organizers"), {"form": "invite"}).status_code == 403
    link = shown_link(administrator.post(reverse("organizers"), {"form": "invite", "note": "Ada"}))
    revoke = reverse("revoke-organizer", args=[Invitation.objects.get().pk])
    assert owner_client.post(revoke).status_code == 403
    assert Client().get(link).status_code == 200
    administrator.post(revoke)
    assert Client().get(link).status_code == 404


def test_a_team_member_becomes_an_organizer_by_invitation(owner):
    clerk = making.organizer(is_staff=False)
    making.signed_in(clerk).post(invite())
    clerk.refresh_from_db()
    assert (clerk.is_staff, clerk.is_superuser) == (True, False)


def test_closing_an_account_hands_its_consultations_over(owner, owner_client, opened):
    administrator, email = making.organizer(is_superuser=True), owner.email
    link = team.invite_member(opened, owner, "owner")
    making.signed_in(administrator).post(reverse("close-account", args=[owner.pk]))
    assert list(opened.team.values_list("user", "role")) == [(administrator.pk, "owner")]
    assert logged(opened)[-1] == f"Took account {owner.pk} ({owner.first_name}) off the team."
    assert owner_client.get("/organize/").status_code == 302
    assert sign_in(email).status_code == 200 and Client().get(link).status_code == 404
    with pytest.raises(InputError, match="your own account"):
        accounts.close_account(administrator, administrator.pk)
