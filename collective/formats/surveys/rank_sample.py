"""How much the numbers in some columns look like rankings."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import islice, pairwise

from collective.formats.surveys.ordinals import is_rank, read_rank
from collective.formats.surveys.question import mostly
from collective.formats.tables import Row
from collective.limits import MAX_JOBS

_ROWS_STUDIED = 60
_MAX_EXTRAS = 8


def sorted_ranks(cells: Sequence[str]) -> list[int]:
    return sorted(read_rank(cell) or 0 for cell in cells if is_rank(cell))


def is_ranking(ranks: list[int]) -> bool:
    """Whether sorted ranks count up from 1, with a tie as in 1, 2, 2, 3 or 1, 2, 2, 4 or 1, 3, 3, 4."""
    return ranks[:1] == [1] and all(
        rank in (before, before + 1, position, bisect_right(ranks, rank))
        for position, (before, rank) in enumerate(pairwise(ranks), 2)
    )


def fills_a_rank(cell: str, others: Sequence[str]) -> bool:
    """Whether a cell holds a rank that the others lack, or the next one."""
    ranks = [rank for rank in sorted_ranks(others) if rank]
    rank = read_rank(cell) or 0
    return rank not in ranks and 0 < rank <= min(max([len(ranks), *ranks]) + 1, MAX_JOBS)


class RankSample:
    def __init__(self, rows: list[Row]) -> None:
        numbered = (
            {column: rank for column, cell in enumerate(row.cells) if (rank := read_rank(cell) or 0) > 0}
            for row in rows
        )
        # People who gave up early leave little but bookkeeping, and a file may start with many of them.
        self.rows = sorted(filter(None, numbered), key=lambda row: len(row) < 3)[: 5 * _ROWS_STUDIED]

    def numbers(self, column: int) -> list[int]:
        return [row[column] for row in self.rows if column in row]

    def holds_rankings(self, columns: list[int]) -> bool:
        rankings = self._rankings(columns)
        # Any two columns of small numbers often look like a ranking with ties.
        is_chance = len(columns) == 2 and self.share_strict(columns) < 0.7
        return (
            any(ranks[0] != ranks[-1] for ranks in rankings)
            and mostly(rankings, is_ranking)
            and not is_chance
        )

    def share_strict(self, columns: list[int]) -> float:
        """The share of the rows whose ranks are exactly 1, 2, 3…"""
        rankings = self._rankings(columns)
        return sum(not _faults(ranks) for ranks in rankings) / max(1, len(rankings))

    def belongs(self, column: int, columns: list[int]) -> bool:
        """Whether one more column fills the gaps in these rankings, or carries them on."""
        with_it, without = self.share_strict([*columns, column]), self.share_strict(columns)
        is_next_to = min(columns) - 1 <= column <= max(columns) + 1
        carries_on = is_next_to and with_it == without > 0.9 and len(self.numbers(column)) > 1
        return with_it > without + 0.1 or carries_on

    def strict_part(self, columns: list[int]) -> list[int]:
        """The columns without the few that keep them from being rankings without ties, if there are such."""
        rest = columns
        for _attempt in range(_MAX_EXTRAS):
            if len(rest) < 3 or not (faults := self._count_faults(rest)):
                break
            fewer = min(([c for c in rest if c != column] for column in rest), key=self._count_faults)
            if self._count_faults(fewer) >= faults:
                break
            rest = fewer
        return rest if self.share_strict(rest) > max(0.9, self.share_strict(columns) + 0.1) else columns

    def _count_faults(self, columns: list[int]) -> int:
        return sum(map(_faults, self._rankings(columns)))

    def _rankings(self, columns: list[int]) -> list[list[int]]:
        rankings = (sorted(row[c] for c in columns if c in row) for row in self.rows)
        return list(islice(filter(None, rankings), _ROWS_STUDIED))


def _faults(ranks: list[int]) -> int:
    """Ties and gaps."""
    return sum(after != before + 1 for before, after in pairwise([0, *ranks]))
