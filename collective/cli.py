"""The `collective` command."""

import os
import sys
from importlib import import_module

from collective.errors import InputError

# These need no settings, no data folder and no database.
_OFFLINE_COMMANDS = {"schedule": "collective.commands.schedule", "verify": "collective.commands.verify"}

_USAGE = """usage: collective COMMAND [OPTIONS]

  serve      run the site and its worker
  schedule   turn a file of ballots into a schedule
  verify     recount a published bundle.json
  worker     run a worker alone
  invite     print a one-time link that creates an organizer
  backup     copy the data while the site runs
  restore    load a backup into an empty installation
  help       list Django's own commands too

`collective COMMAND --help` explains one command."""


def main() -> int:
    command = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if command in ("-h", "--help"):
        print(_USAGE)
        return 0
    try:
        if command in _OFFLINE_COMMANDS:
            return int(import_module(_OFFLINE_COMMANDS[command]).main(sys.argv[2:]))
        _run_django_command()
    except InputError as error:
        print(f"collective: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _run_django_command() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "collective.settings")
    from django.core.management import execute_from_command_line

    from collective.operations.logs import refusal_for

    try:
        execute_from_command_line(["collective", *sys.argv[1:]])
    except Exception as error:
        if refusal := refusal_for(error):
            raise refusal from None
        raise
