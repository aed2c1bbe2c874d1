class InputError(ValueError):
    """Something asked of us cannot be done. The message names the cause, in words fit to show a user."""
