"""Sizes and query counts. The times are in benchmarks/dashboard.py."""

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from collective.scheduling import solve
from results.counting import tally
from results.explanations import explainer
from tests import making
from tests.results.counted import PAGES, add_places, dublin_west, publish, result_of, with_ballots
from tests.results.reading import Shown
from tests.shared import needs_shared

NAMING_THE_DIGEST = {"recount", "results-print"}


@pytest.fixture(autouse=True)
def quick_counts(monkeypatch):
    """A page's size does not depend on how good a schedule is."""
    monkeypatch.setattr(tally, "CONFIRMING_SECONDS", 0.01)
    monkeypatch.setattr(explainer.Explainer, "_judged", _once(explainer.Explainer._judged))
    monkeypatch.setattr(explainer, "solve", _once(lambda profile, *rest: solve(profile, "psf-borda")))


def _once(function):
    answers = {}

    def remembered(first, *rest):
        jobs = len(getattr(first, "profile", first).jobs)
        return answers.get(jobs) or answers.setdefault(jobs, function(first, *rest))

    return remembered


def jobs_of(count):
    return {
        f"Rebuild the streets and squares of district {number}": 1 + number % 7 for number in range(count)
    }


def measured(client, consultation, owner):
    """Each page's queries and bytes, for a voter who has come back."""
    client.cookies["ballot"] = making.vote(consultation, consultation.lot)
    publish(consultation, owner)
    found = {}
    for route in PAGES:
        with CaptureQueriesContext(connection) as queries:
            page = Shown(client, route, consultation, order=result_of(consultation).order[::-1], sort="worst")
        assert "worked out" not in page.text
        scans = [
            query["sql"]
            for query in queries
            if '"ballots_ballot"' in query["sql"] and "key_hash" not in query["sql"]
        ]
        # These name the digest, and a small vote's bundle is written when first asked for.
        assert scans == [] or route in NAMING_THE_DIGEST
        found[route] = (len(queries), len(page.response.content))
    return found


def with_random_ballots(owner, voters, jobs):
    consultation = with_ballots(owner, [], jobs_of(jobs))
    noise = np.random.default_rng(1).normal(np.arange(jobs), 4, (voters, jobs))
    add_places(consultation, noise.argsort().argsort() + 1, [1] * voters)
    return consultation


@pytest.mark.slow
def test_pages_do_not_grow_with_the_ballots(owner, client):
    few, many = (measured(client, with_random_ballots(owner, voters, 20), owner) for voters in (50, 100_000))
    for route in set(PAGES) - NAMING_THE_DIGEST:
        assert many[route][0] <= few[route][0] <= 10
    assert max(size for _queries, size in many.values()) < 200_000


@needs_shared
@pytest.mark.slow
def test_dublin_west(owner, client):
    consultation = with_ballots(owner, [], {f"Job {number}": number for number in range(1, 10)})
    add_places(consultation, *dublin_west())
    found = measured(client, consultation, owner)
    assert "29,989 ballots" in Shown(client, "results", consultation).text
    assert max(size for _queries, size in found.values()) < 200_000
    assert max(found[route][0] for route in set(PAGES) - NAMING_THE_DIGEST) <= 10
