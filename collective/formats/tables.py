"""Tables from CSV, pasted cells and workbooks, with rows numbered as a spreadsheet shows them."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, islice
from typing import NamedTuple

from collective.errors import InputError
from collective.formats.reading import Answers, choose, shorten
from collective.formats.text import read_text, split_lines
from collective.formats.workbook import is_workbook, open_sheets, sheet_rows
from collective.formats.workbook_size import columns_up_to
from collective.translation import gettext as _

# How far down a heading is looked for, and how much of a table is studied to find its shape.
TOP_ROWS = 30
_SAMPLE_ROWS = 1000
_SAMPLE_CELLS = 50_000
_MAX_COLUMNS = 2000
_MAX_LINE = 5_000_000


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


NO_HEADING = Row(0, [])


@dataclass
class Table:
    name: str
    height: int
    records: Callable[[], Iterable[list[str]]]
    is_turned: bool = False  # Its rows are the file's columns.

    def rows(self, after: int = 0) -> Iterator[Row]:
        """The rows that hold something, their cells stripped."""
        for number, record in enumerate(self.records(), 1):
            if number > after and any(cells := [cell.strip() for cell in record]):
                yield Row(number, cells)

    @cached_property
    def sample(self) -> list[Row]:
        rows, size = [], 0
        rest = (Row(row.number, row.cells[:_MAX_COLUMNS]) for row in self.rows())
        for row in islice(rest, _SAMPLE_ROWS):
            rows.append(row)
            size += len(row.cells)
            if size > _SAMPLE_CELLS:
                break
        # An export may open with all the people who gave up before the ranking.
        fullest = max(map(_fullness, rows[TOP_ROWS:]), default=_MAX_COLUMNS)
        if rows and fullest < max(map(_fullness, rows)) - 1:
            rows += islice((row for row in islice(rest, 20 * len(rows)) if _fullness(row) > fullest), 200)
        return rows

    @cached_property
    def width(self) -> int:
        return max((len(row.cells) for row in self.sample), default=0)


def open_tables(data: bytes | str, answers: Answers, expected: Sequence[str] | None = None) -> list[Table]:
    if isinstance(data, bytes) and is_workbook(data):
        return workbook_tables(data)
    return [text_table(read_text(data, answers, expected))]


def workbook_tables(data: bytes) -> list[Table]:
    return [
        Table(sheet.name, sheet.total_height + 1, partial(sheet_rows, sheet)) for sheet in open_sheets(data)
    ]


def text_table(text: str) -> Table:
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    if declared and declared[1] not in '" ':
        separator = declared[1]
    else:
        separator = max("\t;,|", key=partial(_regularity, text[:100_000]))
    return separated_table(text, separator)


def separated_table(text: str, separator: str) -> Table:
    return Table("", text.count("\n") + 1, partial(_records, text, separator))


def line_table(text: str) -> Table:
    """Each row as one cell."""
    return separated_table(text, "\0")


def choose_sheet(tables: list[Table], answers: Answers) -> Table:
    if len(tables) == 1:
        return tables[0]
    sheets = {table.name: table for table in tables}
    question = _("Several sheets hold such a list. Which one should be read?")
    return sheets[choose(answers, "sheet", question, {name: name for name in sheets})]


def choose_column(answers: Answers, key: str, question: str, columns: list[int], example: Row) -> int:
    if len(columns) == 1:
        return columns[0]
    choices = {column_letter(column): shorten(example.cell(column)) or "—" for column in columns}
    return columns[list(choices).index(choose(answers, key, question, choices))]


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int | None:
    return columns_up_to(letters.encode()) - 1 if re.fullmatch("[A-Za-z]{1,3}", letters) else None


def _fullness(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _regularity(head: str, separator: str) -> float:
    """How many rows this separator cuts into the same number of cells, less those it cuts inside quotes."""
    records: list[list[str]] = []
    with suppress(csv.Error):
        records.extend(islice(csv.reader(split_lines(head), delimiter=separator, skipinitialspace=True), 200))
    widths = Counter(len(record) for record in records if len(record) > 1)
    if not widths:
        # Not cutting at all is better than cutting a few rows of a single column.
        return len(records) / 10 if separator == "\t" else 0
    broken = sum(any(cell.count('"') % 2 for cell in record) for record in records)
    cut = widths.total()
    return (max(widths.values()) + cut - broken) / 2


def _records(text: str, separator: str) -> Iterator[list[str]]:
    lines: list[str] = []

    def feed() -> Iterator[str]:
        # The added line makes a quotation mark left open in the last row show as a row of two lines.
        for line in chain(split_lines(text), "\n"):
            if len(line) > _MAX_LINE:
                raise csv.Error
            lines.append(line)
            yield line

    number = 1
    try:
        for record in csv.reader(feed(), delimiter=separator, skipinitialspace=True):
            if len(lines) > 1:
                # A stray quotation mark would swallow the next rows unnoticed.
                tight = (re.sub(r'" +', '"', line) for line in lines)
                list(csv.reader(tight, delimiter=separator, skipinitialspace=True, strict=True))
            lines.clear()
            yield record
            number += 1
    except csv.Error:
        raise InputError(
            _("Row %(row)d has a quotation mark that is never closed, or is far too long. Correct that row.")
            % {"row": number}
        ) from None
