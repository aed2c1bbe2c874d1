"""What the worker does for this app. Importing a module registers its tasks and sweeps."""

from ballots.tasks import clock, imports, mail

__all__ = ["clock", "imports", "mail"]
