from datetime import timedelta

import pytest
from django.utils import timezone

from collective.api import profiles
from collective.api.models import PostedProfile
from tests import making

PROFILE = {"durations": [20, 5, 1], "ballots": [[1, 3, 2], [2, [1, 3]]], "counts": [3, 2]}


def post(api, **changes):
    return f"schedules/{api.ok('POST', 'schedules/', PROFILE | changes)['id']}/"


def test_the_worker_solves_it_and_erases_the_ballots(api):
    url = post(api, before=[[1, 2]], engine="pulp")
    assert (api.ok("GET", url)["stage"], api.ok("GET", url)["outcome"]) == ("solving", None)

    making.run_worker()

    outcome = api.ok("GET", url)["outcome"]
    # Job 2 may not come first, so two voters each wait 21 longer for it.
    assert [outcome[name] for name in ("order", "objective", "voters", "engine")] == [
        [1, 3, 2],
        42,
        5,
        "pulp",
    ]
    assert PostedProfile.objects.get().question is None


@pytest.mark.parametrize(
    "wrong",
    [
        {"ballots": [[1, 4], [1]]},
        {"counts": [10**30, 1]},
        {"durations": [10**30, 1, 1]},
        {"before": [[1, 2], [2, 1]]},
        {"rule": "best"},
        {"time_limit": 61},
        {"plan": {"crews": 0}},
        {"plan": {"deadlines": {"4": 9}}},
        {"plan": {"end": 0}},
        {"plan": {"uses": {"1": ["roads"]}}},
        {"plan": {"resources": {"roads": 1}, "uses": {"1": "roads"}}},
        {"plan": {"resources": {"roads": 1}, "uses": {"1": [["roads"]]}}},
        {"plan": {"resources": {"roads": 1}, "uses": {"1": ["roads"] * 10_001}}},
        {"plan": {"resources": {"ro\0ads": 1}}},
        {"plan": {"crews": 2}, "rule": "sum-D"},
    ],
)
def test_a_bad_profile_is_refused_at_once(api, wrong):
    assert api.refusal("POST", "schedules/", PROFILE | wrong) == (400, "invalid")
    assert not PostedProfile.objects.exists()


def test_a_rule_that_cannot_count_the_ballots_says_why(api):
    url = post(api, rule="pta-dodgson")
    making.run_worker()

    answer = api.ok("GET", url)
    assert answer["stage"] == "failed" and "without ties" in answer["detail"]


def test_an_account_has_only_a_few_waiting(api):
    for _ in range(profiles.MAX_UNSOLVED):
        post(api, rule="psf-borda")

    assert api.refusal("POST", "schedules/", PROFILE) == (429, "throttled")
    making.run_worker()
    assert api("POST", "schedules/", PROFILE).status_code == 202


@pytest.mark.parametrize(
    ("lease_left", "attempts", "stage"), [(60, 1, "solving"), (-60, 1, "ready"), (-60, 2, "failed")]
)
def test_a_dead_workers_profile_is_taken_up_once_more(api, lease_left, attempts, stage):
    url = post(api, rule="psf-borda")
    PostedProfile.objects.update(
        attempts=attempts, lease_until=timezone.now() + timedelta(seconds=lease_left)
    )

    making.run_worker()

    assert api.ok("GET", url)["stage"] == stage


def test_it_is_gone_after_a_day(api):
    old = post(api, rule="psf-borda")
    PostedProfile.objects.update(created_at=timezone.now() - timedelta(hours=25))
    new = post(api, rule="psf-borda")

    making.run_worker()

    assert (api("GET", old).status_code, api("GET", new).status_code) == (404, 200)


def test_a_plan_is_kept_and_every_answer_gives_the_starts(api):
    plain, planned = post(api), post(api, plan={"crews": 2, "earliest": {"1": 3}})
    impossible = post(api, plan={"deadlines": {"1": 20, "2": 20}})

    making.run_worker()

    assert api.ok("GET", plain)["outcome"]["starts"] == {"1": 6, "2": 0, "3": 5}
    assert api.ok("GET", planned)["outcome"]["starts"] == {"1": 3, "2": 0, "3": 0}
    assert "No schedule can keep these limits" in api.ok("GET", impossible)["detail"]


def test_resources_and_an_end_bind_and_what_does_not_fit_has_no_start(api):
    plan = {"crews": 3, "resources": {"roads": 1}, "uses": {"2": ["roads"], "3": ["roads"]}, "end": 10}
    plain, planned = post(api, rule="psf-borda"), post(api, plan=plan, ballots=[[1, 3, 2]], counts=[1])

    making.run_worker()

    assert api.ok("GET", plain)["outcome"]["left_out"] == []
    outcome = api.ok("GET", planned)["outcome"]
    assert (outcome["starts"], outcome["left_out"]) == ({"2": 1, "3": 0}, [1])


def test_an_outcome_that_an_earlier_release_stored_has_nothing_left_out(api):
    url = post(api, rule="psf-borda")
    making.run_worker()
    posted = PostedProfile.objects.get()
    del posted.outcome["left_out"]
    posted.save()

    assert api.ok("GET", url)["outcome"]["left_out"] == []
