"""What was understood of a ballot file, for the organizer to check before it counts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from numpy.typing import NDArray

from ballots.models import BallotFile, Consultation, Job
from ballots.permissions import Right, require
from collective.formats.mapping import Column, account_for
from collective.formats.places import unpack_order
from collective.formats.reading import Skipped, quote_some
from collective.formats.surveys.roles import ballot_roles
from collective.web.wording import number_in_words

_EXAMPLES = 3


@dataclass(frozen=True)
class Match:
    name: str
    names_in_file: list[str]  # where they differ
    ranked: int  # by how many ballots
    ranked_first: int
    price: int | None  # where the file gives the list
    is_fixed: bool


@dataclass(frozen=True)
class Preview:
    job_names: list[str]
    layout: str
    examples: list[tuple[int, list[list[str]]]]  # the commonest ballots: how many, and the names by place
    skipped: list[Skipped]
    notes: list[str]
    repeats: BallotFile | None
    matches: list[Match]
    columns: list[Column]

    @property
    def account(self) -> list[tuple[str, list[str]]]:
        return account_for(self.columns, ballot_roles())


def may_look_into(file: BallotFile, by: User) -> bool:
    is_over = file.consultation.count_has_begun
    return file.entered_by_id == by.pk or (is_over and file.counted)


def require_look(file: BallotFile, by: User) -> None:
    require(by, file.consultation, Right.EDIT)
    if not may_look_into(file, by):
        raise PermissionDenied(_("Before the count, only the person who uploaded a file can look into it."))


def preview_of(file: BallotFile, by: User) -> Preview:
    """For a file that is ready or counted."""
    require_look(file, by)
    jobs, read_as = list(file.consultation.jobs.all()), file.reading["job_names"]
    is_current = file.counted or read_as == [job.name for job in jobs]
    names = [job.local_name for job in jobs] if is_current else read_as
    prices, fixed = {} if jobs else dict(file.reading.get("prices", [])), file.reading.get("fixed", [])
    counts = np.frombuffer(file.counts, "<u4")
    places = np.frombuffer(file.places, np.uint8).reshape(len(counts), -1)
    spellings = file.reading.get("spellings", [])
    matches = [
        Match(
            name,
            [text for text, job in spellings if job == number] or _former(read_as, jobs, number),
            int(counts[column > 0].sum()),
            int(counts[column == 1].sum()),
            prices.get(number),
            number in fixed,
        )
        for number, (name, column) in enumerate(zip(names, places.T, strict=True), 1)
    ]
    return Preview(
        job_names=names,
        layout=file.reading.get("layout", ""),
        examples=[
            (int(counts[row]), [[names[job - 1] for job in tie] for tie in unpack_order(bytes(places[row]))])
            for row in _commonest(counts)
        ],
        skipped=sorted(Skipped(row, cause) for cause, rows in file.skipped for row in rows),
        notes=[
            *file.reading.get("notes", []),
            *_name_notes(matches, spellings),
            *_ballot_notes(file.consultation, places, counts, fixed),
        ],
        repeats=None if file.counted else file.repeats(),
        matches=matches,
        columns=[Column(*column) for column in file.reading.get("columns", [])],
    )


def _former(read_as: list[str], jobs: list[Job], number: int) -> list[str]:
    """The name under which the file was read, if the job was renamed since."""
    is_renamed = len(read_as) == len(jobs) and read_as[number - 1] in jobs[number - 1].former_names
    return [read_as[number - 1]] if is_renamed else []


def _commonest(counts: NDArray[np.uint32]) -> NDArray[np.intp]:
    # Ballots are sorted by content, so among equally common ones the first few would all look alike.
    shuffled = np.random.default_rng(0).permutation(len(counts))
    return shuffled[np.argsort(-counts[shuffled].astype(np.int64), kind="stable")[:_EXAMPLES]]


def _name_notes(matches: list[Match], spellings: list[tuple[str, int]]) -> Iterator[str]:
    if unranked := [match.name for match in matches if not (match.ranked or match.is_fixed)]:
        message = _("No ballot ranks %(names)s. Check that the file has no column missing.")
        yield message % {"names": quote_some(unranked)}
    if fixed := [match.name for match in matches if match.is_fixed]:
        yield _("Items with a fixed start are struck from the ballots: %(names)s.") % {
            "names": quote_some(fixed)
        }
    if left_out := [text for text, job in spellings if not job]:
        yield _("As you asked, the ballots are read without %(names)s.") % {"names": quote_some(left_out)}


def _ballot_notes(
    consultation: Consultation, places: NDArray[np.uint8], counts: NDArray[np.uint32], fixed: list[int]
) -> Iterator[str]:
    """These voters never saw our ballot's demands, and cannot be asked again. So their ballots count."""
    job_count = places.shape[1]
    needed = consultation.fewest_ranked(job_count - len(fixed)) if consultation.jobs.exists() else 0
    if short := int(counts[np.count_nonzero(places, axis=1) < needed].sum()):
        yield ngettext(
            "%(count)s ballot ranks fewer items than the %(needed)s asked of online voters. "
            "It counts, with the items that it leaves out tied for last place.",
            "%(count)s ballots rank fewer items than the %(needed)s asked of online voters. "
            "They count, with the items that they leave out tied for last place.",
            short,
        ) % {"count": number_in_words(short), "needed": needed}
    breaks = np.zeros(len(counts), bool)
    for first, then in consultation.before:
        if max(first, then) <= job_count and first not in fixed:
            # Taking 1 from a byte turns "left out", which is 0, into the last place.
            breaks |= places[:, then - 1] - np.uint8(1) < places[:, first - 1] - np.uint8(1)
    if broken := int(counts[breaks].sum()):
        yield ngettext(
            "%(count)s ballot puts an item ahead of one that must come before it. "
            "It counts as written, and the schedule still keeps to the required order.",
            "%(count)s ballots put an item ahead of one that must come before it. "
            "They count as written, and the schedule still keeps to the required order.",
            broken,
        ) % {"count": number_in_words(broken)}
