"""Find the ranking question in a table, and read its ballots."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox, read_count
from collective.formats.job_finder import JobFinder
from collective.formats.reading import Skipped, choose, shorten, words
from collective.formats.surveys import number_columns, order_cells, place_columns, rank_columns, rank_groups
from collective.formats.surveys.question import Question, below, filled, heads_columns, mostly, split_heading
from collective.formats.surveys.rank_words import with_plain_ranks
from collective.formats.tables import Table, column_letter
from collective.translation import gettext as _

Finder = Callable[[Table, JobFinder], Iterator[Question]]


def _refuse_row_per_job(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """The list of jobs itself, or ranks with a column for each voter, must not pass for ballots."""
    for column in range(min(table.width, 3)):
        found = [jobs.find(cell) for cell in filled(table.sample, [column]) if not cell.isdecimal()]
        if len(jobs.names) > 1 and sorted(filter(None, found)) == list(range(1, len(jobs.names) + 1)):
            raise InputError(_("This table has a row for each item. Ballots need a row for each voter."))
    return iter(())


# From the surest evidence to the weakest. The first step that finds something decides.
_BY_JOBS = (rank_columns.find_by_job_names, place_columns.find_numbered, order_cells.find_orders_of_jobs)
_BY_SHAPE = (
    number_columns.find_bare_numbers,
    rank_groups.find_by_ranks,
    place_columns.find_by_shared_names,
    order_cells.find_orders_of_names,
)
_WITHOUT_JOBS = ((rank_columns.find_exported,), _BY_SHAPE)
_WITH_JOBS = (
    (rank_columns.find_exported,),
    _BY_JOBS,
    (place_columns.find_unnumbered, rank_columns.find_worded),
    (_refuse_row_per_job,),
    _BY_SHAPE,
)

_SUMMARIES = {
    "total",
    "totals",
    "sum",
    "average",
    "mean",
    "moyenne",
    "somme",
    "media",
    "promedio",
    "suma",
    "razem",
    "średnia",
}
_COUNT = re.compile(
    r"count|(?:number of |nombre de |numero de |liczba )?"
    r"(?:ballots|voters|bulletins|votants|papeletas|votantes|glosow|wyborcow)"
)
_PERHAPS_COUNT = re.compile(
    r"(?:number of )?(?:votes|responses)|weight|frequency|multiplicity|n|poids|peso|waga|votos|voix"
)


def read_survey(tables: list[Table], whole_lines: Table | None, box: BallotBox) -> None:
    """`whole_lines` is a text file's other reading: a single column, whose orders are not in quotes."""
    tables = [with_plain_ranks(table, box) for table in tables]
    question = _choose_question(_find_questions(tables, whole_lines, box.jobs), box)
    read_places = question.prepare(box)
    count_column = _find_count_column(question, box)
    columns, width = question.columns, len(question.heading.cells)
    padding = [""] * (max(*columns, count_column or 0) + 1)
    heading = [question.heading.cell(column) for column in columns]

    def read(cells: list[str]) -> tuple[bytes, int]:
        if 0 < width < len(cells) and any(cells[width:]):
            raise InputError(_("It has more cells than the heading, so its columns may have shifted."))
        if len(cells) < len(padding):
            cells = cells + padding
        answer = [cells[column] for column in columns]
        if width and answer == heading and not heading[0].isdecimal():
            raise InputError(_("It repeats the heading."))
        if 0 not in columns and len(cells[0]) < 12 and cells[0].lower().rstrip(" :") in _SUMMARIES:
            raise InputError(_("It is a total or an average."))
        return read_places(answer), 1 if count_column is None else read_count(cells[count_column])

    for row in question.table.sample:
        if row.number < question.heading.number:
            with suppress(InputError):
                read(row.cells)
                box.file.skipped.append(Skipped(row.number, _("It stands above the heading.")))
    box.file.title = _wording(question)
    box.file.layout += " " + _("The ranking was read from %(columns)s.") % {"columns": _location(question)}
    if count_column is not None:
        box.file.layout += " " + _("Column %(column)s says how many voters cast each row.") % {
            "column": column_letter(count_column)
        }
    box.fill(question.rows(), read, question.table.height)


def _find_questions(tables: list[Table], whole_lines: Table | None, jobs: JobFinder) -> list[Question]:
    questions = _first_found(tables, _WITH_JOBS if jobs.names else _WITHOUT_JOBS, jobs)
    if whole_lines and not (questions and all(heads_columns(question.heading) for question in questions)):
        # Quotation marks that suit several columns may make no sense in one.
        with suppress(InputError):
            lists = list(order_cells.find_list_of_orders(whole_lines, jobs))
            if not questions or any(isinstance(found, order_cells.OrderCells) for found in lists):
                questions = lists
    if not questions:
        raise InputError(
            _(
                "No ballots were found. The file should be PrefLib, BLT or ABIF, or a table with a column "
                "for each item holding its rank, a column for each place holding an item, or the whole "
                "order in one cell."
            )
        )
    return questions


def _first_found(tables: list[Table], steps: Sequence[Sequence[Finder]], jobs: JobFinder) -> list[Question]:
    questions: list[Question] = []
    for finders in steps:
        for table in tables:
            taken: set[int] = set()
            for question in (question for find in finders for question in find(table, jobs)):
                if taken.isdisjoint(question.columns):
                    questions.append(question)
                    taken.update(question.columns)
        if questions:
            break
    return questions


def _choose_question(questions: list[Question], box: BallotBox) -> Question:
    if len(questions) == 1:
        return questions[0]
    questions.sort(key=lambda question: (question.table.name, min(question.columns)))
    choices = {
        str(number): f"{shorten(_wording(question) or question.heading.cell(question.columns[0]), 100)} "
        f"({_location(question)})".strip()
        for number, question in enumerate(questions, 1)
    }
    prompt = _("The file holds several rankings. Which one should be read?")
    return questions[int(choose(box.answers, "question", prompt, choices)) - 1]


def _wording(question: Question) -> str:
    heading = question.heading.cell(question.columns[0])
    wording = heading if len(question.columns) == 1 else split_heading(heading)[0]
    return shorten(re.sub(r"^\d+\. ", "", wording), 200)


def _location(question: Question) -> str:
    names = {"first": column_letter(min(question.columns)), "last": column_letter(max(question.columns))}
    columns = (
        _("column %(first)s") if len(question.columns) == 1 else _("columns %(first)s to %(last)s")
    ) % names
    if not question.table.name:
        return columns
    return _("%(columns)s of the sheet “%(sheet)s”") % {"columns": columns, "sheet": question.table.name}


def _find_count_column(question: Question, box: BallotBox) -> int | None:
    rows = below(question.table, question.heading)
    for column, cell in enumerate(question.heading.cells):
        heading = " ".join(words(cell[:40]))
        is_count = _COUNT.fullmatch(heading)
        if column in question.columns or not (is_count or _PERHAPS_COUNT.fullmatch(heading)):
            continue
        cells = filled(rows, [column])
        counts_rows = len(cells) > 3 and cells == [str(number) for number in range(1, len(cells) + 1)]
        if not mostly(cells, re.compile(r"\d+(?:[.,]0+)?").fullmatch):
            continue
        prompt = _("Does the column “%(name)s” say how many voters cast each row?") % {"name": shorten(cell)}
        choices = {"yes": _("Yes"), "no": _("No: each row is one voter")}
        if (is_count and not counts_rows) or choose(box.answers, "counts", prompt, choices) == "yes":
            return column
    return None
