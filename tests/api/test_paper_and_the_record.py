"""Calls that an earlier release allowed keep working, and the public record says what they did."""

import json

import pytest

from ballots.paper.actions import enter_paper_ballot
from tests import making
from tests.api.calling import Caller, at
from tests.results.counted import url
from tests.results.reading import Shown

SHUT_OUT = "the count began before an owner had confirmed"


def editor_of(consultation):
    return Caller(making.member(consultation, "editor"))


def record_once_published(api, client, consultation):
    """As the API gives it, which the bundle must match, and the text of the pages that tell of it."""
    making.run_worker()
    api.ok("POST", at(consultation, "publish/"))
    record = Caller().ok("GET", at(consultation, "result/"))["record"]
    about = json.loads(client.get(url("bundle", consultation)).getvalue())["about"]
    assert about["paper_shut_out"] == record["paper_shut_out"]
    assert [one["reason_given"] for one in about["withdrawals"]] == [
        one["reason_given"] for one in record["withdrawals"]
    ]
    return record, [
        Shown(client, route, consultation).text for route in ("results", "results-print", "recount")
    ]


def test_a_vote_that_waits_for_paper_is_not_counting(owner, api, client):
    vote = making.opened(owner, takes_paper=True)
    editor = editor_of(vote)
    closed = editor.ok("POST", at(vote, "end-voting/"))
    assert (closed["state"], closed["awaits_count"]) == ("closed", True)
    assert editor.refusal("POST", at(vote, "close/")) == (403, "forbidden")

    waiting = editor.ok("GET", at(vote, "result/"))
    assert (waiting["counting"], waiting["awaits_count"], waiting["outcome"]) == (False, True, None)
    assert "waits for the paper ballots" in waiting["detail"]

    enter_paper_ballot(vote, owner, 1, [1, 2, 3])
    api.ok("POST", at(vote, "close/"))
    counting = editor.ok("GET", at(vote, "result/"))
    assert (counting["counting"], counting["awaits_count"]) == (True, False)
    record, pages = record_once_published(api, client, vote)
    assert not record["paper_shut_out"] and not any(SHUT_OUT in page for page in pages)


@pytest.mark.slow
@pytest.mark.parametrize("by_owner", [False, True])
@pytest.mark.parametrize("paper", ["announced", "entered", "called off"])
def test_where_an_editor_shuts_the_sheets_out_the_record_says_so(owner, api, client, paper, by_owner):
    vote = making.opened(owner, takes_paper=paper != "entered")
    caller = api if by_owner else editor_of(vote)
    making.vote(vote, [1, 2, 3])
    if paper == "called off":
        caller.ok("PATCH", at(vote), {"takes_paper": False})
    elif paper == "entered":
        enter_paper_ballot(vote, owner, 1, [1, 2, 3])
    assert not caller.ok("POST", at(vote, "close/"))["awaits_count"]
    caller.ok("PATCH", at(vote), {"takes_paper": False})
    record, pages = record_once_published(api, client, vote)
    logged = "Called off paper ballots" if paper == "called off" else "without waiting for further paper"
    told = [record["paper_shut_out"], logged in pages[2], *(SHUT_OUT in page for page in pages)]
    assert told == [not by_owner] * 5


@pytest.mark.slow
@pytest.mark.parametrize("reason", ["", " ", "It was last year’s file."])
def test_the_record_says_whether_a_withdrawal_had_a_reason(owner, api, client, opened, reason):
    making.vote(opened, [1, 2, 3])
    file = making.imported(opened, owner, "Tunnel,Bridge,Park\n2,3,1\n3,2,1\n")
    api.ok("POST", at(opened, "close/"))
    making.run_worker()
    editor_of(opened).ok("DELETE", at(opened, f"imports/{file.pk}/"), {"reason": reason} if reason else None)
    record, pages = record_once_published(api, client, opened)
    given = bool(reason.strip())
    assert [one["reason_given"] for one in record["withdrawals"]] == [given]
    assert ["gave no reason" in page for page in pages] == [not given] * 3
    assert ("See their reason" in pages[0]) == given
