from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ballots.views.access import public_consultation
from results.access import visible_result


def decided(request: HttpRequest, slug: str) -> HttpResponse:
    consultation = public_consultation(slug)
    context = {"consultation": consultation, "result": visible_result(request.user, consultation)}
    return render(request, "results/base.html", context)
