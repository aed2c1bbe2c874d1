"""Re-planning the work that is left, by the same ballots and the same rule."""
