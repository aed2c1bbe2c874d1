"""A ballot as "places": one byte per job, the number (from 1) of its group, or 0 if it is left out."""

from collections.abc import Sequence

from collective.errors import InputError
from collective.translation import gettext as _

Order = Sequence[int | Sequence[int]]


def pack_order(order: Order, job_names: Sequence[str]) -> bytes:
    """Check an order of job numbers (from 1, an inner list being a tie) and turn it into places."""
    places = bytearray(len(job_names))
    position = 0
    for entry in order:
        group = entry if isinstance(entry, list | tuple) else (entry,)
        position += bool(group)
        for job in group:
            if type(job) is not int or not 1 <= job <= len(places):
                raise InputError(
                    _("There is no item “%(item)s”. The items are numbered from 1 to %(count)d.")
                    % {"item": str(job)[:40], "count": len(places)}
                )
            if places[job - 1]:
                raise InputError(_("“%(name)s” appears twice in the order.") % {"name": job_names[job - 1]})
            places[job - 1] = position
    if not position:
        raise InputError(_("The order is empty. At least one item must be ranked."))
    return bytes(places)


def unpack_order(places: bytes) -> list[list[int]]:
    """The groups of job numbers, first to last, without the jobs that were left out."""
    groups: dict[int, list[int]] = {}
    for job, position in enumerate(places, 1):
        if position:
            groups.setdefault(position, []).append(job)
    return [groups[position] for position in sorted(groups)]


def plain_order(places: bytes) -> list[int | list[int]]:
    """Job numbers, first to last, an inner list being a tie."""
    ranked = len(places) - places.count(0)
    if max(places) == ranked:
        return [places.index(position) + 1 for position in range(1, ranked + 1)]
    return [group if len(group) > 1 else group[0] for group in unpack_order(places)]
