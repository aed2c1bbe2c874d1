from django.core.paginator import Paginator
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from ballots.access import public_consultation
from ballots.models import Consultation, State
from ballots.presentation.gallery import Gallery, covers_of
from collective.web.links import full_link


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    listed = Consultation.objects.filter(listed=True).exclude(state=State.DRAFT)
    open_first = listed.order_by(Case(When(state=State.OPEN, then=0), default=1), "-opens_at", "-pk")
    page = Paginator(open_first, 20).get_page(request.GET.get("page"))
    covers = covers_of(list(page))
    cards = [(consultation, covers.get(consultation.pk)) for consultation in page]
    context = {
        "page": page,
        "under_way": [card for card in cards if not card[0].voting_has_ended],
        "ended": [card for card in cards if card[0].voting_has_ended],
    }
    return render(request, "ballots/presentation/home.html", context)


@require_safe
def consultation_page(request: HttpRequest, slug: str) -> HttpResponse:
    consultation = public_consultation(slug)
    jobs, gallery = list(consultation.jobs.all()), Gallery(consultation)
    context = {
        "consultation": consultation,
        "gallery": gallery,
        "cover_link": gallery.cover and full_link(request, gallery.cover.urls["large"]),
        "rows": [
            (job, [jobs[first - 1] for first in consultation.prerequisites_of(job.number)]) for job in jobs
        ],
        "lot": [jobs[number - 1] for number in consultation.lot],
    }
    return render(request, "ballots/presentation/consultation.html", context)
