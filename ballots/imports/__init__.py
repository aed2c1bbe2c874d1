"""Files of ballots, and lists of jobs."""
