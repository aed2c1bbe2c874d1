"""Measure a workbook before it is opened.

The spreadsheet library sets memory aside for every cell of a sheet's rectangle and for every repeat of a
text, and running out of memory there ends the process. A file of two kilobytes can ask for terabytes.
"""

import re
from functools import lru_cache
from zipfile import ZipFile

from collective.errors import InputError
from collective.limits import MAX_UNPACKED_BYTES
from collective.translation import gettext as _

_MAX_CELLS = 12_000_000
_MAX_EMPTY_CELLS = 2_000_000
_MAX_PARTS = 5000

_TAG = rb"<(?:[^\s<>:]+:)?"
_XLSX_ROW_OR_CELL = re.compile(
    _TAG + rb"""(?:(row)|c)(?=[\s/>])(?=(?:[^<]*?\sr\s*=\s*["']([A-Za-z]{0,9})(\d{0,18}))?)"""
    rb"""(?=([^<]*?\st\s*=\s*["']s["'])?)[^<]*(?:""" + _TAG + rb"(?:v|is|f)\b[^<>]*>(\d{0,9}))?"
)
_XLSX_TEXT = re.compile(_TAG + rb"si[\s/>]")
_ODS_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<]*)")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["']\+?(\d{1,18})""")
_DECLARED_COUNT = re.compile(rb"""(?:ount|text:c)\s*=\s*["']\+?(\d{1,18})""")


def check_workbook(archive: ZipFile) -> None:
    parts = archive.infolist()
    if len(parts) > _MAX_PARTS:
        raise _too_many_cells()
    _check_unpacked(sum(part.file_size for part in parts))
    text_sizes: list[int] = []
    for part in sorted(parts, key=lambda part: "sharedstrings" not in part.filename.lower()):
        with archive.open(part) as stream:
            # Reading no more than the declared size exposes a false one, by its checksum.
            xml = stream.read(part.file_size + 1)
        if sum(int(match[1]) for match in _DECLARED_COUNT.finditer(xml)) > 3 * _MAX_CELLS:
            raise _too_many_cells()
        if "sharedstrings" in part.filename.lower():
            text_sizes += map(len, _XLSX_TEXT.split(xml)[1:])
        elif part.filename.lower() == "content.xml":
            _check_ods(xml)
        else:
            _check_xlsx_sheet(xml, text_sizes)


def _check_xlsx_sheet(xml: bytes, text_sizes: list[int]) -> None:
    row = column = height = width = cells = text_size = 0
    for match in _XLSX_ROW_OR_CELL.finditer(xml):
        is_row, letters, digits, is_shared, value = match.groups()
        if is_row:
            row, column = int(digits) if digits else row + 1, 0
            continue
        column = columns_up_to(letters) if letters else column + 1
        if value is None:
            continue
        cells += 1
        height, width = max(height, row, int(digits or 0)), max(width, column)
        if height * width > _MAX_CELLS:
            raise _too_many_cells()
        if is_shared and value and int(value) < len(text_sizes):
            text_size += text_sizes[int(value)]
    _check_area(height * width, cells)
    _check_unpacked(text_size)


def _check_ods(xml: bytes) -> None:
    row = column = height = width = cells = earlier_area = text_size = 0
    row_repeats, copies, previous_end = 1, 0, 0
    for match in _ODS_PART.finditer(xml):
        kind, attributes = match.groups()
        text_size += copies * (match.start() - previous_end)
        copies, previous_end = 0, match.end()
        repeat = _ODS_REPEAT.search(attributes)
        repeats = int(repeat[1]) if repeat else 1
        if kind == b"table":
            earlier_area += height * width
            row = height = width = 0
        elif kind == b"table-row":
            row, column, row_repeats = row + repeats, 0, repeats
        else:
            column += repeats
            if b"value" in attributes or b"formula" in attributes:
                copies = repeats * row_repeats
                cells += 1
                height, width = row, max(width, column)
                text_size += copies * len(attributes) * (b"string-value" in attributes)
                if earlier_area + height * width > _MAX_CELLS:
                    raise _too_many_cells()
    _check_area(earlier_area + height * width, cells)
    _check_unpacked(text_size + copies * (len(xml) - previous_end))


@lru_cache(maxsize=1024)
def columns_up_to(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def _check_area(area: int, cells: int) -> None:
    if area > _MAX_EMPTY_CELLS + 10 * cells:
        raise _too_many_cells()


def _check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            _("The spreadsheet unpacks to more than %(limit)d MB. Save the table alone, as CSV.")
            % {"limit": MAX_UNPACKED_BYTES >> 20}
        )


def _too_many_cells() -> InputError:
    return InputError(
        _("The spreadsheet spans too many cells. Delete any cells far from the table, or save it as CSV.")
    )
