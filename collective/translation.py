"""gettext for the packages that know no Django. Messages are English until the site plugs in its own."""

from gettext import NullTranslations
from typing import Protocol


class _Translator(Protocol):
    def gettext(self, message: str, /) -> str: ...

    def ngettext(self, singular: str, plural: str, count: int, /) -> str: ...


_translator: _Translator = NullTranslations()


def use_translator(translator: _Translator) -> None:
    global _translator
    _translator = translator


def gettext(message: str) -> str:
    return _translator.gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _translator.ngettext(singular, plural, count)


def gettext_noop(message: str) -> str:
    return message
