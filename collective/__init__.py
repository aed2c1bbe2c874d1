"""A community decides in what order things get done."""
