"""Readers of environment variables. They refuse a bad value by name, and never repeat a secret."""

import os
import re
from contextlib import suppress
from email.errors import MessageError
from email.headerregistry import Address
from email.utils import unquote
from typing import Any
from urllib.parse import SplitResult, urlsplit

import idna
from environ import Env

from collective.errors import InputError

_FLAGS = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(("0", "false", "no", "off"), False)
_HOST = re.compile(r"\*|\.?[a-z0-9_]([a-z0-9._-]*[a-z0-9])?|\[[0-9a-f:.]+\]")
_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
# What people add to a URL for a connection pooler. We always work in the way that they ask for.
_POOLER_OPTIONS = (
    *("pgbouncer", "prepare_threshold", "prepared_statements", "statement_cache_size"),
    *("disable_server_side_cursors", "server_side_binding", "conn_max_age", "conn_health_checks"),
)


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def flag(name: str) -> bool:
    value = text(name).lower() or "0"
    if value not in _FLAGS:
        raise InputError(f"{name} must be 1 or 0, and not “{text(name)}”.")
    return _FLAGS[value]


def choice(name: str, allowed: tuple[str, ...]) -> None:
    if text(name) not in ("", *allowed):
        raise InputError(f"{name} must be {' or '.join(allowed)}, and not “{text(name)}”.")


def number(name: str, default: int, least: int, most: int) -> int:
    value = text(name) or str(default)
    if not (re.fullmatch(r"[0-9]{1,12}", value) and least <= int(value) <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most}, and not “{value}”.")
    return int(value)


def secret_key(name: str) -> str:
    key = text(name)
    if key and (len(key) < 50 or len(set(key)) < 5):
        raise InputError(f"{name} must be at least 50 random characters. `openssl rand -hex 32` makes one.")
    return key


def hosts(name: str) -> list[str]:
    names = text(name).lower().replace(",", " ").split()
    for host in names:
        if not _HOST.fullmatch(host):
            raise InputError(f"{name} must list host names with no scheme or port, and “{host}” is not one.")
    return names


def site_url(name: str) -> str:
    if not text(name):
        return ""
    shape = "https://vote.example.org, with no path"
    url = _url(name, ("http", "https"), shape)
    site = f"{url.scheme}://{url.netloc.lower()}"
    if url.path.strip("/") or url.query or url.fragment or url.username or not _HOST.fullmatch(host_of(site)):
        raise InputError(f"{name} must look like {shape}.")
    return site.removesuffix(":443" if url.scheme == "https" else ":80")


def host_of(url: str) -> str:
    host = urlsplit(url).hostname or ""
    return f"[{host}]" if ":" in host else host


def database(name: str) -> dict[str, Any]:
    if not text(name):
        return {}
    shape = "postgres://USER:PASSWORD@HOST/DATABASE or sqlite:////ABSOLUTE/PATH"
    if text(name).startswith(("postgres://", "postgresql://")):
        return _postgresql(name, shape)
    url = _url(name, ("sqlite",), shape)
    if not url.path.strip("/") or url.netloc or url.path[:2] != "//":
        raise _misshapen(name, shape)
    return dict(Env.db_url_config(text(name)))


def _postgresql(name: str, shape: str) -> dict[str, Any]:
    """libpq reads the URL, so that several hosts and all of its options work."""
    from psycopg import ProgrammingError, pq
    from psycopg.conninfo import conninfo_to_dict

    location, _mark, query = text(name).partition("?")
    pairs = [
        pair for pair in query.split("&") if pair.partition("=")[0].lower() not in ("", *_POOLER_OPTIONS)
    ]
    known = [option.keyword.decode() for option in pq.Conninfo.get_defaults()]
    for option in (pair.partition("=")[0] for pair in pairs if "@" not in query):
        if option not in (*known, "ssl"):
            raise InputError(f"{name} must have only libpq’s options after the ?, and “{option}” is not one.")
    try:
        found = conninfo_to_dict(f"{location}?{'&'.join(pairs)}")
    except (ProgrammingError, UnicodeError):
        raise _misshapen(name, shape) from None
    parts = {"NAME": "dbname", "USER": "user", "PASSWORD": "password", "HOST": "host", "PORT": "port"}
    described = {key: str(found.pop(part, "")) for key, part in parts.items()}
    if not described["NAME"] or "@" in described["HOST"] or not re.fullmatch("[0-9,]*", described["PORT"]):
        raise _misshapen(name, shape)
    return described | {"ENGINE": "django.db.backends.postgresql", "OPTIONS": found}


def mail_server(name: str) -> dict[str, Any]:
    shape = "smtp+tls://USER:PASSWORD@HOST:587 (or smtp+ssl://, or smtp:// for no encryption)"
    url = _url(name, tuple(_MAIL_PORTS), shape)
    if not url.hostname:
        raise InputError(f"{name} must look like {shape}.")
    return dict(Env.email_url_config(text(name)), EMAIL_PORT=url.port or _MAIL_PORTS[url.scheme])


def sender(name: str) -> str:
    """The name is put in quotes where it needs them, as one with a colon or a comma does."""
    value = text(name)
    if not value:
        return ""
    found = re.fullmatch(r"(?:(.*?) *<)?([^@\s<>]+)@([^@\s<>]+)(?(1)>)", value)
    with suppress(ValueError, MessageError):
        if found and found[2].isascii():
            domain = found[3] if found[3].isascii() else idna.encode(found[3], uts46=True).decode()
            return str(Address(unquote(found[1] or ""), addr_spec=f"{found[2]}@{domain}"))
    raise InputError(f"{name} must look like “Town hall <vote@example.org>”, and not “{value}”.")


def _url(name: str, schemes: tuple[str, ...], shape: str) -> SplitResult:
    try:
        url = urlsplit(text(name))
        valid = url.scheme in schemes and url.port != 0
    except ValueError:
        valid = False
    if not valid:
        raise _misshapen(name, shape)
    return url


def _misshapen(name: str, shape: str) -> InputError:
    hint = " In a password, write / as %2F, # as %23, ? as %3F and @ as %40." if "@" in text(name) else ""
    return InputError(f"{name} must look like {shape}.{hint}")
