"""The list of email voters. It shows who was invited, and never who voted or was reminded."""

from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from ballots.access import TeamRequest, team_button, team_page
from ballots.models import Consultation, Delivery, MailingList
from ballots.permissions import Right
from ballots.voters.email import actions
from ballots.voters.email.forms import AddVotersForm, FindVotersForm
from collective.background.smtp_replies import MailFault
from collective.errors import InputError
from collective.formats.reading import AmbiguityError
from collective.web.forms import errors_to_form, posted_to
from collective.web.links import is_local
from collective.web.uploads import uploaded
from collective.web.wording import number_in_words

MIN_REMINDED = 5
_FAULTS: dict[str, Any] = {
    MailFault.QUOTA: gettext_lazy("Sending is paused: the mail server’s quota is used up for now."),
    MailFault.SENDER: gettext_lazy(
        "Sending is paused: the mail server does not accept this site’s password or address, "
        "or will not relay its mail."
    ),
    MailFault.UNCLEAR: gettext_lazy("Sending is paused: the mail server refuses one address after another."),
    MailFault.SERVER: gettext_lazy("Sending is paused: the mail server cannot be used."),
}


def email_tab(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    form, added = AddVotersForm(posted_to(request, "add")), None
    if form.is_valid():
        with errors_to_form(form):
            added = _add(request, consultation, form)
    context = _progress(consultation) | {
        "form": AddVotersForm() if added else form,
        "added": added,
        "mail_folder": settings.MAIL_FOLDER,
        "local_link": settings.SITE_URL if is_local(settings.SITE_URL) else "",
    }
    return render(request, "ballots/voters/email/email.html", context | _listing(request, consultation))


@team_page(Right.EDIT)
@require_safe
def delivery(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    return render(request, "ballots/voters/email/delivery.html", _progress(consultation))


@team_button(Right.EDIT, then="voters")
def remind(request: TeamRequest, consultation: Consultation) -> str:
    actions.remind_voters(consultation, request.user)
    return _("The reminder is on its way to those who have not voted.")


@team_button(Right.EDIT, then="voters")
def send_again(request: TeamRequest, consultation: Consultation, voter_id: int | None = None) -> str:
    count = number_in_words(actions.send_again(consultation, request.user, voter_id))
    return _("Emails now on their way: %(count)s.") % {"count": count}


@team_button(Right.EDIT, then="voters")
def remove(request: TeamRequest, consultation: Consultation, voter_id: int) -> str:
    actions.remove_voter(consultation, request.user, voter_id)
    return _("The address is removed. If it had already voted, that vote stands.")


@team_button(Right.EDIT, then="voters")
def clear(request: TeamRequest, consultation: Consultation) -> str:
    actions.clear_voters(consultation, request.user)
    return _("The list is empty again.")


@team_button(Right.MANAGE, then="voters")
def erase(request: TeamRequest, consultation: Consultation) -> str:
    actions.erase_addresses(consultation, request.user, at_once="at_once" in request.POST)
    return ""


def _add(request: TeamRequest, consultation: Consultation, form: AddVotersForm) -> actions.AddedVoters | None:
    file, text = uploaded(request), form.cleaned_data["text"]
    if bool(file) == bool(text.strip()):
        raise InputError(_("Either paste addresses or choose a file."))
    try:
        return actions.add_voters(consultation, request.user, file[1] if file else text, form.answers)
    except AmbiguityError as question:
        form.ask(question)
        return None


def _progress(consultation: Consultation) -> dict[str, Any]:
    voters = actions.voters_of(consultation)
    counts = voters.aggregate(
        listed=Count("pk"), **{state: Count("pk", Q(delivery=state)) for state in Delivery.values}
    )
    mailing_list = MailingList.objects.filter(consultation=consultation).first()
    results_waiting = 0
    if actions.awaits_result_mail(consultation):
        announced = mailing_list and mailing_list.announced_at
        results_waiting = voters.exclude(due_at=None).count() if announced else counts["listed"]
    is_sending = results_waiting or (consultation.accepts_ballots and counts["waiting"])
    # That a reminder met trouble shows that someone has not voted, so it is told only of a crowd.
    in_a_crowd = consultation.accepts_ballots and counts["sent"] >= MIN_REMINDED
    shows_fault = in_a_crowd or (is_sending and mailing_list and not mailing_list.met_by_reminder)
    return {
        "consultation": consultation,
        "mailing_list": mailing_list,
        "counts": counts,
        "results_waiting": results_waiting,
        "is_sending": is_sending,
        "fault": _FAULTS.get(mailing_list.fault) if mailing_list and shows_fault else None,
        "mails_per_hour": settings.MAILS_PER_HOUR,
    }


def _listing(request: TeamRequest, consultation: Consultation) -> dict[str, Any]:
    search = FindVotersForm(request.GET)
    search.is_valid()
    voters = actions.voters_of(consultation).order_by("address")
    if address := search.cleaned_data.get("address"):
        voters = voters.filter(address__contains=address.lower())
    if state := search.cleaned_data.get("delivery"):
        voters = voters.filter(delivery=state)
    page = Paginator(voters, 50).get_page(request.GET.get("page"))
    return {"search": search.cleaned_data, "deliveries": Delivery.choices, "page": page}
