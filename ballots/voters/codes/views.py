"""Making, downloading and withdrawing codes. A batch's key lives in the clerk's browser alone."""

from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from ballots import keys
from ballots.access import TeamRequest, team_button, team_page
from ballots.models import CodeBatch, Consultation
from ballots.permissions import Right
from ballots.voters.codes import actions
from ballots.voters.codes.forms import BatchKeyForm, CodeForm, MakeCodesForm
from ballots.voters.credentials import eligible_count
from ballots.voting.short_links import path_to_type
from collective.web.forms import errors_to_form, posted_to
from collective.web.links import full_link, is_local
from collective.web.network import client_ip
from collective.web.qr import qr_svgs

SLIPS_PER_PART = 500
_KEY_KEPT_FOR = timedelta(days=1)


def codes_tab(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    make = MakeCodesForm(posted_to(request, "make"))
    if make.is_valid():
        with errors_to_form(make):
            key = request.POST.get("new_key")
            made = actions.create_codes(consultation, request.user, make.cleaned_data["count"], key)
            if made.repeated:
                messages.warning(request, _("This batch was already made. These are the same codes."))
            return _hand_over(made.batch, made.key)
    withdraw = CodeForm(posted_to(request, "withdraw"))
    if withdraw.is_valid():
        with errors_to_form(withdraw):
            code = withdraw.cleaned_data["code"]
            actions.withdraw_code(consultation, request.user, code, client_ip(request))
            messages.success(request, _("The code is withdrawn."))
            return redirect("voters", consultation.slug)
    context = {
        "consultation": consultation,
        "batches": consultation.code_batches.all(),
        "made": eligible_count(consultation),
        "make": make,
        "new_key": keys.new_key(),
        "withdraw": withdraw,
    }
    return render(request, "ballots/voters/codes/codes.html", context)


@team_page(Right.EDIT)
def batch_page(request: TeamRequest, consultation: Consultation, number: int) -> HttpResponse:
    batch = get_object_or_404(consultation.code_batches, number=number)
    form = BatchKeyForm(request.POST or None)
    if form.is_valid():
        with errors_to_form(form):
            key = keys.tidy(form.cleaned_data["key"])
            return _hand_over(actions.reopen_batch(consultation, request.user, key), key)
    link = _vote_link(request, consultation)
    context = {
        "consultation": consultation,
        "batch": batch,
        "key": _held_key(request, batch),
        "form": form,
        "local_link": link if is_local(link) else "",
        "parts": _parts(batch),
    }
    return render(request, "ballots/voters/codes/batch.html", context)


@team_page(Right.EDIT)
@require_safe
def download(request: TeamRequest, consultation: Consultation, number: int) -> HttpResponse:
    batch = get_object_or_404(consultation.code_batches, number=number)
    if not (key := _held_key(request, batch)):
        return redirect("code-batch", consultation.slug, number)
    link = _vote_link(request, consultation)
    rows = (
        f"{number},{slip},{keys.grouped(code)},{link}?code={code}\r\n"
        for slip, code in enumerate(actions.codes_of(key, range(batch.size)), 1)
    )
    response = HttpResponse("batch,slip,code,link\r\n" + "".join(rows), "text/csv; charset=utf-8")
    response["Content-Disposition"] = f'attachment; filename="{consultation.slug}-codes-{number}.csv"'
    return response


@team_page(Right.EDIT)
@require_safe
def slips(request: TeamRequest, consultation: Consultation, number: int) -> HttpResponse:
    batch = get_object_or_404(consultation.code_batches, number=number)
    if not (key := _held_key(request, batch)):
        return redirect("code-batch", consultation.slug, number)
    page = _parts(batch).get_page(request.GET.get("page"))
    numbers = range(page.start_index(), page.end_index() + 1)
    printed = actions.codes_of(key, range(numbers.start - 1, numbers.stop - 1))
    link = _vote_link(request, consultation)
    pictures = qr_svgs([f"{link}?code={code}" for code in printed])
    context = {
        "consultation": consultation,
        "batch": batch,
        "page": page,
        "site": full_link(request, "/").removeprefix("https://").removesuffix("/"),
        "path": path_to_type(consultation).removesuffix("/"),
        "slips": zip(numbers, printed, pictures, strict=True),
    }
    return render(request, "ballots/voters/codes/slips.html", context)


@team_button(Right.EDIT, then="voters")
def withdraw_batch(request: TeamRequest, consultation: Consultation, number: int) -> str:
    actions.withdraw_codes(consultation, request.user, number)
    return _("The unused codes of this batch no longer work.")


def _hand_over(batch: CodeBatch, key: str) -> HttpResponse:
    """With the key in a cookie, every download is a plain link that can be tried again."""
    response = redirect("code-batch", batch.consultation.slug, batch.number)
    response.set_cookie(
        "batch_key",
        key,
        max_age=_KEY_KEPT_FOR,
        path=response.url,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


def _held_key(request: TeamRequest, batch: CodeBatch) -> str:
    key = keys.tidy(request.COOKIES.get("batch_key", ""))
    return key if not batch.withdrawn and actions.find_batch(batch.consultation, key) == batch else ""


def _parts(batch: CodeBatch) -> Paginator:
    return Paginator(range(batch.size), SLIPS_PER_PART)


def _vote_link(request: TeamRequest, consultation: Consultation) -> str:
    return full_link(request, reverse("vote", args=[consultation.slug]))
