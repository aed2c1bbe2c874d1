import gzip
import io
import re
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from django.test import Client
from PIL import Image

from ballots import keys
from ballots.models.picture import Use
from ballots.presentation.actions import set_picture
from ballots.setup.jobs.actions import change_job
from ballots.setup.lifecycle.actions import close_consultation
from tests import making
from tests.ballots.visiting import ballot_url, form_on, new_code, order_on, send_ballot, stored_orders

TWELVE = {f"Job {number}": number for number in range(1, 13)}


def private_key(receipt):
    return re.search(r'id="private-key">([^<]+)', receipt.text)[1]


def test_each_voter_starts_from_an_order_of_their_own_that_survives_a_reload(owner, client):
    url = ballot_url(making.opened(owner, TWELVE))
    first, reloaded, other = (order_on(browser.get(url)) for browser in (client, client, Client()))
    assert first == reloaded != other
    assert sorted(first) == list(range(1, 13))


def test_the_starting_order_keeps_the_prerequisites(owner):
    url = ballot_url(making.opened(owner, after={"Bridge": [1], "Park": [2]}))
    assert [order_on(Client().get(url)) for _ in range(5)] == [[1, 2, 3]] * 5


def test_an_untouched_order_is_accepted_after_one_question(opened, client):
    url = ballot_url(opened)
    shown = client.get(url)
    question = client.post(url, form_on(shown))
    assert "You have not moved anything" in question.text
    assert stored_orders(opened) == []
    assert "Your ballot is in" in client.post(url, form_on(question), follow=True).text
    assert stored_orders(opened) == [order_on(shown)]


def test_the_page_says_how_many_to_rank_and_counts_only_those(owner, opened, client):
    partial = making.opened(owner, min_ranked=1)
    assert "Rank all 3." in client.get(ballot_url(opened)).text
    assert "Rank at least 1 of the 3." in client.get(ballot_url(partial)).text
    send_ballot(client, partial, [3, 1, 2], ranked="1")
    assert stored_orders(partial) == [[3]]


@pytest.mark.parametrize(
    ("order", "cause", "comes_back"),
    [
        ([3, 1], "this is missing: Bridge", [3, 1, 2]),
        ([3, 3, 1, 2], "“Park” appears twice", [3, 1, 2]),
        ([2, 9, 3, 1], "There is no item “9”", [2, 3, 1]),
    ],
)
def test_a_refused_order_comes_back(opened, client, order, cause, comes_back):
    page = send_ballot(client, opened, order)
    assert (page.status_code, order_on(page)) == (400, comes_back)
    assert cause in page.text


def test_an_order_comes_back_after_the_cookies_expired(opened):
    client, url = Client(enforce_csrf_checks=True), ballot_url(opened)
    form = form_on(client.get(url)) | {"order": [3, 1, 2], "touched": "1"}
    client.cookies.clear()
    expired = client.post(url, form)
    assert (expired.status_code, order_on(expired), stored_orders(opened)) == (403, [3, 1, 2], [])
    client.post(url, form_on(expired))
    assert stored_orders(opened) == [[3, 1, 2]]


def test_a_form_on_another_site_casts_nothing_and_plants_no_key(opened):
    client, key = Client(enforce_csrf_checks=True), keys.new_key()
    form = {"key": key, "order": [1, 2, 3], "touched": "1"}
    page = client.post(ballot_url(opened), form, headers={"Origin": "https://example.org"}, follow=True)
    assert key not in page.text
    assert stored_orders(opened) == []


def test_a_vote_after_closing_is_told_why_and_keeps_its_order(opened, owner, client):
    form = form_on(client.get(ballot_url(opened))) | {"order": [3, 1, 2], "touched": "1"}
    close_consultation(opened, owner)
    page = client.post(ballot_url(opened), form)
    assert (page.status_code, order_on(page), stored_orders(opened)) == (409, [3, 1, 2], [])
    assert "Ballots can no longer be sent or changed" in page.text


def test_voting_again_says_that_it_replaces(opened, client):
    send_ballot(client, opened, [1, 2, 3])
    again = client.get(ballot_url(opened) + "?change")
    assert "replaces your earlier ballot" in again.text and order_on(again) == [1, 2, 3]
    assert "so you count once" in send_ballot(client, opened, [2, 1, 3], "?change").text
    assert stored_orders(opened) == [[2, 1, 3]]


def test_one_browser_casts_one_ballot_even_with_another_key(opened, client):
    send_ballot(client, opened, [1, 2, 3])
    send_ballot(client, opened, [2, 1, 3], "?change", key=keys.new_key())
    assert stored_orders(opened) == [[2, 1, 3]]


def test_the_private_key_opens_the_ballot_on_another_device(opened, client):
    key = private_key(send_ballot(client, opened, [3, 1, 2]))
    url, laptop = f"/c/{opened.slug}/return/", Client()
    assert "No ballot has this key" in laptop.post(url, {"private_key": keys.new_key()}).text
    assert order_on(laptop.post(url, {"private_key": key.lower()}, follow=True)) == [3, 1, 2]


def test_a_mail_scanner_spends_nothing(owner, client):
    opened = making.opened(owner, access="email")
    query = f"?code={new_code(opened)}"
    for visit in (Client().head, Client().get):
        assert visit(ballot_url(opened) + query).status_code == 200
    assert not opened.credentials.get().used
    assert "Your ballot is in" in send_ballot(client, opened, [1, 2, 3], query).text


def test_a_voter_who_lost_the_key_is_told_that_their_vote_stands(owner, client):
    opened = making.opened(owner, access="codes")
    query = f"?code={new_code(opened)}"
    send_ballot(client, opened, [1, 2, 3], query)
    page = Client().get(ballot_url(opened) + query)
    assert "that vote stands" in page.text and "order" not in form_on(page)


def test_the_next_code_on_one_device_starts_clean(owner, client):
    opened = making.opened(owner, access="codes")
    first = send_ballot(client, opened, [1, 2, 3], f"?code={new_code(opened)}")
    assert "Enter your code" in client.get(ballot_url(opened)).text
    second = send_ballot(client, opened, [3, 2, 1], f"?code={new_code(opened)}")
    assert private_key(first) != private_key(second)
    assert stored_orders(opened) == [[1, 2, 3], [3, 2, 1]]


def test_ballots_hold_numbers_so_the_language_makes_no_difference(opened):
    for language in ("en", "fr", "pl"):
        send_ballot(Client(headers={"Accept-Language": language}), opened, [2, 3, 1])
    assert stored_orders(opened) == [[2, 3, 1]] * 3


@pytest.mark.parametrize(("public", "promise"), [(True, "Every ballot will be"), (False, "Only totals will")])
def test_voters_are_told_what_becomes_public(owner, client, public, promise):
    assert promise in client.get(ballot_url(making.opened(owner, ballots_public=public))).text


@pytest.mark.slow
def test_the_longest_ballot_and_all_it_loads_weigh_under_100_kb(owner, client):
    opened = making.opened(owner, {f"Phase {keys.new_key()}": 1 + number for number in range(100)})
    sent = client.get(ballot_url(opened), headers={"Accept-Encoding": "gzip"}).content
    assets = set(re.findall(r'(?:src|href)="/static/([^"]+)"', gzip.decompress(sent).decode()))
    weight = len(sent) + sum(len(gzip.compress(Path(finders.find(name)).read_bytes())) for name in assets)
    assert {"css/site.css", "js/reorder.js"} <= assets
    assert weight < 100_000


def test_a_card_shows_what_people_know_an_item_by_in_their_language(owner, client):
    draft = making.draft(owner, currency="EUR")
    draft.jobs.filter(name="Park").update(
        place="Mill Lane",
        price=150_000,
        link="https://example.org/park",
        description="With a **pond** <script>",
        translations={"fr": {"name": "Parc"}},
    )
    picture = io.BytesIO()
    Image.new("RGB", (40, 30)).save(picture, "PNG")
    set_picture(draft, owner, Use.JOB, draft.jobs.get(name="Park"), picture.getvalue(), "A pond")
    making.open_consultation(draft, owner)
    page = client.get(ballot_url(draft)).text
    for part in (
        "Mill Lane",
        "€150,000",
        'href="https://example.org/park"',
        "<strong>pond</strong> &lt;script",
    ):
        assert part in page
    assert 'alt="A pond" loading="lazy"' in page
    assert "<bdi>Parc</bdi>" in client.get(ballot_url(draft), headers={"Accept-Language": "fr"}).text


def test_what_requests_share_is_no_ones_own_and_follows_the_team_at_once(opened, owner, settings):
    settings.FRESH_SECONDS = 3600
    url, french = ballot_url(opened), Client(headers={"Accept-Language": "fr"})
    receipts = [send_ballot(Client(), opened, order) for order in ([1, 2, 3], [3, 2, 1])]
    assert private_key(receipts[0]) not in receipts[1].text
    assert re.findall("<li><p><strong><bdi>(.*?)<", receipts[1].text) == ["Park", "Bridge", "Tunnel"]
    assert "Send my ballot" not in french.get(url).text and "Send my ballot" in Client().get(url).text
    change_job(opened.jobs.get(name="Park"), owner, name="Garden")
    assert "Garden" in Client().get(url).text
    close_consultation(opened, owner)
    assert "Voting has ended" in Client().get(url).text
