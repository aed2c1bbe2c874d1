"""Starting the count, and publishing its result."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ballots import log
from ballots.errors import WrongState
from ballots.locking import changing
from ballots.models import Consultation, State
from ballots.permissions import Right
from results.counting import tasks
from results.counting.tally import mark_published
from results.models import Result

AWAITS_PAPER = gettext_lazy(
    "The count waits for the paper ballots. An owner starts it once they are entered."
)


def start_count(consultation: Consultation, **signal: Any) -> None:
    """Drops any earlier result, finished or not. The caller holds the consultation's lock."""
    Result.objects.filter(consultation=consultation).delete()
    result = Result.objects.create(consultation=consultation)
    # If the queue cannot be reached, the sweep finds the row.
    transaction.on_commit(lambda: tasks.count_ballots(result.pk), robust=True)


def replace_result(consultation: Consultation, by: User, count: int, reason: str, **signal: Any) -> None:
    """The team may have seen the earlier schedule, so the log keeps it for everyone."""
    earlier = Result.objects.get(consultation=consultation)
    log.record(consultation, by, "result-replaced", count=count, reason=reason, order=earlier.order)
    start_count(consultation)


def count_again(consultation: Consultation, by: User) -> None:
    """Only after a fault, so that no one can keep counting until they like the result."""
    with changing(consultation, by, Right.EDIT):
        if not _unpublished_result(consultation).went_wrong:
            raise WrongState(_("Only a count that went wrong can be started again."))
        start_count(consultation)
        log.record(consultation, by, "counted-again")


def publish_result(consultation: Consultation, by: User, seen: str | None = None) -> None:
    """`seen` is the id of the result that they reviewed."""
    with changing(consultation, by, Right.PUBLISH):
        result = publishable_result(consultation)
        if seen not in (None, str(result.pk)):
            raise WrongState(
                _("The ballots were counted again since you looked. Check the new result first.")
            )
        mark_published(consultation)
        log.record(consultation, by, "published")


def publishable_result(consultation: Consultation) -> Result:
    result = _unpublished_result(consultation)
    if result.is_counting:
        raise WrongState(_("The ballots are still being counted. Publish when the count is finished."))
    if not result.is_ready:
        raise WrongState(result.get_stage_display())
    if result.is_disputed:
        raise WrongState(_("The two calculations disagree, so this result cannot be published."))
    return result


def _unpublished_result(consultation: Consultation) -> Result:
    if consultation.state == State.PUBLISHED:
        raise WrongState(_("The result is already published."))
    if consultation.state == State.ENDED:
        raise WrongState(str(AWAITS_PAPER))
    if consultation.state != State.CLOSED:
        raise WrongState(_("There is no result yet. Close the vote first."))
    return Result.objects.get(consultation=consultation)
