"""A browser as far as secrecy cares: cookies that expire, forms, and a history that can be sent again."""

import re
from html import unescape

from django.test import Client


class Clock:
    def __init__(self, monkeypatch):
        self.now = 1_800_000_000
        monkeypatch.setattr("ballots.voting.device.time", self)

    def time(self):
        return self.now


class Page:
    def __init__(self, response):
        self.text, self.status = response.text, response.status_code

    def form(self, name):
        """The action and the hidden fields of the form with this id, or with a field of this name."""
        for tag, inside in re.findall(r"(?s)<form([^>]*)>(.*?)</form>", self.text):
            if f'id="{name}"' in tag or f'name="{name}"' in inside:
                fields = {}
                for field in re.findall(r'<input type="(?:hidden"|checkbox"[^>]* checked)[^>]*>', inside):
                    if " disabled" not in field:
                        key, value = re.search(r'name="(\w+)" value="([^"]*)"', field).groups()
                        fields.setdefault(key, []).append(unescape(value))
                return re.search(r'action="([^"#]*)', tag)[1], fields
        return None

    @property
    def private_key(self):
        found = re.search(r'id="private-key"[^>]*>([^<]+)', self.text)
        return found and found[1].replace("-", "")


class Browser:
    def __init__(self, clock, keeps_time=True):
        """One that does not keep time sends cookies that have expired."""
        self.client, self.clock, self.keeps_time = Client(enforce_csrf_checks=True), clock, keeps_time
        self.history, self.page, self._expiry = [], None, {}

    def get(self, url):
        return self.request(url, None)

    def submit(self, name, page=None, **fields):
        action, hidden = (page or self.page).form(name)
        return self.request(action, hidden | fields)

    def request(self, url, data):
        for name, expiry in list(self._expiry.items()):
            if expiry <= self.clock.now and (self.keeps_time or not self.client.cookies[name].value):
                del self.client.cookies[name], self._expiry[name]
        response = self.client.get(url) if data is None else self.client.post(url, data)
        for name, cookie in response.cookies.items():
            age = cookie["max-age"]
            self._expiry[name] = self.clock.now + (float("inf") if age == "" else age)
        if response.status_code == 302:
            return self.get(response.url)
        self.history.append((url, data))
        self.page = Page(response)
        return self.page
