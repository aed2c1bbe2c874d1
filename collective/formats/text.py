"""From bytes to text, in whatever encoding the file was saved."""

import codecs
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from charset_normalizer import from_bytes

from collective.errors import InputError
from collective.formats.reading import Answers, choose, fold, shorten
from collective.limits import MAX_BALLOTS, MAX_UPLOAD_BYTES
from collective.translation import gettext as _

_SAMPLE_BYTES = 200_000
# Room for empty lines and for cells of several lines.
_MAX_LINES = 5 * MAX_BALLOTS

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# A statistical detector is often wrong on a list of five names. So a code page is taken only if all the
# accented letters that it gives belong to one language. The commonest code pages have the first turn.
_WESTERN = ("àâæçéèêëîïôœùûüÿ", "áéíóúüñ", "äöüßé", "àáâãçéêíóôõú", "àèéìòù", "àçèéíïòóúü", "åäöæøé")
_POLISH = ("ąćęłńóśźż",)
_CENTRAL = ("áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_CODE_PAGES = (
    {"cp1252": _WESTERN, "cp1250": _POLISH, "iso8859-2": _POLISH},
    {
        "cp1250": _CENTRAL,
        "iso8859-15": _WESTERN,
        "mac-roman": _WESTERN,
        "cp850": _WESTERN,
        "cp852": _POLISH,
        "cp1254": ("çğıöşü",),
        "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґ",),
    },
    {"cp1252": ("".join(_WESTERN),)},
)
_PUNCTUATION = set("\xa0’‘“”„«»–—…€£°ºª²§·•¿¡×½")
_MISSPELT = re.compile(
    r"ń[aeiouy]|\b[ńę]|[a-zа-я][À-ÖØ-ÞА-Я]|[a-zA-Z][а-я]|[А-я][a-z]|"
    r"[^\W\d][‘“”„«»€£°§•¿¡…]+[^\W\d]|[£§][^\W\d]{2}|[a-z]Ÿ"
)


def check_size(size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise InputError(
            _("The file is larger than %(limit)d MB. Remove the columns that are not needed, or split it.")
            % {"limit": MAX_UPLOAD_BYTES >> 20}
        )


def read_text(data: bytes | str, answers: Answers, expected: Sequence[str] | None = None) -> str:
    """Text with plain line ends. `expected` lists the only words that matter, where they are known."""
    check_size(len(data))
    text = data if isinstance(data, str) else _decode(data, answers, expected)
    text = text.replace("\0", "").replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    _check_is_text(text[:2000])
    if text.count("\n") > _MAX_LINES:
        raise InputError(_("The file has more than %(limit)d lines. Split it.") % {"limit": _MAX_LINES})
    if fence := re.match(r"\s*```\w* *(?=\n)", text):
        text = "\n" * fence[0].count("\n") + text[fence.end() :].rstrip().removesuffix("```")
    text = text.removesuffix("\x1a")
    if not text or text.isspace():
        raise InputError(_("The file is empty."))
    return text


def split_lines(text: str) -> Iterator[str]:
    """The lines with their ends, without holding them all at once."""
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _check_is_text(head: str) -> None:
    if len(re.findall("[\x01-\x08\x0e-\x19]", head)) > 8 or head.startswith("%PDF"):
        raise InputError(_("This is neither a text file nor a spreadsheet. Save it as CSV, XLSX or ODS."))


def _decode(data: bytes, answers: Answers, expected: Sequence[str] | None) -> str:
    encoding = _find_utf16_or_32(data)
    # One flag serves a list and its ballots, of which only one may be in a code page.
    if not encoding and "encoding" in answers and not (_is_utf8(data) and not data.isascii()):
        encoding = answers["encoding"]
    try:
        return data.decode(encoding or "utf-8")
    except (LookupError, ValueError):
        if encoding:
            raise InputError(
                _("The file cannot be read as %(encoding)s text. Save it again as CSV in UTF-8.")
                % {"encoding": shorten(encoding)}
            ) from None
    _check_is_text(data[:2000].decode("latin-1"))
    tokens = islice(re.finditer(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*", data), 5000)
    sample = b" ".join(dict.fromkeys(token[0][:200] for token in tokens))
    as_utf8 = sample.decode(errors="replace")
    if sum(letter > "\x7f" for letter in as_utf8) >= 2 * as_utf8.count("\ufffd") or not sample:
        return _mend_utf8(data)
    if expected is None:
        return data.decode(_pick_code_page(sample, data, answers), "replace")
    return data.decode(_code_page_showing(expected, data[:_SAMPLE_BYTES]), "replace")


def _is_utf8(data: bytes) -> bool:
    return "\ufffd" not in data[:_SAMPLE_BYTES].decode(errors="replace")[:-1]


def _find_utf16_or_32(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _mend_utf8(data: bytes) -> str:
    """UTF-8 into which another program has written a few Windows letters."""
    strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return data.decode(errors="surrogateescape").translate(strays)


def _code_page_showing(expected: Sequence[str], sample: bytes) -> str:
    accented = [fold(word) for word in expected if not word.isascii()]
    if not accented:
        return "cp1252"

    def count_found(encoding: str) -> int:
        text = fold(sample.decode(encoding, "replace"))
        return sum(word in text for word in accented)

    others = ["cp1253", "cp1255", "cp1256", "cp1257", "cp932", "gb18030", "cp949", "big5"]
    return max([*_CODE_PAGES[0], *_CODE_PAGES[1], *others], key=count_found)


def _pick_code_page(sample: bytes, data: bytes, answers: Answers) -> str:
    readings: dict[str, str] = {}
    for code_pages in _CODE_PAGES:
        for encoding, alphabets in code_pages.items():
            text = sample.decode(encoding, "replace")
            letters = {letter for letter in text.lower() if letter > "\x7f"} - _PUNCTUATION
            if any(letters <= set(alphabet) for alphabet in alphabets) and not _MISSPELT.search(text):
                readings.setdefault(text, encoding)
        if len(readings) == 1:
            return next(iter(readings.values()))
        if readings:
            break
    else:
        detected = [match.encoding for match in from_bytes(data[:_SAMPLE_BYTES])][:5]
        for encoding in [*_CODE_PAGES[0], *detected]:
            readings.setdefault(sample.decode(encoding, "replace"), encoding)
    question = _("The file does not say how its letters are encoded. Which of these is spelt correctly?")
    return choose(answers, "encoding", question, {name: shorten(text) for text, name in readings.items()})
