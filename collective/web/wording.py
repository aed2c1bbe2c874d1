"""Durations, dates and numbers in the reader's language."""

import unicodedata
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.utils.formats import date_format, number_format
from django.utils.translation import ngettext, pgettext

_CURRENCY_SIGNS = {"EUR": "€", "GBP": "£", "PLN": "zł"}
_TURNING = {"R", "AL", "RLE", "RLO", "RLI", "LRE", "LRO", "LRI", "FSI"}


def isolated(name: str) -> str:
    """As `<bdi>`, for plain text: a name that runs leftwards then cannot reorder its neighbours."""
    if name.isascii() or _TURNING.isdisjoint(map(unicodedata.bidirectional, name)):
        return name
    return f"\N{FIRST STRONG ISOLATE}{name}\N{POP DIRECTIONAL ISOLATE}"


def number_in_words(number: float, decimals: int | None = None) -> str:
    return number_format(number, decimal_pos=decimals, force_grouping=True)


def duration_in_words(count: int, unit: str) -> str:
    phrases = {
        "minutes": ngettext("%(count)s minute", "%(count)s minutes", count),
        "hours": ngettext("%(count)s hour", "%(count)s hours", count),
        "days": ngettext("%(count)s day", "%(count)s days", count),
        "weeks": ngettext("%(count)s week", "%(count)s weeks", count),
        "months": ngettext("%(count)s month", "%(count)s months", count),
    }
    return phrases[unit] % {"count": number_in_words(count)}


def money_in_words(amount: int, currency: str = "") -> str:
    return _with_currency(number_in_words(amount), currency)


def sums_in_words(amounts: Sequence[int], currency: str = "") -> list[str]:
    """Amounts that stand side by side: such as "€6.3 million", if that rounds none of them."""
    if any(amount < 1_000_000 or amount % 10_000 for amount in amounts):
        return [money_in_words(amount, currency) for amount in amounts]
    # Translators: an amount of money such as 6.3 million. Use a form that suits any number.
    pattern = pgettext("money", "%(number)s million")
    millions = (number_format(Decimal(amount) / 1_000_000, force_grouping=True) for amount in amounts)
    return [_with_currency(pattern % {"number": number}, currency) for number in millions]


def _with_currency(amount: str, currency: str) -> str:
    sign = _CURRENCY_SIGNS.get(currency.upper(), currency)
    if len(sign) == 1 and not sign.isalpha():
        # Translators: an amount of money with a sign such as € or £. Use a no-break space if you need one.
        pattern = pgettext("money", "%(currency)s%(amount)s")
    else:
        pattern = "%(amount)s\N{NO-BREAK SPACE}%(currency)s" if sign else "%(amount)s"
    return pattern % {"amount": amount, "currency": isolated(sign)}


def date_pattern(with_clock: bool) -> str:
    if with_clock:
        # Translators: a Django date format, for "Mon 4 Jan 2027, 09:30". Use D, j, Y, H, i and M, N or b.
        return pgettext("date format", "D j M Y, H:i")
    # Translators: a Django date format, for "4 Jan 2027". Use j, Y and M, N or b.
    return pgettext("date format", "j M Y")


def date_in_words(moment: date) -> str:
    """A point on a timeline: a day, or a day and the time on the local clock."""
    return date_format(moment, date_pattern(isinstance(moment, datetime)))


def span_in_words(starts: date, ends: date) -> str:
    """A day is named once."""
    if starts == ends:
        return date_in_words(starts)
    if isinstance(ends, datetime) and ends.toordinal() == starts.toordinal():
        return f"{date_in_words(starts)}–{ends:%H:%M}"
    return f"{date_in_words(starts)} – {date_in_words(ends)}"


def moment_in_words(moment: datetime, time_zone: str) -> str:
    """A time that people act on, such as a deadline, which always names its zone."""
    local = moment.astimezone(ZoneInfo(time_zone))
    zone = time_zone.replace("_", " ")
    abbreviation = local.tzname()
    return f"{date_in_words(local)} {abbreviation}" + ("" if abbreviation == zone else f" ({zone})")


def share_of_width(part: float, whole: float) -> str:
    """For an SVG attribute, so never localized."""
    return f"{100 * part / whole if whole else 0:.2f}%"
