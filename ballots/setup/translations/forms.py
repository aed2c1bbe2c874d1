from typing import Any

from django import forms
from django.utils.translation import gettext as _

from ballots.models import Consultation, Job, Picture
from ballots.setup.translations.actions import Edit, Text, texts_of


class TranslationsForm(forms.Form):
    """A box for each text, under its original."""

    def __init__(self, consultation: Consultation, language: str, data: Any = None) -> None:
        super().__init__(data)
        self.groups = list(texts_of(consultation))
        for _job, texts in self.groups:
            self.fields |= {text.key: _field(text, language) for text in texts}

    def sections(self) -> list[tuple[Job | None, list[tuple[str, forms.BoundField, str]]]]:
        """For each box: the original, the box, and the translation that its author has seen."""
        return [
            (job, [(getattr(text.owner, text.field), self[text.key], self._seen(text.key)) for text in texts])
            for job, texts in self.groups
        ]

    def _seen(self, key: str) -> str:
        # A refused box has just shown what it would replace.
        stored = self.fields[key].initial
        return stored if key in self.errors else self.data.get(f"seen-{key}", stored)

    def edits(self) -> dict[str, Edit]:
        """Only the boxes that were typed in, so that two translators can share the work."""
        typed = {key: _lines(self.data.get(key, "")) for key in self.fields if key in self.data}
        seen = {key: _lines(self.data.get(f"seen-{key}", "")) for key in typed}
        return {key: Edit(seen[key], typed[key]) for key in typed if typed[key] != seen[key]}


def _lines(text: str) -> str:
    return "\n".join(text.strip().splitlines())


def _field(text: Text, language: str) -> forms.CharField:
    column: Any = text.owner._meta.get_field(text.field)
    is_picture = isinstance(text.owner, Picture)
    attributes = {"lang": language, "dir": "auto"}
    is_long = text.field == "description" and not is_picture
    return forms.CharField(
        label=_("What the picture shows") if is_picture else column.verbose_name,
        required=False,
        max_length=column.max_length,
        initial=text.in_language(language),
        widget=forms.Textarea(attributes | {"rows": "2"}) if is_long else forms.TextInput(attributes),
    )
