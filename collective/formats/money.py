"""Amounts of money as people write them, in English, French, Spanish and Polish."""

import re
from fractions import Fraction

from collective.errors import InputError
from collective.formats.reading import fold, shorten
from collective.translation import gettext as _

MAX_AMOUNT = 10**15

_CURRENCIES = {
    spelling: currency
    for currency, spellings in {
        "€": "€ euro euros",
        "£": "£ pound pounds livres libras",
        "$": "$ us$ ca$ c$ a$ dollar dollars dolares peso pesos",
        "zł": "zl zloty zlote zlotych",
        "¥": "¥",
        "₹": "₹",
        "R$": "r$",
        "kr": "kr",
        "Kč": "kc",
    }.items()
    for spelling in spellings.split()
} | {
    code.lower(): code
    for code in re.findall(
        r"\w+", "EUR GBP USD PLN CHF CAD AUD NZD MXN ARS CLP COP PEN BRL SEK NOK DKK CZK HUF JPY INR XOF MAD"
    )
}
_SAME_CURRENCY = {"EUR": "€", "GBP": "£", "PLN": "zł"} | dict.fromkeys(
    ["USD", "CAD", "AUD", "NZD", "MXN"], "$"
)
_FACTORS = {
    spelling: factor
    for factor, spellings in {
        10**3: "k 000 000s thousand thousands mille millier milliers mil miles tys tysiecy tysiace tysiacach",
        10**6: "m mn mio mln mill million millions millon millones milion miliony milionow milionach",
        10**9: "bn billion md mds mld milliard milliards",
    }.items()
    for spelling in spellings.split()
}
_ASIDES = {"ht", "ttc", "net", "netto", "brutto", "de", "d"}
_WORD = re.compile(r"(?:us|ca|[car])\$|[€£$¥₹]|[km](?=eur|pln|usd|chf|zl)|[a-z]+|(?<!\d)000s?(?!\d)")
_AMOUNT = re.compile(r"([^\d~<>(-]*?)(\d+(?:[ '.,]\d+)*(?:e\+?\d\d?\b)?)(?:[.,]-)?([^\d~<>+?%]*)")


class UnclearMark(InputError):
    """In "1,250 M", the comma may mark thousands or decimals."""


def parse_money(text: str, heading: str = "", decimal_mark: str = "") -> int:
    """Whole units of money, rounded. A `heading` such as "Cost (k€)" may scale a bare number."""
    match = _AMOUNT.fullmatch(fold(text)) if len(text) < 60 else None
    around = _WORD.findall(f"{match[1]} {match[3]}") if match else []
    factors = [_FACTORS[word] for word in around if word in _FACTORS]
    factor = factors[0] if factors else _factor_in(heading)
    is_plain = len(factors) < 2 and all(word in _FACTORS | _CURRENCIES or word in _ASIDES for word in around)
    if not match or not is_plain or (number := _number(match[2], decimal_mark, factor)) is None:
        raise InputError(_("“%(text)s” is not an amount of money.") % {"text": shorten(text)})
    if number * factor > MAX_AMOUNT:
        raise InputError(_("“%(text)s” is too large an amount.") % {"text": shorten(text)})
    return int(number * factor + Fraction(1, 2))


def find_currency(text: str) -> str:
    return next((_CURRENCIES[word] for word in _WORD.findall(fold(text[:100])) if word in _CURRENCIES), "")


def same_currency(first: str, second: str) -> bool:
    first, second = (find_currency(text) or text for text in (first, second))
    return _SAME_CURRENCY.get(first, first) == _SAME_CURRENCY.get(second, second)


def find_decimal_mark(texts: list[str]) -> str:
    """The mark that these amounts show to be the decimal one, or ""."""
    marks = {match[1] for text in texts if (match := re.search(r"\d([.,])(?:\d\d?|\d{4,})(?![\d.,])", text))}
    return marks.pop() if len(marks) == 1 else ""


def _factor_in(heading: str) -> int:
    found = _WORD.findall(fold(heading[:100]))
    # A lone letter is a factor only beside a currency or in brackets.
    is_marked = bool(find_currency(heading) or re.search(r"[(\[]\w[)\]]", heading))
    return next((_FACTORS[word] for word in found if word in _FACTORS and (len(word) > 2 or is_marked)), 1)


def _number(text: str, decimal_mark: str, factor: int) -> Fraction | None:
    if "e" in text:
        return Fraction(text.replace(",", ".")) if re.fullmatch(r"\d+(?:[.,]\d+)?e\+?\d+", text) else None
    if lone := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", text):
        # Money has no three decimals, unless it is counted in thousands or millions.
        if factor > 1 and not decimal_mark:
            raise UnclearMark(
                _("“%(text)s” could mean thousands or a fraction. Write it without a separator.")
                % {"text": text}
            )
        return Fraction(text.replace(",", ".") if lone[1] in decimal_mark else text.replace(lone[1], ""))
    if grouped := re.fullmatch(r"([1-9]\d{0,2}([ '.,])(?:\d\d\d?\2)*\d{3})(?:(?!\2)[.,](\d+))?", text):
        return Fraction(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return Fraction(text.replace(",", ".")) if re.fullmatch(r"\d+(?:[.,]\d+)?", text) else None
