from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, QueryDict

from collective.errors import InputError

DATE_INPUT = forms.DateInput({"type": "date"}, "%Y-%m-%d")


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class DescribedChoices(forms.RadioSelect):
    """Radio buttons, each with a sentence on what it means."""

    template_name = "forms/described_choices.html"

    def __init__(self, descriptions: dict[Any, Any]) -> None:
        super().__init__()
        self.descriptions = descriptions

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        return super().create_option(name, value, *args, **kwargs) | {"description": self.descriptions[value]}


@contextmanager
def errors_to_form(form: forms.BaseForm) -> Iterator[None]:
    """Puts an action's refusal on the form, beside its field if it names one, so that no typing is lost."""
    try:
        yield
    except InputError as error:
        field = getattr(error, "field", None)
        form.add_error(field if field in form.fields else None, str(error))


@contextmanager
def errors_to_messages(request: HttpRequest, done: str = "") -> Iterator[None]:
    """For a button without a form: the next page shows the action's refusal, or else `done`."""
    try:
        yield
    except InputError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, done)


def posted_to(request: HttpRequest, form_name: str) -> QueryDict | None:
    """The data for one of a page's several forms, each of which names itself in the field `form`."""
    return request.POST if request.POST.get("form") == form_name else None


def any_script(rows: int = 0) -> forms.Widget:
    """For text that people write, which may run from right to left."""
    return forms.Textarea({"rows": rows, "dir": "auto"}) if rows else forms.TextInput({"dir": "auto"})
