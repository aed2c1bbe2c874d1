"""Finding the consultation that a page is about, for those allowed to see it."""

import time
from collections.abc import Callable
from copy import copy
from functools import lru_cache, wraps
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.cache import never_cache

from ballots.actions.lifecycle import close_if_overdue
from ballots.models import Consultation, State
from ballots.permissions import Right, require, rights_of
from collective.accounts.permissions import AccountRequest

View = Callable[..., HttpResponseBase]
_under_way: dict[str, tuple[Consultation, float]] = {}


class TeamRequest(AccountRequest):
    rights: frozenset[Right]


def public_consultation(slug: str) -> Consultation:
    consultation = get_object_or_404(Consultation, slug=slug)
    if consultation.state == State.DRAFT:
        raise Http404
    close_if_overdue(consultation)
    return consultation


def consultation_for_voter(slug: str, casting: bool) -> Consultation:
    """A vote that is under way is remembered briefly, as reading it takes a third of a ballot's time.

    That is safe: what a ballot is checked against was frozen at opening, and `admit` has the last word.
    """
    consultation, read_at = _under_way.get(slug, (None, 0))
    is_stale = time.monotonic() - read_at >= settings.FRESH_SECONDS
    if consultation is None or is_stale or not casting or not consultation.accepts_ballots:
        consultation = public_consultation(slug)
        if not consultation.accepts_ballots:
            return consultation
        _under_way[slug] = consultation, time.monotonic()
    return copy(consultation)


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
