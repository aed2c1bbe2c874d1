"""The ballot on paper, read back from the PDF that a browser prints."""

import re

from ballots.setup.jobs.actions import change_job
from tests import making, towns
from tests.ballots.pages import text_of, url
from tests.ballots.paper.clerk import sheets
from tests.browsing import printed_pages


def test_every_page_but_the_last_says_to_turn_over(owner, new_page):
    wordy = towns.town(owner, voters=0, description="A long account of the works. " * 30)
    for job in wordy.jobs.all():
        change_job(
            job, owner, description="WORKS AND MORE WORKS " * (job.number % 4 * 3), place="Market Square"
        )
    page = new_page(owner)
    for consultation in (wordy, towns.long_list(owner, voters=0)):
        page.goto(url("paper-ballot", consultation))
        for paper in ("A4", "Letter"):
            pages = printed_pages(page, paper)
            assert len(pages) > 1
            for number, text in enumerate(pages, 1):
                assert f"Page {number} of {len(pages)}" in text
                assert ("Turn over" in text) == (number < len(pages))
    page.goto(url("paper-ballot", making.opened(owner)))
    (only,) = printed_pages(page, "A4")
    assert "Turn over" not in only


def test_a_prerequisite_is_told_as_earlier_and_later(owner, owner_client):
    text = text_of(owner_client.get(url("paper-ballot", making.opened(owner, after={"Bridge": [1]}))))
    assert "can only follow “Tunnel”" in text and not re.search("higher|lower", text)


def test_a_fixed_item_is_shown_and_has_no_box(owner, owner_client):
    programme = towns.programme(owner, voters=0)
    text = text_of(owner_client.get(url("paper-ballot", programme)))
    assert "Rank all 8." in text and "Fixed for Mon 7 Jun 2027, 09:00" in text and "Daily break" in text
    form = owner_client.get(url("paper", programme)).context["form"]
    assert len(form.boxes()) == 8 and "job-1" not in form.fields
    typed = {f"job-{number}": number - 1 for number in range(2, 10)}
    owner_client.post(url("paper", programme), {"form": "enter", "sheet": 1} | typed)
    assert sheets(programme) == {1: [[number] for number in range(2, 10)]}


def test_paper_follows_the_language_and_keeps_each_names_direction(owner, owner_client):
    draft = making.draft(
        owner, {"Tunnel": 2, "גשר 2": 5}, currency="EUR", translations={"fr": {"title": "Travaux"}}
    )
    change_job(
        draft.jobs.first(), owner, translations={"fr": {"name": "Souterrain"}}, price=1200, place="Gare"
    )
    ballot = owner_client.get(url("paper-ballot", draft), headers={"Accept-Language": "fr"})
    assert "Travaux" in text_of(ballot) and re.search(r"Souterrain .*1 200.* · Gare", text_of(ballot))
    assert "<bdi>גשר 2</bdi>" in ballot.text and "Tunnel" not in ballot.text
    making.open_consultation(draft, owner)
    form = owner_client.get(url("paper", draft), headers={"Accept-Language": "fr"})
    assert "<bdi>Souterrain</bdi>" in form.text and "<bdi>גשר 2</bdi>" in form.text
