from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.plans.timetable import DatedSlot
from collective.web.wording import duration_in_words


class DurationForm(forms.Form):
    job = forms.TypedChoiceField(label=_("Item"), coerce=int)
    duration = forms.IntegerField(min_value=1)

    def __init__(self, slots: Sequence[DatedSlot], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        consultation = slots[0].job.consultation
        self.fields["job"].choices = [  # type: ignore[attr-defined]
            (
                job.number,
                f"\u2068{job.local_name}\u2069 ({duration_in_words(job.duration, consultation.unit)})",
            )
            for job in (slot.job for slot in slots)
        ]
        self.fields["duration"].label = _("New duration (%(unit)s)") % {
            "unit": consultation.get_unit_display()
        }
