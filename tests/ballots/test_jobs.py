import pytest
from django.core.exceptions import PermissionDenied

from ballots.actions.jobs import add_job, change_job, remove_job
from ballots.errors import WrongState
from collective.errors import InputError, InvalidField
from tests import making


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


def test_the_list_stops_at_a_hundred(owner):
    full = making.draft(owner, {f"Job {number}": 1 for number in range(100)})
    with pytest.raises(InputError, match="at most 100"):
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
        lambda: remove_job(job, owner),
    ):
        with pytest.raises(WrongState, match="fixed when the vote opened"):
            attempt()
    assert listed(opened) == [(1, "Tunnel", 20), (2, "Bridge", 5), (3, "Park", 1)]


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
