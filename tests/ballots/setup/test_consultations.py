from datetime import UTC, date, datetime, time

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import translation

from ballots import log
from ballots.errors import WrongState
from ballots.models import Consultation
from ballots.plans.form_fields import MoneyField
from ballots.plans.planning import calendar_of, plan_of
from ballots.setup.actions import delete_draft, duplicate_consultation, edit_consultation
from collective.errors import InvalidField
from tests import making, towns


def settings_form(**changes):
    return {
        **{"title": "Town works", "unit": "weeks", "start_date": "2027-03-01", "start_time": "09:00"},
        **{"time_zone": "Europe/Paris", "rule": "sum-T", "access": "link", "ballots_public": "True"},
        **{"listed": "on", "language": "en", "erase_after_days": "30"},
    } | changes


@pytest.mark.parametrize(
    ("chosen", "field"),
    [
        ({"title": "  "}, "title"),
        ({"time_zone": "Mars/Olympus"}, "time_zone"),
        ({"rule": "sum-Z"}, "rule"),
        ({"start_date": date(27, 3, 1)}, "start_date"),
        ({"day_opens": time(9)}, "day_closes"),
        ({"closed_weekdays": list(range(7))}, "closed_weekdays"),
        ({"closed_dates": ["24/12"]}, "closed_dates"),
        ({"rule": "pta-dodgson", "min_ranked": 2}, "min_ranked"),
        ({"closes_at": datetime(2020, 1, 1, tzinfo=UTC)}, "closes_at"),
        ({"crews": 21}, "crews"),
        ({"crew_names": ["North", "South"]}, "crew_names"),
        ({"crews": 2, "crew_names": ["North", "north"]}, "crew_names"),
        ({"budget": 0}, "budget"),
        ({"pauses": [{"starts": "02-30", "ends": "03-01"}]}, "pauses"),
        ({"pauses": [{"starts": "03-01", "ends": "02-01"}]}, "pauses"),
        ({"daily_breaks": [{"starts": "13:30", "ends": "12:30"}]}, "daily_breaks"),
        ({"daily_breaks": [{"starts": "12:30", "ends": "12:35"}], "changeover": 10}, "daily_breaks"),
        ({"translations": {"de": {"title": "Bauten"}}}, "translations"),
        ({"translations": {"fr": {"title": "x" * 201}}}, "translations"),
    ],
)
def test_a_bad_setting_is_refused_by_name(draft, owner, chosen, field):
    stored = Consultation.objects.values().get()
    with pytest.raises(InvalidField) as refusal:
        edit_consultation(draft, owner, **chosen)
    assert refusal.value.field == field
    assert Consultation.objects.values().get() == stored


@pytest.mark.parametrize(
    "chosen",
    [
        {"rule": "max-T"},
        {"unit": "days"},
        {"ballots_public": False},
        {"access": "codes"},
        {"crews": 2},
        {"budget": 5},
    ],
)
def test_opening_freezes_how_the_vote_is_decided(opened, owner, chosen):
    with pytest.raises(WrongState):
        edit_consultation(opened, owner, **chosen)


def test_a_later_change_of_title_is_logged(opened, owner):
    edit_consultation(opened, owner, title="Works for 2027")
    assert opened.title == "Works for 2027"
    assert [log.in_words(entry) for entry in opened.log.all()][-2:] == [
        "Corrected the wording from “Town works” to “Works for 2027”.",
        "Changed settings: Title.",
    ]


def test_only_an_owner_decides_when_addresses_are_erased(opened, owner):
    editor = making.member(opened, "editor")
    with pytest.raises(PermissionDenied):
        edit_consultation(opened, editor, erase_after_days=0)
    form = settings_form(title="Works for 2027", erase_after_days="0")
    making.signed_in(editor).post(f"/organize/c/{opened.slug}/settings/", form)
    opened.refresh_from_db()
    assert (opened.title, opened.erase_after_days) == ("Works for 2027", 30)

    edit_consultation(opened, owner, erase_after_days=0)
    assert opened.erase_after_days == 0


def test_a_copy_has_the_plan(owner):
    original = towns.town(owner, voters=3, pauses=[{"starts": "12-20", "ends": "01-05"}])
    copy = duplicate_consultation(original, owner)
    plans = [plan_of(one, one.jobs.all()) for one in (original, copy)]
    assert plans[0].plan == plans[1].plan and plans[1].plan.deadlines
    assert (calendar_of(copy), copy.crew_names, copy.currency) == (
        calendar_of(original),
        original.crew_names,
        "EUR",
    )


@pytest.mark.parametrize("language", ["en", "fr", "es", "pl"])
def test_an_amount_reads_back_as_it_is_shown(language):
    field = MoneyField()
    with translation.override(language):
        for amount in (0, 999, 1_000, 620_000, 1_673_229):
            assert field.clean(field.prepare_value(amount)) == amount


def test_a_program_that_knows_nothing_of_plans_leaves_them_alone(owner, owner_client):
    town = towns.town(owner, "draft", takes_paper=True, pauses=[{"starts": "12-20", "ends": "01-05"}])
    kept = ("crews", "crew_names", "budget", "currency", "pauses", "takes_paper", "run_by")
    stored, bridge = Consultation.objects.values(*kept).get(), town.jobs.get(number=1)

    owner_client.post(f"/organize/c/{town.slug}/settings/", settings_form(rule="max-T"))
    sent = {"name": "Bridge", "duration": "8", "after": ["2"]}
    owner_client.post(f"/organize/c/{town.slug}/jobs/{bridge.pk}/", sent)

    assert Consultation.objects.values(*kept, "rule", "before").get() == stored | {
        "rule": "max-T",
        "before": [[2, 1], [4, 5]],
    }
    assert town.jobs.values_list("name", "price", "must_end_by")[0] == ("Bridge", 620_000, date(2028, 3, 31))


def test_the_log_cannot_be_rewritten(opened):
    entry = opened.log.first()
    for attempt in (entry.save, entry.delete, opened.log.all().delete, lambda: opened.log.update(actor="")):
        with pytest.raises(TypeError, match="append-only"):
            attempt()


def test_a_copy_has_the_jobs_and_settings_but_no_ballots(owner):
    original = making.opened(owner, after={"Park": [2]}, rule="max-T")
    making.vote(original, [1, 2, 3])
    copy = duplicate_consultation(original, owner)
    assert (copy.state, copy.rule, copy.before, copy.lot) == ("draft", "max-T", [[2, 3]], [])
    assert dict(copy.jobs.values_list("name", "duration")) == making.JOBS
    assert (copy.turnout, copy.ballots.count(), original.ballots.count()) == (0, 0, 1)


def test_only_a_draft_can_be_deleted(draft, opened, owner):
    delete_draft(draft, owner)
    with pytest.raises(WrongState):
        delete_draft(opened, owner)
    assert list(Consultation.objects.all()) == [opened]


def test_a_team_member_from_outside_cannot_start_consultations(db):
    with pytest.raises(PermissionDenied):
        making.draft(making.organizer(is_staff=False))


def test_the_front_page_lists_neither_drafts_nor_unlisted_votes(owner, client):
    making.draft(owner, title="A draft")
    unlisted = making.opened(owner, title="Unlisted", listed=False)
    making.opened(owner, title="For everyone")
    page = client.get("/").text
    assert "For everyone" in page and "A draft" not in page and "Unlisted" not in page
    assert 'content="noindex"' in client.get(unlisted.get_absolute_url()).text


def test_times_are_typed_on_the_consultations_clock(draft, owner_client):
    url = f"/organize/c/{draft.slug}/settings/"
    owner_client.post(url, settings_form(opens_at="2097-01-10T09:00", closes_at="2097-07-10T09:00"))
    draft.refresh_from_db()
    assert (draft.opens_at.hour, draft.closes_at.hour) == (8, 7)
    assert 'value="2097-07-10T09:00"' in owner_client.get(url).text


def test_a_time_that_the_clocks_skip_is_refused(draft, owner_client):
    form = settings_form(closes_at="2097-03-31T02:30", title="Still here")
    page = owner_client.post(f"/organize/c/{draft.slug}/settings/", form).text
    assert "it may be ambiguous or it may not exist" in page
    assert 'value="Still here"' in page


def test_one_job_cannot_be_opened_and_the_settings_are_kept(owner, owner_client):
    draft = making.draft(owner, {"Tunnel": 20})
    page = owner_client.post(f"/organize/c/{draft.slug}/settings/", settings_form(rule="max-T", then="open"))
    draft.refresh_from_db()
    assert "List at least two items" in page.text
    assert (draft.state, draft.rule) == ("draft", "max-T")
