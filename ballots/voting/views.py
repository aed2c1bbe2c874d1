"""The resident's way through a vote: code, ballot, receipt, and coming back."""

from collections.abc import Callable
from copy import copy
from functools import wraps

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import requires_csrf_token
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST

from ballots import keys
from ballots.errors import AlreadyVoted, WrongState
from ballots.models import Ballot
from ballots.states import require_voting
from ballots.voting.actions import cast_ballot, find_ballot, find_credential
from ballots.voting.ballot_page import ballot_page, receipt_page
from ballots.voting.cards import Cards
from ballots.voting.device import Device, DeviceState
from ballots.voting.entries import Entries
from ballots.voting.order_list import starting_order
from ballots.voting.under_way import cards_for_voter, path_of
from collective.errors import InputError, TooManyAttempts
from collective.web.languages import is_switching, switches_language
from collective.web.network import client_ip


def voter_page(view: Callable[[Device, Cards], HttpResponse]) -> Callable[[HttpRequest, str], HttpResponse]:
    @never_cache
    @sensitive_post_parameters()
    @require_http_methods(["GET", "HEAD", "POST"])
    @switches_language
    @wraps(view)
    def with_device(request: HttpRequest, slug: str) -> HttpResponse:
        cards = cards_for_voter(slug, casting="order" in request.POST)
        device = Device(request, cards.consultation)
        return device.save(view(device, cards))

    return with_device


@voter_page
def vote(device: Device, cards: Cards) -> HttpResponse:
    request, consultation = device.request, device.consultation
    if "key" in request.POST:
        return _take_ballot(device, cards)
    try:
        require_voting(consultation)
    except WrongState as error:
        return _page(device, "not_open", reason=error)
    changing, ballot = "change" in request.GET, device.own_ballot()
    if ballot and changing:
        return _offer_ballot(device, cards, device.own_key, ballot)
    if consultation.needs_code:
        return _check_code(device, cards)
    return _page(device, "voted") if ballot else _offer_ballot(device, cards, device.offer_key(""), None)


@voter_page
def receipt(device: Device, cards: Cards) -> HttpResponse:
    posted, consultation = device.request.POST, device.consultation
    if key := keys.tidy(posted.get("key", "")):
        # Switching language: the page that held the only copy of the key has handed it back.
        if find_ballot(consultation, key):
            device.note_sent(key, replaced="replaced" in posted)
        return _redirect(device, "receipt")
    key, replaced = device.take_receipt()
    ballot = find_ballot(consultation, key) if key else None
    if ballot is None:
        return _redirect(device, "vote")
    context = {"tracker": ballot.tracker, "replaced": replaced, "shared": device.is_shared}
    return receipt_page(device.request, cards, Entries.stored(key, ballot), **context)


@voter_page
def come_back(device: Device, cards: Cards) -> HttpResponse:
    request, typed = device.request, device.request.POST.get("private_key", "")
    shared = device.is_shared or "shared" in request.POST
    if request.method != "POST" or is_switching(request):
        template = "vote_stands" if "stands" in request.POST else "come_back"
        return _page(device, template, typed=typed, shared=shared)
    device.mark_shared(shared)
    ballot = device.open_with(typed) if keys.is_key(typed) else None
    if ballot is None:
        error = _("No ballot has this key. Check it against your receipt: it has 24 characters.")
        return _page(device, "come_back", 400, typed=typed, error=error)
    if not device.consultation.accepts_ballots:
        device.note_sent(keys.tidy(typed))
        return _redirect(device, "receipt")
    if not shared:
        return _redirect(device, "vote", "?change")
    device.begin_change(keys.tidy(typed))
    return _offer_ballot(device, cards, keys.new_key(), ballot)


@require_POST
@voter_page
def forget(device: Device, cards: Cards) -> HttpResponse:
    device.forget()
    return _redirect(device, "vote")


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Answers a failed CSRF check on any page. A voter gets their order back, ready to send again."""
    route = request.resolver_match
    if route and route.url_name == "vote" and request.method == "POST":
        return _resume_expired(request, route.kwargs["slug"])
    return render(request, "403_csrf.html", status=403)


@requires_csrf_token
@voter_page
def _resume_expired(device: Device, cards: Cards) -> HttpResponse:
    request, entries = device.request, Entries.posted(device.request.POST)
    # A form from another site could plant a key that its author knows.
    foreign = request.headers.get("Origin") not in (None, f"{request.scheme}://{request.get_host()}")
    if foreign or "key" not in request.POST:
        return _redirect(device, "vote")
    if device.key_behind(entries, sending=False) is None:
        return _turn_away(device)
    error = _(
        "This page had expired, so nothing was sent yet. Your order is as you left it: please send it again. "
        "If this keeps happening, allow cookies for this site."
    )
    return _draw(device, cards, entries, 403, error=error)


def _check_code(device: Device, cards: Cards) -> HttpResponse:
    request, consultation = device.request, device.consultation
    typed = request.POST.get("code") or request.GET.get("code", "")
    code = keys.tidy(typed)
    if not code or is_switching(request):
        return _page(device, "code", typed=typed)
    try:
        credential = find_credential(consultation, code, client_ip(request))
    except InputError as error:
        return _page(device, "code", _status(error), typed=typed, error=error)
    if not credential.used:
        return _offer_ballot(device, cards, device.offer_key(code), None, code)
    key = device.key_for(code)
    ballot = find_ballot(consultation, key) if key else None
    return _offer_ballot(device, cards, key, ballot, code) if ballot else _page(device, "vote_stands")


def _offer_ballot(
    device: Device, cards: Cards, key: str, ballot: Ballot | None, code: str = ""
) -> HttpResponse:
    entries = Entries.stored(key, ballot) if ballot else Entries(key, [])
    entries.code, entries.shared, entries.turn = code, device.is_shared, device.turn
    return ballot_page(device.request, cards, entries)


def _take_ballot(device: Device, cards: Cards) -> HttpResponse:
    request, consultation = device.request, device.consultation
    entries = Entries.posted(request.POST)
    sending = not ("move" in request.POST or is_switching(request))
    key = device.key_behind(entries, sending)
    if key is None:
        return _turn_away(device)
    if not sending:
        return _draw(device, cards, entries)
    if not entries.touched and entries.order == starting_order(cards, entries.seed):
        entries.touched = True
        return _draw(device, cards, entries, untouched=True)
    try:
        # Requests share the consultation, and a refusal reads it again.
        cast = cast_ballot(copy(consultation), key, entries.order, client_ip(request), entries.code)
    except AlreadyVoted:
        return _page(device, "vote_stands", 409)
    except InputError as error:
        if not keys.is_key(entries.key):
            entries.key = keys.new_key()
        if isinstance(error, WrongState):
            cards = cards_for_voter(consultation.slug, casting=False)
        return _draw(device, cards, entries, _status(error), error=error)
    device.mark_shared(entries.shared)
    device.note_sent(key, entries.code, cast.replaced)
    return _redirect(device, "receipt")


def _draw(
    device: Device, cards: Cards, entries: Entries, status: int = 200, **context: object
) -> HttpResponse:
    """A posted form, once more."""
    if device.state == DeviceState.CHANGING:
        device.continue_change()
    if entries.turn:
        entries.turn = device.turn
    return ballot_page(device.request, cards, entries, status, **context)


def _turn_away(device: Device) -> HttpResponse:
    message = _(
        "That page was out of date, so it changed nothing. A ballot that was sent earlier still counts, "
        "and its private key opens it."
    )
    messages.warning(device.request, message)
    return _redirect(device, "vote")


def _page(device: Device, template: str, status: int = 200, **context: object) -> HttpResponse:
    context = {"consultation": device.consultation, "shared": device.is_shared} | context
    return render(device.request, f"ballots/voting/{template}.html", context, status=status)


def _redirect(device: Device, route: str, query: str = "") -> HttpResponse:
    return HttpResponseRedirect(path_of(route, device.consultation.slug) + query)


def _status(error: InputError) -> int:
    return {TooManyAttempts: 429, WrongState: 409}.get(type(error), 400)
