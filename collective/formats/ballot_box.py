"""Where every ballot reader puts what it finds."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from collective.errors import InputError
from collective.formats.job_finder import JobFinder
from collective.formats.mapping import Column, ColumnsUnclear
from collective.formats.places import pack_order, unpack_order
from collective.formats.reading import Answers, Progress, Skipped, choose, list_some, quote_some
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
    is_table: bool = False  # whose columns the user can give other roles
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    prices: dict[int, int] = field(default_factory=dict)  # by job number
    budget: int | None = None
    currency: str = ""

    def unranked(self) -> list[str]:
        """The jobs that no ballot mentions, which often means that a column is missing."""
        return [
            name for job, name in enumerate(self.job_names) if not any(places[job] for places in self.ballots)
        ]


class BallotBox:
    def __init__(
        self,
        jobs: JobFinder,
        answers: Answers,
        progress: Progress | None,
        complete: bool,
        fixed: Collection[int],
    ) -> None:
        self.jobs = jobs
        self.answers = answers
        self.file = ParsedBallots(jobs.names)
        self._progress = progress
        self._complete = complete
        self._fixed = fixed

    def admit(self, names: Sequence[str], *, numbered: bool = True) -> list[int]:
        """The job's number (0 for "leave it out") for each name that the file uses."""
        check_job_count(len(names))
        if self.jobs.names:
            numbers = self.jobs.match(names, numbered=numbered)
        else:
            # Before there is a list, an answer can only leave a name out.
            kept = [name for name in names if self.jobs.find(name) != 0]
            self.jobs = JobFinder(kept, answers=self.answers)
            self.file.job_names, self.file.numbered = kept, numbered
            numbers = [self.jobs.find(name) or 0 for name in names]
        self.file.spellings = self.jobs.spellings
        return numbers

    def common_names(self, uses: Counter[str], ballots: int, most: int = 0) -> list[str]:
        """Of the names that ballots use undeclared, those to admit. Rows that use the others are skipped."""
        most = max([most, *uses.values()])
        if self.jobs.names:
            least = max(2, ballots / 20)
            return [
                name for name, count in uses.items() if count >= least or self.jobs.find(name) is not None
            ]
        # Without a list of jobs, a slip of the keyboard or a write-in would become a job.
        least = max(2, most / 100) if most >= 10 or "rare" in self.answers else 1
        if rare := [name for name, count in uses.items() if count < least and self.jobs.find(name) is None]:
            question = _("Hardly any ballot names %(names)s. What should be done?") % {
                "names": quote_some(rare)
            }
            choices = {"skip": _("Skip the rows that do"), "keep": _("Put everything on the list")}
            if choose(self.answers, "rare", question, choices) == "skip":
                return [name for name in uses if name not in rare]
        return list(uses)

    def why_empty(self) -> str:
        return f"{_('The file holds no ballot that can be used.')} {list_some(self.file.skipped)}".strip()

    def fill(
        self, records: Iterable[tuple[int, Record]], read: Callable[[Record], tuple[bytes, int]], length: int
    ) -> None:
        """`read` gives a record's places and count, or raises InputError to have it skipped."""
        file = self.file
        causes: dict[str, str] = {}
        for done, (row, record) in enumerate(records, 1):
            try:
                places, count = read(record)
                if self._fixed:
                    places = self._without_fixed(places)
                if self._complete and max(places) < len(places) - len(self._fixed):
                    raise InputError(
                        _("It has a tie or leaves an item out, which the chosen rule does not allow.")
                    )
            except ColumnsUnclear:
                raise
            except InputError as error:
                file.skipped.append(Skipped(row, causes.setdefault(str(error), str(error))))
            else:
                file.ballots[places] += count
                file.voters += count
            if file.voters > MAX_BALLOTS or len(file.skipped) > MAX_BALLOTS:
                raise too_many_ballots()
            if self._progress and done % _PROGRESS_ROWS == 0:
                self._progress(min(row / length, 1))

    def _without_fixed(self, places: bytes) -> bytes:
        order = [[job for job in group if job not in self._fixed] for group in unpack_order(places)]
        if not any(order):
            raise InputError(_("It ranks only items whose time is fixed."))
        return pack_order(order, self.jobs.names)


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
