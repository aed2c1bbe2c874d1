"""One shape for every error: `code` for programs, `detail` for people, and sometimes `fields`."""

from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django_errors
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from ballots import throttling
from ballots.actions.imports import RepeatedFile
from ballots.errors import AlreadyVoted, SettingError, TooManyAttempts, UnknownCode, WrongState
from collective.errors import InputError
from results.recount.tracking import NotCounted

# The first match counts.
_KINDS: list[tuple[tuple[type[Exception], ...], int, str]] = [
    ((exceptions.NotAuthenticated, exceptions.AuthenticationFailed), 401, "not_authenticated"),
    ((exceptions.PermissionDenied, django_errors.PermissionDenied), 403, "forbidden"),
    ((UnknownCode,), 403, "unknown_code"),
    ((exceptions.NotFound, Http404, NotCounted), 404, "not_found"),
    ((exceptions.MethodNotAllowed,), 405, "method_not_allowed"),
    ((WrongState,), 409, "wrong_state"),
    ((AlreadyVoted,), 409, "already_voted"),
    ((RepeatedFile,), 409, "repeated_file"),
    ((django_errors.RequestDataTooBig,), 413, "too_large"),
    ((exceptions.UnsupportedMediaType,), 415, "unsupported_media_type"),
    ((exceptions.Throttled, TooManyAttempts), 429, "throttled"),
    ((exceptions.ParseError, django_errors.SuspiciousOperation), 400, "malformed"),
    ((exceptions.ValidationError, InputError), 400, "invalid"),
]
_DETAILS = {
    "not_authenticated": "Send a valid token in the header “Authorization: Bearer TOKEN”.",
    "too_large": "The request is too large. JSON may take up to 2.5 MB.",
    "unsupported_media_type": "Send “Content-Type: application/json”, or multipart/form-data for a file.",
}
_NOTHING_HERE = "There is nothing at this address, or nothing that you may see."


class ErrorSerializer(serializers.Serializer):
    """Every answer with a status of 400 or more."""

    def get_fields(self) -> dict[str, Any]:
        # A serializer cannot declare a field called `fields`.
        codes = [*(code for _errors, _status, code in _KINDS), "server_error", "unavailable"]
        return {
            "code": serializers.ChoiceField(codes),
            "detail": serializers.CharField(help_text="The cause, in words."),
            "fields": serializers.DictField(
                child=serializers.ListField(child=serializers.CharField()),
                required=False,
                help_text="The messages for each field that is at fault.",
            ),
        }


def answer_error(error: Exception, context: dict[str, Any]) -> Response | None:
    """Anything else is our fault, and goes to the site's handler, which keeps the shape."""
    status, code = next(((s, c) for errors, s, c in _KINDS if isinstance(error, errors)), (None, ""))
    if status is None:
        return None
    body: dict[str, Any] = {"code": code, "detail": _DETAILS.get(code, str(error))}
    if isinstance(error, Http404):
        body["detail"] = _NOTHING_HERE
    elif isinstance(error, SettingError):
        body["fields"] = {error.field: [str(error)]}
    elif isinstance(error, exceptions.ValidationError):
        body["fields"] = {name: list(_messages(faults)) for name, faults in _by_field(error.detail).items()}
        name, messages = next(iter(body["fields"].items()))
        body["detail"] = f"{name}: {messages[0]}"
    response = Response(body, status)
    if status == 401:
        response["WWW-Authenticate"] = "Bearer"
    elif status == 429:
        response["Retry-After"] = int(getattr(error, "wait", None) or throttling.WINDOW_SECONDS)
    return response


@csrf_exempt
def unknown_address(request: HttpRequest) -> JsonResponse:
    hint = "" if request.path.endswith("/") else " The API’s addresses end with a slash."
    return JsonResponse({"code": "not_found", "detail": _NOTHING_HERE + hint}, status=404)


def _by_field(faults: Any) -> dict[str, Any]:
    return faults if isinstance(faults, dict) else {"body": faults}


def _messages(faults: Any) -> Iterator[str]:
    """Flattens the faults of a list's entries, of which there can be thousands."""
    if isinstance(faults, dict):
        for index, inner in list(faults.items())[:10]:
            yield from (f"[{index}] {message}" for message in _messages(inner))
    else:
        yield from map(str, faults)
