"""One module for each kind of thing in the API. Docstrings and help texts become the reference."""
