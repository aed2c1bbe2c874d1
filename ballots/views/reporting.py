from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest, QueryDict

from collective.errors import InputError


@contextmanager
def reported(request: HttpRequest, done: str = "") -> Iterator[None]:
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
