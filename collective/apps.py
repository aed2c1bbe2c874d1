from importlib import import_module
from pathlib import Path

from django.apps import AppConfig, apps
from django.conf import settings
from django.utils import translation

from collective.translation import use_translator


class CollectiveConfig(AppConfig):
    name = "collective"

    def ready(self) -> None:
        use_translator(translation)
        import_module("collective.operations.checks")
        for app in settings.OWN_APPS:
            _import_tasks(Path(apps.get_app_config(app).path))


def _import_tasks(folder: Path) -> None:
    """Registers the tasks and sweeps of every subject."""
    for file in sorted(folder.rglob("tasks.py")):
        import_module(".".join(file.relative_to(folder.parent).with_suffix("").parts))
