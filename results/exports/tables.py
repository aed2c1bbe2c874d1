"""The schedule as CSV and XLSX, with a row for each sitting, and then one for each job that is left out."""

import csv
from collections.abc import Sequence
from datetime import UTC, date, datetime
from io import BytesIO, StringIO
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from ballots.plans.calendar import CLOCK_UNITS
from collective.formats.cells import guard_cell
from results.dashboard.wanted import Wanted
from results.exports.text import writable
from results.programme import Entry, LeftOutEntry, Programme

Table = list[list[Any]]


def schedule_csv(programme: Programme) -> bytes:
    text = StringIO()
    # Quoting all text keeps it whole where a spreadsheet splits at semicolons too.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_csv_cell(value) for value in row] for row in _schedule_table(programme))
    return text.getvalue().encode("utf-8-sig")


def schedule_xlsx(programme: Programme, wanted: Sequence[Wanted] = ()) -> bytes:
    # This library is slow to load, and most web processes never need it.
    from openpyxl import Workbook

    workbook = Workbook()
    workbook.worksheets[0].title = _("Schedule")
    _fill(workbook.worksheets[0], _schedule_table(programme))
    if wanted:
        # Translators: the name of a sheet in a workbook, of at most 31 characters.
        _fill(workbook.create_sheet(pgettext("sheet", "What people wanted")), _wanted_table(wanted))
    file = BytesIO()
    workbook.save(file)
    return file.getvalue()


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.styles import Font

    sheet.freeze_panes = "A2"
    for row in table:
        sheet.append(row)
    for column in sheet.columns:
        column[0].font = Font(bold=True)
        width = max(len(str(cell.value)) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(width + 3, 60)
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type, cell.quotePrefix = "s", guard_cell(cell.value) != cell.value
            elif isinstance(cell.value, datetime):
                cell.number_format = "yyyy-mm-dd hh:mm"


def _wanted_table(wanted: Sequence[Wanted]) -> Table:
    return [
        [_("Name"), _("First choice"), _("In the top three"), _("Average place"), _("Left unranked")],
        *([writable(w.job.local_name), w.first, w.top_three, w.average_position, w.unranked] for w in wanted),
    ]


def _schedule_table(programme: Programme) -> Table:
    consultation = programme.consultation
    duration = _("Duration (%(unit)s)") % {"unit": consultation.get_unit_display()}
    if consultation.unit in CLOCK_UNITS:
        zones = [{"zone": zone} for zone in dict.fromkeys([consultation.time_zone, "UTC"])]
        times = [
            heading % zone for zone in zones for heading in (_("Starts (%(zone)s)"), _("Ends (%(zone)s)"))
        ]
    else:
        times = [_("First day"), _("Last day")]
    further = _further_columns(programme)
    rows: Table = [[_("Place"), _("Name"), duration, _("Sitting"), *times, _("Description"), *further]]
    for index, entry in enumerate(programme.entries):
        name, description = writable(entry.job.local_name), writable(entry.job.local_description) or None
        for sitting, span in enumerate(entry.sittings, 1):
            cells = [*_cells(span)[: len(times)], description, *(cells[index] for cells in further.values())]
            if sitting == 1:
                rows.append([entry.position, name, entry.job.duration if entry.position else None, 1, *cells])
            else:
                # The duration and the price stand once, so that their columns add up.
                cells = [None if isinstance(cell, int) else cell for cell in cells]
                rows.append([entry.position, name, None, sitting, *cells])
    for index, entry_left_out in enumerate(programme.left_out, len(programme.entries)):
        job, undated = entry_left_out.job, [None] * (2 + len(times))
        cells = [writable(job.local_description) or None, *(cells[index] for cells in further.values())]
        rows.append([None, writable(job.local_name), *undated, *cells])
    return rows


def _further_columns(programme: Programme) -> dict[str, list[Any]]:
    """By heading, a cell for each entry and each job that is left out. No column is empty."""
    consultation, dated, left_out = programme.consultation, programme.entries, programme.left_out
    entries: list[Entry | LeftOutEntry] = [*dated, *left_out]
    crews = [entry.crew_name for entry in dated] + [entry.job.crew_kind for entry in left_out]
    currency = {"currency": writable(consultation.currency)}
    price = _("Price (%(currency)s)") % currency if consultation.currency else _("Price")
    columns: dict[str, list[Any]] = {
        _("Room") if consultation.is_events else _("Crew"): [writable(crew) or None for crew in crews],
        price: [entry.job.price for entry in dated] + [None] * len(left_out),
        _("Location"): [writable(entry.job.place) or None for entry in entries],
        _("Status"): [entry.status_in_words or None for entry in entries],
        _("Why it is left out"): [None] * len(dated) + [writable(entry.why) or None for entry in left_out],
        # Apart, so that the first column of prices adds up to what the programme costs.
        _("%(price)s, if left out") % {"price": price}: [None] * len(dated) + [e.job.price for e in left_out],
    }
    return {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}


def _cells(span: tuple[date, date]) -> list[date]:
    """A spreadsheet knows no time zones, so times come twice: on the local clock, and in UTC."""
    moments = [moment for moment in span if isinstance(moment, datetime)]
    in_utc = [moment.astimezone(UTC) for moment in moments]
    return [moment.replace(tzinfo=None) for moment in moments + in_utc] or list(span)


def _csv_cell(value: object) -> object:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    return guard_cell(value) if isinstance(value, str) else value
