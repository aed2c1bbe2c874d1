from base64 import b64decode, b64encode
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.presentation.forms import PICTURE_HELP, PictureField
from collective.errors import InputError
from results.models.progress import MAX_NOTE

# It travels with the form from one question to the next. A row for each item needs far less.
MAX_SHEET_BYTES = 1 << 20


def _day(label: Any, help_text: Any = "") -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(label=label, required=False, help_text=help_text, widget=widget)


class ReportForm(forms.Form):
    """The button that sends it gives the event."""

    on = _day(_("On which day?"))
    expected_end = _day(_("For a delay, the new expected end"))
    started_on = _day(
        _("It started on"), _("Only if the start is missing or wrong, with a finish or a delay.")
    )
    note = forms.CharField(
        label=_("Note"),
        required=False,
        max_length=MAX_NOTE,
        widget=forms.Textarea({"rows": 3, "dir": "auto"}),
    )
    picture = PictureField(label=_("Picture"), required=False, help_text=PICTURE_HELP)
    picture_description = forms.CharField(
        label=_("What does it show?"),
        required=False,
        max_length=300,
        help_text=_("One sentence, which is read out to people who cannot see it."),
        widget=forms.TextInput({"dir": "auto"}),
    )


class SheetForm(forms.Form):
    file = forms.FileField(label=_("Spreadsheet"), required=False, help_text=_("XLSX, ODS or CSV."))
    text = forms.CharField(
        label=_("Or paste the cells, with their headings"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 4, "wrap": "off", "spellcheck": "false"}),
    )
    carried = forms.CharField(required=False, widget=forms.HiddenInput)

    def content(self) -> bytes | str:
        """A new file, or else pasted text, or else the file of the step before."""
        if file := self.cleaned_data["file"]:
            if file.size > MAX_SHEET_BYTES:
                raise InputError(_("This file is larger than 1 MB. Keep only the sheet with the progress."))
            return bytes(file.read())
        if self.cleaned_data["text"].strip():
            return str(self.cleaned_data["text"])
        try:
            if carried := b64decode(self.cleaned_data["carried"]):
                return carried
        except ValueError:
            pass
        raise InputError(_("Choose a file, or paste the cells."))


def carried(content: bytes | str) -> dict[str, str]:
    """The hidden fields that bring the same content back."""
    return {"text": content} if isinstance(content, str) else {"carried": b64encode(content).decode()}
