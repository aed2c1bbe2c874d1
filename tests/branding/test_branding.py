import re
from itertools import product
from random import Random

import pytest
import segno
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from collective.branding import current
from collective.branding.colours import stylesheet
from collective.models import Branding
from tests import making
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways
from tests.operations.servers import ROOT

CHOSEN = {"name": "Town of <Example>", "accent": "#FFD500", "privacy_url": "example.org/privacy"}
SVG = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4" cy="4" r="4"/></svg>'


@pytest.fixture
def administrator(db):
    return making.organizer(is_superuser=True)


def save(user, logo=None, **fields):
    files = {} if logo is None else {"logo": SimpleUploadedFile("logo.png", logo)}
    return making.signed_in(user).post(reverse("branding"), CHOSEN | files | fields)


def test_pages_wear_the_branding_until_it_is_removed(administrator, client):
    assert save(administrator, SVG).status_code == 302
    save(administrator)
    page = client.get("/").text
    assert "· Town of &lt;Example&gt;</title>" in page
    assert '<a href="https://example.org/privacy">' in page
    colours, logo = (client.get(url) for url in re.findall(r'"(/branding/[^"]+)"', page))
    assert colours.text == stylesheet("#ffd500")
    assert (logo.content, logo["Content-Type"]) == (SVG, "image/svg+xml")
    assert "sandbox" in logo["Content-Security-Policy"]

    save(administrator, name="", accent="#14508c", privacy_url="", remove_logo="on")
    assert current.look() == current.Look()


def test_only_an_administrator_may_change_it(owner):
    assert save(owner).status_code == 403
    assert not Branding.objects.exists()


@pytest.mark.parametrize(
    "opening",
    [b"\xef\xbb\xbf", b'<?xml version="1.0"?>\r\n<!-- Made with a drawing program -->\r\n<!DOCTYPE svg>\r\n'],
)
def test_an_svg_is_known_as_programs_save_it(administrator, opening):
    save(administrator, opening + SVG)
    assert Branding.objects.get().logo_type == "image/svg+xml"


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"logo": b"<html><svg ></svg></html>"}, "not a PNG"),
        ({"logo": b""}, "empty"),
        ({"logo": SVG + b" " * 300_000}, "larger than 200 KB"),
        ({"accent": "red; } * { display: none"}, "six digits or letters"),
        ({"privacy_url": "javascript:alert(1)"}, "valid URL"),
        ({"privacy_url": "ftp://example.org/"}, "starts with https://"),
    ],
)
def test_a_refusal_names_its_cause_and_keeps_the_typing(administrator, fields, cause):
    answer = save(administrator, **fields)
    assert answer.status_code == 400
    assert cause in answer.text
    assert 'value="Town of &lt;Example&gt;"' in answer.text
    assert not Branding.objects.exists()


def test_pages_do_not_each_ask_the_database(administrator, settings, django_assert_num_queries):
    settings.FRESH_SECONDS = 3600
    save(administrator)
    with django_assert_num_queries(0):
        assert current.look().name == CHOSEN["name"]


def luminance(colour):
    digits = colour[1:] if len(colour) == 7 else "".join(2 * digit for digit in colour[1:])
    parts = [byte / 255 for byte in bytes.fromhex(digits)]
    linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts]
    return sum(weight * part for weight, part in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


def themes(css):
    return [dict(re.findall(r"--([\w-]+): (#\w+)", block)) for block in re.findall(r":root \{[^}]*", css)[:2]]


def test_any_accent_can_be_read_on_every_ground_in_light_and_dark():
    plain, chance = themes((ROOT / "static/css/site.css").read_text()), Random(1)
    corners = [f"#{red}{green}{blue}" for red, green, blue in product(("00", "80", "ff"), repeat=3)]
    for accent in corners + [f"#{chance.randbytes(3).hex()}" for _each in range(100)]:
        for base, branded in zip(plain, themes(stylesheet(accent)), strict=True):
            theme = base | branded
            grounds = [name for name in theme if name.endswith(("ground", "surface", "inset", "wash"))]
            pairs = [("accent", ground) for ground in [*grounds, "on-accent"]] + [("muted", "accent-wash")]
            for pair in pairs:
                darker, lighter = sorted(luminance(theme[name]) for name in pair)
                assert (lighter + 0.05) / (darker + 0.05) >= 4.5, (accent, pair)
    assert themes(stylesheet("#8b0000"))[0]["accent"] == "#8b0000"


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_in_a_browser_a_pale_accent_and_a_logo_leave_the_page_accessible(
    new_page, administrator, tmp_path, scheme
):
    segno.make("logo").save(tmp_path / "logo.png")
    page = new_page(administrator, color_scheme=scheme, **PHONE)
    page.goto(reverse("branding"))
    page.get_by_label("Accent colour").fill("#ffd500")
    page.get_by_label("Logo").set_input_files(tmp_path / "logo.png")
    page.get_by_role("button", name="Save").click()
    page.get_by_text("Saved.").wait_for()
    page.wait_for_load_state()
    accent = page.evaluate("getComputedStyle(document.body).getPropertyValue('--accent')")
    assert accent == themes(stylesheet("#ffd500"))[scheme == "dark"]["accent"]
    assert page.locator(".brand img[src*='/branding/']").evaluate("logo => logo.naturalWidth") > 0
    assert accessibility_faults(page) == []
    assert not scrolls_sideways(page)
