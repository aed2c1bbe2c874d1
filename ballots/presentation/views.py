"""The organizer's pictures and map, and the pictures' files."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from ballots.access import TeamRequest, team_page
from ballots.models import Consultation, State, Use
from ballots.models.picture import PictureFile
from ballots.permissions import Right, rights_of
from ballots.presentation import actions
from ballots.presentation.forms import PictureForm, PinsForm
from ballots.presentation.gallery import Gallery
from collective.web.forms import errors_to_form


@require_safe
def picture_file(request: HttpRequest, picture_id: UUID, size: str) -> HttpResponse:
    files = PictureFile.objects.select_related("picture__consultation")
    file = get_object_or_404(files, picture=picture_id, size=size)
    consultation = file.picture.consultation
    is_draft = consultation.state == State.DRAFT
    if is_draft and not rights_of(request.user, consultation):
        raise Http404
    # A day, so that a photo which someone objects to is soon gone from every cache too.
    kept = f"{'private' if is_draft else 'public'}, max-age={24 * 3600}, immutable"
    return HttpResponse(bytes(file.jpeg), "image/jpeg", headers={"Cache-Control": kept})


@team_page(Right.EDIT)
@require_safe
def overview(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    context = {"consultation": consultation, "gallery": Gallery(consultation)}
    return render(request, "ballots/presentation/pictures/overview.html", context)


@team_page(Right.EDIT)
def edit(
    request: TeamRequest, consultation: Consultation, use: Use, job_id: int | None = None
) -> HttpResponse:
    job = None if job_id is None else get_object_or_404(consultation.jobs, pk=job_id)
    present = consultation.pictures.filter(use=use, job=job).first()
    if "remove" in request.POST:
        actions.remove_picture(consultation, request.user, use, job)
        messages.success(request, _("The picture is removed."))
        return redirect("pictures", consultation.slug)
    form = PictureForm(present, request.POST or None, request.FILES or None)
    if form.is_valid():
        with errors_to_form(form):
            data, description = form.cleaned_data["picture"], form.cleaned_data["description"]
            actions.set_picture(consultation, request.user, use, job, data, description)
            messages.success(request, _("Your changes are saved."))
            return redirect("pins" if use == Use.MAP and data else "pictures", consultation.slug)
    context = {"consultation": consultation, "use": use, "job": job, "picture": present, "form": form}
    return render(request, "ballots/presentation/pictures/edit.html", context)


@team_page(Right.EDIT)
def pins(request: TeamRequest, consultation: Consultation) -> HttpResponse:
    gallery = Gallery(consultation)
    if not gallery.map:
        return redirect("map-picture", consultation.slug)
    form = PinsForm(gallery, request.POST or None)
    if form.is_valid():
        actions.set_pins(consultation, request.user, form.moved)
        messages.success(request, _("Your changes are saved."))
        return redirect("pictures", consultation.slug)
    return render(
        request,
        "ballots/presentation/pictures/pins.html",
        {"consultation": consultation, "gallery": gallery, "form": form},
    )
