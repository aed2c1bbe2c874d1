"""The mail that the worker sends."""
