import re
from itertools import permutations

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from ballots import keys
from tests import making
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.recount.making import bundle_of, download, published


def look_up(client, consultation, typed):
    return client.post(reverse("recount", args=[consultation.slug]), {"tracker": typed})


def shown_order(response):
    order = re.search(r'<ol id="counted-order">(.*?)</ol>', response.text)
    return order and [strip_tags(group) for group in re.findall("<li>(.*?)</li>", order[1])]


def tracker_of(consultation, voter):
    return keys.tracker_for(consultation.pk, consultation.keys[voter])


def test_a_tracker_shows_the_ballot_as_cast_however_it_is_typed(client, owner):
    consultation = published(owner)

    response = look_up(client, consultation, f" {keys.grouped(tracker_of(consultation, 3)).lower()} ")

    assert shown_order(response) == ["Bridge", "Tunnel = Park"]
    assert shown_order(look_up(client, consultation, consultation.keys[4])) == ["Park"]
    assert "no-store" in response["Cache-Control"]


def test_a_tracker_from_elsewhere_is_not_confirmed(client, owner):
    consultation, other = published(owner), published(owner)

    for typed in (tracker_of(other, 0), other.keys[0], "", "\0", "x" * 5000):
        response = look_up(client, consultation, typed)
        assert response.status_code == 400
        assert "No counted ballot matches" in response.text and shown_order(response) is None


def test_nothing_is_found_before_publication(client, owner_client, opened):
    tracker = keys.tracker_for(opened.pk, making.vote(opened, [3, 1, 2]))

    for visitor in (client, owner_client):
        assert keys.grouped(tracker) not in look_up(visitor, opened, tracker).text


def test_where_only_totals_are_public_only_the_key_shows_the_order(client, owner):
    consultation = published(owner, ballots_public=False)

    by_tracker = look_up(client, consultation, tracker_of(consultation, 0))
    assert "was counted." in by_tracker.text and shown_order(by_tracker) is None
    assert 'id="ballots"' not in by_tracker.text
    by_key = look_up(client, consultation, consultation.keys[0])
    assert shown_order(by_key) == ["Tunnel", "Bridge", "Park"] and consultation.keys[0] not in by_key.text

    client.cookies["ballot"] = consultation.keys[0]
    assert shown_order(look_up(client, consultation, tracker_of(consultation, 0))) == shown_order(by_key)
    assert shown_order(look_up(client, consultation, tracker_of(consultation, 1))) is None


@pytest.mark.parametrize("shared", [False, True])
def test_a_returning_voter_finds_the_tracker_filled_in_unless_the_device_is_shared(client, owner, shared):
    consultation = published(owner)
    client.cookies["ballot"] = consultation.keys[0]
    if shared:
        client.cookies["shared_device"] = "1"

    page = download("recount", consultation, client).text

    assert (f'value="{keys.grouped(tracker_of(consultation, 0))}"' in page) is not shared


def test_the_pages_of_the_list_hold_every_ballot_in_the_order_of_the_bundle(client, owner):
    orders = [list(order) for order in permutations([1, 2, 3, 4])]
    consultation = published(owner, [*orders, orders[5]], jobs=dict.fromkeys("ABCD", 1))
    listed = []
    for number in (1, 2, 3):
        page = client.get(reverse("recount", args=[consultation.slug]), {"page": number}).text
        listed += [strip_tags(row).split() for row in re.findall(r'(?s)<tr id="row-\d+">(.*?)</tr>', page)]

    bundle = bundle_of(consultation)
    assert listed == [[*("ABCD"[job - 1] for job in b["order"]), str(b["count"])] for b in bundle["ballots"]]
    assert "?page=3#row-24" in look_up(client, consultation, tracker_of(consultation, 23)).text
    assert bundle["digest"] in page and "Published the result." in page


def test_a_voter_checks_the_count_on_a_phone(new_page, owner):
    consultation = published(owner, jobs={"<b>x</b>": 2, "W" * 80: 1, "Park": 3})
    page = new_page(**PHONE)
    page.goto(reverse("recount", args=[consultation.slug]))

    page.get_by_label("Tracker").fill(tracker_of(consultation, 0))
    page.get_by_role("button", name="Find my ballot").click()
    page.wait_for_selector("#counted-order")

    assert page.locator("#counted-order li").all_inner_texts() == ["<b>x</b>", "W" * 80, "Park"]
    assert accessibility_faults(page) == [] and not scrolls_sideways(page)
    with page.expect_download() as saved:
        page.get_by_role("link", name="Download the bundle").click()
    assert saved.value.path().read_bytes() == download("bundle", consultation).content
