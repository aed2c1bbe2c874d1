"""How delay is spread over the voters."""

from dataclasses import dataclass
from itertools import count

import numpy as np
from django.utils.translation import gettext as _

from collective.web.wording import number_in_words
from results.figures.privacy import MIN_GROUP, rounded_down
from results.figures.snapshot import Counted

_MAX_BANDS = 10


@dataclass
class Band:
    least: int
    most: int | None  # None for "or more"
    voters: int

    @property
    def label(self) -> str:
        least = number_in_words(self.least)
        if self.most is None:
            return _("%(number)s or more") % {"number": least}
        return least if self.most == self.least else f"{least}–{number_in_words(self.most)}"

    def holds(self, delay: int) -> bool:
        return self.least <= delay and (self.most is None or delay <= self.most)


def median_delay(counted: Counted) -> int:
    """The least delay that at least half of the voters do not exceed."""
    delays, voters = counted.by_delay
    return int(delays[np.searchsorted(2 * voters.cumsum(), voters.sum())])


def delay_bands(counted: Counted, ballots_public: bool) -> list[Band]:
    delays, voters = counted.by_delay
    widths = (digit * 10**power for power in count() for digit in (1, 2, 5))
    # Where ballots are not public, the width must not hint at the worst delay either.
    reach = int(delays[-1]) if ballots_public else 2 * median_delay(counted)
    width = next(width for width in widths if reach < width * _MAX_BANDS)
    inside = np.bincount(np.minimum(delays // width, _MAX_BANDS - 1), voters)
    bands = [Band(band * width, (band + 1) * width - 1, int(number)) for band, number in enumerate(inside)]
    return bands if ballots_public else _merged(bands)


def _merged(bands: list[Band]) -> list[Band]:
    """Joins neighbours until each band holds a group, and leaves the last one open."""
    merged = bands[:1]
    for band in bands[1:]:
        if merged[-1].voters < MIN_GROUP:
            merged[-1] = Band(merged[-1].least, band.most, merged[-1].voters + band.voters)
        else:
            merged.append(band)
    if len(merged) > 1 and merged[-1].voters < MIN_GROUP:
        few = merged.pop()
        merged[-1].voters += few.voters
    merged[-1].most = None
    return [Band(band.least, band.most, rounded_down(band.voters)) for band in merged]
