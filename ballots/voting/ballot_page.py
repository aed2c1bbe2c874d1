"""The pages that show a voter's order: the ballot and its receipt."""

from contextlib import suppress
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ballots import keys
from ballots.models import Consultation
from ballots.voting.cards import Cards
from ballots.voting.entries import Entries
from ballots.voting.order_list import OrderList, starting_order
from ballots.voting.running_out import RunningOut
from collective.errors import InputError


def ballot_page(
    request: HttpRequest, cards: Cards, entries: Entries, status: int = 200, **extra: Any
) -> HttpResponse:
    order_list = OrderList(cards, entries.order, starting_order(cards, entries.seed), cards.allows_partial)
    if "find" in request.POST:
        order_list.search, order_list.is_compact = request.POST["find"], "compact" in request.POST
    command = request.POST.get("move", "")
    entries.touched |= bool(command)
    with suppress(InputError):  # The row itself says why it stayed.
        order_list.move(command)
    context = {
        "consultation": cards.consultation,
        "cards": cards,
        "entries": entries,
        "order_list": order_list,
    }
    return render(request, "ballots/voting/ballot.html", context | extra, status=status)


def preview_page(request: HttpRequest, consultation: Consultation) -> HttpResponse:
    entries = Entries.posted(request.POST) if request.method == "POST" else Entries(keys.new_key(), [])
    return ballot_page(request, Cards(consultation), entries, preview=True)


def receipt_page(request: HttpRequest, cards: Cards, entries: Entries, **extra: Any) -> HttpResponse:
    left_out, first_below = {}, 0
    if cards.has_end:
        running_out = RunningOut(cards.timetable.reordered(entries.order), len(entries.order))
        left_out = {turn.job.number: turn for turn in running_out.turns if turn.is_left_out}
        first_below = running_out.first_below
    context = {
        "consultation": cards.consultation,
        "cards": cards,
        "key": entries.key,
        "ranked": [(cards.jobs[number], left_out.get(number)) for number in entries.order],
        "first_below": first_below,
    }
    return render(request, "ballots/voting/receipt.html", context | extra)
