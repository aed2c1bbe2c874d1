"""Columns that together hold rankings, found by their numbers, whatever their headings name."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from collective.formats.cells import unguard_cell
from collective.formats.job_finder import JobFinder
from collective.formats.reading import fold, tidy, words
from collective.formats.surveys.ordinals import is_bare_number, is_blank, is_rank
from collective.formats.surveys.question import Question, below, filled, heading_above, mostly, wordings
from collective.formats.surveys.rank_columns import RankColumns
from collective.formats.surveys.rank_sample import RankSample
from collective.formats.tables import NO_HEADING, Row, Table
from collective.limits import MAX_JOBS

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


def number_columns(table: Table) -> list[int]:
    rows = below(table, NO_HEADING)
    # The first rows may be titles and headings, so a short table is judged by its end.
    rows = rows[min(30, len(rows) // 2) :]
    return [column for column in range(table.width) if mostly(filled(rows, [column]), is_rank)]


def find_by_ranks(table: Table, jobs: JobFinder) -> Iterator[Question]:
    heading = heading_above(table, number_columns(table), is_rank)
    rows = below(table, heading)
    sample = RankSample(rows)
    loose = [
        column
        for column, cell in enumerate(heading.cells)
        if not is_blank(cell) and (not (cells := filled(rows, [column])) or mostly(cells, is_rank))
    ]
    for names in _same_wording(heading, loose, sample):
        if not names.keys() <= set(loose):
            continue
        others = [column for column in loose if column not in names]
        # Two names may start alike by chance, as "Phase 2 - east" and "Phase 2 - west" do.
        if not any(sample.belongs(column, list(names)) for column in others):
            loose = others
            yield RankColumns(table, heading, list(names), list(names.values()))
    everything = {column: tidy(unguard_cell(heading.cells[column])) for column in loose}
    for names in _cut_at_repeats(everything):
        columns = _without_extras(heading, sample, list(names))
        if sample.holds_rankings(columns):
            doubtful = _doubtful(rows, sample, columns) + _left_out(heading, sample, list(names), columns)
            yield RankColumns(table, heading, columns, [names[column] for column in columns], doubtful)


def _doubtful(rows: list[Row], sample: RankSample, columns: list[int]) -> list[int]:
    """In a few rows, the answers to another question can pass for ties."""
    bare = [column for column in columns if mostly(filled(rows[:100], [column]), is_bare_number)]
    if 0 < 2 * len(bare) < len(columns):
        return bare
    if not 2 < len(sample.rows) <= 4 or sample.share_strict(columns) > 0.5:
        return []
    core = sample.strict_part(columns)
    return [column for column in columns if len(core) > 2 and not core[0] <= column <= core[-1]]


def _left_out(heading: Row, sample: RankSample, candidates: list[int], columns: list[int]) -> list[int]:
    """Columns that were dropped for their ties, though they stand among the others or have gaps."""
    return [
        column
        for column in candidates
        if column not in columns
        and columns[0] - 1 <= column <= columns[-1] + 1
        and (numbers := sample.numbers(column))
        and max(numbers) <= len(columns) + 1
        and not _is_bookkeeping(heading.cell(column), numbers)
        and (columns[0] < column < columns[-1] or len(numbers) < len(sample.rows))
    ]


def _same_wording(heading: Row, columns: list[int], sample: RankSample) -> list[dict[int, str]]:
    """The names in headings such as "Which first? [Park]", for each wording, likeliest first."""
    by_wording: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for column in columns:
        for before, name, after in wordings(heading.cells[column]):
            by_wording[fold(before), fold(after)][column] = name
    longest_first = sorted(by_wording, key=lambda wording: -len("".join(wording)))
    groups = [
        names
        for wording in longest_first
        for names in _cut_at_repeats(by_wording[wording])
        if len(names) > 1 and sample.holds_rankings(list(names))
    ]
    return sorted(groups, key=lambda names: (sample.share_strict(list(names)) < 0.8, -len(names)))


def _cut_at_repeats(names: dict[int, str]) -> list[dict[int, str]]:
    """Two questions may have the same headings."""
    groups: list[dict[int, str]] = [{}]
    for column, name in names.items():
        if name in groups[-1].values():
            groups.append({})
        groups[-1][column] = name
    return groups


def _without_extras(heading: Row, sample: RankSample, columns: list[int]) -> list[int]:
    """Leave out row numbers, ages, marks and the like."""
    values = {column: sorted(sample.numbers(column)) for column in columns}
    used = [c for c in columns if values[c] and not _is_bookkeeping(heading.cell(c), sample.numbers(c))]
    while too_high := [c for c in used if values[c][len(values[c]) * 4 // 5 - 1] > len(columns)]:
        used = [column for column in used if column not in too_high]
        columns = [column for column in columns if column in used or not values[column]]
    if len(sample.rows) > 4 and len(used) <= MAX_JOBS + 10:
        used = sample.strict_part(used)
    # An item that nobody ranked has an empty column among the others.
    return [c for c in columns if c in used or (used and not values[c] and used[0] < c < used[-1])]


def _is_bookkeeping(heading: str, numbers: list[int]) -> bool:
    counts_rows = len(numbers) > 5 and all(before < after for before, after in pairwise(numbers))
    return counts_rows or not _BOOKKEEPING.isdisjoint(words(heading)[-1:] or ["no"])
