"""Finding the consultation that a page is about, for those allowed to see it."""

import time
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, cast

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.db import connection
from django.db.models import prefetch_related_objects
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.cache import never_cache

from ballots.models import Consultation, State
from ballots.permissions import Right, require, rights_of
from ballots.setup.lifecycle.actions import close_if_overdue
from ballots.voting.cards import Cards
from collective.accounts.permissions import AccountRequest

View = Callable[..., HttpResponseBase]
_under_way: dict[str, tuple[Cards, int | None, float]] = {}


class TeamRequest(AccountRequest):
    rights: frozenset[Right]


def public_consultation(slug: str) -> Consultation:
    consultation = get_object_or_404(Consultation, slug=slug)
    if consultation.state == State.DRAFT:
        raise Http404
    close_if_overdue(consultation)
    return consultation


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


def team_page(right: Right) -> Callable[[View], View]:
    """The view gets the consultation in place of its slug. To anyone outside the team it does not exist."""

    def decorate(view: View) -> View:
        @never_cache
        @login_required
        @wraps(view)
        def checked(request: TeamRequest, slug: str, **kwargs: Any) -> HttpResponseBase:
            consultation = get_object_or_404(Consultation, slug=slug)
            request.rights = rights_of(request.user, consultation)
            if not request.rights:
                raise Http404
            if right not in request.rights:
                require(request.user, consultation, right)
            close_if_overdue(consultation)
            return view(request, consultation, **kwargs)

        return checked

    return decorate
