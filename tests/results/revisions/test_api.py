import pytest

from ballots.models import Role
from tests import making
from tests.api.calling import Caller, at
from tests.results.revisions.works import under_way


@pytest.mark.slow
def test_an_owner_replans_and_publishes_and_then_anyone_reads_it(owner):
    consultation = under_way(owner)
    api, anyone = Caller(owner), Caller()
    changes = {
        "start": "2024-07-01",
        "crews": 3,
        "jobs": [{"number": 5, "duration": 8, "must_end_by": "2026-01-31"}],
    }

    asked = api.ok("POST", at(consultation, "replans/"), changes | {"council_order": [5, 4, 2]})
    url = at(consultation, f"replans/{asked['id']}/")
    assert (asked["counting"], asked["schedule"], asked["in_hand"]) == (True, [], 500)
    assert api.refusal("POST", f"{url}publish/", {"reason": "Early"}) == (409, "wrong_state")
    making.run_worker()
    assert anyone.ok("GET", at(consultation, "revisions/"))["results"] == []
    assert anyone.refusal("GET", at(consultation, "revisions/1/"))[0] == 404
    assert (api.ok("GET", url)["stage"], api.ok("GET", url)["digest"]) == ("ready", None)
    published = api.ok("POST", f"{url}publish/", {"reason": "The pool grew."})

    assert anyone.ok("GET", at(consultation, "revisions/1/")) == published
    assert anyone.ok("GET", at(consultation, "revisions/"))["results"][0]["by_council"]
    assert anyone.ok("GET", at(consultation, "result/"))["revision"] == 1
    assert [(slot["job"], slot["status"], slot["start"]) for slot in published["schedule"]] == [
        *[(3, "finished", None), (1, "running", 0), (5, "planned", 0)],
        *[(4, "planned", 6), (2, "planned", 6), (6, "cancelled", None)],
    ]
    assert published["cost"]["average_delay"] >= published["cost"]["rules_average_delay"]
    assert anyone.client.get(published["bundle"]).json()["digest"] == published["digest"]


def test_it_is_for_owners_and_refuses_what_it_cannot_read(owner):
    consultation = under_way(owner)
    api, url = Caller(owner), at(consultation, "replans/")
    asked = api.ok("POST", url, {"start": "2024-07-01"})["id"]

    others = [Caller(), Caller(making.member(consultation, Role.EDITOR)), Caller(making.organizer())]
    for method, path in (("POST", url), ("GET", f"{url}{asked}/"), ("POST", f"{url}{asked}/publish/")):
        assert [other.refusal(method, path, {})[0] for other in others] == [401, 403, 404]
    for wrong in (
        {"jobs": [7]},
        {"jobs": [{"number": 2, "name": "Casino"}]},
        {"jobs": [{"number": 2}, {"number": 2}]},
        {"jobs": [{"number": 2, "price": 10**30}]},
        {"jobs": [{"number": 2, "duration": 10**30}]},
        {"jobs": [{"number": 5, "must_end_by": "2024-08-01"}]},
        {"crews": 10**30},
        {"budget": -1},
        {"start": "soon"},
        {"council_order": [2, 2, 4]},
    ):
        assert api.refusal("POST", url, {"start": "2024-07-01"} | wrong) == (400, "invalid"), wrong
    assert api.refusal("POST", at(making.opened(owner), "replans/"), {}) == (409, "wrong_state")
