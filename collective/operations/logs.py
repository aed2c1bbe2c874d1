"""Log lines that hold no key, code, token or email address."""

import logging
import traceback
from typing import Any

from django.template import TemplateDoesNotExist, TemplateSyntaxError

from collective.errors import InputError
from collective.operations.faults import Fault, fault_of

# These speak of code and machines. Any other error may quote what someone sent, so only its name is logged.
_QUOTABLE = (
    *(AttributeError, ImportError, NameError, TypeError, TemplateDoesNotExist, TemplateSyntaxError),
    *(ConnectionError, FileNotFoundError, PermissionError, TimeoutError),
)


def refusal_for(error: Exception) -> InputError | None:
    """What a command says in place of a traceback, if the disk or the database is at fault."""
    fault = fault_of(error)
    if fault == Fault.DISK_FULL:
        return InputError(f"The disk is full ({_named(error)}). Free some space, and try again.")
    if fault:
        return InputError(
            f"The database cannot be used ({_named(error)}). Check that it runs, and DATABASE_URL."
        )
    return None


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = f"{self.formatTime(record)} {record.levelname} {record.name}: {_message(record)}"
        error = record.exc_info[1] if record.exc_info else None
        if error is None or record.name.startswith("django.security"):
            return line
        if fault := fault_of(error):
            return f"{line}{': the disk is full' * (fault == Fault.DISK_FULL)} ({_named(error)})"
        return "\n".join([line, *_traceback(error, set())])


def _message(record: logging.LogRecord) -> str:
    if record.name != "django.request":
        return record.getMessage()
    # Django names the path, and an invitation's path is a secret. The route says as much as a reader needs.
    request: Any = getattr(record, "request", None)
    match = getattr(request, "resolver_match", None)
    route = f"/{match.route}" if match else "an unknown route"
    return f"{getattr(record, 'status_code', 'Error')} on {route}"


def _traceback(error: BaseException, seen: set[int]) -> list[str]:
    seen.add(id(error))
    cause = error.__cause__ or error.__context__
    earlier = _traceback(cause, seen) if cause and id(cause) not in seen else []
    frames = "".join(traceback.format_tb(error.__traceback__))
    return [*earlier, f"Traceback (most recent call last):\n{frames}{_named(error)}"]


def _named(error: BaseException) -> str:
    name = type(error).__name__
    is_quotable = isinstance(error, _QUOTABLE) or fault_of(error)
    return f"{name}: {' '.join(str(error).split())}" if is_quotable else name
