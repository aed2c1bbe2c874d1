"""Change in position against job length, as SVG. Plotly would need a browser to write one."""

from collections.abc import Iterator
from html import escape
from itertools import cycle
from math import ceil

# For each set of ballots: the mean change in position of a job of each length.
Lines = dict[str, dict[int, float]]

# The Okabe–Ito colours, each with its own dashes, so that no reader depends on colour.
STROKES = [
    ("#0072b2", "none"),
    ("#d55e00", "8 3"),
    ("#009e73", "2 3"),
    ("#cc79a7", "8 3 2 3"),
    ("#000", "4 4"),
]
WIDTH, HEIGHT, LEFT, TOP, GAP, KEY = 320, 240, 64, 36, 48, 150


def draw_figure(panels: dict[str, Lines], longest: int) -> str:
    moves = [abs(move) for lines in panels.values() for line in lines.values() for move in line.values()]
    reach, names = max(1, ceil(max(moves))), list(next(iter(panels.values())))
    right = LEFT + len(panels) * (WIDTH + GAP) - GAP // 2
    size = f'width="{right + KEY}" height="{TOP + HEIGHT + 52}"'
    label = _text(-TOP - HEIGHT / 2, 22, "Places later than with equal lengths")
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">',
        "<title>Mean change in position against job length</title>",
        f'<rect {size} fill="#fff"/>',
        f'<g transform="rotate(-90)">{label}</g>',
    ]
    for number, (title, lines) in enumerate(panels.items()):
        parts.append(f'<g transform="translate({LEFT + number * (WIDTH + GAP)} {TOP})">')
        parts += [*_panel(title, lines, longest, reach), "</g>"]
    for number, (name, stroke) in enumerate(zip(names, cycle(STROKES))):
        y = TOP + 8 + 22 * number
        parts += [_line([(right, y), (right + 32, y)], *stroke), _text(right + 38, y + 4, name, "start")]
    return "\n".join([*parts, "</svg>\n"])


def _panel(title: str, lines: Lines, longest: int, reach: int) -> Iterator[str]:
    def at(length: int, move: float) -> tuple[float, float]:
        return WIDTH * (length - 1) / (longest - 1), HEIGHT * (1 - move / reach) / 2

    yield f'<g font-weight="bold">{_text(WIDTH / 2, -14, title)}</g>'
    yield _text(WIDTH / 2, HEIGHT + 40, "Job length")
    for move in range(-reach, reach + 1):
        yield _line([at(1, move), at(longest, move)], "#ddd" if move else "#666", width=1)
        yield _text(-8, at(1, move)[1] + 4, str(move).replace("-", "−"), "end")
    for length in range(1, longest + 1, ceil(longest / 10)):
        yield _text(at(length, 0)[0], HEIGHT + 20, str(length))
    for line, stroke in zip(lines.values(), cycle(STROKES)):
        yield _line([at(*point) for point in line.items()], *stroke)


def _line(points: list[tuple[float, float]], colour: str, dashes: str = "none", width: int = 2) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    stroke = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}"'
    return f'<polyline points="{path}" fill="none" {stroke}/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'
