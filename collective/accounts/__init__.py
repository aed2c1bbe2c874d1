"""Signing in, and one’s own account. Invitations belong to `ballots`, as they can name a consultation."""
