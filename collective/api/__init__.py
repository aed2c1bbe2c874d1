"""The REST API. It calls the same actions as the pages, and has no rules of its own."""
