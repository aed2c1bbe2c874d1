"""BLT: counts of candidates and seats, weighted ballots that end in 0, a lone 0, then names and a title."""

import re
from collections import Counter
from itertools import islice

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox, check_job_count, read_count
from collective.formats.elections.lines import (
    cut_short,
    first_lines,
    not_a_ballot,
    numbered_lines,
    pack_labels,
)
from collective.formats.reading import tidy
from collective.translation import gettext as _

_END = re.compile(r"^[^\S\n]*+0[^\S\n]*+(?:#.*)?$", re.MULTILINE)


def is_blt(text: str) -> bool:
    lines = [line.partition("#")[0].strip() for line in first_lines(text, 2)]
    return len(lines) == 2 and bool(
        re.fullmatch(r"\d+\s+\d+", lines[0]) and re.search(r"(?:^|\s)0$|^-\d", lines[1])
    )


def read_blt(text: str, box: BallotBox) -> None:
    uncommented = ((number, line.partition("#")[0].strip()) for number, line in numbered_lines(text))
    size = read_count(next(line for _number, line in uncommented if line).split()[0])
    check_job_count(size)
    if not (end := _END.search(text)):
        raise cut_short()
    texts, has_parties = _read_texts(text[end.end() :], size)
    if len(texts) < size:
        raise cut_short()
    withdrawn = {
        label
        for line in first_lines(text, 3)
        if line.startswith("-")
        for label in re.findall(r"-(\d+)", line)
    }
    standing = {str(job): name for job, name in enumerate(texts[:size], 1) if str(job) not in withdrawn}
    jobs = dict(zip(standing, box.admit(list(standing.values())), strict=True))
    jobs |= dict.fromkeys([*withdrawn, "-"], 0)

    def read(line: str) -> tuple[bytes, int]:
        ranks = line.rpartition(")")[2].split()
        if len(ranks) < 2 or ranks[-1] != "0":
            raise not_a_ballot()
        groups = (rank.split("=") for rank in ranks[1:-1])
        return pack_labels(groups, jobs, box.jobs.names), read_count(ranks[0])

    body = ((number, line.partition("#")[0]) for number, line in numbered_lines(text[: end.start()]))
    ballots = (entry for entry in body if entry[1] and not re.fullmatch(r"(?:-\d+\s*)+0?\s*", entry[1]))
    box.file.title, box.file.layout = "".join(texts[size:]), _("A BLT file.")
    if has_parties:
        box.file.layout += " " + _("What stands beside each name, such as a party, was not used.")
    box.fill(islice(ballots, 1, None), read, text.count("\n") + 1)


def _read_texts(tail: str, size: int) -> tuple[list[str], bool]:
    """The names and the title, and whether each name has a party beside it."""
    lines = [_split(line) for _number, line in islice(numbered_lines(tail), 1000) if not line.startswith("#")]
    texts = [text for line in lines for text in line]
    entries = [[text] for text in texts]
    if len(texts) > size + 1:
        if len(lines) >= size and (len(lines[0]) < size or len(lines[0]) == len(lines[size - 1])):
            entries = lines
        elif len(texts) in (2 * size, 2 * size + 1):
            entries = [texts[start : start + 2] for start in range(0, len(texts), 2)]
    entries = entries[: size + 1]
    uses = Counter(entry[0] for entry in entries[:size])
    names = [f"{name} ({rest[0]})" if rest and uses[name] > 1 else name for name, *rest in entries]
    return [name or str(number) for number, name in enumerate(names, 1)], any(e[1:] for e in entries[:size])


def _split(line: str) -> list[str]:
    if not line.startswith('"'):
        beside = re.fullmatch(r'([^"]*[^"\s,])[\s,]+"([^"]*)"', line)
        return [tidy(text) for text in (beside.groups() if beside else [line])]
    if line.count('"') % 2:
        raise InputError(_("A name in the file has a quotation mark that is never closed."))
    quoted = re.split(r'"(?:\s*+[,;]\s*+|\s++)"', line[1 : line.rindex('"')])
    return [tidy(text.replace('""', '"')) for text in quoted]
