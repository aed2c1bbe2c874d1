"""Entering sheets as a clerk does, and reading what was stored."""

from ballots.paper import actions as paper
from collective.formats.places import unpack_order
from tests.ballots.pages import hidden, url


def boxes(*ranks):
    return {f"job-{job}": rank for job, rank in enumerate(ranks, 1)}


def sheet_form(client, consultation, sheet, *ranks):
    key = hidden(client.get(url("paper", consultation)), "form_key")
    return {"form": "enter", "form_key": key, "sheet": sheet} | boxes(*ranks)


def enter(client, consultation, sheet, *ranks):
    return client.post(
        url("paper", consultation), sheet_form(client, consultation, sheet, *ranks), follow=True
    )


def sheets(consultation):
    return {ballot.sheet: unpack_order(bytes(ballot.places)) for ballot in paper.paper_ballots(consultation)}


def turnout(consultation):
    consultation.refresh_from_db()
    return consultation.online_ballots, consultation.paper_ballots
