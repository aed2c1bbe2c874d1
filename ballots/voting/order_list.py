"""The list that people put in order: its rows, and the moves that `static/js/reorder.js` also makes."""

from collections.abc import Sequence
from functools import partial
from random import Random
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from ballots.models import Consultation
from ballots.plans.timetable import DatedSlot, LeftOutJob, Timetable
from ballots.voting.cards import VERY_LONG_LIST, Cards
from ballots.voting.running_out import RunningOut
from collective.errors import InputError
from collective.web.wording import share_of_width


class Press(NamedTuple):
    """The button of a row that gets the focus, and why the row went no further, if it was stopped."""

    button: str = ""
    first: str = ""
    then: str = ""
    offer: str = ""


_NO_PRESS = Press()
_NO_TIMING: dict[str, Any] = {"dates": ("", ""), "bar": ("0%", "0%"), "timing": ()}
_MAX_SEARCH = 100  # characters, as the search box allows


class OrderList:
    """What `ballots/voting/order_list.html` draws. Unknown, fixed and repeated numbers are dropped.

    The jobs that `order` leaves out follow it, as `rest` lists them. If `is_partial`, they are unranked.
    """

    def __init__(
        self,
        cards: Cards | Consultation,
        order: Sequence[int],
        rest: Sequence[int] = (),
        is_partial: bool = False,
    ) -> None:
        self.cards = cards = cards if isinstance(cards, Cards) else Cards(cards)
        self.is_partial = is_partial
        self._all = [
            number for number in dict.fromkeys([*order, *rest, *cards.movable]) if number in cards.movable
        ]
        ranked = [number for number in self._all if not is_partial or number in order]
        self.order = prerequisites_first(ranked, cards.consultation.before)
        self._search, self.is_compact = "", len(self._all) >= VERY_LONG_LIST
        self._presses: dict[int, Press] = {}
        self._placed: Timetable | None = None

    @property
    def search(self) -> str:
        return self._search

    @search.setter
    def search(self, typed: str) -> None:
        self._search = typed[:_MAX_SEARCH]

    def rows(self) -> list[dict[str, Any]]:
        """The ranked jobs, then the others. Parts with an equal `look` or `timing` are drawn alike."""
        timetable, rows = self._timetable(), []
        for turn in timetable.turns[: len(self._all)]:
            number, is_ranked = turn.job.number, turn.position <= len(self.order)
            hidden, press = self._is_hidden(number), self._presses.get(number, _NO_PRESS)
            row = {
                "slot": turn,
                "job": turn.job,
                "number": str(number),
                "position": str(turn.position) if is_ranked else "",
                "is_first_unranked": turn.position == len(self.order) + 1,
                "hidden": hidden,
                "press": press,
                "look": (number, is_ranked, self.is_partial, hidden, press),
            }
            rows.append(row | (self._timing(turn) if is_ranked else _NO_TIMING))
        return rows

    def running_out(self) -> RunningOut | None:
        return RunningOut(self._timetable(), len(self.order)) if self.cards.has_end else None

    @property
    def finds_nothing(self) -> bool:
        return bool(self.search) and all(map(self._is_hidden, self._all))

    def move(self, command: str) -> None:
        """Applies a button's command, such as "up:3", for browsers without JavaScript."""
        action, _colon, text = command.partition(":")
        number = next((number for number in self._all if str(number) == text), None)
        if number is None or action.removesuffix("-with") not in ("add", "drop", "up", "down", "top"):
            return
        needs = self.cards.needs
        self._presses[number] = Press(action.removesuffix("-with"))
        if number not in self.order:
            if action == "add":
                added = [other for other in self._all if other == number or other in needs[number]]
                self.order = prerequisites_first(
                    list(dict.fromkeys(self.order + added)), self.cards.consultation.before
                )
                self._focus_next_unranked(number)
        elif action == "drop" and self.is_partial:
            self.order = [other for other in self.order if other != number and number not in needs[other]]
            self._presses[number] = Press("add")
        elif action in ("up-with", "top-with"):
            self._lift_with_prerequisites(number, all_the_way=action == "top-with")
        elif action in ("up", "down", "top"):
            for _step in range(len(self.order) if action == "top" else 1):
                self._step(number, action)

    def _timetable(self) -> Timetable:
        order = list(dict.fromkeys(self.order + self._all))
        if self._placed is None or self._placed.order[: len(order)] != order:
            self._placed = self.cards.timetable.reordered(order)
        return self._placed

    def _timing(self, turn: DatedSlot | LeftOutJob) -> dict[str, Any]:
        number = turn.job.number
        if isinstance(turn, LeftOutJob):
            return _NO_TIMING | {"left_out": turn, "timing": (number, turn.why)}
        # Bars drawn to the whole programme show how much of it is left.
        total = turn.timetable.plan.end or turn.timetable.total
        return {
            "is_dated": True,
            "dates": partial(self.cards.dates_of, turn),
            "bar": lambda: (share_of_width(turn.start, total), share_of_width(turn.job.duration, total)),
            "timing": (number, turn.start, turn.wait, turn.waits_for, turn.resource, total),
        }

    def _is_hidden(self, number: int) -> bool:
        return bool(self.search) and not self.cards.matches(number, self.search)

    def _step(self, number: int, action: str) -> None:
        upper = self.order.index(number) - (action != "down")
        if not 0 <= upper < len(self.order) - 1:
            return
        first, then = self.order[upper : upper + 2]
        if first in self.cards.needs[then]:
            names = {"first": self.cards.jobs[first].local_name, "then": self.cards.jobs[then].local_name}
            offer = f"{action}-with:{number}" if action != "down" and self._passable(number) else ""
            self._presses[number] = Press(action, offer=offer, **names)
            raise InputError(_("“%(first)s” must be finished before “%(then)s” can start.") % names)
        self.order[upper : upper + 2] = then, first

    def _passable(self, number: int) -> list[int]:
        above = self.order[: self.order.index(number)]
        return [other for other in above if other not in self.cards.needs[number]]

    def _lift_with_prerequisites(self, number: int, all_the_way: bool) -> None:
        passed = self._passable(number)[0 if all_the_way else -1 :]
        self.order = [other for other in self.order if other not in passed]
        below = self.order.index(number) + 1
        self.order[below:below] = passed

    def _focus_next_unranked(self, number: int) -> None:
        """The page comes back where the voter was choosing."""
        following = [other for other in self._all[self._all.index(number) :] if other not in self.order]
        self._presses = {following[0]: Press("add")} if following else {number: Press("up")}


def starting_order(cards: Cards, seed: str) -> list[int]:
    order = shuffled_order(len(cards.jobs), cards.consultation.before, seed)
    return [number for number in order if number in cards.movable]


def shuffled_order(job_count: int, before: Sequence[Sequence[int]], seed: str) -> list[int]:
    """Every voter starts from an order of their own, so that no job gains from being listed first."""
    return prerequisites_first(Random(seed).sample(range(1, job_count + 1), job_count), before)


def prerequisites_first(wished: Sequence[int], before: Sequence[Sequence[int]]) -> list[int]:
    """The wished order, with each job held back until its prerequisites are done."""
    left, order = list(wished), []
    while left:
        undone = set(left)
        waiting = {then for first, then in before if first in undone}
        order.append(next(number for number in left if number not in waiting))
        left.remove(order[-1])
    return order
