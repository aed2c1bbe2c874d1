"""The result's pages. Nothing here solves or writes."""
