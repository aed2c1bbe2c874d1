"""Ballot files for the jobs of `making.JOBS`, and uploading one through a page."""

import html
import re

from django.core.files.uploadedfile import SimpleUploadedFile

IMPORTED = "First choice,Second choice,Third choice\nPark,Bridge,Tunnel\nBridge,Park,Tunnel\n"
PARK_FIRST = "First,Second,Third\n" + "Park,Bridge,Tunnel\n" * 3


def send(client, url, data, name="ballots.csv", **fields):
    return client.post(url, fields | {"file": SimpleUploadedFile(name, data)})


def carried(response):
    hidden = re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', response.text)
    return {name: html.unescape(value) for name, value in hidden}
