"""Draft, open, waiting for paper, closed. Publishing needs a result, so `results` does that."""

from datetime import datetime
from secrets import SystemRandom

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from ballots import log
from ballots.errors import WrongState
from ballots.locking import changing
from ballots.models import Consultation, State
from ballots.permissions import Right, rights_of
from ballots.plans.planning import plan_of, whole_unless_stated
from ballots.setup.checks import check_year
from ballots.setup.lifecycle.readiness import check_ready, prepare_opening
from ballots.setup.seen import require_seen
from ballots.states import ballots_withdrawn, end_vote, expects_paper, move_to
from collective.errors import InvalidField

MAX_REASON = 500


def open_consultation(consultation: Consultation, by: User, seen: str | None = None) -> None:
    """Freezes the set-up and draws the lot. Voting starts at `opens_at` if that is still to come, or now.

    `seen` is the fingerprint of the set-up that they reviewed.
    """
    prepare_opening(consultation, by)
    with changing(consultation, by, Right.EDIT):
        if consultation.state != State.DRAFT:
            raise WrongState(_("This vote has already been opened. A closed vote never reopens."))
        require_seen(consultation, seen)
        consultation.allowed_order = check_ready(consultation)
        if not consultation.crew_kinds:
            consultation.jobs.exclude(crew_kind="").update(crew_kind="")
        consultation.whole_unless_stated = whole_unless_stated(consultation, consultation.jobs.all())
        consultation.lot = list(range(1, consultation.jobs.count() + 1))
        if is_drawn := draws_lot(consultation):
            SystemRandom().shuffle(consultation.lot)
        consultation.state = State.OPEN
        now = timezone.now()
        consultation.opens_at = max(consultation.opens_at or now, now)
        consultation.save()
        if not is_drawn:
            log.record(consultation, by, "opened-in-order", time=consultation.opens_at.isoformat())
        elif consultation.opens_at > now:
            log.record(consultation, by, "scheduled", time=consultation.opens_at.isoformat())
        else:
            log.record(consultation, by, "opened")
        if consultation.closes_at:
            log.record(consultation, by, "deadline-set", time=consultation.closes_at.isoformat())


def draws_lot(draft: Consultation) -> bool:
    """Under a plan the lot also orders what a ballot leaves out, and so bears on the score.

    Where a file's ballots are in already, the list's order stands in for it, as on the command line.
    """
    return not (draft.turnout and plan_of(draft, draft.jobs.all()).plan.is_limiting)


def return_to_draft(consultation: Consultation, by: User) -> None:
    with changing(consultation, by, Right.EDIT):
        if not consultation.is_scheduled:
            raise WrongState(_("Only a vote that has not started yet can go back to a draft."))
        consultation.state, consultation.lot = State.DRAFT, []
        consultation.save()
        log.record(consultation, by, "unscheduled")


def extend_deadline(consultation: Consultation, by: User, closes_at: datetime) -> None:
    """Moves the deadline later, or gives one to a vote that had none."""
    with changing(consultation, by, Right.EDIT):
        if consultation.state != State.OPEN or consultation.is_overdue:
            raise WrongState(_("The deadline can only be moved while the vote is open."))
        if closes_at <= max(filter(None, [timezone.now(), consultation.opens_at, consultation.closes_at])):
            raise InvalidField("closes_at", _("Choose a later time. A deadline can only be extended."))
        check_year("closes_at", closes_at)
        consultation.closes_at = closes_at
        consultation.save()
        log.record(consultation, by, "deadline-set", time=closes_at.isoformat())


def end_voting(consultation: Consultation, by: User, wait: bool = False) -> None:
    """A vote that takes paper then waits for its sheets. So does one told to `wait`; any other is counted."""
    with changing(consultation, by, Right.EDIT):
        end_vote(consultation, by, waits=wait or expects_paper(consultation))


def close_consultation(consultation: Consultation, by: User) -> None:
    """Ends the voting if it is still under way, and starts the count."""
    with changing(consultation, by, Right.EDIT):
        if consultation.state == State.ENDED:
            start_counting(consultation, by)
            return
        end_vote(consultation, by, waits=False)
        if expects_paper(consultation) and Right.PUBLISH not in rights_of(by, consultation):
            # On the pages this takes an owner. Programs were promised a count, so the public is told.
            log.record(consultation, by, "paper-not-awaited")


def start_counting(consultation: Consultation, by: User) -> None:
    """Says that every sheet and file is in."""
    with changing(consultation, by, Right.PUBLISH):
        if consultation.state != State.ENDED:
            raise WrongState(_("This vote is not waiting for its count to be started."))
        move_to(consultation, State.CLOSED, by, "count-started")


def record_withdrawal(consultation: Consultation, by: User, count: int, reason: str = "") -> None:
    """Call it under the lock, after removing counted ballots. Any result gives way to a new count."""
    reason = " ".join(reason.split())
    if len(reason) > MAX_REASON:
        raise InvalidField(
            "reason", _("Give the reason in at most %(most)s characters.") % {"most": MAX_REASON}
        )
    log.record(consultation, by, "import-undone", count=count)
    if consultation.state == State.CLOSED:
        ballots_withdrawn.send(Consultation, consultation=consultation, by=by, count=count, reason=reason)
