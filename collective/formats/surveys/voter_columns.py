"""A column for each voter: the other layouts, turned on their side."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox, check_job_count
from collective.formats.cells import unguard_cell
from collective.formats.job_finder import JobFinder
from collective.formats.reading import Skipped, choose, is_total, tidy, words
from collective.formats.surveys.number_columns import NumberColumns
from collective.formats.surveys.ordinals import is_bare_number, is_name, is_rank
from collective.formats.surveys.position_columns import PositionColumns, counting_headings
from collective.formats.surveys.question import Question, RowReader, filled, heading_above, mostly
from collective.formats.surveys.rank_columns import RankColumns, find_by_job_names
from collective.formats.surveys.rank_sample import is_ranking, sorted_ranks
from collective.formats.tables import NO_HEADING, TOP_ROWS, Row, Table, column_letter
from collective.limits import MAX_JOBS
from collective.translation import gettext as _

_MAX_ROWS = MAX_JOBS + TOP_ROWS
_ITEMS = re.compile(
    r"(?:item|project|job|option|candidate|phase|event|task|work|proposal|projet|chantier|proyecto|obra"
    r"|propuesta)s?|projekty?|zadani[ea]"
)
_VOTERS = re.compile(
    r"(?:voter|respondent|participant|member|resident|councill?or|person|ballot|e?mail|id|votant|repondant"
    r"|votante|participante)s?|wyborca|osoba"
)
_FIGURES = re.compile(
    r"durations?|duree|duracion|trwania|weeks|months|days|cost|price|cout|prix|coste|precio|koszt|cena"
    r"|overall|result|median|points|score|total|sum|average|mean|moyenne|media|promedio|suma|razem|srednia"
)


@dataclass
class VoterColumns(Question):
    """Where a column names the items, the cells are their ranks."""

    names_column: int | None

    def roles(self, box: BallotBox) -> dict[int, str]:
        names = {} if self.names_column is None else {self.names_column: "item"}
        return dict.fromkeys(self.columns, "voter") | names

    def goes_on(self, row: Row, column: int, jobs: JobFinder) -> bool:
        is_figure = _says(_FIGURES, self.heading.cell(column))
        return column > min(self.columns) and not is_figure and is_rank(row.cell(column))

    def prepare(self, box: BallotBox) -> RowReader:
        raise NotImplementedError("The turned table is what gets prepared.")

    def read(self, box: BallotBox) -> None:
        turned = self._turned(box)
        read_places = turned.prepare(box)
        box.file.layout = _("A table with a column for each voter.")
        own = len(box.file.skipped)
        box.fill(turned.rows(), lambda cells: (read_places(cells), 1), turned.table.height)
        box.file.skipped[own:] = [
            Skipped(
                self.heading.number or 1,
                _("Column %(column)s: %(cause)s") % {"column": column_letter(number - 1), "cause": cause},
            )
            for number, cause in box.file.skipped[own:]
        ]

    def _turned(self, box: BallotBox) -> Question:
        rows = []
        for row in islice(self.rows(), _MAX_ROWS):
            name = row.cell(self.names_column or 0)
            if is_total(name) and not box.jobs.find(name):
                box.file.skipped.append(Skipped(row.number, _("It is a total or an average.")))
            elif self.names_column is not None and not tidy(name):
                box.file.skipped.append(Skipped(row.number, _("The name is missing.")))
            else:
                rows.append(row)
        if not rows:
            raise InputError(box.why_empty())
        check_job_count(len(rows))
        voters = set(self.columns)
        records = [[row.cell(c) for row in rows] if c in voters else [] for c in range(max(voters) + 1)]
        table, turned = Table("", len(records), lambda: records, is_turned=True), list(range(len(rows)))
        if self.names_column is not None:
            names = [tidy(unguard_cell(row.cell(self.names_column))) for row in rows]
            return RankColumns(table, NO_HEADING, turned, names)
        if mostly(filled(rows, self.columns), is_bare_number):
            return NumberColumns(table, NO_HEADING, turned)
        return PositionColumns(table, NO_HEADING, turned)


def find_voter_columns(table: Table, box: BallotBox) -> Iterator[Question]:
    if len(table.sample) > _MAX_ROWS or len(rows := list(islice(table.rows(), _MAX_ROWS + 1))) > _MAX_ROWS:
        return
    if box.answers.get("voters") != "rows" and len(rows) > 2:
        columns = range(max(len(row.cells) for row in rows))
        if found := _of_ranks(table, rows, columns, box) or _of_items(table, rows, columns, box):
            yield found


def _of_ranks(table: Table, rows: list[Row], columns: range, box: BallotBox) -> Question | None:
    numeric = [column for column in columns if mostly(filled(rows[1:], [column]), is_rank)]
    heading = heading_above(table, numeric, is_rank)
    if heading is NO_HEADING and _says(_ITEMS, rows[0].cell(0)):
        heading = rows[0]  # The voters have numbers for names.
    counting = {column for group in counting_headings(heading) for column in group}
    if counting.difference(numeric) or (box.jobs.names and any(find_by_job_names(table, box.jobs))):
        return None
    body = [row for row in rows if row.number > heading.number and not is_total(row.cells[0])]
    edges = sorted({*columns[:5], *columns[-2:]}.difference(numeric))
    texts = [column for column in edges if _are_names([row.cell(column) for row in body])]
    known = [column for column in texts if mostly(filled(body, [column]), box.jobs.find)]
    headed = [column for column in texts if _says(_ITEMS, heading.cell(column))]
    names = next(iter(known or headed or texts), None)
    # Numbers that stand before the names count the items.
    numeric = [column for column in numeric if column >= (names or 0)] or numeric
    down = {c: sorted_ranks(filled(body, [c])) for c in numeric if not _says(_FIGURES, heading.cell(c))}
    voters = [column for column, ranks in down.items() if ranks and ranks[len(ranks) // 2] <= len(body)]
    found = VoterColumns(table, heading, voters, names)
    if voters and box.answers.get("voters") == "columns":
        return found
    if len(voters) < 2 or 3 * sum(is_ranking(down[column]) for column in voters) < 2 * len(down):
        return None
    across = max(_share_strict([sorted_ranks(filled([row], c)) for row in body]) for c in (numeric, voters))
    strict = _share_strict(list(down.values()))
    lead = strict - across
    if known or (headed and lead > -0.3):
        return found
    # Marks from 1 to 5 down a long table also count up, but are nearly all ties.
    has_few_ties = len(voters) > 2 and mostly(voters, lambda c: 2 * len(set(down[c])) > len(down[c]))
    if names is None:
        if lead < 0.6 or len(body) < 3:
            return None
    elif lead < -0.3 or not (strict > 0.5 or has_few_ties) or _says(_VOTERS, heading.cell(names)):
        return None
    elif lead > 0.5:
        return found
    choices = {"rows": _("Each row is a voter"), "columns": _("Each column is a voter")}
    question = _("The rankings could run across the table or down it. Where are the voters?")
    return found if choose(box.answers, "voters", question, choices) == "columns" else None


def _says(pattern: re.Pattern[str], heading: str) -> bool:
    return any(map(pattern.fullmatch, words(heading[:100])))


def _of_items(table: Table, rows: list[Row], columns: range, box: BallotBox) -> Question | None:
    """No column names an item twice, while rows do."""
    lower = rows[1:]
    voters = [c for c in columns if (cells := filled(lower, [c])) and _are_distinct(cells)]
    voters = [column for column in voters if mostly(filled(lower, [column]), is_name)]
    cells = filled(lower, voters)
    distinct = set(cells)
    has_repeats = mostly(lower, lambda row: not _are_distinct(filled([row], voters)))
    if len(voters) < 3 or 2 * len(distinct) > len(cells):
        return None
    if box.answers.get("voters") != "columns" and not has_repeats:
        return None
    heading = heading_above(table, voters, lambda cell: cells.count(cell) > 1 or box.jobs.find(cell))
    if any(mostly(filled([heading], group), is_rank) for group in counting_headings(heading)):
        return None
    return VoterColumns(table, heading, voters, None)


def _are_names(cells: list[str]) -> bool:
    names = [cell for cell in cells if is_name(cell) and "@" not in cell]
    return len(cells) > 1 and len(set(names)) == len(names) and 5 * len(names) >= 4 * len(cells)


def _are_distinct(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def _share_strict(rankings: list[list[int]]) -> float:
    rankings = [ranks for ranks in rankings if ranks]
    return sum(ranks == list(range(1, len(ranks) + 1)) for ranks in rankings) / max(1, len(rankings))
