import re
from datetime import date, timedelta
from xml.etree import ElementTree

from django.test import Client
from django.utils import timezone

from results.progress.actions import record_progress
from results.progress.status import today_in
from results.revisions.actions import publish_revision, replan
from tests import making
from tests.ballots import visiting
from tests.ballots.pages import text_of, url
from tests.results import counted
from tests.results.progress.conftest import START

ATOM = {"": "http://www.w3.org/2005/Atom"}


def looks(response):
    return {
        row.name: ([bar.look for bar in row.bars], row.gap and row.gap.label)
        for row in response.context["chart"].rows
    }


def test_dates_that_have_merely_passed_are_not_progress(works, client):
    page = client.get(url("progress", works))
    assert "No progress has been reported yet." in text_of(page)
    assert "no news of 5 items that were planned to start by now" in text_of(page)
    assert "Tunnel No start reported Planned for 6 Jan 2025 – 23 Feb 2025." in text_of(page)
    assert all(drawn == (["outlined"], None) for drawn in looks(page).values())
    assert page.context["chart"].today is not None


def test_the_page_tells_facts_from_expectations(owner, works, client):
    later = today_in(works) + timedelta(days=60)
    record_progress(works, owner, job=1, event="finished", started_on=START, on=date(2025, 3, 9))
    record_progress(works, owner, job=2, event="started", on=date(2025, 3, 10), expected_end=later)
    record_progress(works, owner, job=3, event="started", on=date(2025, 4, 1))
    record_progress(works, owner, job=4, event="delayed", expected_end=later)
    record_progress(works, owner, job=5, event="cancelled")
    page = client.get(url("progress", works))
    assert "1 of 5 finished; 3 are running late; 1 is cancelled. Last updated on" in text_of(page)
    drawn = looks(page)
    assert drawn["Tunnel"] == (["outlined", "solid"], "2 weeks later")
    assert drawn["Bridge"][0] == ["outlined", "solid", "expected"]
    assert drawn["Park"] == (["outlined", "solid"], None)
    assert drawn["School"][0] == ["outlined", "expected"]
    assert drawn["Pool"] == (["outlined"], None)


def test_an_item_within_its_time_is_not_late(owner, client):
    works = counted.published(owner, [[1, 2, 3, 4, 5]], explained=False, start_date=timezone.localdate())
    record_progress(works, owner, job=1, event="started")
    assert "0 of 5 finished; 1 is under way." in text_of(client.get(url("progress", works)))


def test_a_returning_voter_sees_their_own_choices_first_but_not_in_a_frame(owner):
    works, voter = counted.with_ballots(owner, [[1, 2, 3, 4, 5]] * 9), Client()
    visiting.send_ballot(voter, works, [5, 3, 1, 2, 4])
    counted.publish(works, owner, explained=False)
    own, other = (visitor.get(url("progress", works)) for visitor in (voter, Client()))
    assert "Your choices Pool No start reported" in text_of(own) and "no-store" in own["Cache-Control"]
    assert list(looks(own))[:2] == ["Pool", "Park"] and "Your choices" not in text_of(other)
    frame = voter.get(url("progress-embed", works))
    assert list(looks(frame)) == list(looks(other)) == list(counted.JOBS)
    assert "frame-ancestors *" in frame["Content-Security-Policy"] and "X-Frame-Options" not in frame
    assert "frame-ancestors *" not in own["Content-Security-Policy"]


def test_the_feed_keeps_its_ids_and_text_stays_text(owner, works, client):
    def entries():
        feed = client.get(url("progress-feed", works))
        assert feed["Content-Type"].startswith("application/atom+xml")
        return ElementTree.fromstring(feed.content).findall("entry", ATOM)

    assert entries() == []
    record_progress(works, owner, job=2, event="started", on=START, note="<script>\x01 & co\uffff")
    (first,) = entries()
    record_progress(works, owner, job=2, event="finished")
    newer, older = entries()
    assert newer.findtext("id", "", ATOM) != older.findtext("id", "", ATOM) == first.findtext("id", "", ATOM)
    assert older.findtext("title", "", ATOM) == "Bridge: Started"
    assert "&lt;script&gt; &amp; co" in older.findtext("summary", "", ATOM)
    assert "<script> " not in client.get(url("progress", works)).text


def test_a_revision_gives_new_dates_beside_the_decided_ones_and_reaches_the_feed(owner, works, client):
    record_progress(works, owner, job=1, event="finished", on=date(2025, 3, 9))
    revision = replan(works, owner)
    making.run_worker()
    publish_revision(revision, owner, "A late start")
    page = client.get(url("progress", works))
    assert "The schedule was revised on" in text_of(page) and "no news of" not in text_of(page)
    assert re.search(
        "Bridge No start reported Now planned for .*? First planned for 24 Feb 2025", text_of(page)
    )
    assert looks(page)["Bridge"][0] == ["outlined", "expected"]
    feed = ElementTree.fromstring(client.get(url("progress-feed", works)).content)
    titles = [entry.findtext("title", "", ATOM) for entry in feed.findall("entry", ATOM)]
    assert titles == ["Revision 1 of the schedule", "Tunnel: Finished"]


def test_a_running_item_that_a_revision_ends_later_is_late(owner, client):
    start = timezone.localdate() - timedelta(days=14)
    works = counted.published(owner, [[1, 2, 3, 4, 5]], explained=False, start_date=start)
    record_progress(works, owner, job=1, event="started")
    revision = replan(works, owner)
    making.run_worker()
    publish_revision(revision, owner, "A late start")
    assert "0 of 5 finished; 1 is running late." in text_of(client.get(url("progress", works)))


def test_nothing_shows_before_publication_even_to_the_owner(owner, owner_client, draft):
    closed = making.opened(owner)
    making.vote(closed, [1, 2, 3])
    counted.count(closed, owner)
    assert owner_client.get(url("progress", closed)).url == url("results", closed)
    assert owner_client.get(url("progress", draft)).status_code == 404
    for route in ("progress-history", "progress-embed", "progress-feed"):
        assert owner_client.get(url(route, closed)).status_code == 404


def test_a_programme_is_followed_by_the_day(owner, client):
    talks = counted.published(
        owner, [[1, 2]], {"Talk": 60, "Film": 90}, False, kind="events", unit="minutes", start_date=START
    )
    record_progress(talks, owner, job=1, event="finished", started_on=START, on=START)
    assert looks(client.get(url("progress", talks)))["Talk"] == (["outlined", "solid"], "No difference")
