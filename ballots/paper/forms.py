from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.models import Consultation
from ballots.paper.printed import printed_jobs

_DIGITS = {"inputmode": "numeric", "autocomplete": "off"}


class PaperForm(forms.Form):
    """The number in each box of a returned sheet. Equal numbers are a tie, and an empty box is unranked.

    The button that sent it may give a `ruling` on an irregular sheet: "spoilt" or "as-written".
    """

    sheet = forms.IntegerField(label=_("Sheet number"), widget=forms.TextInput(_DIGITS))

    def __init__(self, consultation: Consultation, data: Any = None, **options: Any) -> None:
        super().__init__(data, **options)
        self.jobs = printed_jobs(consultation)
        self.is_spoilt = self.data.get("ruling") == "spoilt"
        self.as_written = self.data.get("ruling") == "as-written"
        self.irregularity = ""
        message = _("Type a number from 1 to %(most)s.") % {"most": len(self.jobs)}
        for job in self.jobs:
            self.fields[f"job-{job.number}"] = forms.IntegerField(
                label=job.local_name,
                required=False,
                min_value=1,
                max_value=len(self.jobs),
                widget=forms.TextInput(_DIGITS),
                error_messages=dict.fromkeys(["invalid", "min_value", "max_value"], message),
            )

    def clean(self) -> None:
        if self.is_spoilt:
            for box in self.boxes():
                self.errors.pop(box.name, None)

    def boxes(self) -> list[forms.BoundField]:
        return [self[f"job-{job.number}"] for job in self.jobs]

    def order(self) -> list[list[int]] | None:
        if self.is_spoilt:
            return None
        groups: dict[int, list[int]] = {}
        for job in self.jobs:
            if rank := self.cleaned_data[f"job-{job.number}"]:
                groups.setdefault(rank, []).append(job.number)
        return [groups[rank] for rank in sorted(groups)]

    def focus(self) -> None:
        """Puts the cursor where the typing goes on."""
        field = next((field for field in self if field.errors), self.boxes()[0])
        field.field.widget.attrs["autofocus"] = True
