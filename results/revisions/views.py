"""The published revisions, for everyone."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from results.dashboard.page import public_result
from results.recount.revised import digest_of_revision
from results.revisions.comparison import Comparison


@require_safe
def revisions(request: HttpRequest, slug: str) -> HttpResponse:
    result = public_result(slug)
    page = Paginator(result.revisions.published().reverse(), 20).get_page(request.GET.get("page"))
    return render(request, "results/revisions/list.html", {"consultation": result.consultation, "page": page})


@require_safe
def revision(request: HttpRequest, slug: str, number: int) -> HttpResponse:
    result = public_result(slug)
    shown = get_object_or_404(result.revisions.published(), number=number)
    context = {
        "consultation": result.consultation,
        "revision": shown,
        "in_force": result.revisions.in_force(),
        "comparison": Comparison(shown),
        "digest": digest_of_revision(shown),
    }
    return render(request, "results/revisions/revision.html", context)
