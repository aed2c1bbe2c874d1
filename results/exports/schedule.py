"""The schedule as iCalendar, CSV and XLSX, with one event or row for each sitting."""

import csv
import re
from datetime import UTC, date, datetime, timedelta
from io import BytesIO, StringIO
from typing import Any

from django.utils.translation import gettext as _

from ballots.calendar import CLOCK_UNITS
from ballots.models import State
from ballots.timetable import DatedSlot
from collective.formats.cells import guard_cell
from results.models import Result

# Neither XML nor iCalendar can hold these.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff]")


def schedule_ics(result: Result, link: str) -> bytes:
    # These libraries are slow to load, and most web processes never need them.
    from icalendar import Calendar, Event

    consultation = result.consultation
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Collective//Schedule//EN")
    calendar.add("x-wr-calname", _writable(consultation.title))
    for slot in result.timetable().slots:
        for sitting, (begins, ends) in enumerate(slot.sittings, 1):
            event = Event()
            event.add("uid", f"{consultation.slug}-{slot.job.number}-{sitting}@collective")
            event.add("dtstamp", consultation.published_at or consultation.closes_at)
            event.add("summary", _writable(_sitting_name(slot, sitting)))
            if slot.job.description:
                event.add("description", _writable(slot.job.description))
            if isinstance(begins, datetime) and isinstance(ends, datetime):
                # UTC stays exact in the hour that a change of the clocks repeats.
                begins, ends = begins.astimezone(UTC), ends.astimezone(UTC)
            else:
                ends += timedelta(days=1)
            event.add("dtstart", begins)
            event.add("dtend", ends)
            event.add("status", "CONFIRMED" if consultation.state == State.PUBLISHED else "TENTATIVE")
            event.add("transp", "OPAQUE" if consultation.is_events else "TRANSPARENT")
            event.add("url", link)
            calendar.add_component(event)
    return calendar.to_ical()


def schedule_csv(result: Result) -> bytes:
    text = StringIO()
    # Quoting all text keeps it whole where a spreadsheet splits at semicolons too.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_csv_cell(value) for value in row] for row in _table(result))
    return text.getvalue().encode("utf-8-sig")


def schedule_xlsx(result: Result) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    workbook = Workbook()
    sheet = workbook.worksheets[0]
    sheet.title = _("Schedule")
    sheet.freeze_panes = "A2"
    for row in _table(result):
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
    file = BytesIO()
    workbook.save(file)
    return file.getvalue()


def _table(result: Result) -> list[list[Any]]:
    consultation = result.consultation
    duration = _("Duration (%(unit)s)") % {"unit": consultation.get_unit_display()}
    if consultation.unit in CLOCK_UNITS:
        zones = [{"zone": zone} for zone in dict.fromkeys([consultation.time_zone, "UTC"])]
        times = [
            heading % zone for zone in zones for heading in (_("Starts (%(zone)s)"), _("Ends (%(zone)s)"))
        ]
    else:
        times = [_("First day"), _("Last day")]
    rows: list[list[Any]] = [[_("Place"), _("Name"), duration, _("Sitting"), *times, _("Description")]]
    for slot in result.timetable().slots:
        name, description = _writable(slot.job.name), _writable(slot.job.description)
        for sitting, span in enumerate(slot.sittings, 1):
            # The duration stands once, so that its column adds up.
            length = slot.job.duration if sitting == 1 else None
            rows.append([slot.place, name, length, sitting, *_cells(span)[: len(times)], description or None])
    return rows


def _cells(span: tuple[date, date]) -> list[date]:
    """A spreadsheet knows no time zones, so times come twice: on the local clock, and in UTC."""
    moments = [moment for moment in span if isinstance(moment, datetime)]
    in_utc = [moment.astimezone(UTC) for moment in moments]
    return [moment.replace(tzinfo=None) for moment in moments + in_utc] or list(span)


def _csv_cell(value: object) -> object:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    return guard_cell(value) if isinstance(value, str) else value


def _sitting_name(slot: DatedSlot, sitting: int) -> str:
    if len(slot.sittings) == 1:
        return slot.job.name
    parts = {"name": slot.job.name, "part": sitting, "parts": len(slot.sittings)}
    return _("%(name)s (part %(part)s of %(parts)s)") % parts


def _writable(text: str) -> str:
    return _UNWRITABLE.sub("", text)
