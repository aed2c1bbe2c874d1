"""An integer program as plain arrays, so that a model is written once and run by either solver."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# PuLP takes about 150 bytes for each, and HiGHS keeps several copies.
_MAX_ENTRIES = 1_500_000


class GiveUp(Exception):
    """Time or room has run out, or the solver has failed. What was known before still stands."""


def seconds_left(deadline: float) -> float:
    left = deadline - time.monotonic()
    if left <= 0:
        raise GiveUp
    return left


def dot(one: np.ndarray, other: np.ndarray) -> float:
    """Products of floats avoid `@`, which starts a thread on every core."""
    return float(np.einsum("i,i", one, other))


class Linear:
    """A constant plus a weighted sum of the program's columns."""

    def __init__(self, columns: ArrayLike = (), coefficients: ArrayLike = 1.0, constant: float = 0.0) -> None:
        self.columns: Ints = np.atleast_1d(np.asarray(columns, dtype=np.int64))
        self.coefficients: Floats = np.broadcast_to(np.asarray(coefficients, np.float64), self.columns.shape)
        self.constant = float(constant)

    def __add__(self, other: "Linear | float") -> "Linear":
        if isinstance(other, Linear):
            return total([self, other])
        return Linear(self.columns, self.coefficients, self.constant + other)

    def __sub__(self, other: "Linear | float") -> "Linear":
        return self + other * -1

    def __mul__(self, factor: float) -> "Linear":
        return Linear(self.columns, self.coefficients * factor, self.constant * factor)

    def at(self, values: Floats) -> float:
        return dot(self.coefficients, values[self.columns]) + self.constant

    def merged(self) -> "Linear":
        """The same expression with each column once, in order, and no zero coefficients."""
        columns, inverse = np.unique(self.columns, return_inverse=True)
        coefficients = np.bincount(inverse, self.coefficients, len(columns))
        return Linear(columns[coefficients != 0], coefficients[coefficients != 0], self.constant)


def total(terms: Iterable[Linear]) -> Linear:
    parts = [Linear(), *terms]
    return Linear(
        np.concatenate([part.columns for part in parts]),
        np.concatenate([part.coefficients for part in parts]),
        sum(part.constant for part in parts),
    )


@dataclass(frozen=True)
class Constraint:
    """Requires that `expression` is at least zero, or exactly zero."""

    expression: Linear
    equality: bool = False


class Program:
    """A minimisation over non-negative columns. It only ever grows, and not after the deadline."""

    def __init__(self, deadline: float) -> None:
        self._deadline = deadline
        self.binary: list[bool] = []
        self.upper_bounds: dict[int, float] = {}  # of the continuous columns that have one
        self.rows: list[Constraint] = []
        self.objective = Linear()
        self._entries = 0
        self._row_keys: set[tuple[bytes, bytes, float, bool]] = set()

    def add_binaries(self, count: int) -> Ints:
        self.binary += [True] * count
        return np.arange(len(self.binary) - count, len(self.binary))

    def add_continuous(self, upper: float | None = None) -> Linear:
        if upper is not None:
            self.upper_bounds[len(self.binary)] = upper
        self.binary.append(False)
        return Linear(len(self.binary) - 1)

    def require(self, expression: Linear, equality: bool = False) -> None:
        """Add a row, unless the program has it already."""
        seconds_left(self._deadline)
        expression = expression.merged()
        key = (expression.columns.tobytes(), expression.coefficients.tobytes(), expression.constant, equality)
        if key not in self._row_keys:
            self._row_keys.add(key)
            self.rows.append(Constraint(expression, equality))
            self._entries += len(expression.columns)
            if self._entries > _MAX_ENTRIES:
                raise GiveUp


@dataclass(frozen=True)
class Query:
    """One call to a solver: find a solution whose objective is under `cutoff`, or show there is none."""

    program: Program
    cutoff: float
    deadline: float
    extra_rows: tuple[Constraint, ...] = ()
    relaxed: bool = False  # let the binaries be fractional, and ignore the cutoff
    stop_at_first: bool = False
    nonnegative_costs: bool = False  # no column has a negative cost

    @property
    def rows(self) -> list[Constraint]:
        return [*self.program.rows, *self.extra_rows]


@dataclass(frozen=True)
class SolverResult:
    """`bound` reaches the cutoff only when the solver has shown that no solution is under it."""

    values: Floats | None = None
    bound: float = -math.inf


class Solver(Protocol):
    def solve(self, query: Query) -> SolverResult: ...

    def close(self) -> None: ...
