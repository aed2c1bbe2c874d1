from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from ballots import log
from ballots.errors import WrongState
from ballots.setup.jobs.actions import add_job, change_job, remove_job
from ballots.voting.reading import distinct_ballots
from collective.errors import InputError, InvalidField
from tests import making
from tests.recount.making import bundle_of, published


def listed(consultation):
    return list(consultation.jobs.values_list("number", "name", "duration"))


@pytest.mark.parametrize(
    ("name", "duration", "field", "cause"),
    [
        ("Library", 0, "duration", "greater than zero"),
        ("Library", -3, "duration", "greater than zero"),
        ("Library", 99_975, "duration", "cannot exceed 100,000 weeks"),
        ("  tunnel ", 3, "name", "already on the list"),
        ("   ", 3, "name", "Give it a name"),
        ("x" * 201, 3, "name", "too long"),
    ],
)
def test_a_bad_job_is_refused_with_its_cause(draft, owner, name, duration, field, cause):
    before = listed(draft)
    with pytest.raises(InvalidField, match=cause) as refusal:
        add_job(draft, owner, name=name, duration=duration)
    assert refusal.value.field == field
    assert listed(draft) == before


@pytest.mark.slow
@pytest.mark.one_database
def test_the_list_stops_at_two_hundred(owner):
    full = making.draft(owner, {f"Job {number}": 1 for number in range(200)})
    with pytest.raises(InputError, match="at most 200"):
        add_job(full, owner, name="One more", duration=1)


def test_a_circle_of_prerequisites_is_named(owner):
    draft = making.draft(owner, after={"Bridge": [1], "Park": [2]})
    with pytest.raises(InvalidField, match="Bridge → Park → Tunnel → Bridge"):
        change_job(draft.jobs.get(number=1), owner, name="Tunnel", duration=20, after=[3])
    draft.refresh_from_db()
    assert draft.before == [[1, 2], [2, 3]]


def test_removing_a_job_renumbers_the_rest_and_their_prerequisites(owner):
    draft = making.draft(owner, after={"Bridge": [1], "Park": [2]})
    remove_job(draft.jobs.get(number=1), owner)
    draft.refresh_from_db()
    assert listed(draft) == [(1, "Bridge", 5), (2, "Park", 1)]
    assert draft.before == [[1, 2]]


def test_opening_freezes_the_jobs(opened, owner):
    job = opened.jobs.first()
    for attempt in (
        lambda: add_job(opened, owner, name="Library", duration=2),
        lambda: change_job(job, owner, name="Tunnel", duration=2),
        lambda: change_job(job, owner, name="Road tunnel", price=5),
        lambda: change_job(job, owner, must_end_by=date(2030, 1, 1)),
        lambda: change_job(job, owner, after=[2]),
        lambda: remove_job(job, owner),
    ):
        with pytest.raises(WrongState, match="fixed when the vote opened"):
            attempt()
    assert listed(opened) == [(1, "Tunnel", 20), (2, "Bridge", 5), (3, "Park", 1)]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"link": "javascript:alert(1)"}, "link"),
        ({"price": 10**13}, "price"),
        ({"not_before": date(27, 1, 1)}, "not_before"),
        ({"not_before": date(2028, 1, 2), "must_end_by": date(2028, 1, 1)}, "must_end_by"),
        ({"not_before": date(2028, 1, 9), "fixed_start": date(2028, 1, 1)}, "fixed_start"),
        ({"translations": {"fr": {"name": "tunnel"}}}, "translations"),
        ({"translations": {"fr": {"title": "Livres"}}}, "translations"),
    ],
)
def test_a_bad_detail_is_refused_by_name(draft, owner, fields, field):
    with pytest.raises(InvalidField) as refusal:
        add_job(draft, owner, name="Library", duration=2, **fields)
    assert refusal.value.field == field


def test_wording_is_corrected_after_opening_with_both_texts_in_the_log(opened, owner, client):
    park, ballot = opened.jobs.get(number=3), f"/c/{opened.slug}/vote/"
    assert "Park" in client.get(ballot).text
    change_job(park, owner, name="Riverside park", description="Trees", translations={"fr": {"name": "Parc"}})

    assert [log.in_words(entry) for entry in opened.log.all()][-3:] == [
        "Renamed “Park” to “Riverside park”.",
        "Corrected the wording of “Riverside park” from “” to “Trees”.",
        "Corrected the wording of “Riverside park” from “” to “Parc”.",
    ]
    assert opened.jobs.get(number=3).all_names == ["Riverside park", "Parc", "Park"]
    assert "Riverside park" in client.get(ballot).text
    making.imported(opened, owner, "First choice,Second choice,Third choice\nPark,Tunnel,Bridge\n")
    assert distinct_ballots(opened)[0].tolist() == [[2, 3, 1]]


def test_a_correction_leaves_the_published_digest_as_it_is(owner):
    vote = published(owner)
    before = bundle_of(vote)

    change_job(vote.jobs.first(), owner, name="Road tunnel")

    after = bundle_of(vote)
    assert (after["digest"], after["log"][-1]["details"]["old"]) == (before["digest"], "Tunnel")


def test_names_cannot_be_swapped_under_imported_ballots(draft, owner):
    making.imported(draft, owner, "First choice,Second choice,Third choice\nPark,Tunnel,Bridge\n")
    tunnel, _bridge, park = draft.jobs.all()

    change_job(park, owner, name="Car park")

    assert log.in_words(draft.log.last()) == "Renamed “Park” to “Car park”."
    with pytest.raises(InvalidField, match="Ballots already know “Car park” as “Park”"):
        change_job(tunnel, owner, name="Park")


def test_a_name_that_no_one_voted_on_is_free_again(draft, owner):
    change_job(draft.jobs.get(number=3), owner, name="Car park")
    assert add_job(draft, owner, name="Park", duration=1).number == 4


def test_a_clerk_cannot_edit_jobs(draft):
    with pytest.raises(PermissionDenied):
        add_job(draft, making.member(draft, "clerk"), name="Library", duration=2)


def test_the_page_converts_a_written_duration(draft, owner_client):
    owner_client.post(f"/organize/c/{draft.slug}/jobs/", {"name": "Library", "duration": "14 days"})
    assert listed(draft)[-1] == (4, "Library", 2)


@pytest.mark.parametrize("headers", [{}, {"HX-Request": "true"}])
def test_a_refused_job_keeps_what_was_typed(draft, owner_client, headers):
    typed = {"name": "Park", "duration": "3", "description": "With a pond"}
    page = owner_client.post(f"/organize/c/{draft.slug}/jobs/", typed, headers=headers).text
    assert "“Park” is already on the list" in page
    assert 'value="Park"' in page and "With a pond" in page
