"""An organization's accent colour, made lighter or darker until text in it can be read."""

import colorsys

Colour = tuple[float, float, float]

DEFAULT_ACCENT = "#14508c"
_MIN_CONTRAST = 4.6  # WCAG asks for 4.5, and rounding to bytes costs a little
_WHITE = (1.0, 1.0, 1.0)
# The grounds in site.css that links stand on, besides the accent's own wash.
_LIGHT_GROUNDS = ("#eef1f5", "#e3f4ea", "#fdf1d7", "#fceaea")
_DARK_GROUNDS = ("#232c38", "#163226", "#382c12", "#3d1d1f")


def stylesheet(accent: str) -> str:
    colour = _parse(accent)
    light = _tokens(colour, _LIGHT_GROUNDS, wash=_mix(_WHITE, colour, 0.08), towards=0)
    dark = _tokens(colour, _DARK_GROUNDS, wash=_mix(_parse("#1a212b"), colour, 0.1), towards=1)
    return f"{light}\n@media screen and (prefers-color-scheme: dark) {{ {dark} }}\n"


def _tokens(colour: Colour, grounds: tuple[str, ...], wash: Colour, towards: int) -> str:
    hue, lightness, saturation = colorsys.rgb_to_hls(*colour)
    behind = [wash, *map(_parse, grounds)]
    shades = (
        colorsys.hls_to_rgb(hue, lightness + (towards - lightness) * step / 100, saturation)
        for step in range(101)
    )
    accent = next(
        shade for shade in shades if min(_contrast(shade, each) for each in behind) >= _MIN_CONTRAST
    )
    return f":root {{ --accent: {_spell(accent)}; --accent-wash: {_spell(wash)}; }}"


def _contrast(one: Colour, other: Colour) -> float:
    darker, lighter = sorted([_luminance(one), _luminance(other)])
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(colour: Colour) -> float:
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in colour
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def _mix(base: Colour, tint: Colour, share: float) -> Colour:
    red, green, blue = (one + (other - one) * share for one, other in zip(base, tint, strict=True))
    return red, green, blue


def _parse(text: str) -> Colour:
    red, green, blue = (byte / 255 for byte in bytes.fromhex(text[1:]))
    return red, green, blue


def _spell(colour: Colour) -> str:
    return "#" + bytes(round(part * 255) for part in colour).hex()
