import pytest
from django.urls import reverse

from ballots.models import Consultation
from ballots.presentation.gallery import Gallery
from collective.branding.actions import set_branding
from results.demo.creating import create_demo
from tests import making
from tests.ballots.presentation.photos import photo
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways


def test_a_map_is_uploaded_and_pinned_by_tapping(new_page, owner, draft):
    page = new_page(owner, **PHONE)
    page.goto(reverse("pictures", args=[draft.slug]))
    page.get_by_role("link", name="Add a map").tap()
    page.get_by_label("Picture").set_input_files(
        {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photo()}
    )
    page.get_by_label("What does it show?").fill("The town centre.")
    page.get_by_role("button", name="Save").tap()
    layer = page.locator(".map > svg")
    frame = layer.bounding_box()
    for across, down in ((0.25, 0.5), (0.75, 0.1)):
        layer.tap(position={"x": across * frame["width"], "y": down * frame["height"]})
    assert page.locator(".pin").all_text_contents() == ["1", "2"]
    assert accessibility_faults(page) == []
    page.get_by_role("button", name="Save").tap()
    page.get_by_text("Your changes are saved.").wait_for()
    spots = [number for pin in Gallery(draft).pins for number in (pin.across, pin.down)]
    assert spots == pytest.approx([25, 50, 75, 10], abs=1)


def test_the_public_pages_and_the_tabs_are_accessible_on_a_phone(new_page, owner):
    create_demo()
    town = Consultation.objects.get(slug="town")
    town.team.create(user=owner, role="owner")
    set_branding(making.organizer(is_superuser=True), "", "", "", accessibility_contact="help@town.example")
    page = new_page(owner, **PHONE, color_scheme="dark")
    tabs = [reverse(route, args=["town"]) for route in ("pictures", "cover-picture", "translations")]
    for url in ["/", "/c/town/", *tabs, "/accessibility/"]:
        page.goto(url)
        assert (url, accessibility_faults(page), scrolls_sideways(page)) == (url, [], False)
    assert page.get_by_role("link", name="help@town.example").get_attribute("href").startswith("mailto:")
