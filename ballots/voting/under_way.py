"""What a process remembers of the votes that are taking ballots."""

import time
from functools import lru_cache
from typing import cast

from django.conf import settings
from django.db import connection
from django.db.models import prefetch_related_objects
from django.urls import reverse

from ballots.access import public_consultation
from ballots.models import Consultation
from ballots.voting.cards import Cards

_under_way: dict[str, tuple[Cards, int | None, float]] = {}


def cards_for_voter(slug: str, casting: bool) -> Cards:
    """A vote that is under way is remembered briefly, as reading and drawing it takes most of a visit's time.

    A page first asks whether the team has done anything since. Casting need not: what a ballot is checked
    against was frozen at opening, and `admit` has the last word.
    """
    cards, last_entry, read_at = _under_way.get(slug, (None, None, 0))
    if (
        cards
        and time.monotonic() - read_at < settings.FRESH_SECONDS
        and cards.consultation.accepts_ballots
        and (casting or last_entry == _last_log_entry(cards.consultation))
    ):
        return cards
    _under_way.pop(slug, None)
    cards = Cards(public_consultation(slug))
    if cards.consultation.accepts_ballots:
        last_entry = _last_log_entry(cards.consultation)
        prefetch_related_objects([cards.consultation], "jobs")
        _under_way[slug] = cards, last_entry, time.monotonic()
    return cards


def _last_log_entry(consultation: Consultation) -> int | None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT max(id) FROM ballots_logentry WHERE consultation_id = %s", [consultation.pk])
        return cast(int | None, cursor.fetchone()[0])


@lru_cache(maxsize=1024)
def path_of(route: str, slug: str) -> str:
    return reverse(route, args=[slug])
