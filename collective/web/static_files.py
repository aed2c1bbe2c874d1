"""Where static files come from, and how they are named."""

from collections.abc import Iterator
from importlib.metadata import distribution
from typing import Any

from django.contrib.staticfiles.finders import BaseFinder
from django.core.files.storage import FileSystemStorage
from whitenoise.storage import CompressedManifestStaticFilesStorage

_PLOTLY_SCRIPT = "plotly.min.js"


class PlotlyFinder(BaseFinder):
    """Offers Plotly's script from its Python package, without the data sets that lie beside it."""

    def __init__(self) -> None:
        self.storage = FileSystemStorage(str(distribution("plotly").locate_file("plotly/package_data")))

    def find(self, path: str, find_all: bool = False, **kwargs: Any) -> Any:
        if path != _PLOTLY_SCRIPT:
            return []
        return [self.storage.path(path)] if find_all else self.storage.path(path)

    def list(self, ignore_patterns: Any) -> Iterator[tuple[str, FileSystemStorage]]:
        yield _PLOTLY_SCRIPT, self.storage


class Storage(CompressedManifestStaticFilesStorage):
    """Hashed, compressed files once they are collected, and the plain ones until then."""

    def stored_name(self, name: str) -> str:
        return str(super().stored_name(name)) if self.hashed_files else name
