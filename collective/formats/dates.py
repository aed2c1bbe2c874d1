"""Dates and times of day as people write them, in English, French, Spanish and Polish."""

import re
from calendar import monthrange
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from collective.errors import InputError
from collective.formats.reading import Answers, choose, fold, shorten
from collective.translation import gettext as _

_MONTHS = {
    spelling: month
    for month, spellings in enumerate(
        [
            "january jan janvier janv enero ene styczen stycznia sty i",
            "february feb fevrier fevr fev febrero luty lutego lut ii",
            "march mar mars marzo marzec marca iii",
            "april apr avril avr abril abr kwiecien kwietnia kwi iv",
            "may mai mayo maj maja v",
            "june jun juin junio czerwiec czerwca cze vi",
            "july jul juillet juil julio lipiec lipca lip vii",
            "august aug aout agosto ago sierpien sierpnia sie viii",
            "september sep sept septembre septiembre setiembre wrzesien wrzesnia wrz ix",
            "october oct octobre octubre pazdziernik pazdziernika paz x",
            "november nov novembre noviembre listopad listopada lis xi",
            "december dec decembre diciembre dic grudzien grudnia gru xii",
        ],
        1,
    )
    for spelling in spellings.split()
}
WEEKDAY = (
    r"(?:(?:mon|tues|wednes|thurs|fri|satur|sun)day|mon|tues?|wed|thu(?:rs?)?|fri|sat|sun"
    r"|lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche|lunes|martes|miercoles|jueves|viernes|sabado|domingo"
    r"|poniedzialek|wtorek|sroda|czwartek|piatek|sobota|niedziela)"
)
_ASIDES = re.compile(rf"\b(?:{WEEKDAY}|the|of|le|el|del?|dnia|roku)\b|(?<=\d)(?:st|nd|rd|th|er|o| ?r)\b")
_FIGURES = re.compile(r"(\d\d?) ?([-/.]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)(?!\d)")
_QUARTER = re.compile(r"[qt] ?([1-4])|([1-4]|i{1,3}|iv) ?(?:[qt]|kw|kwartal|quarter|trimestre)")

_MERIDIEM = r"(?: ?([ap])\.? ?m\.?)"
_MINUTES = r"(?:[:.]| ?h ?)([0-5]\d)(?::\d\d(?:\.\d+)?)?"
_TIME = rf"(?:(\d\d?)(?:{_MINUTES})?( ?h(?:rs?|oras)?\.?)?{_MERIDIEM}?|((?:12 ?)?noon|midi))"
_ZONE = r"(?:z|[+]\d\d:?\d\d| \(?(?:utc|gmt|bst|ces?t)\)?)"
_TIMES = re.compile(
    rf"(?:^|[\s,]|(?<=\d)t)(?:(?:from|de|od|at|a|a las|godz\.?) )?{_TIME}"
    rf"(?:(?: ?(?:-+|→|/) ?| (?:to|until|a|do|hasta) ){_TIME})?{_ZONE}?$"
)
_DASH = re.compile(r" (?:-+|→|to|until|au|al|a|do|hasta) |(?<=\d{4})-(?=\d\d?[./ ])")


class Period(NamedTuple):
    """The first and last day of a day, month, quarter or year. With a time of day, both are that moment."""

    first: date
    last: date


class Times(NamedTuple):
    day: str  # whatever stands before the times
    start: int  # minutes after midnight
    end: int | None


def read_times(text: str) -> Times | None:
    """The time of day, or the range of times, that a text ends with."""
    plain = re.sub(
        r"^([01]\d|2[0-3])([0-5][05])(?=$| ?-)|(?<=-)([01]\d)([0-5][05])$", _with_colon, fold(text[:100])
    )
    if not (match := _TIMES.search(plain)):
        return None
    first, second = match.groups()[:5], match.groups()[5:]
    if not any(first[1:] + second[1:]) or (match.start() and not any(first[1:])):
        return None
    start, end = _minutes(*first), _minutes(*second) if any(second) else None
    # In "1:30-2:15 pm", one mark serves both.
    if end and second[3] == "p" and not first[3] and start + 720 <= end:
        start += 720
    return Times(plain[: match.start()].strip(" ,-"), start, end) if max(start, end or 0) <= 1440 else None


def _with_colon(match: re.Match[str]) -> str:
    # Four figures such as 2030 are rather a year.
    return match[0] if re.fullmatch(r"20[2-5]\d", match[0]) else f"{match[0][:2]}:{match[0][2:]}"


def _minutes(hour: str, minute: str, _mark: str, half: str, noon: str) -> int:
    hours = 12 if noon else int(hour)
    if half and hours <= 12:
        hours = hours % 12 + 12 * (half == "p")
    return 60 * hours + int(minute or 0)


def split_range(text: str) -> list[str]:
    """Both ends of "1 March 2027 - 11 April 2027", or the text alone."""
    ends = _DASH.split(re.sub("^(?:from|du|del|od) ", "", fold(text[:100])))
    return ends if len(ends) == 2 and all(map(is_date, ends)) else [text]


def is_date(text: str) -> bool:
    """A bare year or count of days does not count, as it could be any number."""
    times = read_times(text)
    day = times.day if times else text
    return not day.isdecimal() and any(_period(day, is_day_first) for is_day_first in (True, False))


class DateReader:
    """`texts` are all of a file's dates, since one such as 25/04/2027 settles what 03/04/2027 means."""

    def __init__(self, texts: Iterable[str], answers: Answers) -> None:
        found = [match for text in texts for match in _FIGURES.finditer(re.sub(r"\d{4}-\d\d-\d\d", "", text))]
        self._orders = {
            int(match[1]) > 12 for match in found if (int(match[1]) > 12) != (int(match[3]) > 12)
        } or ({True} if all(match[2] == "." for match in found) else set())
        self._answers = answers

    def read(self, text: str) -> Period:
        """Raises AmbiguityError for a day that could be a month, and InputError for what is no date."""
        times = read_times(text)
        day = times.day if times else text
        period, swapped = _period(day, is_day_first=True), _period(day, is_day_first=False)
        if period and swapped and period != swapped and not self._is_day_first(text, period, swapped):
            period = swapped
        if not (period := period or swapped):
            raise InputError(
                _("“%(text)s” is not a date. Write it like 2027-12-24.") % {"text": shorten(text)}
            )
        # Spreadsheets write a day as its midnight.
        if not times or times.start % 1440 == 0:
            return period
        moment = datetime.combine(period.first, time(*divmod(times.start, 60)))
        return Period(moment, moment)

    def _is_day_first(self, text: str, period: Period, swapped: Period) -> bool:
        if len(self._orders) == 1 and "dates" not in self._answers:
            return True in self._orders
        choices = {
            "day-first": _("The day comes first: %(date)s") % {"date": period.first.isoformat()},
            "month-first": _("The month comes first: %(date)s") % {"date": swapped.first.isoformat()},
        }
        question = _("How is the date “%(text)s” written?") % {"text": shorten(text)}
        return choose(self._answers, "dates", question, choices) == "day-first"


def _period(text: str, is_day_first: bool) -> Period | None:
    # Excel shows a month as "Apr-27".
    plain = re.sub(r"^([a-z]{3,5})\.?-([2-9]\d)$", r"\1 20\2", fold(text[:60]))
    plain = " ".join(re.findall(r"[a-z]+|\d+", _ASIDES.sub(" ", plain)))
    for word in re.findall("[a-z]+", plain):
        if word in _MONTHS and not re.search(r"\b(?:kw|kwartal|trimestre)\b", plain):
            plain = re.sub(rf"\b{word}\b", f"m{_MONTHS[word]}", plain)
    try:
        # A spreadsheet's own count of days, from the year 2000 to 2099.
        if re.fullmatch(r"\d{5}", plain) and 36526 <= int(plain) <= 73050:
            day_counted = date(1899, 12, 30) + timedelta(days=int(plain))
            return Period(day_counted, day_counted)
        if match := re.fullmatch(r"(\d{4}) m?(\d\d?) (\d\d?)", plain):
            return _days(match[1], match[2], match[3])
        if match := re.fullmatch(r"(\d\d?) (m?)(\d\d?) (\d{4}|\d\d)", plain):
            day, month = (match[1], match[3]) if is_day_first or match[2] else (match[3], match[1])
            return _days(match[4], month, day)
        if match := re.fullmatch(r"m(\d\d?) (\d\d?) (\d{4}|\d\d)", plain):
            return _days(match[3], match[1], match[2])
        if match := re.fullmatch(r"m?(?P<month>\d\d?) (?P<year>\d{4})", plain) or re.fullmatch(
            r"(?P<year>\d{4}) m?(?P<month>\d\d?)", plain
        ):
            return _months(match["year"], int(match["month"]), 1)
        year = re.search(r"\b\d{4}\b", plain)
        if year and not (rest := plain.replace(year[0], "").strip()):
            return _months(year[0], 1, 12)
        if year and (quarter := _QUARTER.fullmatch(rest)):
            number = quarter[1] or quarter[2]
            return _months(year[0], 3 * (_MONTHS.get(number) or int(number)) - 2, 3)
    except ValueError:
        pass
    return None


def _days(year: str, month: str, day: str) -> Period:
    found = date(_year(year), int(month), int(day))
    return Period(found, found)


def _months(year: str, first: int, count: int) -> Period:
    last = first + count - 1
    return Period(date(_year(year), first, 1), date(_year(year), last, monthrange(_year(year), last)[1]))


def _year(text: str) -> int:
    year = int(text) + 2000 * (len(text) == 2)
    if not 1900 <= year <= 2200:
        raise ValueError(text)
    return year
