"""The list of email voters: adding, removing, reminding and erasing. The worker does the sending."""

import hmac
import shutil
from dataclasses import dataclass
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from ballots import keys, log
from ballots.actions.casting import require_voting
from ballots.actions.credentials import (
    in_chunks,
    insert_credentials,
    require_open_to,
    require_room,
)
from ballots.actions.locking import changing, locked
from ballots.errors import WrongState
from ballots.models import Access, Consultation, Credential, Delivery, EmailVoter, MailingList, State
from ballots.permissions import Right, require
from collective.background.mail import folder_for
from collective.errors import InputError
from collective.formats.reading import Answers, Skipped
from collective.formats.voters import read_voters

BETWEEN_REMINDERS = timedelta(hours=1)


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
    known = set(voters_of(consultation).values_list("address", flat=True))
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
    cause = _("“%(address)s” is already on the list.")
    listed = [Skipped(found.rows[entry], cause % {"address": entry}) for entry in found.rows.keys() & known]
    return AddedVoters(count, sorted(found.skipped + listed))


def remove_voter(consultation: Consultation, by: User, voter_id: int) -> None:
    """Erases one address and cancels its link. Nothing in the answer says whether it had voted."""
    require(by, consultation, Right.EDIT)
    # A voter locks their credential and then the consultation, so holding the consultation could deadlock.
    with transaction.atomic():
        voter = voters_of(consultation).select_for_update(of=["self"]).filter(pk=voter_id).first()
        if voter is None:
            raise InputError(_("This address is no longer on the list."))
        voter.delete()
        if not consultation.voting_has_ended:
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


def send_again(consultation: Consultation, by: User, voter_id: int | None = None) -> int:
    """Sends one voter's invitation again, voted or not, or every invitation that failed."""
    with changing(consultation, by, Right.EDIT):
        require_voting(consultation)
        voters = voters_of(consultation)
        voters = voters.filter(delivery=Delivery.FAILED) if voter_id is None else voters.filter(pk=voter_id)
        count = voters.update(delivery=Delivery.WAITING, problem="", refusals=0, due_at=timezone.now())
        if count:
            log.record(consultation, by, "invitations-resent", count=count)
    return count


def remind_voters(consultation: Consultation, by: User) -> int:
    """Returns how many invited people have yet to vote, and so get a reminder."""
    with changing(consultation, by, Right.EDIT):
        require_voting(consultation)
        now = timezone.now()
        mailing_list = MailingList.objects.filter(consultation=consultation)
        if mailing_list.filter(reminded_at__gt=now - BETWEEN_REMINDERS).exists():
            raise InputError(_("A reminder was already sent in the last hour."))
        absent = voters_of(consultation).filter(delivery=Delivery.SENT, credential__used=False)
        count = absent.update(due_at=now, refusals=0)
        if not count:
            raise InputError(_("There is no one to remind: everyone who has had their link has voted."))
        mailing_list.update(reminded_at=now, failed_reminders=0)
        log.record(consultation, by, "voters-reminded", count=count)
    return count


def erase_addresses(consultation: Consultation, by: User) -> None:
    with changing(consultation, by, Right.MANAGE):
        if not consultation.voting_has_ended:
            raise WrongState(_("The addresses are needed until voting ends. You can remove single ones."))
        _erase(consultation, by)


def erase_if_due(consultation: Consultation) -> None:
    with locked(consultation):
        if is_due_for_erasure(consultation):
            _erase(consultation, None)


def is_due_for_erasure(consultation: Consultation) -> bool:
    if consultation.state != State.PUBLISHED or consultation.published_at is None:
        return False
    return timezone.now() - consultation.published_at >= timedelta(days=consultation.erase_after_days)


def voters_of(consultation: Consultation) -> QuerySet[EmailVoter]:
    return EmailVoter.objects.filter(mailing_list__consultation=consultation)


def personal_code(mailing_list: MailingList, credential_id: str) -> str:
    """The same in every mail, so earlier links keep working. A copy of the database does not give it away."""
    entropy = salted_hmac("voter", f"{mailing_list.salt} {credential_id}", algorithm="sha256").digest()
    return keys.spell(entropy, keys.CODE_LENGTH)


def _store(mailing_list: MailingList, addresses: list[str]) -> int:
    # An address that is removed and added again gets its old credential back, and so no second vote.
    salt, consultation_id = mailing_list.salt.encode(), mailing_list.consultation_id
    ids = [hmac.digest(salt, address.encode(), "sha256")[:16].hex() for address in addresses]
    hashes = {id_: keys.code_hash(consultation_id, personal_code(mailing_list, id_)) for id_ in ids}
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with transaction.atomic(), connection.cursor() as cursor:
        if not MailingList.objects.select_for_update(no_key=True).filter(pk=mailing_list.pk, erased_at=None):
            raise WrongState(_("Voting has ended, so who may vote can no longer change."))
        insert_credentials(consultation_id, hashes)
        cursor.executemany(
            "INSERT INTO ballots_emailvoter "
            "(address, credential_id, mailing_list_id, due_at, delivery, problem, refusals) "
            "VALUES (%s, %s, %s, %s, 'waiting', '', 0) ON CONFLICT DO NOTHING",
            [(*pair, mailing_list.pk, now) for pair in zip(addresses, ids, strict=True)],
        )
        return int(cursor.rowcount)


def _erase(consultation: Consultation, by: User | None) -> None:
    kept = MailingList.objects.filter(consultation=consultation, erased_at=None)
    if kept.update(erased_at=timezone.now(), salt="", problem=""):
        count, _kinds = voters_of(consultation).delete()
        log.record(consultation, by, "addresses-erased", count=count)
        if folder := folder_for(consultation.slug):
            shutil.rmtree(folder, ignore_errors=True)
