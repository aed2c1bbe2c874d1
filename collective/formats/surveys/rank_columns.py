"""A column for each job, holding its rank."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from collective.formats.ballot_box import BallotBox
from collective.formats.cells import unguard_cell
from collective.formats.export import COUNT_HEADING, RANK_PREFIX
from collective.formats.job_finder import JobFinder
from collective.formats.reading import fold, tidy
from collective.formats.surveys.ordinals import is_rank
from collective.formats.surveys.question import (
    Question,
    RowReader,
    below,
    filled,
    group_columns,
    mostly,
    top_rows,
    wordings,
)
from collective.formats.surveys.rank_sample import RankSample, fills_a_rank
from collective.formats.surveys.ranks import rank_reader
from collective.formats.tables import Row, Table
from collective.limits import MAX_JOBS
from collective.translation import gettext as _


@dataclass
class RankColumns(Question):
    names: list[str]
    doubtful: Sequence[int] = ()
    role = "rank"

    def doubts(self) -> Sequence[int]:
        return self.doubtful

    def goes_on(self, row: Row, column: int, jobs: JobFinder) -> bool:
        return fills_a_rank(row.cell(column), filled([row], self.columns))

    def prepare(self, box: BallotBox) -> RowReader:
        box.file.layout = _("A table with a column for each item, holding its rank.")
        return rank_reader(box, box.admit(self.names), self.sample(), self.letter)


def names_in_headings(heading: Row, columns: list[int], jobs: JobFinder) -> list[str]:
    """The item that each heading names, without a question's wording that all of them share."""
    texts = [tidy(unguard_cell(heading.cell(column))) for column in columns]
    if not all(texts):
        return [text or str(number) for number, text in enumerate(texts, 1)]
    readings = [{(before, after): name for before, name, after in wordings(text)} for text in texts]
    shared = set(readings[0]).intersection(*readings)
    if len(texts) < 2 or not shared or all(map(jobs.find, texts)):
        return texts
    wording = max(sorted(shared), key=lambda wording: len("".join(wording)))
    return [reading[wording] for reading in readings]


def find_exported(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Our own export, whose headings give the names exactly."""
    for row in top_rows(table):
        columns = [column for column, cell in enumerate(row.cells) if cell.startswith(RANK_PREFIX)]
        if columns and COUNT_HEADING in row.cells:
            names = [tidy(row.cells[column].removeprefix(RANK_PREFIX)) for column in columns]
            yield RankColumns(table, row, columns, names)
            return


def find_by_job_names(table: Table, jobs: JobFinder) -> Iterator[Question]:
    def are_ranks(cells: list[str]) -> bool:
        return mostly(cells, lambda cell: is_rank(cell) and not jobs.is_numeric_name(cell))

    return _under_job_names(table, jobs, are_ranks)


def find_worded(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Ranks in words of the survey's own, such as "Most urgent"."""

    def are_few_words(cells: list[str]) -> bool:
        return 1 < len(set(cells)) <= min(2 * len(jobs.names), len(cells) / 2) and not mostly(
            cells, jobs.find
        )

    return _under_job_names(table, jobs, are_few_words)


def _under_job_names(table: Table, jobs: JobFinder, fit: Callable[[list[str]], bool]) -> Iterator[Question]:
    """Headings that name our jobs, alone or inside the same wording."""
    folded = [fold(name) for name in jobs.all_names]
    for row in top_rows(table):
        headings = [fold(cell[:1000]) for cell in row.cells]
        readings = [
            (pattern, column, name)
            for column, heading in enumerate(headings)
            if heading and (not is_rank(heading) or jobs.is_numeric_name(heading))
            for pattern, name in _job_patterns(row.cells[column], heading, jobs, folded)
        ]
        rows = below(table, row)
        if _follows_ballots(table, row, jobs):
            return
        found = False
        for group in group_columns((pattern, column, (pattern, name)) for pattern, column, name in readings):
            if len(group) >= min(2, len(jobs.names)) and fit(filled(rows, list(group))):
                names = {column: name for column, (_pattern, name) in group.items()}
                others = {column for _pattern, column, name in readings if name in names.values()}
                pattern = next(iter(group.values()))[0]
                names |= _unknown_siblings(row, rows, pattern, names, others)
                found = True
                yield RankColumns(table, row, sorted(names), [names[column] for column in sorted(names)])
        if found:
            return


def _follows_ballots(table: Table, row: Row, jobs: JobFinder) -> bool:
    """Where rows above list the jobs in differing orders, a row of job names is one more ballot."""
    above = (other.cells for other in top_rows(table) if other.number < row.number)
    orders = {tuple(filter(None, map(jobs.find, cells))) for cells in above}
    return sum(len(order) > 1 for order in orders) > 1


def _job_patterns(
    cell: str, heading: str, jobs: JobFinder, folded: list[str]
) -> Iterator[tuple[tuple[str, str], str]]:
    if jobs.find(cell):
        yield ("", ""), tidy(cell)
        return
    for name, key in zip(jobs.all_names, folded, strict=True):
        if key and key in heading and (folded.count(key) == 1 or name in cell):
            for before, _key, after in (heading.rpartition(key), heading.partition(key)):
                if not before[-1:].isalnum() and not after[:1].isalnum():
                    yield (before, after), name


def _unknown_siblings(
    heading: Row, rows: list[Row], pattern: tuple[str, str], names: dict[int, str], others: set[int]
) -> dict[int, str]:
    """Columns of the same question under an unknown name. Ignoring them would change the ballots."""
    before, after = map(str.strip, pattern)
    sample = RankSample(rows)
    unknown = {
        column: cell
        for column, cell in enumerate(heading.cells)
        if cell
        and column not in names
        and (before or column not in others)
        and mostly(filled(rows, [column]), is_rank)
    }
    together = sample.strict_part([*names, *unknown]) if len(unknown) <= MAX_JOBS else []
    is_whole = sample.share_strict(together) > max(0.9, sample.share_strict(list(names)))
    siblings = {}
    for column, cell in unknown.items():
        if (before or after) and fold(cell).startswith(before) and fold(cell).endswith(after):
            inner = (
                name for left, name, right in wordings(cell) if (fold(left), fold(right)) == (before, after)
            )
            siblings[column] = next(inner, tidy(cell))
        elif column not in others and (
            (is_whole and column in together) or sample.belongs(column, list(names))
        ):
            siblings[column] = tidy(cell)
    return {column: name for column, name in siblings.items() if name not in names.values()}
