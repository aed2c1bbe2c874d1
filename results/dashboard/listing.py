"""Which ballots a page shows, so that they are true to the crowd."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from django.core.paginator import Paginator
from django.utils.translation import gettext as _

from ballots.models import Job
from ballots.plans.timetable import Timetable
from collective.web.wording import number_in_words
from results.charts.chart import Chart
from results.charts.words import percent_in_words, voters_in_words
from results.dashboard.ballot import BallotView
from results.dashboard.strips import Strips
from results.dashboard.wanted import first_choices
from results.figures.delays import Numbers
from results.figures.snapshot import counted_ballots
from results.models import Result

_MIN_STRIPS, _MAX_STRIPS = 4, 20
_MAX_BARS = 400


@dataclass(frozen=True)
class Group:
    """The voters who share a first choice. Those who put several jobs first have the number 0."""

    number: int
    job: Job | None
    voters: int


class Listing:
    """One of the `show_` methods fills it. `own` is the visitor's ballot, with the URL that compares it."""

    def __init__(
        self, result: Result, decided: Timetable, url: str, own: tuple[BallotView, str] | None
    ) -> None:
        self.counted, self._decided, self._url = counted_ballots(result), decided, url
        self.group: Group | None = None
        self._firsts = first_choices(result)
        self._strips = Strips(decided)
        if own:
            self._strips.add_ballot(own[0], _("You"), "", [(_("Compare"), own[1])])

    @property
    def chart(self) -> Chart:
        return self._strips.chart()

    @cached_property
    def groups(self) -> list[Group]:
        sizes, jobs = np.bincount(self._firsts, self.counted.counts).astype(int).tolist(), self._decided.jobs
        found = [Group(n, jobs[n - 1] if n else None, size) for n, size in enumerate(sizes) if size]
        return sorted(found, key=lambda group: -group.voters)

    @property
    def largest(self) -> Group | None:
        return next((group for group in self.groups if group.job), None)

    def group_of(self, number: int | None) -> Group | None:
        return next((group for group in self.groups if group.number == number), None)

    def show_groups(self, page: str | None, most: int = _MAX_STRIPS) -> Self:
        for group in self._turn_to(self.groups, page, most):
            rows = np.flatnonzero(self._firsts == group.number)
            rows = rows[np.argsort(self.counted.delays[rows], kind="stable")]
            middle = rows[np.searchsorted(2 * self.counted.counts[rows].cumsum(), group.voters)]
            share = percent_in_words(group.voters, int(self.counted.counts.sum()))
            note = _("First choice of %(share)s") if group.job else _("%(share)s of voters")
            everyone = _("See all %(number)s") % {"number": number_in_words(group.voters)}
            more = [(everyone, f"{self._url}?first={group.number}")] if len(rows) > 1 else []
            name = group.job.local_name if group.job else _("Several first choices")
            self._add(int(middle), name, note % {"share": share}, f"page={self.page.number}", more)
        return self

    def show_group(self, group: Group, page: str | None) -> None:
        self.group = group
        # The snapshot is sorted by content, so its first rows would all look alike.
        rows = np.random.default_rng(0).permutation(np.flatnonzero(self._firsts == group.number))
        self._show(rows[np.argsort(-self.counted.counts[rows], kind="stable")], page, f"first={group.number}")

    def show_all(self, page: str | None, worst_first: bool) -> None:
        delays = -self.counted.delays if worst_first else self.counted.delays
        self._show(
            np.lexsort((-self.counted.counts, delays)), page, f"sort={'worst' if worst_first else 'best'}"
        )

    def _show(self, rows: Numbers, page: str | None, query: str) -> None:
        for row in rows[list(self._turn_to(range(len(rows)), page))].tolist():
            name = _("Ballot %(number)s") % {"number": number_in_words(row + 1)}
            self._add(
                row, name, voters_in_words(int(self.counted.counts[row])), f"{query}&page={self.page.number}"
            )

    def _turn_to(self, entries: Sequence[Any], page: str | None, most: int = _MAX_STRIPS) -> Sequence[Any]:
        fitting = max(_MAX_BARS // max(len(self._decided.slots), 1), _MIN_STRIPS)
        self.page = Paginator(entries, min(most, fitting)).get_page(page)
        return self.page

    def _add(self, row: int, name: str, note: str, query: str, more: Sequence[tuple[str, str]] = ()) -> None:
        """A row's number is that of the published list of ballots."""
        ballot = BallotView(self._decided, self.counted.places[row].tobytes())
        compare = (_("Compare"), f"{self._url}?{query}&ballot={row + 1}")
        self._strips.add_ballot(ballot, name, note, [compare, *more])
