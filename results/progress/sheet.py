"""Reading a spreadsheet of progress: a row for each item, or for each thing that happened."""

from dataclasses import dataclass, field, replace
from datetime import date

from django.utils.translation import gettext as _

from ballots.models import Consultation
from collective.errors import InputError
from collective.formats.cells import unguard_cell
from collective.formats.dates import DateReader
from collective.formats.job_finder import JobFinder
from collective.formats.reading import AmbiguityError, Answers, Skipped, choose, shorten
from collective.formats.tables import TOP_ROWS, Row, Table, choose_sheet, column_letter, open_tables
from collective.web.numbers import whole_number
from results.models import Event, ProgressEntry
from results.progress.actions import Report, entry_for, left_out_of
from results.progress.sheet_words import HEADINGS, column_called, event_called, says_left_out
from results.progress.status import Status, WorkState, status_of

MAX_ROWS = 500  # a start and a finish for each item, and more
_DATES = ("on", "start", "end", "expected_end")


@dataclass
class Sheet:
    """What a spreadsheet would change, and what became of each column and row."""

    used: list[tuple[str, str]]  # each heading, and what it was read as
    unused: list[str]
    reports: list[Report] = field(default_factory=list)
    entries: list[tuple[Status, ProgressEntry]] = field(default_factory=list)  # with the status before
    faults: list[Skipped] = field(default_factory=list)
    unchanged: int = 0


def read_sheet(consultation: Consultation, content: bytes | str, answers: Answers) -> Sheet:
    """Raises AmbiguityError where it must ask."""
    names = [name for job in consultation.jobs.all() for name in job.all_names]
    tables = [table for table in open_tables(content, answers, names) if _heading_of(table)]
    if not tables:
        message = _(
            "No row has the headings “%(item)s” and “%(status)s”. Download the list to see the layout."
        )
        raise InputError(message % {"item": HEADINGS["name"], "status": HEADINGS["event"]})
    return _Reader(consultation, choose_sheet(tables, answers), answers).read()


def _heading_of(table: Table) -> Row | None:
    for row in table.sample[:TOP_ROWS]:
        meanings = set(map(column_called, row.cells))
        if "event" in meanings and meanings & {"name", "number"}:
            return row
    return None


class _Reader:
    def __init__(self, consultation: Consultation, table: Table, answers: Answers) -> None:
        self.consultation, self.answers = consultation, answers
        self.heading = _heading_of(table) or Row(0, [])
        self.rows = [row for row in table.sample if row.number > self.heading.number]
        if len(self.rows) > MAX_ROWS or sum(1 for _row in table.rows(self.heading.number)) > len(self.rows):
            raise InputError(
                _("This table is too large for a report of progress. Keep only the rows with news.")
            )
        self.columns, self.left_out = self._columns(), left_out_of(consultation)
        jobs = list(consultation.jobs.all())
        self.finder = JobFinder([job.name for job in jobs], [job.all_names for job in jobs])

    def read(self) -> Sheet:
        filled = {at for row in [self.heading, *self.rows] for at, cell in enumerate(row.cells) if cell}
        sheet = Sheet(
            [(self._title(at), str(HEADINGS[meaning])) for meaning, at in self.columns.items()],
            [self._title(at) for at in sorted(filled - set(self.columns.values()))],
        )
        cells = [self._cell(row, meaning) for row in self.rows for meaning in _DATES]
        dates = DateReader(cells, self.answers)
        at_first = status_of(self.consultation)
        statuses, news = dict(at_first), []
        for row in self.rows:
            try:
                report = self._report(row, statuses, dates)
                if report and (entry := entry_for(self.consultation, statuses, self.left_out, report)):
                    news.append((report, statuses[report.job], entry))
                    statuses[report.job] = statuses[report.job].after(entry)
            except AmbiguityError:
                raise
            except InputError as fault:
                sheet.faults.append(Skipped(row.number, str(fault)))
        for report, before, entry in news:
            # A list of events that is sent again leads back to where the item stood.
            is_new_note = entry.note and not entry.job.progress.filter(note=entry.note).exists()
            if statuses[report.job] != at_first[report.job] or is_new_note:
                sheet.reports.append(report)
                sheet.entries.append((before, entry))
        sheet.unchanged = len(self.rows) - len(sheet.entries) - len(sheet.faults)
        return sheet

    def _columns(self) -> dict[str, int]:
        found: dict[str, list[int]] = {}
        for at, cell in enumerate(self.heading.cells):
            if meaning := column_called(cell):
                found.setdefault(meaning, []).append(at)
        for meaning, columns in found.items():
            if len(columns) > 1:
                question = _("Which column should be read as “%(meaning)s”?") % {"meaning": HEADINGS[meaning]}
                choices = {str(at): f"{column_letter(at)}: {self._title(at)}" for at in columns}
                columns[:] = [int(choose(self.answers, meaning, question, choices))]
        return {meaning: columns[0] for meaning, columns in found.items()}

    def _title(self, column: int) -> str:
        return shorten(self.heading.cell(column)) or column_letter(column)

    def _cell(self, row: Row, meaning: str) -> str:
        return unguard_cell(row.cell(self.columns[meaning])) if meaning in self.columns else ""

    def _job(self, row: Row) -> int:
        name = self._cell(row, "name")
        if not (text := name or self._cell(row, "number")):
            raise InputError(_("It names no item."))
        number = self.finder.find(name) or whole_number(text)
        if number is None or not 1 <= number <= len(self.finder.names):
            raise InputError(_("“%(name)s” is not one of the items.") % {"name": shorten(text)})
        return number

    def _report(self, row: Row, statuses: dict[int, Status], dates: DateReader) -> Report | None:
        job, word, note = self._job(row), self._cell(row, "event"), self._cell(row, "note")
        days = {name: _day(dates, self._cell(row, name), name) for name in _DATES}
        if says_left_out(word):
            if job not in self.left_out:
                raise InputError(_("It is in the programme, and only a re-plan can leave it out."))
            word = ""
        if not word and not note and not any(days.values()):
            return None
        if (event := event_called(word)) is None:
            known = ", ".join(f"“{label}”" for label in Event.labels)
            problem = (
                _("“%(word)s” is not a status.") % {"word": shorten(word)} if word else _("It has no status.")
            )
            raise InputError(f"{problem} {_('Use one of these: %(words)s.') % {'words': known}}")
        return _dated(Report(job, event, note=note), statuses[job], job in self.left_out, **days)


def _day(dates: DateReader, text: str, meaning: str) -> date | None:
    """An expected end may be a month or a quarter. What has happened has a day."""
    if not text.strip("-–— "):
        return None
    first, last = dates.read(text)
    if first != last and meaning != "expected_end":
        raise InputError(_("“%(text)s” is not one day. Write it like 2027-12-24.") % {"text": shorten(text)})
    return date.fromordinal(last.toordinal())


def _dated(
    report: Report,
    now: Status,
    is_left_out: bool,
    on: date | None,
    start: date | None,
    end: date | None,
    expected_end: date | None,
) -> Report:
    """A start or a finish needs its day, as a spreadsheet is seldom sent on that day."""
    if report.event == Event.NOT_STARTED:
        if start or end:
            raise InputError(
                _("It has not started, yet has a start or an end. Correct the status or the dates.")
            )
        return replace(report, event=Event.DELAYED, expected_end=expected_end) if expected_end else report
    new_start = None if start == now.start else start
    if report.event == Event.CANCELLED:
        return replace(report, on=end or on or now.cancelled_on, started_on=new_start)
    if report.event == Event.FINISHED:
        if not (day := end or on or now.end):
            raise InputError(_("Give the day on which it ended."))
        return replace(report, on=day, started_on=new_start)
    if end:
        raise InputError(
            _("It has an end, yet is not finished. Correct the status, or make it the expected end.")
        )
    if report.event == Event.DELAYED:
        return replace(report, on=on, started_on=new_start, expected_end=expected_end)
    if not (day := start or on or now.start):
        raise InputError(_("Give the day on which it started."))
    has_moved = day == now.start and expected_end not in (None, now.expected_end)
    if now.state == WorkState.RUNNING and has_moved and not is_left_out:
        return replace(report, event=Event.DELAYED, expected_end=expected_end)
    return replace(report, on=day, expected_end=expected_end)
