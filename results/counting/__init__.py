"""Counting a vote, and publishing its result."""
