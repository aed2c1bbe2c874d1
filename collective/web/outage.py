"""Answers that need no database: it is away, or we failed."""

import sys
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from collective.branding.current import last_look
from collective.operations.logs import DATABASE_AWAY


def server_error(request: HttpRequest) -> HttpResponse:
    if not isinstance(sys.exception(), DATABASE_AWAY):
        return _answer(request, 500, "server_error", _("Something went wrong on our side"))
    route = request.resolver_match
    unsent = route and route.url_name == "vote" and "key" in request.POST
    # The form comes back as it came, CSRF token included: another site's form gains no valid one here.
    ballot = [(name, value) for name, values in request.POST.lists() for value in values] if unsent else []
    message = _("The site cannot reach its database just now. Please try again in a minute.")
    response = _answer(request, 503, "unavailable", message, ballot=ballot)
    response["Retry-After"] = "10"
    return response


def _answer(request: HttpRequest, status: int, code: str, message: str, **context: Any) -> HttpResponse:
    if request.path.startswith("/api/"):
        response: HttpResponse = JsonResponse({"code": code, "detail": message}, status=status)
    else:
        context |= {"message": message, "branding": replace(last_look(), logo_url="")}
        response = HttpResponse(render_to_string(f"{status}.html", context), status=status)
    add_never_cache_headers(response)
    return response
