from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from ballots import keys
from ballots.models import Consultation, Role
from ballots.voting.reading import distinct_ballots
from results.counting.tally import tally
from tests import making
from tests.api.calling import Caller, at
from tests.recount.making import bundle_of, published


@pytest.mark.slow
def test_settings_come_back_as_sent_and_freeze_at_opening(api):
    hall = {"title": "Hall", "kind": "events", "unit": "minutes", "day_opens": "09:00", "day_closes": "17:30"}
    hall |= {"closed_weekdays": [5, 6], "closed_dates": ["2027-12-24"], "closes_at": "2199-01-01T11:00:00Z"}
    created = api.ok("POST", "consultations/", hall | {"closes_at": "2199-01-01T12:00:00+01:00"})
    url = f"consultations/{created['slug']}/"
    assert created == created | hall == api.ok("GET", url)
    for name in ("Talk", "Film"):
        api.ok("POST", url + "jobs/", {"name": name, "duration": 30})

    opened = api.ok("POST", url + "open/")

    assert (opened["state"], sorted(opened["lot"])) == ("open", [1, 2])
    assert api.refusal("PATCH", url, {"rule": "max-T"}) == (409, "wrong_state")
    assert api.ok("PATCH", url, hall | {"title": "Great hall", "state": "draft"})["state"] == "open"
    assert api.refusal("POST", url + "deadline/", {"closes_at": "2198-01-01T00:00:00Z"})[1] == "invalid"
    later = {"closes_at": "2199-06-01T00:00:00Z"}
    assert api.ok("POST", url + "deadline/", later)["closes_at"] == later["closes_at"]
    assert api.ok("GET", url + "log/")["results"][3]["text"].startswith("Opened the vote")


def test_a_plan_and_translations_come_back_as_sent(api):
    town = {
        "title": "Works",
        "start_date": "2027-01-01",
        "unit": "months",
        "crews": 2,
        "crew_names": ["Roads"],
    }
    town |= {"budget": 500, "currency": "EUR", "budget_starts": "2027-01-01", "run_by": "The clerk"}
    town |= {"pauses": [{"starts": "12-01", "ends": "02-29"}], "translations": {"fr": {"title": "Travaux"}}}
    created = api.ok("POST", "consultations/", town)
    url = f"consultations/{created['slug']}/"
    bridge = {"name": "Bridge", "duration": 3, "price": 900, "must_end_by": "2027-12-31", "place": "The mill"}
    bridge |= {"not_before": "2027-04-01T08:00", "translations": {"fr": {"name": "Pont"}}}
    assert created == created | town == api.ok("GET", url)
    assert api.ok("POST", url + "jobs/", bridge).items() >= bridge.items()
    api.ok("POST", url + "jobs/", {"name": "Park", "duration": 1})
    for odd in (
        {"pauses": [{"starts": "12-01"}]},
        {"pauses": ["12-01"]},
        {"translations": {"fr": "Travaux"}},
    ):
        assert api.refusal("PATCH", url, odd) == (400, "invalid")
    for odd in ("2027-02-30", "2027-04-01T08:00+02:00", 20270401):
        assert api.refusal("PATCH", url + "jobs/1/", {"not_before": odd}) == (400, "invalid")

    assert api.refusal("POST", url + "open/") == (400, "invalid")
    api.ok("PATCH", url + "jobs/1/", {"must_end_by": None})
    api.ok("POST", url + "open/")

    assert api.refusal("PATCH", url + "jobs/1/", {"price": 1}) == (409, "wrong_state")
    assert (
        api.ok("PATCH", url + "jobs/1/", bridge | {"must_end_by": None, "name": "Footbridge"})["price"] == 900
    )


def test_a_vote_that_waits_for_paper_is_shown_as_closed(api, owner):
    vote = making.opened(owner, takes_paper=True)
    ended = api.ok("POST", at(vote, "end-voting/"))
    assert (ended["state"], ended["awaits_count"]) == ("closed", True)
    assert api.ok("GET", "consultations/?state=closed")["results"] == [ended]
    assert api.ok("POST", at(vote, "close/"))["awaits_count"] is False


def test_a_list_shows_no_one_elses_drafts_or_unlisted_votes(api, anyone, owner):
    other = making.organizer()
    making.draft(other, title="Their draft")
    making.opened(other, title="Unlisted", listed=False)
    making.opened(other, title="Listed")
    making.draft(owner, title="My draft")

    def titles(caller, query=""):
        return [found["title"] for found in caller.ok("GET", f"consultations/{query}")["results"]]

    assert titles(anyone) == titles(api, "?state=open") == ["Listed"]
    assert (titles(api), titles(api, "?mine=true")) == (["My draft", "Listed"], ["My draft"])
    assert titles(anyone, "?mine=true") == []
    assert anyone.ok("GET", "consultations/")["results"][0]["turnout_by_channel"] is None


def test_changing_a_job_keeps_what_was_not_sent(api, draft):
    api.ok("PATCH", at(draft, "jobs/3/"), {"after": [2], "description": "Trees"})
    api.ok("PATCH", at(draft, "jobs/3/"), {"duration": 4})
    assert api.refusal("PATCH", at(draft, "jobs/2/"), {"after": [3]}) == (400, "invalid")
    assert api.refusal("GET", at(draft, f"jobs/{10**30}/")) == (404, "not_found")

    api.ok("DELETE", at(draft, "jobs/1/"))

    park = {"number": 2, "name": "Park", "duration": 4, "description": "Trees", "after": [1]}
    park |= {"place": "", "link": "", "translations": {}, "price": None, "splittable": False}
    park |= {"not_before": None, "must_end_by": None, "fixed_start": None, "crew_kind": "", "apart": []}
    assert api.ok("GET", at(draft, "jobs/2/")) == park


def test_a_code_casts_one_ballot_which_its_key_repeats_reads_and_changes(api, anyone, owner):
    vote = making.opened(owner, access="codes")
    made = api.ok("POST", at(vote, "codes/"), {"count": 3})
    assert api.ok("POST", at(vote, "codes/"), {"count": 3, "key": made["key"]}) == made
    cast, key = at(vote, "ballots/"), anyone.ok("GET", at(vote, "ballots/blank/"))["key"]
    ballot = {"key": key, "code": keys.grouped(made["codes"][0]).lower(), "order": [1, 2, 3]}

    assert anyone.refusal("POST", cast, {"order": [1, 2, 3]}) == (403, "unknown_code")
    for order in ([1, 2], [1, 1, 2], [1, 2, True], [1, [2, [3]]], "123", []):
        assert anyone.refusal("POST", cast, ballot | {"order": order}) == (400, "invalid")
    receipt = anyone.ok("POST", cast, ballot)
    assert anyone.ok("POST", cast, ballot) == receipt
    assert anyone.refusal("POST", cast, ballot | {"key": keys.new_key()}) == (409, "already_voted")
    assert anyone.ok("POST", cast, {"key": key, "order": [3, [1, 2]]}) == receipt | {"replaced": True}

    own = anyone.ok("POST", at(vote, "ballots/mine/"), {"key": key})
    assert own == {"tracker": receipt["tracker"], "order": [3, [1, 2]]}
    assert api.ok("GET", at(vote))["turnout_by_channel"] == {"online": 1, "paper": 0, "imported": 0}
    api.ok("DELETE", at(vote, "codes/1/"))
    [batch] = api.ok("GET", at(vote, "codes/"))["results"]
    assert (batch["size"], batch["used"], batch["withdrawn"]) == (3, 1, True)


def test_the_deadline_holds_without_a_worker(anyone, opened):
    Consultation.objects.update(closes_at=timezone.now() - timedelta(seconds=1))

    assert anyone.refusal("POST", at(opened, "ballots/"), {"order": [1, 2, 3]}) == (409, "wrong_state")
    assert anyone.ok("GET", at(opened))["state"] == "closed"


def upload(api, consultation, text):
    sent = {"file": SimpleUploadedFile("survey.csv", text.encode())}
    file = api.client.post(f"/api/v1/{at(consultation, 'imports/')}", sent).json()
    making.run_worker()
    return at(consultation, f"imports/{file['id']}/")


def test_an_import_is_asked_about_previewed_counted_once_and_undone(api, opened):
    file = upload(api, opened, "3,1,2\n3,1,2\n2,2,9\n")
    assert set(api.ok("GET", file)["question"]["choices"]) == {"ranks", "jobs"}
    assert Caller(making.member(opened, Role.EDITOR)).ok("GET", file)["question"] is None
    assert api.refusal("GET", file + "preview/") == (409, "wrong_state")
    api.ok("POST", file + "answer/", {"answer": "jobs"})
    making.run_worker()

    preview = api.ok("GET", file + "preview/")
    assert preview["examples"] == [{"count": 2, "order": [["Park"], ["Tunnel"], ["Bridge"]]}]
    assert ([row["row"] for row in preview["skipped"]], preview["repeats"]) == ([3], None)
    assert api.ok("POST", file + "count/")["status"] == "counted"

    again = upload(api, opened, "First choice,Second choice,Third choice\n" + "Park,Tunnel,Bridge\n" * 2)
    assert api.refusal("POST", again + "count/") == (409, "repeated_file")
    api.ok("POST", again + "count/", {"even_if_repeated": True})
    assert distinct_ballots(opened)[1].tolist() == [4]
    api.ok("DELETE", file)
    assert api.ok("GET", at(opened))["turnout"] == 2


def test_a_file_past_the_limit_is_refused(api, opened, monkeypatch):
    monkeypatch.setattr("collective.web.uploads.MAX_BODY", 10)
    monkeypatch.setattr("collective.formats.text.MAX_UPLOAD_BYTES", 10)
    sent = {"file": SimpleUploadedFile("survey.csv", b"1,2,3\n" * 10)}

    error = api.client.post(f"/api/v1/{at(opened, 'imports/')}", sent).json()

    assert "is larger than" in error["detail"] and not opened.ballot_files.exists()


def test_the_result_says_how_far_the_count_is_and_then_gives_dates(api, opened):
    making.vote(opened, [3, 2, 1])
    api.ok("POST", at(opened, "close/"))
    early = api.ok("GET", at(opened, "result/"))
    assert (early["counting"], early["outcome"], early["digest"]) == (True, None, None)
    assert api.refusal("POST", at(opened, "publish/")) == (409, "wrong_state")
    tally(opened.result.pk)
    api.ok("POST", at(opened, "publish/"))

    result = api.ok("GET", at(opened, "result/"))

    assert [result["outcome"][name] for name in ("order", "objective", "status")] == [[3, 2, 1], 0, "optimal"]
    dates = [{"starts": "2027-03-08", "ends": "2027-04-11"}]
    bridge = {"job": 2, "name": "Bridge", "start": 1, "end": 6, "sittings": dates}
    assert result["schedule"][1] == bridge | {"crew": 1, "crew_name": "", "crew_kind": "", "price": None}
    assert result["digest"] == bundle_of(opened)["digest"]
    assert api.ok("GET", at(opened, "result/ballots/"))["results"] == [{"order": [3, 2, 1], "count": 1}]


def test_where_only_totals_are_public_not_even_the_owner_gets_a_ballot(api, owner):
    vote = published(owner, ballots_public=False)
    tracker = keys.tracker_for(vote.pk, vote.keys[0])

    assert api.refusal("GET", at(vote, "result/ballots/")) == (403, "forbidden")
    assert api.ok("POST", at(vote, "result/track/"), {"tracker": tracker})["order"] is None
    assert api.ok("POST", at(vote, "result/track/"), {"tracker": vote.keys[0]})["order"] == [1, 2, 3]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "hours", "budget", "sittings"),
    [
        ("sum-T", 2, None, [1, 2]),
        ("sum-D", 2, None, [1, 2]),
        ("sum-T", 2, 9, [1, 1]),
        ("sum-T", 4, 9, [2, 1]),
    ],
)
def test_a_program_that_knows_no_splitting_still_opens_its_hall(api, rule, hours, budget, sittings):
    url = f"consultations/{api.ok('POST', 'consultations/', {'title': 'Hall', 'kind': 'events'})['slug']}/"
    for name, duration in (("Tutorial", hours), ("Talk", 2)):
        api.ok("POST", url + "jobs/", {"name": name, "duration": duration})
    api.ok("PATCH", url, {"rule": rule, "unit": "hours", "day_opens": "09:00", "day_closes": "12:00"})
    api.ok("PATCH", url, {"budget": budget})
    api.ok("POST", url + "open/")
    api.ok("POST", url + "ballots/", {"order": [1, 2]})
    api.ok("POST", url + "close/")
    making.run_worker()
    assert [len(slot["sittings"]) for slot in api.ok("GET", url + "result/")["schedule"]] == sittings


def test_an_unrecognised_table_is_refused_unless_the_program_asks_for_its_columns(api, draft):
    def status(**options):
        file = SimpleUploadedFile("odd.csv", b"foo,bar\nhello,world\nx,y\n")
        url = f"consultations/{draft.slug}/imports/"
        sent = api.client.post(f"/api/v1/{url}", {"file": file, **options}).json()
        making.run_worker()
        return api.ok("GET", f"{url}{sent['id']}/")

    assert "show_columns" in status()["refusal"]
    assert status(show_columns="true")["status"] == "asking"
