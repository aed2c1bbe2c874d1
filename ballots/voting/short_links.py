"""The short link that is printed on a slip."""

import re
import unicodedata

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from ballots.models import Consultation, State

_RANDOM_ENDING = re.compile(r"[a-z0-9]{8}")


def path_to_type(consultation: Consultation) -> str:
    """A way to the ballot that is short enough to copy from a slip, and as hard to guess as the long one."""
    _title, dash, ending = consultation.slug.rpartition("-")
    is_random = dash and _RANDOM_ENDING.fullmatch(ending)
    return reverse("short-link", args=[ending if is_random else consultation.slug])


@require_safe
def short_link(request: HttpRequest, ending: str) -> HttpResponse:
    ending = unicodedata.normalize("NFKC", ending).lower()
    public = Consultation.objects.exclude(state=State.DRAFT)
    found = public.filter(slug__endswith=f"-{ending}").last() if _RANDOM_ENDING.fullmatch(ending) else None
    if found is None and ending.isprintable():
        found = public.filter(slug=ending).first()
    if found is None:
        raise Http404
    return redirect("vote", found.slug)
