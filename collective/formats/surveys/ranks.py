"""From a row of ranks, one for each job, to places."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox
from collective.formats.places import pack_order
from collective.formats.reading import choose, fold, subjects, tidy
from collective.formats.surveys.ordinals import NOT_A_RANK, is_name, read_rank
from collective.formats.surveys.question import RowReader
from collective.formats.surveys.rank_sample import is_ranking, sorted_ranks
from collective.translation import gettext as _


def rank_reader(
    box: BallotBox, jobs: list[int], sample: list[list[str]], letter: Callable[[int], str]
) -> RowReader:
    """Reads cells that hold the ranks of `jobs`. `letter` names the column of a cell, for messages."""
    last = max(len(jobs), len(box.jobs.names))
    choices = {str(rank): str(rank) for rank in range(1, last + 1)} | {"0": _("None: the item is not ranked")}
    asked = {
        fold(text): text for text in [*_recurring_words(box, sample, last), *subjects(box.answers, "rank")]
    }

    def meaning(cell: str) -> str:
        """The cell, or the rank that the user says it stands for."""
        if not asked or (text := asked.get(fold(cell[:100]))) is None:
            return cell
        question = _("Which rank is meant by “%(text)s”?") % {"text": text}
        return choose(box.answers, f"rank:{text}", question, choices).lstrip("0")

    scale = _find_scale(box, [list(map(meaning, cells)) for cells in sample])
    # Where each job's cell is; a job without one reads a zero added at the end.
    sources = [jobs.index(job) if job in jobs else len(jobs) for job in range(1, len(box.jobs.names) + 1)]

    @lru_cache(maxsize=4096)
    def position(cell: str) -> int:
        number = read_rank(meaning(cell))
        if number is None or number == NOT_A_RANK:
            return number or 0
        if scale == "scores":
            return 1000 - number
        return number + (scale == "from-zero") if number <= last else NOT_A_RANK

    def read(cells: list[str]) -> bytes:
        ranks = [*map(position, cells), 0]
        if NOT_A_RANK in ranks:
            names = {"column": letter(ranks.index(NOT_A_RANK)), "last": last}
            if not names["column"]:
                raise InputError(_("It holds something that is not a rank from 1 to %(last)d.") % names)
            raise InputError(_("Column %(column)s does not hold a rank from 1 to %(last)d.") % names)
        ranks = [ranks[source] for source in sources]
        closed_up = {rank: position for position, rank in enumerate(sorted({0, *ranks}))}
        if len(closed_up) == 1:
            return pack_order([], box.jobs.names)
        return bytes(map(closed_up.__getitem__, ranks))

    return read


def _recurring_words(box: BallotBox, sample: list[list[str]], last: int) -> list[str]:
    """Unknown words that keep coming back, and a code such as 99 among ranks."""
    uses = Counter(cell for cells in sample for cell in dict.fromkeys(cells))
    common = [cell for cell, count in uses.most_common() if count >= max(2, len(sample) / 20)]
    words = [cell for cell in common if read_rank(cell) == NOT_A_RANK and is_name(cell) and len(cell) < 100]
    words = [tidy(cell) for cell in words if "@" not in cell and not box.jobs.find(cell)][: 2 * last]
    too_high = [cell for cell in common if (read_rank(cell) or 0) > last]
    is_code = len(too_high) == 1 and (read_rank(too_high[0]) or 0) > 2 * last + 2
    return words + too_high * (is_code and "scale" not in box.answers)


def _find_scale(box: BallotBox, sample: list[list[str]]) -> str:
    """Marks out of ten look much like ranks, but mean the opposite."""
    rows = [ranks for cells in sample if (ranks := sorted_ranks(cells))]
    if "scale" not in box.answers and 3 * sum(map(is_ranking, rows)) >= 2 * len(rows) - 1:
        return "ranks"
    choices = {
        "ranks": _("Ranks: 1 comes first, and 0 means not ranked"),
        "from-zero": _("Ranks: 0 comes first"),
        "scores": _("Scores: the highest comes first"),
    }
    return choose(box.answers, "scale", _("Many rows do not count 1, 2, 3… What are these numbers?"), choices)
