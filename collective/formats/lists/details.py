"""What a list says besides names and durations. A cell that cannot be read is named, and left out."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Any

from collective.errors import InputError
from collective.formats.dates import DateReader, read_times
from collective.formats.job_finder import JobFinder
from collective.formats.lists.entries import ListedJob
from collective.formats.lists.headings import LANGUAGES
from collective.formats.lists.sharing import InUse, Sharing
from collective.formats.mapping import ColumnMap
from collective.formats.money import UnclearMark, find_currency, find_decimal_mark, parse_money, same_currency
from collective.formats.reading import AmbiguityError, Answers, Skipped, choose, fold, shorten, tidy
from collective.formats.surveys.ordinals import is_blank
from collective.formats.surveys.splitter import Splitter
from collective.translation import gettext as _

DATE_FIELDS = {"earliest": "not_before", "deadline": "must_end_by", "fixed": "fixed_start"}

_YES = {"yes", "y", "x", "true", "1", "oui", "vrai", "si", "verdadero", "tak", "prawda"}
_NO = {"no", "n", "false", "0", "non", "faux", "falso", "nie", "falsz"}
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


class Details:
    """`present` has all the names of each job that is already on the list, which these may wait for."""

    def __init__(
        self,
        jobs: list[ListedJob],
        mapping: ColumnMap,
        dates: DateReader,
        answers: Answers,
        present: Sequence[Sequence[str]],
        first_day: date | None,
        in_use: InUse,
    ) -> None:
        self.sharing = Sharing([entry["crew"] for entry in jobs], in_use)
        self.notes: list[str] = []
        self._dates, self._answers, self._first_day = dates, answers, first_day
        self._price_heading = "".join(
            mapping.heading.cell(c) for c, r in mapping.roles.items() if r == "price"
        )
        prices = [entry["price"] for entry in jobs]
        self.currency = next(filter(None, map(find_currency, [self._price_heading, *prices])), "")
        self._mark = find_decimal_mark(prices)
        own = [[entry.name, *(entry[f"name-{language}"] for language in LANGUAGES)] for entry in jobs]
        taken = {entry.name for entry in jobs}
        known = [*own, *(names for names in present if tidy(names[0]) not in taken)]
        self._jobs = JobFinder([names[0] for names in known], [list(filter(None, names)) for names in known])
        labels = [entry["id"] for entry in jobs]
        labels = labels if any(labels) else [str(number) for number in range(1, len(jobs) + 1)]
        self._ids = {fold(label): job for job, label in enumerate(labels, 1) if labels.count(label) == 1}

    def of(self, entry: ListedJob, with_dates: bool) -> dict[str, Any]:
        """The fields of a JobRow."""
        fields: dict[str, Any] = {
            "description": _paragraphs(entry["description"]),
            "place": tidy(entry["place"]),
            "apart": self.sharing.words(entry["apart"]),
        }
        try:
            fields["crew_kind"] = self.sharing.kind(entry["crew"])
        except InputError as error:
            self._note(entry, error)
        for role in ("price", "after", "link", "splittable", *(DATE_FIELDS if with_dates else ())):
            if is_blank(entry[role]) and not (role == "after" and self._jobs.find(entry[role])):
                continue
            try:
                fields[DATE_FIELDS.get(role, role)] = self._read(entry, role)
            except AmbiguityError:
                raise
            except InputError as error:
                self._note(entry, error)
        for language in LANGUAGES:
            texts = {
                "name": tidy(entry[f"name-{language}"]),
                "description": _paragraphs(entry[f"description-{language}"]),
            }
            if texts := {field: text for field, text in texts.items() if text}:
                fields.setdefault("translations", {})[language] = texts
        return fields

    def _note(self, entry: ListedJob, error: InputError) -> None:
        self.notes.append(f"{Skipped(entry.row.number, str(error))} {_('The row was read without it.')}")

    def _read(self, entry: ListedJob, role: str) -> object:
        text = entry[role]
        if role == "price":
            return self._price(text)
        if role == "after":
            return self._prerequisites(entry)
        if role == "link":
            if not re.fullmatch(r"(?i)(?:https?://|www\.)\S+", text):
                raise InputError(_("“%(text)s” is not a web address.") % {"text": shorten(text)})
            return text if "://" in text[:8] else f"https://{text}"
        if role == "splittable":
            if fold(text) not in _YES | _NO:
                raise InputError(_("“%(text)s” is neither yes nor no.") % {"text": shorten(text)})
            return fold(text) in _YES
        return self._moment(entry, role)

    def _price(self, text: str) -> int:
        if (currency := find_currency(text)) and not same_currency(currency, self.currency):
            raise InputError(_("“%(text)s” is in another currency than the rest.") % {"text": shorten(text)})
        try:
            return parse_money(text, self._price_heading, self._mark)
        except UnclearMark:
            choices = {"point": _("A point marks decimals"), "comma": _("A comma marks decimals")}
            question = _("How is the price “%(text)s” written?") % {"text": shorten(text)}
            mark = "." if choose(self._answers, "decimals", question, choices) == "point" else ","
            return parse_money(text, self._price_heading, mark)

    def _moment(self, entry: ListedJob, role: str) -> date | None:
        text = entry[role]
        if fold(text) in _NO:
            return None
        if role == "fixed" and fold(text) in _YES:
            text = entry["start"]
        if (times := read_times(text)) and not times.day:
            day = self._dates.read(entry["day"]).first if entry["day"] else self._first_day
            if day:
                return datetime.combine(day, time(*divmod(times.start % 1440, 60)))
        period = self._dates.read(text)
        return period.last if role == "deadline" else period.first

    def _prerequisites(self, entry: ListedJob) -> tuple[str, ...]:
        names = []
        for text in self._split(
            entry["after"], ["\n", ";", ",", " + ", " & ", " and ", " et ", " y ", " i "]
        ):
            # Planning programs write "3FS" for "after number 3 has finished".
            job = self._jobs.find(text) or self._ids.get(re.sub(r"^#|(?<=\d)fs$", "", fold(text)))
            if job and self._jobs.names[job - 1] != entry.name:
                names.append(self._jobs.names[job - 1])
            elif not is_blank(text):
                message = _("It waits for “%(name)s”, which is no other item of the list.")
                self._note(entry, InputError(message % {"name": shorten(text)}))
        return tuple(dict.fromkeys(names))

    def _split(self, text: str, separators: list[str]) -> list[str]:
        if not separators or self._jobs.find(text):
            return [text]
        separator, *others = separators
        if separator not in text:
            return self._split(text, others)
        pieces = text.split("\n") if separator == "\n" else Splitter(separator, self._jobs).names(text)
        return [name for piece in pieces[:200] for name in self._split(piece, others)]


def _paragraphs(text: str) -> str:
    """Markdown gives meaning to the spaces at both ends of a line."""
    return _CONTROLS.sub("", text).strip()
