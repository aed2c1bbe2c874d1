import pytest
from django.core.exceptions import PermissionDenied

from ballots import keys
from ballots.errors import AlreadyVoted, WrongState
from ballots.models import Consultation
from ballots.paper import actions as paper
from ballots.setup.lifecycle.actions import close_consultation
from ballots.voters.codes import actions as codes
from ballots.voting.actions import find_ballot
from tests import making
from tests.ballots.pages import logged, text_of, url
from tests.ballots.paper.clerk import boxes, enter, sheet_form, sheets, turnout


def test_a_clerk_enters_corrects_and_withdraws_a_sheet(opened):
    clerk = making.signed_in(making.member(opened, "clerk"))
    response = enter(clerk, opened, 7, 3, 1, 2)
    assert "Sheet 7 is saved: Bridge › Park › Tunnel" in text_of(response)
    assert response.context["form"]["sheet"].value() == 8
    assert sheets(opened) == {7: [[2], [3], [1]]} and turnout(opened) == (0, 1)
    assert clerk.get(url("correct-sheet", opened, 7)).context["form"].initial == boxes(3, 1, 2)
    clerk.post(url("correct-sheet", opened, 7), boxes(1, 1, 3))
    assert sheets(opened) == {7: [[1, 2], [3]]} and turnout(opened) == (0, 1)
    for _ in range(2):
        clerk.post(url("withdraw-sheet", opened, 7))
    assert sheets(opened) == {} and turnout(opened) == (0, 0)
    assert logged(opened)[-3:] == [
        "Entered a paper ballot.",
        "Corrected the paper ballot on sheet 7.",
        "Withdrew the paper ballot on sheet 7.",
    ]


def test_a_double_click_is_one_ballot_but_a_reused_number_is_refused(owner_client, opened):
    form = sheet_form(owner_client, opened, 1, 1, 2, 3)
    assert [owner_client.post(url("paper", opened), form).status_code for _ in range(2)] == [302, 302]
    assert "Sheet 1 is already entered" in text_of(enter(owner_client, opened, 1, 1, 2, 3))
    assert turnout(opened) == (0, 1) and logged(opened).count("Entered a paper ballot.") == 1
    # The back button brings the same form, into which the next sheet is typed.
    owner_client.post(url("paper", opened), form | {"sheet": 2})
    assert turnout(opened) == (0, 2)


@pytest.mark.parametrize(
    ("sheet", "ranks", "message"),
    [
        (1, (1, "", 2), "this is missing: Bridge"),
        (1, ("", "", ""), "The order is empty"),
        (1, (1, 22, 3), "from 1 to 3"),
        (1, (1, "x", 3), "from 1 to 3"),
        (1, (2, 1, 3), "“Tunnel” must be finished before “Bridge”"),
        (0, (1, 2, 3), "Give a sheet number"),
        (10**12, (1, 2, 3), "Give a sheet number"),
    ],
)
def test_a_faulty_sheet_is_refused_and_the_typing_is_kept(owner, owner_client, sheet, ranks, message):
    opened = making.opened(owner, after={"Bridge": [1]})
    response = enter(owner_client, opened, sheet, *ranks)
    assert message in text_of(response) and sheets(opened) == {}
    assert response.context["form"]["job-1"].value() == str(ranks[0])


def test_empty_boxes_are_unranked_where_that_is_allowed(owner, owner_client):
    opened = making.opened(owner, min_ranked=1)
    enter(owner_client, opened, 1, "", "", " 1 ")
    assert sheets(opened) == {1: [[3]]}
    assert "Rank at least 1 of the 3" in text_of(owner_client.get(url("paper-ballot", opened)))


def test_the_form_follows_the_printed_ballot_which_opening_does_not_change(owner, owner_client):
    draft = making.draft(owner, {f"Job {number}": 1 for number in range(8)})
    printed = [row.job.name for row in owner_client.get(url("paper-ballot", draft)).context["pages"][0]]
    making.open_consultation(draft, owner)
    assert [box.label for box in owner_client.get(url("paper", draft)).context["form"].boxes()] == printed


def test_staff_see_paper_ballots_only(owner, owner_client, opened):
    making.vote(opened, [3, 2, 1])
    key = keys.new_key()
    paper.enter_paper_ballot(opened, owner, 4, [1, 2, 3], key)
    assert owner_client.get(url("paper", opened)).context["sheets"] == [(4, "Tunnel › Bridge › Park")]
    assert owner_client.get(url("paper", opened), {"sheet": "5"}).context["sheets"] == []
    assert turnout(opened) == (1, 1) and find_ballot(opened, key) is None


def test_nothing_changes_after_closing_even_for_a_page_that_is_behind(owner, opened):
    paper.enter_paper_ballot(opened, owner, 1, [1, 2, 3])
    behind = [Consultation.objects.get(pk=opened.pk) for _ in range(3)]
    close_consultation(opened, owner)
    with pytest.raises(WrongState):
        paper.enter_paper_ballot(behind[0], owner, 2, [1, 2, 3])
    with pytest.raises(WrongState):
        paper.correct_paper_ballot(behind[1], owner, 1, [3, 2, 1])
    with pytest.raises(WrongState):
        paper.withdraw_paper_ballot(behind[2], owner, 1)
    assert sheets(opened) == {1: [[1], [2], [3]]} and logged(opened)[-1] == "Closed the vote."


def test_an_empty_draft_has_a_paper_tab_but_takes_no_sheet(owner, owner_client):
    draft = making.draft(owner, {})
    assert owner_client.get(url("paper-ballot", draft)).status_code == 200
    response = owner_client.post(url("paper", draft), {"form": "enter", "sheet": 1})
    assert "has not opened yet" in str(response.context["form"].errors)


def test_an_outsider_enters_nothing(opened):
    with pytest.raises(PermissionDenied):
        paper.enter_paper_ballot(opened, making.organizer(), 1, [1, 2, 3])


def test_a_code_struck_off_for_paper_cannot_vote_online(owner, by_code):
    (code,) = codes.create_codes(by_code, owner, 1).codes
    clerk, form = making.signed_in(making.member(by_code, "clerk")), {"form": "strike", "code": code}
    assert clerk.post(url("paper", by_code), form).status_code == 302
    assert "Do not accept a paper ballot" in text_of(clerk.post(url("paper", by_code), form))
    with pytest.raises(AlreadyVoted):
        making.vote(by_code, [1, 2, 3], code)
