"""Counted consultations, and their bundles."""

import json

from django.test import Client
from django.urls import reverse

from ballots.actions.lifecycle import close_consultation
from results.actions import publish_result
from results.tally import tally
from tests import making

ORDERS = [[1, 2, 3], [3, 2, 1], [3, 2, 1], [2, [1, 3]], [3]]


def counted(consultation, owner):
    close_consultation(consultation, owner)
    tally(consultation.result.pk)
    consultation.refresh_from_db()
    return consultation


def published(owner, orders=ORDERS, **chosen):
    """The voters' private keys are left in `keys`."""
    consultation = making.opened(owner, **{"min_ranked": 1} | chosen)
    consultation.keys = [making.vote(consultation, order) for order in orders]
    publish_result(counted(consultation, owner), owner)
    return consultation


def download(route, consultation, client=None, **headers):
    return (client or Client()).get(reverse(route, args=[consultation.slug]), headers=headers)


def bundle_of(consultation, client=None):
    return json.loads(download("bundle", consultation, client).getvalue())
