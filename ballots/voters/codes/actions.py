"""Single-use codes, made in batches.

A batch's codes follow from its key. We keep hashes of both and nothing else, so whoever holds the key can
download the codes again, and no one else can.
"""

import hmac
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count
from django.utils.translation import gettext as _

from ballots import keys, log
from ballots.errors import AlreadyVoted, WrongState
from ballots.locking import changing
from ballots.models import Access, CodeBatch, Consultation, Credential
from ballots.permissions import Right, require
from ballots.states import require_sheets_accepted
from ballots.voters.credentials import (
    changing_credentials,
    in_chunks,
    insert_credentials,
    require_open_to,
    require_room,
    require_unclosed,
)
from ballots.voting.actions import find_credential
from collective.errors import InputError, InvalidField
from collective.web.wording import number_in_words

MAX_CODES = 100_000
MIN_COUNTED_BATCH = 5


@dataclass(frozen=True)
class NewCodes:
    batch: CodeBatch
    key: str
    codes: list[str]
    repeated: bool


def create_codes(consultation: Consultation, by: User, count: int, key: str | None = None) -> NewCodes:
    """Commits in chunks, so that voters get their turn: call it outside a transaction.

    Repeating a call with its `key` gives the same codes, and finishes a batch that was cut short.
    """
    key = keys.tidy(key or keys.new_key())
    with changing(consultation, by, Right.EDIT):
        require_open_to(consultation, Access.CODES)
        batch = find_batch(consultation, key)
        repeated = bool(batch and batch.complete)
        batch = batch or _start_batch(consultation, by, count, key)
    if batch.size != count or batch.withdrawn:
        raise InputError(_("This form was already used for another batch. Send it again to make a new one."))
    codes = codes_of(key, range(count))
    if not batch.complete:
        _store(batch, codes)
    return NewCodes(batch, key, codes, repeated)


def reopen_batch(consultation: Consultation, by: User, key: str) -> CodeBatch:
    require(by, consultation, Right.EDIT)
    batch = find_batch(consultation, key)
    if batch is None:
        raise InvalidField("key", _("No batch has this key. Check it: it has 24 characters."))
    if batch.withdrawn:
        raise InvalidField("key", _("This batch was withdrawn."))
    return batch if batch.complete else create_codes(consultation, by, batch.size, key).batch


def withdraw_codes(consultation: Consultation, by: User, batch_number: int) -> int:
    """Cancels the batch's unused codes. Ballots already cast stand.

    Returns how many there were. Show that to no one: of a small batch, it says who voted.
    """
    require(by, consultation, Right.EDIT)
    require_unclosed(consultation)
    # A voter locks their code and then the consultation, so holding the consultation here could deadlock.
    with transaction.atomic():
        batch = consultation.code_batches.filter(number=batch_number)
        if not batch.filter(withdrawn=False).update(withdrawn=True):
            raise InputError(_("There is no such batch, or it was already withdrawn."))
        # No join: that puts `used` in a subquery, which PostgreSQL does not recheck after a voter's lock.
        count, _kinds = Credential.objects.filter(batch=batch.get(), used=False).delete()
        log.record(consultation, by, "codes-withdrawn", batch=batch_number)
    return count


def withdraw_code(consultation: Consultation, by: User, code: str, ip: str) -> None:
    """For one lost slip. `ip` is used for rate limits alone."""
    require(by, consultation, Right.EDIT)
    require_open_to(consultation, Access.CODES)
    credential = find_credential(consultation, code, ip)
    with transaction.atomic():
        was_unused, _kinds = Credential.objects.filter(pk=credential.pk, used=False).delete()
        # Logged either way, so that the log tells nothing, and no one can try codes unseen.
        log.record(consultation, by, "code-withdrawn")
    if not was_unused:
        raise AlreadyVoted(_("This code has already been used, and that vote stands."))


def strike_off_code(consultation: Consultation, by: User, code: str, ip: str) -> None:
    """Spends the code of someone who votes on paper, so that they cannot vote online too."""
    require(by, consultation, Right.ENTER_PAPER)
    require_sheets_accepted(consultation)
    credential = find_credential(consultation, code, ip)
    with changing_credentials(consultation):
        require_sheets_accepted(consultation)
        was_unused = Credential.objects.filter(pk=credential.pk, used=False).update(used=True)
        log.record(consultation, by, "code-struck-off")
    if not was_unused:
        raise AlreadyVoted(_("This code has already been used. Do not accept a paper ballot for it."))


def batches_with_use(consultation: Consultation) -> list[dict[str, Any]]:
    """One small batch hides every batch's own figure, as the turnout less the others' would give it away."""
    batches = list(consultation.code_batches.values("pk", "number", "size", "withdrawn", "created_at"))
    if is_exact := all(batch["size"] >= MIN_COUNTED_BATCH for batch in batches):
        spent = consultation.credentials.filter(used=True).values_list("batch").annotate(Count("pk"))
        used = dict(spent)
    else:
        used, ballots, codes = {}, consultation.online_ballots, sum(batch["size"] for batch in batches)
        for batch in batches:
            used[batch["pk"]] = ballots * batch["size"] // codes
            ballots, codes = ballots - used[batch["pk"]], codes - batch["size"]
    return [{**batch, "used": used.get(batch["pk"], 0), "used_is_exact": is_exact} for batch in batches]


def find_batch(consultation: Consultation, key: str) -> CodeBatch | None:
    return consultation.code_batches.filter(key_hash=_key_hash(consultation, key)).first()


def codes_of(key: str, positions: range) -> list[str]:
    secret = keys.tidy(key).encode()
    return [keys.spell(hmac.digest(secret, b"%d" % at, "sha256"), keys.CODE_LENGTH) for at in positions]


def _start_batch(consultation: Consultation, by: User, count: int, key: str) -> CodeBatch:
    if not keys.is_key(key):
        raise InputError(_("This form had expired. Send it again."))
    if not 1 <= count <= MAX_CODES:
        message = _("Give a number from 1 to %(most)s. For more, make several batches.")
        raise InvalidField("count", message % {"most": number_in_words(MAX_CODES)})
    require_room(consultation, count)
    number = consultation.code_batches.count() + 1
    log.record(consultation, by, "codes-made", batch=number, count=count)
    return consultation.code_batches.create(number=number, size=count, key_hash=_key_hash(consultation, key))


def _store(batch: CodeBatch, codes: Sequence[str]) -> None:
    # In this order each chunk touches few pages of the indexes, and a row's place hides its slip.
    hashes = sorted(keys.code_hash(batch.consultation_id, code) for code in codes)
    for chunk in in_chunks(hashes):
        with transaction.atomic():
            if not CodeBatch.objects.select_for_update(no_key=True).filter(pk=batch.pk, withdrawn=False):
                raise WrongState(_("This batch was withdrawn."))
            insert_credentials(batch.consultation_id, {digest[:32]: digest for digest in chunk}, batch.pk)
    batch.complete = True
    batch.save(update_fields=["complete"])


def _key_hash(consultation: Consultation, key: str) -> str:
    return keys.digest(f"batch {consultation.pk}", key)
