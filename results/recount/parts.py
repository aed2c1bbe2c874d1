"""A result as the parts of a bundle. What `bundle_parts` gives for a result must never change."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from functools import lru_cache
from itertools import accumulate, groupby
from typing import Any

import numpy as np

from ballots.models import Consultation
from ballots.plans.planning import calendar_of
from ballots.plans.timetable import Timetable
from ballots.voting.reading import profile_of
from collective.formats.places import plain_order
from collective.recount.bundle import closing_text, version_for
from collective.scheduling import Profile
from results.figures.privacy import NO_SCORE, public_counts, shows_score, shows_statistics, singles_out
from results.figures.record import record_of
from results.figures.snapshot import Counted, counted_ballots
from results.models import Result
from results.models.result import Count


def bundle_parts(result: Result) -> dict[str, Any]:
    consultation, frozen = result.consultation, result.frozen_parts
    # Only rounded totals are frozen. Release 1.0.0 rounded none, and its digests cover the exact ones.
    has_exact_totals = shows_statistics(result) and "totals" not in frozen
    return {
        "vote": {
            "slug": consultation.slug,
            "opened_at": utc_text(consultation.opens_at),
            "closed_at": utc_text(consultation.closes_at),
            "access": consultation.access,
            "min_ranked": consultation.min_ranked,
            "ballots_public": consultation.ballots_public,
        },
        "prerequisites": sorted(consultation.before),
        "calendar": _calendar(consultation),
        "rule": consultation.rule,
        "lot": consultation.lot,
        "turnout": consultation.turnout_by_channel,
        "result": _plain_result(result, frozen["jobs"]),
        "totals": _exact_totals(result) if has_exact_totals else None,
        "ballots": _ballots(result) if consultation.ballots_public else None,
    } | frozen


def parts_to_freeze(result: Result, profile: Profile, counted: Counted) -> dict[str, Any]:
    """With a plan among them, the bundle has version 2 or 3."""
    consultation, timetable = result.consultation, result.timetable()
    parts: dict[str, Any] = {
        "jobs": list(consultation.jobs.values("number", "name", "description", "duration"))
    }
    calendar = calendar_of(consultation)
    if timetable.plan.is_limiting or calendar.changeover or calendar.daily_breaks or calendar.pauses:
        parts |= planned_parts(timetable)
        parts["result"] |= outcome_part(result)
    if not shows_score(result, counted):
        parts["result"] = parts.get("result", _plain_result(result, parts["jobs"])) | NO_SCORE
    if shows_statistics(result) and not consultation.ballots_public:
        parts["totals"] = _totals(result, profile, _rounded)
    return parts


def _plain_result(result: Result, jobs: list[dict[str, Any]]) -> dict[str, Any]:
    ends = list(accumulate(jobs[number - 1]["duration"] for number in result.order))
    return {"order": result.order, "ends": ends} | outcome_part(result)


def planned_parts(timetable: Timetable) -> dict[str, Any]:
    consultation, lengths = timetable.consultation, timetable.planned.durations
    calendar, limits = calendar_of(consultation), timetable.plan.as_json()
    return {
        "calendar": _calendar(consultation)
        | {
            "daily_breaks": consultation.daily_breaks if calendar.daily_breaks else [],
            "pauses": consultation.pauses if calendar.pauses else [],
            "changeover": calendar.changeover,
        },
        "plan": {
            "limits": limits,
            "changeovers": [lengths[job.number] - job.duration for job in timetable.jobs],
            "currency": consultation.currency,
        }
        | ({"crew_kinds": consultation.crew_kinds} if version_for(limits) >= 3 else {}),
        "result": times_part(timetable),
    }


def times_part(timetable: Timetable) -> dict[str, Any]:
    done = {slot.job: slot for slot in timetable.schedule.slots}
    slots = [done.get(job) for job in timetable.order]
    part = {
        "order": timetable.order,
        "starts": [slot and slot.start for slot in slots],
        "ends": [slot and slot.end for slot in slots],
        "crews": [slot and slot.crew for slot in slots],
    }
    left_out = [job for job in timetable.order if job not in done]
    return part | ({"left_out": left_out} if version_for(timetable.plan.as_json()) >= 3 else {})


def outcome_part(count: Count) -> dict[str, Any]:
    return {
        "objective": None if count.objective is None else str(count.objective),
        "bound": None if count.bound is None else str(count.bound),
        "status": count.status,
        "tie_break_exact": count.tie_break_exact,
    }


def bundle_ending(result: Result) -> bytes:
    """What the digest leaves out, as it stands now."""
    consultation = result.consultation
    about = {
        "title": consultation.title,
        "description": consultation.description,
        "is_demo": consultation.is_demo,
        "published_at": utc_text(consultation.published_at),
        "engine": result.engine,
        "confirmation": result.confirmation,
        "confirmation_engine": result.confirmation_engine,
    }
    return _ending(result, tuple(about.items()), consultation.log.count())


# Every paper ballot adds to the log. It only ever grows, so its length tells when to read it again.
@lru_cache(maxsize=4)
def _ending(result: Result, about: tuple[tuple[str, Any], ...], log_length: int) -> bytes:
    log = result.consultation.log.values("at", "actor", "account", "role", "action", "details")[:log_length]
    return closing_text(
        dict(about) | record_of(result.consultation).as_data(),
        ({**entry, "at": utc_text(entry["at"])} for entry in log),
    )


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


def _exact_totals(result: Result) -> dict[str, Any]:
    counted = counted_ballots(result)
    profile = profile_of(result.consultation, result.jobs(), counted.places, counted.counts)
    return _totals(result, profile, _unless_small)


def _totals(
    result: Result, profile: Profile, shown: Callable[[Result, int, int], int | None]
) -> dict[str, Any]:
    by_number = np.argsort(result.consultation.lot)
    pairs = profile.pair_counts[np.ix_(by_number, by_number)].tolist()
    return {
        "head_to_head": [
            [shown(result, ahead, pairs[then][first]) for then, ahead in enumerate(row)]
            for first, row in enumerate(pairs)
        ]
    }


def _unless_small(result: Result, ahead: int, behind: int) -> int | None:
    return None if singles_out(result.consultation, ahead, behind) else ahead


def _rounded(result: Result, ahead: int, behind: int) -> int | None:
    counts = public_counts(result.consultation, result.voters, ahead, behind)
    return counts[0] if counts else None


def _calendar(consultation: Consultation) -> dict[str, Any]:
    calendar = calendar_of(consultation)
    hours = calendar.opening_hours
    return {
        "unit": str(calendar.unit),
        "start": f"{calendar.start:%Y-%m-%dT%H:%M}",
        "time_zone": consultation.time_zone,
        "opening_hours": [f"{time:%H:%M}" for time in hours] if hours else None,
        "closed_weekdays": sorted(calendar.closed_weekdays),
        "closed_dates": sorted(day.isoformat() for day in calendar.closed_dates),
    }


def utc_text(moment: datetime | None) -> str | None:
    """To the second, since a backup may not keep more."""
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}" if moment else None
