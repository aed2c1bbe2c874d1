"""This app’s part of the API. Docstrings and help texts become the reference."""
