"""Answers that need no database: it is away or full, or we failed."""

import sys
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from collective.branding.current import last_look
from collective.operations.faults import Fault, fault_of


def server_error(request: HttpRequest) -> HttpResponse:
    if not (fault := fault_of(sys.exception())):
        return _answer(request, 500, "server_error", _("Something went wrong on our side"))
    route = request.resolver_match
    unsent = route and route.url_name == "vote" and "key" in request.POST
    # The form comes back as it came, CSRF token included: another site's form gains no valid one here.
    ballot = [(name, value) for name, values in request.POST.lists() for value in values] if unsent else []
    response = _answer(request, 503, "unavailable", _in_words(fault), ballot=ballot)
    response["Retry-After"] = "10"
    return response


def _in_words(fault: Fault) -> str:
    if fault == Fault.DISK_FULL:
        return _(
            "The site cannot save anything just now, because its disk is full. "
            "Please tell whoever runs it, and try again later."
        )
    return _("The site cannot reach its database just now. Please try again in a minute.")


def _answer(request: HttpRequest, status: int, code: str, message: str, **context: Any) -> HttpResponse:
    if request.path.startswith("/api/"):
        response: HttpResponse = JsonResponse({"code": code, "detail": message}, status=status)
    else:
        context |= {"message": message, "branding": replace(last_look(), logo_url="")}
        response = HttpResponse(render_to_string(f"{status}.html", context), status=status)
    add_never_cache_headers(response)
    return response
