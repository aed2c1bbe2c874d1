"""The limits of a real town or hall, as the caller states them: crews, dates, breaks and money."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any, Self

from collective.errors import InputError
from collective.translation import gettext as _

MAX_CREWS = 20
MAX_TIME = 200_000
MAX_BREAKS = 10_000
MAX_PAYMENTS = 1_000
MAX_MONEY = 10**15

_BY_JOB = ("earliest", "deadlines", "fixed", "prices")


@dataclass(frozen=True)
class Plan:
    """Jobs are named by their labels, and times are whole offsets from the start, in the jobs' unit.

    crews       at most this many jobs run at once
    earliest    a job starts then or later
    deadlines   a job ends by then
    fixed       a job starts exactly then
    breaks      no job runs across one of these times, unless it is `splittable`
    funds       pairs (time, amount) of money that comes in. A job's price is paid when it starts
    """

    crews: int = 1
    earliest: Mapping[Any, int] = field(default_factory=dict)
    deadlines: Mapping[Any, int] = field(default_factory=dict)
    fixed: Mapping[Any, int] = field(default_factory=dict)
    breaks: Sequence[int] = ()
    splittable: Collection[Any] = ()
    prices: Mapping[Any, int] = field(default_factory=dict)
    funds: Sequence[Sequence[int]] = ()

    def __post_init__(self) -> None:
        checked = {
            "crews": _number("crews", self.crews, 1, MAX_CREWS),
            "earliest": _by_job("earliest", self.earliest, MAX_TIME),
            "deadlines": _by_job("deadlines", self.deadlines, MAX_MONEY),
            "fixed": _by_job("fixed", self.fixed, MAX_TIME),
            "breaks": _breaks(self.breaks),
            "splittable": tuple(_listed("splittable", self.splittable)),
            "prices": _by_job("prices", self.prices, MAX_MONEY),
            "funds": _funds(self.funds),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def is_limiting(self) -> bool:
        """False for one crew and nothing else. Prices limit nothing without funds."""
        dates = any(self.earliest.values()) or self.deadlines or self.fixed or any(self.breaks)
        return bool(self.crews > 1 or dates or (self.funds and any(self.prices.values())))

    def check_jobs(self, jobs: Iterable[Any]) -> None:
        known = list(jobs)
        for name in (*_BY_JOB, "splittable"):
            for job in getattr(self, name):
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
        for name in _BY_JOB:
            if isinstance(values.get(name), Mapping):
                values[name] = {_job_number(name, job): value for job, value in values[name].items()}
        splittable = _listed("splittable", values.pop("splittable", ()))
        return cls(**values, splittable=[_job_number("splittable", job) for job in splittable])

    def as_json(self) -> dict[str, Any]:
        """What `from_json` reads, without the parts that are empty."""
        data: dict[str, Any] = {
            "crews": self.crews,
            **{name: {str(job): value for job, value in getattr(self, name).items()} for name in _BY_JOB},
            "breaks": list(self.breaks),
            "splittable": list(self.splittable),
            "funds": [list(payment) for payment in self.funds],
        }
        return {name: value for name, value in data.items() if value}


def is_whole(number: object) -> bool:
    return isinstance(number, Integral) and not isinstance(number, bool)


def _number(name: str, value: Any, least: int, most: int) -> int:
    if not is_whole(value) or not least <= value <= most:
        raise InputError(
            _("In the plan, “%(field)s” takes whole numbers from %(least)s to %(most)s. It has %(value)s.")
            % {"field": name, "least": least, "most": most, "value": f"{value!r:.60}"}
        )
    return int(value)


def _by_job(name: str, values: object, most: int) -> dict[Any, int]:
    if not isinstance(values, Mapping):
        raise InputError(
            _("In the plan, “%(field)s” must give a number for each job it names.") % {"field": name}
        )
    return {job: _number(f"{name}[{job}]", value, 0, most) for job, value in values.items()}


def _listed(name: str, values: object) -> list[Any]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(_("In the plan, “%(field)s” must be a list.") % {"field": name})
    return list(values)


def _at_most(name: str, values: object, limit: int) -> list[Any]:
    entries = _listed(name, values)
    if len(entries) > limit:
        raise InputError(
            _("In the plan, “%(field)s” has too many entries. The limit is %(limit)s.")
            % {"field": name, "limit": limit}
        )
    return entries


def _breaks(times: object) -> tuple[int, ...]:
    return tuple(
        sorted({_number("breaks", time, 0, MAX_TIME) for time in _at_most("breaks", times, MAX_BREAKS)})
    )


def _funds(payments: object) -> tuple[tuple[int, int], ...]:
    checked = []
    for payment in _at_most("funds", payments, MAX_PAYMENTS):
        try:
            time, amount = payment
        except (TypeError, ValueError):
            raise InputError(
                _("In the plan, each entry of “funds” must be a pair: a time and an amount.")
            ) from None
        checked.append((_number("funds", time, 0, MAX_TIME), _number("funds", amount, 0, MAX_MONEY)))
    return tuple(sorted(checked))


def _job_number(name: str, job: object) -> int:
    text = f"{job!s:.60}"
    if not (text.isascii() and text.isdigit()):
        raise InputError(
            _("In the plan, “%(field)s” must name jobs by their numbers. It has “%(job)s”.")
            % {"field": name, "job": text}
        )
    return int(text)
