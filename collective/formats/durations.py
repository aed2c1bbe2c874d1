"""Durations as people write them, in English, French, Spanish and Polish."""

import re
from fractions import Fraction
from itertools import pairwise

from collective.errors import InputError
from collective.formats.reading import fold, shorten, words
from collective.limits import MAX_TOTAL_DURATION
from collective.translation import gettext as _
from collective.translation import ngettext

# In minutes. The month's length is an average, which serves for suggestions only.
UNITS = {"minutes": 1, "hours": 60, "days": 1440, "weeks": 10080, "months": 43830}

_UNIT_WORDS = {
    word: measure
    for measure, spellings in {
        ("minutes", 1): "min mins mn minute minutes minuto minutos minut minuta minuty minutach",
        (
            "hours",
            1,
        ): "h hr hrs hour hours heure heures hora horas godz godzin godzina godziny godzine godzinach",
        ("days", 1): "d day days j jour jours journee journees dia dias dzien dni dnia dniach doba doby",
        ("weeks", 1): "w wk wks week weeks sem semaine semaines semana semanas "
        "tydz tyg tydzien tygodnie tygodni tygodnia tygodniach",
        ("weeks", 2): "fortnight fortnights",
        ("months", 1): "mo mos mth mths month months mois mes meses "
        "mies miesiac miesiace miesiecy miesiaca miesiacach",
        ("months", 3): "quarter quarters trimestre trimestres kwartal kwartaly kwartalow",
        ("months", 12): "y yr yrs year years an ans annee annees ano anos rok roku lata lat latach",
    }.items()
    for word in spellings.split()
}
_NUMBER_WORDS = {
    word: str(number)
    for number, spellings in enumerate(
        [
            "one un une uno una jeden jedna",
            "two deux dos dwa dwie",
            "three trois tres trzy",
            "four quatre cuatro cztery",
            "five cinq cinco piec",
            "six seis szesc",
            "seven sept siete siedem",
            "eight huit ocho osiem",
            "nine neuf nueve dziewiec",
            "ten dix diez dziesiec",
            "eleven onze once jedenascie",
            "twelve douze doce dwanascie",
        ],
        1,
    )
    for word in spellings.split()
}
_HALF = r"(?:and a half|et demie?|y medi[ao]|i pol)"
# Each idiom is rewritten towards the plain form "1.5 hours 10 min".
_IDIOMS = [
    (r"^pt(?=\d)((?:\d+h)?)(\d+)m$", r"\1\2min"),
    (r"^p(\d+)m$", r"\1mo"),
    (r"^pt?(?=\d+[hdwy]$)", ""),
    (r"^(\d+):([0-5]\d)(?::00)?(?: ?h)?$", r"\1h\2min"),
    (r"^(\d+ ?(?:h|hrs?|heures?|godz\.?) ?[0-5]\d)$", r"\1min"),
    (r"^(?:half an?|a half|half|(?:1 )?demie?|medi[ao]|pol)[ -]", "0.5 "),
    (r"^poltor(?:a|ej) ", "1.5 "),
    (r"^an? ", "1 "),
    (rf"^(?=(?:godzin[ae]|dzien|doba|tydzien|miesiac|kwartal|rok)\b|[a-z]+ {_HALF}$)", "1 "),
    (rf"^(\d+) {_HALF} ", r"\1.5 "),
    (rf"^(\d+) ?([a-z]+) {_HALF}$", r"\1.5 \2"),
    (r"(?<=\d)[ '](?=\d{3}(?![\d/]))", ""),
]
_PART = re.compile(
    r"(?:(?:(\d+) )?(\d+/[1-9]\d*)|(\d*[.,]?\d+(?:e[+-]?\d\d?)?)\.?)[ -]?([a-z]*)(?:\(s\))?\.?"
    r"(?:,? (?:and |et |y |i )?)?"
)

# An amount, and its unit if one was written.
Parts = list[tuple[Fraction, str | None]]


def parse_duration(text: str, unit: str, written_in: str = "") -> int:
    """A whole number of `unit`. A bare number counts in `written_in` (a unit's word), or else in `unit`."""
    names = {"text": shorten(text), "example": _in_words(3, unit)}
    if not text.strip():
        raise InputError(_("The duration is missing. Write a number, such as 3 or “%(example)s”.") % names)
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}(?!\d)\D*", fold(text)):
        raise InputError(
            _("“%(text)s” could mean thousands or a fraction. Write it without a separator.") % names
        )
    parts = split_duration(text, unit, written_in)
    if parts is None and not re.match(r"-\d", fold(text)):
        raise InputError(
            _("“%(text)s” is not a duration. Write a number, such as 3 or “%(example)s”.") % names
        )
    amount = Fraction(sum(size * UNITS[written or unit] for size, written in parts or []), UNITS[unit])
    if amount <= 0:
        raise InputError(_("A duration must be more than zero, and “%(text)s” is not.") % names)
    if amount > MAX_TOTAL_DURATION:
        raise InputError(
            _("“%(text)s” is too long. All the durations together can be %(limit)s at most.")
            % {"text": names["text"], "limit": _in_words(MAX_TOTAL_DURATION, unit)}
        )
    names["nearest"] = _in_words(max(1, int(amount + Fraction(1, 2))), unit)
    if any(written and (written == "months") != (unit == "months") for _size, written in parts or []):
        raise InputError(
            _("“%(text)s” cannot be converted exactly, because months differ in length. Try “%(nearest)s”.")
            % names
        )
    if amount.denominator != 1:
        raise InputError(
            _("“%(text)s” is not a whole number in the chosen unit. Try “%(nearest)s”, or a smaller unit.")
            % names
        )
    return int(amount)


def split_duration(text: str, unit: str = "", written_in: str = "") -> Parts | None:
    """The amounts in a duration, or None if the text is not one."""
    if len(text) > 80:
        return None
    plain = fold(re.sub("(?<=[0-9])(?=[¼½¾])", " ", text)).replace("⁄", "/").removeprefix("+")
    plain = re.sub("[a-z]+", lambda word: _NUMBER_WORDS.get(word[0], word[0]), plain)
    for idiom, replacement in _IDIOMS:
        plain = re.sub(idiom, replacement, plain)
    parts: Parts = []
    position = 0
    while match := _PART.match(plain, position):
        whole, fraction, decimal, word = match.groups()
        amount = int(whole or 0) + Fraction(fraction or decimal.replace(",", "."))
        position = match.end()
        if word == "m" and unit not in ("days", "weeks"):
            word = "mo" if unit == "months" else "min"
        if not word and (parts or position < len(plain)):
            return None
        if not (word := word or written_in):
            return [(amount, None)]
        if word not in _UNIT_WORDS:
            return None
        parts.append((amount * _UNIT_WORDS[word][1], _UNIT_WORDS[word][0]))
    units = [UNITS[written or ""] for _size, written in parts]
    # Falling units keep a range, such as "2 weeks 3 weeks", from being added up.
    falling = all(larger > smaller or larger == UNITS["months"] for larger, smaller in pairwise(units))
    return parts if parts and position == len(plain) and falling else None


def find_unit_word(heading: str) -> str:
    """The unit that a heading such as "Duration (weeks)" names, or ""."""
    found = [word for word in words(heading) if word in _UNIT_WORDS and word not in ("an", "y")]
    # In "czas w dniach" and "durée d'exécution", the single letter is no unit.
    if not re.search(r"[(\[]\w[)\]]|^\w$", heading):
        found = [word for word in found if len(word) > 1]
    return max(found, key=len, default="")


def unit_of(word: str) -> str:
    """The unit that a word such as "min" stands for, or ""."""
    unit, size = _UNIT_WORDS.get(word, ("", 1))
    return unit if size == 1 else ""


def unit_names() -> dict[str, str]:
    return {
        "minutes": _("minutes"),
        "hours": _("hours"),
        "days": _("days"),
        "weeks": _("weeks"),
        "months": _("months"),
    }


def _in_words(count: int, unit: str) -> str:
    return {
        "minutes": ngettext("%(count)d minute", "%(count)d minutes", count),
        "hours": ngettext("%(count)d hour", "%(count)d hours", count),
        "days": ngettext("%(count)d day", "%(count)d days", count),
        "weeks": ngettext("%(count)d week", "%(count)d weeks", count),
        "months": ngettext("%(count)d month", "%(count)d months", count),
    }[unit] % {"count": count}
