"""Ballots from any file. What a file is comes from its content alone."""

from collections.abc import Collection, Sequence

from collective.errors import InputError
from collective.formats.ballot_box import BallotBox, ParsedBallots, too_many_ballots
from collective.formats.elections import abif, blt, pabulib, preflib
from collective.formats.job_finder import JobFinder
from collective.formats.reading import Answers, Progress
from collective.formats.surveys.reader import read_survey
from collective.formats.tables import line_table, text_table, workbook_tables
from collective.formats.text import read_text
from collective.formats.workbook import is_workbook
from collective.limits import MAX_BALLOTS

_MAX_ROWS = MAX_BALLOTS + 1000  # with room for titles and headings
_CHUNK = 100_000

_READERS = (
    (pabulib.is_pabulib, pabulib.read_pabulib),
    (preflib.is_preflib, preflib.read_preflib),
    (preflib.is_old_preflib, preflib.read_old_preflib),
    (blt.is_blt, blt.read_blt),
    (abif.is_abif, abif.read_abif),
)


def read_ballots(
    data: bytes | str,
    job_names: Sequence[str] | None = None,
    answers: Answers | None = None,
    progress: Progress | None = None,
    *,
    complete: bool = False,
    other_names: Sequence[Sequence[str]] = (),
    fixed: Collection[int] = (),
) -> ParsedBallots:
    """Read ballots on these jobs or, without `job_names`, on the jobs that the file itself names.

    With `complete`, partial and tied ballots are among the skipped rows. The `fixed` jobs are struck out.
    """
    answers = answers or {}
    box = BallotBox(JobFinder(job_names or [], other_names, answers), answers, progress, complete, fixed)
    if isinstance(data, bytes) and is_workbook(data):
        read_survey(workbook_tables(data), None, box)
    else:
        _read_text(read_text(data, answers, box.jobs.all_names or None), box)
    if not box.file.voters:
        raise InputError(box.why_empty())
    if progress:
        progress(1)
    return box.file


def _read_text(text: str, box: BallotBox) -> None:
    _check_row_count(text)
    for recognises, read in _READERS:
        if recognises(text):
            read(text, box)
            return
    read_survey([text_table(text)], line_table(text), box)


def _check_row_count(text: str) -> None:
    """Counting rows is far quicker than reading them. Empty lines and those inside quotes are no rows."""
    if text.count("\n") <= _MAX_ROWS:
        return
    rows = in_quotes = 0
    for start in range(0, len(text), _CHUNK):
        parts = text[start : start + _CHUNK].split('"')
        lines = "x".join(parts[in_quotes::2]).split("\n")
        rows += sum(1 for line in lines[1:] if line.strip(",;\t "))
        in_quotes = (in_quotes + len(parts) - 1) % 2
        if rows > _MAX_ROWS:
            raise too_many_ballots()
