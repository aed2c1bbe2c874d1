"""The plan of `collective schedule`: what the list's columns say, then --plan, then --crews."""

import argparse
import json
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from dateutil.relativedelta import relativedelta

from collective.commands.files import read_file
from collective.commands.reading import Files, tell
from collective.errors import InputError
from collective.formats.durations import UNITS
from collective.scheduling import Plan

_MAX_PLAN_BYTES = 1 << 20


def read_plan(options: argparse.Namespace, files: Files) -> Plan:
    """Its jobs are named by their names."""
    given = _read_json(options.plan) if options.plan else Plan()
    names = dict(enumerate((job.name for job in files.jobs), 1))
    given.check_jobs(names)
    prices = {number: job.price for number, job in enumerate(files.jobs, 1) if job.price is not None}
    listed = {"prices": files.ballots.prices | prices, **_dates(options.start, files)}
    if (listed["prices"] or given.prices) and not given.funds:
        budget = f", such as [[0, {files.ballots.budget}]]" if files.ballots.budget else ""
        tell("collective", f"the prices limit nothing until --plan gives “funds”{budget}.")
    by_name = {
        field: {names[job]: value for job, value in (own | dict(getattr(given, field))).items()}
        for field, own in listed.items()
    }
    splittable = {names[job] for job in given.splittable} | {job.name for job in files.jobs if job.splittable}
    crews = given.crews if options.crews is None else options.crews
    return replace(given, crews=crews, splittable=sorted(splittable), **by_name)  # type: ignore[arg-type]


def _read_json(file_name: str) -> Plan:
    data = read_file(file_name, _MAX_PLAN_BYTES)
    if len(data) > _MAX_PLAN_BYTES:
        raise InputError(f"{file_name} is larger than 1 MB, which no plan is.")
    try:
        decoded = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file_name} is not JSON: {error}.") from None
    return Plan.from_json(decoded)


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
