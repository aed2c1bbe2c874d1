"""Reads exported schedules back, and names that are hard to export."""

import csv
from io import BytesIO, StringIO

from icalendar import Calendar
from openpyxl import load_workbook

from tests.recount.making import download

AWKWARD = ["<b>x</b>", "=1+1", "a;b, c", '"Łąka" C:\\new', "#N/A", "bell\a"]
READ_BACK = [*AWKWARD[:-1], "bell"]


def events_of(consultation):
    return Calendar.from_ical(download("schedule-ics", consultation).content).events


def csv_rows(consultation):
    return list(csv.reader(StringIO(download("schedule-csv", consultation).content.decode("utf-8-sig"))))


def sheet_of(consultation):
    return load_workbook(BytesIO(download("schedule-xlsx", consultation).content)).active
