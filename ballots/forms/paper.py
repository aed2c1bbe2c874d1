from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.models import Consultation, Job
from ballots.order_list import shuffled_order

_DIGITS = {"inputmode": "numeric", "autocomplete": "off"}


def printed_jobs(consultation: Consultation) -> list[Job]:
    """One random order for every sheet, so that the clerk's form can follow it."""
    jobs = {job.number: job for job in consultation.jobs.all()}
    return [jobs[number] for number in shuffled_order(len(jobs), consultation.before, consultation.slug)]


class PaperForm(forms.Form):
    """The number in each box of a returned sheet. Equal numbers are a tie, and an empty box is unranked."""

    sheet = forms.IntegerField(label=_("Sheet number"), widget=forms.TextInput(_DIGITS))

    def __init__(self, consultation: Consultation, data: Any = None, **options: Any) -> None:
        super().__init__(data, **options)
        self.jobs = printed_jobs(consultation)
        message = _("Type a number from 1 to %(most)s.") % {"most": len(self.jobs)}
        for job in self.jobs:
            self.fields[f"job-{job.number}"] = forms.IntegerField(
                label=job.name,
                required=False,
                min_value=1,
                max_value=len(self.jobs),
                widget=forms.TextInput(_DIGITS),
                error_messages=dict.fromkeys(["invalid", "min_value", "max_value"], message),
            )

    def boxes(self) -> list[forms.BoundField]:
        return [self[f"job-{job.number}"] for job in self.jobs]

    def order(self) -> list[list[int]]:
        groups: dict[int, list[int]] = {}
        for job in self.jobs:
            if rank := self.cleaned_data[f"job-{job.number}"]:
                groups.setdefault(rank, []).append(job.number)
        return [groups[rank] for rank in sorted(groups)]

    def focus(self) -> None:
        """Puts the cursor where the typing goes on."""
        field = next((field for field in self if field.errors), self.boxes()[0])
        field.field.widget.attrs["autofocus"] = True
