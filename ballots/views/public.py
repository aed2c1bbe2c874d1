from django.core.paginator import Paginator
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from ballots.models import Consultation, State
from ballots.order_list import OrderList
from ballots.views.access import public_consultation


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    listed = Consultation.objects.filter(listed=True).exclude(state=State.DRAFT)
    open_first = listed.order_by(Case(When(state=State.OPEN, then=0), default=1), "-opens_at", "-pk")
    page = Paginator(open_first, 20).get_page(request.GET.get("page"))
    return render(request, "public/home.html", {"page": page})


@require_safe
def consultation_page(request: HttpRequest, slug: str) -> HttpResponse:
    consultation = public_consultation(slug)
    order_list = OrderList(consultation, [])
    rows = order_list.rows()
    context = {
        "consultation": consultation,
        "rows": rows,
        "starts": order_list.starts,
        "total": sum(row.job.duration for row in rows),
        "lot": [rows[number - 1].job for number in consultation.lot],
    }
    return render(request, "public/consultation.html", context)
