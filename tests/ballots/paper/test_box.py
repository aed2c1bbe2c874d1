"""Emptying the ballot box: the stage before the count, and irregular sheets."""

from datetime import timedelta

import pytest
from django.utils import timezone

from ballots.errors import WrongState
from ballots.paper import actions as paper
from ballots.setup.lifecycle import actions as lifecycle
from ballots.voters.codes import actions as codes
from results.counting.actions import publish_result
from results.models import Result
from tests import making
from tests.api.calling import Caller
from tests.ballots.pages import logged, text_of, url
from tests.ballots.paper.clerk import boxes, enter, sheet_form, sheets, turnout

HOUR = timedelta(hours=1)


def past_its_deadline(owner, before_it=lambda consultation: None, **chosen):
    consultation = making.opened(owner, closes_at=timezone.now() + HOUR, **chosen)
    before_it(consultation)
    making.let_time_pass(consultation, 2 * HOUR)
    making.run_worker()
    consultation.refresh_from_db()
    return consultation


def rule_on(client, consultation, sheet, ruling, *ranks):
    form = sheet_form(client, consultation, sheet, *ranks) | {"ruling": ruling}
    return client.post(url("paper", consultation), form, follow=True)


@pytest.mark.slow
def test_the_box_is_emptied_after_the_deadline_and_no_one_sees_a_result_meanwhile(
    owner, owner_client, client
):
    vote = past_its_deadline(owner, lambda vote: making.vote(vote, [1, 2, 3]), takes_paper=True)
    editor, clerk = (making.signed_in(making.member(vote, role)) for role in ("editor", "clerk"))
    for sheet in (1, 2, 3):
        enter(clerk, vote, sheet, 1, 2, 3)
    clerk.post(url("correct-sheet", vote, 2), boxes(3, 2, 1))
    clerk.post(url("withdraw-sheet", vote, 3))
    making.imported(vote, owner, "First,Second,Third\nPark,Bridge,Tunnel\n")
    with pytest.raises(WrongState, match="Voting ended on"):
        making.vote(vote, [1, 2, 3])
    with pytest.raises(WrongState, match="waits for the paper"):
        publish_result(vote, owner)
    making.run_worker()
    assert not Result.objects.exists()
    assert "No one can see a result" in text_of(owner_client.get(url("results", vote)))

    assert [other.post(url("start-count", vote)).status_code for other in (editor, clerk)] == [403, 403]
    owner_client.post(url("start-count", vote))
    making.run_worker()
    assert Result.objects.get().voters == 4
    assert "the count has begun" in text_of(enter_late(clerk, vote))
    assert sheets(vote) == {1: [[1], [2], [3]], 2: [[3], [2], [1]]}


def enter_late(client, consultation):
    return client.post(url("paper", consultation), {"form": "enter", "sheet": 9} | boxes(1, 2, 3))


def test_an_entered_sheet_makes_the_count_wait_without_the_setting(owner):
    vote = past_its_deadline(owner, lambda vote: paper.enter_paper_ballot(vote, owner, 1, [1, 2, 3]))
    assert vote.state == "ended" and "waits for the paper" in logged(vote)[-1]


def test_a_vote_without_paper_is_counted_at_its_deadline(owner):
    vote = past_its_deadline(owner, lambda vote: making.vote(vote, [1, 2, 3]))
    assert vote.state == "closed" and Result.objects.exists()


def test_the_paper_tab_warns_of_a_count_that_would_not_wait(owner_client, opened):
    assert "does not expect paper" in text_of(owner_client.get(url("paper", opened)))
    assert "does not expect paper" not in text_of(owner_client.post(url("expect-paper", opened), follow=True))
    owner_client.post(url("close", opened))
    opened.refresh_from_db()
    assert opened.state == "ended"


def test_a_postal_voters_code_is_checked_after_the_deadline(owner):
    made = []
    vote = past_its_deadline(
        owner,
        lambda vote: made.extend(codes.create_codes(vote, owner, 1).codes),
        access="codes",
        takes_paper=True,
    )
    answers = [
        making.signed_in(owner).post(url("paper", vote), {"form": "strike", "code": made[0]})
        for _ in range(2)
    ]
    assert answers[0].status_code == 302 and "Do not accept" in text_of(answers[1])


def test_the_api_closes_and_counts_at_once_even_with_paper(owner):
    vote = making.opened(owner, takes_paper=True)
    answer = Caller(making.member(vote, "editor"))("POST", f"consultations/{vote.slug}/close/")
    assert answer.json()["state"] == "closed" and Result.objects.exists()


def test_programs_meet_no_new_state_and_only_an_owner_starts_the_count(owner):
    vote = past_its_deadline(owner, takes_paper=True)
    path, editor = f"consultations/{vote.slug}/", Caller(making.member(vote, "editor"))
    shown = editor("GET", path).json()
    assert (shown["state"], shown["awaits_count"]) == ("closed", True)
    assert editor("GET", f"{path}result/").json()["counting"] is False
    assert editor("POST", f"{path}close/").status_code == 403 and not Result.objects.exists()
    assert Caller(owner)("POST", f"{path}close/").json()["awaits_count"] is False and Result.objects.exists()


@pytest.mark.slow
def test_irregular_sheets_are_counted_as_written_or_spoilt_and_both_totals_are_published(
    owner, owner_client, client
):
    vote = making.opened(owner, after={"Bridge": [1]})
    asked = enter(owner_client, vote, 1, "", "", 1)
    assert "Count it as written" in text_of(asked) and sheets(vote) == {}
    rule_on(owner_client, vote, 1, "as-written", "", "", 1)
    rule_on(owner_client, vote, 2, "as-written", 2, 1, 3)
    rule_on(owner_client, vote, 3, "as-written", 1, 2, 3)
    listed = rule_on(owner_client, vote, 4, "spoilt", "x", 99, "")
    assert "Sheet 4 Spoilt" in text_of(listed) and listed.context["form"]["sheet"].value() == 5
    assert sheets(vote) == {1: [[3]], 2: [[2], [1], [3]], 3: [[1], [2], [3]]} and turnout(vote) == (0, 3)

    lifecycle.close_consultation(vote, owner)
    making.run_worker()
    publish_result(vote, owner)
    client.logout()
    for page in ("results", "recount"):
        assert "counted as written: 2. Spoilt, and not counted: 1." in text_of(client.get(url(page, vote)))


def test_a_ruling_can_be_changed_and_a_number_is_used_once(owner_client, opened):
    form = sheet_form(owner_client, opened, 1) | {"ruling": "spoilt"}
    assert [owner_client.post(url("paper", opened), form).status_code for _ in range(2)] == [302, 302]
    assert "already entered" in text_of(rule_on(owner_client, opened, 1, "spoilt"))
    assert "already entered" in text_of(enter(owner_client, opened, 1, 1, 2, 3))
    for change, written, spoilt, counted in [
        (boxes(1, "", "") | {"ruling": "as-written"}, 1, 0, 1),
        (boxes(1, 2, 3), 0, 0, 1),
        (boxes(1, 2, 3) | {"ruling": "spoilt"}, 0, 1, 0),
    ]:
        owner_client.post(url("correct-sheet", opened, 1), change)
        assert paper.irregular_totals(opened) == {"counted_as_written": written, "spoilt": spoilt}
        assert turnout(opened) == (0, counted)
    owner_client.post(url("withdraw-sheet", opened, 1))
    assert paper.irregular_totals(opened)["spoilt"] == 0 and turnout(opened) == (0, 0)


@pytest.mark.parametrize(
    ("rule", "ranks"), [("sum-T", ("", "", "")), ("pta-dodgson", (1, "", 2)), ("pta-dodgson", (1, 1, 2))]
)
def test_what_the_rule_cannot_count_can_only_be_spoilt(owner, owner_client, rule, ranks):
    vote = making.opened(owner, rule=rule)
    answer = rule_on(owner_client, vote, 1, "as-written", *ranks)
    assert answer.context["form"].non_field_errors() and "Count it as written" not in text_of(answer)
    assert sheets(vote) == {}
