"""Reads a page as its visitor would."""

import json
import re
from html import unescape

from tests.results.counted import url


def words(html):
    html = re.sub(r"<(script|head)\b.*?</\1>", "", html, flags=re.S)
    text = unescape(re.sub(r"<[^>]*>", " ", re.sub(r"</?bdi>", "", html)))
    return " ".join(re.sub("[\u2068\u2069]", "", text).split())


class Shown:
    def __init__(self, client, route, consultation, **query):
        self.response = client.get(url(route, consultation), query)
        assert self.response.status_code == 200
        self.html = self.response.content.decode()
        self.text = words(self.html)

    @property
    def answer(self):
        """The sentence that the page opens with."""
        return words(re.search(r'<p class="answer">(.*?)</p>', self.html, re.S)[1])

    def table(self, name):
        """A table by its id, or a chart's by the chart's."""
        body = re.search(rf'<(?:table|figure)[^>]* id="{name}".*?<tbody>(.*?)</tbody>', self.html, re.S)[1]
        rows = re.findall(r"<tr.*?</tr>", body, re.S)
        return [[words(cell) for cell in re.findall(r"<t[hd].*?</t[hd]>", row, re.S)] for row in rows]

    def chart(self, name="gantt"):
        """Its rows. A bar is [start, end, look, tip, job, crew]."""
        found = re.search(rf'<figure[^>]* id="{name}".*?<script[^>]*>(.*?)</script>', self.html, re.S)
        return json.loads(found[1])["rows"] if found else []

    def orders(self, name="gantt"):
        """The jobs in each strip."""
        return [[bar[4] for bar in row["bars"] if bar[4]] for row in self.chart(name)]

    def spans(self, look, name="gantt"):
        """Each row's name, with where its bar of this look starts and ends."""
        return {
            row["name"]: tuple(bar[:2]) for row in self.chart(name) for bar in row["bars"] if bar[2] == look
        }

    def links(self, text):
        return [unescape(link) for link in re.findall(rf'<a href="([^"]*)"[^>]*>{text}', self.html)]
