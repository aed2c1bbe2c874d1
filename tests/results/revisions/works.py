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


KINDS = {1: "Roads", 2: "Roads", 3: "Buildings", 4: "Buildings", 5: "Buildings", 6: "Roads"}
DETOUR = {1, 4}
LAST_DAY = date(2025, 6, 30)


def short_of_money(owner, orders=ORDERS, **chosen):
    """With these orders, the one sum pays for all but the roof and the pool."""
    limits = {
        name: {"price": PRICES[name], "crew_kind": KINDS[job], "apart": ["Detour"] * (job in DETOUR)}
        for job, name in enumerate(JOBS, 1)
    }
    means = {"unit": "months", "start_date": date(2024, 1, 1), "end_date": LAST_DAY, "currency": "EUR"}
    means |= {"budget_kind": "once", "budget": 700, "crew_kinds": kinds(1, 1)}
    return published(owner, orders, JOBS, limits, [2, 6, 1, 4, 3, 5], **means | chosen)


def kinds(roads, buildings):
    return [{"name": "Roads", "count": roads}, {"name": "Buildings", "count": buildings}]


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
