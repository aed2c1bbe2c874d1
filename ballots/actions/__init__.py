"""Everything that changes data. Pages, the API and commands call these functions and add no rules."""
