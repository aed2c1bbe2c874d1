"""Handing mail to the server."""

import re
import smtplib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from email.header import Header
from email.utils import make_msgid
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import idna
from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.template.loader import render_to_string
from django.utils import timezone

from collective.background.smtp_replies import MailFault, fault_of

MAX_REFUSALS = 24


class ServerDown(Exception):
    """No mail can be sent for now, to anyone. Its text names no recipient, so it may be shown and logged."""

    def __init__(self, reply: str, fault: MailFault = MailFault.SERVER) -> None:
        super().__init__(reply)
        self.fault = fault


class Refused(Exception):
    """The server would not take this message. Its text may name the recipient."""

    def __init__(self, reply: str, fault: MailFault, for_good: bool) -> None:
        super().__init__(reply)
        self.fault, self.for_good = fault, for_good

    def without(self, address: str) -> str:
        mailbox = re.escape(address.partition("@")[0])
        return re.sub(rf"\S*@\S*|\b{mailbox}\b", "…", str(self), flags=re.IGNORECASE)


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
            message.to = list(map(in_ascii, message.to))
            connection.send_messages([message])
            if stream := getattr(connection, "stream", None):
                stream.flush()

    try:
        try:
            connection.open()
        except smtplib.SMTPAuthenticationError as error:
            raise ServerDown(_quote(error), MailFault.SENDER) from error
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


def in_ascii(address: str) -> str:
    """By IDNA 2008. Django's IDNA 2003 would send mail for straße.example to strasse.example."""
    mailbox, _at, domain = address.rpartition("@")
    return address if domain.isascii() else f"{mailbox}@{idna.encode(domain, uts46=True).decode()}"


@contextmanager
def _sorting_errors() -> Iterator[None]:
    try:
        yield
    except smtplib.SMTPRecipientsRefused as error:
        reply = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
        raise _refusal(reply, answers_recipient=True) from error
    except smtplib.SMTPDataError as error:
        raise _refusal(error, answers_recipient=False) from error
    except smtplib.SMTPSenderRefused as error:
        fault = _refusal(error, answers_recipient=False).fault
        raise ServerDown(_quote(error), MailFault.SENDER if fault == MailFault.UNCLEAR else fault) from error
    except OSError as error:
        raise ServerDown(_quote(error)) from error
    except ValueError as error:
        raise Refused(_quote(error), MailFault.RECIPIENT, for_good=True) from error


def _refusal(error: smtplib.SMTPResponseException, answers_recipient: bool) -> Refused:
    reply = _quote(error)
    fault = fault_of(error.smtp_code, reply.partition(" ")[2], answers_recipient)
    return Refused(reply, fault, for_good=error.smtp_code >= 500)


def _quote(error: Exception) -> str:
    text = str(error)
    if isinstance(error, smtplib.SMTPResponseException):
        reply = error.smtp_error
        text = f"{error.smtp_code} {reply.decode(errors='replace') if isinstance(reply, bytes) else reply}"
    return " ".join(text.replace("\0", "").split())[:300] or type(error).__name__
