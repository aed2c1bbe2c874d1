"""How long each job of a list takes: as written, from its start to its end, or until the next one starts."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby
from math import ceil

from dateutil.relativedelta import relativedelta

from collective.errors import InputError
from collective.formats.dates import DateReader, read_times, split_range
from collective.formats.durations import UNITS, parse_duration, split_duration, unit_names
from collective.formats.lists.entries import ListedJob
from collective.formats.mapping import ColumnMap
from collective.formats.reading import Answers, choose, shorten, tidy
from collective.translation import gettext as _

_NOON, _DAY = 720, 1440


@dataclass
class Length:
    written: str
    text: str = ""  # as `parse_duration` reads it
    word: str = ""  # the unit of a bare number
    days: tuple[date, date] | None = None  # or else the first day, and the day after the last

    def text_in(self, unit: str) -> str:
        if not self.days:
            return self.text
        first, after = self.days
        apart, days = relativedelta(after, first), (after - first).days
        if unit == "months" and not apart.days:
            return f"{12 * apart.years + apart.months} months"
        # Monday to Friday is a week.
        if unit == "weeks" and (days % 7 == 0 or (first.weekday(), after.weekday()) == (0, 5)):
            return f"{ceil(days / 7)} weeks"
        return f"{days} days"

    def count(self, unit: str, rounded: bool = False) -> int:
        if rounded and (parts := split_duration(self.text_in(unit), unit, self.word)):
            amount = Fraction(sum(size * UNITS[own or unit] for size, own in parts), UNITS[unit])
            is_rough = (unit == "months") != (parts[0][1] == "months")
            return max(1, int(amount + Fraction(1, 2)) if is_rough else ceil(amount))
        return parse_duration(self.text_in(unit), unit, self.word)


class DurationsNeeded(InputError):
    """Read the list again with an answer `lasts:NAME` for each name: a duration, or 0 to leave it out."""

    def __init__(self, names: list[str], word: str, mapping: ColumnMap) -> None:
        super().__init__(_("The list does not say how long these take."))
        self.names = names
        self.mapping = mapping
        self.word = word  # the unit of a bare number, or "" for the chosen one


class Measurer:
    def __init__(self, entries: list[ListedJob], dates: DateReader) -> None:
        self._dates = dates
        self._until_next = dict(_gaps(entries))
        self.has_clock = any(times.start for entry in entries if (times := read_times(entry["start"])))
        # Beside times of day, a bare 45 can only be minutes.
        has_tens = any(re.fullmatch(r"\d{2,3}", entry["duration"]) for entry in entries)
        self._bare_unit = "min" if self.has_clock and has_tens else ""

    def length(self, entry: ListedJob) -> Length | None:
        """None if the row does not tell."""
        # Planning programs mark an estimate with a question mark.
        if text := tidy(entry["duration"]).rstrip("?"):
            word = entry.written_in or self._bare_unit
            return Length(text if any(map(str.isalpha, text)) else f"{text} {word}".strip(), text, word)
        start, end = (*split_range(entry["start"]), entry["end"])[:2]
        written = " – ".join(filter(None, [tidy(entry["start"]), tidy(entry["end"])]))
        begins, ends = read_times(start), read_times(end)
        is_whole_days = begins and ends and begins.day and not (begins.start or ends.start)
        if begins and not is_whole_days:
            if (minute := ends.start if ends else begins.end) is None:
                gap = 0 if end else self._until_next.get(id(entry))
                return Length(written, f"{gap} min") if gap else None
            days = 0
            if ends and begins.day and ends.day and ends.day != begins.day:
                days = (self._dates.read(ends.day).first - self._dates.read(begins.day).first).days
            minutes = minute + _DAY * days - begins.start if days else _between(begins.start, minute)
            if minutes < 0:
                raise _ends_too_early(written)
            return Length(written, f"{minutes} min") if minutes else None
        if not all(any(map(str.isdigit, text)) for text in (start, end)) or (ends and not ends.day):
            return None
        first, last = (
            self._dates.read(begins.day if begins else start),
            self._dates.read(ends.day if ends else end),
        )
        if last.last < first.first:
            raise _ends_too_early(written)
        return Length(written, days=(first.first, last.last + timedelta(days=1)))


def _ends_too_early(written: str) -> InputError:
    return InputError(_("“%(text)s” does not end after it starts.") % {"text": shorten(written)})


def _between(start: int, end: int) -> int:
    """Minutes, on a clock of twelve hours or over midnight where that gives a likely length."""
    if end < start < 13 * 60 and end + _NOON - start <= 5 * 60:
        return end + _NOON - start
    if end < start and start >= 17 * 60 and end + _DAY - start <= _NOON:
        return end + _DAY - start
    return end - start


def _gaps(entries: list[ListedJob]) -> Iterator[tuple[int, int]]:
    """For each entry's id, the minutes until the next start on its day, and in its room."""
    timed: list[tuple[int, int, ListedJob]] = []
    day, label, clock, elapsed = 0, "", 0, 0
    for entry in entries:
        day += entry.opens_day
        if not (times := read_times(entry["start"])):
            continue
        own = times.day or entry["day"]
        step = _between(clock, times.start)
        day += own != label or step < 0 or (clock > times.start and step > 5 * 60)
        label, clock, elapsed = own, times.start, elapsed + step
        timed.append((day, elapsed, entry))
    for _day, group in groupby(timed, lambda item: item[0]):
        starts = [(minute, entry) for _day, minute, entry in group]
        has_rooms = len({minute for minute, _entry in starts}) < len(starts)
        rooms = {entry["place"] for minute, entry in starts if sum(m == minute for m, _e in starts) > 1}
        for minute, entry in starts:
            later = (
                other_minute - minute
                for other_minute, other in starts
                if other_minute > minute
                and not (has_rooms and len({entry["place"], other["place"]} & rooms - {""}) > 1)
            )
            yield id(entry), next(later, 0)


def drop_shared_days(lengths: list[Length]) -> bool:
    """Some plans give as the end the day on which the next job can start. Whole weeks or months show that."""
    spans = [length for length in lengths if length.days]
    shorter = [Length("", days=(s.days[0], s.days[1] - timedelta(days=1))) for s in spans if s.days]
    for unit in ("weeks", "months"):
        texts = [length.text_in(unit) for length in shorter]
        if len(texts) > 1 and all(text.endswith(unit) and text[0] != "0" for text in texts):
            for span, exact in zip(spans, shorter, strict=True):
                span.days = exact.days
            return True
    return False


def settle_unit(lengths: list[Length], chosen: str | None, answers: Answers) -> tuple[str, bool]:
    """The unit to count in, and whether to round to it."""
    if not chosen:
        return own_unit(lengths, answers), False
    is_bare = any(own is None for length in lengths for _amount, own in _parts(length, chosen))
    if is_bare or (_all_fit(lengths, chosen) and "convert" not in answers):
        return chosen, False
    own = own_unit(lengths, {})
    if own == chosen or not _all_fit(lengths, own):
        return chosen, answers.get("convert") == "round"
    names = {"own": unit_names()[own], "chosen": unit_names()[chosen]}
    choices = {
        "switch": _("Count in %(own)s") % names,
        "round": _("Keep counting in %(chosen)s, and round the durations") % names,
    }
    question = _("This list is in %(own)s, which do not make whole %(chosen)s. What should be done?") % names
    return (own, False) if choose(answers, "convert", question, choices) == "switch" else (chosen, True)


def own_unit(lengths: list[Length], answers: Answers) -> str:
    """The largest unit, no larger than any that is written, in which every duration is whole."""
    spans = [length for length in lengths if length.days]
    whole = (unit for unit in ("months", "weeks") if all(s.text_in(unit).endswith(unit) for s in spans))
    of_spans = next(whole, "days")
    parts = [
        part for length in lengths for part in split_duration(length.text_in(of_spans), "", length.word) or []
    ]
    written = {unit for _amount, unit in parts if unit}
    if not written:
        return "days"
    if any(unit is None for _amount, unit in parts):
        question = _("Some durations name their unit and others do not. In which unit are the bare numbers?")
        return choose(answers, "unit", question, unit_names())
    smallest = min(written, key=UNITS.__getitem__)
    for unit in reversed(UNITS):
        is_whole = all(amount * UNITS[own or unit] % UNITS[unit] == 0 for amount, own in parts)
        if is_whole and UNITS[unit] <= UNITS[smallest] and (unit == "months") == (smallest == "months"):
            return unit
    return smallest


def _parts(length: Length, unit: str) -> list[tuple[Fraction, str | None]]:
    return split_duration(length.text_in(unit), unit, length.word) or [(Fraction(), None)]


def _all_fit(lengths: list[Length], unit: str) -> bool:
    with suppress(InputError):
        return all(length.count(unit) for length in lengths)
    return False
