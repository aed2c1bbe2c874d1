from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from ballots.team import invitations
from ballots.team.accounts import actions as accounts
from collective.accounts.actions import find_account, reset_link
from collective.errors import InputError


class Command(BaseCommand):
    help = "Print a one-time link that creates an organizer or, given an address, resets its password."

    def add_arguments(self, parser: CommandParser) -> None:
        what = parser.add_mutually_exclusive_group()
        what.add_argument("address", nargs="?", help="the email address of an existing account")
        what.add_argument("--administrator", action="store_true", help="also let them manage the site")

    def handle(self, *args: Any, address: str | None, administrator: bool, **options: Any) -> None:
        if address is None:
            path = accounts.first_organizer_link() or invitations.issue(makes_administrator=administrator)
            purpose = (
                f"This link creates an organizer. It works once, within {invitations.LIFETIME.days} days:"
            )
        elif user := find_account(address):
            path = reset_link(user)
            purpose = f"This link sets a new password for {user.email}. It works once, within a day:"
        else:
            raise InputError(f"No account has the address {address}. Leave it out to invite a new organizer.")
        self.stdout.write(f"{purpose}\n{settings.SITE_URL}{path}")
