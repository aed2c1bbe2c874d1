"""What each column of a table is used as. Every reader of tables reports it, and lets the user change it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from collective.errors import InputError
from collective.formats.reading import Answers, quote_some, shorten, subjects
from collective.formats.tables import NO_HEADING, TOP_ROWS, Row, Table, column_letter, column_number
from collective.translation import gettext as _

UNUSED = "unused"
UNDECIDED = ""

# A form takes only so many fields. Columns further right keep the role that was found for them.
_COLUMNS_SHOWN = 500
_ROWS_SHOWN = 5


class Column(NamedTuple):
    letter: str
    heading: str
    role: str


@dataclass
class ColumnMap:
    table: Table
    heading: Row
    roles: dict[int, str]  # by column; those left out are unused
    sheets: Sequence[str] = ()
    notes: Sequence[str] = ()  # why a column is unused although its heading is known

    def columns(self) -> list[Column]:
        """Every column that has a role or holds something."""
        held = {column for row in self.table.sample for column, cell in enumerate(row.cells) if cell}
        return [
            Column(column_letter(column), shorten(self.heading.cell(column)), self.roles.get(column, UNUSED))
            for column in sorted(held | self.roles.keys())
        ]

    def remarks(self) -> Iterator[str]:
        """What was not read for being above the table, or on another sheet."""
        if self.heading.number > self.table.sample[0].number:
            message = _("The headings are in row %(row)d. The rows above it were not read.")
            yield message % {"row": self.heading.number}
        if others := [name for name in self.sheets if name != self.table.name]:
            yield _("Sheets that were not read: %(names)s.") % {"names": quote_some(others, 20)}

    def as_dict(self) -> dict[str, Any]:
        """What the mapping screen shows."""
        columns = self.columns()[:_COLUMNS_SHOWN]
        numbers = [column_number(column.letter) or 0 for column in columns]
        above = sum(row.number <= self.heading.number for row in self.table.sample[:TOP_ROWS])
        rows = self.table.sample[: above + _ROWS_SHOWN]
        return {
            "sheet": self.table.name,
            "sheets": list(self.sheets),
            "heading_row": self.heading.number,
            "rows": [row.number for row in rows],
            "columns": [
                column._asdict() | {"cells": [[row.number, shorten(row.cell(number))] for row in rows]}
                for column, number in zip(columns, numbers, strict=True)
            ],
        }


class ColumnsUnclear(InputError):
    """Read the table again with answers such as `column:B`, and perhaps `heading-row` and `sheet`."""

    def __init__(self, cause: str, mapping: ColumnMap) -> None:
        super().__init__(cause)
        self.mapping = mapping

    def as_dict(self) -> dict[str, object]:
        return {"key": "columns", "text": str(self), "choices": [], "table": self.mapping.as_dict()}


def remapped(
    earlier: Answers, shown_sheet: str, roles: Mapping[str, str], heading_row: str | None, sheet: str | None
) -> dict[str, str]:
    """The answers after a mapping screen. What was said of one sheet's columns does not hold for another."""
    answers = {key: answer for key, answer in earlier.items() if key != "columns"}
    if sheet and sheet != shown_sheet:
        kept = {
            k: answer
            for k, answer in answers.items()
            if not k.startswith(("column:", "heading-row", "question"))
        }
        return kept | {"sheet": sheet, "columns": "show"}
    answers |= {f"column:{letter}": role for letter, role in roles.items()}
    if shown_sheet and "question" not in answers:
        answers["sheet"] = shown_sheet
    return answers | ({} if heading_row is None else {"heading-row": heading_row})


def chosen_roles(answers: Answers, allowed: Collection[str]) -> dict[int, str]:
    roles = {}
    for letter, key in subjects(answers, "column").items():
        if (column := column_number(letter)) is None:
            raise InputError(_("“%(text)s” is not the letter of a column.") % {"text": shorten(letter)})
        if answers[key] not in allowed:
            raise InputError(
                _("“%(role)s” is not a role for a column. The roles are: %(roles)s.")
                % {"role": shorten(answers[key]), "roles": ", ".join(allowed)}
            )
        roles[column] = answers[key]
    return roles


def chosen_heading(answers: Answers, table: Table, found: Row) -> Row:
    """The row that the user named, where 0 is none, or else the one that was found."""
    if (text := answers.get("heading-row")) is None:
        return found
    rows = {str(row.number): row for row in [NO_HEADING, *table.sample]}
    if text not in rows:
        raise InputError(_("Row %(row)s holds no headings.") % {"row": shorten(text)})
    return rows[text]


def chosen_sheets(answers: Answers, tables: list[Table]) -> list[Table]:
    if not tables[0].name or (name := answers.get("sheet")) is None:
        return tables
    if not (chosen := [table for table in tables if table.name == name]):
        raise InputError(
            _("The file has no sheet “%(name)s”. Its sheets are %(names)s.")
            % {"name": shorten(name), "names": quote_some((table.name for table in tables), 20)}
        )
    return chosen


def account_for(columns: Sequence[Column], labels: Mapping[str, str]) -> list[tuple[str, list[str]]]:
    """For each role, its label and its columns in words. The unused ones come last."""
    by_role: dict[str, list[str]] = {}
    for (role, is_headed), group in groupby(columns, lambda column: (column.role, bool(column.heading))):
        run = list(group)
        if is_headed:
            texts = [f"{column.letter} “{column.heading}”" for column in run]
        else:
            texts = [run[0].letter if len(run) == 1 else f"{run[0].letter}–{run[-1].letter}"]
        by_role.setdefault(role, []).extend(texts)
    return [
        (labels.get(role) or _("Not clear"), by_role[role]) for role in sorted(by_role, key=UNUSED.__eq__)
    ]
