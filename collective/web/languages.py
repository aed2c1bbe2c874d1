"""Switching language on a page that holds work. `templates/languages.html` is the other half."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils import translation

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


def is_switching(request: HttpRequest) -> bool:
    """The form was sent by a language button: draw it again as it came, and do nothing else."""
    return "switch_language" in request.POST


def switches_language(view: View) -> View:
    @wraps(view)
    def switched(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        language = request.POST.get("switch_language", "")
        if language not in dict(settings.LANGUAGES):
            return view(request, *args, **kwargs)
        translation.activate(language)
        response = view(request, *args, **kwargs)
        response.set_cookie(
            settings.LANGUAGE_COOKIE_NAME,
            language,
            max_age=settings.LANGUAGE_COOKIE_AGE,
            secure=settings.LANGUAGE_COOKIE_SECURE,
        )
        return response

    return cast(View, switched)
