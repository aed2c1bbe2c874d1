"""One shape for every error: `code` for programs, `detail` for people, and sometimes `fields`."""

from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django_errors
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from collective.errors import InputError, InvalidField
from collective.web import throttling

MAX_FAULTS = 10  # named in one answer, among a list's entries or an object's fields

# By code: the status, and the errors besides an InputError of that code. The first match counts.
_KINDS: dict[str, tuple[int, tuple[type[Exception], ...]]] = {
    "not_authenticated": (401, (exceptions.NotAuthenticated, exceptions.AuthenticationFailed)),
    "forbidden": (403, (exceptions.PermissionDenied, django_errors.PermissionDenied)),
    "unknown_code": (403, ()),
    "not_found": (404, (exceptions.NotFound, Http404)),
    "method_not_allowed": (405, (exceptions.MethodNotAllowed,)),
    "wrong_state": (409, ()),
    "still_searching": (409, ()),
    "already_voted": (409, ()),
    "repeated_file": (409, ()),
    "too_large": (413, (django_errors.RequestDataTooBig,)),
    "unsupported_media_type": (415, (exceptions.UnsupportedMediaType,)),
    "throttled": (429, (exceptions.Throttled,)),
    "malformed": (400, (exceptions.ParseError, django_errors.SuspiciousOperation)),
    "invalid": (400, (exceptions.ValidationError,)),
}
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
        codes = [*_KINDS, "server_error", "unavailable"]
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
    matches = (code for code, (_status, errors) in _KINDS.items() if isinstance(error, errors))
    code = error.code if isinstance(error, InputError) else next(matches, None)
    if code is None:
        return None
    status = _KINDS[code][0]
    body: dict[str, Any] = {"code": code, "detail": _DETAILS.get(code, str(error))}
    if isinstance(error, Http404):
        body["detail"] = _NOTHING_HERE
    elif isinstance(error, InvalidField):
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
def unknown_url(request: HttpRequest) -> JsonResponse:
    hint = "" if request.path.endswith("/") else " The API’s addresses end with a slash."
    return JsonResponse({"code": "not_found", "detail": _NOTHING_HERE + hint}, status=404)


def _by_field(faults: Any) -> dict[str, Any]:
    return faults if isinstance(faults, dict) else {"body": faults}


def _messages(faults: Any) -> Iterator[str]:
    """Flattens the faults of a list's entries."""
    if isinstance(faults, dict):
        for index, inner in list(faults.items())[:MAX_FAULTS]:
            yield from (f"[{index}] {message}" for message in _messages(inner))
    else:
        yield from map(str, faults)
