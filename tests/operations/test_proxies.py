"""Requests as gateways, CDNs and other people's programs send them."""

import re
from urllib.parse import urlencode

import pytest
from django.test import Client
from django.urls import reverse

from ballots.setup.lifecycle.actions import close_consultation
from collective.api.tokens import create_token
from collective.limits import MAX_UPLOAD_BYTES
from results.counting.actions import publish_result
from tests import making
from tests.operations.servers import Visitor, filled_ballot
from tests.operations.voters import ballot_path

MEGABYTE = b"x" * 1024 * 1024


@pytest.mark.parametrize(
    ("one", "one_again", "another"),
    [
        ("192.0.2.7:4711", "192.0.2.7:4712", "192.0.2.8:4711"),
        ("[2001:db8::1]:443", "2001:db8::2", "[2001:db8:1::1]:443"),
        ("[::ffff:192.0.2.7]", "192.0.2.7", "[2001:db8::1]"),
    ],
)
def test_forwarded_addresses_count_apart_whatever_their_port(db, settings, client, one, one_again, another):
    settings.TRUSTED_PROXIES, settings.API_REQUESTS = 1, 1
    answers = [
        client.get("/api/v1/rules/", headers={"X-Forwarded-For": f"203.0.113.9, {ip}"}).status_code
        for ip in (one, another, one_again)
    ]
    assert answers == [200, 200, 429]


def test_bodies_in_chunks_and_past_the_limit(serve, owner, opened):
    url = serve().url
    api, token = (
        f"/api/v1/consultations/{opened.slug}/",
        {"Authorization": f"Bearer {create_token(owner, 't')}"},
    )

    def send(method, path, pieces, kind, **headers):
        """Without a Content-Length, the body goes in chunks."""
        connection = Visitor(url).connection
        connection.request(method, path, iter(pieces), {"Content-Type": kind} | token | headers)
        return connection.getresponse().status

    assert send("PATCH", api, [b'{"title": ', b'"New"}'], "application/json") == 200
    opened.refresh_from_db()
    assert opened.title == "New"

    voter, form = Visitor(url), "application/x-www-form-urlencoded"
    body = urlencode(filled_ballot(voter, ballot_path(opened), [3, 1, 2])).encode()
    cookie = "; ".join(map("=".join, voter.cookies.items()))
    assert send("POST", ballot_path(opened), [body[:9], body[9:]], form, Cookie=cookie) == 302
    assert bytes(opened.ballots.get().places) == bytes([2, 3, 1])

    head = b'--part\r\nContent-Disposition: form-data; name="file"; filename="big.csv"\r\n\r\n'
    pieces = [head, *[MEGABYTE] * (MAX_UPLOAD_BYTES // len(MEGABYTE) + 9), b"\r\n--part--\r\n"]
    length, upload = {"Content-Length": str(sum(map(len, pieces)))}, "multipart/form-data; boundary=part"
    for stated in (length, length, length, {}):
        assert send("POST", f"{api}imports/", pieces, upload, **stated) == 400
    assert send("PATCH", api, pieces, "application/json") == 413


def test_no_page_hands_out_the_private_address_that_an_organizer_came_by(db, settings):
    settings.SITE_URL, settings.ALLOWED_HOSTS = "https://vote.example.org", ["*"]
    owner = making.organizer()
    published, _another = making.opened(owner, rule="psf-borda"), making.opened(owner)
    making.vote(published, [1, 2, 3])
    close_consultation(published, owner)
    making.run_worker()
    publish_result(published, owner)
    headers = {"Host": "10.1.2.3:8000", "Authorization": f"Bearer {create_token(owner, 't')}"}
    client = making.signed_in(owner, Client(headers=headers))
    api = f"/api/v1/consultations/{published.slug}/"
    paths = {"/", "/organize/", "/api/v1/", "/api/v1/consultations/?page_size=1", api, f"{api}result/"}
    paths |= {reverse(name, args=[published.slug]) for name in ("consultation", "manage", "results")}
    pages = {}
    while paths := paths - pages.keys():
        path = paths.pop()
        pages[path] = client.get(path).getvalue().decode(errors="replace")
        paths |= set(re.findall(rf'href="(/[\w/]+/{published.slug}/[\w/.-]*)"', pages[path]))
    assert [path for path, page in pages.items() if "10.1.2.3" in page] == []
    assert settings.SITE_URL + reverse("bundle", args=[published.slug]) in pages[f"{api}result/"]

    report = reverse("results-print", args=[published.slug])
    by_its_public_address = client.get(report, headers={"Host": "vote.example.org"}).text
    (qr,) = re.findall(r'<svg[^>]*class="qr".*?</svg>', pages[report], re.DOTALL)
    assert qr in by_its_public_address
