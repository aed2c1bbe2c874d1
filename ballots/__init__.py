"""Consultations, their jobs and teams, who may vote, and casting."""
