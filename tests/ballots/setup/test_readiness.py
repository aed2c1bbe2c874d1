"""A vote opens only once an order that keeps its plan is known."""

from datetime import date, time

import pytest
from django.urls import reverse

from ballots.plans.timetable import Timetable
from ballots.setup.actions import edit_consultation
from ballots.setup.jobs.actions import change_job
from ballots.setup.lifecycle.actions import open_consultation
from collective.errors import InputError, InvalidField
from results.counting.actions import publish_result
from tests import making, towns
from tests.api.calling import Caller, at
from tests.recount.making import counted

MARCH = date(2028, 3, 31)


def works(owner, **chosen):
    jobs = {"Bridge": 9, "School roof": 5, "Park": 1}
    draft = making.draft(owner, jobs, unit="months", **chosen)
    for job in draft.jobs.all()[:2]:
        change_job(job, owner, must_end_by=MARCH)
    return draft


def refusal(draft, owner):
    with pytest.raises(InputError) as refused:
        open_consultation(draft, owner)
    draft.refresh_from_db()
    assert draft.state == "draft"
    return str(refused.value)


@pytest.fixture
def undecided(monkeypatch):
    """As for a plan that is too hard for the quick attempt."""
    monkeypatch.setattr("ballots.setup.lifecycle.readiness.quick_order", lambda *arguments: None)


def test_two_deadlines_that_clash_are_named_until_a_crew_is_added(owner):
    draft = works(owner)
    assert refusal(draft, owner).startswith(
        "“Bridge” and “School roof” cannot both end by 31 Mar 2028 with one crew."
    )
    edit_consultation(draft, owner, crews=2)

    open_consultation(draft, owner)

    draft.refresh_from_db()
    slots = Timetable(draft, draft.jobs.all(), draft.allowed_order).slots
    assert len(slots) == 3 and all(slot.ends <= MARCH for slot in slots)


def test_a_name_that_runs_leftwards_is_isolated_in_the_refusal(owner):
    draft = works(owner)
    change_job(draft.jobs.first(), owner, name="جسر 2")
    assert refusal(draft, owner).startswith("“\u2068جسر 2\u2069” and “School roof”")


def test_only_the_limits_that_clash_are_named(owner):
    draft = towns.town(owner, "draft", budget=300_000)
    assert refusal(draft, owner) == (
        "No schedule can keep all of this. The schedule starts on 1 Jan 2027. “Replace the footbridge over "
        "the mill stream” takes 9 months and must end by 31 Mar 2028. The budget is €300,000 a year, from "
        "1 Jan 2027. “Replace the footbridge over the mill stream” costs €620,000. Change one of these."
    )


def test_an_order_found_earlier_does_not_excuse_a_later_change(owner):
    draft = works(owner, crews=2)
    making.signed_in(owner).get(f"/organize/c/{draft.slug}/open/")
    draft.refresh_from_db()
    assert draft.allowed_order
    edit_consultation(draft, owner, crews=1)
    assert "cannot both end" in refusal(draft, owner)


@pytest.mark.parametrize(("rule", "words"), [("sum-D", "leaving crews idle"), ("sum-K", "keep a deadline")])
def test_a_rule_that_cannot_follow_the_plan_is_refused(owner, rule, words):
    with pytest.raises(InvalidField, match=words) as refused:
        open_consultation(works(owner, crews=2, rule=rule), owner)
    assert refused.value.field == "rule"


def test_an_absurd_calendar_is_refused_with_the_limit(owner):
    hall = {"kind": "events", "unit": "hours", "day_opens": time(9), "day_closes": time(10)}
    draft = making.draft(owner, {"Reading": 50_000, "Concert": 50_000}, **hall)
    assert "the longest sitting is 1 hour" in refusal(draft, owner)
    draft.jobs.update(splittable=True)
    assert "at most 1,000 sittings and 100 years" in refusal(draft, owner)


def test_an_absurd_calendar_that_was_opened_before_the_limit_gives_small_pages(owner, client):
    hall = {"kind": "events", "unit": "hours", "day_opens": time(9), "day_closes": time(10)}
    vote = making.opened(owner, {"Reading": 1, "Concert": 1}, **hall)
    vote.jobs.update(duration=10_000, splittable=True)
    making.vote(vote, [1, 2])
    pages = [client.get(f"/c/{vote.slug}/vote/")]
    publish_result(counted(vote, owner), owner)
    pages += [client.get(reverse(route, args=[vote.slug])) for route in ("results", "schedule-ics")]
    pages.append(client.get(f"/api/v1/{at(vote, 'result/')}"))

    assert [(page.status_code, len(page.getvalue()) < 50_000) for page in pages] == [(200, True)] * 4


def test_voters_need_two_items_that_are_not_fixed(owner):
    draft = making.draft(owner, {"Bridge": 2, "Park": 1})
    change_job(draft.jobs.first(), owner, fixed_start=draft.start_date)
    assert "two items without a fixed start" in refusal(draft, owner)


def test_the_worker_finds_what_the_quick_attempt_does_not(owner, undecided):
    draft, api = works(owner, crews=2), Caller(owner)
    for _attempt in range(2):
        assert api.refusal("POST", at(draft, "open/")) == (409, "still_searching")

    making.run_worker()

    assert api.ok("POST", at(draft, "open/"))["state"] == "open"
    draft.refresh_from_db()
    assert sorted(draft.allowed_order) == [1, 2, 3]


def test_the_workers_refusal_holds_only_for_the_plan_that_it_searched(owner, undecided):
    draft = works(owner)
    assert "takes a little longer" in refusal(draft, owner)
    making.run_worker()
    assert "cannot both end" in refusal(draft, owner)

    edit_consultation(draft, owner, crews=2)

    assert "takes a little longer" in refusal(draft, owner)
