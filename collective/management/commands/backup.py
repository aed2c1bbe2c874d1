from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand
from django.utils import timezone

from collective.operations.backups import back_up


class Command(BaseCommand):
    help = "Copy the data into one file, as it is at this moment. Voting can go on meanwhile."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", nargs="?", type=Path, default=Path(), help="a new file, or a folder; default: this folder"
        )

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if file.is_dir():
            file /= f"collective-{timezone.now():%Y%m%d-%H%M%S}.backup"
        back_up(file)
        self.stdout.write(f"Wrote {file}. It holds ballots and voters’ addresses: keep it private.")
