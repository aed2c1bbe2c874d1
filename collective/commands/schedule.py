"""`collective schedule`: a file of ballots in, a schedule out. It needs no site and no database."""

import argparse
import dataclasses
import io
import json
import re
import shlex
import sys
from itertools import pairwise

import numpy as np

from collective.commands.files import read_file
from collective.errors import InputError
from collective.formats.ballot_box import ParsedBallots
from collective.formats.ballots import read_ballots
from collective.formats.durations import UNITS
from collective.formats.jobs import read_durations, read_jobs
from collective.formats.reading import AmbiguityError, Skipped, quote_some, tidy
from collective.limits import MAX_UPLOAD_BYTES
from collective.scheduling import Outcome, Profile, solve
from collective.scheduling.rules import find_rule, listed_rules
from collective.scheduling.schedule import place
from collective.scheduling.solving import ENGINES

# Each is the key of a question that a reader may ask, and the flag that answers it.
_ANSWERS = {
    "question": ("N", "which of several rankings to read"),
    "numbers": ("ranks|jobs", "whether bare numbers are ranks or jobs"),
    "scale": ("ranks|from-zero|scores", "what numbers mean that do not count 1, 2, 3"),
    "first-row": ("heading|ballot", "what a first row of numbers is"),
    "lists": ("orders|ticks", "what lists are that all run in the same order"),
    "counts": ("yes|no", "whether a column of weights counts voters"),
    "match": ("position|names", "how to match a file whose names all differ from those of --jobs"),
    "encoding": ("NAME", "the code page of a file that is not Unicode, such as cp1250"),
    "sheet": ("NAME", "the sheet that holds the jobs"),
    "name-column": ("LETTER", "the column of the jobs' names"),
    "duration-column": ("LETTER", "the column of the jobs' durations"),
    "unit": ("|".join(UNITS), "the unit to count in, and that of bare durations"),
}
_MEANINGS = {
    "item": "the ballots' TEXT is job N (0: none); repeatable",
    "rank": "the ballots' TEXT is rank N (0: not ranked); repeatable",
}


def main(argv: list[str]) -> int:
    options = _build_parser().parse_args(_with_negative_durations(argv))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    rule = find_rule(options.rule)
    try:
        file, durations = _read_files(options)
    except AmbiguityError as error:
        raise InputError(_name_the_flag(error)) from None
    names = file.job_names
    profile = Profile.from_places(
        dict(zip(names, durations, strict=True)),
        np.frombuffer(b"".join(file.ballots), np.uint8).reshape(-1, len(names)),
        list(file.ballots.values()),
        [_read_prerequisite(pair, names) for pairs in options.before for pair in pairs.split(",")],
    )
    outcome = solve(profile, rule, options.engine, options.time_limit)
    order = [names.index(name) + 1 for name in outcome.order]
    if options.json:
        print(json.dumps(dataclasses.asdict(outcome) | {"order": order, "voters": file.voters}))
    else:
        print(f"{rule.title} ({rule.id}), from {file.voters:,} ballot{'s' * (file.voters > 1)}\n")
        _print_table(order, names, durations)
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
        "ballots", metavar="BALLOTS", help="PrefLib, BLT, ABIF, CSV, XLSX or ODS; - for standard input"
    )
    jobs = parser.add_mutually_exclusive_group(required=True)
    jobs.add_argument("--durations", metavar="3,1,2", help="one for each job, in the ballot file's order")
    jobs.add_argument("--jobs", metavar="FILE", help="a table of names and durations")
    parser.add_argument("--rule", metavar="R", default="sum-T", help="default: sum-T")
    parser.add_argument("--engine", choices=ENGINES, default="auto")
    parser.add_argument(
        "--before",
        metavar="1:3",
        action="append",
        default=[],
        help="job 1 must end before job 3 starts; repeatable",
    )
    parser.add_argument("--time-limit", metavar="S", type=float, default=60, help="in seconds; default: 60")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    doubts = parser.add_argument_group("if a file can be read in several ways")
    for key, (metavar, explanation) in _ANSWERS.items():
        choices = metavar.split("|") if "|" in metavar else None
        doubts.add_argument(f"--{key}", dest=key, metavar=metavar, choices=choices, help=explanation)
    for key, explanation in _MEANINGS.items():
        doubts.add_argument(f"--{key}", metavar="TEXT=N", action="append", default=[], help=explanation)
    return parser


def _with_negative_durations(argv: list[str]) -> list[str]:
    """argparse takes "-1,2" for a flag, and would complain of something else than the negative duration."""
    for index, (flag, value) in enumerate(pairwise(argv)):
        if flag == "--durations" and re.match(r"-\d", value):
            return [*argv[:index], f"{flag}={value}", *argv[index + 2 :]]
    return argv


def _read_files(options: argparse.Namespace) -> tuple[ParsedBallots, list[int]]:
    answers = {key: value for key in _ANSWERS if (value := getattr(options, key))}
    for key in _MEANINGS:
        meanings = (meaning.rpartition("=") for meaning in getattr(options, key))
        answers |= {f"{key}:{tidy(text)}": number.strip() for text, _, number in meanings}
    if options.jobs is None:
        durations, names = read_durations(options.durations.split(","), options.unit, answers), None
    else:
        job_list = read_jobs(read_file(options.jobs, MAX_UPLOAD_BYTES), options.unit, answers)
        _report(options.jobs, job_list.skipped)
        durations, names = [job.duration for job in job_list.jobs], [job.name for job in job_list.jobs]
    file = read_ballots(read_file(options.ballots, MAX_UPLOAD_BYTES), names, answers)
    if not file.numbered:
        raise InputError(
            f"The ballots name their jobs ({quote_some(file.job_names)}) without numbering them, so "
            "--durations cannot be matched to them. Give a table of names and durations with --jobs."
        )
    if len(durations) != len(file.job_names):
        raise InputError(
            f"--durations gives {len(durations)}, but the ballots rank {len(file.job_names)} jobs "
            f"({quote_some(file.job_names)}). Give one duration for each."
        )
    _report(options.ballots, file.skipped)
    if unranked := file.unranked():
        print(f"{options.ballots}: no ballot ranks {quote_some(unranked)}.", file=sys.stderr)
    return file, durations


def _report(file_name: str, skipped: list[Skipped]) -> None:
    for row in skipped:
        print(f"{file_name}: skipped row {row.row}: {row.cause}", file=sys.stderr)


def _name_the_flag(error: AmbiguityError) -> str:
    key, _, name = error.key.partition(":")
    if key in ("pair", "rare"):
        return f"{error.question} Give a table of names and durations with --jobs."
    flags = (f"--{key} {shlex.quote(f'{name}={value}' if name else value)}" for value in error.choices)
    lines = (f"\n  {flag}   {label}" for flag, label in zip(flags, error.choices.values(), strict=True))
    return f"{error.question} Add one of these:{''.join(lines)}"


def _read_prerequisite(pair: str, names: list[str]) -> tuple[str, str]:
    numbers = {str(job): name for job, name in enumerate(names, 1)}
    first, _, second = (part.strip() for part in pair.partition(":"))
    if first not in numbers or second not in numbers:
        raise InputError(
            f"--before takes two job numbers from 1 to {len(names)}, as in 1:2, and not “{pair}”."
        )
    return numbers[first], numbers[second]


def _print_table(order: list[int], names: list[str], durations: list[int]) -> None:
    print(f"{'Place':>5}  {'Start':>6}  {'End':>6}  {'Job':>3}  Name")
    for position, slot in enumerate(place(dict(enumerate(durations, 1)), order).slots, 1):
        print(f"{position:>5}  {slot.start:>6}  {slot.end:>6}  {slot.job:>3}  {names[slot.job - 1]}")


def _print_verdict(outcome: Outcome) -> None:
    print()
    if outcome.status == "optimal":
        print(f"Objective {outcome.objective:.15g}, proven optimal (engine: {outcome.engine}).")
    elif outcome.status == "feasible":
        print(f"Objective {outcome.objective:.15g}, not proven optimal. None is below {outcome.bound:.15g}.")
    if outcome.note:
        print(outcome.note)
