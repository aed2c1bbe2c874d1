"""The spreadsheet that an editor downloads, brings up to date, and sends back."""

from collections.abc import Sequence
from io import BytesIO

from django.utils.translation import gettext as _

from collective.formats.cells import guard_cell
from collective.formats.reading import tidy
from results.exports.text import writable
from results.models import Event
from results.progress.overview import Line
from results.progress.sheet_words import HEADINGS
from results.progress.status import Status, WorkState

_WIDTHS = {"number": 9, "name": 55, "event": 22, "start": 16, "end": 16, "expected_end": 18, "note": 50}


def sheet_to_fill_in(lines: Sequence[Line]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.worksheet.datavalidation import DataValidation

    workbook = Workbook()
    sheet = workbook.worksheets[0]
    sheet.title, sheet.freeze_panes = _("Progress"), "C2"
    sheet.append([str(HEADINGS[column]) for column in _WIDTHS])
    for heading, width in zip(sheet[1], _WIDTHS.values(), strict=True):
        heading.font = Font(bold=True)
        sheet.column_dimensions[heading.column_letter].width = width
    for row, line in enumerate(lines, 2):
        status, name = line.status, writable(tidy(line.job.local_name))
        end = status.end or status.cancelled_on
        event = line.label if line.stands_apart else _event(status)
        sheet.append([line.job.number, name, event, status.start, end, status.expected_end])
        sheet.cell(row, 2).data_type, sheet.cell(row, 2).quotePrefix = "s", guard_cell(name) != name
    choices = DataValidation("list", formula1=f'"{",".join(map(str, Event.labels))}"', allow_blank=True)
    choices.add(f"C2:C{len(lines) + 1}")
    sheet.add_data_validation(choices)
    file = BytesIO()
    workbook.save(file)
    return file.getvalue()


def _event(status: Status) -> str | None:
    if status.state == WorkState.NOT_STARTED:
        return str(Event.DELAYED.label) if status.expected_end else None
    return str(Event.STARTED.label if status.state == WorkState.RUNNING else Event(status.state).label)
