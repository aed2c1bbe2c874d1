"""A consultation and its settings. The folders in here build on it."""
