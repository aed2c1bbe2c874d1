"""A result as the parts of a bundle. What `bundle_parts` gives for a result must never change."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np

from ballots.models import Consultation
from ballots.reading import profile_of
from collective.formats.bundle import closing_text
from collective.formats.places import plain_order
from results.models import Result
from results.privacy import shows_statistics, singles_out
from results.snapshot import counted_ballots


def bundle_parts(result: Result) -> dict[str, Any]:
    consultation = result.consultation
    return {
        "vote": {
            "slug": consultation.slug,
            "opened_at": _utc(consultation.opens_at),
            "closed_at": _utc(consultation.closes_at),
            "access": consultation.access,
            "min_ranked": consultation.min_ranked,
            "ballots_public": consultation.ballots_public,
        },
        "prerequisites": sorted(consultation.before),
        "calendar": _calendar(consultation),
        "rule": consultation.rule,
        "lot": consultation.lot,
        "turnout": consultation.turnout_by_channel,
        "result": {
            "order": result.order,
            "ends": [slot.end for slot in result.timetable().schedule.slots],
            "objective": None if result.objective is None else str(result.objective),
            "bound": None if result.bound is None else str(result.bound),
            "status": result.status,
            "tie_break_exact": result.tie_break_exact,
        },
        "totals": {"head_to_head": _head_to_head(result)} if shows_statistics(result) else None,
        "ballots": _ballots(result) if consultation.ballots_public else None,
    } | result.frozen_parts


def parts_to_freeze(consultation: Consultation) -> dict[str, Any]:
    return {"jobs": list(consultation.jobs.values("number", "name", "description", "duration"))}


def bundle_ending(result: Result) -> bytes:
    """What the digest leaves out, as it stands now."""
    consultation = result.consultation
    about = {
        "title": consultation.title,
        "description": consultation.description,
        "is_demo": consultation.is_demo,
        "published_at": _utc(consultation.published_at),
        "engine": result.engine,
        "confirmation": result.confirmation,
        "confirmation_engine": result.confirmation_engine,
    }
    return _ending(result, tuple(about.items()), consultation.log.count())


# Every paper ballot adds to the log. It only ever grows, so its length tells when to read it again.
@lru_cache(maxsize=4)
def _ending(result: Result, about: tuple[tuple[str, Any], ...], log_length: int) -> bytes:
    log = result.consultation.log.values("at", "actor", "action", "details")[:log_length]
    return closing_text(dict(about), ({**entry, "at": _utc(entry["at"])} for entry in log))


class DistinctBallots:
    """(places, count), sorted by content. A paginator can slice it without unpacking the rest."""

    def __init__(self, result: Result) -> None:
        self._counted = counted_ballots(result)

    def __len__(self) -> int:
        return len(self._counted.counts)

    def __iter__(self) -> Iterator[tuple[bytes, int]]:
        return zip(map(bytes, self._counted.places), self._counted.counts.tolist(), strict=True)

    def __getitem__(self, rows: Any) -> Any:
        places, counts = self._counted.places[rows], self._counted.counts[rows]
        return list(zip(map(bytes, places), counts.tolist(), strict=True))

    def find(self, places: bytes) -> int | None:
        row = bisect_left(range(len(self)), places, key=lambda row: bytes(self._counted.places[row]))
        return row if row < len(self) and bytes(self._counted.places[row]) == places else None


def _ballots(result: Result) -> Iterator[dict[str, Any]]:
    # Both lists are sorted by their bytes, so one pass joins them.
    cast = result.consultation.ballots.order_by("places").values_list("places", "tracker")
    groups = groupby(cast.iterator(chunk_size=20_000), key=lambda ballot: bytes(ballot[0]))
    group = next(groups, None)
    for places, count in DistinctBallots(result):
        trackers = []
        if group and group[0] == places:
            trackers = sorted(tracker for _places, tracker in group[1])
            group = next(groups, None)
        yield {"order": plain_order(places), "count": count, "trackers": trackers}


def _head_to_head(result: Result) -> list[list[int | None]]:
    counted = counted_ballots(result)
    profile = profile_of(result.consultation, counted.places, counted.counts)
    by_number = np.argsort(result.consultation.lot)
    pairs = profile.pair_counts[np.ix_(by_number, by_number)].tolist()
    return [
        [None if singles_out(result.consultation, n, pairs[then][first]) else n for then, n in enumerate(row)]
        for first, row in enumerate(pairs)
    ]


def _calendar(consultation: Consultation) -> dict[str, Any]:
    calendar = consultation.calendar
    hours = calendar.opening_hours
    return {
        "unit": str(calendar.unit),
        "start": f"{calendar.start:%Y-%m-%dT%H:%M}",
        "time_zone": consultation.time_zone,
        "opening_hours": [f"{time:%H:%M}" for time in hours] if hours else None,
        "closed_weekdays": sorted(calendar.closed_weekdays),
        "closed_dates": sorted(day.isoformat() for day in calendar.closed_dates),
    }


def _utc(moment: datetime | None) -> str | None:
    """To the second, since a backup may not keep more."""
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}" if moment else None
