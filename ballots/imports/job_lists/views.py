"""A list of jobs, pasted or uploaded. One form carries the list and every answer from step to step."""

import base64
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from ballots.access import TeamRequest, team_page
from ballots.imports.actions import import_jobs
from ballots.imports.forms import AnswerForm, mapping_answers, upload_status
from ballots.imports.job_lists.forms import (
    ANSWER,
    JobListForm,
    LengthsForm,
    SaveJobsForm,
    programme_as_json,
    rows_as_json,
)
from ballots.imports.job_lists.programmes import in_use_by, notes_on_kinds, programme_of, settings_in_words
from ballots.imports.job_lists.rows import job_rows, row_facts
from ballots.models import Consultation, State
from ballots.permissions import Right
from collective.errors import InputError
from collective.formats.jobs import JobList, JobRow, read_jobs
from collective.formats.lists.export import list_as_csv
from collective.formats.lists.headings import job_roles
from collective.formats.lists.lengths import DurationsNeeded
from collective.formats.lists.programme import Programme
from collective.formats.mapping import ColumnsUnclear, account_for
from collective.formats.reading import AmbiguityError
from collective.web.forms import errors_to_form
from collective.web.languages import is_switching, switches_language
from collective.web.uploads import uploaded
from collective.web.wording import duration_in_words

# Django refuses form fields of more than 2.5 MB in all.
_MAX_CARRIED = 1 << 20


class _Shown(NamedTuple):
    """What a preview showed."""

    jobs: list[JobRow]
    unit: str
    currency: str
    programme: Programme


@team_page(Right.EDIT)
@switches_language
def job_import(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    if consultation.state != State.DRAFT:
        messages.error(request, _("The list was fixed when the vote opened."))
        return redirect("manage", consultation.slug)
    posted = request.POST.copy()
    if request.FILES:
        posted["cells"] = ""
    form = JobListForm(consultation, posted or None, request.FILES or None)
    context: dict[str, Any] = {"consultation": consultation, "form": form}
    is_untouched = is_switching(request) and "read" not in posted and not request.FILES
    if form.is_valid() and not is_untouched:
        with errors_to_form(form):
            data, answers = _sent(request, form)
            if "save" in posted and not ("read" in posted and data):
                return _save(request, consultation, _carried(request, form))
            found = _read(consultation, data, form.cleaned_data["unit"], answers, context)
            if found and "save" in posted:
                shown = _carried(request, form)._replace(currency=found.currency)
                if shown == (found.jobs, found.unit, found.currency, found.programme):
                    return _save(request, consultation, shown)
                raise InputError(_("Your changes gave another list. Check it, and save again."))
    return render(request, "ballots/imports/job_lists/jobs.html", context, status=upload_status(form))


@team_page(Right.EDIT)
def job_export(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    text = list_as_csv(
        job_rows(consultation), consultation.unit, consultation.currency, programme_of(consultation)
    )
    disposition = f'attachment; filename="{consultation.slug}-list.csv"'
    return HttpResponse(text, "text/csv; charset=utf-8", headers={"Content-Disposition": disposition})


def _sent(request: TeamRequest, form: JobListForm) -> tuple[bytes | str, dict[str, str]]:
    """The list, and the answers about it. A new list starts without any."""
    posted, cells = request.POST, form.cleaned_data["cells"]
    if upload := uploaded(request):
        return upload[1], {}
    data = cells if cells.strip() else _carried_file(request)
    if "afresh" in posted:
        return data, {}
    answers = {key.removeprefix(ANSWER): posted[key] for key in posted if key.startswith(ANSWER)}
    if "key" in posted and "answer" in posted:
        answers[posted["key"]] = posted["answer"]
    return data, mapping_answers(posted, answers)


def _read(
    consultation: Consultation, data: bytes | str, unit: str, answers: dict[str, str], context: dict[str, Any]
) -> JobList | None:
    """Puts the next step in `context`: a question, the mapping screen or the preview."""
    if not data.strip():
        raise InputError(_("Paste some cells, or choose a file."))
    present = [job.all_names for job in consultation.jobs.all()]
    found, mapping, step = None, None, dict[str, Any]()
    try:
        first_day, in_use = consultation.start_date, in_use_by(consultation)
        found = read_jobs(data, unit, answers, present=present, first_day=first_day, in_use=in_use)
        mapping, step = found.mapping, _preview(consultation, found)
    except AmbiguityError as error:
        step = {"answer_form": AnswerForm(error.as_dict())}
    except DurationsNeeded as error:
        mapping, step = error.mapping, {"lengths_form": LengthsForm(error, unit, answers)}
    except ColumnsUnclear as error:
        mapping, step = error.mapping, {"doubt": str(error)}
    if len(data) > _MAX_CARRIED:
        if not found:
            advice = _("This file holds much more than the list. Copy the list’s cells, and paste them here.")
            raise InputError(f"{step.get('doubt', '')} {advice}".strip())
        context |= step
        return found
    shown = step["lengths_form"].fields if "lengths_form" in step else ()
    carried = {ANSWER + key: answer for key, answer in answers.items() if ANSWER + key not in shown}
    carried |= {"read": "yes", "upload": base64.b64encode(data).decode() if isinstance(data, bytes) else ""}
    context |= step | {"carried": carried, "table": mapping and mapping.as_dict(), "roles": job_roles()}
    return found


def _preview(consultation: Consultation, found: JobList) -> dict[str, Any]:
    currency = found.currency or consultation.currency
    return {
        "found": found,
        "rows": [
            (job, written, row_facts(job, currency))
            for job, written in zip(found.jobs, found.written, strict=True)
        ],
        "is_converted": found.written != [duration_in_words(job.duration, found.unit) for job in found.jobs],
        "total": sum(job.duration for job in found.jobs),
        "account": account_for(found.mapping.columns(), job_roles()),
        "remarks": list(found.mapping.remarks()),
        "page": found.skipped,
        "new_settings": list(settings_in_words(consultation, found)),
        "kind_notes": list(notes_on_kinds(consultation, found)),
        "programme_json": programme_as_json(found.programme),
        "rows_json": rows_as_json(found.jobs),
    }


def _carried_file(request: TeamRequest) -> bytes:
    try:
        return base64.b64decode(request.POST.get("upload", ""))
    except ValueError:
        return b""


def _carried(request: TeamRequest, list_form: JobListForm) -> _Shown:
    form = SaveJobsForm(request.POST)
    if not form.is_valid():
        raise InputError(_("The list did not arrive whole. Paste or upload it again."))
    shown = form.cleaned_data
    unit = shown["counted_in"] or list_form.cleaned_data["unit"]
    return _Shown(shown["rows"], unit, shown["currency"], shown["programme"])


def _save(request: TeamRequest, consultation: Consultation, shown: _Shown) -> HttpResponse:
    jobs, replace = shown.jobs, request.POST["save"] == "replace"
    try:
        import_jobs(consultation, request.user, jobs, replace, shown.unit, shown.currency, shown.programme)
    except InputError:
        # What was rolled back is still in this object.
        consultation.refresh_from_db()
        raise
    message = ngettext("%(count)s item was added.", "%(count)s items were added.", len(jobs))
    messages.success(request, message % {"count": len(jobs)})
    return redirect("manage", consultation.slug)
