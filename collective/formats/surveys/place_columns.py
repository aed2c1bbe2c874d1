"""A column for each place, holding a job; and columns of bare numbers, which may be that or ranks."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox
from collective.formats.job_finder import JobFinder
from collective.formats.reading import choose, fold
from collective.formats.surveys.bare_numbers import number_reader
from collective.formats.surveys.ordinals import (
    PLACE_WORD,
    is_bare_number,
    is_blank,
    is_name,
    is_rank,
    with_digits,
)
from collective.formats.surveys.question import (
    NO_HEADING,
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
from collective.formats.surveys.rank_groups import find_by_ranks, number_columns
from collective.formats.tables import Row, Table, column_letter
from collective.translation import gettext as _


class PlaceColumns(Question):
    def prepare(self, box: BallotBox) -> RowReader:
        self._check_places()
        box.file.layout = _("A table with a column for each place, holding an item.")
        self.admit_names(box, lambda cells: (cell for cell in cells if not is_blank(cell)))
        return lambda cells: pack_names(zip(cells), box)

    def _check_places(self) -> None:
        headings = (with_digits(self.heading.cell(column)[:1000]) for column in self.columns)
        pattern = rf".*(?:\b{PLACE_WORD} ?#?(\d{{1,3}})\b|\b(\d{{1,3}})\.? {PLACE_WORD}\b)"
        matches = [re.match(pattern, heading) for heading in headings]
        places = {int(match[1] or match[2]) for match in matches if match}
        if len(places) == len(self.columns) and (missing := set(range(1, max(places))) - places):
            raise InputError(
                _("The table has no column for place %(place)d. Export it again with all its columns.")
                % {"place": min(missing)}
            )


@dataclass
class NumberColumns(Question):
    def prepare(self, box: BallotBox) -> RowReader:
        first = below(self.table, NO_HEADING)[0]
        counting = [str(number) for number in range(1, len(self.columns) + 1)]
        if self.heading is NO_HEADING and next(self.cells([first])) == counting:
            choices = {"heading": _("A heading"), "ballot": _("A ballot")}
            if (
                choose(box.answers, "first-row", _("The first row is 1, 2, 3… What is it?"), choices)
                == "heading"
            ):
                self.heading = first
        headings = next(self.cells([self.heading]))
        names = [split_heading(heading)[1] for heading in headings] if all(headings) else counting
        return number_reader(box, names, self.sample(), lambda index: column_letter(self.columns[index]))


def find_numbered(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Headings that count ("1st choice", "Rank 2"), over our jobs."""
    questions = list(_numbered(table, jobs, jobs.find))
    numbered = {column for question in questions for column in question.columns}
    if questions:
        rows = below(table, questions[0].heading)
        everything = sorted(numbered | set(_columns_of(table, rows, jobs.find)))
        # One heading may be worded differently, as in "Favourite, 2nd choice, 3rd choice".
        if len(everything) > len(numbered) and _never_repeat(rows, everything):
            questions = [PlaceColumns(table, questions[0].heading, everything)]
    yield from questions


def find_unnumbered(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Columns of our jobs under any heading or none, read from left to right."""
    yield from _left_to_right(table, jobs.find, least=2)


def find_single_choice(table: Table, jobs: JobFinder) -> Iterator[Question]:
    yield from _left_to_right(table, jobs.find, least=1)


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
    for question in numbered or _left_to_right(table, is_shared, least=2):
        if _never_repeat(below(table, question.heading), question.columns):
            yield question


def find_bare_numbers(table: Table, jobs: JobFinder) -> Iterator[Question]:
    columns = number_columns(table)
    heading = heading_above(table, columns, is_rank)
    rows = below(table, heading)
    if heading is NO_HEADING:
        counting = [str(number) for number in range(1, len(rows) + 1)]
        groups = [[column for column in columns if len(rows) < 4 or filled(rows, [column]) != counting]]
    else:
        # Among jobs of other names, "Hall 1" and "Hall 2" do not count places.
        rankings = [set(question.columns) for question in find_by_ranks(table, jobs)]
        groups = [
            group for group in counting_headings(heading) if not any(set(group) < whole for whole in rankings)
        ]
    for group in groups:
        if len(group) > 1 and mostly(filled(rows, group), is_bare_number):
            yield NumberColumns(table, heading, group)


def _key(cell: str) -> str:
    return fold(cell[:200])


def counting_headings(heading: Row) -> list[list[int]]:
    """The sets of columns whose headings differ only by a number, each in the order of those numbers."""
    readings: list[tuple[object, int, int]] = []
    for column, cell in enumerate(heading.cells):
        parts = re.split(r"(\d{1,9})", with_digits(cell[:1000]))
        for index in reversed(range(1, min(len(parts), 20), 2)):
            readings.append(
                (("".join(parts[:index]), "".join(parts[index + 1 :])), column, int(parts[index]))
            )
    groups = [group for group in group_columns(readings) if len(group) > 1]
    return [sorted(group, key=group.__getitem__) for group in groups]


def is_ballot(table: Table, row: Row, columns: list[int], jobs: JobFinder) -> bool:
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
            holds_items = mostly(cells, is_item) and not mostly(cells, is_bare_number)
            if holds_items and not is_ballot(table, row, columns, jobs):
                found = True
                # Qualtrics has a second row of headings.
                lower = heading_above(table, columns, is_item)
                yield PlaceColumns(table, max(row, lower), columns)
        if found:
            return


def _columns_of(table: Table, rows: list[Row], is_item: Callable[[str], object]) -> list[int]:
    return [
        column
        for column in range(table.width)
        if mostly(filled(rows, [column]), lambda cell: is_item(cell) and not is_bare_number(cell))
    ]


def _left_to_right(table: Table, is_item: Callable[[str], object], least: int) -> Iterator[Question]:
    rows = below(table, NO_HEADING)
    columns = _columns_of(table, rows, is_item)
    # A lone row of names is a heading without ballots.
    if len(columns) >= least and len(rows) > 1:
        heading = heading_above(table, columns, is_item)
        if not _columns_of(table, below(table, heading)[1:], is_rank)[len(columns) - 1 :] or len(rows) > 3:
            yield PlaceColumns(table, heading, columns)


def _never_repeat(rows: list[Row], columns: list[int]) -> bool:
    """Whether nearly every row names each thing once at most."""
    answers = [cells for row in rows if (cells := filled([row], columns))]
    return 5 * sum(len(set(cells)) == len(cells) for cells in answers) >= 4 * len(answers) - 3
