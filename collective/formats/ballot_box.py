"""Where every ballot reader puts what it finds."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from collective.errors import InputError
from collective.formats.job_finder import JobFinder
from collective.formats.reading import Answers, Progress, Skipped
from collective.limits import MAX_BALLOTS, MAX_JOBS
from collective.translation import gettext as _

Record = TypeVar("Record")

_PROGRESS_ROWS = 5000


@dataclass
class ParsedBallots:
    job_names: list[str] = field(default_factory=list)
    ballots: Counter[bytes] = field(default_factory=Counter)
    voters: int = 0
    skipped: list[Skipped] = field(default_factory=list)
    layout: str = ""  # How the file was understood, in a sentence.
    title: str = ""
    spellings: dict[str, int] = field(default_factory=dict)  # Names matched by an answer; 0 is "left out".
    numbered: bool = True  # False if the jobs came from a file that lists them in no order of its own.

    def unranked(self) -> list[str]:
        """The jobs that no ballot mentions, which often means that a column is missing."""
        return [
            name for job, name in enumerate(self.job_names) if not any(places[job] for places in self.ballots)
        ]


class BallotBox:
    def __init__(
        self, job_names: Sequence[str] | None, answers: Answers, progress: Progress | None, complete: bool
    ) -> None:
        self.jobs = JobFinder(job_names or [])
        self.answers = answers
        self.file = ParsedBallots(self.jobs.names)
        self._progress = progress
        self._complete = complete

    def admit(self, names: Sequence[str], *, numbered: bool = True) -> list[int]:
        """The job's number (0 for "leave it out") for each name that the file uses."""
        check_job_count(len(names))
        if self.jobs.names:
            numbers = self.jobs.match(names, self.answers, numbered=numbered)
            self.file.spellings = self.jobs.spellings
            return numbers
        self.jobs = JobFinder(names)
        self.file.job_names, self.file.numbered = self.jobs.names, numbered
        return list(range(1, len(names) + 1))

    def fill(
        self, records: Iterable[tuple[int, Record]], read: Callable[[Record], tuple[bytes, int]], length: int
    ) -> None:
        """`read` gives a record's places and count, or raises InputError to have it skipped."""
        file = self.file
        causes: dict[str, str] = {}
        for done, (row, record) in enumerate(records, 1):
            try:
                places, count = read(record)
                if self._complete and max(places) < len(places):
                    raise InputError(
                        _("It has a tie or leaves an item out, which the chosen rule does not allow.")
                    )
            except InputError as error:
                file.skipped.append(Skipped(row, causes.setdefault(str(error), str(error))))
            else:
                file.ballots[places] += count
                file.voters += count
            if file.voters > MAX_BALLOTS or len(file.skipped) > MAX_BALLOTS:
                raise too_many_ballots()
            if self._progress and done % _PROGRESS_ROWS == 0:
                self._progress(min(row / length, 1))


def read_count(text: str) -> int:
    """How many voters cast a ballot. A huge number comes back as one past the limit."""
    whole = text.strip().replace(",", ".").removesuffix(".0").removesuffix(".00").lstrip("0")
    if not whole.isdecimal() or (len(whole) < 10 and not int(whole)):
        raise InputError(_("Its number of voters is not a whole number, 1 or more."))
    return int(whole) if len(whole) < 10 else MAX_BALLOTS + 1


def check_job_count(count: int) -> None:
    if count > MAX_JOBS:
        raise InputError(
            _("The file ranks more than %(limit)d items, which is the limit.") % {"limit": MAX_JOBS}
        )


def too_many_ballots() -> InputError:
    return InputError(
        _("The file holds more than %(limit)d ballots, which is the limit.") % {"limit": MAX_BALLOTS}
    )
