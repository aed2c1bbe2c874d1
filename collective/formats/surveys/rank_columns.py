"""A column for each job, holding its rank."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox
from collective.formats.export import COUNT_HEADING, RANK_PREFIX
from collective.formats.job_finder import JobFinder
from collective.formats.places import pack_order
from collective.formats.reading import choose, fold, tidy
from collective.formats.surveys.ordinals import NOT_A_RANK, is_rank, read_rank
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
from collective.formats.surveys.rank_sample import RankSample, is_ranking, sorted_ranks
from collective.formats.tables import Row, Table, column_letter
from collective.limits import MAX_JOBS
from collective.translation import gettext as _


@dataclass
class RankColumns(Question):
    names: list[str]

    def prepare(self, box: BallotBox) -> RowReader:
        box.file.layout = _("A table with a column for each item, holding its rank.")
        return rank_reader(
            box, box.admit(self.names), self.sample(), lambda index: column_letter(self.columns[index])
        )


def rank_reader(
    box: BallotBox, jobs: list[int], sample: list[list[str]], letter: Callable[[int], str]
) -> RowReader:
    """Reads cells that hold the ranks of `jobs`. `letter` names the column of a cell, for messages."""
    scale = _find_scale(box, sample)
    last = max(len(jobs), len(box.jobs.names))
    # Where each job's cell is; a job without one reads a zero added at the end.
    sources = [jobs.index(job) if job in jobs else len(jobs) for job in range(1, len(box.jobs.names) + 1)]

    @lru_cache(maxsize=4096)
    def place(cell: str) -> int:
        number = read_rank(cell)
        if number is None or number == NOT_A_RANK:
            return number or 0
        if scale == "scores":
            return 1000 - number
        return number + (scale == "from-zero") if number <= last else NOT_A_RANK

    def read(cells: list[str]) -> bytes:
        ranks = [*map(place, cells), 0]
        if NOT_A_RANK in ranks:
            raise InputError(
                _("Column %(column)s does not hold a rank from 1 to %(last)d.")
                % {"column": letter(ranks.index(NOT_A_RANK)), "last": last}
            )
        ranks = [ranks[source] for source in sources]
        closed_up = {rank: place for place, rank in enumerate(sorted({0, *ranks}))}
        if len(closed_up) == 1:
            return pack_order([], box.jobs.names)
        return bytes(map(closed_up.__getitem__, ranks))

    return read


def _find_scale(box: BallotBox, sample: list[list[str]]) -> str:
    """Marks out of ten look much like ranks, but mean the opposite."""
    rows = [ranks for cells in sample if (ranks := sorted_ranks(cells))]
    if not rows or 3 * sum(map(is_ranking, rows)) >= 2 * len(rows) - 1:
        return "ranks"
    choices = {
        "ranks": _("Ranks: 1 comes first, and 0 means not ranked"),
        "from-zero": _("Ranks: 0 comes first"),
        "scores": _("Scores: the highest comes first"),
    }
    return choose(box.answers, "scale", _("Many rows do not count 1, 2, 3… What are these numbers?"), choices)


def find_exported(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Our own export, whose headings give the names exactly."""
    for row in top_rows(table):
        columns = [column for column, cell in enumerate(row.cells) if cell.startswith(RANK_PREFIX)]
        if columns and COUNT_HEADING in row.cells:
            names = [tidy(row.cells[column].removeprefix(RANK_PREFIX)) for column in columns]
            yield RankColumns(table, row, columns, names)
            return


def find_by_job_names(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Headings that name our jobs, alone or inside the same wording."""
    folded = [fold(name) for name in jobs.names]
    for row in top_rows(table):
        headings = [fold(cell[:1000]) for cell in row.cells]
        readings = [
            (pattern, column, name)
            for column, heading in enumerate(headings)
            if heading and not is_rank(heading)
            for pattern, name in _job_patterns(row.cells[column], heading, jobs, folded)
        ]
        rows = below(table, row)
        found = False
        for group in group_columns((pattern, column, (pattern, name)) for pattern, column, name in readings):
            if len(group) >= min(2, len(folded)) and mostly(filled(rows, list(group)), is_rank):
                names = {column: name for column, (_pattern, name) in group.items()}
                others = {column for _pattern, column, _name in readings}
                pattern = next(iter(group.values()))[0]
                names |= _unknown_siblings(row, rows, pattern, names, others)
                found = True
                yield RankColumns(table, row, sorted(names), [names[column] for column in sorted(names)])
        if found:
            return


def _job_patterns(
    cell: str, heading: str, jobs: JobFinder, folded: list[str]
) -> Iterator[tuple[tuple[str, str], str]]:
    if job := jobs.find(cell):
        yield ("", ""), jobs.names[job - 1]
        return
    for name, key in zip(jobs.names, folded, strict=True):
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
        elif (is_whole and column in together) or sample.belongs(column, list(names)):
            siblings[column] = tidy(cell)
    return {column: name for column, name in siblings.items() if name not in names.values()}
