from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.setup.forms import DATE_AND_TIME, ZonedForm


class DeadlineForm(ZonedForm):
    closes_at = forms.DateTimeField(label=_("New deadline"), widget=DATE_AND_TIME)
