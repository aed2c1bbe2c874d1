"""Opening, closing, counting and publishing each say first what becomes final."""

from datetime import date

from ballots.imports.actions import remove_import
from ballots.setup.actions import edit_consultation
from ballots.setup.jobs.actions import add_job, change_job
from ballots.setup.lifecycle.actions import close_consultation, end_voting
from tests import making, towns
from tests.ballots.imports.files import PARK_FIRST
from tests.ballots.pages import hidden, text_of, url


def state_of(consultation):
    consultation.refresh_from_db()
    return consultation.state


def test_the_review_of_an_opening_states_the_plan_and_changes_nothing(owner, owner_client):
    town = towns.town(owner, "draft", rule="max-T")
    review = owner_client.get(url("open", town))
    for final in (
        "Least delay for the worst-off",
        "2 crews",
        "Must end by",
        *(job["name"] for job in towns.WORKS),
    ):
        assert final in text_of(review)
    assert state_of(town) == "draft"
    owner_client.post(url("open", town), {"seen": hidden(review, "seen")})
    assert state_of(town) == "open" and sorted(town.allowed_order) == list(range(1, 15))


def test_an_opening_is_stopped_if_the_draft_changed_since_its_review(owner, owner_client, draft):
    seen = hidden(owner_client.get(url("open", draft)), "seen")
    edit_consultation(draft, owner, access="codes")
    add_job(draft, owner, name="Pool", duration=3)
    stopped = owner_client.post(url("open", draft), {"seen": seen})
    assert "“Pool” was added" in text_of(stopped) and "single-use code." in text_of(stopped)
    assert state_of(draft) == "draft"
    for _double_click in range(2):
        assert owner_client.post(url("open", draft), {"seen": hidden(stopped, "seen")}).status_code == 302
    assert state_of(draft) == "open"


def test_a_plan_that_cannot_be_kept_offers_no_opening(owner, owner_client, draft):
    for job in draft.jobs.all()[:2]:
        change_job(job, owner, must_end_by=date(2027, 7, 31))
    review = owner_client.get(url("open", draft))
    assert "Tunnel" in str(review.context["refusal"]) and 'name="seen"' not in review.text


def test_the_review_of_a_closing_offers_to_wait_for_paper_and_names_uncounted_files(
    owner, owner_client, opened
):
    making.uploaded(opened, owner, PARK_FIRST)
    review = text_of(owner_client.get(url("close", opened)))
    assert "The count starts at once" in review and "1 uploaded file has not been counted" in review
    assert state_of(opened) == "open"
    owner_client.post(url("close", opened), {"wait": "paper"})
    assert state_of(opened) == "ended"
    assert "No paper ballot has been entered" in text_of(owner_client.get(url("start-count", opened)))
    assert state_of(opened) == "ended"


def test_a_bare_post_still_closes_and_publishes(owner_client, opened):
    making.vote(opened, [1, 2, 3])
    owner_client.post(url("close", opened))
    making.run_worker()
    owner_client.post(url("publish", opened))
    assert state_of(opened) == "published"


def test_only_the_result_that_was_reviewed_is_published(owner, owner_client, opened):
    making.vote(opened, [1, 2, 3])
    file = making.imported(opened, owner, PARK_FIRST)
    close_consultation(opened, owner)
    making.run_worker()
    review = owner_client.get(url("publish", opened))
    assert "Every ballot becomes public" in text_of(review) and "Decided by 4 ballots" in text_of(review)
    remove_import(file, making.member(opened, "editor"), reason="Sent twice")
    making.run_worker()
    stopped = owner_client.post(url("publish", opened), {"seen": hidden(review, "seen")}, follow=True)
    assert "counted again since you looked" in text_of(stopped) and state_of(opened) == "closed"


def test_a_review_of_a_step_that_is_not_next_leads_to_the_overview(owner, owner_client, opened):
    end_voting(opened, owner, wait=True)
    for step in ("open", "close", "publish"):
        assert owner_client.get(url(step, opened)).url == url("manage", opened)
