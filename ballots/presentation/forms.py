from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from ballots.models import Job, Picture
from ballots.presentation.gallery import Gallery
from collective.errors import InputError
from collective.formats.pictures import check_picture_size
from collective.limits import MAX_PICTURE_BYTES, MAX_PICTURE_PIXELS

_LIMITS = {"size": MAX_PICTURE_BYTES >> 20, "pixels": MAX_PICTURE_PIXELS // 10**6}
PICTURE_HELP = format_lazy(
    _(
        "A photo as your phone took it, up to {size} MB and {pixels} million pixels. "
        "Where and when it was taken is not kept."
    ),
    **_LIMITS,
)


class PictureField(forms.FileField):
    """Cleans to the file's bytes, or None."""

    widget = forms.FileInput(
        {
            "accept": "image/*,.heic",
            "data-most-bytes": MAX_PICTURE_BYTES,
            "data-too-large": format_lazy(_("This picture is larger than {size} MB."), **_LIMITS),
        }
    )

    def clean(self, data: Any, initial: Any = None) -> bytes | None:
        if not (file := super().clean(data, initial)):
            return None
        try:
            check_picture_size(file.size)
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        return bytes(file.read())


class PictureForm(forms.Form):
    picture = PictureField(label=_("Picture"), required=False, help_text=PICTURE_HELP)
    description = forms.CharField(
        label=_("What does it show?"),
        max_length=300,
        help_text=_("One sentence, which is read out to people who cannot see it."),
        widget=forms.TextInput({"dir": "auto"}),
    )

    def __init__(self, present: Picture | None, data: Any, files: Any) -> None:
        super().__init__(data, files, initial={"description": present.description if present else ""})
        self.fields["picture"].required = present is None


class PinsForm(forms.Form):
    def __init__(self, gallery: Gallery, data: Any = None) -> None:
        super().__init__(data)
        self.jobs = list(gallery.consultation.jobs.all())
        pins = {pin.job_id: pin for pin in gallery.pins}
        for job in self.jobs:
            for axis, label in (("across", _("From the left (%)")), ("down", _("From the top (%)"))):
                self.fields[f"{axis}-{job.pk}"] = forms.FloatField(
                    label=label,
                    required=False,
                    min_value=0,
                    max_value=100,
                    initial=getattr(pins.get(job.pk), axis, None),
                    # So that a page which was left open moves only the pins that were moved on it.
                    show_hidden_initial=True,
                )

    def rows(self) -> list[tuple[Job, forms.BoundField, forms.BoundField]]:
        return [(job, self[f"across-{job.pk}"], self[f"down-{job.pk}"]) for job in self.jobs]

    def clean(self) -> None:
        self.moved: dict[int, tuple[float, float] | None] = {}
        for job, across, down in self.rows():
            if across.errors or down.errors or not {across.name, down.name} & set(self.changed_data):
                continue
            spot = self.cleaned_data[across.name], self.cleaned_data[down.name]
            if spot.count(None) == 1:
                self.add_error(down.name, _("Give both numbers, or neither."))
            self.moved[job.pk] = None if None in spot else spot
