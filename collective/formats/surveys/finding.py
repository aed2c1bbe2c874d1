"""Which columns of a table look like a ranking."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox
from collective.formats.job_finder import JobFinder
from collective.formats.surveys import (
    number_columns,
    order_cells,
    position_columns,
    rank_columns,
    rank_groups,
)
from collective.formats.surveys.question import Question, filled, heads_columns
from collective.formats.surveys.voter_columns import find_voter_columns
from collective.formats.tables import Table

Finder = Callable[[Table, JobFinder], Iterator[Question]]

_BY_JOBS = (rank_columns.find_by_job_names, position_columns.find_numbered, order_cells.find_orders_of_jobs)
_BY_JOBS_LOOSELY = (position_columns.find_unnumbered, rank_columns.find_worded)
_BY_SHAPE = (
    number_columns.find_bare_numbers,
    rank_groups.find_by_ranks,
    position_columns.find_by_shared_names,
    order_cells.find_orders_of_names,
)


def find_questions(tables: list[Table], whole_lines: Table | None, box: BallotBox) -> list[Question]:
    """From the surest evidence to the weakest. The first step that finds something decides."""
    jobs = box.jobs
    questions = (
        _found(tables, [rank_columns.find_exported], jobs)
        or [question for table in tables for question in find_voter_columns(table, box)]
        or find_by_jobs(tables, jobs)
        or _found([table for table in tables if not _lists_jobs(table, jobs)], _BY_SHAPE, jobs)
    )
    if whole_lines and not (questions and all(heads_columns(question.heading) for question in questions)):
        # Quotation marks that suit several columns may make no sense in one.
        with suppress(InputError):
            lists = list(order_cells.find_list_of_orders(whole_lines, jobs))
            if not questions or any(isinstance(found, order_cells.OrderCells) for found in lists):
                questions = lists
    return sorted(questions, key=lambda question: (question.table.name, min(question.columns)))


def find_by_jobs(tables: list[Table], jobs: JobFinder) -> list[Question]:
    if not jobs.names:
        return []
    return _found(tables, _BY_JOBS, jobs) or _found(tables, _BY_JOBS_LOOSELY, jobs)


def _found(tables: list[Table], finders: Sequence[Finder], jobs: JobFinder) -> list[Question]:
    questions = []
    for table in tables:
        taken: set[int] = set()
        for question in (question for find in finders for question in find(table, jobs)):
            if taken.isdisjoint(question.columns):
                questions.append(question)
                taken.update(question.columns)
    return questions


def _lists_jobs(table: Table, jobs: JobFinder) -> bool:
    """The list of jobs itself must not pass for ballots."""
    for column in range(min(table.width, 3) if len(jobs.names) > 1 else 0):
        found = [jobs.find(cell) for cell in filled(table.sample, [column]) if not cell.isdecimal()]
        if sorted(filter(None, found)) == list(range(1, len(jobs.names) + 1)):
            return True
    return False
