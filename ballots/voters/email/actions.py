"""The list of email voters: adding, removing, writing to them and erasing. The worker does the sending."""

import hmac
import shutil
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.models import Q, QuerySet
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from ballots import keys, log
from ballots.errors import WrongState
from ballots.locking import changing, locked
from ballots.models import Access, Consultation, Credential, Delivery, EmailVoter, MailingList, State
from ballots.models.consultation import COUNTED
from ballots.permissions import Right, require
from ballots.states import require_voting
from ballots.voters.credentials import (
    changing_credentials,
    in_chunks,
    insert_credentials,
    require_open_to,
    require_room,
)
from ballots.voting import sealing
from collective.background.mail import folder_for, in_ascii
from collective.errors import InputError
from collective.formats.reading import Answers, Skipped
from collective.formats.voters import plain_address, read_voters

BETWEEN_REMINDERS = timedelta(hours=1)
MAX_WAIT_FOR_RESULT_MAIL = timedelta(days=30)


@dataclass(frozen=True)
class AddedVoters:
    count: int
    skipped: list[Skipped]


def add_voters(
    consultation: Consultation, by: User, data: bytes | str, answers: Answers | None = None
) -> AddedVoters:
    """Reads a file or pasted text. It commits in chunks: call it outside a transaction."""
    require(by, consultation, Right.EDIT)
    found = read_voters(data, answers)
    known = set(map(plain_address, voters_of(consultation).values_list("address", flat=True)))
    new = sorted(found.rows.keys() - known)
    with locked(consultation):
        require_open_to(consultation, Access.EMAIL)
        require_room(consultation, len(new))
        mailing_list, _created = MailingList.objects.get_or_create(consultation=consultation)
    count = 0
    try:
        for chunk in in_chunks(new):
            count += _store(mailing_list, chunk)
    finally:
        if count:
            log.record(consultation, by, "voters-added", count=count)
            _end_pause(consultation)
    cause = _("“%(address)s” is already on the list.")
    listed = [Skipped(found.rows[entry], cause % {"address": entry}) for entry in found.rows.keys() & known]
    return AddedVoters(count, sorted(found.skipped + listed))


def remove_voter(consultation: Consultation, by: User, voter_id: int) -> None:
    """Erases one address and cancels its link. Nothing in the answer says whether it had voted."""
    require(by, consultation, Right.EDIT)
    with changing_credentials(consultation):
        voter = voters_of(consultation).select_for_update(of=["self"]).filter(pk=voter_id).first()
        if voter is None:
            raise InputError(_("This address is no longer on the list."))
        voter.delete()
        if consultation.voting_has_ended:
            sealing.forget_deleted_rows()
        else:
            Credential.objects.filter(pk=voter.credential_id, used=False).delete()
        log.record(consultation, by, "voters-removed", count=1)


def clear_voters(consultation: Consultation, by: User) -> None:
    with changing(consultation, by, Right.EDIT):
        require_open_to(consultation, Access.EMAIL)
        if consultation.accepts_ballots:
            raise WrongState(_("Voting has started, so addresses can only be removed one by one."))
        count, _kinds = voters_of(consultation).delete()
        consultation.credentials.all().delete()
        if count:
            log.record(consultation, by, "voters-removed", count=count)
            sealing.forget_deleted_rows()


def send_again(consultation: Consultation, by: User, voter_id: int | None = None) -> int:
    """Sends one voter's invitation again, voted or not, or every invitation that failed."""
    with changing(consultation, by, Right.EDIT):
        require_voting(consultation)
        voters = voters_of(consultation)
        voters = voters.filter(delivery=Delivery.FAILED) if voter_id is None else voters.filter(pk=voter_id)
        first = _front_of_the_queue(consultation)
        count = voters.update(delivery=Delivery.WAITING, problem="", refusals=0, due_at=first)
        if count:
            log.record(consultation, by, "invitations-resent", count=count)
            _end_pause(consultation)
    return count


def remind_voters(consultation: Consultation, by: User) -> None:
    """Queues everyone who has their link. Only the worker looks at who has voted, and passes them over."""
    with changing(consultation, by, Right.EDIT):
        require_voting(consultation)
        now = timezone.now()
        mailing_list = MailingList.objects.filter(consultation=consultation)
        if mailing_list.filter(reminded_at__gt=now - BETWEEN_REMINDERS).exists():
            raise InputError(_("A reminder was already sent in the last hour."))
        invited = voters_of(consultation).filter(delivery=Delivery.SENT)
        if not invited.exists():
            raise InputError(_("There is no one to remind: no one has had their link yet."))
        # Those whom the last round has not reached keep their place, ahead of the others.
        invited.filter(due_at=None).update(due_at=now, refusals=0)
        mailing_list.update(reminded_at=now)
        log.record(consultation, by, "voters-reminded")


def lists_to_announce() -> QuerySet[MailingList]:
    """Sealing empties a list's queue, so it comes first."""
    return MailingList.objects.filter(
        consultation__state=State.PUBLISHED,
        consultation__seal__sealed_in__in=COUNTED,
        announced_at=None,
        erased_at=None,
    )


def announce_result(list_id: int) -> None:
    """Queues one mail for every address, voted or not."""
    now = timezone.now()
    with transaction.atomic():
        unannounced = lists_to_announce().select_for_update(of=["self"]).filter(pk=list_id)
        if unannounced and unannounced.update(announced_at=now, due_at=now, attempts=0, fault="", problem=""):
            EmailVoter.objects.filter(mailing_list=list_id).update(due_at=now, refusals=0)


def erase_addresses(consultation: Consultation, by: User, at_once: bool = False) -> None:
    """While the mail about the result is going out, the worker does it afterwards, unless `at_once`."""
    with changing(consultation, by, Right.MANAGE):
        if not consultation.voting_has_ended:
            raise WrongState(_("The addresses are needed until voting ends. You can remove single ones."))
        if at_once or not awaits_result_mail(consultation):
            _erase(consultation, by)
        else:
            MailingList.objects.filter(consultation=consultation).update(erasure_asked_by=by)


def erase_if_due(consultation: Consultation) -> None:
    with locked(consultation):
        mailing_list = MailingList.objects.get(consultation=consultation)
        if is_due_for_erasure(mailing_list):
            _erase(consultation, mailing_list.erasure_asked_by)


def is_due_for_erasure(mailing_list: MailingList) -> bool:
    consultation = mailing_list.consultation
    if consultation.state != State.PUBLISHED or consultation.published_at is None:
        return False
    overdue = timezone.now() - consultation.published_at - timedelta(days=consultation.erase_after_days)
    if overdue < timedelta(0) and not mailing_list.erasure_asked_by_id:
        return False
    return overdue >= MAX_WAIT_FOR_RESULT_MAIL or not awaits_result_mail(consultation)


def awaits_result_mail(consultation: Consultation) -> bool:
    unsent = Q(mailing_list__announced_at=None) | Q(due_at__isnull=False)
    return consultation.state == State.PUBLISHED and voters_of(consultation).filter(unsent).exists()


def voters_of(consultation: Consultation) -> QuerySet[EmailVoter]:
    return EmailVoter.objects.filter(mailing_list__consultation=consultation)


def personal_code(mailing_list: MailingList, credential_id: str) -> str:
    """The same in every mail, so earlier links keep working. A copy of the database does not give it away."""
    entropy = salted_hmac("voter", f"{mailing_list.salt} {credential_id}", algorithm="sha256").digest()
    return keys.spell(entropy, keys.CODE_LENGTH)


def _end_pause(consultation: Consultation) -> None:
    """The waits start short again, or their length would show that a reminder had met trouble."""
    MailingList.objects.filter(consultation=consultation).update(due_at=timezone.now(), attempts=0)


def _front_of_the_queue(consultation: Consultation) -> datetime:
    """An invitation does not wait behind a round of reminders."""
    return consultation.created_at


def _credential_id(mailing_list: MailingList, address: str) -> str:
    """An address that is removed and added again gets its old credential back, and so no second vote."""
    salt = mailing_list.salt.encode()
    usual, in_xn_form = (
        hmac.digest(salt, spelling.encode(), "sha256")[:16].hex() for spelling in (address, in_ascii(address))
    )
    # Release 1.0.0 kept a domain as it was typed.
    return in_xn_form if usual != in_xn_form and Credential.objects.filter(pk=in_xn_form).exists() else usual


def _store(mailing_list: MailingList, addresses: list[str]) -> int:
    consultation_id = mailing_list.consultation_id
    ids = [_credential_id(mailing_list, address) for address in addresses]
    hashes = {id_: keys.code_hash(consultation_id, personal_code(mailing_list, id_)) for id_ in ids}
    due_at = connection.ops.adapt_datetimefield_value(_front_of_the_queue(mailing_list.consultation))
    with transaction.atomic(), connection.cursor() as cursor:
        if not MailingList.objects.select_for_update(no_key=True).filter(pk=mailing_list.pk, erased_at=None):
            raise WrongState(_("Voting has ended, so who may vote can no longer change."))
        insert_credentials(consultation_id, hashes)
        cursor.executemany(
            "INSERT INTO ballots_emailvoter "
            "(address, credential_id, mailing_list_id, due_at, delivery, problem, refusals) "
            "VALUES (%s, %s, %s, %s, 'waiting', '', 0) ON CONFLICT DO NOTHING",
            [(*pair, mailing_list.pk, due_at) for pair in zip(addresses, ids, strict=True)],
        )
        return int(cursor.rowcount)


def _erase(consultation: Consultation, by: User | None) -> None:
    kept = MailingList.objects.filter(consultation=consultation, erased_at=None)
    if kept.update(erased_at=timezone.now(), salt="", fault="", problem=""):
        count, _kinds = voters_of(consultation).delete()
        log.record(consultation, by, "addresses-erased", count=count)
        if folder := folder_for(consultation.slug):
            shutil.rmtree(folder, ignore_errors=True)
        sealing.forget_deleted_rows()
        # The page is about to say that they are erased, so this does not wait for the worker.
        sealing.compact_if_asked(patience=2)


@receiver(post_delete, sender=MailingList)
def _forget_a_deleted_draft(**signal: Any) -> None:
    sealing.forget_deleted_rows()
