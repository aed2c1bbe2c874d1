"""Read a table's ballots, and account for its other columns and rows."""

from contextlib import suppress

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox, read_count
from collective.formats.mapping import ColumnsUnclear
from collective.formats.reading import AmbiguityError, Skipped, is_total, quote_some
from collective.formats.surveys.ordinals import is_blank
from collective.formats.surveys.question import Question, below, filled, top_rows
from collective.formats.surveys.roles import Ranking, settle
from collective.formats.surveys.voter_columns import VoterColumns
from collective.formats.tables import Row, Table, column_letter
from collective.translation import gettext as _


def read_survey(tables: list[Table], whole_lines: Table | None, box: BallotBox) -> None:
    if not (tables := [table for table in tables if table.sample]):
        raise InputError(_("The file is empty."))
    box.file.is_table = True
    try:
        _read(settle(tables, whole_lines, box), box)
    except AmbiguityError as error:
        error.is_about_table = True
        raise


def _read(ranking: Ranking, box: BallotBox) -> None:
    question, mapping, file = ranking.question, ranking.mapping, box.file
    if isinstance(question, VoterColumns):
        ranking.check_nothing_is_dropped(box, had_list=True)
        question.read(box)
        # These headings are voters' names.
        file.columns = [column._replace(heading="") for column in mapping.columns()]
    else:
        _read_rows(ranking, box)
        file.title, file.columns = question.wording(), mapping.columns()
    if not file.voters:
        raise ColumnsUnclear(box.why_empty(), mapping)
    location = _("The ranking was read from %(columns)s.") % {"columns": question.location()}
    file.layout = " ".join([file.layout, location, *mapping.remarks()])
    _note_fillers(question, box)


def _read_rows(ranking: Ranking, box: BallotBox) -> None:
    question, count_column = ranking.question, ranking.count_column
    had_list = bool(box.jobs.names)
    read_places = question.prepare(box)
    # Preparing can settle what the first row is, and what bare numbers mean.
    ranking.mapping.heading = question.heading
    ranking.mapping.roles |= question.roles(box)
    ranking.check_nothing_is_dropped(box, had_list)
    columns, width = question.columns, len(question.heading.cells)
    padding = [""] * (max(*columns, count_column or 0) + 1)
    heading = [question.heading.cell(column) for column in columns]
    # The ranking may go on in a column that the first rows leave empty.
    beyond = max(columns) + 1
    is_watched = ranking.is_open(beyond) and not filled(below(question.table, question.heading), [beyond])

    def read(cells: list[str]) -> tuple[bytes, int]:
        if 0 < width < len(cells) and any(cells[width:]):
            raise InputError(_("It has more cells than the heading, so its columns may have shifted."))
        has_more = is_watched and len(cells) > beyond and cells[beyond]
        if has_more and question.goes_on(Row(0, cells), beyond, box.jobs):
            raise ranking.ask_about(beyond)
        if len(cells) < len(padding):
            cells = cells + padding
        answer = [cells[column] for column in columns]
        if width and answer == heading and not heading[0].isdecimal():
            raise InputError(_("It repeats the heading."))
        if 0 not in columns and is_total(cells[0]):
            raise InputError(_("It is a total or an average."))
        return read_places(answer), 1 if count_column is None else read_count(cells[count_column])

    for row in top_rows(question.table):
        if row.number < question.heading.number:
            with suppress(InputError):
                read(row.cells)
                box.file.skipped.append(Skipped(row.number, _("It stands above the heading.")))
    if count_column is not None:
        message = _("Column %(column)s says how many voters cast each row.")
        box.file.layout += " " + message % {"column": column_letter(count_column)}
    box.fill(question.rows(), read, question.table.height)


def _note_fillers(question: Question, box: BallotBox) -> None:
    cells = {cell for cells in question.sample() for cell in cells}
    fillers = [
        cell
        for cell in sorted(cells)
        if is_blank(cell) and len(cell) > 4 and not box.jobs.find(cell) and f"rank:{cell}" not in box.answers
    ]
    if fillers:
        box.file.layout += " " + _("These count as no answer: %(words)s.") % {"words": quote_some(fillers)}
