"""Whose fault a mail server's refusal is. Enhanced status codes are those of RFC 3463."""

import re
from enum import StrEnum


class MailFault(StrEnum):
    RECIPIENT = "recipient"
    UNCLEAR = "unclear"  # only the answers for other recipients can tell
    QUOTA = "quota"
    SENDER = "sender"  # its password, its address, or its right to relay
    SERVER = "server"


_STATUS = re.compile(r"\s*#?[245]\.(\d{1,3}\.\d{1,3})\b")
_BY_STATUS = {
    MailFault.RECIPIENT: r"1\.(1|2|3|4|6|10)|2\.[123]",
    MailFault.QUOTA: r"4\.5|5\.3|7\.28",
    MailFault.SENDER: r"1\.[78]|7\.(8|9|11|14|2[0-7]|57|60)",
    MailFault.SERVER: r"3\.\d+",
}
_BY_WORDS = {
    MailFault.RECIPIENT: r"gr[ae]y-?list|(mailbox|user)( is)? (full|over quota)|mailbox quota"
    r"|(no such|unknown|invalid) (user|mailbox|recipient)|(user|recipient) (unknown|not found)",
    MailFault.QUOTA: r"quota|\blimit|throttl|too many|\brate\b",
    MailFault.SENDER: r"relay|authenticat|sender|not verified",
}
_BY_CODE = {421: MailFault.SERVER, 454: MailFault.SERVER} | dict.fromkeys(
    (530, 534, 535, 538), MailFault.SENDER
)


def fault_of(code: int, text: str, answers_recipient: bool) -> MailFault:
    """`answers_recipient`: the reply came to RCPT. Later on, a full mailbox may be the sender's own."""
    status = _STATUS.match(text)
    words = re.sub(r"\S*@\S*", "", text).lower()
    found = [
        *(fault for fault, pattern in _BY_STATUS.items() if status and re.fullmatch(pattern, status[1])),
        *(fault for fault, pattern in _BY_WORDS.items() if re.search(pattern, words)),
    ]
    if code in _BY_CODE:
        return next((fault for fault in found if fault != MailFault.RECIPIENT), _BY_CODE[code])
    if not found or (found[0] == MailFault.RECIPIENT and not answers_recipient):
        return MailFault.UNCLEAR
    return found[0]


def codes_in(reply: str) -> str:
    """The numbers that a reply starts with. Its words may name the recipient."""
    codes = re.match(r"\d{3}( #?[245]\.\d+\.\d+)?", reply)
    return codes[0] if codes else ""
