"""Turns a result into what pages draw. Nothing here solves or writes."""
