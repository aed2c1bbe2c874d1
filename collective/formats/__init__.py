"""Ballot files and tables, in and out. Imports no Django."""
