"""What `collective verify` checks in a bundle. It speaks English, as the command line does."""
