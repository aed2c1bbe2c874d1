"""What the tests of voting share."""

import re

from playwright.sync_api import expect

from ballots import keys
from collective.formats.places import unpack_order


def new_code(consultation):
    code = keys.new_key()[: keys.CODE_LENGTH]
    consultation.credentials.create(code_hash=keys.code_hash(consultation.pk, code))
    return code


def stored_orders(consultation):
    ballots = consultation.ballots.all()
    return sorted([job for (job,) in unpack_order(bytes(ballot.places))] for ballot in ballots)


def ballot_url(consultation):
    return f"/c/{consultation.slug}/vote/"


def form_on(response):
    """The ballot's hidden fields, as a browser would send them."""
    form = {}
    for name, value in re.findall(
        r'<input type="hidden" name="(\w+)" value="([^"]*)"(?! disabled)', response.text
    ):
        form.setdefault(name, []).append(value)
    return form


def order_on(response):
    return [int(number) for number in form_on(response)["order"]]


def send_ballot(client, consultation, order, query="", **fields):
    url = ballot_url(consultation)
    form = form_on(client.get(url + query)) | {"order": order, "touched": "1"} | fields
    return client.post(url, form, follow=True)


def send(page):
    page.get_by_role("button", name="Send my ballot").click()
    expect(page.get_by_role("heading", name="Your ballot is in")).to_be_visible()
