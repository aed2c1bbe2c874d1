"""Sending a list its mail: invitations and reminders during the vote, and the result once it is published.

A mail is marked as sent only after the server has taken it. A worker that dies in between sends that one
twice, with the same link, and loses none.

The team can time the mail that comes after a reminder. So passing over someone who has voted takes a slot of
the sending rate, and as long as a mail does.
"""

import logging
import time
from collections.abc import Callable
from datetime import timedelta
from itertools import count
from typing import NoReturn

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone, translation

from ballots.models import Delivery, EmailVoter, MailingList, MailPace, State
from ballots.voters.email.letters import Letter, letter_due, write
from collective.background.leases import UNCLAIMED, lease
from collective.background.mail import MAX_REFUSALS, Refused, ServerDown, mail_server, next_try
from collective.background.smtp_replies import MailFault, codes_in
from collective.models import ONLY_ROW

logger = logging.getLogger(__name__)

MAILS_PER_TURN = 500
SECONDS_PER_TURN = 10
# How many refusals in a row pause the list. One alone may be about its recipient, whatever it says.
_IN_A_ROW = {MailFault.UNCLEAR: 5, MailFault.QUOTA: 2}
_TRIES_IN_A_DAY = 150
_SHORT_WAIT = timedelta(seconds=2)


def lists_with_mail_due() -> QuerySet[MailingList]:
    """Those that have waited longest come first, so that lists share a sending rate."""
    now = timezone.now()
    waiting = Exists(EmailVoter.objects.filter(mailing_list=OuterRef("pk"), due_at__lte=now))
    lists = MailingList.objects.filter(UNCLAIMED, _may_send(), waiting, due_at__lte=now)
    if settings.MAILS_PER_HOUR and MailPace.objects.filter(next_at__gt=now + _SHORT_WAIT).exists():
        return lists.none()
    return lists.order_by("due_at")


def send_due_mail(list_id: int) -> None:
    """Takes one turn. The sweep comes back for the rest."""
    if not lists_with_mail_due().filter(pk=list_id).exists():
        return
    with lease(MailingList.objects.filter(pk=list_id, due_at__lte=timezone.now())) as held:
        if held is None:
            return
        mailing_list = held.get()
        consultation, turn = mailing_list.consultation, _Turn(mailing_list, held)
        try:
            with translation.override(consultation.language), mail_server(consultation.slug) as send:
                turn.take(send)
        except ServerDown as error:
            logger.warning("The mail server cannot be used (%s): %s", error.fault, error)
            held.filter(erased_at=None).update(
                fault=error.fault,
                problem=str(error),
                met_by_reminder=turn.letter == Letter.REMINDER,
                due_at=next_try(mailing_list.attempts, longest=timedelta(minutes=10)),
            )
        else:
            held.update(attempts=0)
        held.update(seconds_per_mail=mailing_list.seconds_per_mail)


class _Turn:
    def __init__(self, mailing_list: MailingList, held: QuerySet[MailingList]) -> None:
        self.mailing_list, self.consultation, self.held = mailing_list, mailing_list.consultation, held
        self.letter: Letter | None = None  # the one in hand
        self.has_progressed = False
        # Refusals since the last mail that was taken: what comes next shows whose fault they are.
        self.doubts: dict[EmailVoter, Refused] = {}

    def take(self, send: Callable[[EmailMessage], None]) -> None:
        due = self.mailing_list.voters.filter(due_at__lte=timezone.now()).order_by("due_at", "pk")
        still_sending = self.held.filter(_may_send(), consultation__state=self.consultation.state)
        ends = time.monotonic() + SECONDS_PER_TURN
        for handled in count():
            if not self.doubts and (handled >= MAILS_PER_TURN or time.monotonic() > ends):
                return
            # Read one at a time: the voter may have voted or been removed, or the vote closed, meanwhile.
            rest = due.exclude(pk__in=[voter.pk for voter in self.doubts])
            if (voter := rest.select_related("credential").first()) is None:
                break
            if not still_sending.exists() or self.consultation.is_overdue:
                return
            letter = letter_due(self.consultation, voter)
            if not (self.doubts or _wait_for_slot()):
                return
            if letter == Letter.REMINDER:
                self._remind(voter, send)
            else:
                self._deliver(voter, letter, send)
        for voter, refusal in self.doubts.items():
            if refusal.fault != MailFault.UNCLEAR:
                self._pause(voter, refusal)
        self._blame_doubted(server_works=False)

    def _remind(self, voter: EmailVoter, send: Callable[[EmailMessage], None]) -> None:
        ends = time.monotonic() + self.mailing_list.seconds_per_mail
        if voter.credential.used:
            time.sleep(self.mailing_list.seconds_per_mail)
            _row(voter).update(due_at=None, refusals=0)
            self._note_progress()
        else:
            self._deliver(voter, Letter.REMINDER, send)
            time.sleep(max(ends - time.monotonic(), 0))

    def _deliver(self, voter: EmailVoter, letter: Letter, send: Callable[[EmailMessage], None]) -> None:
        self.letter, started = letter, time.monotonic()
        try:
            send(write(letter, self.mailing_list, voter))
        except ServerDown:
            _row(voter).update(due_at=timezone.now())
            raise
        except Refused as refusal:
            if refusal.fault == MailFault.RECIPIENT:
                self._blame(voter, refusal, refusal.for_good)
            else:
                self.doubts[voter] = refusal
                if len(self.doubts) >= _IN_A_ROW.get(refusal.fault, 1):
                    self._pause(voter, refusal)
            return
        done = {"delivery": Delivery.SENT, "problem": ""} if letter == Letter.INVITATION else {}
        _row(voter).update(refusals=0, due_at=None, **done)
        if letter == Letter.INVITATION:
            self._note_duration(time.monotonic() - started)
        self._blame_doubted(server_works=True)
        self._note_progress()

    def _note_progress(self) -> None:
        """Ends any pause, and puts the list behind the others that share the sending rate."""
        if not self.has_progressed:
            self.has_progressed, self.mailing_list.attempts = True, 1
            self.held.update(attempts=1, fault="", problem="", due_at=timezone.now())

    def _note_duration(self, seconds: float) -> None:
        """A running mean, so that one stalled mail does not slow every reminder."""
        usual = self.mailing_list.seconds_per_mail or seconds
        self.mailing_list.seconds_per_mail = usual + (seconds - usual) / 10

    def _pause(self, voter: EmailVoter, refusal: Refused) -> NoReturn:
        # Under a quota everyone keeps their turn. Otherwise the server may choke on these very mails.
        if refusal.fault != MailFault.QUOTA or self.mailing_list.attempts > _TRIES_IN_A_DAY:
            for doubted in self.doubts:
                _row(doubted).update(due_at=timezone.now())
        self.letter = letter_due(self.consultation, voter)
        # The reply to a reminder could name someone who has not voted.
        reply = codes_in(str(refusal)) if self.letter == Letter.REMINDER else refusal.without(voter.address)
        raise ServerDown(reply, refusal.fault)

    def _blame_doubted(self, server_works: bool) -> None:
        for voter, refusal in self.doubts.items():
            self._blame(
                voter, refusal, refusal.for_good and server_works and refusal.fault == MailFault.UNCLEAR
            )
        self.doubts.clear()

    def _blame(self, voter: EmailVoter, refusal: Refused, for_good: bool) -> None:
        refusals = voter.refusals + 1
        gives_up = for_good or refusals >= MAX_REFUSALS
        changes: dict[str, object] = {
            "refusals": refusals,
            "due_at": None if gives_up else next_try(refusals, longest=timedelta(hours=6)),
        }
        if letter_due(self.consultation, voter) == Letter.INVITATION:
            changes |= {"problem": str(refusal), "delivery": Delivery.FAILED if gives_up else voter.delivery}
        _row(voter).update(**changes)


def _may_send() -> Q:
    now = timezone.now()
    in_time = Q(consultation__closes_at=None) | Q(consultation__closes_at__gt=now)
    voting = Q(in_time, consultation__state=State.OPEN, consultation__opens_at__lte=now)
    return voting | Q(announced_at__isnull=False)


def _row(voter: EmailVoter) -> QuerySet[EmailVoter]:
    """Matches nothing once someone has asked for another mail to this voter."""
    return EmailVoter.objects.filter(pk=voter.pk, due_at=voter.due_at)


def _wait_for_slot() -> bool:
    """Keeps all workers together to the operator's sending rate. False means: not in this turn."""
    while settings.MAILS_PER_HOUR:
        pace, _created = MailPace.objects.get_or_create(pk=ONLY_ROW)
        now = timezone.now()
        if pace.next_at > now + _SHORT_WAIT:
            return False
        slot = max(pace.next_at, now)
        following = slot + timedelta(hours=1) / settings.MAILS_PER_HOUR
        if MailPace.objects.filter(next_at=pace.next_at).update(next_at=following):
            time.sleep((slot - now).total_seconds())
            break
    return True
