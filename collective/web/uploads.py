"""Uploads stay in memory: a survey's export holds names and addresses, which must not reach the disk."""

from io import BytesIO
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import MemoryFileUploadHandler, StopUpload
from django.http import HttpRequest
from django.http.multipartparser import MultiPartParser

from collective.formats.text import check_size
from collective.limits import MAX_UPLOAD_BYTES

# With room for the other fields of the form.
MAX_BODY = MAX_UPLOAD_BYTES + 64 * 1024


class InMemory(MemoryFileUploadHandler):
    def handle_raw_input(self, body: Any, meta: Any, length: int, boundary: Any, encoding: Any = None) -> Any:
        # Only organizers have files to send. The API's parser runs after its token has set the user.
        is_organizer = getattr(getattr(self.request, "user", None), "is_authenticated", False)
        self.activated = is_organizer and length <= MAX_BODY
        if self.activated:
            return None
        # The fields before the file hold the CSRF token, without which the page could not say what is wrong.
        stop = _StopAtFile()
        fields, files = MultiPartParser(meta, body, [stop], encoding).parse()
        if stop.file_name and is_organizer:
            files[stop.field_name] = _Unread(BytesIO(), stop.file_name, size=length)
        return fields, files


class _StopAtFile(MemoryFileUploadHandler):
    def new_file(self, field_name: str, file_name: str, *args: Any, **kwargs: Any) -> None:
        self.field_name, self.file_name = field_name, file_name
        raise StopUpload(connection_reset=True)


class _Unread(UploadedFile):
    """Stands for a file that is too large."""

    def read(self, size: int = -1) -> bytes:
        check_size(self.size or 0)
        return b""


def uploaded(request: HttpRequest, field: str = "file") -> tuple[str, bytes] | None:
    """The name and content of the file that was sent, if any. Raises InputError if it is too large."""
    file = request.FILES.get(field)
    if file is None:
        return None
    check_size(file.size or 0)
    return file.name or "", file.read()
