"""Counted consultations, and their bundles."""

import json

from django.test import Client
from django.urls import reverse

from ballots.setup.jobs.actions import change_job
from ballots.setup.lifecycle.actions import close_consultation, open_consultation
from collective.commands import verify
from results.counting.actions import publish_result
from results.counting.tally import tally
from tests import making

ORDERS = [[1, 2, 3], [3, 2, 1], [3, 2, 1], [2, [1, 3]], [3]]


def counted(consultation, owner):
    close_consultation(consultation, owner)
    tally(consultation.result.pk)
    consultation.refresh_from_db()
    return consultation


def published(owner, orders=ORDERS, jobs=making.JOBS, limits=None, lot=None, **chosen):
    """`limits` gives further fields of jobs, by their names. The voters' private keys are left in `keys`."""
    consultation = making.draft(owner, jobs, **{"min_ranked": 1} | chosen)
    for name, fields in (limits or {}).items():
        change_job(consultation.jobs.get(name=name), owner, **fields)
    open_consultation(consultation, owner)
    if lot:
        consultation.lot = lot
        consultation.save()
    consultation.keys = [making.vote(consultation, order) for order in orders]
    publish_result(counted(consultation, owner), owner)
    return consultation


def download(route, consultation, client=None, **headers):
    return (client or Client()).get(reverse(route, args=[consultation.slug]), headers=headers)


def bundle_of(consultation, client=None):
    return json.loads(download("bundle", consultation, client).getvalue())


def verified(bundle, folder, capsys, *options):
    """The exit status of `collective verify`, and what it said."""
    path = folder / "bundle.json"
    path.write_bytes(bundle if isinstance(bundle, bytes) else json.dumps(bundle).encode())
    status = verify.main([str(path), *options])
    return status, " ".join(capsys.readouterr().out.split())
