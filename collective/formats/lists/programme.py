"""The limits of a whole programme: a title under the list, then a row with a label and a value for each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import takewhile

from collective.errors import InputError
from collective.formats.cells import unguard_cell
from collective.formats.dates import DateReader
from collective.formats.lists.headings import meaning_of
from collective.formats.lists.sharing import word_key
from collective.formats.money import find_currency, parse_money, same_currency
from collective.formats.reading import (
    AmbiguityError,
    Skipped,
    fold,
    is_total,
    list_some,
    shorten,
    tidy,
    words,
)
from collective.formats.tables import Row, Table
from collective.scheduling.plans.plan import MAX_CREWS
from collective.translation import gettext as _

# What we write is never translated, so the reader is sure of it.
TITLE = "Limits of the programme"
_MONTHS = "January February March April May June July August September October November December"

_TITLE = re.compile(
    r"limits of the program(?:me)?|limites (?:du programme|del programa)|(?:limity|ograniczenia) programu"
)
_CREWS = (
    r"(?:number of |nombre d |nombre de |numero de )?(?:crews|rooms|equipes|salles|cuadrillas|salas)"
    r"|liczba (?:ekip|sal)|ekipy|sale"
)
_PATTERNS = {
    "first_day": r"first day|premier jour|primer dia|pierwszy dzien",
    "last_day": r"last day|dernier jour|ultimo dia|ostatni dzien",
    "pauses": r"pauses?|interruption|pausa|przestoj|przerwa",
    "crews": _CREWS,
    "yearly": r"budget each year|(?:yearly|annual) budget|budget annuel|presupuesto anual|roczny budzet"
    r"|budzet roczny",
    "once": r"budget in all|total budget|budget total|presupuesto total|laczny budzet|budzet laczny",
    "by_year": r"(?:budget|presupuesto|budzet)(?: for| pour| de| para| na)? (2[01]\d\d)",
    "budget_starts": r"first day of the budget|premier jour du budget|primer dia del presupuesto"
    r"|pierwszy dzien budzetu",
    "currency": r"currency|monnaie|devise|moneda|waluta",
}
_LABELS = {name: re.compile(pattern) for name, pattern in _PATTERNS.items()}
_BUDGETS = ("yearly", "once", "by_year")


@dataclass
class Programme:
    """What a file does not say is None, or empty. A budget is given in one of three ways."""

    first_day: date | None = None
    last_day: date | None = None
    pauses: list[tuple[str, str]] = field(default_factory=list)  # first and last day, such as "12-01"
    crews: int | None = None  # where there are no kinds
    kinds: dict[str, int] = field(default_factory=dict)
    yearly: int | None = None
    once: int | None = None
    by_year: dict[int, int] = field(default_factory=dict)
    budget_starts: date | None = None
    currency: str = ""

    @property
    def has_budget(self) -> bool:
        return self.yearly is not None or self.once is not None or bool(self.by_year)

    def amounts_from(self, payday: date) -> list[int]:
        """`by_year` for consecutive years from this day. One that is not named brings nothing."""
        if min(self.by_year) < payday.year:
            message = _("The file has a budget for %(year)s, but the budget only starts on %(date)s.")
            raise InputError(message % {"year": min(self.by_year), "date": payday.isoformat()})
        return [self.by_year.get(year, 0) for year in range(payday.year, max(self.by_year) + 1)]


def programme_rows(programme: Programme) -> list[tuple[str, str]]:
    rows: list[tuple[str, object]] = [
        ("First day", programme.first_day),
        ("Last day", programme.last_day),
        *(("Pause", " to ".join(map(_day_of_year, pause))) for pause in programme.pauses),
        ("Crews", programme.crews),
        *((f"Crews: {kind}", count) for kind, count in programme.kinds.items()),
        ("Budget each year", programme.yearly),
        ("Budget in all", programme.once),
        *((f"Budget {year}", amount) for year, amount in programme.by_year.items()),
        ("First day of the budget", programme.budget_starts),
        ("Currency", programme.currency or None),
    ]
    return [(label, str(value)) for label, value in rows if value is not None]


def _day_of_year(text: str) -> str:
    """In words, since a spreadsheet would turn "12-01" into a date of this year."""
    month, day = map(int, text.split("-"))
    return f"{day} {_MONTHS.split()[month - 1]}"


def split_programme(table: Table) -> tuple[Table, list[Row]]:
    """The table without the limits, and their rows. These run to its end, or to the list's headings."""
    title = next((row for row in table.sample if _is_title(row)), None)
    if title is None:
        return table, []
    below = (row for row in table.sample if row.number > title.number)
    rows = list(takewhile(lambda row: not _is_heading(row), below))
    taken = {row.number for row in [title, *rows]}

    def records() -> Iterator[list[str]]:
        return ([] if number in taken else record for number, record in enumerate(table.records(), 1))

    return Table(table.name, table.height, records), rows


def _is_title(row: Row) -> bool:
    """An item of that name would have a duration beside it."""
    texts = [cell[:80] for cell in row.cells if cell][:10]
    is_named = any(_TITLE.fullmatch(" ".join(words(text))) for text in texts)
    return is_named and not any(map(str.isdigit, "".join(texts)))


def _is_heading(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    return not any(map(_meaning, cells)) and len(set(map(meaning_of, cells)) - {""}) > 1


def _meaning(label: str) -> str:
    start, _colon, kind = label[:200].partition(":")
    plain = " ".join(words(re.sub(r"\(.*\)", "", start)))
    name = next((name for name, pattern in _LABELS.items() if pattern.fullmatch(plain)), "")
    if kind.strip():
        return "kinds" if name == "crews" else ""
    return name


def read_programme(rows: Sequence[Row], dates: DateReader) -> tuple[Programme, list[Skipped]]:
    """Also the rows that say nothing. One that cannot be read refuses the file: a limit would be lost."""
    reader, skipped, faults = _Reader(dates), [], []
    for row in rows:
        cells = [unguard_cell(cell) for cell in row.cells if cell]
        if len(cells) < 2 or is_total(cells[0]):
            skipped.append(Skipped(row.number, _("It gives no limit.")))
            continue
        try:
            reader.read(cells)
        except AmbiguityError:
            raise
        except InputError as error:
            faults.append(Skipped(row.number, str(error)))
    if faults:
        raise InputError(list_some(faults))
    return reader.programme, skipped


class _Reader:
    def __init__(self, dates: DateReader) -> None:
        self.programme = Programme()
        self._dates = dates
        self._seen: set[tuple[str, object]] = set()

    def read(self, cells: list[str]) -> None:
        label = next(filter(_meaning, cells), None)
        if label is None:
            message = _(
                "“%(text)s” is not a limit such as “Last day” or “Budget 2030”. Items go above “%(title)s”."
            )
            raise InputError(message % {"text": shorten(cells[0]), "title": TITLE})
        at = cells.index(label)
        # A remark may follow the value. More figures are rather one amount, cut at its commas.
        text, *rest = [*cells[at + 1 :], *reversed(cells[:at])]
        if any(re.fullmatch(r"[\d. ]+", cell) for cell in rest):
            raise InputError(_("“%(label)s” has more than one value.") % {"label": shorten(label)})
        name = _meaning(label)
        if name == "pauses":
            self.programme.pauses.append(self._season(text))
            return
        key, value = self._key(name, label), self._value(name, label, text)
        if (seen := (name, word_key(key) if isinstance(key, str) else key)) in self._seen:
            raise InputError(_("“%(label)s” has more than one value.") % {"label": shorten(label)})
        self._seen.add(seen)
        if len({name for name, _key in self._seen}.intersection(_BUDGETS)) > 1 and name in _BUDGETS:
            raise InputError(_("Give the budget in one way: one sum, the same each year, or year by year."))
        if key is None:
            setattr(self.programme, name, value)
        else:
            getattr(self.programme, name)[key] = value

    def _key(self, name: str, label: str) -> str | int | None:
        if name == "kinds":
            return tidy(label.partition(":")[2])
        return int(re.findall(r"\d{4}", fold(label))[0]) if name == "by_year" else None

    def _value(self, name: str, label: str, text: str) -> object:
        if name in ("crews", "kinds"):
            if (
                not (count := re.fullmatch(r"(\d\d?)(?:[.,]0+)?", text))
                or not 1 <= int(count[1]) <= MAX_CREWS
            ):
                raise InputError(_("Give a whole number from 1 to %(most)s.") % {"most": MAX_CREWS})
            return int(count[1])
        if name in _BUDGETS:
            self._note_currency(find_currency(text) or find_currency(label), text)
            return parse_money(text, label)
        if name == "currency":
            self._note_currency(tidy(text), text)
            return tidy(text)
        period = self._dates.read(text)
        return date.fromordinal((period.last if name == "last_day" else period.first).toordinal())

    def _note_currency(self, currency: str, text: str) -> None:
        own = self.programme.currency = self.programme.currency or currency
        if currency and not same_currency(own, currency):
            raise InputError(_("“%(text)s” is in another currency than the rest.") % {"text": shorten(text)})

    def _season(self, text: str) -> tuple[str, str]:
        ends = re.split(r" ?- ?| (?:to|until|au|al|a|do|hasta) ", re.sub("^(?:from|du|od) ", "", fold(text)))
        try:
            # 2000 is a leap year, so it has every day.
            first, last = (self._dates.read(f"{end} 2000") for end in ends if re.search("[a-z]", end))
        except (InputError, ValueError):
            message = _("“%(text)s” is not a season. Write it like “1 December to 29 February”.")
            raise InputError(message % {"text": shorten(text)}) from None
        return f"{first.first:%m-%d}", f"{last.last:%m-%d}"
