"""The ballot files of ../shared/misreads, through the pages."""

import pytest
from django.urls import reverse

from ballots.models import BallotFile
from collective.formats.jobs import read_jobs
from tests import making
from tests.ballots.imports.files import send
from tests.formats.misreads import MISREADS, READ_ALONE
from tests.shared import needs_shared

pytestmark = needs_shared


def read(client, url, name, **fields):
    """Uploads it, and returns its page and the file as the worker left it."""
    page = send(client, url, (MISREADS / name).read_bytes(), name, **fields).url
    making.run_worker()
    return page, BallotFile.objects.get()


@pytest.mark.parametrize(
    ("name", "objective", "order"),
    [("cvr-last-places-dropped.csv", 39, [2, 1, 3, 4]), ("budget-ordinal.pb", 18, [1, 2, 3, 4])],
)
def test_a_file_gives_its_schedule(owner, owner_client, name, objective, order):
    jobs = read_jobs((MISREADS / "jobs.csv").read_bytes(), None).jobs
    vote = making.opened(owner, {job.name: job.duration for job in jobs})
    # A tie would otherwise go by the lot.
    vote.lot = sorted(vote.lot)
    vote.save()
    page, _file = read(owner_client, reverse("imports", args=[vote.slug]), name)
    owner_client.post(page, {"count": ""})
    owner_client.post(reverse("close", args=[vote.slug]))
    making.run_worker()
    assert (vote.result.objective, vote.result.order) == (objective, order)


def test_no_opinion_costs_no_ballot(owner, owner_client):
    jobs = read_jobs((MISREADS / "jobs.csv").read_bytes(), None).jobs
    vote = making.opened(owner, {job.name: job.duration for job in jobs})
    page, _file = read(owner_client, reverse("imports", args=[vote.slug]), "no-opinion-one-row.csv")
    assert "6 ballots are counted" in owner_client.post(page, {"count": ""}, follow=True).text


@pytest.mark.parametrize(("name", "voters", "items"), READ_ALONE)
def test_a_file_alone_gives_its_ballots_and_items(owner_client, name, voters, items):
    page, file = read(owner_client, reverse("from-file"), name, kind="works", time_zone="UTC")
    assert file.voters == voters
    assert len(owner_client.get(page).context["form"].duration_fields()) == items
