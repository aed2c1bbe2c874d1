"""A column for each place, holding a job."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain

from collective.formats.ballot_box import BallotBox
from collective.formats.job_finder import JobFinder
from collective.formats.mapping import ColumnMap, ColumnsUnclear
from collective.formats.reading import choose, fold, shorten, subjects, tidy
from collective.formats.surveys.ordinals import PLACE_WORD, is_bare_number, is_blank, is_name, with_digits
from collective.formats.surveys.question import (
    Question,
    RowReader,
    below,
    filled,
    group_columns,
    heading_above,
    mostly,
    pack_names,
    split_heading,
    top_rows,
)
from collective.formats.tables import NO_HEADING, Row, Table
from collective.limits import MAX_JOBS
from collective.translation import gettext as _

_PLACE = re.compile(rf"(.*)(?:\b{PLACE_WORD} ?#?(\d{{1,3}})\b|\b(\d{{1,3}})\.? {PLACE_WORD}\b)(.*)")


@dataclass
class PositionColumns(Question):
    is_chosen: bool = False  # by the user, who may mean to leave a place out
    role = "place"

    def goes_on(self, row: Row, column: int, jobs: JobFinder) -> bool | None:
        cell = row.cell(column)
        if job := jobs.find(cell):
            return job not in map(jobs.find, filled([row], self.columns))
        is_trailing = column == max(self.columns) + 1 and not self.heading.cell(column)
        return (
            is_trailing and is_name(cell) and not is_blank(cell) and not is_blank(row.cell(column - 1))
        ) or None

    def prepare(self, box: BallotBox) -> RowReader:
        if not self.is_chosen:
            self._check_places(box)
            self._settle_first_row(box)
        fillers = self._fillers(box)
        box.file.layout = _("A table with a column for each place, holding an item.")
        alone = {_key(cell) for cells in self.sample() for cell in cells if cell}

        @lru_cache(maxsize=4096)
        def tie(cell: str) -> list[str]:
            """A grid of tick boxes lets several jobs share a place."""
            if fillers and (key := fillers.get(_key(cell))) and box.answers[key] == "0":
                return []
            for separator in () if box.jobs.find(cell) else ";,=|":
                parts = [part.strip() for part in cell.split(separator, MAX_JOBS)]
                if len(parts) > 1 and all(box.jobs.find(part) or fold(part) in alone for part in parts):
                    return parts
            return [cell]

        self.admit_names(
            box, lambda cells: (name for cell in cells for name in tie(cell) if not is_blank(name))
        )
        return lambda cells: pack_names(map(tie, cells), box)

    def _settle_first_row(self, box: BallotBox) -> None:
        """Without a list, a first row whose names never come again could be taken for items."""
        if self.heading is NO_HEADING and not self.table.is_turned:
            first, *others = self.sample()
            is_alone = not box.jobs.names and set(filter(None, first)).isdisjoint(chain(*others))
            if is_alone or "first-row" in box.answers:
                self.ask_about_first_row(box)

    def _check_places(self, box: BallotBox) -> None:
        positions = set(filter(None, (_position_in(self.heading.cell(column)) for column in self.columns)))
        if len(positions) == len(self.columns) and (missing := set(range(1, max(positions))) - positions):
            message = _("The table has no column for place %(place)d. Export it again with all its columns.")
            mapping = ColumnMap(self.table, self.heading, self.roles(box))
            raise ColumnsUnclear(message % {"place": min(missing)}, mapping)

    def _fillers(self, box: BallotBox) -> dict[str, str]:
        """The keys of the answers that may say of a word that it marks an empty place."""
        fillers = {_key(text): key for text, key in subjects(box.answers, "rank").items()}
        rows = [] if box.jobs.names else [Counter(filled([Row(0, c)], range(len(c)))) for c in self.sample()]
        uses = Counter(cell for row in rows for cell in row)
        for cell, count in Counter(cell for row in rows for cell in row if row[cell] > 1).items():
            if count > 1 and 3 * count > uses[cell] and _key(cell) not in fillers:
                question = _("“%(text)s” often fills several places of one ballot. What is it?")
                choices = {"0": _("A mark for an empty place"), "item": _("An item")}
                choose(box.answers, f"item:{tidy(cell)}", question % {"text": shorten(cell)}, choices)
        return fillers


def _position_in(heading: str) -> int:
    match = _PLACE.match(with_digits(heading[:1000]))
    return int(match[2] or match[3]) if match else 0


def find_numbered(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Headings that count ("1st choice", "Rank 2"), over our jobs."""
    questions = list(_numbered(table, jobs, jobs.find))
    numbered = {column for question in questions for column in question.columns}
    if questions:
        rows = below(table, questions[0].heading)
        everything = sorted(numbered | set(_columns_of(table, rows, jobs, jobs.find)))
        # One heading may be worded differently, as in "Favourite, 2nd choice, 3rd choice".
        if len(everything) > len(numbered) and _never_repeat(rows, everything):
            questions = [PositionColumns(table, questions[0].heading, everything)]
    yield from questions


def find_unnumbered(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Columns of our jobs under any heading or none, read from left to right."""
    yield from _left_to_right(table, jobs, jobs.find)


def find_by_shared_names(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Columns that draw on the same few names, whatever those are."""
    spread = Counter(
        name for column in range(table.width) for name in set(map(_key, filled(table.sample, [column])))
    )

    def is_shared(cell: str) -> bool:
        return spread[_key(cell)] > 1 and is_name(cell)

    few_rows = len(table.sample) < 12
    numbered = list(_numbered(table, jobs, is_shared)) or (
        list(_numbered(table, jobs, is_name)) if few_rows else []
    )
    for question in numbered or _left_to_right(table, jobs, is_shared):
        names_positions = all(_position_in(question.heading.cell(column)) for column in question.columns)
        rows = below(table, question.heading)
        # Two questions that take yes or no share their answers too.
        is_varied = numbered or question.heading is NO_HEADING or len(set(filled(rows, question.columns))) > 2
        if names_positions or (is_varied and _never_repeat(rows, question.columns)):
            yield question


def _key(cell: str) -> str:
    return fold(cell[:200])


def counting_headings(heading: Row) -> list[list[int]]:
    """The sets of columns whose headings differ only by a number, each in the order of those numbers."""
    readings: list[tuple[object, int, int]] = []
    for column, cell in enumerate(heading.cells):
        text = with_digits(cell[:1000])
        # Beside the place, other numbers may change too, as in "Q7[2]. Which first? [Rank 2]".
        if match := _PLACE.match(text):
            readings.append((re.sub(r"\d+", "", f"{match[1]}|{match[4]}"), column, int(match[2] or match[3])))
        parts = re.split(r"(\d{1,9})", text)
        for index in reversed(range(1, min(len(parts), 20), 2)):
            readings.append(
                (("".join(parts[:index]), "".join(parts[index + 1 :])), column, int(parts[index]))
            )
    groups = [group for group in group_columns(readings) if len(group) > 1]
    return [sorted(group, key=group.__getitem__) for group in groups]


def _is_ballot(table: Table, row: Row, columns: list[int], jobs: JobFinder) -> bool:
    """Whether a row that seems to count places only names jobs such as "Hall 1" and "Hall 2"."""
    own = filled([row], columns)
    others = (other for other in table.sample[:200] if filled([other], columns) != own)
    elsewhere = {cell for other in others for cell in other.cells}
    return mostly(own, lambda cell: jobs.find(cell) or cell in elsewhere)


def _numbered(table: Table, jobs: JobFinder, is_item: Callable[[str], object]) -> Iterator[Question]:
    for row in top_rows(table):
        rows = below(table, row)
        found = False
        for columns in counting_headings(row):
            cells = filled(rows, columns)
            holds_items = mostly(cells, is_item) and not mostly(cells, partial(_may_be_rank, jobs))
            if holds_items and not _is_ballot(table, row, columns, jobs):
                found = True
                # Qualtrics has a second row of headings.
                lower = heading_above(table, columns, is_item)
                wordings = {split_heading(lower.cell(column))[0] for column in columns}
                is_heading = (len(wordings) == 1 and all(wordings)) or any(
                    _position_in(lower.cell(column)) for column in columns
                )
                yield PositionColumns(table, max(row, lower) if is_heading else row, columns)
        if found:
            return


def _may_be_rank(jobs: JobFinder, cell: str) -> bool:
    return is_bare_number(cell) and not jobs.is_numeric_name(cell)


def _columns_of(
    table: Table, rows: list[Row], jobs: JobFinder, is_item: Callable[[str], object]
) -> list[int]:
    return [
        column
        for column in range(table.width)
        if mostly(filled(rows, [column]), lambda cell: is_item(cell) and not _may_be_rank(jobs, cell))
    ]


def _left_to_right(table: Table, jobs: JobFinder, is_item: Callable[[str], object]) -> Iterator[Question]:
    rows = below(table, NO_HEADING)
    columns = _columns_of(table, rows, jobs, is_item)
    # A lone row of names is a heading without ballots.
    if len(columns) > 1 and len(rows) > 1:
        heading = heading_above(table, columns, is_item)
        if mostly(filled(below(table, heading)[-3:], columns), is_item):
            yield PositionColumns(table, heading, columns)


def _never_repeat(rows: list[Row], columns: list[int]) -> bool:
    """Whether nearly every row names each thing once at most."""
    answers = [cells for row in rows if (cells := filled([row], columns))]
    return 5 * sum(len(set(cells)) == len(cells) for cells in answers) >= 4 * len(answers) - 3
