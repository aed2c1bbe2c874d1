"""Taking values out of a bundle. A value of another shape raises an InputError that names its path."""

import math
from typing import Any, TypeVar

from collective.errors import InputError

T = TypeVar("T")
_KINDS = {int: "a whole number", str: "text", list: "a list", dict: "an object", bool: "true or false"}


def take(container: object, name: str, kind: type[T], owner: str = "the bundle") -> T:
    value = container.get(name) if isinstance(container, dict) else None
    if type(value) is not kind:
        raise InputError(f"In {owner}, “{name}” must be {_KINDS[kind]}.")
    return value


def take_numbers(container: object, name: str, owner: str, gaps: bool = False) -> list[Any]:
    numbers = take(container, name, list, owner)
    if any(type(number) is not int and not (gaps and number is None) for number in numbers):
        raise InputError(f"In {owner}, “{name}” must hold whole numbers.")
    return numbers


def take_table(container: object, name: str, width: int, gaps: bool = False) -> list[list[Any]]:
    rows, kinds = take(container, name, list), {int, type(None)} if gaps else {int}
    if any(type(row) is not list or len(row) != width or not set(map(type, row)) <= kinds for row in rows):
        raise InputError(f"Each row of “{name}” must hold {width} whole numbers.")
    return rows


def take_figure(result: dict[str, Any], name: str) -> int | float | None:
    """Figures are written as text, so that no JSON tool rounds them."""
    if result.get(name) is None:
        return None
    text = str(result[name])
    try:
        if math.isfinite(float(text)):
            return int(text) if text.lstrip("-").isdigit() else float(text)
    except ValueError:
        pass
    raise InputError(f"In the result, “{name}” must be a number.")
