"""Tallies, charts, explanations, exports and recounts."""
