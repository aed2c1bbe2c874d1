"""Rankings in tables, as survey tools export them."""
