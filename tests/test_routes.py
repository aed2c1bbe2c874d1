"""Every page, tried by every kind of visitor. tests/api/test_permissions.py does the same for the API."""

from datetime import date

import pytest
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.test import Client
from django.urls import get_resolver, reverse

from ballots.models import Invitation
from ballots.models.picture import Use
from ballots.paper import actions as paper
from ballots.presentation.actions import read_picture, set_picture
from ballots.setup.lifecycle.actions import close_consultation, open_consultation
from ballots.team import actions as team
from ballots.team.accounts import actions as accounts
from ballots.voters.codes import actions as codes
from ballots.voters.email import actions as email_voters
from collective.accounts.actions import reset_link
from collective.api.tokens import create_token
from collective.branding.actions import set_branding
from collective.models import Branding
from results.counting.actions import publish_result
from results.progress.actions import record_progress
from results.revisions.actions import publish_revision, replan
from tests import making
from tests.ballots.presentation.photos import photo
from tests.ballots.visiting import send_ballot
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.results.routes import RESULTS

pytestmark = pytest.mark.slow

OWNER = {"owner"}
EDITORS = OWNER | {"editor"}
TEAM = EDITORS | {"clerk"}
ORGANIZERS = {"owner", "other owner", "administrator"}
ACCOUNTS = TEAM | ORGANIZERS
EVERYONE = ACCOUNTS | {"stranger", "voter"}

PAGES = [
    (EVERYONE, "home accessibility picture healthz set-language branding-colours branding-logo"),
    (EVERYONE, "sign-in sign-out join forgot-password reset-password"),
    (EVERYONE, "consultation vote receipt come-back forget short-link"),
    (ACCOUNTS, "organize account api-tokens"),
    (ORGANIZERS, "new-consultation from-file"),
    ({"administrator"}, "organizers close-account revoke-organizer branding"),
    (TEAM, "manage preview turnout qr-code log team result-progress"),
    (TEAM, "paper paper-ballot correct-sheet withdraw-sheet"),
    (EDITORS, "open example-schedule expect-paper export-jobs translations"),
    (EDITORS, "pictures cover-picture map-picture job-picture pins"),
    (EDITORS, "settings extend-deadline close return-to-draft count-again try-duration"),
    (EDITORS, "add-job change-job remove-job import-jobs imports remove-import"),
    (EDITORS, "voters code-batch codes-csv code-slips withdraw-codes"),
    (EDITORS, "delivery remind-voters resend-failed resend-link remove-voter clear-voters"),
    (OWNER, "delete start-count publish erase-addresses change-role remove-member revoke-invitation"),
    # An editor could too, with an account that may start consultations, or for a file or token of their own.
    (OWNER, "duplicate import revoke-api-token"),
]
PUBLISHED_RESULTS = ["results-embed", "results-picture"]
ONCE_PUBLISHED = [
    (EVERYONE, "progress progress-history progress-embed progress-feed"),
    (EVERYONE, "revisions revision revision-bundle revision-csv revision-xlsx"),
    (EDITORS, "record-progress record-item remove-progress-picture progress-spreadsheet progress-xlsx"),
    (OWNER, "replan replan-try replan-again"),
]
TABLE, LATER_TABLE = (
    {name: audience for audience, names in rows for name in names.split()} for rows in (PAGES, ONCE_PUBLISHED)
)


def routes(patterns):
    for pattern in patterns:
        if not hasattr(pattern, "url_patterns"):
            yield pattern
        elif pattern.namespace != "api":
            yield from routes(pattern.url_patterns)


def arguments_of(name):
    [(_pattern, arguments)], *_rest = get_resolver().reverse_dict[name]
    return arguments


class Town:
    """A consultation with one of everything that a route can name, and a client for each kind of visitor.

    Its park costs more than there is, so that pages also show an item that is left out.
    """

    def __init__(self, owner):
        self.owner, administrator = owner, making.organizer(is_superuser=True)
        jobs = making.JOBS | {"Park": {"duration": 1, "price": 900}}
        limits = {"end_date": date(2027, 3, 31), "budget_kind": "once", "budget": 500}
        self.consultation = consultation = making.draft(owner, jobs, kind="events", unit="hours", **limits)
        users = {"owner": owner, "administrator": administrator, "other owner": making.organizer()}
        making.opened(users["other owner"])
        for role in ("editor", "clerk", "bystander"):
            users[role] = making.organizer(is_staff=False)
            member = consultation.team.create(user=users[role], role=role.replace("bystander", "clerk"))
        bystander = users.pop("bystander")
        open_consultation(consultation, owner)
        self.clients = {name: making.signed_in(user) for name, user in users.items()}
        self.clients |= {"stranger": Client(), "voter": Client()}
        send_ballot(self.clients["voter"], consultation, [3, 2, 1])
        paper.enter_paper_ballot(consultation, owner, 1, [1, 2, 3])
        team.invite_member(consultation, owner, "clerk")
        set_picture(consultation, owner, Use.MAP, None, photo(), "A map.")
        create_token(owner, "A script")
        set_branding(administrator, "", "", "", b"<svg xmlns='http://www.w3.org/2000/svg'/>")
        self.links = {
            "join": accounts.invite_organizer(administrator),
            "reset-password": reset_link(bystander),
        }
        self.arguments = {
            "slug": consultation.slug,
            "ending": consultation.slug[-8:],
            "job_id": consultation.jobs.first().pk,
            "file_id": making.uploaded(consultation, owner, "Park > Bridge > Tunnel\n" * 2).pk,
            "member_id": member.pk,
            "user_id": bystander.pk,
            "token_id": owner.api_tokens.get().pk,
            "digest": Branding.objects.get().logo_digest,
            "picture_id": consultation.pictures.get().pk,
            **{"size": "small", "sheet": 1, "accent": "aa0000"},
        }
        self._add_voters()

    def _add_voters(self):
        """No real consultation has both codes and addresses, but this one must answer on every route."""
        self._set_access("email")
        email_voters.add_voters(self.consultation, self.owner, "resident@example.org")
        self._set_access("codes")
        self.arguments["number"] = codes.create_codes(self.consultation, self.owner, 2).batch.number
        self.arguments["voter_id"] = email_voters.voters_of(self.consultation).get().pk

    def _set_access(self, access):
        self.consultation.access = access
        self.consultation.save(update_fields=["access"])

    def revise(self):
        """From a counted vote to one revision, and another that is only tried."""
        consultation, owner = self.consultation, self.owner
        publish_result(consultation, owner)
        report = {"picture": read_picture(photo()), "picture_description": "A hole."}
        self.arguments["entry_id"] = record_progress(
            consultation, owner, job=2, event="cancelled", **report
        ).pk
        for crews in (2, 3):
            tried = replan(consultation, owner, crews=crews)
            making.run_worker()
            if crews == 2:
                publish_revision(tried, owner, "Another room is free.")
        self.arguments["id"] = tried.pk

    def url(self, name):
        if name in self.links:
            return self.links[name]
        consultation = self.consultation if name == "revoke-invitation" else None
        known = self.arguments | {"invitation_id": Invitation.objects.get(consultation=consultation).pk}
        return reverse(name, kwargs={key: known[key] for key in arguments_of(name)})

    def visit(self, visitor, method, name):
        """Returns the response and whether anything was written. Every visit finds the same town."""
        client, url = Client(), self.url(name)
        client.cookies.load({key: cookie.value for key, cookie in self.clients[visitor].cookies.items()})
        writes = []

        def note_writes(execute, sql, parameters, many, context):
            result = execute(sql, parameters, many, context)
            if sql.startswith("INSERT") or (
                sql.startswith(("UPDATE", "DELETE")) and context["cursor"].rowcount
            ):
                writes.append(sql)
            return result

        with transaction.atomic(), connection.execute_wrapper(note_writes):
            response = client.generic(method, url)
            transaction.set_rollback(True)
        return response, bool(writes)


@pytest.fixture
def town(one_day, owner):
    yield Town(owner)
    set_branding(User.objects.filter(is_superuser=True).first(), "", "", "", b"")


def is_refusal(response):
    to_sign_in = response.headers.get("Location", "").startswith(reverse("sign-in") + "?next=")
    return to_sign_in or response.status_code in (403, 404)


def test_every_route_is_in_the_table():
    names = [route.name for route in routes(get_resolver().url_patterns)]
    assert sorted(names) == sorted([*TABLE, *LATER_TABLE, *RESULTS, *PUBLISHED_RESULTS, "api-unknown"])


@pytest.mark.parametrize("table", [TABLE, LATER_TABLE], ids=["open", "published"])
def test_each_page_lets_in_its_audience_and_no_one_else(town, table, monkeypatch):
    # /healthz would wait for the lock of this test's transaction.
    monkeypatch.setattr("collective.operations.probe._LOCK_PATIENCE", 0.01)
    if table is LATER_TABLE:
        close_consultation(town.consultation, town.owner)
        making.run_worker()
        town.revise()
    let_in = {name: set() for name in table}
    for name in table:
        for visitor in EVERYONE:
            response, wrote = town.visit(visitor, "GET", name)
            if response.status_code == 405 or is_refusal(response):
                response, wrote = town.visit(visitor, "POST", name)
            assert response.status_code < 500 or name == "healthz", (name, visitor)
            assert not (is_refusal(response) and wrote), (name, visitor)
            if not is_refusal(response):
                let_in[name].add(visitor)
    assert let_in == table


def test_no_get_changes_a_consultation(town):
    written = {name for name in [*TABLE, *RESULTS] if town.visit("owner", "GET", name)[1]}
    # Django moves a reset link's token into the session, to keep it out of the Referer header.
    assert written == {"reset-password"}


def test_a_draft_exists_for_its_team_alone(town):
    town.arguments["slug"] = making.draft(town.owner).slug
    names = [
        "consultation",
        "vote",
        "receipt",
        "come-back",
        "progress",
        "revisions",
        *RESULTS,
        *PUBLISHED_RESULTS,
    ]
    assert {town.visit("stranger", "GET", name)[0].status_code for name in names} == {404}


def test_results_are_for_no_one_then_editors_then_everyone(town):
    def shows_result(visitor, name):
        response, _wrote = town.visit(visitor, "GET", name)
        is_page = response["Content-Type"].startswith("text/html")
        waiting = is_page and "results/dashboard/waiting.html" in [
            template.name for template in response.templates
        ]
        if waiting:
            assert "Tunnel" not in response.text
        return response.status_code == 200 and not waiting

    def audiences(names):
        return {frozenset(who for who in EVERYONE if shows_result(who, name)) for name in names}

    assert audiences(RESULTS + PUBLISHED_RESULTS) == {frozenset()}
    close_consultation(town.consultation, town.owner)
    making.run_worker()
    assert (audiences(RESULTS), audiences(PUBLISHED_RESULTS)) == ({frozenset(EDITORS)}, {frozenset()})
    publish_result(town.consultation, town.owner)
    assert audiences(RESULTS + PUBLISHED_RESULTS) == {frozenset(EVERYONE)}


def test_axe_finds_nothing_on_any_page(new_page, town):
    """Each page once, in the first stage that shows it. Other browser tests open what pages fold away."""
    page, faults, seen = new_page(town.owner, **PHONE), {}, set()
    with_left_out = set()
    town.owner.is_superuser = True
    town.owner.save()

    def look_at(names):
        for name in names:
            response, _wrote = town.visit("owner", "GET", name)
            is_page = response.status_code == 200 and b"<html" in getattr(response, "content", b"")[:100]
            if is_page and response.templates[0].name not in seen:
                seen.add(response.templates[0].name)
                page.goto(town.url(name))
                faults[name] = accessibility_faults(page) + ["scrolls sideways"] * scrolls_sideways(page)
                if "left out" in page.locator("body").inner_text().lower():
                    with_left_out.add(name)

    look_at([*TABLE, "results"])
    close_consultation(town.consultation, town.owner)
    making.run_worker()
    making.run_worker()
    look_at([*RESULTS, "publish"])
    town.revise()
    look_at([*PUBLISHED_RESULTS, *LATER_TABLE])
    assert {name: found for name, found in faults.items() if found} == {}
    assert len(faults) > 45
    assert with_left_out >= {"preview", "results", "results-print", "results-what-if", "progress", "revision"}
