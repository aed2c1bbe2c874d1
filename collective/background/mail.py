"""Handing mail to the server, and telling a bad address from a bad server."""

import smtplib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from email.header import Header
from email.utils import make_msgid
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.template.loader import render_to_string
from django.utils import timezone

MAX_REFUSALS = 12
_GOING_DOWN = 421


class ServerDown(Exception):
    """No mail can be sent for now, to anyone. Its text names no recipient, so it may be shown and logged."""


class Refused(Exception):
    """The server would not take this one message."""

    def __init__(self, reply: str, for_good: bool) -> None:
        super().__init__(reply)
        self.for_good = for_good


def compose(address: str, subject: str, template: str, context: dict[str, Any]) -> EmailMessage:
    subject = " ".join(subject.split())
    if "=?" in subject:
        # A mail program would decode this, unless it is encoded once more.
        subject = " ".join(Header(subject, "utf-8").encode().split())
    headers = {
        "Auto-Submitted": "auto-generated",
        "Message-ID": make_msgid(domain=urlsplit(settings.SITE_URL).hostname),
    }
    return EmailMessage(subject, render_to_string(template, context), to=[address], headers=headers)


@contextmanager
def mail_server(topic: str) -> Iterator[Callable[[EmailMessage], None]]:
    """Yields a function that sends over one connection or, with no server, writes to the topic's folder."""
    connection = get_connection(file_path=folder_for(topic))

    def send(message: EmailMessage) -> None:
        with _sorting_errors():
            connection.send_messages([message])
            if stream := getattr(connection, "stream", None):
                stream.flush()

    try:
        try:
            connection.open()
        except (OSError, ValueError) as error:
            raise ServerDown(_quote(error)) from error
        yield send
    finally:
        with suppress(OSError):
            connection.close()


def folder_for(topic: str) -> Path | None:
    return settings.MAIL_FOLDER / topic if settings.MAIL_FOLDER else None


def next_try(failures: int, longest: timedelta) -> datetime:
    """Half a minute after the first failure, and twice as long after each further one."""
    return timezone.now() + min(timedelta(seconds=15 * 2 ** min(failures, 20)), longest)


@contextmanager
def _sorting_errors() -> Iterator[None]:
    try:
        yield
    except smtplib.SMTPRecipientsRefused as error:
        raise _refusal(*next(iter(error.recipients.values()))) from error
    except smtplib.SMTPDataError as error:
        raise _refusal(error.smtp_code, error.smtp_error) from error
    except OSError as error:
        raise ServerDown(_quote(error)) from error
    except ValueError as error:
        raise Refused(_quote(error), for_good=True) from error


def _refusal(code: int, text: bytes | str) -> Exception:
    if code == _GOING_DOWN:
        return ServerDown(f"{code} Service not available")
    return Refused(_quote(smtplib.SMTPResponseException(code, text)), for_good=code >= 500)


def _quote(error: Exception) -> str:
    text = str(error)
    if isinstance(error, smtplib.SMTPResponseException):
        reply = error.smtp_error
        text = f"{error.smtp_code} {reply.decode(errors='replace') if isinstance(reply, bytes) else reply}"
    return " ".join(text.replace("\0", "").split())[:300] or type(error).__name__
