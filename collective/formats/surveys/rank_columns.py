"""A column for each job, holding its rank."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox
from collective.formats.export import COUNT_HEADING, RANK_PREFIX
from collective.formats.job_finder import JobFinder
from collective.formats.places import pack_order
from collective.formats.reading import choose, fold, tidy, words
from collective.formats.surveys.ordinals import NOT_A_RANK, is_blank, is_rank, read_rank
from collective.formats.surveys.question import (
    NO_HEADING,
    Question,
    RowReader,
    below,
    filled,
    group_columns,
    heading_above,
    mostly,
    split_heading,
    top_rows,
)
from collective.formats.tables import Row, Table, column_letter
from collective.translation import gettext as _

# Columns of small numbers that survey tools add beside the answers.
_BOOKKEEPING = {
    "id",
    "no",
    "nr",
    "lp",
    "age",
    "progress",
    "page",
    "count",
    "weight",
    "ballots",
    "voters",
    "votes",
}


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
    rows = [ranks for cells in sample if (ranks := _ranks(cells))]
    if not rows or 3 * sum(map(_is_ranking, rows)) >= 2 * len(rows) - 1:
        return "ranks"
    choices = {
        "ranks": _("Ranks: 1 comes first, and 0 means not ranked"),
        "from-zero": _("Ranks: 0 comes first"),
        "scores": _("Scores: the highest comes first"),
    }
    return choose(box.answers, "scale", _("Many rows do not count 1, 2, 3… What are these numbers?"), choices)


def _ranks(cells: Sequence[str]) -> list[int]:
    return sorted(read_rank(cell) or 0 for cell in cells if is_rank(cell))


def _is_ranking(ranks: list[int]) -> bool:
    """Whether sorted ranks count up from 1, going on after a tie as in 1, 1, 2 or as in 1, 1, 3."""
    steps = enumerate(pairwise(ranks), 2)
    return ranks[:1] == [1] and all(rank in (before, before + 1, place) for place, (before, rank) in steps)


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
                names |= _unknown_siblings(row, rows, pattern, names, others, len(folded))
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
    heading: Row,
    rows: list[Row],
    pattern: tuple[str, str],
    names: dict[int, str],
    others: set[int],
    jobs: int,
) -> dict[int, str]:
    """Columns of the same question under an unknown name. Ignoring them would change the ballots."""
    before, after = pattern
    siblings = {}
    for column, cell in enumerate(heading.cells):
        if column in names or not cell or (column in others and not before):
            continue
        if (before or after) and fold(cell).startswith(before) and fold(cell).endswith(after):
            siblings[column] = split_heading(cell)[1]
        elif _completes_rankings(rows, list(names), column, is_needed=len(names) < jobs and not before):
            siblings[column] = tidy(cell)
    return {
        column: name
        for column, name in siblings.items()
        if name not in names.values() and mostly(filled(rows, [column]), is_rank)
    }


def _completes_rankings(rows: list[Row], columns: list[int], column: int, *, is_needed: bool) -> bool:
    with_it, without = _share_strict(rows, [*columns, column]), _share_strict(rows, columns)
    return with_it > without or (
        is_needed and with_it >= without and min(columns) - 1 <= column <= max(columns) + 1
    )


def _share_strict(rows: list[Row], columns: Sequence[int]) -> float:
    """The share of the first rows whose ranks are exactly 1, 2, 3…"""
    ranked = [ranks for row in rows[:50] if (ranks := _ranks([row.cell(column) for column in columns]))]
    return sum(ranks == list(range(1, len(ranks) + 1)) for ranks in ranked) / max(1, len(ranked))


def number_columns(table: Table) -> list[int]:
    rows = below(table, NO_HEADING)
    # The first rows may be titles and headings, so a short table is judged by its end.
    rows = rows[min(30, len(rows) // 2) :]
    return [column for column in range(table.width) if mostly(filled(rows, [column]), is_rank)]


def find_by_ranks(table: Table, jobs: JobFinder) -> Iterator[Question]:
    """Columns that together hold rankings, whatever their headings name."""
    heading = heading_above(table, number_columns(table), is_rank)
    rows = below(table, heading)
    by_question: dict[str, list[int]] = defaultdict(list)
    for column, cell in enumerate(heading.cells):
        cells = filled(rows, [column])
        if not is_blank(cell) and (not cells or mostly(cells, is_rank)):
            by_question[split_heading(cell)[0]].append(column)
    loose = by_question.pop("", [])
    for columns in by_question.values():
        if _hold_rankings(rows, columns):
            yield RankColumns(table, heading, columns, [split_heading(heading.cells[c])[1] for c in columns])
        else:
            loose += columns
    columns = _without_extras(heading, rows, sorted(loose))
    if _hold_rankings(rows, columns):
        # A question's wording is in most headings. Otherwise a dash or a colon is part of the name.
        parts = [split_heading(heading.cells[column]) for column in columns]
        wording, uses = Counter(wording for wording, _name in parts).most_common(1)[0]
        names = [
            name if own == wording and uses >= max(3, len(columns) - 1) else tidy(heading.cells[column])
            for column, (own, name) in zip(columns, parts, strict=True)
        ]
        yield RankColumns(table, heading, columns, names)


def _hold_rankings(rows: list[Row], columns: list[int]) -> bool:
    ranked = [ranks for row in rows if (ranks := _ranks([row.cell(column) for column in columns]))]
    return any(ranks[0] != ranks[-1] for ranks in ranked) and mostly(ranked, _is_ranking)


def _without_extras(heading: Row, rows: list[Row], columns: list[int]) -> list[int]:
    """Leave out row numbers, ages, marks and the like."""
    values = {column: _ranks(filled(rows, [column])) for column in columns}
    used = [column for column in columns if values[column] and not _is_bookkeeping(heading, rows, column)]
    while too_high := [c for c in used if values[c][len(values[c]) * 4 // 5 - 1] > len(columns)]:
        used = [column for column in used if column not in too_high]
        columns = [column for column in columns if column in used or not values[column]]
    if len(rows) > 4 and len(used) <= 101 and _share_strict(rows, used) < 0.5:
        fewer = ([other for other in used if other != column] for column in used)
        used = next((rest for rest in fewer if _share_strict(rows, rest) > 0.9), used)
    # An item that nobody ranked has an empty column among the others.
    return [c for c in columns if c in used or (used and not values[c] and used[0] < c < used[-1])]


def _is_bookkeeping(heading: Row, rows: list[Row], column: int) -> bool:
    numbers = [read_rank(cell) or 0 for cell in filled(rows, [column])]
    counts_rows = len(numbers) > 5 and all(before < after for before, after in pairwise(numbers))
    return counts_rows or not _BOOKKEEPING.isdisjoint(words(heading.cell(column))[-1:] or ["no"])
