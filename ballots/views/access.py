"""Finding the consultation that a page is about, for those allowed to see it."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import never_cache
from django_htmx.middleware import HtmxDetails

from ballots.actions.lifecycle import close_if_overdue
from ballots.models import Consultation, State
from ballots.permissions import Right, require, rights_of

View = Callable[..., HttpResponseBase]


class TeamRequest(HttpRequest):
    user: User
    htmx: HtmxDetails
    rights: frozenset[Right]


def public_consultation(slug: str) -> Consultation:
    consultation = get_object_or_404(Consultation, slug=slug)
    if consultation.state == State.DRAFT:
        raise Http404
    close_if_overdue(consultation)
    return consultation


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
