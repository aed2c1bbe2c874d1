"""Pictures, and the pages that present a consultation."""
