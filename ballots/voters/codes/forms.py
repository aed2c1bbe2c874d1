from django import forms
from django.utils.translation import gettext_lazy as _

_SECRET = {"class": "secret", "autocomplete": "off", "autocapitalize": "characters", "spellcheck": "false"}


class MakeCodesForm(forms.Form):
    count = forms.IntegerField(label=_("How many codes?"), min_value=1)


class BatchKeyForm(forms.Form):
    key = forms.CharField(label=_("The batch’s key"), max_length=80, widget=forms.TextInput(_SECRET))


class CodeForm(forms.Form):
    code = forms.CharField(label=_("Code"), max_length=80, widget=forms.TextInput(_SECRET))
