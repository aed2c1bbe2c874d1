from importlib import import_module

from django.apps import AppConfig
from django.utils import translation

from collective.translation import use_translator


class CollectiveConfig(AppConfig):
    name = "collective"

    def ready(self) -> None:
        use_translator(translation)
        import_module("collective.operations.checks")
