"""The counted ballots, and which figures about them may be told."""
