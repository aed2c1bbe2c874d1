"""Job lists, as towns and organizers keep them: a row for each job, with its name and how long it takes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from collective.errors import InputError
from collective.formats.dates import DateReader, is_date, read_times
from collective.formats.durations import parse_duration, split_duration
from collective.formats.elections.pabulib import is_pabulib, project_table
from collective.formats.lists.columns import find_heading, looks_like_job, map_list
from collective.formats.lists.details import DATE_FIELDS, Details
from collective.formats.lists.entries import ListedJob, read_entries
from collective.formats.lists.lengths import (
    DurationsNeeded,
    Length,
    Measurer,
    drop_shared_days,
    own_unit,
    settle_unit,
)
from collective.formats.lists.programme import Programme, read_programme, split_programme
from collective.formats.lists.sharing import InUse, too_many_kinds
from collective.formats.mapping import ColumnMap, ColumnsUnclear, chosen_sheets
from collective.formats.money import same_currency
from collective.formats.reading import AmbiguityError, Answers, Skipped, list_some, quote_some, shorten
from collective.formats.tables import TOP_ROWS, Row, Table, choose_sheet, text_table, workbook_tables
from collective.formats.text import read_text
from collective.formats.workbook import is_workbook
from collective.limits import MAX_JOBS, MAX_TOTAL_DURATION
from collective.scheduling.plans.plan import MAX_CREWS
from collective.translation import gettext as _

_MAX_ROWS = 3 * MAX_JOBS  # with room for titles and breaks
_CLOCK = r"\d\d?[:.h]\d\d(?: ?[ap]m)?"
_TIMED_LINE = re.compile(
    rf"(?i)({_CLOCK}(?: ?[-–—]+ ?{_CLOCK})?)(?: [-–—]|:)? +(?![ap]\.?m\b|h\b|\w+ \d\d?[:.h])([^\W\d].*)"
)


class JobRow(NamedTuple):
    name: str
    description: str
    duration: int
    price: int | None = None
    after: tuple[str, ...] = ()  # the names of the jobs that it waits for
    not_before: date | None = None
    must_end_by: date | None = None
    fixed_start: date | None = None
    splittable: bool = False
    place: str = ""
    link: str = ""
    translations: Mapping[str, Mapping[str, str]] = {}
    crew_kind: str = ""
    apart: tuple[str, ...] = ()  # words that it shares with the jobs that it must not overlap


@dataclass
class JobList:
    jobs: list[JobRow]
    skipped: list[Skipped]
    written: list[str]  # Each job's duration as the file gives it.
    unit: str
    currency: str
    mapping: ColumnMap
    notes: list[str]
    breaks: str  # "skip" or "keep", as they were treated, or "" if there are none
    programme: Programme


def read_jobs(
    data: bytes | str,
    unit: str | None,
    answers: Answers | None = None,
    *,
    present: Sequence[Sequence[str]] = (),
    first_day: date | None = None,
    with_dates: bool = True,
    in_use: InUse | None = None,
) -> JobList:
    """Read a whole list, or refuse it with its faulty rows. With no `unit`, the file's own is used.

    Jobs may wait for those of the `present` list. A time without a day is on `first_day`.
    """
    answers, in_use = answers or {}, in_use or InUse()
    table, sheets, limits = _table(data, answers)
    # Dates in the list may settle how those under it are written, and the other way round.
    dated = [cell for row in limits for cell in row.cells]
    programme, idle = read_programme(limits, DateReader(dated + _dates_in(table) if limits else [], answers))
    in_use = in_use._replace(kinds=[*in_use.kinds, *programme.kinds])
    mapping = map_list(table, sheets, answers, in_use)
    entries = read_entries(mapping, answers)
    roles = ("start", "end", "day", *DATE_FIELDS)
    dates = DateReader(dated + [entry[role] for entry in entries for role in roles], answers)
    lengths, faults = _measure(entries, dates, answers, mapping)
    jobs = [entry for entry in entries if not entry.skipped]
    if not jobs:
        raise ColumnsUnclear(_no_jobs(), mapping)
    notes = list(mapping.notes)
    if drop_shared_days(list(lengths.values())):
        notes.append(
            _("Each end date was read as the first day after the item, which gives whole durations.")
        )
    unit, rounded = settle_unit(list(lengths.values()), unit, answers)
    durations = []
    for index, length in lengths.items():
        try:
            durations.append(length.count(unit, rounded))
        except InputError as error:
            faults.append(Skipped(entries[index].row.number, str(error)))
    if faults:
        raise ColumnsUnclear(list_some(sorted(faults), 20), mapping)
    _check_size(durations)
    details = Details(jobs, mapping, dates, answers, present, programme.first_day or first_day, in_use)
    rows = [
        JobRow(entry.name, duration=duration, **details.of(entry, with_dates))
        for entry, duration in zip(jobs, durations, strict=True)
    ]
    if len({row.crew_kind for row in rows} - {""}) > MAX_CREWS:
        raise ColumnsUnclear(too_many_kinds(), mapping)
    if details.currency and programme.currency and not same_currency(details.currency, programme.currency):
        message = _("“%(text)s” is in another currency than the rest.")
        raise InputError(message % {"text": shorten(programme.currency)})
    if kept := [entry.name for entry in jobs if entry.is_break]:
        notes.append(
            _("These look like breaks, and are on the list: %(names)s.") % {"names": quote_some(kept)}
        )
    if all(entry["duration"] and not read_times(entry["start"]) for entry in jobs):
        mapping.roles = {c: role for c, role in mapping.roles.items() if role not in ("start", "end")}
    return JobList(
        rows,
        [Skipped(entry.row.number, entry.skipped) for entry in entries if entry.skipped] + idle,
        [length.written for length in lengths.values()],
        unit,
        programme.currency or details.currency,
        mapping,
        notes + details.notes + details.sharing.notes([(r.name, r.crew_kind, r.apart) for r in rows]),
        "keep" if kept else "skip" * any(entry.is_break for entry in entries),
        programme,
    )


def read_durations(texts: list[str], unit: str | None, answers: Answers) -> tuple[list[int], str]:
    """The durations, and the unit that they are counted in."""
    unit = unit or own_unit([Length(text, text) for text in texts], answers)
    return [parse_duration(text, unit) for text in texts], unit


def _table(data: bytes | str, answers: Answers) -> tuple[Table, list[str], list[Row]]:
    """The list, the names of all sheets, and the rows with the limits of the programme."""
    tables = [table for table in _tables(data, answers) if table.sample]
    if not tables:
        raise InputError(_("The file is empty."))
    sheets = [table.name for table in tables if table.name]
    tables = chosen_sheets(answers, tables)
    headed = [table for table in tables if find_heading(table)[1] > 1]
    plausible = [table for table in tables if any(map(looks_like_job, table.sample[:TOP_ROWS]))]
    table = choose_sheet(headed or plausible or tables[:1], answers)
    if len(table.sample) > _MAX_ROWS or next(table.rows(table.sample[-1].number), None):
        raise _too_many_jobs()
    table, limits = split_programme(table)
    if not table.sample or (len(table.sample) == 1 and find_heading(table)[1]):
        raise InputError(_no_jobs())
    return table, sheets, limits


def _dates_in(table: Table) -> list[str]:
    return [cell for row in table.sample for cell in row.cells if len(cell) < 20 and is_date(cell)]


def _tables(data: bytes | str, answers: Answers) -> list[Table]:
    if isinstance(data, bytes) and is_workbook(data):
        return workbook_tables(data)
    text = read_text(data, answers)
    if is_pabulib(text):
        return [text_table(project_table(text))]
    # A programme that was pasted as text has only a space between a time and its title.
    lines = [line.strip() for line in text[:200_000].split("\n", 2 * _MAX_ROWS)]
    timed = [_TIMED_LINE.fullmatch(line[:500]) for line in lines]
    if "\t" not in text and len(text) < 200_000 and 2 * sum(map(bool, timed)) > sum(map(bool, lines)):
        records = [
            list(match.groups()) if match else [line] for line, match in zip(lines, timed, strict=True)
        ]
        return [Table("", len(records), lambda: records)]
    return [text_table(text)]


def _measure(
    entries: list[ListedJob], dates: DateReader, answers: Answers, mapping: ColumnMap
) -> tuple[dict[int, Length], list[Skipped]]:
    """The jobs' lengths by their index among the entries, and the faulty rows."""
    measurer = Measurer(entries, dates)
    lengths, faults, asked, is_open = {}, [], [], False
    first_rows: dict[str, int] = {}
    for index, entry in enumerate(entries):
        if entry.skipped:
            continue
        try:
            typed = answers.get(f"lasts:{entry.name}")
            if typed is None and (length := measurer.length(entry)):
                lengths[index] = length
            elif entry.name:
                asked.append(entry)
                word = entry.written_in or "min" * measurer.has_clock
                if typed in ("", "0"):
                    entry.skipped = _("You chose to leave it out.")
                    continue
                is_open = is_open or typed is None or not split_duration(typed, "", word)
                lengths[index] = Length(typed or "", typed or "", word)
            _check_row(entry, first_rows, len(mapping.heading.cells))
        except AmbiguityError:
            raise
        except InputError as error:
            faults.append(Skipped(entry.row.number, str(error)))
    if len(first_rows) > MAX_JOBS + (TOP_ROWS if is_open else 0):
        raise _too_many_jobs()
    if is_open and not faults:
        word = asked[0].written_in or "min" * measurer.has_clock
        raise DurationsNeeded([entry.name for entry in asked], word, mapping)
    return lengths, faults


def _check_row(entry: ListedJob, first_rows: dict[str, int], width: int) -> None:
    if width and any(entry.row.cells[width:]):
        raise InputError(_("It has more cells than the heading. Put text with a comma in quotes."))
    if not entry.name:
        raise InputError(_("The name is missing."))
    if first := first_rows.get(entry.name.casefold()):
        raise InputError(
            _("“%(name)s” is already in row %(row)d. Give each item its own name.")
            % {"name": shorten(entry.name), "row": first}
        )
    first_rows[entry.name.casefold()] = entry.row.number


def _check_size(durations: list[int]) -> None:
    if sum(durations) > MAX_TOTAL_DURATION:
        raise InputError(
            _("The durations add up to more than %(limit)d. Choose a larger unit.")
            % {"limit": MAX_TOTAL_DURATION}
        )


def _no_jobs() -> str:
    return _("No items were found. The list needs a column of names and a column of durations.")


def _too_many_jobs() -> InputError:
    return InputError(_("The list has more than %(limit)d items. Shorten it.") % {"limit": MAX_JOBS})
