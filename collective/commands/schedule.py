"""`collective schedule`: a file of ballots in, a schedule out. It needs no site and no database."""

import argparse
import dataclasses
import io
import json
import re
import sys
from collections.abc import Mapping
from datetime import datetime
from itertools import pairwise

import numpy as np

from collective.commands.planning import read_plan
from collective.commands.reading import add_answer_flags, read_files, tell
from collective.errors import InputError
from collective.formats.reading import quote_some
from collective.scheduling import Outcome, Plan, Profile, solve
from collective.scheduling.plans.schedule import Schedule, place_order
from collective.scheduling.rules import find_rule, listed_rules
from collective.scheduling.solving import ENGINES


def main(argv: list[str]) -> int:
    options = _build_parser().parse_args(_with_negative_durations(argv))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    rule = find_rule(options.rule)
    files = read_files(options)
    file, names = files.ballots, files.ballots.job_names
    plan, kinds = read_plan(options, files)
    if unranked := [name for name in file.unranked() if name not in plan.fixed]:
        tell(options.ballots, f"no ballot ranks {quote_some(unranked)}.")
    durations = {job.name: job.duration for job in files.jobs}
    before = [(first, job.name) for job in files.jobs for first in job.after]
    before += [_read_prerequisite(pair, names) for pairs in options.before for pair in pairs.split(",")]
    places = np.frombuffer(b"".join(file.ballots), np.uint8).reshape(-1, len(names))
    profile = Profile.from_places(durations, places, list(file.ballots.values()), before, plan=plan)
    outcome = solve(profile, rule, options.engine, options.time_limit)
    if options.json:
        numbers = {name: number for number, name in enumerate(names, 1)}
        by_number = {
            "order": [numbers[name] for name in outcome.order],
            "starts": {numbers[name]: outcome.starts[name] for name in names if name in outcome.starts},
            "left_out": [numbers[name] for name in outcome.left_out],
        }
        print(json.dumps(dataclasses.asdict(outcome) | by_number | {"voters": file.voters}))
    else:
        print(f"{rule.title} ({rule.id}), from {file.voters:,} ballot{'s' * (file.voters > 1)}\n")
        _print_table(place_order(durations, outcome.order, before, plan), names, plan, kinds)
        _print_verdict(outcome)
    return 0


def _build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="collective schedule",
        usage="%(prog)s BALLOTS (--durations 3,1,2 | --jobs FILE) [OPTIONS]",
        description="Turn a file of ballots into one schedule.",
        epilog=f"rules: {', '.join(rule.id for rule in listed_rules())}",
    )
    parser.add_argument(
        "ballots",
        metavar="BALLOTS",
        help="PrefLib, Pabulib, BLT, ABIF, CSV, XLSX or ODS; - for standard input",
    )
    jobs = parser.add_mutually_exclusive_group(required=True)
    jobs.add_argument("--durations", metavar="3,1,2", help="one for each job, in the ballot file's order")
    jobs.add_argument("--jobs", "--job", metavar="FILE", help="a table of names and durations")
    parser.add_argument("--rule", metavar="R", default="sum-T", help="default: sum-T")
    parser.add_argument("--engine", choices=ENGINES, default="auto")
    parser.add_argument(
        "--before",
        "--b",
        metavar="1:3",
        action="append",
        default=[],
        help="job 1 must end before job 3 starts; repeatable",
    )
    parser.add_argument(
        "--crews",
        metavar="N",
        type=int,
        help="how many jobs can run at once; default: 1, or the crews of --jobs",
    )
    parser.add_argument("--plan", metavar="FILE", help="a JSON object of limits, with jobs by their numbers")
    parser.add_argument(
        "--start",
        metavar="DATE",
        type=_moment,
        help="time 0 for the dates and the budget of --jobs, as 2027-03-01 or 2027-03-01T09:00",
    )
    parser.add_argument("--time-limit", metavar="S", type=float, default=60, help="in seconds; default: 60")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_answer_flags(parser)
    return parser


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a date such as 2027-03-01") from None


def _with_negative_durations(argv: list[str]) -> list[str]:
    """argparse takes "-1,2" for a flag, and would complain of something else than the negative duration."""
    for index, (flag, value) in enumerate(pairwise(argv)):
        if flag == "--durations" and re.match(r"-\d", value):
            return [*argv[:index], f"{flag}={value}", *argv[index + 2 :]]
    return argv


def _read_prerequisite(pair: str, names: list[str]) -> tuple[str, str]:
    numbers = {str(job): name for job, name in enumerate(names, 1)}
    first, _, second = (part.strip() for part in pair.partition(":"))
    if first not in numbers or second not in numbers:
        raise InputError(
            f"--before takes two job numbers from 1 to {len(names)}, as in 1:2, and not “{pair}”."
        )
    return numbers[first], numbers[second]


def _print_table(schedule: Schedule, names: list[str], plan: Plan, kinds: Mapping[str, int]) -> None:
    heading, cells = _who(schedule, plan, kinds)
    width = max(map(len, [heading, *cells.values()]))
    column = f"{{:{'<' if plan.uses else '>'}{width}}}  " if heading else ""
    print(f"{'Place':>5}  {'Start':>6}  {'End':>6}  {column.format(heading)}{'Job':>3}  Name")
    for position, slot in enumerate(sorted(schedule.slots, key=lambda slot: slot.start), 1):
        job = f"{names.index(slot.job) + 1:>3}  {slot.job}"
        print(f"{position:>5}  {slot.start:>6}  {slot.end:>6}  {column.format(cells.get(slot.job))}{job}")
    if schedule.left_out:
        print(f"\nLeft out: {len(schedule.left_out)} of {len(names)}, as the schedule ends by {plan.end}")
        print(f"{'Job':>5}  Name")
        for turn in schedule.left_out:
            print(f"{names.index(turn.job) + 1:>5}  {turn.job}")


def _who(schedule: Schedule, plan: Plan, kinds: Mapping[str, int]) -> tuple[str, dict[str, str]]:
    """A column's heading and its cells. A bare crew number would suggest that any crew can do any job."""
    if not plan.uses:
        crews = {slot.job: str(slot.crew) for slot in schedule.slots}
        return ("Crew", crews) if plan.crews > 1 else ("", {})
    own = {job: [name for name in names if name in kinds] for job, names in plan.uses.items()}
    if not all(len(own.get(slot.job, ())) == 1 for slot in schedule.slots):
        return "Uses", {slot.job: ", ".join(plan.uses.get(slot.job, ())) or "-" for slot in schedule.slots}
    crew_names: list[str] = []
    pools = {}
    for kind, count in kinds.items():
        pools[kind] = range(len(crew_names), len(crew_names) + count)
        crew_names += [f"{kind} {number}" for number in range(1, count + 1)] if count > 1 else [kind]
    numbered = schedule.with_crews({slot.job: pools[own[slot.job][0]] for slot in schedule.slots})
    return "Crew", {slot.job: crew_names[slot.crew] for slot in numbered.slots}


def _print_verdict(outcome: Outcome) -> None:
    print()
    if outcome.status == "optimal":
        print(f"Objective {outcome.objective:.15g}, proven optimal (engine: {outcome.engine}).")
    elif outcome.status == "feasible":
        print(f"Objective {outcome.objective:.15g}, not proven optimal. None is below {outcome.bound:.15g}.")
    if outcome.note:
        print(outcome.note)
