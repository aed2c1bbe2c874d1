"""A small published town whose works began in the past, and the steps of a re-plan."""

from datetime import date

from django.test import Client
from django.urls import reverse

from results.progress.actions import record_progress
from results.revisions.actions import publish_revision, replan
from results.revisions.tasks import count_revision
from tests.recount.making import published

JOBS = {"Tunnel": 6, "Bridge": 4, "Park": 2, "Roof": 3, "Pool": 5, "Lights": 1}
PRICES = {"Tunnel": 300, "Bridge": 200, "Park": 100, "Roof": 150, "Pool": 400, "Lights": 50}
ORDERS = [[3, 1, 2, 4, 5, 6]] * 3 + [[1, 3, 5, 4, 2, 6], [4, 2, 3], [3], [6, [2, 5]]]
START = date(2024, 7, 1)


def town(owner, orders=ORDERS, **chosen):
    limits = {name: {"price": price} for name, price in PRICES.items()}
    means = {"unit": "months", "start_date": date(2024, 1, 1), "crews": 2, "budget": 900, "currency": "EUR"}
    return published(owner, orders, JOBS, limits, **means | chosen)


def under_way(owner, orders=ORDERS, **chosen):
    """The park is finished, the tunnel runs until the end of October, and the lights are cancelled."""
    consultation = town(owner, orders, **chosen)
    for report in [
        {"job": 3, "event": "finished", "started_on": date(2024, 1, 8), "on": date(2024, 3, 15)},
        {"job": 1, "event": "started", "on": date(2024, 2, 1), "expected_end": date(2024, 10, 31)},
        {"job": 6, "event": "cancelled", "on": date(2024, 6, 1)},
    ]:
        record_progress(consultation, owner, **report)
    return consultation


def tried(consultation, owner, **changes):
    revision = replan(consultation, owner, **{"start": START} | changes)
    count_revision.call_local(revision.pk)
    revision.refresh_from_db()
    return revision


def revised(consultation, owner, **changes):
    revision = tried(consultation, owner, **changes)
    publish_revision(revision, owner, "The tunnel is late.")
    return revision


def fetch(route, revision, **headers):
    return Client().get(reverse(route, args=[revision.consultation.slug, revision.number]), headers=headers)
