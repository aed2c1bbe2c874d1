"""A list of jobs as CSV that imports to the same list."""

import csv
from collections.abc import Sequence
from datetime import datetime
from io import StringIO

from collective.formats.cells import guard_cell
from collective.formats.jobs import JobRow
from collective.formats.lists.headings import LANGUAGES
from collective.formats.lists.programme import TITLE, Programme, programme_rows
from collective.formats.lists.sharing import join_words
from collective.formats.money import find_currency

_ALWAYS = 3


def list_as_csv(jobs: Sequence[JobRow], unit: str, currency: str, programme: Programme | None = None) -> str:
    """The headings are never translated, so the reader is sure of them. Empty columns are left out."""
    if programme and find_currency(currency) != currency:
        # It has a row of its own. In the heading, "k€" would multiply the prices and not the budget.
        currency = ""
    rows = [_cells(number, job, unit, currency) for number, job in enumerate(jobs, 1)]
    headings = list(_cells(0, JobRow("", "", 0), unit, currency))
    headings[_ALWAYS:] = [heading for heading in headings[_ALWAYS:] if any(row[heading] for row in rows)]
    table = [headings, *([row[heading] for heading in headings] for row in rows)]
    if programme:
        # The labels stand under the names, which have a wide column.
        table += [[], ["", TITLE], *(["", *row] for row in programme_rows(programme))]
    text = StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(
        [*map(guard_cell, row), *[""] * (len(headings) - len(row))] for row in table
    )
    # Excel needs the byte-order mark to read UTF-8.
    return "\ufeff" + text.getvalue()


def _cells(number: int, job: JobRow, unit: str, currency: str) -> dict[str, str]:
    cells = {
        "No.": number,
        "Name": job.name,
        f"Duration ({unit})": job.duration,
        "Description": job.description,
        f"Price ({currency})" if currency else "Price": job.price,
        "Kind of crew": job.crew_kind,
        "Not at the same time": join_words(job.apart),
        "Prerequisites": "\n".join(job.after),
        "Not before": job.not_before,
        "Must end by": job.must_end_by,
        "Fixed start": job.fixed_start,
        "Splittable": "yes" if job.splittable else "",
        "Location": job.place,
        "Link": job.link,
    }
    for field in ("name", "description"):
        for language in LANGUAGES:
            cells[f"{field.title()} ({language})"] = job.translations.get(language, {}).get(field)
    return {heading: _text(value) for heading, value in cells.items()}


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    return "" if value is None else str(value)
