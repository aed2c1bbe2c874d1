"""Shares, averages and shifts in the reader's language."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from django.utils.html import conditional_escape, escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from ballots.models import Job
from collective.web.wording import duration_in_words, number_in_words

_MAX_NAMES = 4


def percent_in_words(part: float, whole: float) -> str:
    """Rounding never turns a few into none, or most into all."""
    share = 100 * Fraction(part) / Fraction(whole) if whole else Fraction(0)
    if 0 < share < 1:
        number = "<1"
    elif 99 < share < 100:
        number = ">99"
    else:
        number = number_in_words(math.floor(share + Fraction(1, 2)))
    # Translators: a percentage, such as "58%".
    return _("%(number)s%%") % {"number": number}


def average_in_words(total: int, voters: int, unit: str) -> str:
    if total % voters == 0:
        return duration_in_words(total // voters, unit)
    phrases = {
        "minutes": pgettext("with decimals", "%(number)s minutes"),
        "hours": pgettext("with decimals", "%(number)s hours"),
        "days": pgettext("with decimals", "%(number)s days"),
        "weeks": pgettext("with decimals", "%(number)s weeks"),
        "months": pgettext("with decimals", "%(number)s months"),
    }
    return phrases[unit] % {"number": mean_in_words(total, voters)}


def mean_in_words(total: int, voters: int) -> str:
    """An average number of things. Rounding never turns a few into none."""
    if total % voters == 0:
        return number_in_words(total // voters)
    decimals = max(1, -math.floor(math.log10(total / voters)))
    return number_in_words(round(total / voters, decimals), decimals)


def voters_in_words(count: int) -> str:
    return ngettext("%(count)s voter", "%(count)s voters", count) % {"count": number_in_words(count)}


def gap_in_words(shift: int, unit: str) -> str:
    """How one end compares with another. It stands by itself, as on a chart."""
    if shift == 0:
        return _("No difference")
    sentence = _("%(time)s later") if shift > 0 else _("%(time)s sooner")
    return sentence % {"time": time_in_words(abs(shift), unit)}


def time_in_words(count: int, unit: str) -> str:
    """As a duration, but nobody pictures 400 minutes."""
    if unit != "minutes" or count < 120:
        return duration_in_words(count, unit)
    hours, minutes = divmod(count, 60)
    if minutes == 0:
        return duration_in_words(hours, "hours")
    return _("%(hours)s h %(minutes)s min") % {"hours": number_in_words(hours), "minutes": minutes}


def named(job: Job) -> SafeString:
    """In its own direction, whatever sentence it stands in."""
    return format_html("<bdi>{}</bdi>", job.local_name)


def names_of(jobs: Iterable[Job], separator: str = ", ") -> SafeString:
    return format_html_join(separator, "{}", ([named(job)] for job in jobs))


def names_of_few(jobs: Sequence[Job]) -> SafeString:
    """Names can hold commas, so these are quoted. Of a long list it gives the first few."""
    shown = jobs if len(jobs) <= _MAX_NAMES + 1 else jobs[:_MAX_NAMES]
    names = format_html_join(", ", "{}", ([sentence_with(_("“%(name)s”"), name=named(job))] for job in shown))
    if not (more := len(jobs) - len(shown)):
        return names
    sentence = ngettext("%(names)s and %(count)s more", "%(names)s and %(count)s more", more)
    return sentence_with(sentence, names=names, count=more)


def sentence_with(sentence: str, **values: Any) -> SafeString:
    """Fills in a translated sentence. Only what is already safe, such as `named`, keeps its markup."""
    return mark_safe(escape(sentence) % {name: conditional_escape(value) for name, value in values.items()})


def position_in_words(position: int) -> str:
    if position == 1:
        # Translators: a place in a schedule, as in "comes 1st".
        return pgettext("place", "1st")
    # Translators: these four are places from the second on: 21st, 2nd, 3rd and 4th.
    endings = {
        1: pgettext("place", "%(number)sst"),
        2: pgettext("place", "%(number)snd"),
        3: pgettext("place", "%(number)srd"),
        4: pgettext("place", "%(number)sth"),
    }
    is_teen = position % 100 in (11, 12, 13)
    return endings[4 if is_teen or position % 10 not in endings else position % 10] % {"number": position}
