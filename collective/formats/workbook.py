"""The sheets of an XLSX or ODS file, as rows of text."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from io import BytesIO
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from collective.errors import InputError
from collective.formats.text import check_size
from collective.formats.workbook_size import check_workbook
from collective.translation import gettext as _

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def open_sheets(data: bytes) -> list[CalamineSheet]:
    """The visible sheets that hold something."""
    check_size(len(data))
    if data.startswith(_OLD_OFFICE):
        raise InputError(
            _("This is an old Office file, or it has a password. Save it as XLSX or CSV without a password.")
        )
    with _reporting_damage():
        with ZipFile(BytesIO(data)) as archive:
            parts = {name.lower() for name in archive.namelist()}
            if not parts & {"xl/workbook.xml", "content.xml"} or "xl/workbook.bin" in parts:
                raise InputError(
                    _("This is not an XLSX or ODS spreadsheet. If it is a ZIP archive, unpack it first.")
                )
            check_workbook(archive)
        workbook = CalamineWorkbook.from_filelike(BytesIO(data))
        sheets = [
            workbook.get_sheet_by_name(sheet.name)
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    if not (sheets := [sheet for sheet in sheets if sheet.start]):
        raise InputError(_("The file is empty."))
    return sheets


def sheet_rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    # The library gives the empty rows above a table, but not the empty columns to its left.
    margin = [""] * (sheet.start[1] if sheet.start else 0)
    with _reporting_damage():
        for row in sheet.iter_rows():
            yield margin + [_as_text(value) for value in row]


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the library's Rust code is not an Exception.
        raise InputError(_("The spreadsheet is damaged. Open it, and save it again.")) from error
