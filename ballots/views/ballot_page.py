"""The pages that show a voter's order: the ballot and its receipt."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ballots import keys
from ballots.models import Consultation
from ballots.order_list import OrderList, shuffled_order
from ballots.views.entries import Entries
from collective.errors import InputError


def is_untouched(consultation: Consultation, entries: Entries) -> bool:
    return not entries.touched and entries.order == shuffled_order(
        len(consultation.lot), consultation.before, entries.seed
    )


def preview_page(request: HttpRequest, consultation: Consultation) -> HttpResponse:
    entries = Entries.posted(request.POST) if request.method == "POST" else Entries(keys.new_key(), [])
    return ballot_page(request, consultation, entries, preview=True)


def receipt_page(
    request: HttpRequest, consultation: Consultation, entries: Entries, **extra: Any
) -> HttpResponse:
    rows = OrderList(consultation, entries.order).rows()[: len(entries.order)]
    context = {"consultation": consultation, "key": entries.key, "rows": rows}
    return render(request, "vote/receipt.html", context | extra)


def ballot_page(
    request: HttpRequest, consultation: Consultation, entries: Entries, status: int = 200, **extra: Any
) -> HttpResponse:
    job_count = consultation.jobs.count()
    rest = [
        number
        for number in shuffled_order(job_count, consultation.before, entries.seed)
        if number not in entries.order
    ]
    order_list = OrderList(consultation, [*entries.order, *rest])
    if command := request.POST.get("move"):
        entries.touched = True
        try:
            order_list.move(command)
            extra["move"] = command
        except InputError as error:
            extra["error"] = error
    needed = consultation.fewest_ranked(job_count)
    context = {
        "consultation": consultation,
        "entries": entries,
        "order_list": order_list,
        "job_count": job_count,
        "needed": needed,
        "ranked": min(max(len(entries.order) or job_count, needed), job_count),
        "ranked_choices": range(job_count, needed - 1, -1) if needed < job_count else None,
    }
    return render(request, "vote/ballot.html", context | extra, status=status)
