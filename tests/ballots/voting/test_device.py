"""What the next person at a device can find out or change."""

import pytest
from django.test import Client

from ballots import keys
from ballots.voting.actions import find_ballot
from tests import making
from tests.ballots.visiting import ballot_url, form_on, new_code, stored_orders
from tests.ballots.voting.one_browser import Browser, Clock
from tests.results.counted import publish


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch)


@pytest.fixture
def device(clock):
    return Browser(clock)


@pytest.fixture
def by_codes(owner):
    return making.opened(owner, access="codes")


def vote(browser, consultation, order, query="", **fields):
    browser.get(ballot_url(consultation) + query)
    return browser.submit("ballot", order=order, touched="1", **fields)


def come_back(browser, consultation, key, **fields):
    browser.get(f"/c/{consultation.slug}/return/")
    return browser.submit("key-form", private_key=key, **fields)


def opens_a_ballot(page):
    return bool(page.private_key or 'name="replacing"' in page.text)


@pytest.mark.parametrize("from_1_0_0", [False, True])
def test_no_code_is_not_a_code(by_codes, owner, clock, device, from_1_0_0):
    key = making.vote(by_codes, [3, 1, 2], new_code(by_codes))
    if from_1_0_0:
        device.client.cookies["ballot"] = f"{key}.{keys.digest(key, '')[:16]}"
    else:
        assert opens_a_ballot(come_back(device, by_codes, key))
    clock.now += 16 * 60
    assert not opens_a_ballot(device.get(f"{ballot_url(by_codes)}?change&code=-"))
    publish(by_codes, owner, explained=False)
    device.get(f"/c/{by_codes.slug}/results/mine/")
    for typed in ("-", " ", "!?", "－"):
        assert device.submit("private_key", private_key=typed).status == 400


@pytest.mark.parametrize("marked", ["earlier", "now"])
def test_coming_back_on_a_shared_device_leaves_nothing_for_the_next_person(opened, device, marked):
    key = making.vote(opened, [3, 1, 2])
    if marked == "earlier":
        device.client.cookies["shared_device"] = "1"
    page = come_back(device, opened, key, **({"shared": "1"} if marked == "now" else {}))
    assert page.form("ballot")[1]["order"] == ["3", "1", "2"] and key not in page.text
    assert all(cookie["max-age"] <= 900 for cookie in device.client.cookies.values() if key in cookie.value)
    for url, data in [
        *device.history,
        (f"/c/{opened.slug}/receipt/", None),
        (ballot_url(opened) + "?change", None),
    ]:
        assert not opens_a_ballot(device.request(url, data))
    device.submit("ballot", order=[1, 2, 3], touched="1")
    device.submit("ballot", page, order=[2, 1, 3])
    assert stored_orders(opened) == [[1, 2, 3], [3, 1, 2]]


def test_a_change_on_a_shared_device_replaces_the_ballot_unless_it_was_left_too_long(opened, clock, device):
    key = making.vote(opened, [3, 1, 2])
    come_back(device, opened, key, shared="1")
    device.submit("ballot", move="up:2")
    assert device.submit("ballot").private_key == key
    come_back(device, opened, key)
    clock.now += 16 * 60
    assert "changed nothing" in device.submit("ballot", order=[1, 2, 3]).text
    assert stored_orders(opened) == [[3, 2, 1]]


@pytest.mark.parametrize("marked", [False, True])
@pytest.mark.parametrize("reloads", [False, True])
def test_a_ballot_left_open_on_a_shared_device_gives_away_no_later_key(opened, device, marked, reloads):
    if marked:
        device.client.cookies["shared_device"] = "1"
    left_open = device.get(ballot_url(opened))
    if reloads:
        assert (
            device.get(ballot_url(opened)).form("ballot")[1]["order"] == left_open.form("ballot")[1]["order"]
        )
    key = device.submit("ballot", order=[3, 1, 2], touched="1", shared="1").private_key
    assert find_ballot(opened, key) and key not in left_open.text
    Client().post(ballot_url(opened), left_open.form("ballot")[1] | {"order": [1, 2, 3], "touched": "1"})
    assert bytes(find_ballot(opened, key).places) == bytes([2, 3, 1])


@pytest.mark.parametrize("shared", ["", "1"])
@pytest.mark.parametrize("first_answer", ["lost", "arrives"])
def test_a_double_click_is_one_ballot_with_one_receipt(opened, client, shared, first_answer):
    form = form_on(client.get(ballot_url(opened))) | {"order": [3, 1, 2], "touched": "1", "shared": shared}
    cookies = {name: cookie.value for name, cookie in client.cookies.items()}
    client.post(ballot_url(opened), form)
    if first_answer == "lost":
        client.cookies.clear()
        client.cookies.load(cookies)
    assert "Your ballot is in" in client.post(ballot_url(opened), form, follow=True).text
    assert stored_orders(opened) == [[3, 1, 2]]


def test_two_people_with_their_links_open_side_by_side_both_vote(by_codes, device):
    pages = [device.get(f"{ballot_url(by_codes)}?code={new_code(by_codes)}") for _ in range(2)]
    for page, order in zip(pages, ([1, 2, 3], [3, 2, 1]), strict=True):
        assert device.submit("ballot", page, order=order, touched="1").private_key
    assert stored_orders(by_codes) == [[1, 2, 3], [3, 2, 1]]


def test_cookies_and_forms_of_1_0_0_work_on_a_personal_device_only(owner, by_codes, device):
    code = new_code(by_codes)
    key, cookies = making.vote(by_codes, [3, 1, 2], code), device.client.cookies
    cookies["ballot"] = f"{key}.{keys.digest(key, code)[:16]}"
    assert not opens_a_ballot(device.get(ballot_url(by_codes) + "?change"))
    assert opens_a_ballot(device.get(f"{ballot_url(by_codes)}?code={code}"))
    cookies["recent"] = "cast"
    assert device.get(f"/c/{by_codes.slug}/receipt/").private_key == key
    cookies["shared_device"] = "1"
    for path in ("receipt/", "vote/?change", f"vote/?code={code}"):
        assert not opens_a_ballot(device.get(f"/c/{by_codes.slug}/{path}"))

    partial = making.opened(owner, min_ranked=1)
    old_form = {"key": key, "order": [2, 3, 1], "ranked": "2", "touched": "1"}
    assert Client().post(ballot_url(partial), old_form).status_code == 302
    assert bytes(find_ballot(partial, key).places) == bytes([0, 1, 2])


def test_a_shared_receipt_survives_a_switch_of_language_and_is_then_gone(opened, device):
    key = vote(device, opened, [3, 1, 2], shared="1").private_key
    french = device.submit("receipt", switch_language="fr")
    assert french.private_key == key and '<html lang="fr">' in french.text
    assert not any(opens_a_ballot(device.request(*entry)) for entry in list(device.history))


def test_switching_language_keeps_a_typed_code_and_an_unsent_order(by_codes, device):
    code = new_code(by_codes)
    device.get(ballot_url(by_codes))
    assert f'value="{code[:5]}"' in device.submit("code-form", code=code[:5], switch_language="pl").text
    device.submit("code-form", code=code)
    spanish = device.submit("ballot", order=[3, 1, 2], touched="1", switch_language="es")
    assert '<html lang="es">' in spanish.text and stored_orders(by_codes) == []
    assert '<html lang="es">' in device.submit("ballot").text
    assert stored_orders(by_codes) == [[3, 1, 2]]


def test_codes_and_links_can_be_typed_in_capitals_and_full_width(by_codes, client):
    def wide(text):
        return "".join(chr(ord(letter) + 0xFEE0) for letter in text)

    ending = by_codes.slug.rpartition("-")[2]
    for path in (f"/V/{ending.upper()}", f"/V/{by_codes.slug.upper()}/", f"/{wide('v')}/{wide(ending)}/"):
        assert client.get(path, follow=True).redirect_chain[-1][0] == ballot_url(by_codes)
    assert client.get("/V/%00/").status_code == 404
    typed = wide(keys.grouped(new_code(by_codes)).lower())
    assert "order" in form_on(client.post(ballot_url(by_codes), {"code": typed}))
