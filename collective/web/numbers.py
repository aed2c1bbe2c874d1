def whole_number(text: object) -> int | None:
    """A number from a URL or a hidden field, if it is one that the database can hold."""
    digits = str(text)
    return int(digits) if digits.isascii() and digits.isdigit() and len(digits) < 10 else None
