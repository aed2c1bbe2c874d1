import pytest

from collective.errors import InputError
from collective.formats.durations import parse_duration

EXACT = {
    ("minutes", 90): "90|1h30|1 h 30 min|1:30|01:30:00|1,5 h|1½ hours|1 1/2 hours|PT1H30M|90m|1h 30m"
    "|an hour and a half|1 hour and 30 minutes"
    "|une heure et demie|hora y media|półtorej godziny|1 godz. 30 min",
    ("minutes", 30): "half an hour|une demi-heure|media hora|pół godziny|.5h|0:30",
    ("hours", 48): "2 days|2880 min|2 j|dos días|2 dni",
    ("days", 1000): "1000|1 000|1\u202f000 jours|1e3",
    ("weeks", 3): "3| 3 |3,0|3.00|３|3 weeks|3W|3-week|21 days|three weeks|3 semaines|3 semanas|3 tygodnie"
    "|2 weeks, 7 days|P3W|3 week(s)|3 tyg.",
    ("months", 18): "18 m|1.5 years|1 an 6 mois|año y medio|18 miesięcy|6 quarters|półtora roku",
}


@pytest.mark.parametrize(("unit", "expected"), EXACT)
def test_exact_durations_are_converted(unit, expected):
    texts = EXACT[unit, expected].split("|")
    assert {text: parse_duration(text, unit) for text in texts} == dict.fromkeys(texts, expected)


@pytest.mark.parametrize(
    ("text", "unit", "advice"),
    [
        ("10 days", "weeks", "Try “1 week”, or a smaller unit"),
        ("2,5", "days", "Try “3 days”"),
        ("20 min", "hours", "Try “1 hour”"),
        ("3 months", "weeks", "months differ in length. Try “13 weeks”"),
        ("8 weeks", "months", "Try “2 months”"),
        ("1.000", "days", "thousands or a fraction"),
        ("1,500 h", "minutes", "thousands or a fraction"),
        ("0", "days", "more than zero"),
        ("-2", "days", "more than zero"),
        ("", "days", "missing"),
        ("1e99", "days", "too long"),
        *[
            (text, "weeks", "not a duration")
            for text in (
                "2-3 weeks",
                "2 weeks-3 weeks",
                "3 m",
                "about 3",
                "NaN",
                "1/0",
                "2 3",
                "5 working days",
                "weeks",
                "3/4/2026",
            )
        ],
    ],
)
def test_other_durations_are_refused_with_advice(text, unit, advice):
    with pytest.raises(InputError, match=advice):
        parse_duration(text, unit)
