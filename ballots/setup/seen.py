"""Stopping a page that no longer shows the set-up as it is.

A page carries a fingerprint of what it showed: a short hash of each setting and of each field of each job.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.core.signing import BadSignature, Signer
from django.utils.translation import gettext as _

from ballots.errors import WrongState
from ballots.locking import changing
from ballots.models import JOB_FIELDS, Consultation, Job, State
from ballots.permissions import Right
from ballots.plans.setup_words import field_in_words
from ballots.setup.actions import ALWAYS_EDITABLE, FROZEN_AT_OPENING
from collective.web.wording import isolated

_SALT = "ballots.seen"


@dataclass(frozen=True)
class Seen:
    is_draft: bool = True
    settings: dict[str, str] = field(default_factory=dict)
    jobs: dict[str, tuple[str, dict[str, str]]] = field(default_factory=dict)  # by id, with their names
    on_draft_page: bool = True

    @classmethod
    def read(cls, fingerprint: str) -> "Seen | None":
        try:
            return cls(*Signer(salt=_SALT).unsign_object(fingerprint))
        except BadSignature:
            return None


class StalePage(WrongState):
    def __init__(self, changes: list[str]) -> None:
        super().__init__(" ".join([_("This was changed while you had the page open."), *changes]))
        self.changes = changes


def fingerprint(consultation: Consultation, as_draft_page: bool = False) -> str:
    now = _seen_now(consultation, list(consultation.jobs.all()))
    parts = [now.is_draft, now.settings, now.jobs, as_draft_page or now.is_draft]
    return Signer(salt=_SALT).sign_object(parts, compress=True)


def require_seen(consultation: Consultation, fingerprint: str | None) -> None:
    """Call it under the lock. Programs, which show nothing to anyone, send no fingerprint."""
    if fingerprint is None:
        return
    if (seen := Seen.read(fingerprint)) is None:
        raise StalePage([])
    if changes := list(_changes(consultation, seen)):
        raise StalePage(changes)


@contextmanager
def editing_as_seen(consultation: Consultation, by: User, fingerprint: str | None) -> Iterator[None]:
    """The actions inside happen together or not at all, and only to the set-up that the page showed."""
    try:
        with changing(consultation, by, Right.EDIT):
            require_seen(consultation, fingerprint)
            yield
    finally:
        consultation.refresh_from_db()


def digest(value: Any) -> str:
    """It ignores what a trip through a form changes: line endings, seconds and the zone of a time."""
    if isinstance(value, str):
        value = value.strip().splitlines()
    elif isinstance(value, datetime) and value.tzinfo:
        value = value.timestamp() // 60
    text = json.dumps(value, sort_keys=True, default=str)
    return hashlib.blake2s(text.encode(), digest_size=5).hexdigest()


def _seen_now(consultation: Consultation, jobs: list[Job]) -> Seen:
    is_draft = consultation.state == State.DRAFT
    names = ALWAYS_EDITABLE + (FROZEN_AT_OPENING if is_draft else ())
    listed = {}
    for job in jobs:
        hashes = {name: digest(getattr(job, name)) for name in JOB_FIELDS}
        after = sorted(jobs[first - 1].pk for first in consultation.prerequisites_of(job.number))
        listed[str(job.pk)] = (job.name, hashes | {"after": digest(after)})
    return Seen(is_draft, {name: digest(getattr(consultation, name)) for name in names}, listed)


def _changes(consultation: Consultation, seen: Seen) -> Iterator[str]:
    jobs = list(consultation.jobs.all())
    now = _seen_now(consultation, jobs)
    if now.is_draft != seen.is_draft:
        yield _("The vote has been opened.") if seen.is_draft else _("The vote is a draft again.")
    for name, hashed in now.settings.items():
        if seen.settings.get(name, hashed) != hashed:
            yield field_in_words(consultation, name) + "."
    for job in jobs:
        if str(job.pk) not in seen.jobs:
            yield _("“%(name)s” was added. %(duration)s.") % {
                "name": isolated(job.name),
                "duration": field_in_words(job, "duration"),
            }
            continue
        old_name, hashes = seen.jobs[str(job.pk)]
        for name, hashed in now.jobs[str(job.pk)][1].items():
            if hashes.get(name, hashed) != hashed:
                words = {"name": isolated(old_name), "change": field_in_words(job, name)}
                yield _("“%(name)s” was changed. %(change)s.") % words
    for job_id, (name, _hashes) in seen.jobs.items():
        if job_id not in now.jobs:
            yield _("“%(name)s” was removed.") % {"name": isolated(name)}
