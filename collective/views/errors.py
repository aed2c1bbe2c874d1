from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ballots.views import voting


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Answers a failed CSRF check. A voter gets their order back, ready to send again."""
    route = request.resolver_match
    if route and route.url_name == "vote":
        return voting.resume_expired(request, route.kwargs["slug"])
    return render(request, "403_csrf.html", status=403)
