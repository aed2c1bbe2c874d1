"""Explanations of a result. The worker computes each once, after the official result and apart from it."""
