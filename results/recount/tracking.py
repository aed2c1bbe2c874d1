"""Finding one ballot among those that were counted."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from ballots import keys
from ballots.voting.actions import find_ballot
from collective.errors import InputError
from results.models import Result
from results.recount.parts import DistinctBallots


class NotCounted(InputError):
    code = "not_found"


@dataclass(frozen=True)
class Tracked:
    tracker: str
    places: bytes | None  # None where whoever asked may not see the order
    row: int | None  # in the published list, from 1


def track(result: Result, typed: str, own_key: str = "") -> Tracked:
    """Takes a tracker or a private key. Where only totals are public, only the key shows the order."""
    consultation, secret = result.consultation, keys.tidy(typed)
    if keys.is_key(secret):
        own_key, ballot = secret, find_ballot(consultation, secret)
    else:
        ballot = consultation.ballots.filter(tracker=secret).first()
    row = DistinctBallots(result).find(bytes(ballot.places)) if ballot else None
    if ballot is None or row is None:
        raise NotCounted(
            _(
                "No counted ballot matches. Compare it with your receipt: a tracker has 12 characters, "
                "and a private key has 24. If it is right, tell the organizers."
            )
        )
    if consultation.ballots_public:
        return Tracked(ballot.tracker, bytes(ballot.places), row + 1)
    is_own = ballot.key_hash == keys.key_hash(consultation.pk, own_key)
    return Tracked(ballot.tracker, bytes(ballot.places) if is_own else None, None)
