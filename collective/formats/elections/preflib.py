"""PrefLib's soc, soi, toc and toi files, in today's format and in that used before September 2022."""

import re
from collections.abc import Iterable
from itertools import islice

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox, check_job_count, read_count, too_many_ballots
from collective.formats.elections.lines import (
    cut_short,
    first_lines,
    not_a_ballot,
    numbered_lines,
    pack_labels,
)
from collective.formats.reading import shorten, tidy
from collective.limits import MAX_BALLOTS
from collective.translation import gettext as _

_MARK = re.compile(
    r"^ *# *(?:NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+|DATA TYPE) *:", re.MULTILINE | re.IGNORECASE
)
_ORDER = re.compile(r"(?:(?:\d++|\{(?:\d++(?:,\d++)*+)?\})(?:,|$))*+")
_GROUP = re.compile(r"\{([\d,]*)\}|(\d+)")
_BARE_BALLOT = re.compile(r"\d+ ?: ?[\d{][\d{}, ]*")


def is_preflib(text: str) -> bool:
    lines = first_lines(text, 5)
    return bool(_MARK.search(text[:100_000]) or (lines and all(map(_BARE_BALLOT.fullmatch, lines))))


def is_old_preflib(text: str) -> bool:
    lines = first_lines(text, 2)
    return len(lines) == 2 and lines[0].isdecimal() and re.match("[01] ?,", lines[1]) is not None


def read_preflib(text: str, box: BallotBox) -> None:
    header: dict[str, str] = {}
    # A spreadsheet pads every line with commas.
    padding = "," if re.search(r"NUMBER \w+: \d+,", text[:100_000]) else ""
    for _number, line in islice(numbered_lines(text), 1000):
        if line.startswith("#"):
            field, _colon, value = line[1:].rstrip(padding).partition(":")
            header.setdefault(tidy(field).upper(), tidy(value))
    data_type = header.get("DATA TYPE", "").lower()
    if data_type not in ("", "soc", "soi", "toc", "toi"):
        raise InputError(
            _("This PrefLib file is of type “%(type)s”. Rankings are of type soc, soi, toc or toi.")
            % {"type": shorten(data_type)}
        )
    voters = _declared(header.get("NUMBER VOTERS", ""))
    names = {
        field.split()[-1]: name for field, name in header.items() if field.startswith("ALTERNATIVE NAME ")
    }
    size = _declared(header.get("NUMBER ALTERNATIVES", "")) or len(names) or len(box.jobs.names)
    size = size or max((int(job) for job in re.findall(r"[:,{] ?(\d{1,9})", text[:1_000_000])), default=0)
    check_job_count(size)
    if names and len(names) != size:
        raise cut_short()
    box.file.title = header.get("TITLE", "")
    names = names or dict.fromkeys(map(str, range(1, size + 1)), "")
    lines = (entry for entry in numbered_lines(text) if not entry[1].startswith("#"))
    _read_orders(box, names, lines, ":", voters, text.count("\n") + 1, complete=data_type in ("soc", "toc"))


def read_old_preflib(text: str, box: BallotBox) -> None:
    lines = (entry for entry in numbered_lines(text) if not entry[1].startswith("#"))
    size = _declared(next(lines)[1])
    check_job_count(size)
    labelled = (line.partition(",") for _number, line in islice(lines, size))
    names = {label.strip(): tidy(name) for label, _comma, name in labelled}
    totals = re.fullmatch(r"\d+ ?, ?(\d+) ?, ?\d+", next(lines, (0, ""))[1])
    if not totals or len(names) != size:
        raise cut_short()
    _read_orders(box, names, lines, ",", _declared(totals[1]), text.count("\n") + 1, complete=False)


def _declared(text: str) -> int:
    return read_count(text) if text.isdecimal() and text.strip("0") else 0


def _read_orders(
    box: BallotBox,
    names: dict[str, str],
    lines: Iterable[tuple[int, str]],
    count_mark: str,
    declared: int,
    length: int,
    *,
    complete: bool,
) -> None:
    if declared > MAX_BALLOTS:
        raise too_many_ballots()
    if any(names.values()) or len(names) != len(box.jobs.names):
        numbers = box.admit([name or label for label, name in names.items()])
    else:
        numbers = list(range(1, len(names) + 1))
    jobs = dict(zip(names, numbers, strict=True))
    seen = uncounted = 0

    def read(line: str) -> tuple[bytes, int]:
        nonlocal seen, uncounted
        count_text, mark, order = line.partition(count_mark)
        if not mark or not count_text.strip().isdecimal():
            uncounted += 1
            raise not_a_ballot()
        count = read_count(count_text)
        seen += count
        compact = "".join(order.split()).rstrip(",")
        if not _ORDER.fullmatch(compact) or (" " in order.strip() and re.search(r"\d\s+\d", order)):
            raise not_a_ballot()
        groups = [tie.split(",") if tie else [job] for tie, job in _GROUP.findall(compact) if tie or job]
        places = pack_labels(groups, jobs, box.jobs.names)
        if complete and sum(map(len, groups)) < len(jobs):
            raise InputError(
                _("It leaves an item out, though the file's type says that every order is complete.")
            )
        return places, count

    box.file.layout = _("A PrefLib file.")
    box.fill(lines, read, length)
    if seen and declared and seen != declared and (seen > declared or not uncounted):
        raise InputError(
            _("The file declares %(declared)d voters but holds %(found)d. Export it again.")
            % {"declared": declared, "found": seen}
        )
