from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management import BaseCommand

from collective.operations.backups import restore


class Command(BaseCommand):
    help = "Load a backup into an empty installation, on either database. Stop the site first."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", type=Path, help="made by `collective backup`, of this release or an earlier one"
        )

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        restore(file)
        self.stdout.write(
            f"Restored {file}. Consultations: {apps.get_model('ballots.Consultation').objects.count()}."
        )
