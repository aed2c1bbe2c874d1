"""The files of `collective schedule`: the flags that answer a reader's questions, and what is reported."""

import argparse
import re
import shlex
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from collective.commands.files import read_file
from collective.errors import InputError
from collective.formats.ballot_box import ParsedBallots
from collective.formats.ballots import read_ballots
from collective.formats.durations import UNITS
from collective.formats.jobs import JobRow, read_durations, read_jobs
from collective.formats.lists.headings import job_roles
from collective.formats.lists.lengths import DurationsNeeded
from collective.formats.lists.programme import Programme
from collective.formats.mapping import Column, ColumnsUnclear, account_for
from collective.formats.reading import AmbiguityError, Heeded, Skipped, quote_some, tidy
from collective.formats.surveys.roles import ballot_roles
from collective.formats.tables import column_letter, column_number
from collective.limits import MAX_UPLOAD_BYTES


class _Flag(NamedTuple):
    file: str  # "ballots", "jobs" or "both"
    key: str  # of the question that it answers
    metavar: str  # with "=", the flag is repeatable, and what stands before it joins the key
    help: str


_FLAGS = {
    "column": _Flag("ballots", "column", "B=ROLE", f"or B-E=ROLE. Roles: {', '.join(ballot_roles())}"),
    "heading-row": _Flag("ballots", "heading-row", "N", "the row of the ballots' headings (0: none)"),
    "ballots-sheet": _Flag("ballots", "sheet", "NAME", "the sheet that holds the ballots"),
    "question": _Flag("ballots", "question", "N", "which of several rankings to read"),
    "voters": _Flag("ballots", "voters", "rows|columns", "whether a voter has a row or a column"),
    "numbers": _Flag("ballots", "numbers", "ranks|jobs", "whether bare numbers are ranks or jobs"),
    "scale": _Flag("ballots", "scale", "ranks|from-zero|scores", "what the numbers under the jobs mean"),
    "first-row": _Flag("ballots", "first-row", "heading|ballot", "what the first row is"),
    "lists": _Flag("ballots", "lists", "orders|ticks", "what lists are that all run in the same order"),
    "counts": _Flag("ballots", "counts", "yes|no", "whether a column of weights counts voters"),
    "match": _Flag("ballots", "match", "position|names", "how to match the ballots' jobs to those of --jobs"),
    "rare": _Flag("ballots", "rare", "skip|keep", "what to do with names that hardly any ballot uses"),
    "item": _Flag("ballots", "item", "TEXT=N", "the ballots' TEXT is job N (0: none)"),
    "rank": _Flag("ballots", "rank", "TEXT=N", "the ballots' TEXT is rank N (0: not ranked)"),
    "encoding": _Flag("both", "encoding", "NAME", "the code page of a file that is not Unicode, as cp1250"),
    "unit": _Flag("jobs", "unit", "|".join(UNITS), "the unit to count in, and that of bare durations"),
    "jobs-column": _Flag("jobs", "column", "B=ROLE", f"roles: {', '.join(job_roles())}"),
    "jobs-heading-row": _Flag("jobs", "heading-row", "N", "the row of the list's headings (0: none)"),
    "sheet": _Flag("jobs", "sheet", "NAME", "the sheet that holds the jobs"),
    "name-column": _Flag("jobs", "name-column", "LETTER", "the column of the jobs' names"),
    "duration-column": _Flag("jobs", "duration-column", "LETTER", "the column of the jobs' durations"),
    "lasts": _Flag("jobs", "lasts", "NAME=DURATION", "how long a job takes (0: leave it out)"),
    "convert": _Flag("jobs", "convert", "switch|round", "what to do with durations that do not fit --unit"),
    "breaks": _Flag("jobs", "breaks", "skip|keep", "whether rows such as Lunch are jobs"),
    "dates": _Flag("jobs", "dates", "day-first|month-first", "how to read 03/04/2027"),
    "decimals": _Flag("jobs", "decimals", "point|comma", "the decimal mark of a price such as 1,250 M"),
}


class Files(NamedTuple):
    ballots: ParsedBallots
    jobs: list[JobRow]
    unit: str
    programme: Programme


def add_answer_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("if a file can be read in several ways (flags with = are repeatable)")
    for name, flag in _FLAGS.items():
        choices = flag.metavar.split("|") if "|" in flag.metavar else None
        group.add_argument(
            f"--{name}", dest=name, metavar=flag.metavar, choices=choices, action="append", help=flag.help
        )


def read_files(options: argparse.Namespace) -> Files:
    answers = {file: Heeded(dict(_answers(options, file))) for file in ("jobs", "ballots")}
    unit, jobs, programme = answers["jobs"].get("unit"), None, Programme()
    with _naming_flags("jobs", job_roles()):
        if options.jobs is None:
            durations, unit = read_durations(options.durations.split(","), unit, answers["jobs"])
        else:
            data = read_file(options.jobs, MAX_UPLOAD_BYTES)
            first_day = options.start and options.start.date()
            found = read_jobs(data, unit, answers["jobs"], first_day=first_day, with_dates=bool(first_day))
            jobs, unit, programme = found.jobs, found.unit, found.programme
            notes = [*found.mapping.remarks(), *found.notes]
            _report(options.jobs, found.mapping.columns(), job_roles(), notes, found.skipped)
            if not first_day and {"earliest", "deadline", "fixed"} & set(found.mapping.roles.values()):
                tell(options.jobs, "its dates limit nothing until --start gives the schedule's first day.")
    with _naming_flags("ballots", ballot_roles()):
        file = read_ballots(
            read_file(options.ballots, MAX_UPLOAD_BYTES),
            [job.name for job in jobs or []],
            answers["ballots"],
            other_names=[[t["name"] for t in job.translations.values() if "name" in t] for job in jobs or []],
        )
    jobs = jobs or _with_durations(file, durations)
    notes = [file.layout] * bool(file.columns) + file.notes
    _report(options.ballots, file.columns, ballot_roles(), notes, file.skipped)
    _report_unheeded(options, answers)
    return Files(file, jobs, unit or "", programme)


def tell(file_name: str, text: str) -> None:
    print(f"{file_name}: {text}", file=sys.stderr)


def _answers(options: argparse.Namespace, file: str) -> Iterator[tuple[str, str]]:
    for name, flag in _FLAGS.items():
        for value in getattr(options, name) or [] if flag.file in (file, "both") else []:
            yield from _keys(name, value)


def _keys(name: str, value: str) -> list[tuple[str, str]]:
    flag = _FLAGS[name]
    if "=" not in flag.metavar:
        return [(flag.key, value)]
    subject, _, answer = (tidy(part) for part in value.rpartition("="))
    if not subject:
        raise InputError(f"--{name} takes {flag.metavar}, and not “{value}”.")
    ends = [column_number(end) for end in re.split("[-–:]", subject)] if flag.key == "column" else []
    if len(ends) == 2 and ends[0] is not None and ends[1] is not None and ends[0] <= ends[1]:
        return [(f"column:{column_letter(column)}", answer) for column in range(ends[0], ends[1] + 1)]
    return [(f"{flag.key}:{subject}", answer)]


def _with_durations(file: ParsedBallots, durations: list[int]) -> list[JobRow]:
    names = file.job_names
    if not file.numbered:
        raise InputError(
            f"The file holds {file.voters} ballots on {len(names)} items ({quote_some(names, 20)}). It does "
            "not number them, so --durations cannot be matched to them. Give a table of names and durations "
            "with --jobs."
        )
    if len(durations) != len(names):
        raise InputError(
            f"--durations gives {len(durations)}, but the ballots rank {len(names)} jobs "
            f"({quote_some(names)}). Give one duration for each."
        )
    return [JobRow(name, "", duration) for name, duration in zip(names, durations, strict=True)]


def _report(
    file_name: str, columns: list[Column], roles: Mapping[str, str], notes: list[str], skipped: list[Skipped]
) -> None:
    for line in [*notes, *_column_lines(columns, roles)]:
        tell(file_name, line)
    for row in skipped:
        tell(file_name, f"skipped row {row.row}: {row.cause}")


def _column_lines(columns: list[Column], roles: Mapping[str, str]) -> list[str]:
    labels = {role: f"{label} ({role})" for role, label in roles.items()}
    return [f"{label}: {', '.join(texts)}" for label, texts in account_for(columns, labels)]


def _report_unheeded(options: argparse.Namespace, answers: Mapping[str, Heeded]) -> None:
    for name, flag in _FLAGS.items():
        used = {key for file, own in answers.items() if flag.file in (file, "both") for key in own.used}
        for value in getattr(options, name) or []:
            if used.isdisjoint(key for key, _answer in _keys(name, value)):
                tell("collective", f"--{name} {shlex.quote(value)} had no effect: nothing read calls for it.")


@contextmanager
def _naming_flags(file: str, roles: Mapping[str, str]) -> Iterator[None]:
    """Turns a reader's question into a message that names the flags which answer it."""
    flags = {flag.key: name for name, flag in _FLAGS.items() if flag.file in (file, "both")}
    try:
        yield
    except DurationsNeeded as error:
        lines = [f"--lasts {shlex.quote(f'{name}=DURATION')}" for name in error.names]
        raise InputError(_with_lines(f"{error} Add each of these, with 0 to leave it out:", lines)) from None
    except ColumnsUnclear as error:
        lines = _column_lines(error.mapping.columns(), roles)
        lines += [f"To change a role, add --{flags['column']} B=ROLE. The roles: {', '.join(roles)}."]
        lines += ["--name-column B and --duration-column B do the same."] * (file == "jobs")
        raise InputError(_with_lines(str(error), lines)) from None
    except AmbiguityError as error:
        key, _, name = error.key.partition(":")
        if key not in flags:
            raise InputError(f"{error.question} Give a table of names and durations with --jobs.") from None
        lines = [
            f"--{flags[key]} {shlex.quote(f'{name}={value}' if name else value)}   {label}"
            for value, label in error.choices.items()
        ]
        raise InputError(_with_lines(f"{error.question} Add one of these:", lines)) from None


def _with_lines(message: str, lines: list[str]) -> str:
    return "\n  ".join([message, *lines])
