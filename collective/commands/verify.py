"""`collective verify`: recount a published bundle. It needs no site, no database and no network."""

import argparse
import io
import math
import sys
import textwrap
from collections.abc import Iterator
from typing import Any

from collective.commands.files import read_file
from collective.errors import InputError
from collective.formats.bundle import MAX_BUNDLE_BYTES, read_bundle
from collective.formats.recounting.contents import Contents
from collective.formats.recounting.seals import check_seals
from collective.formats.recounting.verdict import Finding, Mark, recount
from collective.scheduling.solving import ENGINES

# The first that applies. Status 2 is argparse's, for a mistake on the command line.
_CONCLUSIONS = (
    (Mark.DIFFERS, 1, "NOT VERIFIED. The lines marked DIFFERS say what is wrong."),
    (
        Mark.OPEN,
        3,
        "PARTLY VERIFIED. No alteration was found. The lines marked OPEN say what is not confirmed.",
    ),
    (Mark.OK, 0, "VERIFIED. These ballots give the published schedule."),
)


def main(argv: list[str]) -> int:
    options = _build_parser().parse_args(argv)
    if not 0 < options.time_limit < math.inf:
        raise InputError("The time limit must be a number of seconds, more than 0.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace", line_buffering=True)
    marks = set()
    for finding in _examine(read_bundle(read_file(options.bundle, MAX_BUNDLE_BYTES)), options):
        marks.add(finding.mark)
        _print(finding.text, label=finding.mark.value)
    status, conclusion = next((status, text) for mark, status, text in _CONCLUSIONS if mark in marks)
    print(f"\n{conclusion}")
    if status != 1 and not options.digest:
        print("A forger could rewrite the whole file: compare the digest with the one that was announced.")
    return status


def _build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="collective verify",
        description="Recount a published result, and name whatever was altered.",
        epilog="exit status: 0 verified; 1 something differs, or the file is damaged; 3 partly verified",
    )
    parser.add_argument("bundle", metavar="BUNDLE", help="the result's bundle.json; - for standard input")
    parser.add_argument("--engine", choices=ENGINES, default="auto")
    parser.add_argument("--time-limit", metavar="S", type=float, default=60, help="in seconds; default: 60")
    parser.add_argument("--digest", metavar="D", help="the digest that was announced, to compare with")
    return parser


def _examine(bundle: dict[str, Any], options: argparse.Namespace) -> Iterator[Finding]:
    digest, alterations = check_seals(bundle)
    print(f"Digest {digest}\n")
    yield from _marked(alterations, "Every part matches its digest.")
    if options.digest:
        matches = "".join(filter(str.isalnum, options.digest.lower())) == digest
        yield from _marked(
            [] if matches else ["This is not the announced digest."], "It is the announced digest."
        )
    try:
        contents = Contents(bundle)
    except InputError as error:
        yield Finding(Mark.DIFFERS, f"{error} No recount is possible.")
        return
    # A million parsed ballots take far more memory than the recount does.
    bundle.clear()
    agree = "The schedule fits the durations and prerequisites."
    if contents.head_to_head:
        agree += f" The totals fit the turnout{' and the ballots' if contents.profile else ''}."
    yield from _marked(list(contents.contradictions()), agree)
    yield from recount(contents, options.engine, options.time_limit)
    _print_claim(contents)


def _marked(differences: list[str], otherwise: str) -> list[Finding]:
    return [Finding(Mark.DIFFERS, text) for text in differences] or [Finding(Mark.OK, otherwise)]


def _print_claim(contents: Contents) -> None:
    turnout = ", ".join(f"{count:,} {channel}" for channel, count in contents.turnout.items())
    print(f"\nThe bundle’s result, by “{contents.rule.title}” ({contents.rule.id}). Ballots: {turnout}.")
    for place, job in enumerate(contents.claim.order, 1):
        _print(f"{contents.names[job]} (job {job}, duration {contents.durations[job]})", label=f"{place}.")


def _print(text: str, label: str) -> None:
    # The bundle's text must not be able to move the cursor and paint over a finding.
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    print(textwrap.fill(printable, 110, initial_indent=f"{label:>7}  ", subsequent_indent=" " * 9))
