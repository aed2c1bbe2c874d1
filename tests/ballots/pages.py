import html
import re

from django.urls import reverse

from ballots import log


def url(name, consultation, *args):
    return reverse(name, args=[consultation.slug, *args])


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", response.text)).split())


def hidden(response, name):
    return re.search(rf'name="{name}" value="([^"]*)"', response.text)[1]


def shown_link(response):
    return re.search(r'id="link" readonly value="https?://[^/]+([^"]+)"', response.text)[1]


def logged(consultation):
    return [log.in_words(entry) for entry in consultation.log.all()]


def sign_up(client, link, email="Ada@Example.org", name="Ada", password="a long enough password"):
    return client.post(link, {"name": name, "email": email, "password": password})
