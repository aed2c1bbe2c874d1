"""The ballots as they were counted, so that no page scans the table of ballots."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from results.models import Result, Snapshot

_NUMBER = "<u4"


@dataclass(frozen=True)
class Counted:
    """The distinct ballots, sorted by content."""

    places: NDArray[np.uint8]  # [ballot, job index], as in collective.formats.places
    counts: NDArray[np.int64]
    delays: NDArray[np.int64]  # what the official schedule costs one voter who cast it

    @cached_property
    def by_delay(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The different delays, rising, and how many voters have each."""
        delays, which = np.unique(self.delays, return_inverse=True)
        return delays, np.bincount(which, self.counts).astype(np.int64)


def keep(result: Result, counted: Counted) -> None:
    Snapshot.objects.create(
        result=result,
        places=counted.places.tobytes(),
        counts=counted.counts.astype(_NUMBER).tobytes(),
        delays=counted.delays.astype(_NUMBER).tobytes(),
    )


def counted_ballots(result: Result) -> Counted:
    """For a finished result. The arrays are shared between requests: do not change them."""
    return _load(result.pk)


# A result's id is never used again and its snapshot never changes, so this cannot go stale.
@lru_cache(maxsize=4)
def _load(result_id: UUID) -> Counted:
    row = Snapshot.objects.get(pk=result_id)
    counts, delays = (np.frombuffer(blob, _NUMBER).astype(np.int64) for blob in (row.counts, row.delays))
    return Counted(np.frombuffer(row.places, np.uint8).reshape(len(counts), -1), counts, delays)
