"""Columns of bare numbers, which may be ranks or jobs."""

from collections.abc import Iterator
from dataclasses import dataclass

from collective.formats.ballot_box import BallotBox
from collective.formats.job_finder import JobFinder
from collective.formats.surveys.bare_numbers import number_reader
from collective.formats.surveys.ordinals import is_bare_number, is_rank
from collective.formats.surveys.position_columns import counting_headings
from collective.formats.surveys.question import (
    Question,
    RowReader,
    below,
    filled,
    heading_above,
    mostly,
    split_heading,
)
from collective.formats.surveys.rank_groups import find_by_ranks, number_columns
from collective.formats.surveys.rank_sample import fills_a_rank, sorted_ranks
from collective.formats.tables import NO_HEADING, Row, Table


@dataclass
class NumberColumns(Question):
    meaning: str = ""  # "ranks" or "jobs", where the user has said so

    def roles(self, box: BallotBox) -> dict[int, str]:
        is_jobs = (self.meaning or box.answers.get("numbers")) == "jobs"
        return dict.fromkeys(self.columns, "place" if is_jobs else "rank")

    def goes_on(self, row: Row, column: int, jobs: JobFinder) -> bool:
        return fills_a_rank(row.cell(column), filled([row], self.columns))

    def prepare(self, box: BallotBox) -> RowReader:
        first = below(self.table, NO_HEADING)[0]
        counting = [str(number) for number in range(1, len(self.columns) + 1)]
        opening = next(self.cells([first]))
        stands_out = max(sorted_ranks(opening), default=0) > max(len(opening), len(box.jobs.names))
        is_doubtful = opening == counting or stands_out or "first-row" in box.answers
        if self.heading is NO_HEADING and is_doubtful and not (self.meaning or self.table.is_turned):
            self.ask_about_first_row(box)
        elif not self.meaning and self.heading == first and box.answers.get("first-row") == "ballot":
            self.heading = NO_HEADING
        headings = next(self.cells([self.heading]))
        names = [split_heading(heading)[1] for heading in headings] if all(headings) else counting
        return number_reader(box, names, self.sample(), self.letter, self.meaning)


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
