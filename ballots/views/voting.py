"""The resident's way through a vote: code, ballot, receipt, and coming back."""

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import requires_csrf_token
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from ballots import keys
from ballots.actions.casting import cast_ballot, find_ballot, find_credential, require_voting
from ballots.errors import AlreadyVoted, WrongState
from ballots.models import Consultation
from ballots.order_list import OrderList, shuffled_order
from ballots.views.access import consultation_for_ballot, path_of, public_consultation
from ballots.views.ballot_page import Entries, ballot_page
from ballots.views.device import Device
from collective.errors import InputError, TooManyAttempts
from collective.web.network import client_ip


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def vote(request: HttpRequest, slug: str) -> HttpResponse:
    if "key" in request.POST:
        return _take_ballot(request, consultation_for_ballot(slug))
    consultation = public_consultation(slug)
    try:
        require_voting(consultation)
    except WrongState as error:
        return render(request, "vote/not_open.html", {"consultation": consultation, "reason": error})
    device = Device(request, consultation)
    changing = "change" in request.GET
    if consultation.needs_code and not (changing and device.recent_event and device.ballot()):
        return _check_code(request, consultation)
    if not changing and device.ballot():
        return render(request, "vote/voted.html", {"consultation": consultation})
    return _offer_ballot(device, device.key or keys.new_key())


@never_cache
@require_safe
def receipt(request: HttpRequest, slug: str) -> HttpResponse:
    consultation = public_consultation(slug)
    device = Device(request, consultation)
    ballot = device.ballot() if device.recent_event else None
    if ballot is None:
        return redirect("vote", slug)
    entries = Entries.stored(consultation, device.key, ballot)
    context = {
        "consultation": consultation,
        "tracker": ballot.tracker,
        "key": device.key,
        "rows": OrderList(consultation, entries.order).rows()[: entries.ranked],
        "replaced": device.recent_event == "replaced",
        "shared": device.is_shared,
    }
    response = render(request, "vote/receipt.html", context)
    if device.is_shared:
        device.forget(response)
    return response


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def come_back(request: HttpRequest, slug: str) -> HttpResponse:
    consultation = public_consultation(slug)
    context: dict[str, object] = {"consultation": consultation}
    if request.method != "POST":
        return render(request, "vote/come_back.html", context)
    key = keys.tidy(request.POST.get("private_key", ""))
    if find_ballot(consultation, key) is None:
        context["error"] = _("No ballot has this key. Check it against your receipt: it has 24 characters.")
        context["typed"] = request.POST.get("private_key", "")
        return render(request, "vote/come_back.html", context, status=400)
    changing = reverse("vote", args=[slug]) + "?change"
    response = redirect(changing) if consultation.accepts_ballots else redirect("receipt", slug)
    device = Device(request, consultation)
    device.remember(response, key, "")
    device.note(response, "returned")
    return response


@require_POST
def forget(request: HttpRequest, slug: str) -> HttpResponse:
    response = redirect("vote", slug)
    Device(request, public_consultation(slug)).forget(response)
    return response


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Answers a failed CSRF check on any page. A voter gets their order back, ready to send again."""
    route = request.resolver_match
    if route and route.url_name == "vote":
        return _resume_expired(request, route.kwargs["slug"])
    return render(request, "403_csrf.html", status=403)


@never_cache
@requires_csrf_token
def _resume_expired(request: HttpRequest, slug: str) -> HttpResponse:
    consultation = public_consultation(slug)
    entries = Entries.posted(request.POST)
    # A form from another site could plant a key that its author knows.
    foreign = request.headers.get("Origin") not in (None, f"{request.scheme}://{request.get_host()}")
    if foreign or "key" not in request.POST or Device(request, consultation).has_forgotten(entries.key):
        return redirect("vote", slug)
    error = _(
        "This page had expired, so nothing was sent yet. Your order is as you left it: please send it again. "
        "If this keeps happening, allow cookies for this site."
    )
    return ballot_page(request, consultation, entries, status=403, error=error)


def _check_code(request: HttpRequest, consultation: Consultation) -> HttpResponse:
    typed = request.POST.get("code") or request.GET.get("code", "")
    context: dict[str, object] = {"consultation": consultation, "typed": typed}
    code = keys.tidy(typed)
    if not code:
        return render(request, "vote/code.html", context)
    try:
        credential = find_credential(consultation, code, client_ip(request))
    except InputError as error:
        return render(request, "vote/code.html", context | {"error": error}, status=_status(error))
    device = Device(request, consultation)
    key = device.key_for(code)
    if credential.used and find_ballot(consultation, key) is None:
        return render(request, "vote/vote_stands.html", context)
    return _offer_ballot(device, key, code)


def _offer_ballot(device: Device, key: str, code: str = "") -> HttpResponse:
    consultation = device.consultation
    if ballot := find_ballot(consultation, key):
        entries = Entries.stored(consultation, key, ballot)
    else:
        entries = Entries.blank(consultation, key, len(consultation.lot))
    entries.code, entries.shared = code, device.is_shared
    response = ballot_page(device.request, consultation, entries)
    device.remember(response, key, code)
    return response


def _take_ballot(request: HttpRequest, consultation: Consultation) -> HttpResponse:
    device, entries = Device(request, consultation), Entries.posted(request.POST)
    if device.has_forgotten(entries.key):
        return redirect("vote", consultation.slug)
    if "move" in request.POST:
        return ballot_page(request, consultation, entries)
    if not entries.touched and entries.order == shuffled_order(
        len(consultation.lot), consultation.before, entries.key
    ):
        entries.touched = True
        return ballot_page(request, consultation, entries, untouched=True)
    if not consultation.needs_code and entries.key != device.key and device.ballot():
        entries.key = device.key
    order = entries.order[: entries.ranked]
    try:
        cast = cast_ballot(consultation, entries.key, order, client_ip(request), entries.code)
    except AlreadyVoted:
        return render(request, "vote/vote_stands.html", {"consultation": consultation}, status=409)
    except InputError as error:
        if not keys.is_key(entries.key):
            entries.key = keys.new_key()
        return ballot_page(request, consultation, entries, status=_status(error), error=error)
    response = HttpResponseRedirect(path_of("receipt", consultation.slug))
    device.remember(response, entries.key, entries.code)
    device.note(response, "replaced" if cast.replaced else "cast")
    device.mark_shared(response, entries.shared)
    return response


def _status(error: InputError) -> int:
    return {TooManyAttempts: 429, WrongState: 409}.get(type(error), 400)
