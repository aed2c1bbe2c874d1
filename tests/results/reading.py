"""Reads a page as its visitor would."""

import json
import re
from html import unescape

from tests.results.counting import url


def words(html):
    html = re.sub(r"<(script|head)\b.*?</\1>", "", html, flags=re.S)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


class Shown:
    def __init__(self, client, route, consultation, **query):
        self.response = client.get(url(route, consultation), query)
        assert self.response.status_code == 200
        self.html = self.response.content.decode()
        self.text = words(self.html)

    def table(self, name):
        body = re.search(rf'<table[^>]* id="{name}".*?<tbody>(.*?)</tbody>', self.html, re.S)[1]
        rows = re.findall(r"<tr.*?</tr>", body, re.S)
        return [[words(cell) for cell in re.findall(r"<t[hd].*?</t[hd]>", row, re.S)] for row in rows]

    def chart(self, name="gantt"):
        """Its rows. A bar is [job, start, end, look, name, tip]."""
        found = re.search(rf'<figure[^>]* id="{name}".*?<script[^>]*>(.*?)</script>', self.html, re.S)
        return json.loads(found[1])["rows"] if found else []

    def orders(self, name="gantt"):
        return [[bar[0] for bar in row["bars"]] for row in self.chart(name)]
