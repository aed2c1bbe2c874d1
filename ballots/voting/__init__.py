"""The ballot, casting it, and sealing the vote."""
