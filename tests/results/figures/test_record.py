"""What the public can tell of the team's doings."""

import json

from ballots.imports.actions import remove_import
from ballots.setup.actions import edit_consultation
from ballots.setup.lifecycle.actions import close_consultation
from ballots.team import actions as team
from collective.accounts.actions import change_details
from results.counting.actions import publish_result
from results.figures.record import record_of
from tests import making
from tests.api.calling import Caller
from tests.ballots.imports.files import PARK_FIRST
from tests.ballots.pages import text_of, url


def count_and_publish(consultation, owner):
    making.run_worker()
    publish_result(consultation, owner)


def bundle_of(client, consultation):
    return json.loads(b"".join(client.get(url("bundle", consultation))))


def test_taking_the_owners_name_does_not_put_the_owner_in_the_log(owner, opened, client):
    editor = making.member(opened, "editor")
    own_name = editor.first_name
    making.vote(opened, [1, 2, 3])
    change_details(editor, owner.first_name, editor.email)
    close_consultation(opened, editor)
    change_details(editor, own_name, editor.email)
    count_and_publish(opened, owner)

    page = client.get(url("recount", opened))
    assert f"Account {editor.pk} · Editor {owner.first_name} Closed the vote." in text_of(page)
    in_api = Caller()("GET", f"consultations/{opened.slug}/log/").json()["results"]
    for entries in (in_api, bundle_of(client, opened)["log"]):
        who = {entry["action"]: (entry["account"], entry["role"]) for entry in entries}
        assert (who["closed"], who["published"]) == ((editor.pk, "editor"), (owner.pk, "owner"))
        assert "@" not in json.dumps(entries)
    assert editor.email not in page.text


def test_a_name_cannot_pass_for_the_clock_or_break_out_of_its_sentence(owner, owner_client, draft):
    editor = making.member(draft, "editor")
    change_details(editor, "Automatic", editor.email)
    edit_consultation(draft, editor, title="Another")
    change_details(editor, "<b>\N{RIGHT-TO-LEFT OVERRIDE}%(role)s", editor.email)
    team.remove_member(draft, owner, draft.team.get(user=editor).pk)
    page = owner_client.get(url("log", draft))
    assert f"Account {editor.pk} · Editor Automatic" in text_of(page)
    assert (
        f"Took <bdi>account {editor.pk} (&lt;b&gt;\N{RIGHT-TO-LEFT OVERRIDE}%(role)s)</bdi> off" in page.text
    )


def test_the_result_shows_ballots_withdrawn_after_the_count_with_the_earlier_schedule(owner, opened, client):
    making.vote(opened, [1, 2, 3])
    file = making.imported(opened, owner, PARK_FIRST)
    close_consultation(opened, owner)
    making.run_worker()
    remove_import(file, owner, reason="A <test> file")
    count_and_publish(opened, owner)

    for page in ("results", "results-print"):
        assert "withdrew 3 ballots after the count had begun" in text_of(client.get(url(page, opened)))
    details = text_of(client.get(url("recount", opened)))
    assert "reason: “A <test> file”" in details
    assert "could see it. Park 1 Mar 2027 – 7 Mar 2027" in details
    bundle = bundle_of(client, opened)
    (withdrawal,) = bundle["about"]["withdrawals"]
    assert (withdrawal["earlier_order"], bundle["result"]["order"]) == ([3, 2, 1], [1, 2, 3])


def test_a_withdrawal_without_a_reason_is_shown_and_one_before_the_count_is_not(owner, opened, client):
    making.vote(opened, [1, 2, 3])
    remove_import(making.imported(opened, owner, PARK_FIRST), owner)
    file = making.imported(opened, owner, PARK_FIRST)
    close_consultation(opened, owner)
    assert Caller(owner)("DELETE", f"consultations/{opened.slug}/imports/{file.pk}/").status_code == 204
    count_and_publish(opened, owner)
    details = text_of(client.get(url("recount", opened)))
    assert details.count("imported ballots were withdrawn") == 1
    assert "The organizers gave no reason. No earlier schedule is on record." in details


def test_a_withdrawal_in_the_log_of_an_earlier_release_is_shown_too(owner, opened):
    close_consultation(opened, owner)
    opened.log.create(actor="Ada", action="import-undone", details={"count": 7})
    assert record_of(opened).withdrawn == 7
