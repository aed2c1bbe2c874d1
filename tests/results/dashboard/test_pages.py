import re
from dataclasses import replace
from importlib import import_module
from io import BytesIO
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from PIL import Image

from ballots.errors import WrongState
from ballots.voters.codes.actions import create_codes
from collective.background.queues import QUEUES
from collective.errors import InputError
from collective.web.qr import qr_svg
from results.charts.words import average_in_words, percent_in_words, position_in_words
from results.explanations import explainer
from results.explanations.actions import try_duration
from results.models import Explanation
from tests import making
from tests.results.counted import (
    JOBS,
    PAGES,
    explain,
    mixed_ballots,
    publish,
    published,
    result_of,
    url,
    with_ballots,
)
from tests.results.reading import Shown

BALLOTS = mixed_ballots(8)
EXPLAINED = ["results-voters", "results-why", "results-rules", "results-fairness"]


@pytest.mark.slow
def test_pages_wait_for_explanations_and_start_nothing(owner, client, django_capture_on_commit_callbacks):
    consultation = published(owner, BALLOTS, explained=False)
    for queue in QUEUES:
        queue.flush()
    before = list(Explanation.objects.values())
    with django_capture_on_commit_callbacks(execute=True):
        for route in PAGES:
            page = Shown(client, route, consultation, job=2, duration=9, order=[5, 4])
            assert ("still being worked out" in page.text) == (route in EXPLAINED)
    assert (list(Explanation.objects.values()), [task for queue in QUEUES for task in queue.pending()]) == (
        before,
        [],
    )
    making.run_worker()
    assert not any("worked out" in Shown(client, route, consultation).text for route in PAGES)


def test_explanations_that_cannot_be_done_say_so(owner, client, monkeypatch):
    def refuse(*args):
        raise InputError("No time")

    consultation = published(owner, BALLOTS, explained=False)
    monkeypatch.setattr(explainer, "solve", refuse)
    explain(consultation)
    assert not Explanation.objects.filter(pending=True).exists()
    for route in EXPLAINED[1:]:
        assert "could not be worked out" in Shown(client, route, consultation).text
    assert "give the same schedule" not in Shown(client, "results-rules", consultation).text


def test_an_explanation_that_kills_its_worker_is_given_up(owner, client):
    consultation = published(owner, BALLOTS, explained=False)
    Explanation.objects.filter(topic="crowd").update(attempts=3)
    explain(consultation)
    assert list(Explanation.objects.filter(findings__isnull=True).values_list("topic", "pending")) == [
        ("crowd", False)
    ]
    for route in EXPLAINED[:3]:
        assert "could not be worked out" in Shown(client, route, consultation).text


def test_unproven_explanations_say_so(owner, client, monkeypatch):
    solve = explainer.solve
    monkeypatch.setattr(explainer, "solve", lambda *args: replace(solve(*args), status="feasible"))
    consultation = published(owner, BALLOTS)
    assert "Not proven" in Shown(client, "results-why", consultation).text
    rivals = Shown(client, "results-rules", consultation).table("rivals")
    assert [row[0].endswith("Not proven") for row in rivals] == [False] + [True] * 5
    assert "In 100% of them, time ran out" in Shown(client, "results-fairness", consultation).text


@pytest.mark.slow
def test_nonsense_in_a_url_gives_the_plain_page(owner, client):
    consultation = published(owner, BALLOTS, after={"Bridge": [1]})
    for junk in ("", "-1", "0", "٣", "9" * 5000, "up:x", "\0"):
        query = dict.fromkeys(
            ["job", "page", "first", "ballot", "find", "sort", "order", "move", "duration"], junk
        )
        assert all(
            "Tunnel" in Shown(client, route, consultation, **query).text
            for route in PAGES
            if "mine" not in route
        )
    page = Shown(client, "results-what-if", consultation, order=[2, 2, 1, 3, 4, 5], move="up:2")
    assert list(page.spans("solid", "tried"))[:2] == ["Tunnel", "Bridge"]
    assert "“Tunnel” must be finished before “Bridge” can start." in page.text


def test_a_bad_duration_is_refused_beside_what_was_typed(owner, owner_client):
    consultation = published(owner, BALLOTS, explained=False)
    for duration, message in [
        ("0", "greater than or equal to 1"),
        ("x", "whole number"),
        ("99999", "1 to 99,987"),
    ]:
        text = owner_client.post(url("try-duration", consultation), {"job": 1, "duration": duration}).text
        assert message in text
        assert f'value="{duration}"' in text
    for duration in (1, 2, 3):
        try_duration(consultation, owner, 1, duration)
    with pytest.raises(WrongState, match="still being worked out"):
        try_duration(consultation, owner, 1, 4)


def test_only_the_embedded_chart_may_be_framed(owner, client):
    consultation = published(owner, BALLOTS, explained=False, title='A "big" <plan>')
    for route in [*PAGES, "results-embed"]:
        response = Shown(client, route, consultation).response
        ancestors = re.search(r"frame-ancestors ([^;]*)", response["Content-Security-Policy"])[1]
        expected = ("*", None) if route == "results-embed" else ("'none'", "DENY")
        assert (ancestors, response.get("X-Frame-Options")) == expected
    assert not response.cookies
    source = "http://testserver" + url("results-embed", consultation)
    code = f'<iframe src="{source}" title="A &quot;big&quot; &lt;plan&gt;"'
    assert code in Shown(client, "results", consultation).text


def test_a_link_previews_the_answer_and_the_schedule(owner, client):
    consultation = published(owner, [[2, 1]], {"Long": 3, "Short": 1}, explained=False)
    tags = dict(
        re.findall(r'property="og:(\w+)" content="(.*?)"', Shown(client, "results", consultation).html)
    )
    assert tags["description"] == "“Short” comes first, and “Long” completes the works on 28 Mar 2027."
    picture = Image.open(BytesIO(client.get(tags["image"]).content), formats=["PNG"]).convert("RGB")
    assert picture.size == (1200, 630)
    colours = [bytes(picture.getpixel((x, y))).hex() for y in (260, 370) for x in (300, 370)]
    assert colours == ["1f6fb5", "eef1f5", "eef1f5", "1f6fb5"]


def test_links_that_leave_the_site_name_its_public_address(owner, client, settings):
    consultation = published(owner, BALLOTS, explained=False)
    settings.SITE_URL = "https://vote.example.org"
    link = settings.SITE_URL + url("results", consultation)
    result, report = (Shown(client, route, consultation).html for route in ("results", "results-print"))
    assert "testserver" not in result + report
    assert f"{link}embed/" in result and f"{link}preview.png" in result and qr_svg(link) in report


def test_the_turnout_rate_is_given_where_the_voters_are_known(owner, client):
    consultation = with_ballots(owner, [], access="codes")
    for code in create_codes(consultation, owner, 8).codes[:2]:
        making.vote(consultation, [1, 2, 3, 4, 5], code)
    publish(consultation, owner, explained=False)
    for route in ("results", "results-print"):
        assert (
            "2 ballots: a turnout of 25% of the 8 who could vote." in Shown(client, route, consultation).text
        )
    more_than_codes = with_ballots(owner, BALLOTS, access="codes")
    create_codes(more_than_codes, owner, 2)
    assert "turnout" not in Shown(client, "results", publish(more_than_codes, owner, explained=False)).text


def test_names_keep_their_own_direction_and_stay_text(owner, client):
    names = ["جسر <b>", "פארק &amp;", "مدرسة", "ספרייה", "مسبح"]
    consultation = with_ballots(
        owner, BALLOTS, dict(zip(names, JOBS.values(), strict=True)), rule="pta-copeland"
    )
    client.cookies["ballot"] = making.vote(consultation, [1, 2, 3, 4, 5])
    publish(consultation, owner)
    for route in [*PAGES, "results-embed"]:
        page = Shown(client, route, consultation, order=[1, 2])
        body = re.sub(r"<(script|head)\b.*?</\1>", "", page.html, flags=re.S)
        isolated = (
            r'<bdi[^>]*>[^<]*</bdi>|<[^>]* dir="auto"[^>]*>[^<]*|\u2068.*?\u2069|&#8296;.*?&#8297;|<[^>]*>'
        )
        assert (route, re.findall("[\u0590-\u06ff]+", re.sub(isolated, "", body))) == (route, [])
        assert "جسر <b>" in page.text and "جسر <b>" not in page.html


@pytest.mark.slow
def test_findings_of_the_first_release_open_and_are_completed(owner, client):
    consultation = published(owner, BALLOTS)
    crowd = Explanation.objects.get(topic="crowd")
    del crowd.findings["ranked_spread"]
    crowd.save()
    editor = SimpleNamespace(connection=connection)
    import_module("results.migrations.0005_costs_of_limits").sum_up_wishes_again(apps, editor)
    waiting = [route for route in PAGES if "worked out" in Shown(client, route, consultation).text]
    assert waiting == ["results-voters"]
    making.run_worker()
    assert len(Shown(client, "results-voters", consultation).chart("spread")) == 5


def test_a_stale_page_is_told_to_reload(owner, owner_client):
    consultation = published(owner, BALLOTS, explained=False)
    poll = {"HX-Request": "true", "HX-Trigger": "waiting"}
    assert owner_client.get(url("results", consultation), headers=poll)["HX-Refresh"] == "true"
    result_of(consultation).delete()
    tab = owner_client.get(url("results-why", consultation), headers={"HX-Request": "true"})
    assert tab["HX-Refresh"] == "true"


def test_numbers_follow_the_language_and_drawings_do_not(owner, client):
    consultation = published(owner, BALLOTS * 2 + BALLOTS[:1])
    client.cookies["django_language"] = "fr"
    for route in PAGES:
        assert not re.search(r' (x|x1|width|height)="[^"]*,', Shown(client, route, consultation).html)
    assert re.fullmatch(r"0,\d\d", Shown(client, "results-rules", consultation).table("rivals")[0][4])
    assert "avr. 2027" in str(Shown(client, "results", consultation).chart()).lower()


@pytest.mark.parametrize(
    ("part", "whole", "text"),
    [(0, 9, "0%"), (1, 999, "<1%"), (1, 8, "13%"), (998, 999, ">99%"), (9, 9, "100%")],
)
def test_percentages(part, whole, text):
    assert percent_in_words(part, whole) == text


@pytest.mark.parametrize(
    ("total", "voters", "text"),
    [
        (0, 7, "0 days"),
        (7, 7, "1 day"),
        (5, 3, "1.7 days"),
        (3, 1000, "0.003 days"),
        (1, 10**6, "0.000001 days"),
    ],
)
def test_a_small_average_never_reads_as_nothing(total, voters, text):
    assert average_in_words(total, voters, "days") == text


def test_places():
    assert " ".join(map(position_in_words, [1, 2, 3, 4, 11, 12, 13, 21, 22, 40])) == (
        "1st 2nd 3rd 4th 11th 12th 13th 21st 22nd 40th"
    )
