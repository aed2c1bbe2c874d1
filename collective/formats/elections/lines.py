"""What the line-based formats share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from collective.errors import InputError
from collective.formats.places import pack_order
from collective.formats.reading import shorten
from collective.formats.text import split_lines
from collective.translation import gettext as _

# No ballot on a hundred jobs is this long, so a longer line is cut before any pattern sees it.
_LONGEST_LINE = 50_000


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold something, stripped."""
    for number, line in enumerate(split_lines(text), 1):
        if stripped := line.strip():
            yield number, stripped[:_LONGEST_LINE]


def first_lines(text: str, count: int) -> list[str]:
    lines = (line for _number, line in numbered_lines(text[:200_000]) if not line.startswith("#"))
    return list(islice(lines, count))


def pack_labels(groups: Iterable[Sequence[str]], jobs: Mapping[str, int], job_names: Sequence[str]) -> bytes:
    """Places from groups of the file's own labels, which `jobs` turns into job numbers, or 0 to leave out."""
    try:
        order = [[job for label in group if (job := jobs[label])] for group in groups]
    except KeyError as error:
        raise InputError(
            _("“%(name)s” is not one of the items.") % {"name": shorten(error.args[0])}
        ) from None
    return pack_order(order, job_names)


def not_a_ballot() -> InputError:
    return InputError(_("It is not written as a ballot."))


def cut_short() -> InputError:
    return InputError(_("The file ends too early, or its list of items is damaged. Export it again."))
