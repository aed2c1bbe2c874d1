from django.http import HttpRequest

from collective.formats.text import check_size


def uploaded(request: HttpRequest, field: str = "file") -> tuple[str, bytes] | None:
    """The name and content of the file that was sent, if any. Raises InputError if it is too large."""
    file = request.FILES.get(field)
    if file is None:
        return None
    check_size(file.size or 0)
    return file.name or "", file.read()
