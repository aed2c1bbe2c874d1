"""Finding the consultation that a page is about, for those allowed to see it."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from ballots.models import Consultation, State
from ballots.permissions import Right, require, rights_of
from ballots.states import close_if_overdue
from collective.accounts.permissions import AccountRequest
from collective.api.endpoint import Endpoint
from collective.web.forms import errors_to_messages

View = Callable[..., HttpResponseBase]


class TeamRequest(AccountRequest):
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


def team_button(right: Right, then: str) -> Callable[[Callable[..., str]], View]:
    """The view returns what it did, and the page `then` shows that, or else the action's refusal."""

    def decorate(view: Callable[..., str]) -> View:
        @wraps(view)
        def pressed(request: TeamRequest, consultation: Consultation, **kwargs: Any) -> HttpResponse:
            with errors_to_messages(request):
                messages.success(request, view(request, consultation, **kwargs))
            return redirect(then, consultation.slug)

        return team_page(right)(require_POST(pressed))

    return decorate


class ConsultationEndpoint(Endpoint):
    def consultation(self, right: Right | None = None) -> Consultation:
        """As on the pages: outside its team a draft does not exist, and neither does the team's side."""
        consultation = get_object_or_404(Consultation, slug=self.kwargs["slug"])
        if (right or consultation.state == State.DRAFT) and not rights_of(self.request.user, consultation):
            raise Http404
        if right:
            require(self.by, consultation, right)
        close_if_overdue(consultation)
        return consultation


def act(
    request: TeamRequest, consultation: Consultation, action: Callable[[Consultation, User], None], done: str
) -> HttpResponse:
    with errors_to_messages(request, done):
        action(consultation, request.user)
    return redirect("manage", consultation.slug) if consultation.pk else redirect("organize")
