from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from ballots.access import TeamRequest, team_page
from ballots.models import Consultation
from ballots.permissions import Right
from ballots.setup.translations.actions import translate
from ballots.setup.translations.forms import TranslationsForm
from collective.web.forms import errors_to_form


@team_page(Right.EDIT)
def translations(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    language = request.GET.get("into", "")
    if language not in dict(settings.LANGUAGES):
        language = next(code for code, _name in settings.LANGUAGES if code != consultation.language)
    form = TranslationsForm(consultation, language, request.POST or None)
    if form.is_valid():
        with errors_to_form(form):
            translate(consultation, request.user, language, form.edits())
            messages.success(request, _("Your changes are saved."))
            return redirect(request.get_full_path())
        # What was rolled back is still in this object.
        consultation.refresh_from_db()
    context = {"consultation": consultation, "form": form, "into": language, "choices": settings.LANGUAGES}
    return render(request, "ballots/setup/translations/translations.html", context)
