from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from ballots.models import Delivery
from collective.formats.reading import AmbiguityError


class AddVotersForm(forms.Form):
    text = forms.CharField(
        label=_("Paste addresses"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 4, "spellcheck": "false", "autocapitalize": "none"}),
        help_text=_("One on each line, or with commas between."),
    )

    def __init__(self, data: Any = None) -> None:
        super().__init__(data)
        self.question: AmbiguityError | None = None
        self.answers = {
            name.removeprefix("answer-"): answer
            for name, answer in self.data.items()
            if name.startswith("answer-")
        }

    def ask(self, question: AmbiguityError) -> None:
        self.question = question
        self.answers.pop(question.key, None)


class FindVotersForm(forms.Form):
    address = forms.CharField(required=False)
    delivery = forms.ChoiceField(choices=Delivery.choices, required=False)
