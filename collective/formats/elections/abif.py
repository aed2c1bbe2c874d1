"""ABIF: lines such as "=A:[Full name]" and "12:A>B=C", where a job may also carry a score ("A/5")."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox, check_job_count, read_count, too_many_ballots
from collective.formats.elections.lines import first_lines, not_a_ballot, numbered_lines, pack_labels
from collective.formats.reading import tidy
from collective.limits import MAX_BALLOTS
from collective.translation import gettext as _

_LABEL = r'(?:\[([^\]]*+)\]|"([^"]*+)"|([^\[\]"=>,/:#]++))'
_DEFINITION = re.compile(rf"=\s*+{_LABEL}\s*+:\s*+(?:\[(.*?)\]\s*+(?:#.*)?|([^#]*+).*)")
_ENTRY = re.compile(rf"\s*+{_LABEL}\s*+(?:/\s*+(-?\d{{1,9}}(?:\.\d{{1,9}})?)\s*+)?([>=,]|#.*|$)")
_BALLOT = re.compile(r"(\d++)\s*+[:*](?!\d\d\b[^>=])(.*)")
_PLAIN_LABEL = re.compile(r"(?:^|[>=,])\s*+([^>=,/]*[^>=,/\s])")
_PLAIN_ORDER = re.compile(r"\w++(?:>\w++)*+")
_MAX_NAMES = 10_000
_METADATA = re.compile(r'\{\s*"?(\w+)"?\s*:\s*"?([^"}]*)')


def is_abif(text: str) -> bool:
    lines = [line for line in first_lines(text, 30) if not line.startswith("{")]
    fitting = sum(bool(_DEFINITION.fullmatch(line) or _BALLOT.fullmatch(line)) for line in lines)
    return 2 * fitting > len(lines)


def read_abif(text: str, box: BallotBox) -> None:
    names: dict[str, str] = {}
    declared = ""
    for match in re.finditer(r"^[^\S\n]*+([={].{0,5000})", text, re.MULTILINE):
        if definition := _DEFINITION.fullmatch(match[1].strip()):
            label, name = _label(definition), tidy(definition[4] or definition[5] or "")
            names[label] = name.strip('"') if definition[5] else name or label
            check_job_count(len(names))
        elif metadata := _METADATA.match(match[1]):
            if metadata[1] == "title":
                box.file.title = tidy(metadata[2])
            elif metadata[1] == "ballotcount" and metadata[2].strip().strip("0").isdecimal():
                declared = metadata[2]
    if declared and read_count(declared) > MAX_BALLOTS:
        raise too_many_ballots()
    numbered = bool(names)
    uses, ballots = _undeclared_names(text, {*names, *names.values()})
    names |= {label: tidy(label) for label in box.common_names(uses, ballots, ballots if numbered else 0)}
    jobs = dict(zip(names, box.admit(list(names.values()), numbered=numbered), strict=True))
    jobs = {name: jobs[label] for label, name in names.items()} | jobs

    def read(line: str) -> tuple[bytes, int]:
        if not (ballot := _BALLOT.fullmatch(line)):
            raise not_a_ballot()
        return pack_labels(_groups(ballot[2]), jobs, box.jobs.names), read_count(ballot[1])

    box.file.layout = _("An ABIF file.")
    box.fill(_ballot_lines(text), read, text.count("\n") + 1)


def _ballot_lines(text: str) -> Iterator[tuple[int, str]]:
    return (entry for entry in numbered_lines(text) if entry[1][0] not in "#={")


def _label(match: re.Match[str]) -> str:
    return (match[1] or match[2] or match[3] or "").strip()


def _undeclared_names(text: str, declared: set[str]) -> tuple[Counter[str], int]:
    """How many ballots use each name that has no definition, and how many were looked at."""
    uses: Counter[str] = Counter()
    ballots = 0
    for _number, line in _ballot_lines(text):
        if not (ballot := _BALLOT.fullmatch(line)):
            continue
        # A faulty line is reported when the ballots are read.
        with suppress(InputError):
            ballots += (count := read_count(ballot[1]))
            if not declared.issuperset(_PLAIN_LABEL.findall(ballot[2])):
                labels = [label for group in _groups(ballot[2]) for label in group]
                uses.update({label: count for label in labels if label not in declared and tidy(label)})
        if len(uses) > _MAX_NAMES:
            check_job_count(len(uses))
    return uses, ballots


def _groups(order: str) -> list[list[str]]:
    if _PLAIN_ORDER.fullmatch(order):
        return [[label] for label in order.split(">")]
    entries: list[re.Match[str]] = []
    position = 0
    while position < len(order) and not order[position:].lstrip().startswith("#"):
        if not (entry := _ENTRY.match(order, position)):
            raise not_a_ballot()
        entries.append(entry)
        position = entry.end()
    if any(entry[5] == "," for entry in entries):
        # Commas say nothing of order: the scores do.
        if not all(entry[4] for entry in entries):
            raise InputError(_("It lists items without ranking or scoring them."))
        scores = sorted({float(entry[4]) for entry in entries}, reverse=True)
        return [[_label(entry) for entry in entries if float(entry[4]) == score] for score in scores]
    groups: list[list[str]] = [[]]
    for entry in entries:
        groups[-1].append(_label(entry))
        if entry[5] == ">":
            groups.append([])
    return groups
