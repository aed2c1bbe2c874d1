"""An order turned into times. `static/js/timeline.js` is the only other place that does it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple


class Slot(NamedTuple):
    job: Any  # its label
    start: int
    end: int
    crew: int  # from 1


@dataclass(frozen=True)
class Schedule:
    slots: tuple[Slot, ...]  # in the order that was placed

    @property
    def end(self) -> int:
        return max((slot.end for slot in self.slots), default=0)


def place(durations: Mapping[Any, int], order: Iterable[Any]) -> Schedule:
    slots: list[Slot] = []
    for job in order:
        start = slots[-1].end if slots else 0
        slots.append(Slot(job, start, start + durations[job], crew=1))
    return Schedule(tuple(slots))
