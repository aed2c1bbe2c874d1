from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.plans.timetable import Timetable
from collective.web.wording import duration_in_words


class DurationForm(forms.Form):
    job = forms.TypedChoiceField(label=_("Item"), coerce=int)
    duration = forms.IntegerField(min_value=1)

    def __init__(self, timetable: Timetable, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        consultation = timetable.consultation
        self.fields["job"].choices = [  # type: ignore[attr-defined]
            (
                job.number,
                f"\u2068{job.local_name}\u2069 ({duration_in_words(job.duration, consultation.unit)})",
            )
            for job in map(timetable.job, timetable.order)
        ]
        self.fields["duration"].label = _("New duration (%(unit)s)") % {
            "unit": consultation.get_unit_display()
        }
