"""What the state of a vote allows, and how its voting ends. Call `end_vote` and `move_to` under the lock."""

from django.contrib.auth.models import User
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from ballots import log
from ballots.errors import WrongState
from ballots.locking import locked
from ballots.models import Consultation, State
from collective.web.wording import moment_in_words

# Sent with `consultation`, inside the transaction after which no ballot can be added.
ballots_settled = Signal()
# Sent with `consultation`, `by`, `count` and `reason`, inside one that took ballots out of a closed vote.
ballots_withdrawn = Signal()


def require_voting(consultation: Consultation) -> None:
    if consultation.accepts_ballots:
        return
    if consultation.state == State.DRAFT:
        raise WrongState(_("This vote has not opened yet."))
    if consultation.is_scheduled and consultation.opens_at:
        time = moment_in_words(consultation.opens_at, consultation.time_zone)
        raise WrongState(_("Voting starts on %(time)s.") % {"time": time})
    time = moment_in_words(consultation.closes_at or timezone.now(), consultation.time_zone)
    raise WrongState(
        _("Voting ended on %(time)s. Ballots can no longer be sent or changed.") % {"time": time}
    )


def close_if_overdue(consultation: Consultation) -> None:
    """The worker calls this, and so does every page: the deadline needs no worker to hold."""
    if consultation.is_overdue:
        with locked(consultation):
            if consultation.is_overdue:
                end_vote(consultation, None, waits=expects_paper(consultation))


def expects_paper(consultation: Consultation) -> bool:
    """An entered sheet shows it as well as the setting does, which release 1.0.0 did not have."""
    return (
        consultation.takes_paper or consultation.paper_ballots > 0 or consultation.irregular_sheets.exists()
    )


def require_uncounted(consultation: Consultation) -> None:
    if consultation.count_has_begun or (consultation.is_overdue and not expects_paper(consultation)):
        raise WrongState(_("Voting has ended and the count has begun, so no ballot can be added or changed."))


def require_sheets_accepted(consultation: Consultation) -> None:
    """From the start of the voting until the start of the count."""
    if not consultation.voting_has_ended:
        require_voting(consultation)
    require_uncounted(consultation)


def end_vote(consultation: Consultation, by: User | None, waits: bool) -> None:
    if consultation.state != State.OPEN or consultation.is_scheduled:
        raise WrongState(_("Only a vote that is under way can be closed."))
    state, action = (State.ENDED, "voting-ended") if waits else (State.CLOSED, "closed")
    if consultation.is_overdue:
        move_to(consultation, state, None, f"{action}-on-time")
    else:
        consultation.closes_at = timezone.now()
        move_to(consultation, state, by, action)


def move_to(consultation: Consultation, state: State, by: User | None, action: str) -> None:
    consultation.state = state
    consultation.save()
    log.record(consultation, by, action)
    if state == State.CLOSED:
        ballots_settled.send(Consultation, consultation=consultation)
