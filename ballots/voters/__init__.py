"""Who may vote: those with a code, or on a list of email addresses."""
