"""Readers of environment variables. They refuse a bad value by name, and never repeat a secret."""

import os
import re
from email.utils import parseaddr
from typing import Any
from urllib.parse import SplitResult, urlsplit

from environ import Env

from collective.errors import InputError

_FLAGS = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(("0", "false", "no", "off"), False)
_HOST = re.compile(r"\*|\.?[a-z0-9_]([a-z0-9._-]*[a-z0-9])?|\[[0-9a-f:.]+\]")
_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}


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
    url = _url(name, ("postgres", "postgresql", "sqlite"), shape)
    if not url.path.strip("/") or (url.scheme == "sqlite" and (url.netloc or url.path[:2] != "//")):
        raise InputError(f"{name} must look like {shape}.")
    return dict(Env.db_url_config(text(name)))


def mail_server(name: str) -> dict[str, Any]:
    shape = "smtp+tls://USER:PASSWORD@HOST:587 (or smtp+ssl://, or smtp:// for no encryption)"
    url = _url(name, tuple(_MAIL_PORTS), shape)
    if not url.hostname:
        raise InputError(f"{name} must look like {shape}.")
    return dict(Env.email_url_config(text(name)), EMAIL_PORT=url.port or _MAIL_PORTS[url.scheme])


def sender(name: str) -> str:
    value = text(name)
    if value and ("\n" in value or not re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(value)[1])):
        raise InputError(f"{name} must look like “Town hall <vote@example.org>”, and not “{value}”.")
    return value


def _url(name: str, schemes: tuple[str, ...], shape: str) -> SplitResult:
    try:
        url = urlsplit(text(name))
        valid = url.scheme in schemes and url.port != 0
    except ValueError:
        valid = False
    if not valid:
        hint = " In a password, write / as %2F, # as %23, ? as %3F and @ as %40." if "@" in text(name) else ""
        raise InputError(f"{name} must look like {shape}.{hint}")
    return url
