"""The plan of `collective schedule`: what the list's columns say, then --plan, then --crews."""

import argparse
import json
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta

from collective.commands.files import read_file
from collective.commands.reading import Files, tell
from collective.errors import InputError
from collective.formats.durations import UNITS
from collective.formats.lists.sharing import Spellings
from collective.formats.reading import quote_some
from collective.scheduling import Plan

_MAX_PLAN_BYTES = 1 << 20
_MAX_YEARS = 200


class Planned(NamedTuple):
    plan: Plan  # its jobs are named by their names
    kinds: dict[str, int]  # those of its resources that the list gives as kinds of crew


def read_plan(options: argparse.Namespace, files: Files) -> Planned:
    stated = _read_json(options.plan) if options.plan else {}
    given = Plan.from_json(stated)
    names = dict(enumerate((job.name for job in files.jobs), 1))
    given.check_jobs(names)
    prices = {number: job.price for number, job in enumerate(files.jobs, 1) if job.price is not None}
    kinds, resources, uses = _shared(files, given.resources)
    listed = {"prices": files.ballots.prices | prices, **_dates(options.start, files)}
    by_name = {
        field: {names[job]: value for job, value in (own | dict(getattr(given, field))).items()}
        for field, own in listed.items()
    }
    for job, extra in given.uses.items():
        uses[job] = [*(name for name in uses.get(job, ()) if name not in extra), *extra]
    splittable = {names[job] for job in given.splittable} | {job.name for job in files.jobs if job.splittable}
    crews = given.crews if stated.get("crews") else sum(kinds.values()) or files.programme.crews or 1
    end = given.end or _end(options.start, files)
    funds = given.funds or _funds(options.start, files, sum(by_name["prices"].values()), end)
    _tell_what_is_idle(options, files, given, bool(by_name["prices"]))
    plan = replace(
        given,
        crews=crews if options.crews is None else options.crews,
        splittable=sorted(splittable),
        resources=resources,
        uses={names[job]: used for job, used in uses.items()},
        end=end,
        funds=funds,
        **by_name,  # type: ignore[arg-type]
    )
    return Planned(plan, kinds)


def _shared(
    files: Files, given: Mapping[str, int]
) -> tuple[dict[str, int], dict[str, int], dict[int, list[str]]]:
    """The kinds of crew, all resources, and their uses. Where nothing says how many there are, one."""
    spellings = Spellings(given)
    counts = {spellings.of(kind): count for kind, count in files.programme.kinds.items()}
    own = [spellings.of(job.crew_kind) if job.crew_kind else "" for job in files.jobs]
    kinds = {kind: given.get(kind, counts.get(kind, 1)) for kind in [*counts, *own] if kind}
    if kinds and (kindless := [job.name for job in files.jobs if not job.crew_kind]):
        raise InputError(f"Give {quote_some(kindless)} a kind of crew, or add --jobs-column LETTER=unused.")
    resources, uses = kinds | dict(given), {}
    for number, (job, kind) in enumerate(zip(files.jobs, own, strict=True), 1):
        # A word that is also a kind's name still keeps its jobs apart.
        words = [word + " (shared)" * (word in kinds) for word in map(spellings.of, job.apart)]
        resources = dict.fromkeys(words, 1) | resources
        if kind or words:
            uses[number] = [kind] * bool(kind) + words
    return kinds, resources, uses


def _end(start: datetime | None, files: Files) -> int | None:
    if start is None or (day := files.programme.last_day) is None:
        return None
    offset, _is_exact = _offset(start, _deadline(day, start, files.unit), files.unit)
    if offset <= 0:
        raise InputError(f"The programme’s last day is {day}, which --start leaves no time for.")
    return offset


def _funds(start: datetime | None, files: Files, needed: int, end: int | None) -> list[tuple[int, int]]:
    """A yearly budget comes until the end, or until everything can be paid for."""
    programme = files.programme
    if start is None or not programme.has_budget:
        return []
    payday = programme.budget_starts or start.date()
    if programme.by_year:
        amounts = programme.amounts_from(payday)
    elif programme.yearly:
        amounts = [programme.yearly] * min(max(1, -(-needed // programme.yearly)), _MAX_YEARS)
    else:
        amounts = [programme.once or 0]
    funds = []
    for years, amount in enumerate(amounts):
        offset, is_exact = _offset(start, _instant(payday + relativedelta(years=years), start), files.unit)
        funds.append((max(0, offset + (not is_exact)), amount))
    return [(offset, amount) for offset, amount in funds if end is None or offset < end] or [(0, 0)]


def _tell_what_is_idle(options: argparse.Namespace, files: Files, given: Plan, has_prices: bool) -> None:
    programme = files.programme
    if has_prices and not given.funds and not programme.has_budget:
        budget = f", such as [[0, {files.ballots.budget}]]" if files.ballots.budget else ""
        tell("collective", f"the prices limit nothing until --plan gives “funds”{budget}.")
    waiting = {
        "last day": programme.last_day and not given.end,
        "budget": programme.has_budget and not given.funds,
    }
    for name in (name for name, is_waiting in waiting.items() if is_waiting and not options.start):
        example = f", such as {programme.first_day}" if programme.first_day else ""
        tell(options.jobs, f"its {name} limits nothing until --start gives the first day{example}.")
    if programme.pauses:
        tell(options.jobs, "its pauses limit nothing: this command's calendar is never closed.")


def _read_json(file_name: str) -> Any:
    data = read_file(file_name, _MAX_PLAN_BYTES)
    if len(data) > _MAX_PLAN_BYTES:
        raise InputError(f"{file_name} is larger than 1 MB, which no plan is.")
    try:
        return json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file_name} is not JSON: {error}.") from None


def _dates(start: datetime | None, files: Files) -> dict[str, dict[int, int]]:
    """Offsets on a calendar that is never closed."""
    limits: dict[str, dict[int, int]] = {"earliest": {}, "deadlines": {}, "fixed": {}}
    if start is None:
        return limits
    for number, job in enumerate(files.jobs, 1):
        if job.not_before:
            offset, is_exact = _offset(start, _instant(job.not_before, start), files.unit)
            limits["earliest"][number] = max(0, offset + (not is_exact))
        if job.must_end_by:
            offset, _is_exact = _offset(start, _deadline(job.must_end_by, start, files.unit), files.unit)
            if offset <= 0:
                raise InputError(
                    f"“{job.name}” must end by {job.must_end_by}, which --start leaves no time for."
                )
            limits["deadlines"][number] = offset
        if job.fixed_start:
            offset, is_exact = _offset(start, _instant(job.fixed_start, start), files.unit)
            if offset < 0 or not is_exact:
                raise InputError(
                    f"“{job.name}” is fixed at {job.fixed_start}, which is not a whole number of "
                    f"{files.unit} after --start."
                )
            limits["fixed"][number] = offset
    return limits


def _instant(moment: date, start: datetime) -> datetime:
    """A day begins at the time of --start."""
    return moment if isinstance(moment, datetime) else datetime.combine(moment, start.time())


def _deadline(moment: date, start: datetime, unit: str) -> datetime:
    """A day ends at midnight in minutes or hours, and otherwise when the next one begins."""
    if isinstance(moment, datetime):
        return moment
    day_ends = time.min if unit in ("minutes", "hours") else start.time()
    return datetime.combine(moment + timedelta(days=1), day_ends)


def _offset(start: datetime, moment: datetime, unit: str) -> tuple[int, bool]:
    """The whole units that have passed by then, and whether nothing is left over."""
    if unit != "months":
        whole, rest = divmod(moment - start, timedelta(minutes=UNITS[unit]))
        return whole, not rest
    apart = relativedelta(moment, start)
    months = 12 * apart.years + apart.months
    is_exact = start + relativedelta(months=months) == moment
    return months - (moment < start and not is_exact), is_exact
