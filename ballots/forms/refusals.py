from collections.abc import Iterator
from contextlib import contextmanager

from django.forms import BaseForm

from collective.errors import InputError


@contextmanager
def shown_on(form: BaseForm) -> Iterator[None]:
    """Puts an action's refusal on the form, beside its field if it names one, so that no typing is lost."""
    try:
        yield
    except InputError as error:
        field = getattr(error, "field", None)
        form.add_error(field if field in form.fields else None, str(error))
