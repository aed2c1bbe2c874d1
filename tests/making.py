"""Builds what tests need, through the same actions that the pages call."""

from datetime import date
from itertools import count

from django.contrib.auth.models import User
from django.test import Client

from ballots import keys
from ballots.imports.actions import count_import, upload_ballots
from ballots.models import Consultation
from ballots.setup.actions import create_consultation
from ballots.setup.jobs.actions import add_job
from ballots.setup.lifecycle.actions import open_consultation
from ballots.voting.actions import cast_ballot
from collective.background.queues import QUEUES, run_sweeps

PASSWORD = "correct horse battery"
JOBS = {"Tunnel": 20, "Bridge": 5, "Park": 1}
_numbers = count(1)


def organizer(is_staff=True, **fields):
    number = next(_numbers)
    email = f"organizer{number}@example.org"
    return User.objects.create_user(
        email, email, PASSWORD, first_name=f"Organizer {number}", is_staff=is_staff, **fields
    )


def member(consultation, role):
    user = organizer()
    consultation.team.create(user=user, role=role)
    return user


def signed_in(user, client=None):
    client = client or Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def draft(by, jobs=JOBS, after=None, **chosen):
    """`jobs` maps each name to a duration, or to all its fields, such as `{"duration": 5, "price": 90}`.

    `after` maps a job's name to the numbers of the earlier jobs that it waits for.
    """
    chosen = {"title": "Town works", "start_date": date(2027, 3, 1), "time_zone": "Europe/Paris"} | chosen
    consultation = create_consultation(by, **chosen)
    for name, given in jobs.items():
        fields = given if isinstance(given, dict) else {"duration": given}
        add_job(consultation, by, name=name, after=(after or {}).get(name, ()), **fields)
    return consultation


def opened(by, *args, **kwargs):
    consultation = draft(by, *args, **kwargs)
    open_consultation(consultation, by)
    return consultation


def vote(consultation, order, code=""):
    """Returns the voter's private key."""
    key = keys.new_key()
    cast_ballot(consultation, key, order, "127.0.0.1", code)
    return key


def uploaded(consultation, by, data, name="ballots.csv"):
    """A ballot file that the worker has read."""
    file = upload_ballots(consultation, by, name, data.encode() if isinstance(data, str) else data)
    run_worker()
    file.refresh_from_db()
    return file


def imported(consultation, by, data):
    file = uploaded(consultation, by, data)
    count_import(file, by)
    return file


def run_worker():
    """Does, in this thread, what a worker would do in its next few seconds."""
    run_sweeps.call_local()
    while task := next(filter(None, (queue.dequeue() for queue in QUEUES)), None):
        task.execute()


def let_time_pass(consultation, span):
    for name in ("opens_at", "closes_at"):
        if moment := getattr(consultation, name):
            Consultation.objects.filter(pk=consultation.pk).update(**{name: moment - span})
    consultation.refresh_from_db()
