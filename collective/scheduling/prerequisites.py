"""Prerequisites as a matrix: precedes[a, b] says that a must end before b starts, directly or not."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from collective.errors import InputError
from collective.translation import gettext as _


def read_prerequisites(before: Iterable[Sequence[Hashable]], index: Mapping[Hashable, int]) -> np.ndarray:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    precedes = np.zeros((len(index), len(index)), bool)
    for pair in before:
        try:
            first, second = (index[label] for label in pair)
        except KeyError as error:
            raise InputError(
                _("A prerequisite names “%(job)s”, which is not in the list of jobs.")
                % {"job": error.args[0]}
            ) from None
        except (TypeError, ValueError):
            raise InputError(_("A prerequisite must be a pair of jobs, the earlier one first.")) from None
        sorter.add(second, first)
        precedes[first, second] = True
    try:
        for job in sorter.static_order():
            precedes[:, job] |= precedes[:, precedes[:, job]].any(axis=1)
    except CycleError as error:
        labels = list(index)
        raise InputError(
            _("The prerequisites go round in a cycle: %(cycle)s. Remove one of them.")
            % {"cycle": " → ".join(str(labels[job]) for job in error.args[1])}
        ) from None
    return precedes


def direct_links(precedes: np.ndarray) -> np.ndarray:
    """The prerequisites that do not follow from others."""
    return precedes & ~(precedes @ precedes)


def first_available(ranking: Iterable[int], precedes: np.ndarray) -> tuple[int, ...]:
    """Always run the best-ranked job whose prerequisites are done. A cycle cuts it short."""
    left = [int(job) for job in ranking]
    waiting = precedes.sum(axis=0)
    order = []
    while (job := next((job for job in left if not waiting[job]), None)) is not None:
        left.remove(job)
        waiting -= precedes[job]
        order.append(job)
    return tuple(order)
