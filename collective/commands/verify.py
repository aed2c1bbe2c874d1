"""`collective verify`: recount a published bundle. It needs no site, no database and no network."""

import argparse
import io
import math
import sys
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from collective.commands.files import read_file
from collective.errors import InputError
from collective.recount.bundle import MAX_BUNDLE_BYTES, is_revision, read_bundle
from collective.recount.claims import Stated, Times
from collective.recount.contents import Contents
from collective.recount.revised import Revised
from collective.recount.seals import check_seals
from collective.recount.verdict import Finding, Mark, recount
from collective.scheduling.solving import ENGINES

# The first that applies. Status 2 is argparse's, for a mistake on the command line.
_CONCLUSIONS = (
    (Mark.DIFFERS, 1, "NOT VERIFIED. The lines marked DIFFERS say what is wrong."),
    (
        Mark.OPEN,
        3,
        "PARTLY VERIFIED. No alteration was found. The lines marked OPEN say what is not confirmed.",
    ),
    (Mark.COUNCIL, 0, "VERIFIED. The council’s order keeps the plan, and costs voters what was published."),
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
    revision, original = (bundle, bundle["original"]) if is_revision(bundle) else (None, bundle)
    yield from _check_digests(original, revision, options.digest)
    try:
        contents = Contents(original)
        # A million parsed ballots take far more memory than the recount does.
        original.clear()
        yield from _judge_parts(contents, _agreement(contents))
        counted: Stated = contents
        if revision:
            counted = Revised(revision, contents)
            yield from _judge_parts(counted, "The revision keeps every limit of its plan.")
        yield from recount(counted, options.engine, options.time_limit)
    except InputError as error:
        yield Finding(Mark.DIFFERS, f"{error} No recount is possible.")
        return
    turnout = ", ".join(f"{count:,} {channel}" for channel, count in contents.turnout.items())
    print(f"\nThe bundle’s result, by “{contents.rule.title}” ({contents.rule.id}). Ballots: {turnout}.")
    if isinstance(counted, Revised):
        yield from _describe_revision(counted)
    else:
        _print_times(counted, counted.claim)


def _check_digests(
    original: dict[str, Any], revision: dict[str, Any] | None, announced: str | None
) -> Iterator[Finding]:
    digest, alterations = check_seals(original)
    own_digest = digest
    if revision:
        own_digest, own_alterations = check_seals(revision)
        alterations = own_alterations + [f"In the original: {text}" for text in alterations]
    print(f"Digest {own_digest}\n")
    yield from _marked(alterations, "Every part matches its digest.")
    if revision:
        revised = revision["revision"].get("original_digest") if type(revision["revision"]) is dict else None
        yield from _marked(
            [] if revised == digest else ["The revision was made from another result than the one it holds."],
            f"It revises the result with the digest {digest}.",
        )
    typed = "".join(filter(str.isalnum, (announced or "").lower()))
    if typed == own_digest:
        yield Finding(Mark.OK, "It is the announced digest.")
    elif typed == digest:
        yield Finding(Mark.OK, "The result that it revises has the announced digest.")
    elif announced:
        yield Finding(Mark.DIFFERS, "This is not the announced digest.")


def _agreement(contents: Contents) -> str:
    agree = "The schedule fits the durations and prerequisites"
    agree += ", and keeps every limit of the plan." if contents.plan else "."
    if contents.head_to_head:
        agree += f" The totals fit the turnout{' and the ballots' if contents.profile else ''}."
    return agree


def _judge_parts(stated: Contents | Revised, agreement: str) -> list[Finding]:
    faults, where = list(stated.contradictions()), "In the revision: " if isinstance(stated, Revised) else ""
    kept = [] if faults else [Finding(Mark.OK, where + text) for text in _limits_kept(stated)]
    return _marked(faults, agreement) + kept


def _limits_kept(stated: Stated) -> Iterator[str]:
    """Those of version 3, by name."""
    if not (plan := stated.plan):
        return
    kinds = {kind.name for kind in stated.kinds.values()}
    if kinds:
        yield f"Each job has a crew of its own kind: {_counted(plan.resources, kinds)}."
    if others := {name for names in plan.uses.values() for name in names} - kinds:
        yield f"Jobs that share a resource never need more than there is: {_counted(plan.resources, others)}."
    if plan.end:
        done, left_out = len(stated.claim.slots), len(stated.claim.left_out)
        rest = f" Left out: {left_out}, and none of those could be added." if left_out else ""
        length = f"{plan.end:,} {stated.unit.removesuffix('s') if plan.end == 1 else stated.unit}"
        yield f"The programme ends after {length} of working time. Jobs done by then: {done}.{rest}"


def _counted(resources: Mapping[str, int], names: set[str]) -> str:
    return ", ".join(f"{resources[name]} of “{name}”" for name in sorted(names))


def _marked(differences: list[str], otherwise: str) -> list[Finding]:
    return [Finding(Mark.DIFFERS, text) for text in differences] or [Finding(Mark.OK, otherwise)]


def _describe_revision(revised: Revised) -> Iterator[Finding]:
    _print(f"Revision {revised.number}: {revised.reason}", label="")
    for label, jobs in (("done", revised.finished), ("dropped", revised.cancelled)):
        for job in jobs:
            _print(f"{revised.names[job]} (job {job})", label)
    _print_times(revised, revised.claim)
    if revised.council:
        print()
        yield Finding(Mark.COUNCIL, "The council adopted this order in place of the rule’s:")
        _print_times(revised, revised.council)


def _print_times(stated: Stated, times: Times) -> None:
    for position, slot in enumerate(times.slots, 1):
        facts = f"job {slot.job}, duration {stated.durations[slot.job]}"
        if stated.plan:
            facts += f", start {slot.start}, crew {slot.crew}"
        if stated.kinds:
            facts += f": {stated.kinds[slot.job].name}"
        _print(f"{stated.names[slot.job]} ({facts})", label=f"{position}.")
    if times.left_out:
        print("\nLeft out:")
    for job in times.left_out:
        _print(f"{stated.names[job]} (job {job}, duration {stated.durations[job]})", label="-")


def _print(text: str, label: str) -> None:
    # The bundle's text must not be able to move the cursor and paint over a finding.
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    print(textwrap.fill(printable, 110, initial_indent=f"{label:>7}  ", subsequent_indent=" " * 9))
