"""Consultations that have been counted."""

from random import Random

import numpy as np
from django.urls import reverse

from ballots.setup.lifecycle.actions import close_consultation
from collective.formats.places import pack_order
from results.counting import tasks
from results.counting.actions import publish_result
from results.explanations.tasks import explain_result
from results.models import Result
from tests import making
from tests.shared import SHARED

JOBS = {"Tunnel": 7, "Bridge": 5, "Park": 1, "School": 3, "Pool": 4}
TABS = ["results", "results-mine", "results-why", "recount"]
PAGES = [*TABS, *(f"results-{page}" for page in ("voters", "what-if", "rules", "fairness", "print"))]


def url(route, consultation):
    return reverse(route, args=[consultation.slug])


def mixed_ballots(voters, seed=1, jobs=5):
    """Complete, partial and tied ballots around two camps, as lists of groups."""
    chance, ballots = Random(seed), []
    for _ in range(voters):
        sign = chance.choice([1, 1, -1])
        order = sorted(range(1, jobs + 1), key=lambda job: sign * job + chance.gauss(0, 1.2))
        groups = [[job] for job in order]
        style = chance.random()
        ballots.append(groups[:2] if style < 0.2 else [order[:2], *groups[2:]] if style < 0.3 else groups)
    return ballots


def dublin_west():
    lines = (SHARED / "data/00001-00000002.soi").read_text().splitlines()
    rows = [line.split(":") for line in lines if not line.startswith("#")]
    orders = [[int(job) for job in order.split(",")] for _count, order in rows]
    places = [[order.index(job) + 1 if job in order else 0 for job in range(1, 10)] for order in orders]
    return places, [int(count) for count, _order in rows]


def add_places(consultation, places, counts):
    file = consultation.ballot_files.create(
        counted=True,
        voters=int(sum(counts)),
        places=np.asarray(places, np.uint8).tobytes(),
        counts=np.asarray(counts, "<u4").tobytes(),
    )
    consultation.refresh_from_db()
    consultation.imported_ballots += file.voters
    consultation.save()
    return file


def add_ballots(consultation, ballots):
    names = [""] * len(consultation.lot)
    return add_places(
        consultation, [list(pack_order(ballot, names)) for ballot in ballots], [1] * len(ballots)
    )


def with_ballots(owner, ballots, jobs=JOBS, **chosen):
    consultation = making.opened(owner, jobs, **chosen)
    consultation.lot = list(range(1, len(jobs) + 1))
    consultation.save()
    if ballots:
        add_ballots(consultation, ballots)
    return consultation


def count(consultation, owner):
    close_consultation(consultation, owner)
    tasks.count_ballots.call_local(result_of(consultation).pk)
    return result_of(consultation)


def result_of(consultation):
    return Result.objects.get(consultation=consultation)


def explain(consultation):
    explain_result.call_local(result_of(consultation).pk)


def publish(consultation, owner, explained=True):
    count(consultation, owner)
    publish_result(consultation, owner)
    if explained:
        explain(consultation)
    return consultation


def published(owner, ballots, jobs=JOBS, explained=True, **chosen):
    return publish(with_ballots(owner, ballots, jobs, **chosen), owner, explained)
