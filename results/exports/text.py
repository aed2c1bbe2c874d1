"""Users' text as files can hold it."""

import re

from django.utils.translation import gettext as _

from results.programme import Entry

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# Neither XML nor iCalendar can hold these.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff]")


def writable(text: str) -> str:
    return _UNWRITABLE.sub("", text)


def sitting_name(entry: Entry, sitting: int) -> str:
    name = writable(entry.job.local_name)
    if len(entry.sittings) == 1:
        return name
    parts = {"name": name, "part": sitting, "parts": len(entry.sittings)}
    return _("%(name)s (part %(part)s of %(parts)s)") % parts
