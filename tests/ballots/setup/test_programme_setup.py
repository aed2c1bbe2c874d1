"""Setting up kinds of crew, shared words, a last day and the kinds of budget."""

from datetime import date

import pytest

from ballots import log
from ballots.errors import WrongState
from ballots.models import OrderSearch
from ballots.plans.setup_words import limits_of
from ballots.setup.actions import duplicate_consultation, edit_consultation
from ballots.setup.drafts.example import example_of
from ballots.setup.jobs.actions import add_job, change_job
from ballots.setup.lifecycle import readiness
from ballots.setup.lifecycle.actions import open_consultation
from ballots.setup.seen import StalePage, fingerprint
from collective.errors import InputError, InvalidField
from tests import making
from tests.api.calling import Caller
from tests.ballots.halls import TWO_HOUR_DAYS

ROADS, BUILDER = {"name": "Road crew", "count": 1}, {"name": "Builder", "count": 2}
JOBS = {
    "Street": {"duration": 8, "price": 700, "crew_kind": "Road crew", "apart": ["Detour"]},
    "Lane": {"duration": 6, "price": 200, "crew_kind": "Road crew"},
    "School": {"duration": 3, "price": 300, "crew_kind": "Builder", "apart": ["detour"]},
}
YEAR = {"unit": "months", "start_date": date(2027, 1, 1), "end_date": date(2027, 12, 31)}
MEANS = YEAR | {"crew_kinds": [ROADS, BUILDER], "budget_kind": "once", "budget": 1000, "currency": "EUR"}


@pytest.fixture
def town(owner):
    return making.draft(owner, JOBS, **MEANS)


def kinds_of(consultation):
    return list(consultation.jobs.values_list("crew_kind", flat=True))


def outlook(consultation):
    return example_of(consultation, {}, {}).outlook


def test_jobs_follow_kinds_that_swap_their_names(town, owner):
    swapped = [
        ROADS | {"name": "Builder", "was": "Road crew"},
        BUILDER | {"name": "Road  crew", "was": "Builder"},
    ]
    edit_consultation(town, owner, crew_kinds=swapped)
    assert kinds_of(town) == ["Builder", "Builder", "Road crew"]
    assert town.crew_kinds == [{"name": "Builder", "count": 1}, {"name": "Road crew", "count": 2}]
    assert log.in_words(town.log.last()) == "Changed settings: Kinds of crew or room."


@pytest.mark.slow
def test_a_removed_kind_stops_the_opening_until_it_is_listed_again(town, owner):
    edit_consultation(town, owner, crew_kinds=[BUILDER])
    change_job(town.jobs.first(), owner, duration=7, crew_kind="Road crew")
    with pytest.raises(InputError, match="2 works still need their kind of crew: “Street”, “Lane”"):
        open_consultation(town, owner)
    page = making.signed_in(owner).get(f"/organize/c/{town.slug}/").text
    assert page.count("“Road crew” is no longer among the kinds.") == 2

    edit_consultation(town, owner, crew_kinds=[BUILDER, ROADS | {"name": "road crew"}])
    open_consultation(town, owner)
    assert (kinds_of(town), town.crews) == (["road crew", "road crew", "Builder"], 3)


def test_without_any_kinds_those_of_the_jobs_are_announced_and_dropped(town, owner):
    edit_consultation(town, owner, crew_kinds=[])
    assert "no longer listed: “Road crew”, “Builder”" in outlook(town).notes[0]
    open_consultation(town, owner)
    assert kinds_of(town) == ["", "", ""]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"crew_kinds": [ROADS, ROADS | {"name": "roadcrew"}]}, "crew_kinds"),
        ({"crew_kinds": [BUILDER, ROADS | {"name": "Builder 2"}]}, "crew_kinds"),
        ({"crew_kinds": [ROADS | {"count": 19}, BUILDER]}, "crew_kinds"),
        ({"crew_kinds": [ROADS | {"name": " "}]}, "crew_kinds"),
        ({"crews": 4}, "crews"),
        ({"crew_names": ["North"]}, "crew_names"),
        ({"budget_by_year": [5]}, "budget_kind"),
        ({"budget_kind": "by-year", "budget": 5}, "budget"),
        ({"budget_kind": "by-year", "budget_by_year": [0, 0]}, "budget_by_year"),
        ({"start_date": date(2028, 1, 1)}, "end_date"),
    ],
)
def test_a_setting_that_could_not_bind_is_refused(town, owner, change, field):
    with pytest.raises(InvalidField) as refusal:
        edit_consultation(town, owner, **change)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    "fields", [{"crew_kind": "Gardener"}, {"apart": ["x" * 61]}, {"apart": list("abcdefghijklmnopqrstu")}]
)
def test_a_bad_kind_or_word_is_refused(town, owner, fields):
    with pytest.raises(InvalidField) as refusal:
        add_job(town, owner, name="Park", duration=1, **fields)
    assert [refusal.value.field] == list(fields)


def test_shared_words_stop_before_the_plan_is_full(owner):
    words = [[f"{pair}/{word}" for word in range(20)] for pair in range(10)]
    draft = making.draft(owner, {f"Job {n}": {"duration": 1, "apart": words[n // 2]} for n in range(19)})
    with pytest.raises(InvalidField, match="at most 180 different words"):
        add_job(draft, owner, name="Last", duration=1, apart=words[9][:1])


def test_the_new_limits_are_copied_watched_frozen_and_told(town, owner):
    seen = fingerprint(town)
    edit_consultation(
        town, owner, budget_kind="by-year", budget_by_year=[1000, 0, 50], end_date=date(2029, 6, 30)
    )
    change_job(town.jobs.get(name="Lane"), owner, crew_kind="Builder", apart=["Detour; Crane"])
    with pytest.raises(StalePage) as stale:
        open_consultation(town, owner, seen)
    assert stale.value.changes == [
        "The budget is: A different amount each year.",
        "Budget: none.",
        "Budget by year: €1,000 in 2027; €50 in 2029.",
        "Last day of the programme: 30 Jun 2029.",
        "“Lane” was changed. Kind of crew or room: Builder.",
        "“Lane” was changed. Not at the same time: Detour, Crane.",
    ]
    open_consultation(town, owner)
    for change in ({"end_date": None}, {"crew_kinds": []}, {"budget_by_year": [1]}):
        with pytest.raises(WrongState):
            edit_consultation(town, owner, **change)
    with pytest.raises(WrongState):
        change_job(town.jobs.first(), owner, apart=[])

    copied = duplicate_consultation(town, owner)
    assert limits_of(copied) == [
        "Each work needs its own kind of crew: Road crew (1), Builder (2).",
        "The budget’s years run from 1 Jan 2027: €1,000 in 2027; €50 in 2029. An item is paid for when it "
        "starts, and what is not spent carries over.",
        "The programme’s last day is 30 Jun 2029. What does not fit by then is left out.",
    ]
    assert limits_of(copied.jobs.first()) == ["Road crew", "One at a time: Detour"]


def test_needs_stand_beside_what_there_is(town, owner):
    seen = outlook(town)
    assert seen.needs == [
        ("Money", "€1,200", "€1,000", "€200"),
        ("Road crew", "14 months", "12 months", "2 months"),
        ("Builder", "3 months", "24 months", ""),
    ]
    assert (seen.notes, seen.never_fit) == ([], [])
    review = making.signed_in(owner).get(f"/organize/c/{town.slug}/open/").text
    assert "€200 short" in review
    assert "2 of 3 works fit by the end of 2027, for €1,000 of €1,000." in review
    change_job(town.jobs.get(name="Lane"), owner, apart=["DETOUR"])
    assert outlook(town).needs[-1] == ("Detour", "17 months", "12 months", "5 months")


def test_a_halls_time_is_its_opening_hours(owner):
    draft = making.draft(owner, {"Talk": 60, "Film": 90}, crews=2, end_date=date(2027, 3, 2), **TWO_HOUR_DAYS)
    assert outlook(draft).needs == [("Time", "150 minutes", "480 minutes", "")]
    edit_consultation(draft, owner, crews=1, end_date=date(2027, 3, 1))
    change_job(draft.jobs.last(), owner, duration=50)
    assert outlook(draft).needs == [("Time", "125 minutes", "120 minutes", "5 minutes")]


def test_the_preview_of_an_empty_draft_reports_no_search(owner, owner_client):
    page = owner_client.get(f"/organize/c/{making.draft(owner, {}).slug}/preview/")
    assert 'class="nothing-found hint" hidden' in page.text


def test_items_that_no_order_brings_in_are_named(town, owner):
    change_job(town.jobs.get(name="School"), owner, must_end_by=date(2027, 12, 1))
    for name, fields in {
        "Pool": {"price": 701},
        "Tunnel": {"duration": 13},
        "Kerb": {"duration": 5, "after": [1]},
    }.items():
        add_job(town, owner, name=name, crew_kind="Builder", **{"duration": 1} | fields)
    assert [turn.job.name for turn in outlook(town).never_fit] == ["Pool", "Tunnel", "Kerb"]


def test_a_vote_in_which_nothing_fits_does_not_open(town, owner):
    edit_consultation(town, owner, budget=100)
    with pytest.raises(InputError, match="No item can be paid for and finished by 31 Dec 2027"):
        open_consultation(town, owner)


@pytest.mark.parametrize(
    ("chosen", "park", "note"),
    [
        ({"crews": 2, "crew_names": ["Road crew", "Builder"]}, {}, "are only labels: any work can go to any"),
        ({}, {"price": 5}, "There is no budget, so prices are only labels"),
        ({"budget_kind": "once"}, {}, "The budget has no amount"),
        ({"budget": 9}, {"price": 5}, "so it takes nothing from the budget: “Bridge”."),
        ({"budget": 2}, {"price": 9}, "items wait for their money, until 2031"),
        ({"crews": 2}, {"apart": ["Detuor"]}, "only one item has is only a label: “Detuor”"),
        ({}, {"place": "Mill Lane"}, "place is only a label"),
        ({"crew_kinds": [ROADS, BUILDER]}, {"crew_kind": "Builder"}, "No item needs “Road crew”"),
        (YEAR | {"budget_kind": "by-year", "budget_by_year": [5, 7]}, {}, "7 of the budget comes too late"),
        (YEAR, {"must_end_by": date(2028, 5, 1)}, "is never left out: “Park”"),
        ({"kind": "events", "closed_weekdays": [6]}, {}, "these have no effect: “Closed every”"),
    ],
)
def test_what_binds_nothing_is_said(owner, chosen, park, note):
    draft = making.draft(owner, {"Bridge": 2, "Park": {"duration": 1, **park}}, **chosen)
    assert note in " ".join(outlook(draft).notes)


@pytest.mark.parametrize("by_worker", [False, True])
@pytest.mark.parametrize(
    ("names", "day", "words"),
    [
        (["Street", "Lane"], date(2027, 11, 30), "There is only 1 of “Road crew”."),
        (["Street", "School"], date(2027, 9, 30), "Items marked “Detour” cannot run at the same time."),
        (["Street", "Lane"], date(2030, 1, 1), "The programme’s last day is 31 Dec 2027."),
    ],
)
def test_a_clash_is_told_in_the_organizers_words(town, owner, monkeypatch, by_worker, names, day, words):
    for job in town.jobs.filter(name__in=names):
        change_job(job, owner, must_end_by=day)
    if by_worker:
        monkeypatch.setattr(readiness, "quick_order", lambda *_plan: None)
        with pytest.raises(readiness.StillSearching):
            open_consultation(town, owner)
        making.run_worker()
        assert OrderSearch.objects.get().clash
    with pytest.raises(InputError, match=words):
        open_consultation(town, owner)


def test_a_program_sends_the_new_limits_and_gets_them_back(owner):
    api = Caller(owner)
    sent = {"crew_kinds": [ROADS, BUILDER], "budget_kind": "by-year", "budget_by_year": [5, 0, 9]}
    sent |= {"title": "Works", "start_date": "2027-01-01", "end_date": "2029-12-31"}
    created = api.ok("POST", "consultations/", sent)
    url = f"consultations/{created['slug']}/"
    assert created == created | sent | {"crews": 3, "crew_names": [], "budget": None}
    job = api.ok("POST", url + "jobs/", {"name": "Street", **JOBS["Street"]})
    assert job == job | JOBS["Street"] == api.ok("PATCH", url + "jobs/1/", job)

    assert api.ok("PATCH", url, created) == created
    assert api.ok("PATCH", url, {"crews": 3, "crew_names": [], "budget": None}) == created
    for refused in (
        {"crews": 2},
        {"budget": 7},
        {"crew_kinds": [{"name": "Roads"}]},
        {"budget_by_year": [-1]},
    ):
        assert api.refusal("PATCH", url, refused) == (400, "invalid")

    renamed = api.ok(
        "PATCH", url, created | {"crew_kinds": [{"name": "Roads", "count": 4, "was": "Road crew"}]}
    )
    assert (renamed["crew_kinds"], renamed["crews"]) == ([{"name": "Roads", "count": 4}], 4)
    assert api.ok("GET", url + "jobs/1/")["crew_kind"] == "Roads"


def test_a_form_from_an_earlier_release_leaves_the_new_settings_alone(town, owner):
    old = {"title": "Renamed", "unit": "months", "start_date": "2027-01-01", "start_time": "09:00"}
    old |= {"time_zone": "UTC", "rule": "sum-T", "access": "link", "ballots_public": "True", "language": "en"}
    old |= {"erase_after_days": 30, "crews": 3, "budget": "2000"}
    making.signed_in(owner).post(f"/organize/c/{town.slug}/settings/", old)
    town.refresh_from_db()
    assert (town.title, town.budget, town.budget_kind) == ("Renamed", 2000, "once")
    assert (town.crew_kinds, town.end_date) == ([ROADS, BUILDER], YEAR["end_date"])


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({"crew_kinds_name": "", "crew_kinds_count": "2", "crew_kinds_was": ""}, "crew_kinds"),
        ({"crew_kinds_name": "A", "crew_kinds_count": "two", "crew_kinds_was": ""}, "crew_kinds"),
        ({"budget_kind": "by-year", "budget_by_year": "lots"}, "budget_by_year"),
        ({"budget_kind": "by-year", "budget": "1000"}, "budget_by_year"),
        ({"budget_kind": "once", "budget_by_year": "1,000"}, "budget_kind"),
        ({"end_date": "soon"}, "end_date"),
    ],
)
@pytest.mark.slow
def test_a_mistyped_setting_is_shown_again_beside_its_error(town, owner, typed, error):
    sent = {"title": "Town", "seen": fingerprint(town), **typed}
    page = making.signed_in(owner).post(f"/organize/c/{town.slug}/settings/", sent)
    assert f'id="id_{error}_error"' in page.text
    assert all(f'value="{text}"' in page.text for text in typed.values())
