"""Rows of numbers with nothing to say whether they are ranks or jobs."""

from collections.abc import Callable

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox, check_job_count
from collective.formats.places import pack_order
from collective.formats.reading import choose
from collective.formats.surveys.ordinals import NOT_A_RANK, read_rank
from collective.formats.surveys.question import RowReader
from collective.formats.surveys.ranks import rank_reader
from collective.translation import gettext as _


def number_reader(
    box: BallotBox, names: list[str], sample: list[list[str]], letter: Callable[[int], str], meaning: str = ""
) -> RowReader:
    """`names` serve as the jobs' names if there is no job list and the numbers turn out to be ranks."""
    choices = {
        "ranks": _("Ranks: the first item comes 3rd, the second 1st, the third 2nd"),
        "jobs": _("Items in order: item 3 comes first, then item 1, then item 2"),
    }
    question = _("The ballots are bare numbers. What does “3, 1, 2” mean?")
    if (meaning or choose(box.answers, "numbers", question, choices)) == "ranks":
        box.file.layout = _("A table of numbers, which give each item's rank.")
        is_ours = len(names) == len(box.jobs.names) and not any(map(box.jobs.find, names))
        jobs = list(range(1, len(names) + 1)) if is_ours else box.admit(names)
        return rank_reader(box, jobs, sample, letter)

    box.file.layout = _("A table of numbers, which list the items in order.")
    if not box.jobs.names:
        highest = max((read_rank(cell) or 0 for cells in sample for cell in cells), default=0)
        check_job_count(highest)
        box.admit([str(job) for job in range(1, highest + 1)])

    def read(cells: list[str]) -> bytes:
        jobs = [box.jobs.find(cell) or read_rank(cell) for cell in cells]
        if NOT_A_RANK in jobs:
            if not (column := letter(jobs.index(NOT_A_RANK))):
                raise box.jobs.unknown("")
            raise InputError(_("Column %(column)s does not hold an item's number.") % {"column": column})
        return pack_order([job for job in jobs if job is not None], box.jobs.names)

    return read
