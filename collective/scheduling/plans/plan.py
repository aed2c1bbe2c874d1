"""The limits of a real town or hall, as the caller states them: crews, dates, breaks, money and an end."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from itertools import chain
from numbers import Integral
from typing import Any, Literal, NamedTuple, Self

from collective.errors import InputError
from collective.translation import gettext as _

MAX_CREWS = 20
MAX_RESOURCES = 200
MAX_UNITS = 1_000  # of one resource
MAX_USES = 10_000  # by all jobs together
MAX_TIME = 200_000
MAX_BREAKS = 10_000
MAX_PAYMENTS = 1_000
MAX_MONEY = 10**15


@dataclass(frozen=True)
class Plan:
    """Jobs are named by their labels, and times are whole offsets from the start, in the jobs' unit.

    crews       at most this many jobs run at once
    earliest    a job starts then or later
    deadlines   a job ends by then
    fixed       a job starts exactly then
    breaks      no job runs across one of these times, unless it is `splittable`
    funds       pairs (time, amount) of money that comes in. A job's price is paid when it starts
    resources   how many there are of each, by name
    uses        a running job takes one of a resource for each time that its list names it
    end         a job ends by then, or is left out
    """

    crews: int = 1
    earliest: Mapping[Any, int] = field(default_factory=dict)
    deadlines: Mapping[Any, int] = field(default_factory=dict)
    fixed: Mapping[Any, int] = field(default_factory=dict)
    breaks: Sequence[int] = ()
    splittable: Collection[Any] = ()
    prices: Mapping[Any, int] = field(default_factory=dict)
    funds: Sequence[Sequence[int]] = ()
    resources: Mapping[str, int] = field(default_factory=dict)
    uses: Mapping[Any, Sequence[str]] = field(default_factory=dict)
    end: int | None = None

    def __post_init__(self) -> None:
        for name in (entry.name for entry in fields(self)):
            object.__setattr__(self, name, _FIELDS[name].check(name, getattr(self, name)))
        for job, names in self.uses.items():
            for name in names:
                if not (isinstance(name, str) and name in self.resources):
                    raise InputError(
                        _("In the plan, “%(job)s” uses “%(name)s”, which is not among the resources.")
                        % {"job": job, "name": f"{name!s:.60}"}
                    )

    @property
    def is_limiting(self) -> bool:
        """False for one crew and nothing else."""
        return any(entry.limits(self) for entry in _FIELDS.values())

    def check_jobs(self, jobs: Iterable[Any]) -> None:
        known = list(jobs)
        for name, entry in _FIELDS.items():
            for job in getattr(self, name) if entry.jobs else ():
                if job not in known:
                    raise InputError(
                        _("In the plan, “%(field)s” names “%(job)s”, which is not in the list of jobs.")
                        % {"field": name, "job": job}
                    )

    @classmethod
    def from_json(cls, data: object) -> Self:
        """Read a decoded JSON object, in which jobs are named by their numbers."""
        names = [entry.name for entry in fields(cls)]
        if not isinstance(data, Mapping):
            raise InputError(
                _("A plan must be a JSON object, such as %(example)s.") % {"example": '{"crews": 2}'}
            )
        for name in data:
            if name not in names:
                raise InputError(
                    _("A plan has no “%(field)s”. Use %(fields)s.")
                    % {"field": name, "fields": ", ".join(names)}
                )
        values = {name: value for name, value in data.items() if value is not None}
        for name, entry in _FIELDS.items():
            if entry.jobs == "keys" and isinstance(values.get(name), Mapping):
                values[name] = {_job_number(name, job): value for job, value in values[name].items()}
            elif entry.jobs == "items" and name in values:
                values[name] = [_job_number(name, job) for job in _listed(name, values[name])]
        return cls(**values)

    def as_json(self) -> dict[str, Any]:
        """What `from_json` reads, without the parts that are empty."""
        return {name: _as_json(value) for name in _FIELDS if (value := getattr(self, name))}


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _as_json(item) for key, item in value.items()}
    return list(map(_as_json, value)) if isinstance(value, tuple) else value


def is_whole(number: object) -> bool:
    return isinstance(number, Integral) and not isinstance(number, bool)


def _number(name: str, value: Any, least: int, most: int) -> int:
    if not is_whole(value) or not least <= value <= most:
        raise InputError(
            _("In the plan, “%(field)s” takes whole numbers from %(least)s to %(most)s. It has %(value)s.")
            % {"field": name, "least": least, "most": most, "value": f"{value!r:.60}"}
        )
    return int(value)


def _by_job(name: str, values: object, most: int = MAX_TIME) -> dict[Any, int]:
    if not isinstance(values, Mapping):
        raise InputError(
            _("In the plan, “%(field)s” must give a number for each job it names.") % {"field": name}
        )
    return {job: _number(f"{name}[{job}]", value, 0, most) for job, value in values.items()}


def _listed(name: str, values: object, limit: float = math.inf) -> tuple[Any, ...]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(_("In the plan, “%(field)s” must be a list.") % {"field": name})
    entries = tuple(values)
    if len(entries) > limit:
        raise InputError(
            _("In the plan, “%(field)s” has too many entries. The limit is %(limit)s.")
            % {"field": name, "limit": limit}
        )
    return entries


def _breaks(name: str, times: object) -> tuple[int, ...]:
    return tuple(sorted({_number(name, time, 0, MAX_TIME) for time in _listed(name, times, MAX_BREAKS)}))


def _funds(name: str, payments: object) -> tuple[tuple[int, int], ...]:
    checked = []
    for payment in _listed(name, payments, MAX_PAYMENTS):
        try:
            time, amount = payment
        except (TypeError, ValueError):
            raise InputError(
                _("In the plan, each entry of “funds” must be a pair: a time and an amount.")
            ) from None
        checked.append((_number(name, time, 0, MAX_TIME), _number(name, amount, 0, MAX_MONEY)))
    return tuple(sorted(checked))


def _resources(name: str, counts: object) -> dict[str, int]:
    if not (isinstance(counts, Mapping) and all(isinstance(key, str) for key in counts)):
        raise InputError(_("In the plan, “resources” must give a number for each resource’s name."))
    names = _listed(name, counts.keys(), MAX_RESOURCES)
    return {key: _number(f"{name}[{key:.60}]", counts[key], 1, MAX_UNITS) for key in names}


def _uses(name: str, lists: object) -> dict[Any, tuple[str, ...]]:
    if not isinstance(lists, Mapping):
        raise InputError(_("In the plan, “uses” must give a list of resources for each job it names."))
    uses = {job: _listed(f"{name}[{job}]", names) for job, names in lists.items()}
    _listed(name, chain.from_iterable(uses.values()), MAX_USES)
    return uses


def _end(name: str, time: object) -> int | None:
    return None if time is None else _number(name, time, 1, MAX_TIME)


def _job_number(name: str, job: object) -> int:
    text = f"{job!s:.60}"
    if not (text.isascii() and text.isdigit()):
        raise InputError(
            _("In the plan, “%(field)s” must name jobs by their numbers. It has “%(job)s”.")
            % {"field": name, "job": text}
        )
    return int(text)


class _Field(NamedTuple):
    check: Callable[[str, Any], Any]  # gives the value to keep, or raises
    limits: Callable[[Plan], object]  # whether it makes the plan more than one crew and nothing else
    jobs: Literal["keys", "items", None] = None  # where it names jobs


# In the order of `as_json`, and so of a bundle.
_FIELDS = {
    "crews": _Field(partial(_number, least=1, most=MAX_CREWS), lambda plan: plan.crews > 1),
    "earliest": _Field(_by_job, lambda plan: any(plan.earliest.values()), "keys"),
    "deadlines": _Field(partial(_by_job, most=MAX_MONEY), lambda plan: plan.deadlines, "keys"),
    "fixed": _Field(_by_job, lambda plan: plan.fixed, "keys"),
    "prices": _Field(partial(_by_job, most=MAX_MONEY), lambda _plan: False, "keys"),
    "breaks": _Field(_breaks, lambda plan: any(plan.breaks)),
    "splittable": _Field(_listed, lambda _plan: False, "items"),
    "funds": _Field(_funds, lambda plan: plan.funds and any(plan.prices.values())),
    "resources": _Field(_resources, lambda _plan: False),
    "uses": _Field(_uses, lambda plan: any(plan.uses.values()), "keys"),
    "end": _Field(_end, lambda plan: plan.end),
}
