import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests import making
from tests.ballots.visiting import ballot_url, new_code, stored_orders
from tests.ballots.voting.dragging import names_on


def switch(page, name="Français", code="fr"):
    page.locator("header").get_by_role("button", name=name).click()
    expect(page.locator("html")).to_have_attribute("lang", code)


@pytest.mark.parametrize("script", [True, False])
def test_from_the_code_to_a_shared_receipt_nothing_is_lost(owner, new_page, script):
    opened = making.opened(owner, access="codes")
    page, code = new_page(java_script_enabled=script), new_code(opened)
    page.goto(ballot_url(opened))
    page.locator("#secret").fill(code)
    switch(page)
    page.locator("#secret").press("Enter")
    expect(page.locator(".order-row")).to_have_count(3)
    first, second, third = names_on(page)
    page.locator(".step.down").first.click()
    expect(page.locator(".order-row .name")).to_have_text([second, first, third])
    page.locator("[name=shared]").check()
    switch(page, "Polski", "pl")
    assert (names_on(page), stored_orders(opened)) == ([second, first, third], [])
    page.locator(".primary.large").click()
    key = page.locator("#private-key").inner_text()
    switch(page, "English", "en")
    expect(page.locator("#private-key")).to_have_text(key)
    page.reload()
    expect(page.get_by_role("heading", name="Enter your code")).to_be_visible()


def test_what_an_organizer_typed_is_carried_on_any_page(owner, draft, new_page):
    page = new_page(owner)
    page.goto(f"/organize/c/{draft.slug}/")
    page.locator("[name=title]").fill("Half a title")
    switch(page)
    expect(page.locator("[name=title]")).to_have_value("Half a title")


@pytest.mark.parametrize("script", [True, False])
def test_a_pasted_list_is_not_lost(owner, draft, new_page, script):
    page = new_page(owner, java_script_enabled=script)
    page.goto(reverse("import-jobs", args=[draft.slug]))
    page.locator("textarea").fill("Pool, 3 weeks\nHall, 2 weeks")
    switch(page)
    expect(page.locator("textarea")).to_have_value("Pool, 3 weeks\nHall, 2 weeks")


def test_what_cannot_be_carried_stays_in_its_tab(db, new_page):
    page = new_page()
    page.goto(reverse("sign-in"))
    page.locator("[type=password]").fill("half a passw")
    with page.context.expect_page() as other:
        page.get_by_role("button", name="Français").click()
    expect(other.value.locator("html")).to_have_attribute("lang", "fr")
    expect(page.locator("[type=password]")).to_have_value("half a passw")
