"""Asking for a new plan, and publishing it as a revision."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from ballots import log
from ballots.errors import WrongState
from ballots.locking import changing, locked
from ballots.models import Consultation, State
from ballots.permissions import Right, require
from collective.errors import InvalidField
from results.models import COUNTING, CountStage, Result, RevisedJob, Revision
from results.models.revision import MAX_REASON
from results.revisions.current_state import CurrentState
from results.revisions.inputs import checked_inputs, inputs_of
from results.revisions.tasks import count_revision, mark_published
from results.work_left import WorkLeft

# Every schedule tells a little about the ballots. This many may be asked for where only totals are public.
MAX_SECRET_TRIES = 20


def replan(consultation: Consultation, by: User, **changes: Any) -> Revision:
    """Sets the worker counting. `changes` are as for `checked_inputs`."""
    require(by, consultation, Right.PUBLISH)
    result = published_result(consultation)
    # Checking can take half a second, so it comes before the lock.
    work = checked_inputs(CurrentState(result), **changes)
    with locked(consultation):
        if result.revisions.filter(stage__in=COUNTING).exists():
            raise WrongState(_("Another plan is being worked out. Try again when it is ready."))
        if tries_left(result) == 0:
            message = _(
                "Only totals are public, and each new plan tells a little about the ballots. All %(most)s "
                "tries have been used."
            )
            raise WrongState(message % {"most": MAX_SECRET_TRIES})
        log.record(consultation, by, "replan-tried")
        return start_counting(work)


def try_council_order(revision: Revision, by: User, order: Sequence[int]) -> Revision:
    """A new try with the same inputs."""
    require(by, revision.consultation, Right.PUBLISH)
    _require_up_to_date(revision)
    if not order:
        raise InvalidField("council_order", _("The order is empty. At least one item must be ranked."))
    return replan(revision.consultation, by, **inputs_of(revision), council_order=order)


def publish_revision(revision: Revision, by: User, reason: str) -> None:
    with changing(revision.consultation, by, Right.PUBLISH):
        revision.refresh_from_db()
        if revision.number:
            raise WrongState(_("This revision is already published."))
        if not revision.is_ready:
            raise WrongState(
                revision.refusal or _("This plan has not been worked out, so it cannot be published.")
            )
        if revision.is_disputed:
            raise WrongState(_("The two calculations disagree, so this result cannot be published."))
        _require_up_to_date(revision)
        reason = reason.replace("\r\n", "\n").strip()
        if not 0 < len(reason) <= MAX_REASON:
            message = _("Tell residents why the schedule changes, in at most %(most)s characters.")
            raise InvalidField("reason", message % {"most": MAX_REASON})
        revision.reason = reason
        mark_published(revision, by)


def start_counting(work: WorkLeft) -> Revision:
    """Checks no right. The caller holds the consultation's lock."""
    revision = work.revision
    revision.save()
    for item in work.items:
        item.revision = revision
    RevisedJob.objects.bulk_create(work.items)
    # If the queue cannot be reached, the sweep finds the row.
    transaction.on_commit(lambda: count_revision(revision.pk), robust=True)
    return revision


def published_result(consultation: Consultation) -> Result:
    if consultation.state != State.PUBLISHED:
        raise WrongState(_("The works can be planned again once the result is published."))
    result = Result.objects.get(consultation=consultation)
    result.consultation = consultation
    return result


def tries_left(result: Result) -> int | None:
    """None where ballots are public, as there is no limit then. A try that gave no schedule is free."""
    if result.consultation.ballots_public:
        return None
    used = result.revisions.exclude(stage__in=[CountStage.REFUSED, CountStage.FAILED]).count()
    return max(MAX_SECRET_TRIES - used, 0)


def _require_up_to_date(revision: Revision) -> None:
    if CurrentState(revision.result).has_changed_since(revision):
        raise WrongState(
            _("Since this plan was asked for, progress was recorded or a revision published. Plan again.")
        )
