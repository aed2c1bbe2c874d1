"""The schedule and the ballots as files for other programs."""
