"""The bundle, and what `collective verify` checks in it. It speaks English, as the command line does."""
