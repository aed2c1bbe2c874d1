import re

from django.urls import reverse
from playwright.sync_api import expect

from ballots.paper import actions as paper
from ballots.team import actions as team
from ballots.team.accounts import actions as accounts
from ballots.voters.email.actions import add_voters, voters_of
from tests import making
from tests.ballots.pages import url
from tests.browsing import PHONE, accessibility_faults, scrolls_sideways


def check(page, path=None):
    if path:
        assert page.goto(path).ok
    assert accessibility_faults(page) == [] and not scrolls_sideways(page), page.url


def test_from_the_first_link_to_the_account(new_page):
    page = new_page(**PHONE)
    check(page, reverse("sign-in"))
    check(page, accounts.first_organizer_link())
    page.get_by_label("Your name").fill("Ada")
    page.get_by_label("Email address").fill("ada@example.org")
    page.get_by_label("Password").fill(making.PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url("/organize/")
    check(page, reverse("account"))
    page.get_by_role("link", name="Organizers and invitations").click()
    page.get_by_role("button", name="Make an invitation link").click()
    expect(page.locator("#link")).to_have_value(re.compile("invitation="))
    check(page)


def test_a_clerk_enters_sheets_from_the_number_pad(new_page, owner, by_code):
    team.invite_member(by_code, owner, "clerk", "Front desk")
    page = new_page(owner, **PHONE)
    page.goto(url("paper", by_code))
    page.locator("#id_sheet").focus()
    page.keyboard.press("Enter")
    for sheet in (1, 2):
        expect(page.locator(".rank input").first).to_be_focused()
        page.keyboard.type("1\n2\n3\n")
        page.wait_for_url(f"**/?after={sheet}")
    assert paper.paper_ballots(by_code).count() == 2
    check(page)
    check(page, url("paper-ballot", by_code))
    check(page, url("team", by_code))


def test_slips_print_ten_to_a_page(new_page, owner, by_code):
    page = new_page(owner, **PHONE)
    page.goto(url("voters", by_code))
    page.get_by_label("How many codes?").fill("20")
    page.get_by_role("button", name="Make the codes").click()
    page.wait_for_url("**/codes/1/")
    check(page)
    check(page, url("voters", by_code))
    check(page, url("code-slips", by_code, 1))
    for paper_size in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper_size))) == 2


def test_a_question_about_a_file_keeps_the_file(new_page, owner, by_email):
    add_voters(by_email, owner, f"{'long' * 15}@example.org")
    page = new_page(owner, **PHONE)
    page.goto(url("voters", by_email))
    data = b"Home email,Work email\nada@example.org,ada@work.example.org\nbob@example.org,none\n"
    page.locator("#file").set_input_files({"name": "list.csv", "mimeType": "text/csv", "buffer": data})
    page.get_by_role("button", name="Add the addresses").click()
    page.get_by_label("Work email").check()
    page.get_by_role("button", name="Add the addresses").click()
    expect(page.locator("#added")).to_contain_text("Row 3: It has no email address.")
    assert voters_of(by_email).filter(address="ada@work.example.org").exists()
    check(page)
