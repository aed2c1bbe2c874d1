"""The ballot as the voter has filled it in so far, and the page that shows it."""

from dataclasses import dataclass
from typing import Any, Self

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from ballots import keys
from ballots.models import Ballot, Consultation
from ballots.order_list import OrderList, allowed_order, shuffled_order
from collective.errors import InputError
from collective.formats.places import unpack_order
from collective.web.numbers import whole_number


@dataclass
class Entries:
    key: str
    order: list[int]
    ranked: int | None = None
    code: str = ""
    touched: bool = False
    shared: bool = False
    replacing: bool = False

    @classmethod
    def blank(cls, consultation: Consultation, key: str, job_count: int) -> Self:
        return cls(key, shuffled_order(job_count, consultation.before, key))

    @classmethod
    def stored(cls, consultation: Consultation, key: str, ballot: Ballot) -> Self:
        ranked = [number for group in unpack_order(bytes(ballot.places)) for number in group]
        rest = [number for number in shuffled_order(len(consultation.lot), (), key) if number not in ranked]
        order = allowed_order(ranked + rest, consultation.before)
        return cls(key, order, len(ranked), touched=True, replacing=True)

    @classmethod
    def posted(cls, data: QueryDict) -> Self:
        return cls(
            key=keys.tidy(data.get("key", "")),
            # Anything else becomes 0, which casting refuses as not being on the list.
            order=[whole_number(text) or 0 for text in data.getlist("order")],
            ranked=(whole_number(data["ranked"]) or 0) if data.get("ranked") else None,
            code=keys.tidy(data.get("code", "")),
            touched=bool(data.get("touched")),
            shared=bool(data.get("shared")),
            replacing=bool(data.get("replacing")),
        )


def ballot_page(
    request: HttpRequest, consultation: Consultation, entries: Entries, status: int = 200, **extra: Any
) -> HttpResponse:
    order_list = OrderList(consultation, entries.order)
    if command := request.POST.get("move"):
        entries.touched = True
        try:
            order_list.move(command)
            extra["move"] = command
        except InputError as error:
            extra["error"] = error
    job_count = len(order_list.order)
    needed = consultation.fewest_ranked(job_count)
    context = {
        "consultation": consultation,
        "entries": entries,
        "order_list": order_list,
        "job_count": job_count,
        "needed": needed,
        "ranked": min(max(entries.ranked or job_count, needed), job_count),
        "ranked_choices": range(job_count, needed - 1, -1) if needed < job_count else None,
    }
    return render(request, "vote/ballot.html", context | extra, status=status)
